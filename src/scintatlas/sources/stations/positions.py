"""Columns that the config names by their position, counted from 1, as a list without a header needs."""

import re
from collections.abc import Sequence

from scintatlas.sources.stations.columns import Chosen


def position_of(header: str | None) -> int | None:
    """The index that a value of `columns` stands for, should no header be spelt so."""
    return int(header) - 1 if header and re.fullmatch(r"[1-9][0-9]{0,3}", header) else None


def named_by_position(headers: list[str], chosen: Chosen) -> Chosen:
    """`chosen` with headers for its positions. A blank or repeated one among `headers` is renamed."""
    named = dict(chosen)
    for key, header in chosen.items():
        index = position_of(header)
        if index is not None and index < len(headers) and header not in headers:
            folded = [other.casefold() for other in headers]
            if not headers[index] or folded.count(folded[index]) > 1:
                headers[index] = numbered(index)
            named[key] = headers[index]
    return named


def numbered(index: int) -> str:
    return f"column_{index + 1}"


def coordinate_positions(chosen: Chosen) -> Sequence[int]:
    return [index for axis in ("lat", "lon") if (index := position_of(chosen.get(axis))) is not None]
