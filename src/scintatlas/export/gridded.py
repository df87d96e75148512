"""A finished NetCDF file, read a block at a time."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from scintatlas.geometry.ellipsoid import zone_area_km2
from scintatlas.variables import SERVED, VARIABLES, Variable, layer_name

_STRIP_CELLS = 2_000_000
_ALL = slice(None)


@dataclass(frozen=True)
class Layer:
    """One map of a variable: a band of a GeoTIFF, or a column of a table."""

    name: str
    variable: Variable
    index: tuple[int, ...]
    at: Mapping[str, float]  # its month, its percent, or both


class Gridded:
    """Rows count from the south. A region that crosses 180° counts its longitudes on past it."""

    def __init__(self, file: netCDF4.Dataset) -> None:
        file.set_auto_maskandscale(False)
        self._file = file
        self.variables = [VARIABLES[name] for name in file.variables if name in VARIABLES]
        for variable in self.variables:
            file[variable.name].set_var_chunk_cache(size=0)  # no chunk is read twice
        self.lat, self.lon = file["lat"][:], file["lon"][:]
        self.lat_edges = _edges(self.lat, file.geospatial_lat_resolution)
        self.lon_edges = _edges(self.lon, file.geospatial_lon_resolution)
        turns = (self.lon_edges[-1] - self.lon_edges[0]) / 360 / self.lon.size
        self.cell_km2 = np.diff(zone_area_km2(lat_deg=self.lat_edges)) * turns  # for each row

    def __contains__(self, name: str) -> bool:
        return any(variable.name == name for variable in self.variables)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, at the cells' outer edges."""
        west, east = self.lon_edges[[0, -1]].tolist()
        south, north = self.lat_edges[[0, -1]].tolist()
        return west, south, east, north

    @property
    def provenance(self) -> dict[str, Any]:
        """The global attributes, less the claim to follow CF, which no other format can make."""
        found = {key: self._file.getncattr(key) for key in self._file.ncattrs() if key != "Conventions"}
        return {key: np.asarray(value).tolist() for key, value in found.items()}

    def axis(self, dim: str) -> list[float]:
        return self._file[dim][:].tolist()

    def layers(self, name: str) -> list[Layer]:
        variable, found = VARIABLES[name], []
        axes = {dim: self.axis(dim) for dim in variable.dims}
        for index in np.ndindex(*map(len, axes.values())):
            at, label = {dim: axes[dim][i] for dim, i in zip(axes, index, strict=True)}, name
            for dim, value in at.items():
                label = layer_name(label, dim, value)
            found.append(Layer(label, variable, index, at))
        return found

    def storage(self, name: str) -> tuple[np.dtype, float | None]:
        """The type on disk, and the value that marks an empty cell."""
        stored = self._file[name]
        return stored.dtype, stored._FillValue.item() if "_FillValue" in stored.ncattrs() else None

    def read(self, layer: Layer, rows: slice = _ALL, columns: slice = _ALL) -> np.ndarray:
        return self._file[layer.variable.name][(*layer.index, rows, columns)]

    def is_empty(self, name: str, values: np.ndarray) -> np.ndarray:
        return np.isnan(values) if values.dtype.kind == "f" else values == self.storage(name)[1]

    def served(self, rows: slice = _ALL, columns: slice = _ALL) -> np.ndarray:
        return np.isin(self._file["status"][rows, columns], SERVED)

    def strips(self) -> list[slice]:
        """Whole rows of chunks, as many at a time as fit in a few megabytes."""
        height = self._chunk[0]
        return _split(self.lat.size, height * max(_STRIP_CELLS // (height * self.lon.size), 1))

    def tiles(self) -> list[tuple[slice, slice]]:
        """The rows and columns of each chunk."""
        return list(product(_split(self.lat.size, self._chunk[0]), _split(self.lon.size, self._chunk[1])))

    @property
    def _chunk(self) -> list[int]:
        return self._file[self.variables[0].name].chunking()[-2:]


@contextmanager
def open_gridded(path: Path) -> Iterator[Gridded]:
    with netCDF4.Dataset(path) as file:
        yield Gridded(file)


def _edges(centres: np.ndarray, stated_step: float) -> np.ndarray:
    step = (centres[-1] - centres[0]) / (centres.size - 1) if centres.size > 1 else stated_step
    first, last = np.round([centres[0] - step / 2, centres[-1] + step / 2], 9)
    return np.linspace(first, last, centres.size + 1).round(9) + 0.0


def _split(size: int, step: int) -> list[slice]:
    return [slice(start, min(start + step, size)) for start in range(0, size, step)]
