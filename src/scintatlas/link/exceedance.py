"""The distribution of a hop's fade, and that of the sum of two hops' independent fades.

The methods stop at the median, so better weather counts as the median's.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.physics.distribution import excess_of
from scintatlas.physics.roots import solve

# The percents of the year at which a hop's fade is tabulated: closest where the rain sets in, and on past
# the methods' range for the rare weather that adds little to an outage of 0.001 % or more.
_COMMON = (50, 40, 30, 20, 10, 9, 7.8, 6.4, 5, 3, 1.8)
_RARE = (1, 0.7, 0.48, 0.3, 0.17, 0.1, 0.05, 0.022, 0.01, 0.0045, 0.002, 0.001, 3e-4, 1e-4)
YEAR_KNOTS = np.array(_COMMON + _RARE, np.float32)[:, None]
_NEVER = np.float32(-30)  # the log of a share of time


class _Line:
    """Straight between knots of (rows, sites) with rising `x`, and on beyond the ends."""

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        slopes = np.diff(y, axis=0) / np.maximum(np.diff(x, axis=0), np.float32(1e-4))
        stretches, sites = slopes.shape
        self._slopes, self._intercepts = slopes.T.ravel(), (y[:-1] - slopes * x[:-1]).T.ravel()
        self._starts = stretches * np.arange(sites)
        self._knots = x[1:-1]
        self._least, self._most = np.fmin.reduce(self._knots, axis=1), np.fmax.reduce(self._knots, axis=1)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        # Only the knots that some values have passed, and others not, need to be looked at.
        first = np.count_nonzero(self._most <= np.fmin.reduce(x, axis=None))
        last = np.count_nonzero(self._least <= np.fmax.reduce(x, axis=None))
        passed = np.full(np.broadcast_shapes(x.shape, self._knots.shape[1:]), first, np.uint8)
        for knot in self._knots[first:last]:
            passed += (x >= knot).view(np.uint8)
        stretch = passed + self._starts
        return self._slopes.take(stretch, mode="wrap") * x + self._intercepts.take(stretch, mode="wrap")


@dataclass(frozen=True)
class Exceedance:
    """The log of the time for which a fade is exceeded, linear between knots in ln(1 + excess/bend).

    The excess is that over the median. Arrays are float32, and may have one column for all the sites.
    """

    median_db: np.ndarray
    bend_db: np.ndarray
    knots: np.ndarray
    log_shares: np.ndarray

    @classmethod
    def of(
        cls, fades_db: np.ndarray, percents: np.ndarray, *, bend_db: np.ndarray | None = None
    ) -> Exceedance:
        """From the fade that is exceeded for each of the falling `percents`, as (levels, sites)."""
        excess, own_bend_db = excess_of(fades_db, percents=percents)
        bend_db = own_bend_db + np.float32(1e-4) if bend_db is None else bend_db
        return cls(fades_db[0], bend_db, np.log(excess / bend_db + 1), np.log(percents / 100))

    @lazy
    def _forward(self) -> _Line:
        return _Line(self.knots, self.log_shares)

    @lazy
    def _back(self) -> _Line:
        return _Line(-self.log_shares, self.knots)

    def log_share(self, excess_db: np.ndarray) -> np.ndarray:
        """Of the time for which the fade is more than this above its median, from 0 up."""
        log_share = self._forward(np.log(excess_db / self.bend_db + 1))
        if (is_steady := self.knots[-1] == 0).any():
            log_share += _NEVER * is_steady
        return log_share.clip(_NEVER, 0, out=log_share)

    def excess_db(self, percent: np.ndarray) -> np.ndarray:
        return self.bend_db * np.maximum(np.exp(self._back(-np.log(percent / 100))) - 1, 0)

    def level_db(self, percent: np.ndarray) -> np.ndarray:
        return self.median_db + self.excess_db(percent)

    def percent(self, fade_db: np.ndarray) -> np.ndarray:
        excess = fade_db - self.median_db
        return np.where(excess < 0, 100, 100 * np.exp(self.log_share(np.maximum(excess, 0))))


def _splits(*lower: float) -> np.ndarray:
    return np.array([0, *lower, 0.5, *(1 - share for share in reversed(lower)), 1], np.float32)


# Ways to split an excess between the hops, as the first hop's shares of it. An outage needs many, since it
# can change a great deal within a tenth of a decibel. A level, or a mean over many outages, does not.
_FINE = _splits(0.002, 0.005, 0.01, 0.02, 0.035, 0.06, 0.09, 0.13, 0.18, 0.24, 0.3, 0.36, 0.43)
_COARSE = _splits(0.03, 0.12, 0.28)
_BLOCK = 150_000  # values in hand at once, to stay in the processor's cache


def _strips(excess_db: np.ndarray, hops: SumOfTwo, splits: np.ndarray) -> tuple[np.ndarray, ...]:
    """The sum exceeds a level over an area of the unit square of the hops' shares of time, u and v.

    Its edge is found at each split of the level between the hops, and is a power law between them. This
    gives ln u and ln v at each split, and the area of each strip between two.
    """
    parts = np.multiply.outer(splits, excess_db)
    log_u, log_v = hops.first.log_share(parts), hops.second.log_share(parts)[::-1]
    log_corners = log_u + log_v
    # A strip's area is the fall in ln u, times the logarithmic mean of uv at its two corners.
    growth = np.abs(log_corners[1:] - log_corners[:-1]) + np.float32(1e-3)
    mean = np.exp(np.maximum(log_corners[:-1], log_corners[1:])) * (1 - np.exp(-growth)) / growth
    return log_u, log_v, (log_u[:-1] - log_u[1:]) * mean


def _share(excess_db: np.ndarray, hops: SumOfTwo, splits: np.ndarray) -> np.ndarray:
    """Of the time for which the sum's excess is greater: the strips, and the margins on either side."""
    if excess_db.ndim > 1 and len(excess_db) > (
        rows := max(_BLOCK // (splits.size * excess_db.shape[-1]), 1)
    ):
        return np.concatenate(
            [_share(excess_db[i : i + rows], hops, splits) for i in range(0, len(excess_db), rows)]
        )
    log_u, log_v, strips = _strips(excess_db, hops, splits)
    return sum(strips, np.exp(log_u[-1])) + np.exp(log_v[0]) * (1 - np.exp(log_u[0]))


@dataclass(frozen=True)
class SumOfTwo:
    first: Exceedance
    second: Exceedance

    @property
    def median_db(self) -> np.ndarray:
        """The least that the sum can be."""
        return self.first.median_db + self.second.median_db

    def percent(self, fade_db: np.ndarray, *, roughly: bool = False) -> np.ndarray:
        """For which this fade is exceeded."""
        excess = fade_db - self.median_db
        share = _share(np.maximum(excess, 0), self, _COARSE if roughly else _FINE)
        return np.where(excess < 0, 100, 100 * share)

    def percent_by_first(self, fade_db: np.ndarray) -> np.ndarray:
        """The part of `percent` in which the first hop has most of the excess."""
        log_u, log_v, strips = _strips(np.maximum(fade_db - self.median_db, 0), self, _FINE)
        middle = _FINE.size // 2
        # While both have over half of it, the hop with the longer tail is more often the worse.
        first_fall, second_fall = log_u[middle] - log_u[-1], log_v[middle] - log_v[0]
        by_second = np.exp(log_u + log_v)[middle] * first_fall / np.maximum(first_fall + second_fall, 1e-6)
        return 100 * (sum(strips[middle:], np.exp(log_u[-1])) - by_second)

    def level_db(self, percent: np.ndarray, *, near_db: np.ndarray | None = None) -> np.ndarray:
        """Exceeded for each of a column of percents. It is `near_db` exactly, if `percent` is that fade's."""
        first, second = (hop.excess_db(np.stack([percent, percent / 2])) for hop in (self.first, self.second))
        # It is no less than the worse hop's alone, nor more than the two have for half of that time each.
        least, most = np.maximum(first[0], second[0]), first[1] + second[1]
        gained = np.maximum(first[1], second[1]) - least
        slope, width = np.float32(0.7) / (gained + np.float32(1e-6)), 0.002 + 0.001 * least
        # A search that is built on this needs it smooth, which a looser stop would not be.
        splits, most_miss = (_COARSE, 0.03) if near_db is None else (_FINE, 0.002)
        excess = solve(
            lambda excess_db, hops: -np.log(_share(excess_db, hops, splits)),
            target=-np.log(percent / 100),
            bracket=(least, most),
            start=np.hypot(first[0], second[0]) if near_db is None else near_db - self.median_db,
            slope=slope,
            tolerance=np.minimum(10 * width * slope, most_miss),
            width=width,
            inputs=(self,),
        )
        return self.median_db + excess
