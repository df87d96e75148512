"""What the weather costs a link: noise, margin and outage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from scintatlas.arrays import Array, lazy
from scintatlas.atlas.scintillation import where_defined
from scintatlas.atlas.slant_path import Attenuation, SlantPath
from scintatlas.atlas.statistics import PathStatistics
from scintatlas.atlas.track import MovingTrack, column
from scintatlas.atlas.weather.periods import Conditions, Weather, Year, in_order
from scintatlas.link.exceedance import YEAR_KNOTS, Exceedance, SumOfTwo
from scintatlas.link.margin import (
    LEAST_PERCENT,
    MOST_PERCENT,
    Sensitivity,
    controlled_fades_db,
    outage_percent,
)
from scintatlas.link.mixture import MovingFade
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

    def exceedance(self, tabulated: PathStatistics) -> Exceedance:
        attenuation, knots = tabulated.attenuations[0], tabulated.levels
        fade_db = np.broadcast_arrays(self.fade_db(attenuation), knots)[0]
        if not self.power_control_db:
            return Exceedance.of(fade_db, knots)
        # The fade has corners where the power starts to rise and where it runs out, so those are knots too.
        slow_db = attenuation.total_db - attenuation.scintillation_db - self.sky.gas_db
        slow = Exceedance.of(np.broadcast_to(slow_db, fade_db.shape), knots)
        corners = np.clip(slow.percent(column([0, self.power_control_db])), knots[-1], MOST_PERCENT)
        corners_db = self.fade_db(tabulated.paths[0].through(tabulated.weather.at(corners)))
        fade_db = np.sort(np.vstack([fade_db, np.broadcast_to(corners_db, corners.shape)]), axis=0)
        held_db = np.clip(self.power_control_db - slow.median_db, 0, fade_db[-1] - fade_db[0])
        return Exceedance.of(fade_db, in_order(knots, corners), bend_db=slow.bend_db + held_db)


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
    def _deficit_db(self) -> MovingFade:
        """Under a moving satellite, the margin with its sign changed."""
        assert isinstance(self.path.track, MovingTrack)
        pairs = zip(self.links, self.path.attenuations, strict=True)
        deficits = ([-link.sensitivity.margin_db(fade) for fade in link.fades_db(a)] for link, a in pairs)
        return self.path.track.greatest_of(deficits, self.path.levels)

    def sky_noise_k(self) -> np.ndarray:
        pairs = zip(self.links, self.path.attenuations, strict=True)
        return self.path.exceeded((link.sky.noise_in_k(a) for link, a in pairs))

    def noise_rise_db(self) -> np.ndarray:
        pairs = zip(self.links, self.path.attenuations, strict=True)
        return self.path.exceeded((link.noise_rise_db(a) for link, a in pairs))

    @lazy
    def _margin_db(self) -> np.ndarray:
        if isinstance(self.path.track, MovingTrack):
            return -self._deficit_db.level(column(self.path.percents))
        return self.links[0].margin_db(self.path.attenuations[0])

    @lazy
    def rarest_percent(self) -> np.ndarray:
        """Of the period, down to which the link's fade has a method."""
        return self.path.rarest_percent

    def where_defined(self, values: np.ndarray) -> np.ndarray:
        return where_defined(values, column(self.path.percents), rarest_percent=self.rarest_percent)

    def margin_db(self) -> np.ndarray:
        return self.where_defined(self._margin_db)

    def trial_margin_db(self) -> np.ndarray:
        """For a search: it is exactly zero where the percent is the outage."""
        if isinstance(self.path.track, MovingTrack):
            return -self._deficit_db.level(column(self.path.percents), near=0)
        return self._margin_db

    def percents_below(self, margins_db: np.ndarray) -> np.ndarray:
        """Of the period, for which the margin is below each of these: (margins, sites)."""
        track, link = self.path.track, self.links[0]
        if isinstance(track, MovingTrack):
            return self._deficit_db.percent(-margins_db[:, None])
        fades = link.exceedance(self.path.tabulated(YEAR_KNOTS))
        return fades.percent(link.sensitivity.bearable_fade_db(margins_db[:, None]))

    def outage_percent(self, *, least_percent: float = LEAST_PERCENT) -> np.ndarray:
        """The percent of the period for which the margin is below zero; 0 or 100 beyond least..50 %.

        It is empty if it lies where the fade has no method, unless that is beyond 99.999 % in any case. Just
        under 5° the fade leaps as it nears that limit, so an outage within a tenth of it is empty too.
        """
        outage, rarest = self._outage_percent(least_percent), self.rarest_percent
        if (rarest <= least_percent).all():
            return outage
        is_unknown = (rarest > LEAST_PERCENT) & (np.minimum(outage, MOST_PERCENT) < 1.1 * rarest)
        return np.where(
            is_unknown, np.nan, np.where(rarest > least_percent, np.maximum(outage, rarest), outage)
        )

    def _outage_percent(self, least_percent: float) -> np.ndarray:
        if isinstance(self.path.track, MovingTrack):
            return _within_range(self.percents_below(np.zeros(1, np.float32))[0], least_percent)
        inputs = self.links[0], self.path.paths[0], self.path.weather

        def fade_db(percent: np.ndarray, link: FadingLink, path: SlantPath, weather: Weather) -> np.ndarray:
            return link.fade_db(path.through(weather.at(percent)))

        median, bearable, _ = np.broadcast_arrays(
            fade_db(np.full(1, MOST_PERCENT, np.float32), *inputs),
            self.links[0].sensitivity.bearable_fade_db(),
            self.links[0].sky.surface_temperature_k,
        )
        return outage_percent(
            fade_db, inputs=inputs, bearable_db=bearable, median_fade_db=median, least_percent=least_percent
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
            terminal.path,
            terminal.links,
            terminal.path.tabulated(YEAR_KNOTS),
            feeder_path.tabulated(YEAR_KNOTS),
            feeder_link,
        )

    def changed(self, sensitivities: Sequence[Sensitivity], paths: Sequence[SlantPath] | None) -> BothEnds:
        return replace(
            super().changed(sensitivities, paths),
            terminal_table=replace(self.terminal_table, paths=paths) if paths else self.terminal_table,
            feeder_link=replace(self.feeder_link, sensitivity=sensitivities[0]),
        )

    @lazy
    def _fades(self) -> SumOfTwo:
        return SumOfTwo(
            self.links[0].exceedance(self.terminal_table), self.feeder_link.exceedance(self.feeder_table)
        )

    def _bearable_db(self, margin_db: Array = 0.0) -> np.ndarray:
        return self.links[0].sensitivity.bearable_fade_db(margin_db)

    @lazy
    def rarest_percent(self) -> np.ndarray:
        return np.maximum(self.path.rarest_percent, self.feeder_table.rarest_percent)

    @lazy
    def _margin_db(self) -> np.ndarray:
        return self.links[0].sensitivity.margin_db(self._fades.level_db(column(self.path.percents)))

    def trial_margin_db(self) -> np.ndarray:
        fade_db = self._fades.level_db(column(self.path.percents), near_db=self._bearable_db())
        return self.links[0].sensitivity.margin_db(fade_db)

    def percents_below(self, margins_db: np.ndarray) -> np.ndarray:
        return self._fades.percent(self._bearable_db(margins_db[:, None]), roughly=True)

    def _outage_percent(self, least_percent: float) -> np.ndarray:
        return _within_range(self._fades.percent(self._bearable_db()), least_percent)

    @lazy
    def terminal_outage_percent(self) -> np.ndarray:
        """That in which the mapped hop has faded more than the feeder's."""
        return self._fades.percent_by_first(self._bearable_db())
