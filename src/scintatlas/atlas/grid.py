"""Atlases: the results on a grid, computed when they are asked for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atlas.cells import cells
from scintatlas.atlas.climate import DrivingClimate
from scintatlas.atlas.evaluate import FILES, climate_at, evaluate
from scintatlas.atlas.record import case_provenance, case_record, record, warn_of
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.tiles import monthly_percent_axis, tiled
from scintatlas.config.load import ConfigLike, load_config
from scintatlas.config.model import Config
from scintatlas.export.tiled import Tiled
from scintatlas.sources.climate.select import ClimateLike, with_climate
from scintatlas.sources.sampling import Sites
from scintatlas.variables import atlas as table
from scintatlas.variables.months import RAINFALL

if TYPE_CHECKING:
    import xarray as xr

# Variables that share most of their work. Asking for any other computes that one alone.
_TOGETHER = (
    [variable.name for variable in table.CLIMATE],
    ["elevation_deg", "azimuth_deg", "range_km"],
    ["status", "worst_month", "sigma_db"],
    ["gas_db", "cloud_db", "rain_db", "attenuation_db"],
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
    return case_maps(config, case, case.variables(*FILES)).to_dataset(_TOGETHER)


def case_maps(config: Config, case: Case, names: Sequence[str]) -> Tiled:
    maps = tiled(
        partial(_case_tile, case),
        cells(config.grid, case.climate.extent),
        names=names,
        percents=case.percents,
        attributes=case_record(case, case_provenance(case, config.grid)),
        moving=case.visibility is not None,
    )
    for name, field in maps.fields.items() if case.visibility else ():
        if any("percent" in word for word in (*field.dims, name)):
            for period, in_view in _IN_VIEW.items():
                field.attributes["long_name"] = field.attributes["long_name"].replace(period, in_view)
    return maps


def file_maps(config: Config, case: Case, files: Sequence[str]) -> dict[str, Tiled]:
    """Each file's part of one computation. monthly.nc has percents of its own."""
    case = replace(case, maps_months=True)
    whole = case_maps(config, case, case.variables(*files))
    own_axes = {"monthly": {"percent": monthly_percent_axis(case.monthly_percents)}}
    return {file: whole.only(case.variables(file), **own_axes.get(file, {})) for file in files}


def climate_maps(config: Config, name: str) -> Tiled:
    climate = DrivingClimate.open(config, name)
    variables = [*table.CLIMATE, *[RAINFALL] * climate.lists_rain]
    settings = config.climates[name].model_dump(mode="json", exclude_none=True)
    return tiled(
        partial(_climate_tile, climate),
        cells(config.grid, climate.extent),
        names=[variable.name for variable in variables],
        attributes=record(
            f"Monthly climate {name}", climate.provenance, climate=name, climate_settings=settings
        ),
    )


def _case_tile(case: Case, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return evaluate(case, SiteClimate(sites, case.climate), names)


def _climate_tile(climate: DrivingClimate, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return climate_at(SiteClimate(sites, climate), names)
