"""Gas and cloud as P.618-13 has them: P.676-12 on P.836-6's maps, and P.840-8."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from scintatlas.atlas.climate import DrivingClimate
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.physics.cloud import cloud_db_per_kg_m2
from scintatlas.physics.gas import water_vapour_altitude_factor
from scintatlas.physics.gas_table import GasTable
from scintatlas.sources import itu_maps
from scintatlas.sources.provenance import Provenance


@lru_cache(maxsize=16)
def _gas_table(frequency_ghz: float) -> GasTable:
    return GasTable.build(
        frequency_ghz=frequency_ghz,
        oxygen_lines=itu_maps.oxygen_lines.values,
        water_lines=itu_maps.water_lines.values,
    )


@dataclass(frozen=True)
class Edition13:
    name = "p618-13"
    percents = itu_maps.LEVELS_PERCENT
    recommendations = (
        "ITU-R P.453-14, P.618-13 (P.618-14 below 5 degrees), P.676-12 Annex 2, P.835-6, P.836-6, P.837-7, "
        "P.838-3, P.839-4, P.840-8, P.1510-1, P.1511-2; Karasawa and Yasukawa 1988"
    )

    def gas_db(
        self, local: SiteClimate, *, frequency_ghz: float, levels: int
    ) -> tuple[np.ndarray, np.ndarray]:
        table, altitude = _gas_table(frequency_ghz), local.altitude_km
        c = table.oxygen_coefficients(altitude_km=altitude, temperature_k=local.annual_temperature_k)
        oxygen, water = np.empty((2, levels, local.sites.size), dtype=np.float32)
        for level, maps in enumerate(itu_maps.water_vapour.values[:levels]):
            density, column = itu_maps.vapour(local.sites, altitude_km=altitude, maps=maps)
            oxygen[level] = table.oxygen_db(coefficients=c, density_g_m3=density)
            water[level] = table.water_vapour_db(column)
        water *= water_vapour_altitude_factor(frequency_ghz=frequency_ghz, altitude_km=altitude)
        return oxygen, water

    def cloud_db(self, local: SiteClimate, *, frequency_ghz: float, levels: int) -> np.ndarray:
        return itu_maps.cloud_liquid_kg_m2(local.sites, levels=levels) * cloud_db_per_kg_m2(frequency_ghz)

    def provenance(self, term: Literal["gas", "cloud"], climate: DrivingClimate) -> Provenance:
        gas = (itu_maps.water_vapour, itu_maps.oxygen_lines, itu_maps.water_lines)
        return itu_maps.provenance(*(gas if term == "gas" else [itu_maps.cloud]))
