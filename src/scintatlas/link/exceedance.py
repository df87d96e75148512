"""The distribution of a hop's fade, and that of the sum of two hops' independent fades.

The methods stop at the median, so better weather counts as the median's.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array

_TINY = np.float32(1e-12)
_NEVER = np.float32(-30)  # the log of a share of time


def _row_below(knots: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For `knots` of (rows, sites), the flat index of the stretch between two rows that holds each value."""
    shape = np.broadcast_shapes(values.shape, knots.shape[1:])
    passed, is_past = np.zeros(shape, np.uint8), np.empty(shape, bool)
    for knot in knots[1:-1]:
        np.greater(values, knot, out=is_past)
        passed += is_past.view(np.uint8)
    index = passed.astype(np.intp)
    if (sites := knots.shape[1]) > 1:
        index *= sites
        index += np.arange(sites)
    return index


class _Line:
    """Straight between knots of (rows, sites) with rising `x`, and on beyond the ends."""

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        self.x, y = np.broadcast_arrays(x, y)
        self.slopes = np.diff(y, axis=0) / np.maximum(np.diff(self.x, axis=0), np.float32(1e-4))
        self.intercepts = y[:-1] - self.slopes * self.x[:-1]
        self.x = x

    def __call__(self, x: np.ndarray) -> np.ndarray:
        index = _row_below(self.x, x)
        if self.x.shape[1] < self.slopes.shape[1]:
            index = index * self.slopes.shape[1] + np.arange(self.slopes.shape[1])
        y = self.slopes.take(index, mode="wrap")
        y *= x
        y += self.intercepts.take(index, mode="wrap")
        return y


class Exceedance:
    """From a float32 table of (levels, sites): the fade exceeded for each of `percents`, from 50 down.

    Between levels, the log of the time is taken as linear in the log of the fade's excess over its median,
    plus `bend_db`. Either table may have one column for all the sites.
    """

    def __init__(self, fades_db: np.ndarray, percents: np.ndarray, *, bend_db: Array = 0.0) -> None:
        self.median_db = fades_db[0]
        excess = fades_db - self.median_db
        for level in range(1, len(excess)):
            np.maximum(excess[level], excess[level - 1], out=excess[level])
        self._varies = excess[-1] > 0
        self._bend = excess[len(excess) // 2] / 2 + np.float32(1e-4) + bend_db
        knots, log_shares = np.log(excess / self._bend + 1), np.log(percents / 100)
        self._forward, self._back = _Line(knots, log_shares), _Line(-log_shares, knots)

    @classmethod
    def of_greater(cls, first_db: np.ndarray, second_db: np.ndarray, percents: np.ndarray) -> Exceedance:
        """Of two fades that rise together, the second more steeply. Where it overtakes is a level too."""
        first_db, second_db = np.broadcast_arrays(first_db, second_db)
        lead = cls(second_db - first_db, percents)
        behind_db = np.maximum(-lead.median_db, 0)
        crossing = np.clip(100 * np.exp(lead.log_share(behind_db)), 1.1 * percents[-1], percents[0])
        crossing = np.where(behind_db > 0, crossing, percents[0])[None]
        level = np.maximum(
            *(one.level_db(crossing) for one in (cls(first_db, percents), cls(second_db, percents)))
        )
        table = np.maximum.accumulate(np.maximum(first_db, second_db))
        rarer = -np.concatenate([np.broadcast_to(percents, table.shape), crossing])
        order = np.argsort(rarer, axis=0, kind="stable")
        table, rarer = (np.take_along_axis(a, order, 0) for a in (np.concatenate([table, level]), rarer))
        return cls(table, -rarer, bend_db=np.minimum(behind_db, table[-1] - table[0]) / 2)

    def log_share(self, excess_db: np.ndarray) -> np.ndarray:
        """Of the time for which the fade is more than this above its median, from 0 up."""
        x = excess_db / self._bend
        x += 1
        log_share = self._forward(np.log(x, out=x))
        if not self._varies.all():
            log_share += _NEVER * ~self._varies
        return np.maximum(log_share, _NEVER, out=log_share)

    def excess_db(self, log_share: np.ndarray) -> np.ndarray:
        return self._bend * np.maximum(np.exp(self._back(-log_share)) - 1, 0)

    def level_db(self, percent: np.ndarray) -> np.ndarray:
        return self.median_db + self.excess_db(np.log(percent / 100))

    def percent(self, fade_db: np.ndarray) -> np.ndarray:
        excess = fade_db - self.median_db
        return np.where(excess < 0, 100, 100 * np.exp(self.log_share(np.maximum(excess, 0))))


def _splits(*lower: float) -> np.ndarray:
    return np.array([0, *lower, 0.5, *(1 - share for share in reversed(lower)), 1], np.float32)[:, None]


# Ways to split an excess between the hops, as the first hop's shares of it.
_FINE = _splits(0.002, 0.005, 0.01, 0.02, 0.035, 0.06, 0.09, 0.13, 0.18, 0.24, 0.3, 0.36, 0.43)
_COARSE = _splits(0.02, 0.08, 0.18, 0.32)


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
        corners = np.exp(log_u + log_v)
        fall = np.maximum(log_u[:-1] - log_u[1:], 0)
        growth = log_v[1:] - log_v[:-1] - fall
        steps = corners[:-1] - corners[1:]
        is_flat = np.abs(growth) < 0.01
        strips = fall * np.where(is_flat, corners[1:] + steps / 2, -steps / np.where(is_flat, 1, growth))
        mostly_first = np.exp(log_u[-1]) + strips[middle:].sum(axis=0)
        total = mostly_first + strips[:middle].sum(axis=0) + np.exp(log_v[0]) - corners[0]
        return total, mostly_first - corners[middle] / 2

    def percent(self, fade_db: np.ndarray, *, fine: bool = True) -> np.ndarray:
        """For a fade at each site."""
        excess = fade_db - self.median_db
        total, _ = self._shares(np.maximum(excess, 0), _FINE if fine else _COARSE)
        return np.where(excess < 0, 100, 100 * total)

    def first_share(self, fade_db: np.ndarray) -> np.ndarray:
        """Of the time beyond this fade, the fraction in which the first hop's has risen the more."""
        total, first = self._shares(np.maximum(fade_db - self.median_db, 0), _FINE)
        return np.clip(first / total, 0, 1)

    def levels_db(self, percents: Sequence[float], *, fine: bool = False) -> np.ndarray:
        excesses = np.stack([self._excess_db(percent, fine=fine) for percent in percents])
        return self.median_db + np.minimum.accumulate(excesses)

    def _excess_db(self, percent: float, *, fine: bool) -> np.ndarray:
        """The hops' own excesses at one share of time, added, are near the answer. So that share is sought.

        The steps are fixed in number, so that a cell's result does not depend on its neighbours.
        """
        target = np.log(np.full(1, percent / 100, np.float32))

        def added_db(log_share: np.ndarray) -> np.ndarray:
            return self.first.excess_db(log_share) + self.second.excess_db(log_share)

        def misfit(log_share: np.ndarray) -> np.ndarray:
            return np.log(self._shares(added_db(log_share), _FINE if fine else _COARSE)[0]) - target

        last, last_misfit = target, misfit(target)
        guess = last - np.clip(0.8 * last_misfit, -1, 1)
        for _ in range(4 if fine else 1):
            error, step = misfit(guess), guess - last
            slope = np.clip((error - last_misfit) / np.where(np.abs(step) < 1e-3, 1e-3, step), 0.5, 4)
            last, last_misfit, guess = guess, error, guess - np.clip(error / slope, -1, 1)
        return added_db(guess)
