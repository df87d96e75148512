"""A function of sites, as a lazy georeferenced dataset with one dask task a tile."""

import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from operator import call
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph

from scintatlas.atlas.evaluate import dtype_of
from scintatlas.sources.sampling import Sites
from scintatlas.variables import MONTHS, VARIABLES

# Rows and columns: large enough to hide Python's overhead, small enough to stay in the CPU's cache.
TILE = (180, 360)
MONTHLY_PERCENT = "monthly_percent"

# Given some sites and some names: each variable, with the sites on its last axis.
Compute = Callable[[Sites, Sequence[str]], Mapping[str, np.ndarray]]

_WGS84 = {
    "long_name": "coordinate reference system",
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": 6378137.0,
    "inverse_flattening": 298.257223563,
    "longitude_of_prime_meridian": 0.0,
    "crs_wkt": (
        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563,AUTHORITY["EPSG","7030"]],'
        'AUTHORITY["EPSG","6326"]],PRIMEM["Greenwich",0,AUTHORITY["EPSG","8901"]],UNIT["degree",'
        '0.0174532925199433,AUTHORITY["EPSG","9122"]],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],'
        'AUTHORITY["EPSG","4326"]]'
    ),
}
_AXES = {
    "lat": {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north", "axis": "Y"},
    "lon": {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east", "axis": "X"},
    "month": {"long_name": "calendar month", "units": "1"},
    "percent": {"long_name": "percent of time exceeded", "units": "percent"},
    MONTHLY_PERCENT: {"long_name": "percent of the month exceeded", "units": "percent"},
}


@dataclass(frozen=True)
class _Tile:
    sites: Sites
    names: Sequence[str]

    def __call__(self, compute: Compute) -> dict[str, np.ndarray]:
        shape = (self.sites.lat.size, self.sites.lon.size)
        return {
            name: flat.reshape(*flat.shape[:-1], *shape)
            for name, flat in compute(self.sites, self.names).items()
        }


def _writable(results: Mapping[str, np.ndarray], name: str) -> np.ndarray:
    """dask hands a lone tile straight to the user, who may want to change it."""
    return np.require(results[name], requirements="W")


def tiled_dataset(
    compute: Compute,
    grid: Sites,
    *,
    groups: Sequence[Sequence[str]],
    percents: Sequence[float] = (),
    monthly_percents: Sequence[float] = (),
    attributes: Mapping[str, Any],
) -> xr.Dataset:
    """The variables of a group are computed together, and those of other groups not at all.

    With `monthly_percents`, the variables of monthly.nc have those, on an axis named MONTHLY_PERCENT.
    `compute` must pickle, to reach dask.distributed's workers.
    """
    axes = {
        "month": np.array(MONTHS, np.int32),
        "percent": np.array(percents, float),
        MONTHLY_PERCENT: np.array(monthly_percents, float),
        "lat": grid.lat,
        "lon": grid.lon,
    }
    lats, lons = (
        np.split(axis, range(size, axis.size, size))
        for axis, size in zip((grid.lat, grid.lon), TILE, strict=True)
    )
    tiles = {
        (i, j): replace(grid, lat=lats[i], lon=lons[j])
        for i, j in product(range(len(lats)), range(len(lons)))
    }
    root = f"scintatlas-{uuid.uuid4().hex}"
    variables: dict[str, Any] = {}
    for names in filter(None, groups):
        batch = f"tile_{names[0]}-{root}"
        shared: dict[str, Any] = {
            root: {root: compute},
            batch: {(batch, *at): (call, _Tile(sites, names), root) for at, sites in tiles.items()},
        }
        for name in names:
            dims, key = VARIABLES[name].dims, f"{name}-{root}"
            if monthly_percents and VARIABLES[name].file == "monthly":
                dims = tuple(MONTHLY_PERCENT if dim == "percent" else dim for dim in dims)
            layer: dict[Any, Any] = {
                (key, *[0] * len(dims), *at): (partial(_writable, name=name), (batch, *at)) for at in tiles
            }
            graph = HighLevelGraph(shared | {key: layer}, {root: set(), batch: {root}, key: {batch}})
            chunks = (*((axes[dim].size,) for dim in dims), tuple(map(len, lats)), tuple(map(len, lons)))
            array = da.Array(graph, key, chunks, meta=np.empty((0,) * len(chunks), dtype_of(name)))
            variables[name] = ((*dims, "lat", "lon"), array, VARIABLES[name].attributes())
    used = {dim for dims, *_ in variables.values() for dim in dims}
    coordinates: dict[str, Any] = {dim: (dim, axis, _AXES[dim]) for dim, axis in axes.items() if dim in used}
    return xr.Dataset(
        variables, coordinates | {"crs": ((), np.int32(0), _WGS84)}, _discovery(grid) | dict(attributes)
    )


def _discovery(grid: Sites) -> dict[str, Any]:
    attributes: dict[str, Any] = {
        "Conventions": "CF-1.11, ACDD-1.3",
        "summary": "Predicted Earth-space radio propagation. A percent is the share of time exceeded.",
        "keywords": "tropospheric scintillation, attenuation, link margin, satellite communication",
    }
    for name, axis in (("lat", grid.lat), ("lon", grid.lon)):
        attributes |= {
            f"geospatial_{name}_min": float(axis[0]),
            f"geospatial_{name}_max": float(axis[-1]),
            f"geospatial_{name}_resolution": grid.cell_deg,
        }
    return attributes
