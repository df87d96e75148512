"""Zarr, which every worker writes to directly."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from scintatlas.atomic import replacing
from scintatlas.errors import InputError, import_extra
from scintatlas.export.packing import dated, packed, storage
from scintatlas.export.stream import Workers, stream
from scintatlas.export.tiled import Tile, Tiled


def write_zarr(maps: Tiled, path: Path, workers: Workers) -> None:
    """In Zarr's format 2, which GDAL and older libraries also read."""
    import_extra("zarr", extra="zarr", purpose="formats: zarr")
    encoding = {}
    for name, stack in maps.stacks.items():
        dtype, fill = storage(name)
        chunks = (*[1] * (len(stack.dims) - 2), *maps.tile_shape)
        encoding[name] = {"dtype": dtype, "_FillValue": fill, "chunks": chunks}
    with replacing(path) as partial_path:
        described = maps.to_dataset().assign_attrs(dated(maps.attributes))
        described.to_zarr(partial_path, encoding=encoding, zarr_format=2, compute=False, consolidated=True)
        stream(maps, work=partial(_store, partial_path.resolve()), collect=lambda _: None, workers=workers)


def _store(path: Path, tile: Tile, arrays: Mapping[str, np.ndarray]) -> None:
    import zarr

    if not path.is_dir():
        raise InputError(f"a worker cannot see {path.parent}; for formats: zarr, all must share that folder")
    for name, values in arrays.items():
        rows, columns = values.shape[-2:]
        array = zarr.open_array(path / name, mode="r+", zarr_format=2, config={"write_empty_chunks": True})
        array[..., tile.row : tile.row + rows, tile.column : tile.column + columns] = packed(name, values)
