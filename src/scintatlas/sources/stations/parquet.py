"""Parquet and GeoParquet."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from scintatlas.sources.stations.features import POINT, feature_table, shape_table
from scintatlas.sources.stations.table import RawTable, check_count


def to_frame(arrow: pa.Table) -> pd.DataFrame:
    """Whole numbers stay whole where some are missing, and a stored index becomes a column."""
    frame = arrow.to_pandas(ignore_metadata=True, integer_object_nulls=True)
    return frame.drop(columns="__index_level_0__", errors="ignore")


def read_parquet(label: str, path: Path) -> RawTable:
    with path.open("rb") as stream, pq.ParquetFile(stream) as file:
        check_count(label, file.metadata.num_rows, monthly="month" in map(str.lower, file.schema_arrow.names))
        arrow = file.read()
    geo = json.loads((arrow.schema.metadata or {}).get(b"geo", "null"))
    if geo is None:
        table = RawTable.from_frame(label, to_frame(arrow))
    else:
        name = geo["primary_column"]
        frame, crs = to_frame(arrow.drop_columns(list(geo["columns"]))), geo["columns"][name].get("crs")
        if geo["columns"][name]["encoding"] == "point":
            cells = [cell or {} for cell in arrow[name].to_pylist()]
            points = np.array([[cell.get(axis) for cell in cells] for axis in "xyz"], dtype=float)
            table = feature_table(label, frame, points, np.full(len(cells), POINT), crs=crs, word="row")
        else:
            import shapely

            table = shape_table(label, frame, shapely.from_wkb(arrow[name].to_pylist()), crs=crs, word="row")
    table.description.insert(0, f"format: {'GeoParquet' if geo else 'Parquet'}")
    return table
