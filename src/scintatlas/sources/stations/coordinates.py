"""Each row's latitude and longitude: from its geometry, one cell, two cells or several."""

import re
from contextlib import suppress
from functools import partial

import numpy as np

from scintatlas.errors import InputError, shown
from scintatlas.sources.provenance import warn
from scintatlas.sources.stations.angles import LETTERS, hemisphere, parse_angle, split_pair
from scintatlas.sources.stations.columns import Chosen, ambiguous, coordinate_columns, no_coordinates, surest
from scintatlas.sources.stations.headers import (
    axes_in,
    counts_backwards,
    is_bare_part,
    is_qualifier,
    meaning,
    names_a_side,
    part_in,
)
from scintatlas.sources.stations.table import RawTable
from scintatlas.sources.text import words

_NOUN = {"lat": "latitude", "lon": "longitude"}
_AGREE_DEG = 1 / 60  # two spellings of one coordinate may differ by their rounding
_PARTS = ("degrees", "minutes", "seconds", "hemisphere")


def read_coordinates(table: RawTable, chosen: Chosen) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Latitudes and longitudes, NaN where blank, and the columns they came from."""
    if table.points is None or (chosen.get("lat") and chosen.get("lon")):
        lat, lon, used = _from_columns(table, chosen)
    else:
        lat, lon, used = _from_geometry(table, table.points, chosen)
    _refuse_metres(table, lat, lon)
    fix = f"if latitude and longitude are swapped or not in degrees, mend them or set {table.key}.columns"
    table.refuse(np.abs(lat) > 90, lambda row: f"latitude {lat[row]:.10g} is beyond ±90°; {fix}")
    table.refuse(np.abs(lon) > 360, lambda row: f"longitude {lon[row]:.10g} is beyond ±360°; {fix}")
    if (far := np.flatnonzero(lon < -180)).size:
        warn(f"longitude {lon[far[0]]:.10g} is read as {lon[far[0]] + 360:.10g}°E, at {table.at(far)}.")
    return lat, lon, used


def _refuse_metres(table: RawTable, y: np.ndarray, x: np.ndarray) -> None:
    """Where most rows are far beyond any angle, the fault is the list's, and not a row's."""
    across = np.hypot(x, y)
    if not np.count_nonzero(across > 1000) > 0.8 * np.count_nonzero(~np.isnan(across)):
        return
    row = int(np.argmax(across > 1000))
    place = f"{table.label}, {table.at([row])}: {x[row]:.10g} and {y[row]:.10g}"
    heights = [] if table.points is None else [table.points[2][row]]
    for column, header in enumerate(table.headers):
        if "z" in words(header):
            with suppress(ValueError):
                heights.append(float(table.text(column)[row].replace(",", ".")))
    for unit, radius in (("metres", 6.37e6), ("kilometres", 6370)):
        if any(abs(np.hypot(across[row], z) / radius - 1) < 0.005 for z in heights):
            raise InputError(
                f"{place} look like Earth-centred (ECEF) {unit}; convert them to latitude and longitude, "
                "as from EPSG:4978 to EPSG:4979"
            )
    raise InputError(
        f"{place} are not in degrees. If they are a projection's metres, save the list as a GeoPackage "
        "that names it; if degrees, minutes and seconds run together, add the hemisphere, as in 411500N"
    )


def _from_geometry(
    table: RawTable, points: np.ndarray, chosen: Chosen
) -> tuple[np.ndarray, np.ndarray, list[int]]:
    lon, lat = points[:2]
    said = list(table.description)
    with suppress(InputError):  # beside a geometry, columns that are no coordinates are merely carried
        other_lat, other_lon, used = _from_columns(table, chosen)
        differ = np.flatnonzero(_differ(lat, other_lat) | _differ(lon, other_lon))
        if differ.size:
            used = []
            warn(
                f"the geometry is used, though the coordinate columns differ from it at {table.at(differ)}; "
                f"{table.key}.columns chooses them instead."
            )
        table.description = [*said, "lat, lon: the geometry, or the columns where there is none"]
        return np.where(np.isnan(lat), other_lat, lat), np.where(np.isnan(lon), other_lon, lon), used
    table.description = [*said, "lat, lon: the geometry"]
    return lat, lon, []


def _differ(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return np.abs((first - second + 180) % 360 - 180) > _AGREE_DEG


def _from_columns(table: RawTable, chosen: Chosen) -> tuple[np.ndarray, np.ndarray, list[int]]:
    columns = coordinate_columns(table.headers, chosen)
    if not columns:
        raise no_coordinates(table.label, table.headers, table.key)
    if len(columns) == 1:
        return *_from_pair(table, columns[0]), columns
    (lat, lat_used), (lon, lon_used) = (_axis(table, axis, chosen) for axis in _NOUN)
    return lat, lon, lat_used + lon_used


def _from_pair(table: RawTable, column: int) -> tuple[np.ndarray, np.ndarray]:
    header = table.headers[column]
    pairs = table.parse(table.text(column), split_pair, "position")
    named = axes_in(header)
    order = named[0] if len(named) == 2 else "lat"
    if len(named) < 2 and any(one and first is None for one, _, first in pairs):
        warn(f"{shown(header)} is taken to give latitude first; if not, rename it 'lon lat'.")
    ordered = [(one, two) if (first or order) == "lat" else (two, one) for one, two, first in pairs]
    table.description.append(f"lat, lon: {shown(header)}")
    lat, lon = ([pair[side] for pair in ordered] for side in (0, 1))
    return _angles(table, lat, "lat"), _angles(table, lon, "lon")


def _axis(table: RawTable, axis: str, chosen: Chosen) -> tuple[np.ndarray, list[int]]:
    """Where a list gives a coordinate twice, the two must agree."""
    found = surest(table.headers, axis, chosen)
    starts = [index for index in found if not _is_later_part(table, index, axis)] or found[:1]
    groups = [_cells_of(table, start, axis, coordinate_columns(table.headers, chosen)) for start in starts]
    readings = [_read_group(table, group, axis) for group in groups]
    values = readings[0]
    for start, other in zip(starts[1:], readings[1:], strict=True):
        if rows := np.flatnonzero(_differ(values, other)).tolist():
            raise ambiguous(table, axis, [starts[0], start], rows=rows)
        values = np.where(np.isnan(values), other, values)
    used = list(groups[0].values())
    names = (shown(table.headers[index] or f"column {index + 1}") for index in used)
    table.description.append(f"{axis}: {' + '.join(names)}")
    return values, used


def _read_group(table: RawTable, group: dict[str, int], axis: str) -> np.ndarray:
    header = table.headers[group["degrees"]]
    cells = _joined(table, group) if len(group) > 1 else table.text(group["degrees"])
    values = _angles(table, cells, axis)
    if {"rad", "radians"} & set(words(header)):
        return np.degrees(values)
    if {"dms", "ddmmss", "dddmmss"} & set(words(header)):
        bare = np.array([bool(re.fullmatch(r"[-+]?\d+[.,]\d+", cell)) for cell in cells])
        fix = "write it as 34 14 20, or take DMS out of the header if it is in decimal degrees"
        table.refuse(bare, lambda row: f"{shown(cells[row])} under {shown(header)} has no minutes; {fix}")
    if not counts_backwards(header, axis):
        _warn_of_lost_letters(table, cells, axis)
        return values
    side = "south" if axis == "lat" else "west"
    turned = _angles(table, cells, axis, backwards=True)
    if np.array_equal(turned, values, equal_nan=True):  # every cell has its own letter
        return values
    if not (values > 0).any():
        warn(f"the negative values under {shown(header)} are taken to be {side}.")
        return values
    table.description.append(f"{shown(header)} counts degrees to the {side}")
    return np.where(turned < -180, turned + 360, turned)


def _warn_of_lost_letters(table: RawTable, cells: list[str], axis: str) -> None:
    if re.search("[SW]", "".join(cells)):
        bare = [row for row, cell in enumerate(cells) if cell and not re.search(r"(?i)^[-+−–]|[NSEWO]", cell)]
        if 0 < len(bare) <= len(cells) / 2:
            side = "north" if axis == "lat" else "east"
            warn(f"the {_NOUN[axis]} lacks a hemisphere at {table.at(bare)}, and is taken as {side}.")


def _angles(table: RawTable, cells: list[str], axis: str, *, backwards: bool = False) -> np.ndarray:
    everything = "".join(cells)
    if not re.search(r"[^-+.,\d]", everything):
        with suppress(ValueError):
            values = np.array([cell.replace(",", ".") or "nan" for cell in cells], dtype=float)
            return -values if backwards else values
    others = set(everything.upper()) & {"E", "W"}
    letter_o = ({"E", "W"} - others).pop() if len(others) == 1 else None
    parser = partial(parse_angle, axis=axis, backwards=backwards, letter_o=letter_o, key=table.key)
    return np.array(table.parse(cells, parser, _NOUN[axis]), dtype=float)


def _holds_letters(table: RawTable, column: int, letters: str) -> bool:
    """Most of its spellings are enough, so that the others are reported and not ignored."""
    if not 0 <= column < len(table.headers) or table.floats(column) is not None:
        return False
    cells = set(table.text(column)) - {""}
    return 0 < len(cells) < 20 and 2 * sum((hemisphere(cell) or "?") in letters for cell in cells) >= len(
        cells
    )


def _holds_signs(table: RawTable, column: int) -> bool:
    is_there = 0 <= column < len(table.headers) and "sign" in words(table.headers[column])
    return is_there and set(table.text(column)) <= {"+", "-", ""}


def _is_later_part(table: RawTable, column: int, axis: str) -> bool:
    return part_in(table.headers[column]) in _PARTS[1:] or _holds_letters(table, column, LETTERS[axis])


def _cells_of(table: RawTable, start: int, axis: str, both: list[int]) -> dict[str, int]:
    """The columns of one coordinate, by part. `both` are the first columns of latitude and longitude."""
    headers = table.headers
    own = [i for i, header in enumerate(headers) if (found := meaning(header)) and found.role == axis]
    group = {"degrees": start}
    merged = all(headers[column + 1 : column + 2] == [""] for column in both)
    # Beside lat_max, lat_min is no count of minutes.
    has_bounds = any({"max", "maximum"} & set(words(header)) and axes_in(header) for header in headers)
    for part in _PARTS[1:3]:
        beside = max(group.values()) + 1
        named = [i for i in own if i != start and part_in(headers[i]) == part and not has_bounds]
        if beside < len(headers):
            header = headers[beside]
            unnamed = merged and not header and not _holds_letters(table, beside, "NSEWO")
            bare = is_bare_part(header) and part_in(header) == part
            if beside in named or ((unnamed or bare) and any(table.text(beside))):
                group[part] = beside
                continue
        # One that stands apart belongs to whole degrees, not to a decimal spelling of the same place.
        if not named or any(re.search(r"[.,]0*[1-9]|\d\D+\d", cell) for cell in table.text(start)):
            break
        group[part] = named[0]
    if (side := _side_column(table, group, axis, own, both)) is not None:
        group["hemisphere"] = side
    return group


def _side_column(
    table: RawTable, group: dict[str, int], axis: str, own: list[int], both: list[int]
) -> int | None:
    """Letters alone are not enough: a column of S may be the frequency band."""
    headers, after = table.headers, max(group.values()) + 1
    for index in (after, group["degrees"] - 1):
        beside = [column + index - group["degrees"] for column in both]
        if all(_holds_signs(table, column) for column in beside):
            return index
        if all(map(partial(_holds_letters, table), beside, ("NS", "EWO"))):
            return index
    for index in dict.fromkeys([after, group["degrees"] - 1, *range(len(headers))]):
        if not 0 <= index < len(headers) or index in group.values():
            continue
        header = headers[index]
        if names_a_side(header, axis) or (index in own and part_in(header) == "hemisphere"):
            if any(table.text(index)) and not any(re.search(r"\d", cell) for cell in table.text(index)):
                return index
        elif (
            index in own
            or "".join(words(header)).startswith("hem")
            or (index == after and is_qualifier(header))
            or (index == group["degrees"] - 1 and is_bare_part(header))
        ) and _holds_letters(table, index, LETTERS[axis] + "O" * (axis == "lon")):
            return index
    return None


def _joined(table: RawTable, group: dict[str, int]) -> list[str]:
    """Each row's cells as the text of one angle."""
    blank = [""] * len(table.places)
    return list(map(_one_angle, *(table.text(group[part]) if part in group else blank for part in _PARTS)))


def _one_angle(degrees: str, minutes: str, seconds: str, letter: str) -> str:
    if not degrees:
        return f"? {minutes} {seconds}" if minutes or seconds else ""
    if letter in ("+", "-"):
        degrees, letter = letter + degrees, ""
    # Within a degree of zero a spreadsheet has nowhere to put the sign but the minutes.
    negative = minutes.startswith("-") or seconds.startswith("-")
    if negative and re.fullmatch(r"-\d+|0+", degrees):
        degrees, minutes, seconds = f"-{degrees.lstrip('-')}", minutes.lstrip("-"), seconds.lstrip("-")
    elif negative:
        return f"{degrees} ({minutes}) ({seconds})"
    return " ".join(filter(None, [degrees, minutes or ("0" if seconds else ""), seconds, letter]))
