"""Zarr, which every worker writes to directly."""

from functools import partial
from pathlib import Path

import xarray as xr

from scintatlas.atomic import replacing
from scintatlas.errors import InputError, import_extra
from scintatlas.export.packing import dated, packed, storage
from scintatlas.export.stream import Tile, Workers, stream, tile_shape


def write_zarr(dataset: xr.Dataset, path: Path, workers: Workers) -> None:
    """In Zarr's format 2, which GDAL and older libraries also read."""
    import_extra("zarr", extra="zarr", purpose="formats: zarr")
    encoding = {}
    for name, variable in dataset.data_vars.items():
        dtype, fill = storage(str(name))
        chunks = (*[1] * (variable.ndim - 2), *tile_shape(dataset))
        encoding[name] = {"dtype": dtype, "_FillValue": fill, "chunks": chunks}
    with replacing(path) as partial_path:
        described = dataset.assign_attrs(dated(dataset.attrs))
        described.to_zarr(partial_path, encoding=encoding, zarr_format=2, compute=False, consolidated=True)
        stream(dataset, work=partial(_store, partial_path.resolve()), collect=lambda _: None, workers=workers)


def _store(path: Path, tile: Tile) -> None:
    import zarr

    if not path.is_dir():
        raise InputError(f"a worker cannot see {path.parent}; for formats: zarr, all must share that folder")
    for name, values in tile.arrays.items():
        rows, columns = values.shape[-2:]
        array = zarr.open_array(path / name, mode="r+", zarr_format=2, config={"write_empty_chunks": True})
        array[..., tile.row : tile.row + rows, tile.column : tile.column + columns] = packed(name, values)
