"""A section of the report, as a study hands it over."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Exhibit:
    """Something in a file under results/, with the caption it should have."""

    caption: str
    path: str
    name: str = ""  # the GeoPackage layer, or the NetCDF variable
    label: str = ""  # for a layer: the column that names each feature in the legend


@dataclass(frozen=True)
class Findings:
    """All text is plain, and the first paragraph gives the answer."""

    title: str
    paragraphs: list[str]
    tables: list[Exhibit] = field(default_factory=list)  # CSV files
    layers: list[Exhibit] = field(default_factory=list)  # each drawn as a map of its own
    rasters: list[Exhibit] = field(default_factory=list)  # with (lat, lon), perhaps after month
    estimates: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Findings":
        """As a job saves it."""
        exhibits: dict[str, Any] = {
            key: [Exhibit(**one) for one in plain[key]] for key in ("tables", "layers", "rasters")
        }
        return cls(**plain | exhibits)
