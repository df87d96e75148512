"""What one climate changes, against a baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from scintatlas.atlas.case import Case
from scintatlas.atlas.cells import cells
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atlas.record import case_provenance, case_record
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.stations import batches
from scintatlas.atlas.tiles import tiled_dataset
from scintatlas.config.model import Config
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.sampling import Sites
from scintatlas.sources.stations import Stations
from scintatlas.variables import MONTHS
from scintatlas.variables.atlas import CHANGE, Availability

_PREFIX = "delta_"


def _names(case: Case, *, by_month: bool) -> list[str]:
    present = case.variables("climate", "scintillation", "margin")
    return [
        v.name for v in CHANGE if v.name.removeprefix(_PREFIX) in present and ("month" in v.dims) == by_month
    ]


def _difference(
    case: Case, baseline: Case, local: SiteClimate, names: Sequence[str]
) -> dict[str, np.ndarray]:
    plain = [name.removeprefix(_PREFIX) for name in names]
    flag = ["availability_flag"] if "availability_percent" in plain else []
    new, old = (evaluate(one, replace(local, climate=one.climate), plain + flag) for one in (case, baseline))
    change = {_PREFIX + name: new[name] - old[name] for name in plain}
    for side in (new, old) if flag else ():
        # Below 50 % the availability is not known, so neither is its change.
        change["delta_availability_percent"][side[flag[0]] == Availability.BELOW_50_PERCENT] = np.nan
    return change


def _tile(case: Case, baseline: Case, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return _difference(case, baseline, SiteClimate(sites, case.climate), names)


def change_record(case: Case, baseline: Case, provenance: Provenance) -> dict[str, Any]:
    return case_record(case, provenance | baseline.climate.provenance) | {
        "title": f"Scenario {case.scenario_name}: climate {case.climate_name} less {baseline.climate_name}",
        "baseline": baseline.climate_name,
    }


def change_dataset(config: Config, case: Case, baseline: Case) -> xr.Dataset:
    """On the cells of `case`; empty where either climate is."""
    return tiled_dataset(
        partial(_tile, case, baseline),
        cells(config.grid, case.climate.extent),
        groups=[_names(case, by_month=True) + _names(case, by_month=False)],
        percents=case.percents,
        attributes=change_record(case, baseline, case_provenance(case, config.grid)),
    )


def change_rows(case: Case, baseline: Case, stations: Stations, *, by_month: bool) -> Iterator[pd.DataFrame]:
    """A row for each station and month, or for each station and percent."""
    axes: dict[str, Sequence[float]] = {"month": MONTHS} if by_month else {"percent": case.percents}
    for batch in batches(stations):
        yield batch.rows_by(
            axes,
            _difference(case, baseline, batch.site_climate(case.climate), _names(case, by_month=by_month)),
        )
