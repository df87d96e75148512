"""The weather of each calendar month, made so that the twelve add up to the year. The method is our own."""

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.weather.p618_14 import Edition14
from scintatlas.atlas.weather.periods import Conditions, ReferenceFade, Year
from scintatlas.atlas.weather.zenith import Zenith, never_rising
from scintatlas.config.scenario import Scenario
from scintatlas.link.margin import MOST_PERCENT
from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.monthly_spread import scaled_to_year
from scintatlas.physics.rain_rate import RainShare

_MOST_DRIFT = 0.1


@dataclass(frozen=True)
class Month:
    zenith: Zenith
    sigma_ref_db: np.ndarray | None
    rain: RainShare | None

    def at(self, percent: Array) -> Conditions:
        fade = None if self.sigma_ref_db is None else ReferenceFade.monthly(self.sigma_ref_db, percent)
        return Conditions(
            self.zenith, percent, self.rain.annual_percent(percent) if self.rain else percent, fade
        )


def months_of(year: Year, edition: Edition14, scenario: Scenario, local: SiteClimate) -> list[Month]:
    """`year` must be tabulated up to 50 %."""
    zenith, frequency_ghz, drives = year.zenith, scenario.frequency_ghz, local.climate.drives
    gas = oxygen = cloud = sigma = None
    if zenith.gas_db is not None and zenith.oxygen_db is not None:
        seasons = local if "gas" in drives and not local.climate.is_itu else local.on_itu
        dry, wet = edition.monthly_gas_db(seasons, frequency_ghz=frequency_ghz)
        oxygen = zenith.oxygen_db * (dry / annual_mean(dry))[:, None]
        gas = oxygen + scaled_to_year(wet, year=np.maximum(zenith.gas_db - zenith.oxygen_db, 0))
        never_rising(gas.swapaxes(0, 1))
    if zenith.cloud_db is not None:
        cloud = edition.monthly_cloud_db(local, frequency_ghz=frequency_ghz) if "cloud" in drives else None
        cloud = np.broadcast_to(zenith.cloud_db if cloud is None else cloud, (12, *zenith.cloud_db.shape))
    if year.sigma_ref_db is not None:
        sigma = np.broadcast_to(year.sigma_ref_db, (12, year.sigma_ref_db.shape[-1]))
    shares = local.monthly_rain.shares() if "rain" in scenario.impairments else None

    def of(values: Array, month: int) -> Array:
        return None if values is None else values[month]

    return [
        Month(Zenith(zenith.percents, of(gas, m), of(oxygen, m), of(cloud, m)), of(sigma, m), of(shares, m))
        for m in range(12)
    ]


def held_to_year(outage_percent: np.ndarray, *, year_percent: np.ndarray) -> np.ndarray:
    """The months' outages, scaled so that they straddle the year's, and their mean is within a tenth of it.

    Each term's months make up its year, but P.618 joins terms at equal percents, which a month does
    differently from the year. That shows where rain adds little to the gas. 0 and 100 are bounds, and stay.
    """
    mean = annual_mean(outage_percent)
    solved = (mean > 0) & (year_percent > 0) & (year_percent < 100) & (outage_percent < 100).all(axis=0)
    least, most = outage_percent.min(axis=0), outage_percent.max(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        exact = year_percent / mean
        scale = np.clip(1, (1 - _MOST_DRIFT) * exact, (1 + _MOST_DRIFT) * exact)
        scale = scale.clip(year_percent / most, year_percent / least)
    scale = np.where(solved, scale, 1)
    return np.where(solved, np.minimum(outage_percent * scale, MOST_PERCENT), outage_percent)
