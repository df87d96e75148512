"""GeoJSON (RFC 7946, and the older form with a `crs`), also with a feature a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from scintatlas.errors import InputError
from scintatlas.sources.vector.features import POINT, SEVERAL, SHAPE, Features, Points, as_texts

_NOWHERE = (np.nan, np.nan, np.nan)
_GAP = re.compile(r"[\s\x1e]*")


class GeoJson(Features):
    """`root` is the parsed file. Its features are `items`, if they stand elsewhere than GeoJSON has them."""

    def __init__(self, label: str, root: Any, items: list[Any] | None = None) -> None:
        if items is None:
            items = root.get("features", [root]) if isinstance(root, dict) else root
        self.label, self.crs = label, _named_crs(root)
        self._items: list[Any] = items if isinstance(items, list) else [None]

    def frame(self) -> pd.DataFrame:
        """A feature's own `id` is a column too."""
        rows = [_properties(item) for item in self._items]
        for index, (item, own) in enumerate(zip(self._items, rows, strict=True)):
            if own is None:
                rows[index] = {}
            elif "id" in item:
                rows[index] = {"id": item["id"]} | own
        return pd.DataFrame(rows, index=range(len(rows)), dtype=object)

    def points(self) -> Points:
        xyz, kinds, faults = [_NOWHERE] * len(self._items), [POINT] * len(self._items), {}
        for index, item in enumerate(self._items):
            try:
                if _properties(item) is None:
                    raise TypeError
                kinds[index], xyz[index] = _point(item.get("geometry"))
            except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
                faults[index] = "not a valid feature; a Point has coordinates [lon, lat]"
        return Points(np.array(xyz).reshape(-1, 3).T, np.array(kinds), faults)

    def geometries(self) -> Iterator[tuple[Any, dict[str, str]]]:
        for number, item in enumerate(self._items, 1):
            if (own := _properties(item)) is None:
                raise InputError(
                    f"{self.place(number)}: not a GeoJSON feature; give each a geometry and properties"
                )
            yield item.get("geometry"), as_texts(own)


def parse_json(label: str, text: str) -> Any:
    """One document, or a list of them if several follow one another."""
    decoder, documents, position = json.JSONDecoder(), [], 0
    try:
        while (gap := _GAP.match(text, position)) and gap.end() < len(text):
            document, position = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(f"{label}, line {error.lineno}: not valid JSON ({error.msg}); mend it") from None
    except (RecursionError, ValueError):
        raise InputError(f"{label}: is JSON, but too deep, or too long in its numbers, to be read") from None
    return documents[0] if len(documents) == 1 else documents


def _properties(item: Any) -> dict[str, Any] | None:
    """None if `item` is no feature."""
    own = (item.get("properties") or {}) if isinstance(item, dict) else None
    return own if isinstance(own, dict) else None


def _point(geometry: Any) -> tuple[int, tuple[float, float, float]]:
    if not geometry:
        return POINT, _NOWHERE
    if "x" in geometry:  # Esri's JSON
        return POINT, (float(geometry["x"]), float(geometry["y"]), np.nan)
    kind = geometry["type"].lower()
    if kind == "geometrycollection":
        inner = [found for found in map(_point, geometry["geometries"]) if found[0] != SHAPE]
        return inner[0] if len(inner) == 1 else (SEVERAL if inner else SHAPE, _NOWHERE)
    if kind not in ("point", "multipoint"):
        return SHAPE, _NOWHERE
    positions = [geometry["coordinates"]] if kind == "point" else geometry["coordinates"]
    if len(positions) > 1:
        return SEVERAL, _NOWHERE
    if not positions or not positions[0]:
        return POINT, _NOWHERE
    if not isinstance(positions[0], list):
        raise TypeError
    lon, lat, *rest = positions[0]
    return POINT, (float(lon), float(lat), float(rest[0]) if rest and rest[0] is not None else np.nan)


def _named_crs(root: Any) -> Any:
    match root:
        case {"crs": {"properties": {"name": name}}} | {"crs": {"properties": {"code": name}}}:
            return name
        case {"spatialReference": {"latestWkid": code}} | {"spatialReference": {"wkid": code}}:
            return code
    return None
