"""GeoJSON (RFC 7946, and the older form with a `crs`), a feature a line, and plain records."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from scintatlas.errors import InputError, shown
from scintatlas.sources.stations.columns import Chosen, coordinate_columns
from scintatlas.sources.stations.features import POINT, SEVERAL, SHAPE, feature_table
from scintatlas.sources.stations.table import RawTable, check_count

_NOWHERE = (np.nan, np.nan, np.nan)
_GAP = re.compile(r"[\s\x1e]*")


def read_json(label: str, text: str, chosen: Chosen) -> RawTable:
    check_count(label, text.count('"Feature"'), monthly='"month"' in text)
    root = parse_json(label, text)
    items = _items(root, chosen)
    if isinstance(items, dict):
        _refuse_repeated_keys(label, text)
        items = [item if "id" in item else {**item, "id": key} for key, item in items.items()]
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{label}: is JSON, but neither GeoJSON features nor a list of records")
    if not any("geometry" in item for item in items):
        return RawTable.from_frame(label, pd.DataFrame(items, dtype=object), "record")
    points, kinds = np.full((len(items), 3), np.nan), np.full(len(items), POINT)
    properties, faults = [dict[str, Any]()] * len(items), {}
    for index, item in enumerate(items):
        try:
            properties[index] = ({"id": item["id"]} if "id" in item else {}) | (item.get("properties") or {})
            kinds[index], points[index] = _point(item.get("geometry"))
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            faults[index] = "not a valid feature; a Point has coordinates [lon, lat]"
    frame = pd.DataFrame(properties, index=range(len(items)), dtype=object)
    return feature_table(label, frame, points.T, kinds, crs=named_crs(root), word="feature", faults=faults)


def _items(root: Any, chosen: Chosen) -> Any:
    """The records or features: a list, or a mapping if each stands under a key of its own."""
    if not isinstance(root, dict):
        return root
    if "features" in root or root.get("type") == "Feature":
        return root.get("features", [root])
    lists = [value for value in root.values() if isinstance(value, list) and value]
    if len(records := [value for value in lists if isinstance(value[0], dict)]) == 1:
        return records[0]
    members = {key: value for key, value in root.items() if isinstance(value, dict)}

    def is_placed(record: dict[str, Any]) -> bool:
        return "geometry" in record or len(coordinate_columns(list(record), chosen)) > 0

    if len(members) < len(root) and is_placed({key: root[key] for key in root.keys() - members.keys()}):
        if len(lists) == len(root) and len(set(map(len, lists))) == 1:  # a list for each column
            return pd.DataFrame(root, dtype=object).to_dict("records")
        return [root]
    if len(members) == len(root) and is_placed(root) and not any(map(is_placed, members.values())):
        return pd.DataFrame(root, dtype=object).to_dict("records")  # as pandas writes a table
    if any(map(is_placed, members.values())):
        return members
    nested = [found for value in members.values() if (found := _items(value, chosen)) != [value]]
    return nested[0] if len(nested) == 1 else [root]


def _refuse_repeated_keys(label: str, text: str) -> None:
    """JSON keeps only the last of them, which would lose a station."""

    def checked(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        counts = Counter(key for key, value in pairs if isinstance(value, dict))
        if again := [key for key, count in counts.items() if count > 1]:
            raise InputError(f"{label}: the key {shown(again[0])} comes twice; give each station its own")
        return dict(pairs)

    json.JSONDecoder(object_pairs_hook=checked).raw_decode(text.lstrip().lstrip("\x1e"))


def parse_json(label: str, text: str) -> Any:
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


def named_crs(root: Any) -> Any:
    match root:
        case {"crs": {"properties": {"name": name}}} | {"crs": {"properties": {"code": name}}}:
            return name
        case {"spatialReference": {"latestWkid": code}} | {"spatialReference": {"wkid": code}}:
            return code
    return None
