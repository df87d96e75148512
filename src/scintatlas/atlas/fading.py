"""Scintillation along each site's path."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array, take_sites
from scintatlas.atlas.places import Places
from scintatlas.config.scenario import LowElevation, Scenario
from scintatlas.physics import humidity, low_elevation, scintillation
from scintatlas.physics.distribution import ENHANCEMENT, FADE
from scintatlas.physics.refraction import LOW_ELEVATION_DEG, apparent_elevation_deg
from scintatlas.sources import itu_maps

KARASAWA_FLOOR_DEG = 4.0
# The method's curve loses its shape as p_L nears zero, which an annual map gives too readily.
LEAST_ESTIMATED_P_L = 1.0
_MRAD_PER_DEG = 1000 * math.pi / 180


def reference_sigma_db(scenario: Scenario, places: Places) -> np.ndarray:
    """σ_ref by month: all that the climate contributes."""
    months = places.months
    if scenario.model == "p618":
        return scintillation.p618_reference_db(months.n_wet)
    saturation = humidity.saturation_vapour_pressure_hpa(
        temperature_c=months.temperature_c, pressure_hpa=places.pressure_hpa
    )
    n_wet = scintillation.karasawa_wet_refractivity(
        temperature_c=months.temperature_c,
        relative_humidity_percent=100 * months.vapour_pressure_hpa / saturation,
    )
    return scintillation.karasawa_reference_db(n_wet)


@dataclass(frozen=True)
class Grazing:
    """What P.618 needs below 5°. Where `is_low` is false the rest is unused."""

    is_low: np.ndarray
    frequency_ghz: float
    geoclimatic_db: np.ndarray
    apparent_mrad: np.ndarray
    join_mrad: np.ndarray
    join_log_slope_per_mrad: np.ndarray

    def onset_mrad(self, percent: Array) -> np.ndarray:
        return low_elevation.deep_fade_onset_mrad(
            geoclimatic_db=self.geoclimatic_db, frequency_ghz=self.frequency_ghz, percent=percent
        )


@dataclass(frozen=True)
class Fading:
    """`percent` is one float32 for all sites, or one for each."""

    reference_db: np.ndarray
    factor: np.ndarray  # σ/σ_ref: below 5° in P.618, that at 5°; NaN below Karasawa's floor
    grazing: Grazing | None = None

    @classmethod
    def along(
        cls, scenario: Scenario, places: Places, *, elevation_deg: np.ndarray, diameter_m: np.ndarray
    ) -> Fading:
        reference, frequency = reference_sigma_db(scenario, places), scenario.frequency_ghz
        if scenario.model == "karasawa":
            valid_deg = np.where(elevation_deg < KARASAWA_FLOOR_DEG, np.nan, elevation_deg)
            factor = scintillation.karasawa_path_factor(
                frequency_ghz=frequency, elevation_deg=valid_deg, diameter_m=diameter_m
            )
            return cls(reference, factor.astype(np.float32))
        factor = _p618_factor(scenario, np.maximum(elevation_deg, LOW_ELEVATION_DEG), diameter_m)
        is_low = elevation_deg < LOW_ELEVATION_DEG
        grazing = _grazing(scenario, places, elevation_deg, diameter_m) if is_low.any() else None
        return cls(reference, factor.astype(np.float32), grazing)

    def sigma_db(self) -> np.ndarray:
        return self.reference_db * self._main_factor()

    def enhancement_db(self, percent: Array) -> np.ndarray:
        return ENHANCEMENT.annual(sigma=self.reference_db, percent=percent) * self._main_factor()

    def monthly_db(self, percent: Array) -> np.ndarray:
        return self.fade_db(FADE.factor(percent) * self.reference_db, percent)

    def worst_month_db(self, percent: Array) -> np.ndarray:
        return self.fade_db(FADE.factor(percent) * self.reference_db.max(axis=0), percent)

    def annual_db(self, percent: Array) -> np.ndarray:
        return self.fade_db(FADE.annual(sigma=self.reference_db, percent=percent), percent)

    def fade_db(self, reference_fade_db: np.ndarray, percent: Array) -> np.ndarray:
        """The fade on this path, from that on a path whose σ is σ_ref. See also `is_defined`."""
        fade = reference_fade_db * self.factor
        if self.grazing is not None:
            index = np.flatnonzero(self.grazing.is_low)
            low = take_sites(self.grazing, index)
            fade[..., index] = low_elevation.low_elevation_fade_db(
                apparent_mrad=low.apparent_mrad,
                onset_mrad=low.onset_mrad(take_sites(percent, index)),
                join_mrad=low.join_mrad,
                join_fade_db=take_sites(fade, index),
                join_log_slope_per_mrad=low.join_log_slope_per_mrad,
            )
        return fade

    def is_defined(self, percent: Array) -> np.ndarray:
        """False below Karasawa's floor, and where P.618's deep fading cannot be joined to its main method."""
        if self.grazing is None:
            return ~np.isnan(self.factor)
        joins = (self.grazing.onset_mrad(percent) < self.grazing.join_mrad) & (self.factor > 0)
        return joins | ~self.grazing.is_low

    def _main_factor(self) -> np.ndarray:
        return self.factor if self.grazing is None else np.where(self.grazing.is_low, np.nan, self.factor)


def _p618_factor(scenario: Scenario, elevation_deg: Array, diameter_m: np.ndarray) -> np.ndarray:
    return scintillation.p618_path_factor(
        frequency_ghz=scenario.frequency_ghz,
        elevation_deg=elevation_deg,
        diameter_m=diameter_m,
        efficiency=scenario.antenna_efficiency,
    )


def _grazing(
    scenario: Scenario, places: Places, elevation_deg: np.ndarray, diameter_m: np.ndarray
) -> Grazing:
    given, sites, altitude = scenario.low_elevation or LowElevation(), places.sites, places.altitude_km
    geoclimatic = low_elevation.geoclimatic_db(
        p_l_percent=given.p_l or np.maximum(itu_maps.steep_gradient_percent(sites), LEAST_ESTIMATED_P_L),
        water_fraction=itu_maps.water_fraction(sites)
        if given.water_fraction is None
        else given.water_fraction,
        altitude_km=altitude,
        lat_deg=places.lat_deg,
    )
    step_deg = 1e-3
    below, above = (_p618_factor(scenario, LOW_ELEVATION_DEG + d, diameter_m) for d in (-step_deg, step_deg))
    slope = 2 * (above - below) / np.maximum(above + below, 1e-30) / (2 * step_deg * _MRAD_PER_DEG)
    apparent, join = (
        apparent_elevation_deg(elevation_deg=angle, altitude_km=altitude) * _MRAD_PER_DEG
        for angle in (elevation_deg.astype(np.float32), LOW_ELEVATION_DEG)
    )
    is_low = np.broadcast_to(elevation_deg < LOW_ELEVATION_DEG, sites.size)
    return Grazing(
        is_low,
        scenario.frequency_ghz,
        geoclimatic.astype(np.float32),
        apparent,
        join,
        slope.astype(np.float32),
    )
