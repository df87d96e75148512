"""Sites, and their climate: all that is true at them wherever the antenna points."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import Array, lazy, take_sites
from scintatlas.atlas.climate import ITU, DrivingClimate
from scintatlas.physics import humidity
from scintatlas.physics.bad_year import estimated_rain_variability
from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.rain_rate import RAIN_HEIGHT_KM_PER_K, MonthlyRain
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.base import Months, QuantityName
from scintatlas.sources.sampling import Sites

# A ratio between nearly dry months says nothing, so less than these counts as these.
LEAST_COMPARED: dict[QuantityName, float] = {
    "rain_mm": 1,
    "cloud_liquid_kg_m2": 0.002,
    "vapour_column_kg_m2": 0.01,
    "rain_variability": 0.01,
}
MOST_RATIO = 5


@dataclass(frozen=True)
class StationValues:
    """What stations state for themselves: NaN where one does not, None where none does."""

    altitude_km: np.ndarray | None = None
    elevation_deg: np.ndarray | None = None
    antenna_diameter_m: np.ndarray | None = None
    temperature_c: np.ndarray | None = None
    relative_humidity_percent: np.ndarray | None = None
    vapour_pressure_hpa: np.ndarray | None = None
    rain_mm: np.ndarray | None = None
    rain_rate_mm_h: np.ndarray | None = None


def prefer(stated: np.ndarray | None, default: Array) -> Array:
    return default if stated is None else np.where(np.isnan(stated), default, stated)


def _prefer32(stated: np.ndarray | None, default: Array) -> np.ndarray:
    return np.asarray(prefer(stated, default), np.float32)


def _months(temperature_c: np.ndarray, vapour_hpa: np.ndarray) -> Months:
    n_wet = humidity.wet_refractivity(vapour_pressure_hpa=vapour_hpa, temperature_c=temperature_c)
    return Months(temperature_c, vapour_hpa, n_wet)


@dataclass(frozen=True)
class SiteClimate:
    """Each property is float32, with the sites on its last axis, and is sampled when first wanted.

    What a station states takes the place of the climate's, and a change is then applied to it.
    """

    sites: Sites
    climate: DrivingClimate
    stated: StationValues = StationValues()

    def take(self, index: np.ndarray) -> SiteClimate:
        if index.size == self.sites.size:
            return self
        return replace(self, sites=self.sites.take(index), stated=take_sites(self.stated, index))

    @property
    def on_itu(self) -> SiteClimate:
        """The same sites on the ITU's monthly climate, from which a change starts."""
        return self if self.climate.source == ITU else self._on_itu

    @lazy
    def _on_itu(self) -> SiteClimate:
        return replace(self, climate=self.climate.on(ITU))

    @lazy
    def lat_deg(self) -> np.ndarray:
        return self.sites.flatten(self.sites.mesh()[0].astype(np.float32))

    @lazy
    def altitude_km(self) -> np.ndarray:
        return _prefer32(self.stated.altitude_km, itu_maps.altitude_km(self.sites))

    @lazy
    def pressure_hpa(self) -> np.ndarray:
        return humidity.standard_pressure_hpa(self.altitude_km)

    @lazy
    def annual_temperature_k(self) -> np.ndarray:
        """That of the air which absorbs, and so radiates."""
        mapped = itu_maps.temperature_k(self.sites)
        if self.climate.is_itu or self.climate.drives <= {"scintillation"}:
            return mapped
        if self.climate.start is not None:
            return mapped + annual_mean(self._change[0])
        return annual_mean(self.months.temperature_c) + humidity.ZERO_CELSIUS_K

    @lazy
    def states_months(self) -> np.ndarray:
        stated = self.stated.temperature_c
        return np.zeros(1, bool) if stated is None else ~np.isnan(stated[0])

    @lazy
    def months(self) -> Months:
        if self.climate.start is not None:
            before, (warming_k, moistening) = self.on_itu.months, self._change
            return _months(before.temperature_c + warming_k, before.vapour_pressure_hpa * moistening)
        source, stated = self.climate.source.at(self.sites), self.stated
        if stated.temperature_c is None:
            return source
        converted = humidity.vapour_pressure_from_relative_humidity(
            relative_humidity_percent=prefer(stated.relative_humidity_percent, np.nan),
            temperature_c=stated.temperature_c,
            pressure_hpa=self.pressure_hpa,
        )
        own = _months(stated.temperature_c, prefer(stated.vapour_pressure_hpa, converted))
        return Months(*map(_prefer32, vars(own).values(), vars(source).values()))

    @lazy
    def _change(self) -> tuple[np.ndarray, np.ndarray]:
        """Each month's warming in kelvin, and its ratio of vapour pressures."""
        assert self.climate.start is not None
        new, old = self.climate.source.at(self.sites), self.climate.start.at(self.sites)
        moistening = np.maximum(new.vapour_pressure_hpa, 1e-4) / np.maximum(old.vapour_pressure_hpa, 1e-4)
        return new.temperature_c - old.temperature_c, moistening

    @lazy
    def _sampled(self) -> dict[QuantityName, list[np.ndarray]]:
        return {}

    def _ends(self, name: QuantityName) -> list[np.ndarray]:
        """The climate's field and, with a change, that of its start."""
        if name not in self._sampled:
            climates = (self.climate.source, self.climate.start)
            self._sampled[name] = [c.field(name, self.sites) for c in climates if c is not None]
        return self._sampled[name]

    def field(self, name: QuantityName) -> np.ndarray:
        return self._ends(name)[0]

    def ratio(self, name: QuantityName) -> np.ndarray:
        """The change in a monthly field."""
        new, old = (np.maximum(end, LEAST_COMPARED[name]) for end in self._ends(name))
        return np.minimum(new / old, MOST_RATIO)

    def is_bounded(self, name: QuantityName) -> np.ndarray:
        """The months in which `ratio` is not the plain one."""
        new, old = self._ends(name)
        return ~np.isclose(self.ratio(name) * old, new, rtol=1e-4, atol=0)

    @property
    def has_climate(self) -> np.ndarray:
        """Whether every term that the climate drives has its data."""
        climate, gaps = self.climate, np.isnan(self.months.n_wet).any(axis=0)
        if "rain" in climate.drives:
            gaps |= np.isnan(self.rain_rate_mm_h)
        if "cloud" in climate.drives:
            gaps |= np.isnan(self._ends("cloud_liquid_kg_m2")).any(axis=(0, 1))
        if "gas" in climate.drives and climate.holds("vapour_column_kg_m2"):
            missing = np.isnan(self._ends("vapour_column_kg_m2")).any(axis=(0, 1))
            gaps |= missing & (~self.states_months | (climate.start is not None))
        return ~gaps

    @lazy
    def rain_mm(self) -> np.ndarray:
        """The climate's, whether or not it drives the rain."""
        if self.climate.start is not None:
            return self.on_itu.rain_mm * self.ratio("rain_mm")
        return _prefer32(self.stated.rain_mm if self.climate.uses_rainfall else None, self.field("rain_mm"))

    @property
    def _rainy(self) -> SiteClimate:
        """Whose months the rain follows."""
        return self if "rain" in self.climate.drives else self.on_itu

    @lazy
    def monthly_rain(self) -> MonthlyRain:
        rainy = self._rainy
        if rainy is not self:
            return rainy.monthly_rain
        # A station may state its rain rate alone, where the climate has no months to share it out by.
        rain_mm, temperature_c = self.rain_mm, self.months.temperature_c
        if self.stated.rain_rate_mm_h is not None and self.climate.start is None:
            rain_mm = np.where(
                np.isnan(self.stated.rain_rate_mm_h), rain_mm, _prefer32(rain_mm, self.on_itu.rain_mm)
            )
        return MonthlyRain.of(rain_mm=rain_mm, temperature_c=temperature_c)

    @property
    def rain_probability_percent(self) -> np.ndarray:
        return self.monthly_rain.annual_probability_percent

    @lazy
    def rain_rate_mm_h(self) -> np.ndarray:
        """Exceeded for 0.01 % of the year."""
        climate, stated = self.climate, self.stated
        if not climate.uses_rainfall:
            return itu_maps.rain_rate_mm_h(self.sites)
        if "rain" not in climate.drives:
            rate = itu_maps.rain_rate_mm_h(self.sites)
            if stated.rain_mm is not None:
                rate = np.where(np.isnan(stated.rain_mm[0]), rate, self.monthly_rain.rate_mm_h(0.01))
            return _prefer32(stated.rain_rate_mm_h, rate)
        rate = self.monthly_rain.rate_mm_h(0.01)
        if climate.start is None:
            return _prefer32(stated.rain_rate_mm_h, rate)
        # The ITU's map, or the station's rate, is kept where nothing changes. Where it hardly rains at all
        # the ratio has no meaning, and the difference serves.
        before, mapped = self.on_itu.monthly_rain.rate_mm_h(0.01), self.on_itu.rain_rate_mm_h
        return np.maximum(
            mapped + (rate - before) * np.minimum((mapped + 0.1) / (before + 0.1), MOST_RATIO), 0
        )

    @lazy
    def rain_depth_km(self) -> np.ndarray:
        height_km = itu_maps.rain_height_km(self.sites)
        if self.climate.start is not None and "rain" in self.climate.drives:
            height_km += RAIN_HEIGHT_KM_PER_K * annual_mean(self._change[0])
        return height_km - self.altitude_km

    @lazy
    def rain_variability(self) -> np.ndarray:
        """The standard deviation of the years' rainfall over its mean; estimated where it is not known."""
        rain_mm = _prefer32(self._rainy.rain_mm, self.on_itu.rain_mm)
        known = None
        if self.climate.uses_rainfall and self.climate.holds("rain_variability"):
            known = self.field("rain_variability")
            if self.climate.start is not None:
                known = self.on_itu.rain_variability * self.ratio("rain_variability")
        return _prefer32(known, estimated_rain_variability(rain_mm.sum(axis=0)))
