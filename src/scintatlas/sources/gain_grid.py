"""A satellite beam's gain on the ground, from a CSV or NetCDF file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from scintatlas.errors import InputError
from scintatlas.sources.provenance import Provenance, checksum
from scintatlas.sources.sampling import Sites, Stencil, linear_taps

_SYNONYMS = {"latitude": "lat", "longitude": "lon", "gain": "gain_dbi"}
_NEEDED = ("lat", "lon", "gain_dbi")
_MAX_NODES = 50_000_000


@dataclass(frozen=True)
class GainGrid:
    lat: np.ndarray  # ascending
    lon: np.ndarray  # ascending, without a jump at 180°
    gain_dbi: np.ndarray
    provenance: Provenance

    def at(self, sites: Sites) -> np.ndarray:
        """Bilinear in decibels; NaN beyond the grid, and beside an empty node."""
        lon = (sites.lon - self.lon[0] + 1e-9) % 360 + self.lon[0] - 1e-9
        taps, inside = [], []
        for wanted, axis in ((sites.lat, self.lat), (lon, self.lon)):
            taps.append(linear_taps(np.interp(wanted, axis, np.arange(axis.size)), axis.size))
            inside.append((wanted >= axis[0] - 2e-9) & (wanted <= axis[-1] + 2e-9))
        nodes = Stencil(sites, *taps).nodes(self.gain_dbi)
        gain = sum(np.where(weight > 1e-6, values * weight, 0) for values, weight in nodes)
        covered = sites.flatten((inside[0][:, None] if sites.is_grid else inside[0]) & inside[1])
        return np.where(covered, gain, np.nan)


def read_gain_grid(path: Path) -> GainGrid:
    table = _table(path).rename(columns=lambda name: str(name).strip().lower()).rename(columns=_SYNONYMS)
    if any(list(table.columns).count(name) != 1 for name in _NEEDED):
        found = ", ".join(table.columns)
        raise InputError(f"{path}: a gain grid needs one each of {', '.join(_NEEDED)}; found {found:.200}")
    table = table[list(_NEEDED)].dropna(how="all")
    numbers = table.apply(lambda column: pd.to_numeric(_points_for_commas(column), errors="coerce"))
    bad = ~(numbers.lat.abs() <= 90) | ~(numbers.lon.abs() <= 360)
    bad |= table.gain_dbi.notna() & ~(numbers.gain_dbi.abs() <= 300)
    if bad.any():
        row = ", ".join(f"{name} = {value}" for name, value in table[bad].iloc[0].items())
        raise InputError(f"{path}: cannot use {row}; give decimal degrees and a gain in dBi")
    lat, row_of = np.unique(numbers.lat, return_inverse=True)
    lon, column_of = np.unique(np.round(numbers.lon % 360, 8), return_inverse=True)
    if min(lat.size, lon.size) < 2 or lat.size * lon.size > min(_MAX_NODES, 20 * len(numbers)):
        raise InputError(
            f"{path}: the points do not form a grid; give rows of latitude and columns of longitude"
        )
    gain = np.full((lat.size, lon.size), np.nan, dtype=np.float32)
    gain[row_of, column_of] = numbers.gain_dbi
    if (clash := np.abs(gain[row_of, column_of] - numbers.gain_dbi) > 1e-3).any():
        at = numbers[clash].iloc[0]
        raise InputError(f"{path}: two gains at ({at.lat:g}, {at.lon:g}); keep one beam in a file")
    # The grid starts after its widest gap in longitude, unless it goes all the way round.
    gaps = np.diff(lon, append=lon[0] + 360)
    order = np.arange(lon.size + (gaps.max() < 1.5 * np.median(gaps))) + gaps.argmax() + 1
    lon = lon[order % lon.size] + 360 * (order // lon.size)
    return GainGrid(lat, lon, gain[:, order % gain.shape[1]], Provenance({str(path): checksum(path)}))


def _points_for_commas(column: pd.Series) -> pd.Series:
    return column if pd.api.types.is_numeric_dtype(column) else column.str.replace(",", ".")


def _table(path: Path) -> pd.DataFrame:
    try:
        with path.open("rb") as file:
            start = file.read(4)
        if start[:3] == b"CDF" or start == b"\x89HDF":
            import xarray as xr

            with xr.open_dataset(path) as dataset:
                gains = [name for name in dataset.data_vars if str(name).lower() in ("gain", "gain_dbi")]
                return (dataset[gains] if gains else dataset.head(1)).to_dataframe().reset_index()
        encoding = "utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        header = next(
            line for line in path.read_text(encoding, "replace").splitlines() if line.strip()[:1] not in "#"
        )
        separator = next((mark for mark in "\t;|," if mark in header), r"\s+")
        return pd.read_csv(
            path,
            sep=separator,
            comment="#",
            dtype=str,
            encoding=encoding,
            encoding_errors="replace",
            index_col=False,
        )
    except (OSError, ValueError, StopIteration) as error:
        raise InputError(
            f"{path}: not a readable gain grid ({str(error).strip() or 'empty'}); give CSV or NetCDF"
        ) from None
