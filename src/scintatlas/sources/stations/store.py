"""An ingested station list, handed from one job of the workflow to the next."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from scintatlas.atomic import replacing
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.stations.read import Stations

_WIDTHS = {
    "temperature_c": 12,
    "relative_humidity_percent": 12,
    "vapour_pressure_hpa": 12,
    "rain_mm": 12,
    "rain_rate_mm_h": 1,
}


def save_stations(stations: Stations, path: Path) -> None:
    table = pa.Table.from_pandas(stations.table, preserve_index=False)
    about = {"provenance": stations.provenance.plain(), "description": stations.description}
    for name, width in _WIDTHS.items():
        values = pa.FixedSizeListArray.from_arrays(getattr(stations, name).T.ravel(), width)
        table = table.append_column(f"scintatlas:{name}", values)
    with replacing(path) as partial:
        pq.write_table(
            table.replace_schema_metadata(table.schema.metadata | {b"about": json.dumps(about)}), partial
        )


def load_stations(path: Path) -> Stations:
    """A list that an earlier version stored has no rain, and has sentences in place of notes."""
    with pq.ParquetFile(path) as file:
        table = file.read()
    about, weather = json.loads(table.schema.metadata[b"about"]), {}
    for name, width in _WIDTHS.items():
        values = np.full(len(table) * width, np.nan)
        if (column := f"scintatlas:{name}") in table.column_names:
            values, table = np.asarray(table[column].combine_chunks().flatten()), table.drop_columns(column)
        weather[name] = values.reshape(-1, width).T if width > 1 else values
    stored = about["provenance"]
    sentences = [{"kind": "warning", "key": "", "text": text} for text in stored.get("warnings", ())]
    return Stations(
        table=table.to_pandas(),
        provenance=Provenance.from_plain({"notes": sentences} | stored),
        description=about["description"],
        **weather,
    )
