"""What every format of contours is first read into."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from scintatlas.errors import InputError


@dataclass(frozen=True, eq=False)
class Shape:
    """One point, line or area. `rings` hold (lon, lat) rows: just one, or an area's outline and its holes."""

    place: str  # in its file, for messages
    kind: Literal["point", "line", "area"]
    rings: list[np.ndarray]
    attributes: dict[str, str]  # with its layer or folder, if it is in one


def geometry_shapes(place: str, geometry: Any, attributes: dict[str, str]) -> list[Shape]:
    """The parts of a GeoJSON geometry."""
    if not geometry:
        return []
    try:
        kind = geometry["type"].lower()
        if kind == "geometrycollection":
            return [
                shape for part in geometry["geometries"] for shape in geometry_shapes(place, part, attributes)
            ]
        parts = geometry["coordinates"] if kind.startswith("multi") else [geometry["coordinates"]]
        shapes = []
        for part in filter(len, parts):
            match kind.removeprefix("multi"):
                case "point":
                    shapes.append(Shape(place, "point", [_ring([part])], attributes))
                case "linestring" | "linearring":
                    shapes.append(Shape(place, "line", [_ring(part)], attributes))
                case "polygon":
                    shapes.append(Shape(place, "area", list(map(_ring, part)), attributes))
                case _:
                    raise ValueError
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{place}: not a valid geometry; each of its points is lon, lat") from None
    return shapes


def _ring(positions: Any) -> np.ndarray:
    return np.array([(position[0], position[1]) for position in positions], dtype=float).reshape(-1, 2)
