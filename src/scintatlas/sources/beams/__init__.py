"""A satellite's beam, from a spot, a grid or an operator's contours, in one form."""

from scintatlas.sources.beams.pattern import BeamPattern, Contour
from scintatlas.sources.beams.read import open_beam

__all__ = ["BeamPattern", "Contour", "open_beam"]
