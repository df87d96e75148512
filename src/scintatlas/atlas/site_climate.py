"""Sites, and what is true at them wherever the antenna points."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import Array, lazy, take_sites
from scintatlas.physics import humidity
from scintatlas.physics.rain_probability import MONTH_DAYS
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.base import Climate, Months
from scintatlas.sources.itu_weather.estimates import rain_probability_by_month
from scintatlas.sources.sampling import Sites


@dataclass(frozen=True)
class StationValues:
    """What stations state for themselves: NaN where one does not, None where none does."""

    altitude_km: np.ndarray | None = None
    elevation_deg: np.ndarray | None = None
    antenna_diameter_m: np.ndarray | None = None
    temperature_c: np.ndarray | None = None
    relative_humidity_percent: np.ndarray | None = None
    vapour_pressure_hpa: np.ndarray | None = None


def prefer(own: np.ndarray | None, default: Array) -> Array:
    return default if own is None else np.where(np.isnan(own), default, own)


@dataclass(frozen=True)
class SiteClimate:
    """Each property is float32, with the sites on its last axis, and is sampled when first wanted."""

    sites: Sites
    climate: Climate
    stated: StationValues = StationValues()

    def take(self, index: np.ndarray) -> SiteClimate:
        if index.size == self.sites.size:
            return self
        return replace(self, sites=self.sites.take(index), stated=take_sites(self.stated, index))

    @lazy
    def lat_deg(self) -> np.ndarray:
        return self.sites.flatten(self.sites.mesh()[0].astype(np.float32))

    @lazy
    def altitude_km(self) -> np.ndarray:
        return prefer(self.stated.altitude_km, itu_maps.altitude_km(self.sites)).astype(
            np.float32, copy=False
        )

    @lazy
    def pressure_hpa(self) -> np.ndarray:
        return humidity.standard_pressure_hpa(self.altitude_km)

    @lazy
    def months(self) -> Months:
        source, own = self.climate.at(self.sites), self.stated
        if own.temperature_c is None:
            return source
        converted = humidity.vapour_pressure_from_relative_humidity(
            relative_humidity_percent=prefer(own.relative_humidity_percent, np.nan),
            temperature_c=own.temperature_c,
            pressure_hpa=self.pressure_hpa,
        )
        vapour = prefer(own.vapour_pressure_hpa, converted)
        n_wet = humidity.wet_refractivity(vapour_pressure_hpa=vapour, temperature_c=own.temperature_c)
        return Months(
            prefer(own.temperature_c, source.temperature_c).astype(np.float32),
            prefer(vapour, source.vapour_pressure_hpa).astype(np.float32),
            prefer(n_wet, source.n_wet).astype(np.float32),
        )

    @property
    def has_climate(self) -> np.ndarray:
        return ~np.isnan(self.months.n_wet).any(axis=0)

    @lazy
    def annual_temperature_k(self) -> np.ndarray:
        return itu_maps.temperature_k(self.sites)

    @lazy
    def rain_rate_mm_h(self) -> np.ndarray:
        return itu_maps.rain_rate_mm_h(self.sites)

    @lazy
    def rain_depth_km(self) -> np.ndarray:
        return itu_maps.rain_height_km(self.sites) - self.altitude_km

    @lazy
    def rain_probability_percent(self) -> np.ndarray:
        return np.average(rain_probability_by_month(self.sites), 0, MONTH_DAYS.ravel())
