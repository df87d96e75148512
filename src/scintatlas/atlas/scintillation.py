"""Scintillation along each site's path."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array, take_sites
from scintatlas.atlas.pointing import Pointing
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.weather.periods import ReferenceFade
from scintatlas.config.scenario import LowElevation, Scenario
from scintatlas.physics import humidity, low_elevation, scintillation
from scintatlas.physics.refraction import LOW_ELEVATION_DEG, apparent_elevation_deg
from scintatlas.sources import itu_maps

KARASAWA_FLOOR_DEG = 4.0
# The method's curve loses its shape as p_L nears zero, which an annual map gives too readily.
LEAST_ESTIMATED_P_L = 1.0
_MRAD_PER_DEG = 1000 * math.pi / 180


def reference_sigma_db(scenario: Scenario, local: SiteClimate) -> np.ndarray:
    """σ_ref by month: all that the climate contributes."""
    months = (local if "scintillation" in local.climate.drives else local.on_itu).months
    if scenario.model == "p618":
        return scintillation.p618_reference_db(months.n_wet)
    saturation = humidity.saturation_vapour_pressure_hpa(
        temperature_c=months.temperature_c, pressure_hpa=local.pressure_hpa
    )
    n_wet = scintillation.karasawa_wet_refractivity(
        temperature_c=months.temperature_c,
        relative_humidity_percent=100 * months.vapour_pressure_hpa / saturation,
    )
    return scintillation.karasawa_reference_db(n_wet)


@dataclass(frozen=True)
class LowPath:
    """What P.618 needs below 5°. Where `is_low` is false the rest is unused."""

    is_low: np.ndarray
    frequency_ghz: float
    geoclimatic_db: np.ndarray
    annual_correction_db: np.ndarray
    apparent_mrad: np.ndarray
    join_mrad: np.ndarray
    join_log_slope_per_mrad: np.ndarray

    def onset_mrad(self, percent: Array, *, worst_month: bool = False) -> np.ndarray:
        return low_elevation.deep_fade_onset_mrad(
            geoclimatic_db=self.geoclimatic_db - (0 if worst_month else self.annual_correction_db),
            frequency_ghz=self.frequency_ghz,
            percent=percent,
            worst_month=worst_month,
        )

    def fade_db(self, join_fade_db: np.ndarray, percent: Array, *, worst_month: bool) -> np.ndarray:
        fade = low_elevation.low_elevation_fade_db(
            apparent_mrad=self.apparent_mrad,
            onset_mrad=self.onset_mrad(percent, worst_month=worst_month),
            join_mrad=self.join_mrad,
            join_fade_db=join_fade_db,
            join_log_slope_per_mrad=self.join_log_slope_per_mrad,
            worst_month=worst_month,
        )
        # The two joining curves can cross, but no month is worse than the worst.
        return (
            np.maximum(fade, self.fade_db(join_fade_db, percent, worst_month=False)) if worst_month else fade
        )


@dataclass(frozen=True)
class ScintillationPath:
    factor: np.ndarray  # σ/σ_ref: below 5° in P.618, that at 5°; NaN below Karasawa's floor
    low: LowPath | None = None

    @classmethod
    def along(cls, scenario: Scenario, local: SiteClimate, pointing: Pointing) -> ScintillationPath:
        elevation_deg, diameter_m = pointing.elevation_deg, pointing.diameter_m
        if scenario.model == "karasawa":
            valid_deg = np.where(elevation_deg < KARASAWA_FLOOR_DEG, np.nan, elevation_deg)
            factor = scintillation.karasawa_path_factor(
                frequency_ghz=scenario.frequency_ghz, elevation_deg=valid_deg, diameter_m=diameter_m
            )
            return cls(factor.astype(np.float32))
        factor = _p618_factor(scenario, np.maximum(elevation_deg, LOW_ELEVATION_DEG), diameter_m)
        is_low = elevation_deg < LOW_ELEVATION_DEG
        low = _low_path(scenario, local, elevation_deg, diameter_m) if is_low.any() else None
        return cls(factor.astype(np.float32), low)

    @property
    def sigma_factor(self) -> np.ndarray:
        """σ/σ_ref, where there is a σ: below 5°, P.618 gives only the fade."""
        return self.factor if self.low is None else np.where(self.low.is_low, np.nan, self.factor)

    def fade_db(self, reference: ReferenceFade) -> np.ndarray:
        """Meaningful only where `is_defined`."""
        fade = reference.db * self.factor
        if self.low is not None:
            index = np.flatnonzero(self.low.is_low)
            low, percent = take_sites(self.low, index), take_sites(reference.percent, index)
            fade[..., index] = low.fade_db(
                take_sites(fade, index), percent, worst_month=reference.of_worst_month
            )
        return fade

    def is_defined(self, percent: Array) -> np.ndarray:
        """False below Karasawa's floor, and where P.618's deep fading cannot be joined to its main method."""
        if self.low is None:
            return ~np.isnan(self.factor)
        joins = self.low.onset_mrad(percent) < self.low.join_mrad
        return (joins & (self.factor > 0)) | ~self.low.is_low

    def where_defined(self, values: np.ndarray, percent: Array) -> np.ndarray:
        defined = self.is_defined(percent)
        return values if defined.all() else np.where(defined, values, np.nan)


def _p618_factor(scenario: Scenario, elevation_deg: Array, diameter_m: np.ndarray) -> np.ndarray:
    return scintillation.p618_path_factor(
        frequency_ghz=scenario.frequency_ghz,
        elevation_deg=elevation_deg,
        diameter_m=diameter_m,
        efficiency=scenario.antenna_efficiency,
    )


def _low_path(
    scenario: Scenario, local: SiteClimate, elevation_deg: np.ndarray, diameter_m: np.ndarray
) -> LowPath:
    given, sites, altitude = scenario.low_elevation or LowElevation(), local.sites, local.altitude_km
    geoclimatic = low_elevation.geoclimatic_db(
        p_l_percent=given.p_l or np.maximum(itu_maps.steep_gradient_percent(sites), LEAST_ESTIMATED_P_L),
        water_fraction=itu_maps.water_fraction(sites)
        if given.water_fraction is None
        else given.water_fraction,
        altitude_km=altitude,
        lat_deg=local.lat_deg,
    )
    step_deg = 1e-3
    below, above = (_p618_factor(scenario, LOW_ELEVATION_DEG + d, diameter_m) for d in (-step_deg, step_deg))
    slope = 2 * (above - below) / np.maximum(above + below, 1e-30) / (2 * step_deg * _MRAD_PER_DEG)
    apparent, join = (
        apparent_elevation_deg(elevation_deg=angle, altitude_km=altitude) * _MRAD_PER_DEG
        for angle in (elevation_deg.astype(np.float32), LOW_ELEVATION_DEG)
    )
    return LowPath(
        np.broadcast_to(elevation_deg < LOW_ELEVATION_DEG, np.broadcast_shapes(apparent.shape, slope.shape)),
        scenario.frequency_ghz,
        geoclimatic.astype(np.float32),
        low_elevation.annual_correction_db(local.lat_deg),
        apparent,
        join,
        slope.astype(np.float32),
    )
