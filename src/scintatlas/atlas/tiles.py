"""A function of sites, as georeferenced maps that are computed a tile at a time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from scintatlas.atlas.evaluate import dtype_of
from scintatlas.export.tiled import Compute, Coordinate, Field, Tiled
from scintatlas.sources.sampling import Sites
from scintatlas.variables import MONTHS, VARIABLES

# Rows and columns: large enough to hide Python's overhead, small enough to stay in the CPU's cache.
TILE = (180, 360)
# Under a moving satellite a cell costs ten times as much, so even a coarse grid is worth sharing out.
MOVING_ROWS = 30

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
}


def tiled(
    compute: Compute,
    grid: Sites,
    *,
    names: Sequence[str],
    percents: Sequence[float] = (),
    attributes: Mapping[str, Any],
    moving: bool = False,
) -> Tiled:
    axes = {"month": np.array(MONTHS, np.int32), "percent": np.array(percents, float)}
    axes |= {"lat": grid.lat, "lon": grid.lon}
    coordinates = {dim: Coordinate((dim,), axis, _AXES[dim]) for dim, axis in axes.items()}
    coordinates["crs"] = Coordinate((), np.array(0, np.int32), _WGS84)
    fields = {
        name: Field((*VARIABLES[name].dims, "lat", "lon"), dtype_of(name), VARIABLES[name].attributes())
        for name in names
    }
    rows = min(TILE[0], MOVING_ROWS) if moving else TILE[0]
    shape = min(rows, grid.lat.size), min(TILE[1], grid.lon.size)
    return Tiled(compute, grid, shape, fields, coordinates, _discovery(grid) | dict(attributes))


def monthly_percent_axis(percents: Sequence[float]) -> Coordinate:
    attributes = _AXES["percent"] | {"long_name": "percent of the month exceeded"}
    return Coordinate(("percent",), np.array(percents, float), attributes)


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
