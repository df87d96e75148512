"""A scenario's vector layers, from its finished NetCDF files and station tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from scintatlas.export.gridded import Gridded, Layer, open_gridded
from scintatlas.export.outlines import Outline, contours, region
from scintatlas.export.station_points import station_points
from scintatlas.export.vector import Features

_ELEVATIONS_DEG = (0.0, 5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0)
_MARGINS_DB = (0.0, 3.0, 6.0)


@dataclass(frozen=True)
class AtlasLayers:
    layers: dict[str, Features]
    provenance: dict[str, Any]


def atlas_layers(
    folder: Path, *, has_stations: bool, mask_deg: float, has_months: bool = False
) -> AtlasLayers:
    """`folder` is the scenario's. The layers of the margin are there only with a link."""
    layers: dict[str, Features] = {}
    with open_gridded(folder / "scintillation.nc") as grid, open_gridded(folder / "margin.nc") as link:
        provenance = grid.provenance
        if has_stations:
            annual, percents = folder / "stations.parquet", link.axis("percent")
            monthly_percents = []
            if has_months:
                with open_gridded(folder / "monthly.nc") as months:
                    monthly_percents = months.axis("percent")
            layers["stations"] = station_points(
                annual, folder / "stations_monthly.parquet", percents, monthly_percents
            )
            # The tables' record is the grid's, with the station list and its warnings added.
            record = pq.read_schema(annual).metadata
            provenance |= {key: record[key.encode()].decode() for key in ("inputs", "estimates", "warnings")}
        layers["service_area"] = _regions([({}, region(grid, grid.served))], [])
        if "elevation_deg" in grid:
            layers["elevation_contours"] = _contours(
                grid, "elevation_deg", sorted({*_ELEVATIONS_DEG, mask_deg})
            )
        if "margin_db" in link:
            # The widest region first, so that each is drawn over the one that holds it.
            closing = [
                (dict(layer.at), region(grid, partial(_closes, grid, link, layer)))
                for layer in reversed(link.layers("margin_db"))
            ]
            layers["link_closes"] = _regions(closing, ["percent"])
            layers["margin_contours"] = _contours(link, "margin_db", _MARGINS_DB)
    return AtlasLayers(layers, provenance)


def _closes(grid: Gridded, link: Gridded, margin: Layer, rows: slice) -> np.ndarray:
    return grid.served(rows) & (link.read(margin, rows) >= 0)


def _regions(regions: Iterable[tuple[dict[str, float], Outline]], keys: list[str]) -> pd.DataFrame:
    rows = [at | {"area_km2": one.area_km2, "geometry": one.geometry} for at, one in regions if one.area_km2]
    return _frame(rows, [*keys, "area_km2"], "MultiPolygon")


def _contours(grid: Gridded, name: str, levels: Iterable[float]) -> pd.DataFrame:
    layers = grid.layers(name)
    rows = [
        {**layer.at, name: level, "geometry": lines}
        for layer in layers
        for level, lines in contours(grid, layer, levels).items()
    ]
    return _frame(rows, [*layers[0].at, name], "MultiLineString")


def _frame(rows: list[dict[str, Any]], numbers: list[str], geometry_type: str) -> pd.DataFrame:
    """The columns and their types are the same with no rows."""
    frame = pd.DataFrame(rows, columns=[*numbers, "geometry"]).astype(dict.fromkeys(numbers, float))
    frame.attrs["geometry_type"] = geometry_type
    return frame
