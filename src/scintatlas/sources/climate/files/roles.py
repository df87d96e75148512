"""What a climate's files may give besides temperature and humidity, and how much each is wanted."""

from collections.abc import Mapping
from typing import Literal

from scintatlas.sources.climate.base import QuantityName

Role = Literal["rain", "vapour_column", "cloud_liquid", "terrain"]  # as the config's keys begin
# Required: refused if absent. Used: refused only if faulty. Optional: never refused.
Need = Literal["optional", "used", "required"]
Needs = Mapping[Role, Need]

FIELDS: dict[Role, QuantityName] = {
    "rain": "rain_mm",
    "vapour_column": "vapour_column_kg_m2",
    "cloud_liquid": "cloud_liquid_kg_m2",
    "terrain": "terrain_km",
}
WORDS: dict[Role, str] = {
    "rain": "rainfall",
    "vapour_column": "column water vapour",
    "cloud_liquid": "cloud liquid water",
    "terrain": "terrain height",
}
TERMS: dict[Role, str] = {"rain": "rain", "vapour_column": "gas", "cloud_liquid": "cloud", "terrain": "gas"}
