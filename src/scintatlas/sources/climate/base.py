"""The one form that every climate source takes."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from scintatlas.sources.provenance import Provenance
from scintatlas.sources.sampling import Sites

# What a climate may hold besides temperature and humidity. The first three are monthly means.
Field = Literal[
    "rain_mm",  # the month's total
    "vapour_column_kg_m2",
    "cloud_liquid_kg_m2",  # over clear and cloudy sky alike
    "terrain_km",
    "rain_variability",  # the standard deviation of the years' rainfall, over its mean
]


@dataclass(frozen=True)
class Months:
    """Monthly means as float32 of shape (12, sites), NaN where the source has no data.

    A climate without seasons has one row in place of twelve.
    """

    temperature_c: np.ndarray
    vapour_pressure_hpa: np.ndarray
    n_wet: np.ndarray


class Climate(Protocol):
    """A source, ready to be sampled from any thread."""

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the data, with west in −180..180 and east greater than it."""

    @property
    def provenance(self) -> Provenance: ...

    @property
    def holds(self) -> frozenset[Field]: ...

    def at(self, sites: Sites) -> Months: ...

    def field(self, name: Field, sites: Sites) -> np.ndarray:
        """One of `holds`, as float32 of shape (12, sites) or (sites,); NaN where there are no data."""
