"""Atlases: the results on a grid, as lazy datasets."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr

from scintatlas.atlas.case import Case
from scintatlas.atlas.cells import cells
from scintatlas.atlas.evaluate import climate_at, evaluate
from scintatlas.atlas.record import case_provenance, case_record, record, warn_of
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.tiles import tiled_dataset
from scintatlas.config.load import ConfigLike, load_config
from scintatlas.config.model import Config
from scintatlas.sources.climate.base import Climate
from scintatlas.sources.climate.select import ClimateLike, open_climate, with_climate
from scintatlas.sources.sampling import Sites
from scintatlas.variables import atlas as table

# Variables that share most of their work. Asking for any other computes that one alone.
_TOGETHER = (
    [variable.name for variable in table.CLIMATE],
    ["elevation_deg", "azimuth_deg", "range_km"],
    ["status", "worst_month", "sigma_db"],
    ["gas_db", "cloud_db", "rain_db", "beam_spreading_db", "attenuation_db"],
    ["noise_rise_db", "margin_db", "margin_free_space_db", "cn0_free_space_dbhz"],
    ["availability_percent", "availability_flag"],
)


def build_atlas(config: ConfigLike, climate: ClimateLike, scenario: str) -> xr.Dataset:
    """Every gridded variable of one scenario on one climate, both named as in the config.

    The climate may also be an xarray.Dataset, or a mapping of a climate's keys with one under `dataset`.
    The result is lazy: only what is asked for is computed, and nothing is written to results/.
    """
    config, climate = with_climate(load_config(config), climate)
    case = Case.open(config, climate=climate, scenario=scenario)
    warn_of(case_provenance(case))
    names = case.variables("climate", "scintillation", "margin")
    groups = [[name for name in group if name in names] for group in _TOGETHER]
    groups += [[name] for name in names if not any(name in group for group in groups)]
    return case_dataset(config, case, groups)[names]


def case_dataset(config: Config, case: Case, groups: Sequence[Sequence[str]]) -> xr.Dataset:
    dataset = tiled_dataset(
        partial(_case_tile, case),
        cells(config.grid, case.climate.extent),
        groups=groups,
        percents=case.percents,
        attributes=case_record(case, case_provenance(case)),
    )
    for variable in dataset.data_vars.values() if case.visibility else ():
        if "percent" in variable.dims or variable.name == "availability_percent":
            variable.attrs["long_name"] = variable.attrs["long_name"].replace("the year", "the time in view")
    return dataset


def climate_dataset(config: Config, name: str) -> xr.Dataset:
    climate = open_climate(config, name)
    settings = config.climates[name].model_dump(mode="json", exclude_none=True)
    return tiled_dataset(
        partial(_climate_tile, climate),
        cells(config.grid, climate.extent),
        groups=[[variable.name for variable in table.CLIMATE]],
        attributes=record(
            f"Monthly climate {name}", climate.provenance, climate=name, climate_settings=settings
        ),
    )


def _case_tile(case: Case, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return evaluate(case, SiteClimate(sites, case.climate), names)


def _climate_tile(climate: Climate, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    return climate_at(SiteClimate(sites, climate), names)
