"""A coordinate that is spread over cells of degrees, minutes, seconds and hemisphere."""

import re
from functools import partial

from scintatlas.sources.stations.angles import LETTERS, hemisphere
from scintatlas.sources.stations.headers import (
    axes_in,
    is_bare_part,
    is_qualifier,
    meaning,
    names_a_side,
    part_in,
)
from scintatlas.sources.stations.table import RawTable
from scintatlas.sources.text import words

_PARTS = ("degrees", "minutes", "seconds", "hemisphere")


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


def is_later_part(table: RawTable, column: int, axis: str) -> bool:
    return part_in(table.headers[column]) in _PARTS[1:] or _holds_letters(table, column, LETTERS[axis])


def cells_of(table: RawTable, start: int, axis: str, both: list[int]) -> dict[str, int]:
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


def joined(table: RawTable, group: dict[str, int]) -> list[str]:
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
