"""A finished NetCDF file, read a block at a time."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from operator import floordiv
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from scintatlas.export.chunks import inflated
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


class _Stored:
    """One variable. We inflate what is stored as we write it, which takes half of HDF5's time."""

    def __init__(self, dataset: h5py.Dataset) -> None:
        self._dataset, self._shape, self.dtype = dataset, dataset.shape[-2:], dataset.dtype
        self.fill = _plain(dataset.attrs["_FillValue"]) if "_FillValue" in dataset.attrs else None
        *layers, height, width = dataset.chunks or dataset.shape
        self.chunk = height, width
        filters = dataset.compression, dataset.shuffle, dataset.fletcher32
        self._is_ours = filters == ("gzip", True, False) and set(layers) <= {1}

    def read(self, index: tuple[int, ...], rows: slice, columns: slice) -> np.ndarray:
        if not self._is_ours:
            return self._dataset[(*index, rows, columns)]
        wanted = range(self._shape[0])[rows], range(self._shape[1])[columns]
        values = np.empty((len(wanted[0]), len(wanted[1])), self.dtype)
        for (row, *down), (column, *across) in product(*map(_overlaps, wanted, self.chunk)):
            if self._is_written[(*index, row // self.chunk[0], column // self.chunk[1])]:
                _, data = self._dataset.id.read_direct_chunk((*index, row, column))
                values[down[1], across[1]] = inflated(data, self.dtype, self.chunk)[down[0], across[0]]
            else:
                values[down[1], across[1]] = self.fill
        return values

    @cached_property
    def _is_written(self) -> np.ndarray:
        """For each chunk. An empty one is left out of the file."""
        steps = self._dataset.chunks
        found = np.zeros(-(-np.array(self._dataset.shape) // steps), bool)

        def mark(chunk: Any) -> None:
            found[tuple(map(floordiv, chunk.chunk_offset, steps))] = True

        self._dataset.id.chunk_iter(mark)
        return found


class Gridded:
    """Rows count from the south. A region that crosses 180° counts its longitudes on past it."""

    def __init__(self, file: h5py.File) -> None:
        self._file, self._stored = file, cache(lambda name: _Stored(file[name]))
        self.variables = [VARIABLES[name] for name in file["/"] if name in VARIABLES]
        self.lat, self.lon = file["lat"][:], file["lon"][:]
        self.lat_edges = _edges(self.lat, _plain(file.attrs["geospatial_lat_resolution"]))
        self.lon_edges = _edges(self.lon, _plain(file.attrs["geospatial_lon_resolution"]))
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
        attributes = self._file.attrs
        return {key: _plain(attributes[key]) for key in attributes if key != "Conventions" and key[0] != "_"}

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
        return self._stored(name).dtype, self._stored(name).fill

    def read(self, layer: Layer, rows: slice = _ALL, columns: slice = _ALL) -> np.ndarray:
        return self._stored(layer.variable.name).read(layer.index, rows, columns)

    def is_empty(self, name: str, values: np.ndarray) -> np.ndarray:
        return np.isnan(values) if values.dtype.kind == "f" else values == self.storage(name)[1]

    def served(self, rows: slice = _ALL, columns: slice = _ALL) -> np.ndarray:
        return np.isin(self._stored("status").read((), rows, columns), SERVED)

    def strips(self) -> list[slice]:
        """Whole rows of chunks, as many at a time as fit in a few megabytes."""
        height = self._chunk[0]
        return _split(self.lat.size, height * max(_STRIP_CELLS // (height * self.lon.size), 1))

    def tiles(self) -> list[tuple[slice, slice]]:
        """The rows and columns of each chunk."""
        return list(product(_split(self.lat.size, self._chunk[0]), _split(self.lon.size, self._chunk[1])))

    @property
    def _chunk(self) -> tuple[int, ...]:
        return self._stored(self.variables[0].name).chunk


@contextmanager
def open_gridded(path: Path) -> Iterator[Gridded]:
    with h5py.File(path, locking=False, rdcc_nbytes=0) as file:
        yield Gridded(file)


def _plain(attribute: Any) -> Any:
    """As netCDF-C would give it."""
    if isinstance(attribute, h5py.Empty):
        return ""
    value = np.squeeze(attribute).tolist()
    return value.decode() if isinstance(value, bytes) else value


def _overlaps(wanted: range, step: int) -> Iterator[tuple[int, slice, slice]]:
    """Where each chunk starts, and the cells that it shares with `wanted`, counted in each of the two."""
    for start in range(wanted.start - wanted.start % step, wanted.stop, step):
        first, end = max(start, wanted.start), min(start + step, wanted.stop)
        yield start, slice(first - start, end - start), slice(first - wanted.start, end - wanted.start)


def _edges(centres: np.ndarray, stated_step: float) -> np.ndarray:
    step = (centres[-1] - centres[0]) / (centres.size - 1) if centres.size > 1 else stated_step
    first, last = np.round([centres[0] - step / 2, centres[-1] + step / 2], 9)
    return np.linspace(first, last, centres.size + 1).round(9) + 0.0


def _split(size: int, step: int) -> list[slice]:
    return [slice(start, min(start + step, size)) for start in range(0, size, step)]
