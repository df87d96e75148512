"""The distribution of a hop's fade, and that of the sum of two hops' independent fades.

The methods stop at the median, so better weather counts as the median's.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array, lazy

# The percents at which a hop's fade is tabulated: closest where the rain sets in, and on past the methods'
# range for the rare weather that adds little to an outage of 0.001 % or more.
_COMMON = (50, 40, 30, 20, 10, 9, 7.8, 6.4, 5, 3, 2)
_RARE = (1, 0.7, 0.45, 0.22, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4)
PERCENTS = np.array(_COMMON + _RARE, np.float32)[:, None]
# And those at which the sum of two is. At 50 % itself it leaps, if one hop fades far more than the other.
_SUMMED = np.array(
    [47, 35, 20, 10, 9, 8, 7, 6, 5, 4, 2.2, 1, 0.45, 0.15, 0.04, 0.012, 4e-3, 1e-3, 4e-4], np.float32
)[:, None]
_NEVER = np.float32(-30)  # the log of a share of time


class _Line:
    """Straight between knots of (rows, sites) with rising `x`, and on beyond the ends."""

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        slopes = np.diff(y, axis=0) / np.maximum(np.diff(x, axis=0), np.float32(1e-4))
        stretches, sites = slopes.shape
        # One complex number holds a stretch's slope and intercept, so that one look-up fetches both.
        self._pairs = np.stack([slopes.T, (y[:-1] - slopes * x[:-1]).T], axis=-1).view(np.complex64).ravel()
        self._starts = stretches * np.arange(sites)
        self._knots = x[1:-1]
        self._least, self._most = np.fmin.reduce(self._knots, axis=1), np.fmax.reduce(self._knots, axis=1)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        first = np.count_nonzero(self._most <= np.fmin.reduce(x, axis=None))
        last = np.count_nonzero(self._least <= np.fmax.reduce(x, axis=None))
        shape = np.broadcast_shapes(x.shape, self._knots.shape[1:])
        passed, is_past = np.full(shape, first, np.uint8), np.empty(shape, bool)
        for knot in self._knots[first:last]:
            np.greater_equal(x, knot, out=is_past)
            passed += is_past.view(np.uint8)
        pairs = self._pairs.take(passed.astype(np.intp) + self._starts, mode="wrap")
        y = pairs.real * x
        y += pairs.imag
        return y


class Exceedance:
    """From a float32 table of (levels, sites): the fade exceeded for each of the falling `percents`.

    Between levels, the log of the time is taken as linear in the log of the fade's excess over the first
    level's, plus `bend_db`. Either table may have one column for all the sites.
    """

    def __init__(
        self, fades_db: np.ndarray, percents: np.ndarray = PERCENTS, *, bend_db: Array = None
    ) -> None:
        self.median_db = fades_db[0]
        excess = fades_db - self.median_db
        for level in range(1, len(excess)):
            np.maximum(excess[level], excess[level - 1], out=excess[level])
        self._is_steady = excess[-1] == 0
        self.bend_db = excess[len(_COMMON)] / 2 + np.float32(1e-4) if bend_db is None else bend_db
        self._knots, self._log_shares = np.log(excess / self.bend_db + 1), np.log(percents / 100)

    @classmethod
    def of_greater(cls, first_db: np.ndarray, second_db: np.ndarray) -> Exceedance:
        """Of two fades that rise together, the second more steeply. Where it overtakes is a level too."""
        first_db, second_db = np.broadcast_arrays(first_db, second_db)
        lead = cls(second_db - first_db)
        behind_db = np.maximum(-lead.median_db, 0)
        crossing = np.clip(100 * np.exp(lead.log_share(behind_db)), 1.1 * PERCENTS[-1], PERCENTS[0])
        crossing = np.where(behind_db > 0, crossing, PERCENTS[0])[None]
        level = np.maximum(cls(first_db).level_db(crossing), cls(second_db).level_db(crossing))
        table = np.maximum(first_db, second_db)
        rarer = -np.concatenate([np.broadcast_to(PERCENTS, table.shape), crossing])
        order = np.argsort(rarer, axis=0, kind="stable")
        table, rarer = (np.take_along_axis(a, order, 0) for a in (np.concatenate([table, level]), rarer))
        return cls(table, -rarer, bend_db=lead.bend_db + np.minimum(behind_db, table[-1] - table[0]))

    @lazy
    def _forward(self) -> _Line:
        return _Line(self._knots, self._log_shares)

    @lazy
    def _back(self) -> _Line:
        return _Line(-self._log_shares, self._knots)

    def log_share(self, excess_db: np.ndarray) -> np.ndarray:
        """Of the time for which the fade is more than this above its median, from 0 up."""
        x = excess_db / self.bend_db
        x += 1
        log_share = self._forward(np.log(x, out=x))
        if self._is_steady.any():
            log_share += _NEVER * self._is_steady
        return log_share.clip(_NEVER, 0, out=log_share)

    def excess_db(self, percent: np.ndarray) -> np.ndarray:
        return self.bend_db * np.maximum(np.exp(self._back(-np.log(percent / 100))) - 1, 0)

    def level_db(self, percent: np.ndarray) -> np.ndarray:
        return self.median_db + self.excess_db(percent)

    def percent(self, fade_db: np.ndarray) -> np.ndarray:
        excess = fade_db - self.median_db
        return np.where(excess < 0, 100, 100 * np.exp(self.log_share(np.maximum(excess, 0))))


def _splits(*lower: float) -> np.ndarray:
    return np.array([0, *lower, 0.5, *(1 - share for share in reversed(lower)), 1], np.float32)[:, None]


# Ways to split an excess between the hops, as the first hop's shares of it.
_FINE = _splits(0.002, 0.005, 0.01, 0.02, 0.035, 0.06, 0.09, 0.13, 0.18, 0.24, 0.3, 0.36, 0.43)
_COARSE = _splits(0.03, 0.12, 0.28)


@dataclass(frozen=True)
class SumOfTwo:
    """The sum exceeds a level over an area of the unit square whose sides are the two hops' shares of time.

    Its edge is found at several splits of the level between the hops, and is a power law between them.
    """

    first: Exceedance
    second: Exceedance

    @property
    def median_db(self) -> np.ndarray:
        """The least that the sum can be."""
        return self.first.median_db + self.second.median_db

    def _shares(self, excess_db: np.ndarray, splits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the time with a greater excess: all of it, and that in which the first hop has most of it."""
        parts, middle = splits * excess_db, len(splits) // 2
        log_u, log_v = self.first.log_share(parts), self.second.log_share(parts)[::-1]
        log_corners = log_u + log_v
        corners = np.exp(log_corners)
        # A strip's area is the fall in ln u, times the logarithmic mean of uv at its two corners.
        growth = np.abs(np.diff(log_corners, axis=0))
        growth += np.float32(1e-3)
        strips = np.exp(-growth)
        np.subtract(1, strips, out=strips)
        strips /= growth
        strips *= np.maximum(corners[:-1], corners[1:])
        strips *= log_u[:-1] - log_u[1:]
        mostly_first = np.exp(log_u[-1]) + strips[middle:].sum(axis=0)
        total = mostly_first + strips[:middle].sum(axis=0) + np.exp(log_v[0]) - corners[0]
        return total, mostly_first - corners[middle] / 2

    def beyond(self, fade_db: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The percent of time beyond this fade, and the fraction of it in which the first hop is worse."""
        excess = fade_db - self.median_db
        total, first = self._shares(np.maximum(excess, 0), _FINE)
        return np.where(excess < 0, 100, 100 * total), np.clip(first / total, 0, 1)

    def tabulated(self, *, least_percent: float) -> SumTable:
        """The whole distribution down to that percent, a little less exactly than `beyond` gives it."""
        own = _SUMMED[: np.searchsorted(-_SUMMED[:, 0], -min(least_percent, 0.1) / 2) + 1]
        shares = [self._shares(excess, _COARSE)[0] for excess in self.worse_excess_db(own)]
        return SumTable(self, -np.log(own / 100), -np.log(np.minimum.accumulate(shares)))

    def worse_excess_db(self, percent: np.ndarray) -> np.ndarray:
        return np.maximum(self.first.excess_db(percent), self.second.excess_db(percent))

    def step_towards_db(self, percent: float, *, from_db: np.ndarray) -> np.ndarray:
        """An estimate of the level exceeded for `percent`, which is exact if `from_db` is that level."""
        own = np.array([[percent], [percent / 2]], np.float32)
        first, second = self.first.excess_db(own), self.second.excess_db(own)
        least, most = np.maximum(first[0], second[0]), first[1] + second[1]  # between which it must lie
        excess = np.clip(from_db - self.median_db, least, most)
        doublings = np.log2(100 / percent * self._shares(excess, _FINE)[0]).clip(-4, 4)
        return self.median_db + excess + (most - least) / 2 * doublings


@dataclass(frozen=True)
class SumTable:
    """How rarely the sum exceeds a level, against how rarely the worse hop alone does, as −ln of each share.

    The two are nearly in proportion, so a few levels serve, whatever bends each hop's distribution has.
    """

    fades: SumOfTwo
    alone: np.ndarray
    summed: np.ndarray

    def level_db(self, percent: np.ndarray) -> np.ndarray:
        alone = _Line(self.summed, self.alone)(-np.log(percent / 100))
        return self.fades.median_db + self.fades.worse_excess_db(100 * np.exp(-alone.clip(0, -_NEVER)))

    def percent(self, fade_db: np.ndarray) -> np.ndarray:
        excess = fade_db - self.fades.median_db
        shares = [hop.log_share(np.maximum(excess, 0)) for hop in (self.fades.first, self.fades.second)]
        alone = -np.maximum(*shares)
        summed = _Line(self.alone, self.summed)(np.minimum(alone, self.alone[-1]))
        return np.where(excess < 0, 100, 100 * np.exp(-summed - np.maximum(alone - self.alone[-1], 0)))
