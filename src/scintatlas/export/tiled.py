"""Results on a grid that are still to be computed. Jobs stream their tiles without xarray or dask."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from operator import call
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from scintatlas.sources.sampling import Sites

if TYPE_CHECKING:
    import xarray as xr

# Given some sites and some names: each variable, with the sites on its last axis.
Compute = Callable[[Sites, Sequence[str]], Mapping[str, np.ndarray]]


class Coordinate(NamedTuple):
    dims: tuple[str, ...]
    values: np.ndarray
    attributes: Mapping[str, Any]


class Field(NamedTuple):
    dims: tuple[str, ...]  # the last two are lat and lon
    dtype: Any
    attributes: dict[str, Any]


@dataclass(frozen=True)
class Tile:
    row: int
    column: int
    sites: Sites

    def maps(self, compute: Compute, names: Sequence[str]) -> dict[str, np.ndarray]:
        sites = replace(self.sites)  # a copy, so that the stencils which it gathers go with it
        found, shape = compute(sites, names), (sites.lat.size, sites.lon.size)
        return {name: found[name].reshape(*found[name].shape[:-1], *shape) for name in names}


@dataclass(frozen=True)
class Tiled:
    compute: Compute  # which must pickle, to reach dask.distributed's workers
    grid: Sites
    tile_shape: tuple[int, int]
    fields: Mapping[str, Field]
    coordinates: Mapping[str, Coordinate]  # perhaps more than the fields use
    attributes: Mapping[str, Any]

    def tiles(self) -> Iterator[Tile]:
        (height, width), lat, lon = self.tile_shape, self.grid.lat, self.grid.lon
        for row, column in product(range(0, lat.size, height), range(0, lon.size, width)):
            sites = replace(self.grid, lat=lat[row : row + height], lon=lon[column : column + width])
            yield Tile(row, column, sites)

    def only(self, names: Sequence[str], **coordinates: Coordinate) -> Tiled:
        fields = {name: self.fields[name] for name in names}
        return replace(self, fields=fields, coordinates={**self.coordinates, **coordinates})

    @property
    def used_coordinates(self) -> dict[str, Coordinate]:
        dims = {dim for field in self.fields.values() for dim in field.dims}
        return {name: each for name, each in self.coordinates.items() if dims.issuperset(each.dims)}

    def to_dataset(self, together: Sequence[Sequence[str]] = ()) -> xr.Dataset:
        """Lazy, with a dask task for each tile and group of `together`. Any other field is computed alone."""
        import dask.array as da
        import xarray as xr
        from dask.highlevelgraph import HighLevelGraph

        groups = [[name for name in group if name in self.fields] for group in together]
        groups += [[name] for name in self.fields if not any(name in group for group in groups)]
        (height, width), root, arrays = self.tile_shape, f"scintatlas-{uuid.uuid4().hex}", {}
        tiles = {(tile.row // height, tile.column // width): tile for tile in self.tiles()}
        for names in filter(None, groups):
            batch = f"tile_{names[0]}-{root}"
            tasks = {
                (batch, *at): (call, partial(tile.maps, names=names), root) for at, tile in tiles.items()
            }
            for name in names:
                (dims, dtype, _), key = self.fields[name], f"{name}-{root}"
                first = [0] * (len(dims) - 2)
                own = {(key, *first, *at): (partial(_writable, name=name), (batch, *at)) for at in tiles}
                layers: dict[str, Any] = {root: {root: self.compute}, batch: tasks, key: own}
                graph = HighLevelGraph(layers, {root: set(), batch: {root}, key: {batch}})
                shape = tuple(self.coordinates[dim].values.size for dim in dims)
                chunks, meta = (*shape[:-2], height, width), np.empty((0,) * len(dims), dtype)
                arrays[name] = da.Array(graph, key, chunks, meta=meta, shape=shape)
        variables = {name: (each.dims, arrays[name], each.attributes) for name, each in self.fields.items()}
        coordinates = {name: tuple(each) for name, each in self.used_coordinates.items()}
        return xr.Dataset(variables, coordinates, self.attributes)


def _writable(results: Mapping[str, np.ndarray], name: str) -> np.ndarray:
    """dask hands a lone tile straight to the user, who may want to change it."""
    return np.require(results[name], requirements="W")
