"""A table's rows as CSV, as Arrow would write them, but with a value that repeats formatted only once.

With `pyarrow.csv`, a whole run on 100,000 stations takes about 30 % more processor time.
"""

from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# Text that a spreadsheet would run as a formula. A signed number is only a number.
_FORMULA = r"^\s*[=+\-@]|^[\t\r]"
_NUMBER = r"^[+-]?\d*\.?\d+$"
_SAMPLE, _FEW = 1000, 100  # a column with few values among its first is taken to have few in all


class _Runs(NamedTuple):
    """Cells as text, one for each run of rows. Without `starts`, every row is a run."""

    cells: pa.Array
    starts: Any = None  # for each row, whether it begins a run

    def at(self, rows: np.ndarray | slice) -> pa.Array:
        return self.cells if self.starts is None else self.cells.take(self.starts.cumsum()[rows] - 1)


def header(table: pa.Table) -> bytes:
    return ",".join(_cells(pa.array(table.column_names)).to_pylist()).encode() + b"\n"


def lines(table: pa.Table) -> pa.Buffer:
    """Of a table that has rows, and no nested column."""
    parts: list[Any] = []
    columns = [_runs(column.combine_chunks()) for column in table.columns]
    for repeats, neighbours in groupby(columns, lambda runs: runs.starts is not None):
        group = [*neighbours]
        if repeats and len(group) > 1:
            starts = reduce(or_, (runs.starts for runs in group))
            group = [_Runs(_joined([runs.at(starts) for runs in group], ","), starts)]
        parts += [runs.at(slice(None)) for runs in group]
    text = _joined([*parts[:-1], _joined([parts[-1], ""], "\n")], ",")
    return text.buffers()[2][: pc.sum(pc.binary_length(text)).as_py()]


def _joined(parts: list[Any], between: str) -> pa.Array:
    return pc.binary_join_element_wise(*parts, between)


def _runs(column: pa.Array) -> _Runs:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if column.null_count == len(column):
        return _Runs(pa.array([""]), np.arange(len(column)) == 0)
    this, last = column[1:], column[:-1]
    differs = pc.not_equal(this, last)
    if column.null_count:
        differs = pc.coalesce(differs, pc.xor(this.is_null(), last.is_null()))
    starts = np.r_[True, differs.to_numpy(zero_copy_only=False)]
    if 2 * np.count_nonzero(starts) < len(column):
        return _Runs(_cells(column.filter(starts)), starts)
    if len(column[:_SAMPLE].unique()) <= _FEW:
        coded = column.dictionary_encode("encode")
        return _Runs(_cells(coded.dictionary).take(coded.indices))
    return _Runs(_cells(column))


def _cells(values: pa.Array) -> pa.Array:
    text = values.cast(pa.string())
    if values.type in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary()):
        # A leading apostrophe makes a spreadsheet take the cell as text.
        risky = pc.and_not(pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _NUMBER))
        text = _joined([pc.if_else(risky, "\"'", '"'), pc.replace_substring(text, '"', '""'), '"'], "")
    return text.fill_null("")
