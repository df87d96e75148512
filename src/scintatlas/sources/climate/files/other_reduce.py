"""Streaming rainfall, a column of water or the terrain into its means, year by year."""

from contextlib import suppress
from dataclasses import asdict

import numpy as np

from scintatlas.errors import InputError
from scintatlas.sources.cache import Entry
from scintatlas.sources.climate.files.climatology import pack
from scintatlas.sources.climate.files.comparison import Opinion
from scintatlas.sources.climate.files.other_comparison import compare_other
from scintatlas.sources.climate.files.other_plan import OtherPlan
from scintatlas.sources.climate.files.reading import Reading
from scintatlas.sources.climate.files.reduce import forget_counts, pieces, unit_warnings, weighted_sum

LEAST_YEARS = 15  # for the spread of the years' rainfall
_WHOLE_MONTH = 0.9


def reduce_other(plan: OtherPlan, reading: Reading) -> Entry:
    """The arrays of its Layers, and those of rainfall's variability under names that start with "years_"."""
    opinion = Opinion(reading.key) if plan.sample() is plan else sampled_other_opinion(plan, reading)
    means, variability = _means(plan)
    series, warnings = plan.parts[0], [*plan.warnings]
    held = np.isfinite(means)
    if not held.all(axis=0).any():
        raise InputError(f"{reading.key}.paths: no cell of {series.label} has data in all twelve months")
    if partial := np.count_nonzero(held.any(axis=0) & ~held.all(axis=0)):
        warnings.append(f"{series.label}: {partial:,} cells lack some months, and so have no data.")
    if not opinion.findings:
        opinion = compare_other(plan, means, reading.key)
    arrays = _packed(plan, np.maximum(means, 0))
    if variability is not None:
        arrays |= {f"years_{name}": array for name, array in _packed(plan, variability[None]).items()}
    warnings += unit_warnings(plan.parts) + opinion.warnings
    return arrays, {"findings": opinion.findings, "warnings": list(dict.fromkeys(warnings))}


def sampled_other_opinion(plan: OtherPlan, reading: Reading) -> Opinion:
    """Of a long series, from its first steps. `check` and a run share it, and so cannot disagree."""

    def of(sample: OtherPlan) -> Opinion:
        try:
            return compare_other(sample, _means(sample)[0], reading.key)
        finally:
            forget_counts(sample.parts)

    def build() -> Entry:
        sample = plan.sample()
        if sample.parts[0].covered().min() >= 1:
            return {}, asdict(of(sample))
        # A few hours of weather can clear a climate, but not condemn it.
        with suppress(InputError):
            if not (opinion := of(sample)).warnings:
                return {}, asdict(opinion)
        return {}, asdict(of(plan.one_year()))

    return Opinion(**reading.keep(f"{plan.role}-opinion", build, role=plan.role)[1])


def _packed(plan: OtherPlan, means: np.ndarray) -> dict[str, np.ndarray]:
    whole = np.isfinite(means).all(axis=0)
    return pack(plan.parts[0].grid, np.concatenate([np.where(whole, means, 0), [whole]], dtype=np.float32))


def _means(plan: OtherPlan) -> tuple[np.ndarray, np.ndarray | None]:
    """Twelve monthly means, or the terrain's one; and for enough years of rainfall, their variability."""
    grid = plan.parts[0].grid
    sums, totals = np.zeros((2, 1 if plan.role == "terrain" else 12, *grid.shape), dtype=np.float32)
    years = _Years(grid.shape) if plan.role == "rain" else None
    # Each member has years of its own: those of their mean would vary far less.
    for member in (members := plan.parts[0].by_member()):
        months, share = member.coverage()
        step_sum, step_total = np.zeros((2, *grid.shape), dtype=np.float32)
        left = dict(zip(*np.unique(member.months, return_counts=True), strict=True))
        for month, weights, maps in pieces([member, *plan.parts[1:]], grid, by=member.months):
            values = sum((sign * m for sign, m in zip(plan.signs[1:], maps[1:], strict=True)), maps[0])
            valid = np.isfinite(values)
            step_sum += weighted_sum(values, valid, weights)
            step_total += weighted_sum(valid, valid, weights)
            left[month] -= weights.size
            if left[month]:
                continue
            sums[month % 12] += step_sum / len(members)
            totals[month % 12] += step_total / len(members)
            if years and share[np.searchsorted(months, month)] >= _WHOLE_MONTH:
                years.add(month, step_sum / np.where(step_total > 0, step_total, np.float32("nan")))
            step_sum[:], step_total[:] = 0, 0
    sums /= np.where(totals > 0, totals, np.float32("nan"))
    return sums, years.variability() if years else None


class _Years:
    """Running sums over whole calendar years, from months that come in order."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._count, self._sum, self._squares, self._year = np.zeros((4, *shape))
        self._next = -1

    def add(self, month: int, rain_mm: np.ndarray) -> None:
        if month % 12 == 0:
            self._year[:] = 0
        elif month != self._next:
            self._next = -1
            return
        self._year += rain_mm
        self._next = month + 1
        if month % 12 == 11:
            year = np.nan_to_num(self._year)
            self._count += np.isfinite(self._year)
            self._sum += year
            self._squares += year**2

    def variability(self) -> np.ndarray | None:
        known = (self._count >= LEAST_YEARS) & (self._sum > 0)
        if not known.any():
            return None
        count = np.where(known, self._count, np.nan)
        mean = self._sum / count
        return np.sqrt(np.maximum(self._squares - count * mean**2, 0) / (count - 1)) / mean
