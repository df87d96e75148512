"""What `scintatlas check` says of climate files."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.climate.files.formats import File
from scintatlas.sources.climate.files.grids import Curvilinear, Extent
from scintatlas.sources.climate.files.plan import Plan, planned
from scintatlas.sources.climate.files.reduce import monthly_means, unit_warnings
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.climate.files.times import MONTH, month_label

_FILES_LISTED = 12
_FILES_SAMPLED = 12
_MOST_CELLS_TRIED = 2_000_000


def describe(paths: list[Path], settings: FilesClimate, *, key: str) -> list[str]:
    with planned(paths, settings, key=key) as plan:
        _try_sample(plan)
        files = plan.files
        shown = files if len(files) <= _FILES_LISTED else [*files[:3], files[-1]]
        lines = [_file_line(file, plan) for file in shown]
        if len(shown) < len(files):
            lines.insert(3, f"... {len(files) - len(shown)} more files ...")
        lines += [_series_line(series) for series in plan.series]
        return lines + list(dict.fromkeys(plan.estimates + plan.warnings + unit_warnings(plan)))


def _try_sample(plan: Plan) -> None:
    """Check the units of some files, and that the humidity suits the temperature in a step of each season."""
    for series in plan.series:
        fields = series.fields
        spread = fields[:: len(fields) // _FILES_SAMPLED + 1]
        for field in dict.fromkeys([*spread, *{field.stated: field for field in fields}.values()]):
            field.peek()
    shapes = [shape for series in plan.series for shape in (series.fields[0].layout.shape, series.grid.shape)]
    if all(np.prod(shape) <= _MOST_CELLS_TRIED for shape in shapes):
        temperatures, pressure = (
            [_thinned(t) for t in plan.temperatures],
            plan.pressure and _thinned(plan.pressure),
        )
        monthly_means(
            replace(plan, temperatures=temperatures, humidity=_thinned(plan.humidity), pressure=pressure)
        )
    for series in plan.series:
        for field in series.fields:
            field.impossible = 0  # a count within the sample would mislead


def _thinned(series: Series) -> Series:
    first = np.unique(series.months % 12, return_index=True)[1]
    return series.where(np.sort(first[:: 1 if np.prod(series.grid.shape) < 10_000 else 6]))


def _file_line(file: File, plan: Plan) -> str:
    used = [field for series in plan.series for field in series.fields if field.file == file.name]
    names = dict.fromkeys(f"{field.name} [{field.stated or 'no unit'}]" for field in used)
    others = list(
        dict.fromkeys(v.name for v in file.variables if v.name not in [field.name for field in used])
    )
    parts = [", ".join(names)] if used else []
    if used and (steps := used[0].steps):
        months, count = steps.stamps // MONTH, steps.stamps.size
        span = " to ".join(dict.fromkeys(map(month_label, (months.min(), months.max()))))
        parts.append(f"{'normals' if steps.normals else span}, {count:,} step{'s' * (count > 1)}")
    if others:
        parts.append(
            f"not used: {', '.join(others[:8])}" + (f" and {len(others) - 8} more" if others[8:] else "")
        )
    return f"{file.name} ({file.format}): {'; '.join(parts) or 'no variables'}"


def _series_line(series: Series) -> str:
    units = dict.fromkeys(field.unit[0] for field in series.fields if field.unit)
    grid, (rows, columns) = series.grid, series.grid.shape
    steps = " × ".join(dict.fromkeys(f"{step:.3g}°" for step in grid.steps_deg))
    cells = "rotated or projected cells" if isinstance(grid, Curvilinear) else "cells"
    return (
        f"{series.kind.replace('_', ' ').capitalize()}: '{series.fields[0].name}' "
        f"[{' and '.join(units) or series.fields[0].stated}]; {series.period()}; "
        f"gaps: {series.gaps() or 'none'}; {rows} × {columns} {cells} of {steps}, {_extent_text(grid.extent)}"
    )


def _extent_text(extent: Extent) -> str:
    west, south, east, north = extent
    if extent == (-180, -90, 180, 90):
        return "global"
    return f"latitude {south:.5g} to {north:.5g}, longitude {west:.5g} to {east:.5g}"
