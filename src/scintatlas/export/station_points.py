"""The station tables as a layer: one point a station, with a column for each month or percent."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from scintatlas.variables import MONTHS, VARIABLES, layer_name

_BATCH_ROWS = 200_000  # of the monthly table, the longer


def station_points(
    annual: Path, monthly: Path, percents: list[float], monthly_percents: Sequence[float] = ()
) -> Iterator[pd.DataFrame]:
    """Both tables run by station, then by month if they have one, then by percent.

    The link's months have a column at each of `monthly_percents` that the tables hold.
    """
    count = len(percents)
    stations = max(_BATCH_ROWS // (len(MONTHS) * count), 1)
    by_month: dict[str, tuple[str, int]] = {}  # a column's variable, and its row among a station's
    for name, (i, month) in product(pq.read_schema(monthly).names, enumerate(MONTHS)):
        column = layer_name(name, "month", month)
        if _dims(name) == ("month",):
            by_month[column] = name, i * count
        elif _dims(name) and VARIABLES[name].file == "monthly":
            for percent in (percent for percent in monthly_percents if percent in percents):
                by_month[layer_name(column, "percent", percent)] = name, i * count + percents.index(percent)
    for year, months in zip(
        _batches(annual, stations * count, None),
        _batches(monthly, stations * count * len(MONTHS), list({name for name, _ in by_month.values()})),
        strict=True,
    ):
        columns = {}
        for field, values in zip(year.schema, year.columns, strict=True):
            # A list's own column may bear the name of a result that this scenario lacks.
            if _dims(field.name) == ("percent",) and field.type in (pa.float32(), pa.int16()):
                for i, percent in enumerate(percents):
                    columns[layer_name(field.name, "percent", percent)] = values[i::count]
            elif field.name != "percent":
                columns[_apart(field.name, columns, by_month)] = values[::count]
        for column, (name, row) in by_month.items():
            columns[column] = months[name][row :: count * len(MONTHS)]
        frame = pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)
        points = shapely.points(frame["lon"].to_numpy(float), frame["lat"].to_numpy(float))
        yield pd.concat([frame, pd.Series(points, name="geometry")], axis=1)


def _dims(name: str) -> tuple[str, ...] | None:
    return VARIABLES[name].dims if name in VARIABLES else None


def _apart(name: str, columns: dict[str, pa.Array], by_month: Iterable[str]) -> str:
    """A list's own `geometry`, say, becomes `geometry_input`. A GeoPackage's names ignore case."""
    taken = {"geometry", *map(str.lower, columns), *by_month}
    while name.lower() in taken:
        name += "_input"
    return name


def _batches(path: Path, rows: int, columns: list[str] | None) -> Iterator[pa.Table]:
    """Of just that many rows but for the last, wherever the file's row groups end."""
    with pq.ParquetFile(path, pre_buffer=False) as file:
        held = None
        for batch in file.iter_batches(rows, columns=columns, use_threads=False):
            table = pa.Table.from_batches([batch])
            held = pa.concat_tables([held, table]) if held else table
            if len(held) >= rows:
                yield held[:rows]
                held = held[rows:]
        if held:
            yield held
