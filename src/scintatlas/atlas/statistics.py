"""The attenuation that is exceeded over one period, along a fixed or a moving track."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.atlas.slant_path import Attenuation, SlantPath
from scintatlas.atlas.track import Track, column
from scintatlas.atlas.weather.periods import Conditions, Weather


@dataclass(frozen=True)
class PathStatistics:
    """Each result has a row for each of `percents`. The lists have an item for each pointing of the track."""

    track: Track
    paths: Sequence[SlantPath]
    weather: Weather
    percents: Sequence[float]
    conditions: Conditions  # the weather at the track's levels

    @classmethod
    def over(
        cls, weather: Weather, track: Track, paths: Sequence[SlantPath], percents: Sequence[float]
    ) -> PathStatistics:
        return cls(track, paths, weather, percents, weather.at(track.levels(percents)))

    @lazy
    def attenuations(self) -> list[Attenuation]:
        return [path.through(self.conditions) for path in self.paths]

    def exceeded(self, values: Iterable[np.ndarray], *, halvings: int = 5, held: bool = False) -> np.ndarray:
        """Any quantity that grows as the weather worsens, from its values for each of `attenuations`."""
        return self.track.exceeded(values, self.percents, halvings=halvings, held=held)

    def where_defined(self, values: np.ndarray) -> np.ndarray:
        """For what includes scintillation, whose methods fail from the lowest elevation up."""
        lowest = self.paths[0].scintillation
        return values if lowest is None else lowest.where_defined(values, column(self.percents))

    def gas_db(self) -> np.ndarray:
        return self.exceeded((a.gas_db for a in self.attenuations), halvings=4, held=True)

    def cloud_db(self) -> np.ndarray:
        return self.exceeded((a.cloud_db for a in self.attenuations), halvings=4, held=True)

    def rain_db(self) -> np.ndarray:
        return self.exceeded((a.rain_db for a in self.attenuations), halvings=3)

    @lazy
    def total_db(self) -> np.ndarray:
        return self.where_defined(self.exceeded(a.total_db for a in self.attenuations))
