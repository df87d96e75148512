"""The whole path: every impairment together, and what it costs a link."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array, take_sites
from scintatlas.atlas.atmosphere import Atmosphere
from scintatlas.atlas.fading import Fading
from scintatlas.link.margin import LEAST_PERCENT, MOST_PERCENT, Sensitivity, outage_percent
from scintatlas.physics.distribution import annual_percent
from scintatlas.physics.total import sky_noise_k, total_attenuation_db


@dataclass(frozen=True)
class Weather:
    """The terms at one percent."""

    gas_db: np.ndarray
    cloud_db: np.ndarray
    rain_db: np.ndarray
    attenuation_db: np.ndarray


@dataclass(frozen=True)
class SlantPath:
    atmosphere: Atmosphere
    fading: Fading | None  # None if scintillation is not among the impairments

    def annual(self, percent: Array) -> Weather:
        return self.with_fade(percent, self.fading.annual_db(percent) if self.fading else 0)

    def worst_month(self, percent: Array) -> Weather:
        """The worst calendar month's scintillation, with the other terms at P.841's annual percent."""
        return self.with_fade(
            annual_percent(percent), self.fading.worst_month_db(percent) if self.fading else 0
        )

    def with_fade(self, percent: Array, fade_db: Array) -> Weather:
        air = self.atmosphere
        gas, cloud, rain = air.gas_db(percent), air.cloud_db(percent), air.rain_db(percent)
        total = total_attenuation_db(gas_db=gas, cloud_db=cloud, rain_db=rain, scintillation_db=fade_db)
        return Weather(gas, cloud, rain, total + air.beam_spreading_db)


@dataclass(frozen=True)
class LinkedPath:
    """A path whose atmosphere reaches 50 %, and the link that uses it."""

    path: SlantPath
    sensitivity: Sensitivity
    surface_temperature_k: np.ndarray
    clear_sky_k: np.ndarray

    @classmethod
    def join(
        cls, path: SlantPath, sensitivity: Sensitivity, *, surface_temperature_k: np.ndarray
    ) -> LinkedPath:
        median_gas = path.atmosphere.gas_levels_db[-1]
        clear = sky_noise_k(absorption_db=median_gas, surface_temperature_k=surface_temperature_k)
        single = {name: np.asarray(value, dtype=np.float32) for name, value in vars(sensitivity).items()}
        return cls(path, Sensitivity(**single), surface_temperature_k, clear)

    def _excess_sky_k(self, weather: Weather) -> np.ndarray:
        absorption = weather.gas_db + weather.cloud_db + weather.rain_db
        sky = sky_noise_k(absorption_db=absorption, surface_temperature_k=self.surface_temperature_k)
        return sky - self.clear_sky_k

    def noise_rise_db(self, weather: Weather) -> np.ndarray:
        return self.sensitivity.noise_rise_db(self._excess_sky_k(weather))

    def loss_db(self, weather: Weather) -> np.ndarray:
        return self.sensitivity.loss_db(
            attenuation_db=weather.attenuation_db, excess_sky_k=self._excess_sky_k(weather)
        )

    def margin_db(self, weather: Weather) -> np.ndarray:
        return self.sensitivity.margin_free_space_db - self.loss_db(weather)

    def outage_percent(self) -> np.ndarray:
        """The percent of the year at which the margin is zero; 0 or 100 beyond 0.001..50 %."""

        def loss_db(index: np.ndarray, percent: np.ndarray) -> np.ndarray:
            some = take_sites(self, index)
            return some.loss_db(some.path.annual(percent))

        least, most = (self.loss_db(self.path.annual(np.float32(p))) for p in (MOST_PERCENT, LEAST_PERCENT))
        margin = np.broadcast_to(self.sensitivity.margin_free_space_db, least.shape)
        return outage_percent(loss_db=loss_db, margin_db=margin, least_loss_db=least, most_loss_db=most)
