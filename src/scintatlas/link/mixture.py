"""Weather and a changing elevation together (ITU-R P.618-14, section 8).

The percent of time for which a level is exceeded is the sum, over elevations, of the share of time
spent there times the percent for which a fixed path there exceeds it.
"""

from collections.abc import Sequence

import numpy as np

# The percents at which each elevation's weather is tabulated, with every bend of the methods among them.
# The last lies beyond the methods' range, for the elevations that add least to a sum of 0.001 % or more.
LEVELS = np.array([50, 30, 20, 10, 5, 3, 2, 1, 0.6, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0001], np.float32)
ONE_PERCENT = LEVELS.tolist().index(1)
_HALF_LOGS = np.log(LEVELS) / 2
# Fixed, so that a cell's result does not depend on its neighbours in the array.
_HALVINGS, _SECANTS = 5, 2
_BLOCK = 50_000  # values in hand at once, to stay in the CPU's cache
_TINY = np.float32(1e-20)


class _Ramp:
    """The share of each stretch between two elevations over which a value, linear along it, exceeds a level."""

    def __init__(self, values: np.ndarray) -> None:
        self.top = np.maximum(values[:, 1:], values[:, :-1])
        self.steepness = 1 / np.maximum(np.abs(np.diff(values, axis=1)), np.float32(1e-12))

    def above(self, level: np.ndarray) -> np.ndarray:
        share = self.top - level
        share *= self.steepness
        return share.clip(0, 1, out=share)


class _Mixture:
    """Log percent is taken as linear between elevations, and in a square root of the value between levels.

    The methods stop at the median, so better weather counts as the median's.
    """

    def __init__(self, table: np.ndarray, shares: np.ndarray) -> None:
        self.median = table[0]
        rise = table - self.median
        for level in range(1, len(rise)):
            np.maximum(rise[level], rise[level - 1], out=rise[level])
        self.always, self.ever = _Ramp(self.median), _Ramp(self.median + rise[-1])
        self.bend = rise[ONE_PERCENT] / 2
        self.roots = np.sqrt(rise + self.bend)
        steps = np.diff(_HALF_LOGS[: len(table)])[:, None, None, None]
        self.slopes = steps / np.maximum(np.diff(self.roots, axis=0), _TINY)
        self.cells = np.arange(self.median.size).reshape(self.median.shape)
        self.weights = np.diff(shares).astype(np.float32)[:, None] / len(self.median)

    def percent(self, level: np.ndarray) -> np.ndarray:
        """For levels of shape (any, sites)."""
        level = level[:, None, None]
        root = level - self.median
        np.maximum(root, 0, out=root)
        root += self.bend
        np.minimum(np.sqrt(root, out=root), self.roots[-1], out=root)
        passed = np.zeros(root.shape, np.uint8)
        for knot in self.roots[1:-1]:
            passed += (root > knot).view(np.uint8)
        at = passed.astype(np.intp)
        half_log = _HALF_LOGS.take(at, mode="wrap")
        at *= self.cells.size
        at += self.cells
        root -= self.roots.take(at, mode="wrap")
        root *= self.slopes.take(at, mode="wrap")
        root += half_log
        half = np.exp(root, out=root)
        # Simpson's rule along each stretch, whose ends have the percents a² and b².
        a, b = half[:, :, :-1], half[:, :, 1:]
        mean = np.square(a + b)
        mean += 2 * a * b
        always = self.always.above(level)
        mean *= self.ever.above(level) - always
        mean += 600 * always
        mean *= self.weights / 6
        return mean.sum(axis=(1, 2))

    def _each(self, percent: float) -> np.ndarray:
        """What each elevation alone exceeds for that percent."""
        count = len(self.roots)
        place = float(np.interp(-np.log(np.float32(percent)) / 2, -_HALF_LOGS[:count], np.arange(count)))
        below = min(int(place), count - 2)
        root = self.roots[below] + (self.roots[below + 1] - self.roots[below]) * (place - below)
        return self.median + (root - self.roots[0]) * (root + self.roots[0])

    def levels(self, percents: Sequence[float]) -> np.ndarray:
        """The answer lies between the best elevation's and the worst's. Bisection, then false position."""
        each = np.stack([self._each(percent) for percent in percents])
        low, high = each.min(axis=(1, 2)), each.max(axis=(1, 2))
        target = np.array(percents, np.float32)[:, None]
        at_low = at_high = np.full_like(low, -1)
        for step in range(_HALVINGS + 1 + _SECANTS):
            if step < _HALVINGS:
                level = (low + high) / 2
            elif step == _HALVINGS:
                level = np.where(at_low < 0, low, np.where(at_high < 0, high, (low + high) / 2))
            else:
                level = _false_position(low, high, at_low, at_high, target)
            found = self.percent(level)
            is_low = found > target
            low, at_low = np.where(is_low, level, low), np.where(is_low, found, at_low)
            high, at_high = np.where(is_low, high, level), np.where(is_low, at_high, found)
        return np.minimum.accumulate(_false_position(low, high, at_low, at_high, target))


def _false_position(
    low: np.ndarray, high: np.ndarray, at_low: np.ndarray, at_high: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """In the root of the percent, which serves both a tail and a sharp end."""
    first, last = np.sqrt(np.maximum(at_low, 0)), np.sqrt(np.maximum(at_high, 0))
    return low + (high - low) * np.clip((first - np.sqrt(target)) / np.maximum(first - last, _TINY), 0, 1)


def _blocks(table: np.ndarray, rows: int) -> list[np.ndarray]:
    sites = max(_BLOCK // (rows * table[0, ..., 0].size), 1)
    return np.split(table, range(sites, table.shape[-1], sites), axis=-1)


def mixed_levels(*, table: np.ndarray, shares: np.ndarray, percents: Sequence[float]) -> np.ndarray:
    """The level exceeded for each of the rising `percents` of the time, as (percents, sites).

    `table` is float32, of shape (levels, ranges, elevations, sites): what a fixed path exceeds for each
    of LEVELS, which may stop at 1 % if nothing changes beyond. The ranges are equally likely, and
    `shares` of the time, from 0 to 1, are spent below the elevations.
    """
    blocks = _blocks(table, max(len(percents), 4))
    return np.concatenate([_Mixture(block, shares).levels(percents) for block in blocks], axis=-1)


def mixed_percent(*, table: np.ndarray, shares: np.ndarray, level: float) -> np.ndarray:
    """The percent of time for which `level` is exceeded at each site. See `mixed_levels`."""
    at = np.full((1, 1), level, np.float32)
    return np.concatenate([_Mixture(block, shares).percent(at)[0] for block in _blocks(table, 4)])
