"""What `scintatlas check` says of climate files."""

from scintatlas.sources.climate.files.formats import File
from scintatlas.sources.climate.files.grids import Curvilinear, Extent
from scintatlas.sources.climate.files.layout import MAX_HELD_CELLS
from scintatlas.sources.climate.files.plan import Plan
from scintatlas.sources.climate.files.reading import Reading
from scintatlas.sources.climate.files.reduce import reduce_air, sampled_opinion, unit_warnings
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.climate.files.times import MONTH, month_label

_FILES_LISTED = 12


def describe(reading: Reading) -> list[str]:
    plan, files = reading.plan, reading.files
    said = plan.estimates + plan.warnings + unit_warnings(plan.series)
    comparison = "made when a run reads these large grids"
    if max(series.cells for series in plan.series) <= MAX_HELD_CELLS:
        if plan.sample() is plan:  # the run finds it in the cache
            details = reading.keep("climate", lambda: reduce_air(reading))[1]
            comparison, said = "; ".join(details["findings"]), details["estimates"] + details["warnings"]
        else:
            opinion = sampled_opinion(reading)
            comparison = "; ".join([*(opinion.findings or ["no values"]), "from each month's first steps"])
            said += opinion.warnings
    shown = files if len(files) <= _FILES_LISTED else [*files[:3], files[-1]]
    lines = [_file_line(file, plan) for file in shown]
    if len(shown) < len(files):
        lines.insert(3, f"... {len(files) - len(shown)} more files ...")
    lines += [_series_line(series) for series in plan.series]
    return [*lines, f"Beside the ITU's maps: {comparison}.", *dict.fromkeys(said)]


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
