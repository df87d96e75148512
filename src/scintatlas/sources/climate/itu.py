"""Climates that need no download: the ITU's annual N_wet, and an estimate of its seasons."""

from dataclasses import dataclass

import numpy as np

from scintatlas.config.grid import GLOBE
from scintatlas.physics import humidity
from scintatlas.physics.seasons import monthly_wet_refractivity
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.base import Months, QuantityName
from scintatlas.sources.itu_maps import CLIMATE, Derived, MapReader
from scintatlas.sources.provenance import Provenance, estimate, recording
from scintatlas.sources.sampling import Sites

_PERCENTS = (0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 60, 70, 80, 90, 95, 99)
ESTIMATE = (
    "Monthly humidity is an estimate: the ITU maps N_wet only for the whole year, and it is divided among "
    "the months by their temperature and rainfall. Real monthly data (source: era5 or files) is better."
)


@Derived
def median_climate(read: MapReader) -> np.ndarray:
    """Temperature (°C) and N_wet, each for one month that stands for all."""
    return np.array([[read("1510/v1_t_annual") - humidity.ZERO_CELSIUS_K], [read("453/v13_nwet_annual_50")]])


@Derived
def monthly_climate(read: MapReader) -> np.ndarray:
    """Temperature (°C) and estimated N_wet, by month."""
    shape, nodes = (CLIMATE.rows, CLIMATE.columns), CLIMATE.nodes()
    temperature_c = (
        np.stack([read(f"1510/v1_t_month{m:02d}") for m in range(1, 13)]) - humidity.ZERO_CELSIUS_K
    )
    n_wet = monthly_wet_refractivity(
        temperature_c=temperature_c,
        rain_mm=itu_maps.monthly_rain_mm(nodes).reshape(12, *shape),
        land_fraction=1 - itu_maps.water_fraction(nodes).reshape(shape),
        percents=np.array(_PERCENTS),
        exceeded_n_wet=np.stack([read(f"453/v13_nwet_annual_{str(p).replace('.', '')}") for p in _PERCENTS]),
    )
    n_wet[:, [0, -1]] = n_wet[:, [0, -1]].mean(axis=-1, keepdims=True)  # each pole is one place
    read.inputs |= itu_maps.land.inputs | itu_maps.monthly_rain.inputs
    return np.stack([temperature_c, n_wet]).astype(np.float32)


@dataclass(frozen=True)
class ItuMaps:
    monthly: bool
    extent = GLOBE
    holds = frozenset[QuantityName](["rain_mm"])

    @property
    def _maps(self) -> Derived:
        return monthly_climate if self.monthly else median_climate

    @property
    def provenance(self) -> Provenance:
        with recording() as provenance:
            if self.monthly:
                estimate(ESTIMATE)
        return Provenance(self._maps.inputs) | provenance

    def at(self, sites: Sites) -> Months:
        temperature_c, n_wet = CLIMATE.stencil(sites).interpolate(self._maps.values)
        vapour = humidity.vapour_pressure_from_wet_refractivity(n_wet=n_wet, temperature_c=temperature_c)
        return Months(temperature_c, vapour, n_wet)

    def field(self, name: QuantityName, sites: Sites) -> np.ndarray:
        assert name in self.holds
        return itu_maps.monthly_rain_mm(sites)
