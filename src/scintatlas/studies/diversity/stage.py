"""Site diversity: the pairs' table, their lines on the map, and their section of the report."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from scintatlas.atlas.record import case_record
from scintatlas.atlas.stations import station_provenance
from scintatlas.export.study import Shown, Study
from scintatlas.export.tables import write_table
from scintatlas.export.vector import write_geopackage
from scintatlas.job import Job
from scintatlas.sources.sampling import wrap_longitude
from scintatlas.studies.diversity.pairs import Pairs
from scintatlas.studies.diversity.results import diversity_provenance, diversity_rows, pair_names
from scintatlas.variables import VARIABLES, layer_name
from scintatlas.variables.wording import availability_text

_MOST_PAIRS_TOLD = 6
_TOLD_PERCENT = 0.01


def run(job: Job) -> None:
    case = job.case()
    pairs = Pairs.named(case, job.stations() if job.config.stations else None)
    rows = diversity_rows(case, pairs)
    own = diversity_provenance(case, rows)
    provenance = station_provenance(case, pairs.stations) | own
    attributes = case_record(case, provenance)
    table, layers = job.output("diversity.csv"), job.output("diversity.gpkg")
    write_table([rows], csv_path=table, parquet_path=job.output("diversity.parquet"), attributes=attributes)
    write_geopackage(layers, {"pairs": _lines(rows)}, attributes)
    job.note(provenance)
    percent = min(case.percents, key=lambda p: abs(np.log(p / _TOLD_PERCENT)))
    told = rows[rows.percent == percent].head(_MOST_PAIRS_TOLD)
    job.show(
        Study(
            f"Site diversity: {job.scenario} on climate {job.climate}",
            [
                *map(_sentence, told.assign(label=pair_names(told)).itertuples()),
                *own.warnings,
                *own.estimates,
            ],
            tables=[Shown("Each pair, and its better station alone (single_…)", str(table))],
            layers=[Shown("The pairs of stations", str(layers), "pairs", "name")],
        )
    )


def _lines(rows: pd.DataFrame) -> pd.DataFrame:
    """A feature for each pair, with a column for each percent."""
    varying = [name for name in rows if name in VARIABLES and "percent" in VARIABLES[name].dims]
    wide = rows.pivot(index="pair", columns="percent", values=varying)
    pairs = rows.drop_duplicates("pair").drop(columns=["percent", *varying]).reset_index(drop=True)
    by_percent = {
        layer_name(name, "percent", percent): wide[name, percent].astype(rows[name].dtype).array
        for name, percent in wide.columns
    }
    far_lon = pairs.lon_a + wrap_longitude(pairs.lon_b - pairs.lon_a)  # the short way, perhaps past 180°
    ends = np.column_stack([pairs.lon_a, pairs.lat_a, far_lon, pairs.lat_b]).reshape(-1, 2, 2)
    shapes = pd.DataFrame({**by_percent, "geometry": shapely.linestrings(ends)})
    return pd.concat([pair_names(pairs).rename("name"), pairs, shapes], axis=1)


def _sentence(row: Any) -> str:
    text = f"{row.label}, {row.station_separation_km:.1f} km apart: "
    if np.isnan(row.attenuation_db):
        return f"{text}neither station has a result."
    text += (
        f"for {row.percent:g} % of the year the attenuation exceeds {row.attenuation_db:.1f} dB, "
        f"against {row.single_attenuation_db:.1f} dB at the better station alone."
    )
    if pd.isna(getattr(row, "availability_flag", None)):
        return text
    return (
        f"{text} The margin is then {row.margin_db:.1f} dB, against {row.single_margin_db:.1f} dB, and the "
        f"availability is {availability_text(row.availability_percent, row.availability_flag)}, against "
        f"{availability_text(row.single_availability_percent, row.single_availability_flag)}."
    )
