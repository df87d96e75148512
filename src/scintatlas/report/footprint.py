"""A beam's contours, as the maps draw them."""

from typing import NamedTuple

import numpy as np
import shapely

from scintatlas.sources.beams import BeamPattern
from scintatlas.sources.beams.pattern import WORDING

_TOLERANCE = 1 / 3000  # of a contour's extent


class BeamContour(NamedTuple):
    label: str
    points: list[list[float]]  # longitude, which has no jump, and latitude


def footprint(beam: BeamPattern | None) -> list[BeamContour]:
    if beam is None:
        return []
    lines = []
    for contour in (contour for contour in beam.contours if contour.lon.size > 1):
        points = np.column_stack([contour.lon, contour.lat])
        simple = shapely.LineString(points).simplify(_TOLERANCE * np.ptp(points, axis=0).max())
        label = f"{round(contour.level_db, 2):g} {WORDING[beam.quantity][1]}".replace("-", "−")
        lines.append(BeamContour(label, shapely.get_coordinates(simple).round(4).tolist()))
    return lines
