"""An interference study at the stations, and its section of the report."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from scintatlas.export.study import Shown, Study
from scintatlas.export.tables import write_json, write_table
from scintatlas.job import Job
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.stations import Stations, read_stations
from scintatlas.studies.interference.screening import LIMITING, Screening
from scintatlas.studies.interference.tables import Sited, sited, sited_provenance
from scintatlas.variables.display import MONTH_NAMES
from scintatlas.variables.interference import SCREENING

_BOUNDS = {"within_horizon", "refractivity_below_245"}


def run(job: Job) -> None:
    screening = Screening.open(job.config, climate=job.climate, study=job.wildcards[1])
    stations = job.stations() if job.config.stations else _worst_cell(job.input("separation.nc"))
    groups, limits = list(sited(screening, stations)), []

    def rows() -> Iterator[pd.DataFrame]:
        for frame in map(Sited.separation_rows, groups):
            limits.append(frame[frame.part == LIMITING])
            yield frame

    write_table(rows(), csv_path=job.output("separation.csv"))
    write_table(map(Sited.monthly_rows, groups), csv_path=job.output("separation_monthly.csv"))
    limiting = pd.concat(limits, ignore_index=True)
    gaps = _gaps(screening.name, limiting)
    provenance = sited_provenance(screening, stations) | Provenance(warnings=gaps)
    attributes = screening.record(provenance)
    write_json(attributes, job.output("separation.json"))

    atlas = Shown(
        "Separation needed by a station in each cell, in its worst month and azimuth",
        str(job.input("separation.nc")),
        "separation_km",
    )
    study = Study(
        f"Interference study {screening.name} on climate {job.climate}",
        [_answer(limiting), *gaps, _criterion(screening)],
        tables=[Shown("Separation by each part of the pattern", str(job.output("separation.csv")))],
        rasters=[atlas],
    )
    if job.config.stations:
        _write_contours(job, groups, attributes, study)
    if screening.settings.terminals:
        study.paragraphs.insert(1, _of_pairs(job.input("pairs.parquet")))
        study.tables.append(Shown("Each pair's margin, worst first", str(job.input("pairs.csv"))))
    job.show(study)
    job.note(provenance)


def _worst_cell(atlas: Path) -> Stations:
    """What stands in for a station list."""
    with xr.open_dataset(atlas, chunks={"lat": 180}) as dataset:
        km = dataset.separation_km.fillna(0)
        row = km.isel(lat=km.max("lon").compute(scheduler="synchronous").to_numpy().argmax())
        lon = row.lon[row.compute(scheduler="synchronous").to_numpy().argmax()]
        return read_stations(pd.DataFrame({"name": ["worst cell"], "lat": row.lat.item(), "lon": lon.item()}))


def _write_contours(job: Job, groups: list[Sited], attributes: dict[str, str], study: Study) -> None:
    from scintatlas.export.vector import write_geojson, write_geopackage

    contours, path = pd.concat(map(Sited.contours, groups), ignore_index=True), job.output("contours.gpkg")
    write_geopackage(path, {"contours": contours}, attributes)
    if "geojson" in job.config.formats:
        write_geojson(job.output("contours.geojson"), contours, attributes)
    if len(contours):
        caption = "Outside a station's contour, the study's terminal meets the criterion wherever it aims"
        study.layers.append(Shown(caption, str(path), "contours", "label"))


def _answer(limiting: pd.DataFrame) -> str:
    known = limiting.dropna(subset="separation_km")
    if known.empty:
        return f"No station has a separation within the method's range. This is {SCREENING}."
    worst = known.loc[known.separation_km.idxmax()]
    month = "" if pd.isna(worst.worst_month) else f" in {MONTH_NAMES[worst.worst_month - 1]}"
    least = known.separation_km.min()
    return (
        f"The greatest separation {'found' if len(known) < len(limiting) else 'needed'} is "
        f"{'at most ' * (worst.regime in _BOUNDS)}{worst.separation_km:.0f} km, "
        f"for {worst['name']} at {worst.frequency_ghz:g} GHz{month}"
        f"{f'; the least is {least:.0f} km' * (len(known) > 1)}. This is {SCREENING}."
    )


def _gaps(study: str, limiting: pd.DataFrame) -> tuple[str, ...]:
    missing = limiting[limiting.separation_km.isna()].drop_duplicates("station")
    causes = ", ".join(f"{count:,} {regime}" for regime, count in Counter(missing.regime).items())
    return (f"Study {study}: some stations have no separation and no contour ({causes}).",) if causes else ()


def _criterion(screening: Screening) -> str:
    settings = screening.settings
    refractivity = settings.surface_refractivity
    return (
        f"The {settings.victim.replace('_', ' ')}'s receiver has a noise of {screening.noise_dbw:.1f} dBW. "
        f"Keeping I/N below {settings.i_over_n_db:g} dB in all but {settings.percent:g} % of hours takes a "
        f"loss of {screening.required_loss_db():.1f} dB between the antennas' feeds. The method is that of "
        f"NBS Technical Note 126, with the {settings.radio_climate} radio climate and a surface "
        f"refractivity {'from the worst month' if refractivity is None else f'of {refractivity:g}'}."
    )


def _of_pairs(path: Path) -> str:
    columns = ["station", "name", "terminal", "terminal_name", "interference_margin_db", "regime"]
    rows = pd.read_parquet(path, columns=columns).drop_duplicates(["station", "terminal"])
    pairs = rows[rows.regime != "below_minimum_elevation"]
    margins = pairs.interference_margin_db.to_numpy()
    text = f"Of {len(pairs):,} pairs of a station and a terminal, {np.sum(margins < 0):,} fail the criterion"
    if unknown := np.isnan(margins).sum():
        text += f" and {unknown:,} cannot be judged"
    if unknown == len(pairs):
        return f"{text}."
    worst = pairs.iloc[np.nanargmin(margins)]
    names = f"{worst['name']} and {worst.terminal_name}"
    return f"{text}. The least margin is {worst.interference_margin_db:.1f} dB, for {names}."
