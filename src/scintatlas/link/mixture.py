"""Weather and a changing elevation together (ITU-R P.618-14, section 8).

The percent of time for which a level is exceeded is the sum, over elevations, of the share of time
spent there times the percent for which a fixed path there exceeds it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

# The percents at which each elevation's weather is tabulated, with every bend of the methods among them.
# The last lies beyond the methods' range, for the elevations that add least to a sum of 0.001 % or more.
LEVELS = np.array(
    [50, 40, 30, 20, 10, 5, 3, 2, 1, 0.6, 0.3, 0.17, 0.1, 0.03, 0.01, 0.003, 0.001, 3e-4, 1e-4], np.float32
)
ONE_PERCENT = LEVELS.tolist().index(1)
_HALF_LOGS = np.log(LEVELS) / 2
# The steps are fixed in number, so that a cell's result does not depend on its neighbours in the array.
_SECANTS = 2
_BLOCK = 240_000  # values in hand at once: more leave the cache, and with fewer threads wait for each other
_TINY = np.float32(1e-20)


class _Ramp:
    """The share of each stretch of elevation over which a value, linear along it, exceeds a level."""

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
        self.median = table[0].copy()
        rise = np.subtract(table, self.median, order="C")
        for level in range(1, len(rise)):
            np.maximum(rise[level], rise[level - 1], out=rise[level])
        self.always, self.ever = _Ramp(self.median), _Ramp(self.median + rise[-1])
        self.bend = rise[ONE_PERCENT] / 2
        self.roots = np.sqrt(rise + self.bend)
        half_logs, steps = _HALF_LOGS[: len(table), None, None, None], self.roots[1:] - self.roots[:-1]
        self.slopes = (half_logs[1:] - half_logs[:-1]) * (steps > 0) / (steps + _TINY)
        self.intercepts = half_logs[:-1] - self.slopes * self.roots[:-1]
        self.cells = np.arange(self.median.size, dtype=np.int32).reshape(self.median.shape)
        self.weights = (shares[1:] - shares[:-1]) / (6 * len(self.median))

    def _root_percent(self, level: np.ndarray) -> np.ndarray:
        """The square root of the percent for which each elevation alone exceeds the level."""
        root = level - self.median
        root += self.bend
        np.sqrt(np.maximum(root, self.bend, out=root), out=root)
        np.minimum(root, self.roots[-1], out=root)
        is_past = root > self.roots[1:-1, None]
        at = is_past.view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.int32)
        at *= self.cells.size
        at += self.cells
        index = at.astype(np.intp)
        root *= self.slopes.take(index, mode="wrap")
        root += self.intercepts.take(index, mode="wrap")
        return np.exp(root, out=root)

    def percent(self, level: np.ndarray) -> np.ndarray:
        """For levels of shape (any, sites)."""
        level = level[:, None, None]
        half = self._root_percent(level)
        # Simpson's rule along each stretch, whose ends have the percents a² and b²: (a² + 4ab + b²)/6.
        a, b = half[:, :, :-1], half[:, :, 1:]
        mean = 4 * b
        mean += a
        mean *= a
        mean += b * b
        always, sometimes = self.always.above(level), self.ever.above(level)
        sometimes -= always
        mean *= sometimes
        always *= 600
        mean += always
        mean *= self.weights
        return mean.sum(axis=(1, 2))

    def _each(self, percents: np.ndarray) -> np.ndarray:
        """What each elevation alone exceeds for those percents."""
        count = len(self.roots)
        place = np.interp(-np.log(percents) / 2, -_HALF_LOGS[:count], np.arange(count)).astype(np.float32)
        below = np.minimum(place.astype(np.intp), count - 2)
        root = self.roots[below]
        root += (self.roots[below + 1] - root) * (place - below).astype(np.float32)[:, None, None, None]
        return self.median + (root - self.roots[0]) * (root + self.roots[0])

    def levels(self, percents: Sequence[float], halvings: int) -> np.ndarray:
        """The answer lies between the best elevation's and the worst's."""
        target = np.array(percents, np.float32)[:, None]
        each = self._each(target[:, 0])
        low, high = each.min(axis=(1, 2)), each.max(axis=(1, 2))
        if (is_open := (low != high).any(axis=1)).any():  # not so for rain, when it is dry at every elevation
            low[is_open] = self._solved(low[is_open], high[is_open], target[is_open], halvings)
        return np.minimum.accumulate(low)

    def _solved(self, low: np.ndarray, high: np.ndarray, target: np.ndarray, halvings: int) -> np.ndarray:
        """Bisection, then false position."""
        at_low = at_high = np.full_like(low, -1)
        for step in range(halvings + _SECANTS):
            if step < halvings:
                level = (low + high) / 2
            else:
                # An end that bisection never moved has yet to be tried.
                inner = _false_position(low, high, at_low, at_high, target)
                level = np.where(at_low < 0, low, np.where(at_high < 0, high, inner))
            found = self.percent(level)
            is_low = found > target
            low, at_low = np.where(is_low, level, low), np.where(is_low, found, at_low)
            high, at_high = np.where(is_low, high, level), np.where(is_low, at_high, found)
        return _false_position(low, high, at_low, at_high, target)


class _MixtureOfGreater(_Mixture):
    """Of the greater of two values that rise together. Each is smooth, but the greater has a corner."""

    def __init__(self, table: np.ndarray, second: np.ndarray, shares: np.ndarray) -> None:
        super().__init__(np.maximum(table, second), shares)
        self.parts = [(_Mixture(one, shares), one.max(axis=0)) for one in (table, second)]

    def _root_percent(self, level: np.ndarray) -> np.ndarray:
        return np.maximum(*(part._root_percent(level) * (level < top) for part, top in self.parts))

    def _each(self, percents: np.ndarray) -> np.ndarray:
        return np.maximum(*(part._each(percents) for part, _ in self.parts))


def _false_position(
    low: np.ndarray, high: np.ndarray, at_low: np.ndarray, at_high: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """In the root of the percent, which serves both a tail and a sharp end."""
    first, last = np.sqrt(np.maximum(at_low, 0)), np.sqrt(np.maximum(at_high, 0))
    return low + (high - low) * np.clip((first - np.sqrt(target)) / np.maximum(first - last, _TINY), 0, 1)


def _mixtures(
    table: np.ndarray, second: np.ndarray | None, shares: np.ndarray, *, rows: int
) -> Iterator[_Mixture]:
    sites = max(_BLOCK // (max(rows, 4) * table[0, ..., 0].size), 1)
    for start in range(0, table.shape[-1], sites):
        some = np.s_[..., start : start + sites]
        yield (
            _Mixture(table[some], shares[some])
            if second is None
            else _MixtureOfGreater(table[some], second[some], shares[some])
        )


def mixed_levels(
    *,
    table: np.ndarray,
    shares: np.ndarray,
    percents: Sequence[float],
    halvings: int,
    second: np.ndarray | None = None,
) -> np.ndarray:
    """The level exceeded for each of the rising `percents` of the time, as (percents, sites).

    `table` is float32, of shape (levels, ranges, elevations, sites): what a fixed path exceeds for each
    of LEVELS, which may stop at 1 % if nothing changes beyond. The ranges are equally likely, and
    `shares` of the time, from 0 to 1, are spent below each site's elevations. Five `halvings` serve
    any table, and three one whose values spread far more with the weather than with the elevation.
    With a `second` table, the value is the greater of the two.
    """
    is_new = _unlike_neighbour(shares, table) if second is None else None
    if is_new is not None:
        table, shares = table[..., is_new], shares[:, is_new]
    mixtures = _mixtures(table, second, shares, rows=len(percents))
    levels = np.concatenate([mixture.levels(percents, halvings) for mixture in mixtures], axis=-1)
    return levels if is_new is None else levels[:, is_new.cumsum() - 1]


def _unlike_neighbour(shares: np.ndarray, table: np.ndarray) -> np.ndarray | None:
    """Which sites differ from the one before, if few do, as on a parallel where weather plays no part."""
    is_new = np.ones(shares.shape[-1], bool)
    is_new[1:] = False
    for values in (shares, table[-1], table):
        is_new[1:] |= (values[..., 1:] != values[..., :-1]).any(axis=tuple(range(values.ndim - 1)))
        if is_new.mean() > 0.5:
            return None
    return is_new


def mixed_percents(
    *, table: np.ndarray, shares: np.ndarray, levels: np.ndarray, second: np.ndarray | None = None
) -> np.ndarray:
    """The percent of time for which each of `levels` is exceeded, as (levels, sites). See `mixed_levels`."""
    at = np.asarray(levels, np.float32)[:, None]
    return np.concatenate(
        [mixture.percent(at) for mixture in _mixtures(table, second, shares, rows=len(at))], axis=-1
    )
