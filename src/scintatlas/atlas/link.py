"""What the weather costs a link: noise, margin and outage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from scintatlas.arrays import Array, lazy
from scintatlas.atlas.slant_path import Attenuation, SlantPath
from scintatlas.atlas.statistics import PathStatistics
from scintatlas.atlas.track import MovingTrack, column
from scintatlas.atlas.weather.periods import Conditions, Weather, Year
from scintatlas.link.exceedance import PERCENTS, Exceedance, SumOfTwo, SumTable
from scintatlas.link.margin import (
    LEAST_PERCENT,
    MOST_PERCENT,
    Sensitivity,
    controlled_fades_db,
    outage_percent,
)
from scintatlas.link.roots import at_fewer_sites
from scintatlas.physics.total import sky_noise_k


@dataclass(frozen=True)
class ClearSky:
    """The year's median gas along a path, for which a budget is stated."""

    gas_db: np.ndarray
    surface_temperature_k: np.ndarray
    noise_k: np.ndarray

    @classmethod
    def along(cls, path: SlantPath, year: Year, *, surface_temperature_k: np.ndarray) -> ClearSky:
        median = np.float32(MOST_PERCENT)
        gas = path.gas_db(Conditions(year.zenith, median, median, None))
        noise = sky_noise_k(absorption_db=gas, surface_temperature_k=surface_temperature_k)
        return cls(gas, surface_temperature_k, noise)

    def noise_in_k(self, attenuation: Attenuation) -> np.ndarray:
        absorption = attenuation.gas_db + attenuation.cloud_db + attenuation.rain_db
        return sky_noise_k(absorption_db=absorption, surface_temperature_k=self.surface_temperature_k)


@dataclass(frozen=True)
class FadingLink:
    """A budget, reduced to how it answers to the attenuation along one of its hops."""

    sensitivity: Sensitivity
    sky: ClearSky
    is_down: bool
    power_control_db: float | None = None

    def _excess_sky_k(self, attenuation: Attenuation) -> np.ndarray:
        """Over what the stated noise includes, which may be less than the clear sky's."""
        return self.sky.noise_in_k(attenuation) - np.minimum(self.sky.noise_k, self.sensitivity.most_sky_k)

    def noise_rise_db(self, attenuation: Attenuation) -> np.ndarray:
        if not self.is_down:
            return 0 * attenuation.total_db
        return self.sensitivity.noise_rise_db(self._excess_sky_k(attenuation))

    def fades_db(self, attenuation: Attenuation) -> tuple[np.ndarray, ...]:
        """This hop's fade is the greatest of these, each of which is smooth in the percent."""
        total_db = attenuation.total_db
        if self.is_down:
            excess_k = self._excess_sky_k(attenuation)
            return (self.sensitivity.downlink_fade_db(attenuation_db=total_db, excess_sky_k=excess_k),)
        if not self.power_control_db:
            return (total_db,)
        return controlled_fades_db(
            attenuation_db=total_db,
            scintillation_db=attenuation.scintillation_db,
            clear_sky_db=self.sky.gas_db,
            limit_db=self.power_control_db,
        )

    def fade_db(self, attenuation: Attenuation) -> np.ndarray:
        fades = self.fades_db(attenuation)
        return fades[0] if len(fades) == 1 else np.maximum(*fades)

    def margin_db(self, attenuation: Attenuation) -> np.ndarray:
        """While the other hop, if there is one, has no weather."""
        return self.sensitivity.margin_db(self.fade_db(attenuation))

    def exceedance(self, tabulated: Attenuation) -> Exceedance:
        """From the attenuation at each of PERCENTS."""
        fades = [np.broadcast_arrays(fade, PERCENTS)[0] for fade in self.fades_db(tabulated)]
        return Exceedance(fades[0]) if len(fades) == 1 else Exceedance.of_greater(fades[0], fades[1])


def _tabulated(path: PathStatistics) -> PathStatistics:
    """Along a fixed track, at each of PERCENTS."""
    return PathStatistics.over(path.weather, path.track, path.paths, PERCENTS[:, 0].tolist())


def _within_range(outage: np.ndarray, least_percent: float) -> np.ndarray:
    return np.select([outage < least_percent, outage > MOST_PERCENT], [0, 100], outage.astype(float))


@dataclass(frozen=True)
class LinkStatistics:
    """A link over one period, with one of `links` for each pointing of the track."""

    path: PathStatistics
    links: Sequence[FadingLink]

    def changed(self, sensitivities: Sequence[Sensitivity], paths: Sequence[SlantPath] | None) -> Self:
        """In the same weather, with another budget and perhaps another dish."""
        links = [replace(link, sensitivity=one) for link, one in zip(self.links, sensitivities, strict=True)]
        return replace(self, links=links, path=replace(self.path, paths=paths) if paths else self.path)

    @lazy
    def _deficits_db(self) -> list[list[np.ndarray]]:
        """For each pointing, and each of its `fades_db`."""
        pairs = zip(self.links, self.path.attenuations, strict=True)
        return [[-link.sensitivity.margin_db(fade) for fade in link.fades_db(a)] for link, a in pairs]

    def sky_noise_k(self) -> np.ndarray:
        pairs = zip(self.links, self.path.attenuations, strict=True)
        return self.path.exceeded((link.sky.noise_in_k(a) for link, a in pairs), halvings=4)

    def noise_rise_db(self) -> np.ndarray:
        pairs = zip(self.links, self.path.attenuations, strict=True)
        return self.path.exceeded((link.noise_rise_db(a) for link, a in pairs), halvings=4)

    @lazy
    def _margin_db(self) -> np.ndarray:
        if isinstance(self.path.track, MovingTrack):
            return -self.path.track.greatest_exceeded(self._deficits_db, self.path.percents)
        return self.links[0].margin_db(self.path.attenuations[0])

    def margin_db(self) -> np.ndarray:
        return self.path.where_defined(self._margin_db)

    def trial_margin_db(self) -> np.ndarray:
        """At the first percent, for a search: it may be rough, but is zero where that is the outage."""
        return self._margin_db[0]

    def percents_below(self, margins_db: np.ndarray) -> np.ndarray:
        """Of the period, for which the margin is below each of these: (margins, sites)."""
        track, link = self.path.track, self.links[0]
        if isinstance(track, MovingTrack):
            return track.percents_above(self._deficits_db, -margins_db)
        fades = link.exceedance(_tabulated(self.path).attenuations[0])
        return fades.percent(link.sensitivity.bearable_fade_db(margins_db[:, None]))

    def outage_percent(self, *, least_percent: float = LEAST_PERCENT) -> np.ndarray:
        """The percent of the period for which the margin is below zero; 0 or 100 beyond least..50 %."""
        if isinstance(self.path.track, MovingTrack):
            return _within_range(self.percents_below(np.zeros(1, np.float32))[0], least_percent)
        (link,), (path,), weather = self.links, self.path.paths, self.path.weather

        def fade_db(some: tuple[FadingLink, SlantPath, Weather], percent: np.ndarray) -> np.ndarray:
            return some[0].fade_db(some[1].through(some[2].at(percent)))

        percents = column([MOST_PERCENT, least_percent])
        ends, bearable, *_ = np.broadcast_arrays(
            link.fade_db(path.through(weather.at(percents))),
            link.sensitivity.bearable_fade_db(),
            link.sky.surface_temperature_k,
            percents,
        )
        return outage_percent(
            fade_db=at_fewer_sites(fade_db, inputs=(link, path, weather), size=ends.shape[-1]),
            bearable_db=bearable[0],
            least_fade_db=ends[0],
            most_fade_db=ends[1],
            least_percent=least_percent,
        )


@dataclass(frozen=True)
class BothEnds(LinkStatistics):
    """Two hops to a fixed satellite, whose weather over the same period is taken to be independent."""

    terminal_table: PathStatistics
    feeder_table: PathStatistics  # at its one site
    feeder_link: FadingLink

    @classmethod
    def of(cls, terminal: LinkStatistics, feeder_path: PathStatistics, feeder_link: FadingLink) -> BothEnds:
        return cls(
            terminal.path, terminal.links, _tabulated(terminal.path), _tabulated(feeder_path), feeder_link
        )

    def changed(self, sensitivities: Sequence[Sensitivity], paths: Sequence[SlantPath] | None) -> BothEnds:
        return replace(
            super().changed(sensitivities, paths),
            terminal_table=replace(self.terminal_table, paths=paths) if paths else self.terminal_table,
            feeder_link=replace(self.feeder_link, sensitivity=sensitivities[0]),
        )

    @lazy
    def _fades(self) -> SumOfTwo:
        mapped, feeder = self.terminal_table.attenuations[0], self.feeder_table.attenuations[0]
        return SumOfTwo(self.links[0].exceedance(mapped), self.feeder_link.exceedance(feeder))

    def _bearable_db(self, margin_db: Array = 0.0) -> np.ndarray:
        return self.links[0].sensitivity.bearable_fade_db(margin_db)

    @lazy
    def _table(self) -> SumTable:
        return self._fades.tabulated(least_percent=min(self.path.percents))

    @lazy
    def _margin_db(self) -> np.ndarray:
        return self.links[0].sensitivity.margin_db(self._table.level_db(column(self.path.percents)))

    def trial_margin_db(self) -> np.ndarray:
        fade_db = self._fades.step_towards_db(self.path.percents[0], from_db=self._bearable_db())
        return self.links[0].sensitivity.margin_db(fade_db)

    def percents_below(self, margins_db: np.ndarray) -> np.ndarray:
        return self._table.percent(self._bearable_db(margins_db[:, None]))

    @lazy
    def _outage(self) -> tuple[np.ndarray, np.ndarray]:
        return self._fades.beyond(self._bearable_db())

    def outage_percent(self, *, least_percent: float = LEAST_PERCENT) -> np.ndarray:
        return _within_range(self._outage[0], least_percent)

    @property
    def terminal_share(self) -> np.ndarray:
        """The fraction of the outage in which the mapped hop has faded more than the feeder's."""
        return self._outage[1]
