"""The sections that optional studies hand to the report."""

import base64
import csv
import math
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from scintatlas.export.gridded import open_gridded
from scintatlas.export.report import wording
from scintatlas.export.report.stacks import Stack
from scintatlas.export.report.window import Window
from scintatlas.export.study import Shown, Study
from scintatlas.variables import VARIABLES

MOST_ROWS = 200
_GUARDED = ("'=", "'+", "'-", "'@")  # how the CSV files keep text from being run as a formula


@dataclass(frozen=True)
class Table:
    shown: Shown
    header: list[str]
    rows: list[list[str]]
    is_numeric: list[bool]
    left_out: int


@dataclass(frozen=True)
class Drawn:
    study: Study
    tables: list[Table]
    pictures: list[tuple[str, str]]  # a caption, and a PNG in base64 unless the layer is empty
    rasters: list[tuple[str, list[Stack]]]


def draw(study: Study, *, results: Path, maps: Path) -> Drawn:
    """Its layers are also saved under `maps`, where their GeoPackage is under `results`."""
    pictures = []
    for shown in study.layers:
        from scintatlas.export.report.features import save_layer

        source = Path(shown.path)
        path = maps / source.parent.relative_to(results) / f"{shown.name or source.stem}.png"
        is_drawn = save_layer(shown, path, title=study.title)
        pictures.append((shown.caption, base64.b64encode(path.read_bytes()).decode() if is_drawn else ""))
    rasters = [(shown.caption, _stacks(shown)) for shown in study.rasters]
    return Drawn(study, [read_table(shown) for shown in study.tables], pictures, rasters)


def _stacks(shown: Shown) -> list[Stack]:
    """The variable, then any flags in its file, which say where it is a bound or why it is empty."""
    with open_gridded(Path(shown.path)) as grid:
        layers, window = grid.layers(shown.name), Window.whole(grid)
        rows_used, columns_used = np.zeros(grid.lat.size, bool), np.zeros(grid.lon.size, bool)
        for rows in grid.strips():
            for layer in layers:
                known = ~grid.is_empty(shown.name, grid.read(layer, rows))
                rows_used[rows] |= known.any(axis=1)
                columns_used |= known.any(axis=0)
        if rows_used.any():
            window = Window.around(grid, rows_used, columns_used)
        names = dict.fromkeys([shown.name, *(variable.name for variable in grid.variables if variable.flags)])
        return [Stack(Path(shown.path), name, window, len(grid.layers(name))) for name in names]


def read_table(shown: Shown) -> Table:
    with Path(shown.path).open(encoding="utf-8-sig", newline="") as file:
        lines = csv.reader(file)
        header, rows = next(lines, []), list(islice(lines, MOST_ROWS))
        left_out = sum(1 for _ in lines)
    columns = [_column(name, [row[i] for row in rows]) for i, name in enumerate(header)]
    texts = [list(row) for row in zip(*(cells for cells, _ in columns), strict=True)]
    return Table(shown, header, texts, [is_numeric for _, is_numeric in columns], left_out)


def _column(name: str, cells: list[str]) -> tuple[list[str], bool]:
    """The cells as they should read, and whether they are numbers."""
    try:
        values = np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        values = None
    if values is None or name.endswith("name") or name in ("station", "terminal"):
        return [cell[1:] if cell[:2] in _GUARDED else cell for cell in cells], False
    if name in VARIABLES and (flags := wording.flag_labels(VARIABLES[name])):
        return [flags.get(value, wording.EMPTY) for value in values], False
    if name.endswith("availability_percent"):
        return [wording.availability(value) for value in values], True
    finite = values[np.isfinite(values)]
    largest = np.abs(finite).max(initial=0)
    most = 4 if "percent" in name else 3 - math.floor(math.log10(largest or 1))
    most = 2 if name.endswith(("_db", "_dbw", "lat", "lon")) else min(max(most, 0), 9)
    digits = next((d for d in range(most) if np.allclose(finite.round(d), finite, rtol=1e-7, atol=0)), most)
    return [wording.number(value, digits) for value in values], True
