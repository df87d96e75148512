"""Whether a file holds what was asked for. Servers have sent error pages, and replies short of months."""

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import cftime
import netCDF4
import numpy as np

from scintatlas.sources.downloads.pieces import Area, Piece

Month = tuple[int, int]  # year and month; the year of a long-term mean is 0


def problem_with(piece: Piece, path: Path) -> str | None:
    """What is wrong with the file, as the end of a sentence, or None."""
    found: dict[str, set[Month]] = {}
    try:
        for dataset in _datasets(path):
            for name in dataset.variables.keys() & set(piece.variables):
                if piece.area and not _covers(dataset, piece.area):
                    return "does not cover the area asked for"
                found.setdefault(name, set()).update(_months(dataset, name, dated=bool(piece.years)))
    except (OSError, RuntimeError, LookupError, ValueError, AttributeError, zipfile.BadZipFile, zlib.error):
        return "is not a readable NetCDF file"
    wanted = {(year, month) for year in piece.years or (0,) for month in range(1, 13)}
    for name in piece.variables:
        if name not in found:
            return f"lacks the variable {name}"
        if absent := sorted(wanted - found[name]):
            year, month = absent[0]
            first = f"{year}-{month:02d}" if year else f"month {month}"
            return f"lacks {len(absent)} of {len(wanted)} months of {name}, starting with {first}"
    return None


def _datasets(path: Path) -> Iterator[netCDF4.Dataset]:
    """The Climate Data Store may send a ZIP even when asked not to."""
    with path.open("rb") as file:
        is_zip = file.read(2) == b"PK"
    if not is_zip:
        with netCDF4.Dataset(path) as dataset:
            yield dataset
        return
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.endswith(".nc"):
                with netCDF4.Dataset("member.nc", memory=archive.read(name)) as dataset:
                    yield dataset


def _covers(dataset: netCDF4.Dataset, area: Area) -> bool:
    north, west, south, east = area
    lat, lon = dataset["latitude"][:], dataset["longitude"][:]
    gaps = [np.abs(lat - edge).min() for edge in (south, north)]
    gaps += [np.abs((lon - edge + 180) % 360 - 180).min() for edge in (west, (west + east) / 2, east)]
    return max(gaps) <= 0.5


def _months(dataset: netCDF4.Dataset, name: str, *, dated: bool) -> Iterator[Month]:
    """Those that have values. A classic file that was cut short reads as zeros, so its last row tells."""
    variable = dataset[name]
    time = dataset[variable.dimensions[0]]
    if time.name == "date":
        stamps = [divmod(int(stamp) // 100, 100) for stamp in time[:]]
    else:
        dates = cftime.num2date(time[:], time.units, getattr(time, "calendar", "standard"))
        stamps = [(date.year, date.month) for date in dates]
    for step, (year, month) in enumerate(stamps):
        if np.nan_to_num(np.ma.filled(variable[step, ..., -1, :], 0)).any():
            yield (year if dated else 0), month
