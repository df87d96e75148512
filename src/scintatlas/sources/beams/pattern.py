"""The one form that every beam takes."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from scintatlas.config.beam import BeamQuantity
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.sampling import Sites

# How each quantity is named to the user, and its unit.
WORDING: dict[BeamQuantity, tuple[str, str]] = {
    "gain_dbi": ("gain", "dBi"),
    "eirp_dbw": ("EIRP", "dBW"),
    "g_over_t_dbk": ("G/T", "dB/K"),
    "relative_db": ("gain relative to the peak", "dB"),
}


class Contour(NamedTuple):
    """A line to draw. Its longitudes have no jump, so they may pass ±180°."""

    level_db: float
    lon: np.ndarray
    lat: np.ndarray


class Footprint(Protocol):
    """A level at each site: from a spot, a grid or contours."""

    def at(self, sites: Sites) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class BeamPattern:
    """Levels of `quantity` on the ground. `description` is what `scintatlas check` prints."""

    footprint: Footprint
    quantity: BeamQuantity
    peak_db: float  # 0 for relative_db; otherwise the highest level that is stated
    description: tuple[str, ...] = ()
    provenance: Provenance = field(default_factory=Provenance)
    contours: tuple[Contour, ...] = ()
    offset_db: float = 0.0  # from the footprint's levels to those of `quantity`

    def at(self, sites: Sites) -> np.ndarray:
        """NaN outside the beam."""
        return self.footprint.at(sites) + self.offset_db
