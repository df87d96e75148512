"""Tables, as Parquet and as CSV that is safe to open in a spreadsheet."""

import json
from codecs import BOM_UTF8
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from scintatlas.atomic import replacing
from scintatlas.export import csv_lines
from scintatlas.variables import VARIABLES

_CELLS_AT_ONCE = 500_000  # of the CSV, on each thread
_BYTES_AT_ONCE = 1 << 22


def write_table(
    batches: Iterable[pd.DataFrame],
    *,
    csv_path: Path,
    parquet_path: Path | None = None,
    attributes: Mapping[str, Any] | None = None,
    threads: int = 1,
) -> None:
    """The next batch is made while one is written. `attributes` go into the Parquet file's metadata.

    The CSV is UTF-8, marked as such for Excel if it has any text beyond ASCII.
    """
    tables = (pa.Table.from_pandas(batch, preserve_index=False) for batch in batches)
    table = next(tables)
    schema = _described(table.schema, attributes or {})
    with ExitStack() as stack:
        file = stack.enter_context(stack.enter_context(replacing(csv_path)).open("w+b"))
        text = _MarkedText(file)
        parquet = None
        if parquet_path:
            target = stack.enter_context(replacing(parquet_path))
            repeated = [
                f.name for f in schema if f.name not in VARIABLES or "percent" not in VARIABLES[f.name].dims
            ]
            parquet = stack.enter_context(pq.ParquetWriter(target, schema, use_dictionary=repeated))
        text.write(csv_lines.header(table))
        pool, rows = stack.enter_context(ThreadPoolExecutor(threads)), _CELLS_AT_ONCE // len(schema) + 1
        while table is not None:
            coming = pool.submit(next, tables, None)
            stored = parquet and pool.submit(parquet.write_table, table.cast(schema))
            flat = _flattened(table)
            for lines in pool.map(csv_lines.lines, [flat.slice(i, rows) for i in range(0, len(flat), rows)]):
                text.write(lines)
            if stored:
                stored.result()
            table = coming.result()


def write_json(content: Mapping[str, Any], path: Path) -> None:
    with replacing(path) as partial:
        partial.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def _described(schema: pa.Schema, attributes: Mapping[str, Any]) -> pa.Schema:
    fields = []
    for field in schema:
        if variable := VARIABLES.get(field.name):
            field = field.with_metadata({"units": variable.units, "long_name": variable.long_name})
        fields.append(field.with_type(pa.string()) if pa.types.is_null(field.type) else field)
    return pa.schema(fields, schema.metadata | {key: str(value) for key, value in attributes.items()})


class _MarkedText:
    """A file that gains a byte-order mark with its first text beyond ASCII, however late that comes."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._is_marked = file, False

    def write(self, text: bytes | pa.Buffer) -> None:
        if not self._is_marked and np.frombuffer(text, np.uint8).max(initial=0) > 127:
            self._mark()
        self._file.write(text)

    def _mark(self) -> None:
        file, end = self._file, self._file.tell()
        for start in reversed(range(0, end, _BYTES_AT_ONCE)):
            file.seek(start)
            block = file.read(min(_BYTES_AT_ONCE, end - start))
            file.seek(start + len(BOM_UTF8))
            file.write(block)
        file.seek(0)
        file.write(BOM_UTF8)
        file.seek(end + len(BOM_UTF8))
        self._is_marked = True


def _flattened(table: pa.Table) -> pa.Table:
    """Lists and records become JSON."""
    columns = []
    for column in table.columns:
        if pa.types.is_nested(column.type):
            column = pa.array(
                [None if v is None else json.dumps(v, default=str) for v in column.to_pylist()], pa.string()
            )
        columns.append(column)
    return pa.table(columns, names=table.column_names)
