"""How an optional product tells the report, and the catalogue, what to show of it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Shown:
    """Something in a file under results/, with the caption it should have."""

    caption: str
    path: str
    name: str = ""  # the GeoPackage layer, or the NetCDF variable
    label: str = ""  # for a layer: the column that names each feature in the legend


@dataclass(frozen=True)
class Study:
    """A section of the report. All text is plain, and the first paragraph gives the answer."""

    title: str
    paragraphs: list[str]
    tables: list[Shown] = field(default_factory=list)  # CSV files
    layers: list[Shown] = field(default_factory=list)  # each drawn as a map of its own
    rasters: list[Shown] = field(default_factory=list)  # with (lat, lon), perhaps after month

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Study":
        """As a receipt holds it."""
        shown = {key: [Shown(**one) for one in plain[key]] for key in ("tables", "layers", "rasters")}
        return cls(plain["title"], plain["paragraphs"], **shown)
