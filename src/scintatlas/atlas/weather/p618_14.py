"""Gas and cloud as P.618-14 has them, P.676-13 and P.840-9, from the ITU's maps or a climate's months."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from scintatlas.atlas.climate import DrivingClimate
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.weather.monthly_air import monthly_air
from scintatlas.physics import monthly_spread
from scintatlas.physics.cloud import liquid_db_per_kg_m2
from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.monthly_spread import year_of_months
from scintatlas.sources.itu_weather import ItuWeather
from scintatlas.sources.provenance import Provenance


@dataclass(frozen=True)
class Edition14:
    maps: ItuWeather

    name = "p618-14"
    percents = monthly_spread.PERCENTS
    recommendations = (
        "ITU-R P.453-14, P.618-14, P.676-13 Annex 2, P.835-6, P.837-7, P.838-3, P.839-4, P.840-9, P.1511-2, "
        "and P.2145-0 or else P.836-6 and P.1510-1; Karasawa and Yasukawa 1988"
    )

    def gas_db(
        self, local: SiteClimate, *, frequency_ghz: float, levels: int
    ) -> tuple[np.ndarray, np.ndarray]:
        climate = local.climate
        if "gas" not in climate.drives or (climate.is_itu and not local.states_months.any()):
            return self._mapped_gas_db(local, frequency_ghz, levels)
        own = self._gas_of_year_db(local, frequency_ghz, levels)
        if climate.is_itu:
            found = np.where(local.states_months, own, self._mapped_gas_db(local, frequency_ghz, levels))
        elif climate.start is None:
            found = own
        else:
            before = self._gas_of_year_db(local.on_itu, frequency_ghz, levels)
            ratio = (own + 1e-12) / (before + 1e-12)
            found = ratio * self._mapped_gas_db(local, frequency_ghz, levels)
        return found[0], found[1]

    def _mapped_gas_db(
        self, local: SiteClimate, frequency_ghz: float, levels: int
    ) -> tuple[np.ndarray, np.ndarray]:
        return self.maps.zenith_gas_db(
            local.sites, altitude_km=local.altitude_km, frequency_ghz=frequency_ghz, levels=levels
        )

    def _gas_of_year_db(self, local: SiteClimate, frequency_ghz: float, levels: int) -> np.ndarray:
        oxygen, water = self.monthly_gas_db(local, frequency_ghz=frequency_ghz)
        return np.stack(np.broadcast_arrays(annual_mean(oxygen), year_of_months(water, rows=slice(levels))))

    def monthly_gas_db(self, local: SiteClimate, *, frequency_ghz: float) -> tuple[np.ndarray, np.ndarray]:
        """From the months' means alone: oxygen by month, and water vapour by month and percent."""
        gas, (air, column_kg_m2) = self.maps.zenith_gas(frequency_ghz), monthly_air(local)
        per_kg_m2 = gas.water_vapour_db(mean=air, column_kg_m2=1)[:, None]
        return gas.oxygen_db(mean=air, exceeded=air), per_kg_m2 * monthly_spread.vapour_column_kg_m2(
            column_kg_m2
        )

    def cloud_db(self, local: SiteClimate, *, frequency_ghz: float, levels: int) -> np.ndarray:
        if "cloud" in local.climate.drives:
            return year_of_months(
                self.monthly_cloud_db(local, frequency_ghz=frequency_ghz), rows=slice(levels)
            )
        return self.maps.liquid_kg_m2(local.sites, levels=levels) * liquid_db_per_kg_m2(frequency_ghz)

    def monthly_cloud_db(self, local: SiteClimate, *, frequency_ghz: float) -> np.ndarray:
        """By month and percent, for a climate that drives the cloud."""
        if local.climate.start is None:
            liquid = monthly_spread.cloud_liquid_kg_m2(local.field("cloud_liquid_kg_m2"))
        else:
            liquid = self.maps.liquid_kg_m2(local.sites) * local.ratio("cloud_liquid_kg_m2")[:, None]
        return liquid * liquid_db_per_kg_m2(frequency_ghz)

    def provenance(self, term: Literal["gas", "cloud"], climate: DrivingClimate) -> Provenance:
        mapped = self.maps.provenance(term)
        if term not in climate.drives:
            return mapped
        if term == "cloud":
            text = (
                "Cloud follows the climate's mean liquid water; how it varies within a month is our estimate."
            )
        else:
            whose = "the stations' own months, where they state them" if climate.is_itu else "the climate"
            column = "" if climate.holds("vapour_column_kg_m2") else ", as is the column of vapour itself"
            text = f"Gas follows {whose}; how it varies within a month is our estimate{column}."
        if climate.is_itu or climate.start is not None:
            return mapped | Provenance(estimates=(text,))
        return (self.maps.provenance("coefficients") if term == "gas" else Provenance()) | Provenance(
            estimates=(text,)
        )
