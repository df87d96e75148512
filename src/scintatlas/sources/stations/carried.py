"""The columns that mean nothing to us, kept in types that Parquet can hold."""

import re
from collections.abc import Iterable

import pandas as pd

from scintatlas.sources.stations.table import RawTable
from scintatlas.sources.text import words

_IDENTIFIERS = {"id", "code", "zip", "postcode", "phone", "serial", "version", "wmo", "wban", "usaf"}
_WHOLE = r"-?(?:0|[1-9]\d{0,14})"
_PLAIN_KINDS = {"boolean": "boolean", "integer": "Int64", "floating": float, "mixed-integer-float": float}


def carried_columns(
    table: RawTable, *, used: set[int], taken: Iterable[str], decimal: str | None
) -> pd.DataFrame:
    """Under their own headers, numbered where one repeats another or is `taken`, in any case."""
    seen = set(taken)
    carried = {}
    for index, header in enumerate(table.headers):
        if index in used or (not header and not any(table.text(index))):
            continue
        name = stem = header or f"column_{index + 1}"
        count = 1
        while name.casefold() in seen:
            count += 1
            name = f"{stem}_{count}"
        seen.add(name.casefold())
        carried[name] = _kept(table, index) if table.typed else _inferred(table, index, decimal or ".")
    return pd.DataFrame(carried, index=pd.RangeIndex(len(table.places)))


def _as_text(cells: list[str]) -> pd.Series:
    return pd.Series([str(cell) if cell else None for cell in cells], dtype="string")


def _kept(table: RawTable, column: int) -> pd.Series:
    values = table.columns[column]
    if values.dtype.kind in "biufM":
        return values
    kind = pd.api.types.infer_dtype(values, skipna=True) if values.dtype == object else ""
    if kind in _PLAIN_KINDS and values.dropna().map(abs).max() < 2**53:
        return values.astype(_PLAIN_KINDS[kind])
    return _as_text(table.text(column))


def _inferred(table: RawTable, column: int, decimal: str) -> pd.Series:
    """Numbers only where nothing is lost by it: 007, 1E5 and +4412 stay text."""
    cells = table.text(column)
    distinct = set(cells) - {""}
    if distinct and _IDENTIFIERS.isdisjoint(words(table.headers[column])):
        if all(map(re.compile(_WHOLE).fullmatch, distinct)):
            return pd.Series([int(cell) if cell else None for cell in cells], dtype="Int64")
        if all(map(re.compile(rf"{_WHOLE}(?:[{decimal}]\d+)?").fullmatch, distinct)):
            return pd.Series([float(cell.replace(",", ".") or "nan") for cell in cells])
    return _as_text(cells)
