"""The editions of ITU-R P.618, which differ only in their gas and cloud."""

import numpy as np

from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.weather.p618_13 import Edition13
from scintatlas.atlas.weather.p618_14 import Edition14
from scintatlas.atlas.weather.zenith import Zenith, never_rising
from scintatlas.config.model import Config
from scintatlas.config.scenario import Scenario
from scintatlas.sources.itu_weather import ItuWeather

# Each has a `name`, its `recommendations`, the `percents` of its tables, and a `provenance` for each term.
# `gas_db` gives oxygen and water vapour at the zenith, and `cloud_db` cloud, for the first `levels` percents.
Edition = Edition13 | Edition14


def open_edition(config: Config, scenario: str) -> Edition:
    if config._edition(scenario) == Edition13.name:
        return Edition13()
    return Edition14(ItuWeather.open(config.itu_maps))


def annual_zenith(edition: Edition, scenario: Scenario, local: SiteClimate, *, most_percent: float) -> Zenith:
    levels = int(np.searchsorted(edition.percents, most_percent)) + 1
    frequency_ghz, gas, oxygen, cloud = scenario.frequency_ghz, None, None, None
    if "gas" in scenario.impairments:
        oxygen, water = edition.gas_db(local, frequency_ghz=frequency_ghz, levels=levels)
        gas = never_rising(oxygen + water)
    if "cloud" in scenario.impairments:
        cloud = never_rising(edition.cloud_db(local, frequency_ghz=frequency_ghz, levels=levels))
    return Zenith(edition.percents[:levels], gas, oxygen, cloud)
