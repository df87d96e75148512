"""Streaming the planned series into twelve monthly means."""

from collections.abc import Callable, Iterator
from dataclasses import asdict

import numpy as np

from scintatlas.errors import InputError
from scintatlas.physics.humidity import standard_pressure_hpa
from scintatlas.sources import itu_maps
from scintatlas.sources.cache import Entry
from scintatlas.sources.climate.files.climatology import pack, weighted_mean
from scintatlas.sources.climate.files.comparison import Opinion, compare_air
from scintatlas.sources.climate.files.fields import BLOCK_VALUES
from scintatlas.sources.climate.files.grids import Grid, same_grid
from scintatlas.sources.climate.files.plan import NEED_PRESSURE, Plan, months_text
from scintatlas.sources.climate.files.reading import Reading
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.climate.files.vapour import VapourPressure

_PIECE_VALUES = 1_000_000  # worked on at a time


def reduce_air(reading: Reading) -> Entry:
    """Temperature and vapour pressure, as a Climatology keeps them."""
    plan, key = reading.plan, reading.key
    opinion = Opinion(key) if plan.sample() is plan else sampled_opinion(reading)
    layers, warnings = monthly_means(plan)
    held = np.isfinite(layers[:12]) & np.isfinite(layers[12:24])
    if missing := (np.flatnonzero(~held.any(axis=(1, 2))) + 1).tolist():
        raise InputError(
            f"{key}.paths: {months_text(missing)} missing, as no cell has values of both "
            f"{plan.temperatures[0].label} and {plan.humidity.label}; download them again"
        )
    whole = held.all(axis=0)
    if not whole.any():
        raise InputError(f"{key}.paths: no cell of {plan.humidity.label} has data in all twelve months")
    if partial := np.count_nonzero(held.any(axis=0) & ~whole):
        warnings.append(f"{partial:,} cells lack some months, and are treated as having no data.")
    if not opinion.findings:
        opinion = compare_air(plan, layers)
    np.copyto(layers, 0, where=~whole)
    layers[24] = whole
    inputs = reading.inputs()
    if plan.pressure is None and plan.humidity.kind in NEED_PRESSURE:
        inputs |= itu_maps.terrain.inputs
    warnings = plan.warnings + unit_warnings(plan.series) + warnings + opinion.warnings
    details = {
        "extent": plan.extent,
        "cropped": plan.extent != plan.grid.extent,
        "inputs": inputs,
        "estimates": plan.estimates,
        "warnings": list(dict.fromkeys(warnings)),
        "findings": opinion.findings,
    }
    return pack(plan.grid, layers), details


def sampled_opinion(reading: Reading) -> Opinion:
    """Of a long series, from its first steps. `check` and a run share it, and so cannot disagree."""

    def build() -> Entry:
        sample = reading.plan.sample()
        opinion = compare_air(sample, monthly_means(sample)[0])
        forget_counts(sample.series)
        return {}, asdict(opinion)

    return Opinion(**reading.keep("opinion", build)[1])


def forget_counts(every: list[Series]) -> None:
    """Of impossible values: a count within a sample would mislead."""
    for series in every:
        for field in series.fields:
            field.impossible = 0


def monthly_means(plan: Plan) -> tuple[np.ndarray, list[str]]:
    """Twelve temperatures, twelve vapour pressures and a spare layer, on the plan's grid; and warnings."""
    grid, humidity, pressure = plan.grid, plan.humidity, plan.pressure
    layers = np.zeros((25, *grid.shape), dtype=np.float32)
    temperature_c, vapour = layers[:12], VapourPressure(plan)
    standard_hpa = standard_pressure_hpa(itu_maps.altitude_km(grid.nodes())).reshape(grid.shape)
    streams = [humidity]
    if plan.paired:
        streams += plan.temperatures
    else:
        for series in plan.temperatures:
            temperature_c += _alone(series, grid) / len(plan.temperatures)
    pressure_hpa = np.broadcast_to(standard_hpa, temperature_c.shape)
    streamed = pressure is not None and _has_steps_of(pressure, humidity)
    if pressure is not None:
        if streamed:
            streams.append(pressure)
        else:
            pressure_hpa = _alone(pressure, grid)
    totals = np.zeros_like(temperature_c)
    for month, weights, (moisture, *others) in pieces(streams, grid):
        p = others.pop() if streamed else pressure_hpa[month]
        t = sum(others[1:], others[0]) / len(others) if others else temperature_c[month]
        e = vapour(moisture, temperature_c=t, pressure_hpa=np.where(np.isnan(p), standard_hpa, p))
        valid = np.isfinite(e) & np.isfinite(t)
        totals[month] += weighted_sum(valid, valid, weights)
        layers[12 + month] += weighted_sum(e, valid, weights)
        if plan.paired:
            temperature_c[month] += weighted_sum(t, valid, weights)
    totals[totals == 0] = np.nan
    layers[12:24] /= totals
    if plan.paired:
        temperature_c /= totals
    return layers, vapour.verdict()


def unit_warnings(every: list[Series]) -> list[str]:
    warnings = []
    for series in every:
        for field in series.fields:
            if field.unit and field.unit_is_inferred and field.kind != "rain":  # which says so itself
                warnings.append(f"{series.label} is taken to be in {field.unit[0]}, going by its values.")
        if count := sum(field.impossible for field in series.fields):
            warnings.append(f"{series.label}: {count:,} impossible values were treated as missing.")
    return warnings


def _has_steps_of(series: Series, other: Series) -> bool:
    return bool(np.isin(other.keys, series.keys).all()) and set(series.steps["cadence"]) == set(
        other.steps["cadence"]
    )


def weighted_sum(values: np.ndarray, valid: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return (np.where(valid, values, np.float32(0)) * weights[:, None, None]).sum(axis=0)


def _alone(series: Series, grid: Grid) -> np.ndarray:
    sums, totals = np.zeros((2, 12, *grid.shape), dtype=np.float32)
    for month, weights, (values,) in pieces([series], grid):
        valid = np.isfinite(values)
        sums[month] += weighted_sum(values, valid, weights)
        totals[month] += weighted_sum(valid, valid, weights)
    return sums / np.where(totals > 0, totals, np.float32("nan"))


def pieces(
    streams: list[Series], grid: Grid, *, by: np.ndarray | None = None
) -> Iterator[tuple[int, np.ndarray, list[np.ndarray]]]:
    """A month, the weights of a few of its steps, and each stream's maps for them.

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


def _mover(source: Grid, target: Grid) -> Callable[[np.ndarray], np.ndarray]:
    if same_grid(source, target):
        return lambda values: values
    sample = source.sampler(target.nodes())

    def move(values: np.ndarray) -> np.ndarray:
        valid = np.isfinite(values)
        means = weighted_mean(sample(np.where(valid, values, 0)), sample(valid.astype(np.float32)))
        return means.reshape(-1, *target.shape)

    return move
