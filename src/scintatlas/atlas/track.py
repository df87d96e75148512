"""Where the satellite stands in each site's sky: at one elevation, or at many with a share of time each.

Whatever depends on the weather is worked out for each of a track's `pointings` at the percents that
it asks for, and the track then combines them. So no result needs to know whether the satellite moves.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.atlas.pointing import Pointing
from scintatlas.atlas.weather.periods import Weather
from scintatlas.geometry.look import slant_range_km
from scintatlas.geometry.spread import Nodes, nodes_of
from scintatlas.link.mixture import YEAR_KNOTS, MovingFade


def column(percents: Sequence[float] | np.ndarray) -> np.ndarray:
    """Percents that broadcast against the sites."""
    return np.array(percents, np.float32)[:, None]


@dataclass(frozen=True)
class FixedTrack:
    pointing: Pointing

    @property
    def pointings(self) -> list[Pointing]:
        return [self.pointing]

    @property
    def lowest_deg(self) -> np.ndarray:
        return self.pointing.elevation_deg

    def levels(self, percents: Sequence[float], weather: Weather | None = None) -> np.ndarray:
        """The percents at which each pointing's values are needed, to find the track's at `percents`."""
        return column(percents)

    def exceeded(
        self, values: Iterable[np.ndarray], levels: np.ndarray, percents: Sequence[float]
    ) -> np.ndarray:
        """From each pointing's values at `levels`, what is exceeded for `percents` of the time in view."""
        return next(iter(values))

    def root_mean_square(self, values: Sequence[np.ndarray]) -> np.ndarray:
        return values[0]


@dataclass(frozen=True)
class MovingTrack:
    """A fixed path at each of some elevations, from the lowest up (ITU-R P.618-14, section 8)."""

    pointing: Pointing  # at the median elevation
    uneven: bool  # whether the track repeats

    @lazy
    def _nodes(self) -> Nodes:
        assert self.pointing.spread is not None
        return nodes_of(self.pointing.spread, uneven=self.uneven)

    @lazy
    def pointings(self) -> list[Pointing]:
        """Their ranges have a row for each class of altitude, ahead of the levels."""
        elevations, radius_km = self._nodes.elevation_deg, self.pointing.earth_radius_km
        ranges = slant_range_km(
            elevation_deg=elevations, altitude_km=self._nodes.altitude_km, earth_radius_km=radius_km
        )
        return [
            replace(self.pointing, elevation_deg=elevation, range_km=ranges[:, node, None], spread=None)
            for node, elevation in enumerate(elevations)
        ]

    @property
    def lowest_deg(self) -> np.ndarray:
        assert self.pointing.spread is not None
        return self.pointing.spread.elevation_deg[0]

    def levels(self, percents: Sequence[float], weather: Weather | None = None) -> np.ndarray:
        return weather.knots(YEAR_KNOTS) if weather else YEAR_KNOTS

    def greatest_of(self, values: Iterable[Sequence[np.ndarray]], levels: np.ndarray) -> MovingFade:
        """Of the one or two values that each pointing has at `levels`."""
        shape = (1, len(levels), self._nodes.shares.shape[-1])

        def table(values: Sequence[np.ndarray]) -> np.ndarray:
            full = [np.broadcast_to(value, np.broadcast_shapes(np.shape(value), shape)) for value in values]
            return np.stack(full, axis=2, dtype=np.float32).swapaxes(0, 1)

        return MovingFade(tuple(map(table, zip(*values, strict=True))), levels, self._nodes.shares)

    def exceeded(
        self, values: Iterable[np.ndarray], levels: np.ndarray, percents: Sequence[float]
    ) -> np.ndarray:
        return self.greatest_of(([value] for value in values), levels).level(column(percents))

    def root_mean_square(self, values: Sequence[np.ndarray]) -> np.ndarray:
        return np.sqrt(np.trapezoid(np.square(values), self._nodes.shares, axis=0), dtype=np.float32)


Track = FixedTrack | MovingTrack
