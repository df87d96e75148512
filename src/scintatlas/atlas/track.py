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
from scintatlas.geometry.look import slant_range_km
from scintatlas.geometry.spread import Nodes, nodes_of
from scintatlas.link.mixture import LEVELS, ONE_PERCENT, mixed_levels, mixed_percents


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

    def levels(self, percents: Sequence[float]) -> np.ndarray:
        """The percents at which each pointing's values are needed, to find the track's at `percents`."""
        return column(percents)

    def exceeded(
        self,
        values: Iterable[np.ndarray],
        percents: Sequence[float],
        *,
        halvings: int = 5,
        held: bool = False,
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

    def levels(self, percents: Sequence[float]) -> np.ndarray:
        return column(LEVELS)

    def table(self, values: Iterable[np.ndarray]) -> np.ndarray:
        """As (levels, ranges, elevations, sites)."""
        shape = (1, LEVELS.size, self._nodes.shares.shape[-1])
        full = [np.broadcast_to(value, np.broadcast_shapes(np.shape(value), shape)) for value in values]
        return np.stack(full, axis=2, dtype=np.float32).swapaxes(0, 1)

    def exceeded(
        self,
        values: Iterable[np.ndarray],
        percents: Sequence[float],
        *,
        halvings: int = 5,
        held: bool = False,
    ) -> np.ndarray:
        """See `mixed_levels` for `halvings`. Values that are `held` do not change below 1 %."""
        table = self.table(values)[: ONE_PERCENT + 1 if held else None]
        return mixed_levels(table=table, shares=self._nodes.shares, percents=percents, halvings=halvings)

    def _of_greatest(self, values: Sequence[Sequence[np.ndarray]]) -> dict[str, np.ndarray]:
        tables = (self.table(one) for one in zip(*values, strict=True))
        return dict(zip(("table", "second"), tables, strict=False), shares=self._nodes.shares)

    def greatest_exceeded(
        self, values: Sequence[Sequence[np.ndarray]], percents: Sequence[float]
    ) -> np.ndarray:
        """As `exceeded`, for the greatest of the one or two values that each pointing has."""
        return mixed_levels(percents=percents, halvings=5, **self._of_greatest(values))

    def percents_above(self, values: Sequence[Sequence[np.ndarray]], levels: np.ndarray) -> np.ndarray:
        """Its inverse."""
        return mixed_percents(levels=levels, **self._of_greatest(values))

    def root_mean_square(self, values: Sequence[np.ndarray]) -> np.ndarray:
        return np.sqrt(np.trapezoid(np.square(values), self._nodes.shares, axis=0), dtype=np.float32)


Track = FixedTrack | MovingTrack
