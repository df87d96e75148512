"""The attenuation that is exceeded over one period, along a fixed or a moving track."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.atlas.scintillation import where_defined
from scintatlas.atlas.slant_path import Attenuation, SlantPath
from scintatlas.atlas.track import MovingTrack, Track, column
from scintatlas.atlas.weather.periods import BadYear, Conditions, Weather, WorstMonth, in_order


@dataclass(frozen=True)
class PathStatistics:
    """Each result has a row for each of `percents`. The lists have an item for each pointing of the track."""

    track: Track
    paths: Sequence[SlantPath]
    weather: Weather
    percents: Sequence[float]
    levels: np.ndarray  # the percents at which the track needs the weather
    conditions: Conditions  # the weather there

    @classmethod
    def over(
        cls, weather: Weather, track: Track, paths: Sequence[SlantPath], percents: Sequence[float]
    ) -> PathStatistics:
        levels = track.levels(percents, weather)
        return cls(track, paths, weather, percents, levels, weather.at(levels))

    @lazy
    def attenuations(self) -> list[Attenuation]:
        return [path.through(self.conditions) for path in self.paths]

    def exceeded(self, values: Iterable[np.ndarray], *, held: bool = False) -> np.ndarray:
        """Any quantity that grows as the weather worsens, from its values for each of `attenuations`.

        One that is `held` does not change below 1 %, so a moving satellite needs fewer levels of it.
        """
        levels = self.levels
        if held and isinstance(self.track, MovingTrack):
            levels = levels[: np.count_nonzero((levels > 1).any(axis=1)) + 1]
            values = (value[: len(levels)] if np.ndim(value) else value for value in values)
        return self.track.exceeded(values, levels, self.percents)

    @lazy
    def rarest_percent(self) -> np.ndarray:
        """For what includes scintillation, whose methods fail from the lowest elevation up."""
        if (lowest := self.paths[0].scintillation) is None:
            return np.zeros(1, np.float32)
        return self._own_percent(lowest.rarest_percent(worst_month=isinstance(self.weather, WorstMonth)))

    def _own_percent(self, fade_percent: np.ndarray) -> np.ndarray:
        return self.weather.percent_of(fade_percent) if isinstance(self.weather, BadYear) else fade_percent

    def tabulated(self, year_knots: np.ndarray) -> PathStatistics:
        """Along a fixed track, at the percents between which the attenuation may be interpolated."""
        knots, scintillation = self.weather.knots(year_knots), self.paths[0].scintillation
        if scintillation and scintillation.low:
            steep = self._own_percent(
                scintillation.low.knots(worst_month=isinstance(self.weather, WorstMonth))
            )
            knots = in_order(knots, np.maximum(steep, year_knots[-1]))
        return replace(self, levels=knots, conditions=self.weather.at(knots))

    def gas_db(self) -> np.ndarray:
        return self.exceeded((a.gas_db for a in self.attenuations), held=True)

    def cloud_db(self) -> np.ndarray:
        return self.exceeded((a.cloud_db for a in self.attenuations), held=True)

    def rain_db(self) -> np.ndarray:
        return self.exceeded(a.rain_db for a in self.attenuations)

    @lazy
    def total_db(self) -> np.ndarray:
        total_db = self.exceeded(a.total_db for a in self.attenuations)
        return where_defined(total_db, column(self.percents), rarest_percent=self.rarest_percent)
