"""Atlases: the results on a grid, as lazy datasets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from scintatlas.atlas.case import Case
from scintatlas.atlas.cells import cells
from scintatlas.atlas.climate import DrivingClimate
from scintatlas.atlas.evaluate import FILES, climate_at, evaluate
from scintatlas.atlas.record import case_provenance, case_record, record, warn_of
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.tiles import MONTHLY_PERCENT, tiled_dataset
from scintatlas.config.load import ConfigLike, load_config
from scintatlas.config.model import Config
from scintatlas.sources.climate.select import ClimateLike, with_climate
from scintatlas.sources.sampling import Sites
from scintatlas.variables import atlas as table
from scintatlas.variables.months import RAINFALL

# Variables that share most of their work. Asking for any other computes that one alone.
_TOGETHER = (
    [variable.name for variable in table.CLIMATE],
    ["elevation_deg", "azimuth_deg", "range_km"],
    ["status", "worst_month", "sigma_db"],
    ["gas_db", "cloud_db", "rain_db", "beam_spreading_db", "attenuation_db"],
    ["noise_rise_db", "margin_db", "margin_free_space_db", "cn0_free_space_dbhz", "cn_db", "throughput_bps"],
    ["availability_percent", "availability_flag", "terminal_outage_percent", "feeder_outage_percent"],
    ["mean_throughput_bps", "daily_volume_gb"],
    ["required_diameter_m", "required_eirp_dbw", "required_eirp_at_site_dbw", "design_flag"],
    ["required_diameter_monthly_m", "required_eirp_monthly_dbw", "design_monthly_flag"],
    ["attenuation_monthly_db", "margin_monthly_db", "cn_monthly_db", "throughput_monthly_bps"],
    ["availability_monthly_percent", "availability_monthly_flag", "worst_link_month"],
    ["availability_bad_year_percent", "availability_bad_year_flag"],
)
_IN_VIEW = {
    "the year": "the time in view",
    "the calendar month": "the calendar month's time in view",
    "a bad year": "a bad year's time in view",
}


def build_atlas(config: ConfigLike, climate: ClimateLike, scenario: str) -> xr.Dataset:
    """Every gridded variable of one scenario on one climate, both named as in the config.

    The climate may also be an xarray.Dataset, or a mapping of a climate's keys with one under `dataset`.
    The result is lazy: only what is asked for is computed, and nothing is written to results/.
    """
    config, climate = with_climate(load_config(config), climate)
    case = Case.open(config, climate=climate, scenario=scenario)
    warn_of(case_provenance(case, config.grid))
    names = case.variables(*FILES)
    groups = [[name for name in group if name in names] for group in _TOGETHER]
    groups += [[name] for name in names if not any(name in group for group in groups)]
    return case_dataset(config, case, groups)[names]


def case_dataset(config: Config, case: Case, groups: Sequence[Sequence[str]]) -> xr.Dataset:
    dataset = tiled_dataset(
        partial(_case_tile, case),
        cells(config.grid, case.climate.extent),
        groups=groups,
        percents=case.percents,
        monthly_percents=case.monthly_percents if case.maps_months else (),
        attributes=case_record(case, case_provenance(case, config.grid)),
    )
    for variable in dataset.data_vars.values() if case.visibility else ():
        if any("percent" in str(word) for word in (*variable.dims, variable.name)):
            for period, in_view in _IN_VIEW.items():
                variable.attrs["long_name"] = variable.attrs["long_name"].replace(period, in_view)
    return dataset


def file_datasets(config: Config, case: Case, files: Sequence[str]) -> dict[str, xr.Dataset]:
    """A dataset for each file. They share their tasks, so computing them together takes one pass."""
    case = replace(case, maps_months=True)
    whole = case_dataset(config, case, [case.variables(*files)])
    parts = {file: whole[case.variables(file)] for file in files}
    return {
        file: part.rename({MONTHLY_PERCENT: "percent"}) if MONTHLY_PERCENT in part.dims else part
        for file, part in parts.items()
    }


def climate_dataset(config: Config, name: str) -> xr.Dataset:
    climate = DrivingClimate.open(config, name)
    variables = [*table.CLIMATE, *[RAINFALL] * climate.lists_rain]
    settings = config.climates[name].model_dump(mode="json", exclude_none=True)
    return tiled_dataset(
        partial(_climate_tile, climate),
        cells(config.grid, climate.extent),
        groups=[[variable.name for variable in variables]],
        attributes=record(
            f"Monthly climate {name}", climate.provenance, climate=name, climate_settings=settings
        ),
    )


def _case_tile(case: Case, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return evaluate(case, SiteClimate(sites, case.climate), names)


def _climate_tile(climate: DrivingClimate, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return climate_at(SiteClimate(sites, climate), names)
