"""Streaming series into weighted means, a block of steps at a time."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from scintatlas.sources.climate.files.climatology import weighted_mean
from scintatlas.sources.climate.files.file_variables import BLOCK_VALUES
from scintatlas.sources.climate.files.grids import NativeGrid, same_grid
from scintatlas.sources.climate.files.series import Series

LEAST_YEARS = 15  # for the spread of the years' totals
_WHOLE_MONTH = 0.8999  # nine tenths of its days, to single precision
_PIECE_VALUES = 1_000_000  # worked on at a time

# A month, the weights of a few of its steps, and each of some variables' maps for those steps.
StepBatch = tuple[int, np.ndarray, list[np.ndarray]]


def batches(streams: list[Series], grid: NativeGrid, *, by: np.ndarray | None = None) -> Iterator[StepBatch]:
    """Every step of the first stream, with the same step of the others, on `grid`.

    The month is the calendar's, from 0, unless `by` gives one for each step of the first stream.
    """
    keys, weights = streams[0].keys, streams[0].weights().astype(np.float32)
    months = streams[0].months % 12 if by is None else by
    movers = [_mover(series.grid, grid) for series in streams]
    block = max(BLOCK_VALUES // max(int(np.prod(series.grid.shape)) for series in streams), 1)
    piece = max(_PIECE_VALUES // int(np.prod(grid.shape)), 1)
    for start in range(0, keys.size, block):
        maps = [series.read(keys[start : start + block]) for series in streams]
        for month in np.unique(months[start : start + block]):
            steps = np.flatnonzero(months[start : start + block] == month)
            for some in np.split(steps, range(piece, steps.size, piece)):
                yield (
                    month,
                    weights[start + some],
                    [move(m[some]) for move, m in zip(movers, maps, strict=True)],
                )
        del maps


def _mover(source: NativeGrid, target: NativeGrid) -> Callable[[np.ndarray], np.ndarray]:
    if same_grid(source, target):
        return lambda values: values
    sample = source.sampler(target.nodes())

    def move(values: np.ndarray) -> np.ndarray:
        valid = np.isfinite(values)
        means = weighted_mean(sample(np.where(valid, values, 0)), sample(valid.astype(np.float32)))
        return means.reshape(-1, *target.shape)

    return move


def average(stream: Iterable[StepBatch], means: np.ndarray, years: "YearlyTotals | None" = None) -> None:
    """Fill `means`, zeros of shape (variables, months, rows, columns), from steps that have them all."""
    totals = np.zeros_like(means[0])
    for month, weights, maps in stream:
        valid = np.isfinite(maps[0])
        for values in maps[1:]:
            valid &= np.isfinite(values)
        total = _weighted_sum(valid, valid, weights)
        totals[month % 12] += total
        for sums, values in zip(means, maps, strict=True):
            added = _weighted_sum(values, valid, weights)
            sums[month % 12] += added
        if years:
            years.add(month, float(weights.sum()), added, total)
    totals[totals == 0] = np.nan
    means /= totals


def _weighted_sum(values: np.ndarray, valid: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return (np.where(valid, values, np.float32(0)) * weights[:, None, None]).sum(axis=0)


class YearlyTotals:
    """Running sums over whole calendar years, from months that come in order."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._count, self._sum, self._squares, self._year = np.zeros((4, *shape))
        self._month_sum, self._month_weight = np.zeros((2, *shape), dtype=np.float32)
        self._month, self._share, self._next = -1, 0.0, -1

    def add(self, month: int, share: float, sums: np.ndarray, weight: np.ndarray) -> None:
        """Some steps that cover `share` of a month: their weighted sum, and the weight at each node."""
        if month != self._month:
            self._end_month()
        self._month, self._share = month, self._share + share
        self._month_sum += sums
        self._month_weight += weight

    def _end_month(self) -> None:
        month = self._month
        if self._share >= _WHOLE_MONTH and (month % 12 == 0 or month == self._next):
            if month % 12 == 0:
                self._year[:] = 0
            weight = self._month_weight
            self._year += self._month_sum / np.where(weight > 0, weight, np.float32("nan"))
            self._next = month + 1
            if month % 12 == 11:
                year = np.nan_to_num(self._year)
                self._count += np.isfinite(self._year)
                self._sum += year
                self._squares += year**2
        else:
            self._next = -1
        self._month_sum[:], self._month_weight[:], self._share = 0, 0, 0.0

    def variability(self) -> np.ndarray | None:
        """The standard deviation of the years' totals over their mean, where there are enough."""
        self._end_month()
        known = (self._count >= LEAST_YEARS) & (self._sum > 0)
        if not known.any():
            return None
        count = np.where(known, self._count, np.nan)
        mean = self._sum / count
        return np.sqrt(np.maximum(self._squares - count * mean**2, 0) / (count - 1)) / mean
