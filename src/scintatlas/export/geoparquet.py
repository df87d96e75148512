"""GeoParquet 1.1: a row for each served cell, and a row group for each tile of the grid."""

import json
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from scintatlas.atomic import replacing
from scintatlas.export.gridded import Gridded, Layer, open_gridded

_CORNERS = ("xmin", "ymin", "xmax", "ymax")
_POINT = np.dtype([("little_endian", "u1"), ("type", "<u4"), ("x", "<f8"), ("y", "<f8")])  # as WKB


def write_geoparquet(netcdfs: Sequence[Path], path: Path) -> None:
    """The files share one grid, and the first gives the status and the provenance.

    A variable with both months and percents is left out, unless it is of monthly.nc, which has few percents.
    """
    with ExitStack() as stack:
        files = [stack.enter_context(open_gridded(netcdf)) for netcdf in netcdfs]
        grid = files[0]
        layers = [
            (file, layer)
            for file in files
            for variable in file.variables
            if len(variable.dims) < 2 or variable.file == "monthly"
            for layer in file.layers(variable.name)
        ]
        schema = _schema(grid, layers)
        floats = [layer.name for _, layer in layers if not layer.variable.is_integer]
        writer = pq.ParquetWriter(
            stack.enter_context(replacing(path)),
            schema,
            compression="zstd",
            compression_level=1,
            use_dictionary=[name for name in schema.names if name not in (*floats, "geometry")]
            + [f"bbox.{corner}" for corner in _CORNERS],
            use_byte_stream_split=floats,
        )
        stack.enter_context(writer)
        for tile in grid.tiles():
            if (served := grid.served(*tile)).any():
                columns = _coordinates(*_centres(grid, tile, served))
                for file, layer in layers:
                    values = file.read(layer, *tile)[served]
                    columns.append(_column(values, empty=file.is_empty(layer.variable.name, values)))
                writer.write_table(pa.table(columns, schema=schema))


def _centres(grid: Gridded, tile: tuple[slice, slice], served: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    lat, lon = grid.lat[tile[0]], grid.lon[tile[1]]
    rows, columns = np.nonzero(served)
    return lat[rows], np.where(lon > 180, (lon - 360).round(10), lon)[columns]


def _column(values: np.ndarray, *, empty: np.ndarray | None = None) -> pa.Array:
    """From buffers, since pyarrow.array would import pandas, which takes longer than all the rest."""
    valid = None if empty is None else pa.py_buffer(np.packbits(~empty, bitorder="little"))
    return pa.Array.from_buffers(
        pa.from_numpy_dtype(values.dtype), values.size, [valid, pa.py_buffer(values)]
    )


def _coordinates(lat: np.ndarray, lon: np.ndarray) -> list[pa.Array]:
    points = np.ones(lat.size, _POINT)
    points["x"], points["y"] = lon, lat
    offsets = np.arange(lat.size + 1, dtype=np.int32) * _POINT.itemsize
    geometry = pa.Array.from_buffers(
        pa.binary(), lat.size, [None, pa.py_buffer(offsets), pa.py_buffer(points)]
    )
    y, x = _column(lat), _column(lon)
    return [y, x, geometry, pa.StructArray.from_arrays([x, y, x, y], _CORNERS)]


def _schema(grid: Gridded, layers: Sequence[tuple[Gridded, Layer]]) -> pa.Schema:
    fields = [
        pa.field("lat", pa.float64(), metadata={"units": "degrees_north"}),
        pa.field("lon", pa.float64(), metadata={"units": "degrees_east"}),
        pa.field("geometry", pa.binary()),
        pa.field("bbox", pa.struct([(corner, pa.float64()) for corner in _CORNERS])),
    ]
    for file, layer in layers:
        dtype, _ = file.storage(layer.variable.name)
        fields.append(pa.field(layer.name, pa.from_numpy_dtype(dtype), metadata=layer.variable.as_text()))
    provenance = {key: str(value) for key, value in grid.provenance.items()}
    return pa.schema(fields, provenance | {"geo": json.dumps(_geo(grid))})


def _geo(grid: Gridded) -> dict[str, Any]:
    """Without a `crs`, the coordinates are longitude and latitude on WGS 84."""
    column: dict[str, Any] = {
        "encoding": "WKB",
        "geometry_types": ["Point"],
        "covering": {"bbox": {corner: ["bbox", corner] for corner in _CORNERS}},
    }
    boxes = []
    for tile in grid.tiles():
        lat, lon = _centres(grid, tile, grid.served(*tile))
        if lat.size:
            boxes.append([lon.min(), lat.min(), lon.max(), lat.max()])
    if boxes:
        column["bbox"] = [*np.min(boxes, axis=0)[:2].tolist(), *np.max(boxes, axis=0)[2:].tolist()]
    return {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}}
