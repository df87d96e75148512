"""GeoJSON (RFC 7946, and the older form with a `crs`), a feature a line, and plain lists of records."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from scintatlas.errors import InputError
from scintatlas.sources.stations.features import POINT, SEVERAL, SHAPE, feature_table
from scintatlas.sources.stations.table import Table, check_count

_NOWHERE = (np.nan, np.nan, np.nan)
_GAP = re.compile(r"[\s\x1e]*")


def read_json(label: str, text: str) -> Table:
    check_count(label, text.count('"Feature"'), monthly='"month"' in text)
    root = _parse(label, text)
    items = root
    if isinstance(root, dict):
        lists = [value for value in root.values() if isinstance(value, list) and value]
        records = [value for value in lists if isinstance(value[0], dict)]
        is_one = root.get("type") == "Feature" or len(records) != 1
        items = root.get("features", [root] if is_one else records[0])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{label}: is JSON, but neither GeoJSON features nor a list of records")
    if not any("geometry" in item for item in items):
        return Table.from_frame(label, pd.DataFrame(items, dtype=object), "record")
    points, kinds, properties = np.empty((len(items), 3)), np.empty(len(items), dtype=int), []
    for index, item in enumerate(items):
        try:
            kinds[index], points[index] = _point(item.get("geometry"))
            identity = {"id": item["id"]} if "id" in item else {}
            properties.append(identity | (item.get("properties") or {}))
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise InputError(
                f"{label}, feature {index + 1}: not a valid feature; a Point has coordinates [lon, lat]"
            ) from None
    frame = pd.DataFrame(properties, index=range(len(items)), dtype=object)
    return feature_table(label, frame, points.T, kinds, crs=_crs(root), word="feature")


def _parse(label: str, text: str) -> Any:
    decoder, documents, position = json.JSONDecoder(), [], 0
    try:
        while (gap := _GAP.match(text, position)) and gap.end() < len(text):
            document, position = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(f"{label}, line {error.lineno}: not valid JSON ({error.msg}); mend it") from None
    except (RecursionError, ValueError):
        raise InputError(f"{label}: is JSON, but too deep or too long in its numbers to be a list") from None
    return documents[0] if len(documents) == 1 else documents


def _point(geometry: Any) -> tuple[int, tuple[float, ...]]:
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


def _crs(root: Any) -> Any:
    match root:
        case {"crs": {"properties": {"name": name}}} | {"crs": {"properties": {"code": name}}}:
            return name
        case {"spatialReference": {"latestWkid": code}} | {"spatialReference": {"wkid": code}}:
            return code
    return None
