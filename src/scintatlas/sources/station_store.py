"""An ingested station list, handed from one job of the workflow to the next."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from scintatlas.atomic import replacing
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.stations import Stations

_MONTHLY = ("temperature_c", "relative_humidity_percent", "vapour_pressure_hpa")


def save_stations(stations: Stations, path: Path) -> None:
    table = pa.Table.from_pandas(stations.table, preserve_index=False)
    about = {"provenance": asdict(stations.provenance), "description": stations.description}
    for name in _MONTHLY:
        months = pa.FixedSizeListArray.from_arrays(getattr(stations, name).T.ravel(), 12)
        table = table.append_column(f"scintatlas:{name}", months)
    with replacing(path) as partial:
        pq.write_table(
            table.replace_schema_metadata(table.schema.metadata | {b"about": json.dumps(about)}), partial
        )


def load_stations(path: Path) -> Stations:
    with pq.ParquetFile(path) as file:
        table = file.read()
    about, columns = json.loads(table.schema.metadata[b"about"]), [f"scintatlas:{name}" for name in _MONTHLY]
    inputs, estimates, warnings = about["provenance"].values()
    return Stations(
        table=table.drop_columns(columns).to_pandas(),
        provenance=Provenance(inputs, tuple(estimates), tuple(warnings)),
        description=about["description"],
        **{
            name: np.asarray(table[column].combine_chunks().flatten()).reshape(-1, 12).T
            for name, column in zip(_MONTHLY, columns, strict=True)
        },
    )
