"""A climate, and which terms of the attenuation it drives. The others follow the ITU's maps."""

from __future__ import annotations

from dataclasses import dataclass, replace

from scintatlas.config.climate import TERMS, Term
from scintatlas.config.model import Config
from scintatlas.sources.climate.base import Climate, QuantityName
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.climate.select import open_climate
from scintatlas.sources.provenance import Provenance

ITU = ItuMaps(monthly=True)
# Gas and scintillation need only the temperature and humidity that every climate has.
_NEEDS: dict[Term, QuantityName] = {"cloud": "cloud_liquid_kg_m2", "rain": "rain_mm"}


@dataclass(frozen=True)
class DrivingClimate:
    source: Climate
    drives: frozenset[Term] = frozenset(["scintillation"])
    start: Climate | None = None  # with `change_from`: the change from it to `source` is applied to ITU
    uses_rainfall: bool = False  # whether the edition reads a climate's or a station's own rain
    idle: tuple[Term, ...] = ()  # the terms that `drives` names in vain

    @classmethod
    def open(cls, config: Config, name: str) -> DrivingClimate:
        source, settings = open_climate(config, name), config.climates[name]
        start = open_climate(config, settings.change_from) if settings.change_from else None
        drives = set(TERMS if settings.drives == "all" else settings.drives)
        uses_rainfall = config.edition == "p618-14" or "rain" in drives
        if isinstance(source, ItuMaps):
            idle = tuple(
                term for term in TERMS if term in _NEEDS and settings.drives != "all" and term in drives
            )
            return cls(source, frozenset(drives), None, uses_rainfall, idle).on(source)
        climate = cls(source, frozenset(drives), start, uses_rainfall)
        # Reading has refused a term that is named and lacks its data, so these come of `drives: all`.
        lacking = {term for term, field in _NEEDS.items() if not climate.holds(field)}
        return replace(climate, drives=climate.drives - lacking)

    def on(self, maps: ItuMaps) -> DrivingClimate:
        """The ITU's own cloud and rain are those of its maps. Gas may still follow a station's months."""
        drives: set[Term] = {"scintillation", "gas"} if "gas" in self.drives else {"scintillation"}
        return replace(self, source=maps, start=None, drives=frozenset(drives))

    @property
    def extent(self) -> tuple[float, float, float, float]:
        return self.source.extent

    @property
    def is_itu(self) -> bool:
        return isinstance(self.source, ItuMaps)

    def holds(self, field: QuantityName) -> bool:
        return all(field in climate.holds for climate in (self.source, self.start) if climate is not None)

    @property
    def lists_rain(self) -> bool:
        return self.uses_rainfall and self.holds("rain_mm")

    @property
    def provenance(self) -> Provenance:
        if self.start is None:
            return self.source.provenance
        method = (
            "This is the ITU's climate, moved by the change between two others: temperature by their "
            "difference, and the rest by their ratio. The method is our own."
        )
        return (
            self.source.provenance | self.start.provenance | ITU.provenance | Provenance(estimates=(method,))
        )
