"""Gas, cloud and rain along each site's path, from the ITU's maps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.places import Places
from scintatlas.config.scenario import Scenario
from scintatlas.physics import rain, refraction
from scintatlas.physics.cloud import cloud_db_per_kg_m2
from scintatlas.physics.gas import oxygen_heights_km
from scintatlas.sources import itu_maps
from scintatlas.sources.itu_maps import LEVELS_PERCENT

FLOOR_DEG = 0.5
_WET_SCALE_HEIGHT_KM = 2.0  # of water vapour in P.835; taken for cloud too
_LOG_LEVELS = np.log(np.array(LEVELS_PERCENT, dtype=np.float32))
_NONE = np.zeros((1, 1), dtype=np.float32)


@dataclass(frozen=True)
class Zenith:
    """Attenuation straight up, at each of the maps' percents from 1 % up to those wanted."""

    oxygen_db: np.ndarray
    water_db: np.ndarray
    cloud_db: np.ndarray

    @classmethod
    def above(cls, scenario: Scenario, places: Places, *, up_to_percent: float) -> Zenith:
        levels = int(np.searchsorted(LEVELS_PERCENT, up_to_percent)) + 1
        oxygen = water = cloud = _NONE
        if "gas" in scenario.impairments:
            oxygen, water = places.zenith_gas_db(frequency_ghz=scenario.frequency_ghz, levels=levels)
        if "cloud" in scenario.impairments:
            liquid = itu_maps.cloud_liquid_kg_m2(places.sites, levels=levels)
            cloud = liquid * cloud_db_per_kg_m2(scenario.frequency_ghz)
        return cls(oxygen, water, cloud)


@dataclass(frozen=True)
class Atmosphere:
    """All that does not depend on the percent. A term that is not among the impairments is zero."""

    gas_levels_db: np.ndarray
    cloud_levels_db: np.ndarray
    rain_reference_db: np.ndarray
    tropical_term: np.ndarray
    beam_spreading_db: np.ndarray

    @classmethod
    def along(
        cls, scenario: Scenario, places: Places, zenith: Zenith, *, elevation_deg: np.ndarray
    ) -> Atmosphere:
        # Below the floor there is no method: NaN runs through every term that is asked for.
        elevation = np.where(elevation_deg < FLOOR_DEG, np.nan, elevation_deg).astype(np.float32)
        dry, wet, spreading = _path_factors(scenario, places, elevation)
        gas = cloud = _NONE
        reference = tropical = _NONE[0]
        if "gas" in scenario.impairments:
            gas = _never_rising(zenith.oxygen_db * dry + zenith.water_db * wet)
        if "cloud" in scenario.impairments:
            cloud = _never_rising(zenith.cloud_db * wet)
        if "rain" in scenario.impairments:
            tropical = rain.tropical_term(elevation_deg=elevation, lat_deg=places.lat_deg)
            reference = rain.reference_rain_db(
                frequency_ghz=scenario.frequency_ghz,
                elevation_deg=elevation,
                tilt_deg=scenario.polarization_tilt_deg,
                rain_rate_mm_h=places.rain_rate_mm_h,
                rain_depth_km=places.rain_depth_km,
                lat_deg=places.lat_deg,
            )
        return cls(
            gas,
            cloud,
            reference,
            tropical,
            spreading if "scintillation" in scenario.impairments else _NONE[0],
        )

    def gas_db(self, percent: Array) -> np.ndarray:
        return _between_levels(self.gas_levels_db, percent)

    def cloud_db(self, percent: Array) -> np.ndarray:
        return _between_levels(self.cloud_levels_db, percent)

    def rain_db(self, percent: Array) -> np.ndarray:
        return rain.rain_db(
            reference_db=self.rain_reference_db, tropical_term=self.tropical_term, percent=percent
        )


def _path_factors(scenario: Scenario, places: Places, elevation_deg: np.ndarray) -> list[np.ndarray]:
    """Slant over zenith for oxygen and for water, and the beam spreading in dB."""
    cosecant = 1 / np.sin(np.radians(elevation_deg))
    flat = [cosecant, cosecant, 0 * cosecant]
    if not (elevation_deg < refraction.LOW_ELEVATION_DEG).any():
        return flat
    ray = {
        "elevation_deg": np.minimum(elevation_deg, refraction.LOW_ELEVATION_DEG),
        "altitude_km": places.altitude_km,
    }
    apparent = refraction.apparent_elevation_deg(**ray)
    dry_km = oxygen_heights_km(
        frequency_ghz=scenario.frequency_ghz, pressure_hpa=1013.25, temperature_k=288.15, density_g_m3=7.5
    )
    curved = [
        refraction.curved_path_factor(apparent_elevation_deg=apparent, scale_height_km=float(dry_km.min())),
        refraction.curved_path_factor(apparent_elevation_deg=apparent, scale_height_km=_WET_SCALE_HEIGHT_KM),
        refraction.beam_spreading_db(**ray),
    ]
    return [
        refraction.hand_over(flat=f, curved=c, elevation_deg=elevation_deg)
        for f, c in zip(flat, curved, strict=True)
    ]


def _never_rising(levels: np.ndarray) -> np.ndarray:
    """Each percent's map is scaled to altitude by itself, so that two can cross by a hair."""
    for level in range(1, len(levels)):
        np.minimum(levels[level], levels[level - 1], out=levels[level])
    return levels


def _between_levels(levels: np.ndarray, percent: Array) -> np.ndarray:
    """Linear in log percent, and held at the first level (1 %) below it."""
    if len(levels) == 1:
        return levels[0]
    log_percent = np.log(percent)
    below = np.zeros(np.shape(percent), dtype=np.intp)
    for knot in _LOG_LEVELS[1 : len(levels) - 1]:
        below += log_percent > knot
    share = np.maximum(log_percent - _LOG_LEVELS[below], 0) / np.diff(_LOG_LEVELS)[below]
    if below.ndim:
        flat = below * levels.shape[1] + np.arange(levels.shape[1])
        low, high = levels.take(flat), levels.take(flat + levels.shape[1])
    else:
        low, high = levels[below], levels[below + 1]
    return np.maximum(low + (high - low) * share, high)
