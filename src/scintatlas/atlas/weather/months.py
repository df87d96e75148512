"""The weather of each calendar month. Each term's months make up its year. The method is our own."""

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.weather.p618_14 import Edition14
from scintatlas.atlas.weather.periods import Conditions, ReferenceFade, Year, in_order
from scintatlas.atlas.weather.zenith import Zenith, never_rising
from scintatlas.config.scenario import Scenario
from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.monthly_spread import scaled_to_year
from scintatlas.physics.rain_rate import RainShare

# Enough for the gas, cloud and scintillation, where the rain is too rare to bring knots of its own.
_DRY_KNOTS = np.array([50, 40, 30, 20, 10, 5, 2, 0.6, 0.15, 0.03, 0.005, 7e-4, 1e-4])[:, None]
_LIGHTEST = np.array([1, 0.96, 0.86], np.float32)[:, None]  # of the time for which it rains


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

    def knots(self, year_knots: np.ndarray) -> np.ndarray:
        if self.rain is None:
            return year_knots
        raining = year_knots[(year_knots[:, 0] <= 10) & (year_knots[:, 0] > 2e-4)]
        return in_order(
            _DRY_KNOTS, self.rain.month_percent(raining), _LIGHTEST * self.rain.last_raining_percent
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
