"""Sites, and what is true at them wherever the antenna points."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from scintatlas.arrays import Array, lazy, take_sites
from scintatlas.physics import humidity
from scintatlas.physics.gas import water_vapour_altitude_factor
from scintatlas.physics.gas_table import GasTable
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.base import Climate, Months
from scintatlas.sources.sampling import Sites


@dataclass(frozen=True)
class Own:
    """What stations state for themselves: NaN where one does not, None where none does."""

    altitude_km: np.ndarray | None = None
    elevation_deg: np.ndarray | None = None
    antenna_diameter_m: np.ndarray | None = None
    temperature_c: np.ndarray | None = None
    relative_humidity_percent: np.ndarray | None = None
    vapour_pressure_hpa: np.ndarray | None = None


def prefer(own: np.ndarray | None, default: Array) -> Array:
    return default if own is None else np.where(np.isnan(own), default, own)


@lru_cache(maxsize=16)
def _gas_table(frequency_ghz: float) -> GasTable:
    return GasTable.build(
        frequency_ghz=frequency_ghz,
        oxygen_lines=itu_maps.oxygen_lines.values,
        water_lines=itu_maps.water_lines.values,
    )


@dataclass(frozen=True)
class Places:
    """Each property is float32, with the sites on its last axis, and is sampled when first wanted."""

    sites: Sites
    climate: Climate
    own: Own = Own()

    def take(self, index: np.ndarray) -> Places:
        if index.size == self.sites.size:
            return self
        return replace(self, sites=self.sites.take(index), own=take_sites(self.own, index))

    @lazy
    def lat_deg(self) -> np.ndarray:
        return self.sites.flatten(self.sites.mesh()[0].astype(np.float32))

    @lazy
    def altitude_km(self) -> np.ndarray:
        return prefer(self.own.altitude_km, itu_maps.altitude_km(self.sites)).astype(np.float32, copy=False)

    @lazy
    def pressure_hpa(self) -> np.ndarray:
        return humidity.standard_pressure_hpa(self.altitude_km)

    @lazy
    def months(self) -> Months:
        source, own = self.climate.at(self.sites), self.own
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

    @lazy
    def annual_temperature_k(self) -> np.ndarray:
        return itu_maps.temperature_k(self.sites)

    @lazy
    def rain_rate_mm_h(self) -> np.ndarray:
        return itu_maps.rain_rate_mm_h(self.sites)

    @lazy
    def rain_depth_km(self) -> np.ndarray:
        return itu_maps.rain_height_km(self.sites) - self.altitude_km

    def zenith_gas_db(self, *, frequency_ghz: float, levels: int) -> tuple[np.ndarray, np.ndarray]:
        """Oxygen and water vapour, at the first `levels` of the maps' percents."""
        table, altitude = _gas_table(frequency_ghz), self.altitude_km
        c = table.oxygen_coefficients(altitude_km=altitude, temperature_k=self.annual_temperature_k)
        oxygen, water = np.empty((2, levels, self.sites.size), dtype=np.float32)
        for level, maps in enumerate(itu_maps.water_vapour.values[:levels]):
            density, column = itu_maps.vapour(self.sites, altitude_km=altitude, maps=maps)
            oxygen[level] = table.oxygen_db(coefficients=c, density_g_m3=density)
            water[level] = table.water_vapour_db(column)
        water *= water_vapour_altitude_factor(frequency_ghz=frequency_ghz, altitude_km=altitude)
        return oxygen, water
