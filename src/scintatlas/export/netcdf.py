"""NetCDF-4, compressed where it is computed.

HDF5 is not thread-safe and compresses on one core. So netCDF-C lays out an empty file, each
tile is shuffled and deflated by the worker that made it, and the finished chunks are handed to
HDF5 one at a time.
"""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import xarray as xr

from scintatlas.atomic import replacing
from scintatlas.export.chunks import deflated
from scintatlas.export.packing import dated, packed, storage, stored_attributes
from scintatlas.export.stream import Tile, Workers, stream, tile_shape

# A variable's name, the chunk's first index, and its bytes.
_Chunk = tuple[str, tuple[int, ...], bytes]


def write_netcdf(dataset: xr.Dataset, path: Path, workers: Workers) -> None:
    write_netcdfs({path: dataset}, workers)


def write_netcdfs(datasets: Mapping[Path, xr.Dataset], workers: Workers) -> None:
    """Datasets on one grid, in one pass, so that a task that they share runs once. A name has one meaning."""
    together, stored = xr.Dataset(), defaultdict(list)
    with ExitStack() as stack:
        partial_paths = [stack.enter_context(replacing(path)) for path in datasets]
        for number, (dataset, partial_path) in enumerate(zip(datasets.values(), partial_paths, strict=True)):
            _lay_out(dataset, partial_path)
            file = stack.enter_context(h5py.File(partial_path, "r+", locking=False))
            for name, variable in dataset.data_vars.items():
                stored[name].append(file[name])
                own_dims = [f"{dim} {number}" for dim in variable.dims[:-2]]  # files may differ in percents
                together[name] = ((*own_dims, "lat", "lon"), variable.data)

        def store(chunks: list[_Chunk]) -> None:
            for name, offset, data in chunks:
                for target in stored[name]:
                    target.id.write_direct_chunk(offset, data)

        stream(together, work=partial(_encode, tile_shape(together)), collect=store, workers=workers)


def _lay_out(dataset: xr.Dataset, path: Path) -> None:
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({key: _narrow(value) for key, value in dated(dataset.attrs).items()})
        for dim, size in dataset.sizes.items():
            file.createDimension(str(dim), size)
        for name, axis in dataset.coords.items():
            stored = file.createVariable(str(name), axis.dtype, tuple(map(str, axis.dims)))
            stored.setncatts(axis.attrs)
            stored[...] = axis.values
        for name, variable in dataset.data_vars.items():
            dtype, fill = storage(str(name))
            stored = file.createVariable(
                str(name),
                dtype,
                tuple(map(str, variable.dims)),
                compression="zlib",
                complevel=1,
                shuffle=True,
                chunksizes=(*[1] * (variable.ndim - 2), *tile_shape(dataset)),
                fill_value=fill,
            )
            stored.setncatts(stored_attributes(variable))


def _narrow(value: object) -> object:
    """Older readers know no 64-bit integers."""
    return np.int32(value) if isinstance(value, int) else value


def _encode(shape: tuple[int, int], tile: Tile) -> list[_Chunk]:
    chunks = []
    for name, values in tile.arrays.items():
        for index in np.ndindex(values.shape[:-2]):
            layer = packed(name, values[index])
            if np.isnan(layer[0, 0]) and np.isnan(layer).all():
                continue  # a chunk that is left out reads as the fill value
            if layer.shape != shape:
                layer = np.pad(
                    layer, [(0, full - have) for full, have in zip(shape, layer.shape, strict=True)]
                )
            chunks.append((name, (*index, tile.row, tile.column), deflated(layer)))
    return chunks
