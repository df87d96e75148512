"""One case at a batch of served sites: its parts, each worked out when a result first wants it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.case import Case
from scintatlas.atlas.feeder import feeder_site
from scintatlas.atlas.link import BothEnds, ClearSky, FadingLink, LinkStatistics
from scintatlas.atlas.pointing import Pointing, pointing_from
from scintatlas.atlas.scintillation import ScintillationPath, reference_sigma_db, where_defined
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.slant_path import SlantPath
from scintatlas.atlas.statistics import PathStatistics
from scintatlas.atlas.track import FixedTrack, MovingTrack, Track, column
from scintatlas.atlas.weather.editions import annual_zenith
from scintatlas.atlas.weather.months import Month, months_of
from scintatlas.atlas.weather.p618_14 import Edition14
from scintatlas.atlas.weather.periods import BadYear, ReferenceFade, Weather, WorstMonth, Year
from scintatlas.config.link import Link
from scintatlas.link.budget import Budget
from scintatlas.link.margin import LEAST_MONTHLY_PERCENT, MOST_PERCENT, Sensitivity

T = TypeVar("T")
# A period, by how to find it at any sites: a link's two ends share it.
Period = Callable[["Prediction"], PathStatistics]
MONTH_PERIODS: list[Period] = [partial(lambda month, p: p.months[month], month) for month in range(12)]


@dataclass(frozen=True)
class Prediction:
    """The lists have an item for each pointing of the track."""

    case: Case
    local: SiteClimate
    pointing: Pointing
    most_percent: float = MOST_PERCENT  # gas and cloud need not be tabulated beyond it

    @classmethod
    def at(cls, case: Case, local: SiteClimate) -> Prediction:
        return cls(case, local, pointing_from(case, local))

    def shared(self, make: Callable[[Prediction], T]) -> T:
        """A further part that several results want, made once."""
        if make not in self._parts:
            self._parts[make] = make(self)
        return self._parts[make]

    @lazy
    def _parts(self) -> dict[Any, Any]:
        return {}

    @lazy
    def track(self) -> Track:
        if self.case.visibility is None:
            return FixedTrack(self.pointing)
        return MovingTrack(self.pointing, uneven=self.case.visibility.follows_longitude)

    @lazy
    def levels(self) -> np.ndarray:
        return self.track.levels(self.case.percents)

    @lazy
    def sigma_ref_db(self) -> np.ndarray:
        return reference_sigma_db(self.case.scenario, self.local)

    @lazy
    def scintillations(self) -> list[ScintillationPath]:
        return [ScintillationPath.along(self.case.scenario, self.local, p) for p in self.track.pointings]

    @lazy
    def annual_fade(self) -> ReferenceFade:
        return ReferenceFade.annual(self.sigma_ref_db, self.levels)

    def fade_db(self, reference: ReferenceFade) -> np.ndarray:
        """The scintillation exceeded along the track, whether or not it is among the impairments."""
        percents, paths = self.case.percents, self.scintillations
        fade = self.track.exceeded((path.fade_db(reference) for path in paths), self.levels, percents)
        rarest = paths[0].rarest_percent(worst_month=reference.of_worst_month)
        return where_defined(fade, column(percents), rarest_percent=rarest)

    @lazy
    def unit_fade_db(self) -> np.ndarray:
        """That of a month whose σ_ref is 1 dB."""
        return self.fade_db(ReferenceFade.monthly(np.ones(1, np.float32), self.levels))

    @lazy
    def paths(self) -> list[SlantPath]:
        pairs = zip(self.track.pointings, self.scintillations, strict=True)
        return [SlantPath.along(self.case.scenario, self.local, *pair) for pair in pairs]

    @lazy
    def year_weather(self) -> Year:
        scenario = self.case.scenario
        zenith = annual_zenith(self.case.edition, scenario, self.local, most_percent=self.most_percent)
        return Year(zenith, self.sigma_ref_db if "scintillation" in scenario.impairments else None)

    def over(self, weather: Weather, percents: Sequence[float] | None = None) -> PathStatistics:
        return PathStatistics.over(weather, self.track, self.paths, percents or self.case.percents)

    @lazy
    def year(self) -> PathStatistics:
        weather = self.year_weather
        conditions = weather.at(self.levels, None if weather.sigma_ref_db is None else self.annual_fade)
        return PathStatistics(self.track, self.paths, weather, self.case.percents, self.levels, conditions)

    @lazy
    def clear_skies(self) -> list[ClearSky]:
        surface_k = self.local.annual_temperature_k
        return [
            ClearSky.along(path, self.year_weather, surface_temperature_k=surface_k) for path in self.paths
        ]

    @lazy
    def feeder(self) -> Prediction | None:
        """At the feeder station, if it has its own weather."""
        site = feeder_site(self.case)
        return Prediction.at(site.case, site.local) if site else None

    @property
    def _link(self) -> Link:
        assert self.case.scenario.link is not None
        return self.case.scenario.link

    def _budget(self, pointing: Pointing, sky: Callable[[], ClearSky]) -> Budget:
        down = self._link.downlink
        if down is None or down.receiver.spillover_k is None:
            return link_budget(self.case, pointing)
        at_receiver = self.feeder.clear_skies[0] if self.feeder and down is self._link.feeder else sky()
        return link_budget(self.case, pointing, clear_sky_k=at_receiver.noise_k.astype(float))

    @lazy
    def budget(self) -> Budget:
        """For a moving satellite, at its median elevation."""
        fixed = replace(self, case=replace(self.case, visibility=None)) if self.case.visibility else self
        return self._budget(self.pointing, lambda: fixed.clear_skies[0])

    @lazy
    def budgets(self) -> list[Budget]:
        if self.case.visibility is None:
            return [self.budget]
        pointings = enumerate(self.track.pointings)
        return [self._budget(pointing, partial(self.clear_skies.__getitem__, i)) for i, pointing in pointings]

    def sensitivity(self, budget: Budget, sky: ClearSky) -> Sensitivity:
        """`sky` is that of the mapped hop."""
        uplink = (self.feeder.clear_skies[0] if self.feeder else None) if budget.mapped_down else sky
        return budget.sensitivity(clear_uplink_db=uplink.gas_db if uplink else 0.0)

    @lazy
    def links(self) -> list[FadingLink]:
        return [
            FadingLink(self.sensitivity(budget, sky), sky, budget.mapped_down, self._link.power_control_db)
            for budget, sky in zip(self.budgets, self.clear_skies, strict=True)
        ]

    def link_over(self, period: Period) -> LinkStatistics:
        terminal = LinkStatistics(period(self), self.links)
        if self.feeder is None or self._link.feeder is None:
            return terminal
        mapped, control_db = self.links[0], self._link.feeder.power_control_db
        feeder = FadingLink(mapped.sensitivity, self.feeder.clear_skies[0], not mapped.is_down, control_db)
        return BothEnds.of(terminal, period(self.feeder), feeder)

    @lazy
    def year_link(self) -> LinkStatistics:
        return self.link_over(lambda p: p.year)

    @lazy
    def worst_month_link(self) -> LinkStatistics:
        return self.link_over(lambda p: p.over(WorstMonth(p.year_weather)))

    @lazy
    def outage_percent(self) -> np.ndarray:
        return self.year_link.outage_percent()

    @lazy
    def month_weathers(self) -> list[Month]:
        assert isinstance(self.case.edition, Edition14)
        return months_of(self.year_weather, self.case.edition, self.case.scenario, self.local)

    @lazy
    def months(self) -> list[PathStatistics]:
        return [self.over(month, self.case.month_percents) for month in self.month_weathers]

    @lazy
    def month_links(self) -> list[LinkStatistics]:
        return [self.link_over(month) for month in MONTH_PERIODS]

    @lazy
    def monthly_outage_percent(self) -> np.ndarray:
        return np.stack(
            [link.outage_percent(least_percent=LEAST_MONTHLY_PERCENT) for link in self.month_links]
        )

    @lazy
    def bad_year_weather(self) -> BadYear:
        assert self.case.scenario.bad_year_risk_percent is not None
        return BadYear(
            self.year_weather, self.local.rain_variability, self.case.scenario.bad_year_risk_percent
        )

    @lazy
    def bad_year_link(self) -> LinkStatistics:
        return self.link_over(lambda p: p.over(p.bad_year_weather))

    @lazy
    def bad_year_outage_percent(self) -> np.ndarray:
        return self.bad_year_link.outage_percent()
