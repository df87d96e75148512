"""The cells of an atlas."""

import numpy as np

from scintatlas.config.grid import Bounds, Grid
from scintatlas.errors import InputError
from scintatlas.sources.sampling import Sites

MAX_CELLS = 700_000_000  # the globe at 0.01° has 648 million


def cell_count(grid: Grid, extent: Bounds) -> int:
    rows, columns = grid.shape(extent)
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"grid.resolution_deg: {grid.resolution_deg:g}° makes {rows * columns:,} cells (about "
            f"{rows * columns * 4 / 1e9:,.0f} GB for each map), over the limit of {MAX_CELLS:,}; "
            "use a coarser grid or set grid.bounds"
        )
    return rows * columns


def cells(grid: Grid, extent: Bounds) -> Sites:
    """Centres from the south-west. A region that crosses 180° counts on past it."""
    cell_count(grid, extent)
    (west, south, east, north), (rows, columns) = grid.box(extent), grid.shape(extent)
    lat = south + (north - south) * (np.arange(rows) + 0.5) / rows
    lon = west + (east - west) * (np.arange(columns) + 0.5) / columns
    return Sites(lat.round(10), lon.round(10), cell_deg=(north - south) / rows)
