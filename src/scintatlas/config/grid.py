"""Settings of the atlas's grid."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from scintatlas.config.base import KeyProblem, Latitude, Longitude, Positive, Section

Bounds = tuple[float, float, float, float]
GLOBE: Bounds = (-180, -90, 180, 90)
_ROUND_STEPS_DEG = (
    0.01,
    0.02,
    0.05,
    0.1,
    0.2,
    0.25,
    0.3,
    0.4,
    0.5,
    0.6,
    0.75,
    1,
    1.5,
    2,
    3,
    4,
    5,
    6,
    10,
    20,
    30,
)


def unwrapped(bounds: Bounds) -> Bounds:
    """The same box with west in −180..180 and east greater than it."""
    west, south, east, north = bounds
    width = east - west if east > west else east - west + 360
    if width >= 360:
        return (-180, south, 180, north)
    west = west - 360 if west >= 180 else west
    return (west, south, west + width, north)


def _is_whole(cells: float) -> bool:
    return round(cells) >= 1 and math.isclose(cells, round(cells), rel_tol=1e-4)


class Grid(Section):
    """Values stand at cell centres, and the cells' edges fall on the bounds."""

    resolution_deg: Annotated[Positive, Field(ge=1e-5, le=180)] = 0.5
    """The side of a cell."""
    bounds: tuple[Longitude, Latitude, Longitude, Latitude] | None = None
    """West, south, east, north; west > east crosses 180°. Default: each climate's own extent."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        step = self.resolution_deg
        if self.bounds is None:
            if not _is_whole(180 / step):
                nearest = min(_ROUND_STEPS_DEG, key=lambda other: abs(math.log(other / step)))
                raise KeyProblem(
                    "resolution_deg", f"{step:g} does not divide 180°; use {nearest:g}, or set bounds"
                )
            return self
        if self.bounds[1] >= self.bounds[3] or self.bounds[0] == self.bounds[2]:
            raise KeyProblem("bounds", "they enclose nothing; the order is west, south, east, north")
        west, south, east, north = unwrapped(self.bounds)
        for span, sides in ((east - west, "west to east"), (north - south, "south to north")):
            if not _is_whole(span / step):
                raise KeyProblem(
                    "bounds",
                    f"the {span:g}° from {sides} is not a whole number of {step:g}° cells; "
                    f"make it {math.ceil(span / step) * step:g}°, or change resolution_deg",
                )
        return self

    def box(self, extent: Bounds = GLOBE) -> Bounds:
        """The unwrapped bounds or, without them, the cells of the global grid that cover `extent`."""
        if self.bounds is not None:
            return unwrapped(self.bounds)
        step = 180 / round(180 / self.resolution_deg)

        def snap(value: float, origin: float, outward: int) -> float:
            return round(origin + outward * step * math.ceil(outward * (value - origin) / step - 1e-3), 9)

        west, south, east, north = extent
        west, south = snap(west, -180, -1), min(max(snap(south, -90, -1), -90), 90 - step)
        east, north = max(snap(east, -180, 1), west + step), max(min(snap(north, -90, 1), 90), south + step)
        return unwrapped(
            (west if west >= -180 else west + 360, south, east if west >= -180 else east + 360, north)
        )

    def shape(self, extent: Bounds = GLOBE) -> tuple[int, int]:
        """Rows and columns."""
        west, south, east, north = self.box(extent)
        return round((north - south) / self.resolution_deg), round((east - west) / self.resolution_deg)
