"""What the formats with a geometry share: points in degrees, and what to do with other shapes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from scintatlas.errors import InputError, listed
from scintatlas.sources.stations.table import RawTable

POINT, SEVERAL, SHAPE = range(3)  # a missing geometry is a POINT at NaN


def feature_table(
    label: str,
    frame: pd.DataFrame,
    points: np.ndarray,
    kinds: np.ndarray,
    *,
    crs: Any,
    word: str,
    faults: Mapping[int, str] | None = None,
) -> RawTable:
    """`points` is (3, n) in `crs`, or in degrees if that is None. Lines and polygons are skipped aloud.

    `faults` says, by index, what is wrong with the features that could not be read.
    """
    keep = kinds != SHAPE
    if kinds.size and not keep.any():
        raise InputError(f"{label}: holds lines or polygons but no points; make a point for each station")
    table = RawTable.from_frame(label, frame[keep], word)
    table.places = (np.flatnonzero(keep) + 1).tolist()
    table.points = points[:, keep]
    several = "several points in one; make each a station of its own"
    if causes := dict.fromkeys(np.flatnonzero(kinds == SEVERAL).tolist(), several) | dict(faults or {}):
        table.unreadable = table.fault((np.cumsum(keep) - 1)[sorted(causes)], causes[min(causes)])
    if not keep.all():
        table.warn(f"skipped as lines or polygons: {word} {listed(np.flatnonzero(~keep) + 1)}")
    if crs is not None:
        _to_degrees(table, table.points, crs)
    return table


def _to_degrees(table: RawTable, points: np.ndarray, crs: Any) -> None:
    import pyproj

    pyproj.network.set_network_enabled(False)
    try:
        source = pyproj.CRS.from_user_input(crs)
        if source.equals("EPSG:4326", ignore_axis_order=True):
            return
        if source.name.lower().startswith("undefined"):
            table.warn("it names no coordinate system, so its points are taken to be degrees of WGS 84")
            return
        transformer = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"{table.label}: its coordinate system is unknown; save it in EPSG:4326") from None
    given = ~np.isnan(points[0])
    points[:2, given] = transformer.transform(points[0, given].tolist(), points[1, given].tolist())
    if len(source.axis_info) == 3:
        points[2] *= source.axis_info[2].unit_conversion_factor
    elif source.is_projected and source.axis_info[0].unit_conversion_factor != 1 and (points[2] > 0).any():
        table.warn("the geometry's heights are ignored, as they could be in feet or metres")
        points[2] = np.nan
    table.description.append(f"coordinates: transformed from {source.name} to WGS 84")


def shape_table(label: str, frame: pd.DataFrame, shapes: Any, *, crs: Any, word: str) -> RawTable:
    """As `feature_table`, from Shapely geometries."""
    import shapely

    shapes = np.asarray(shapes, dtype=object)
    kind, count = shapely.get_type_id(shapes), shapely.get_num_coordinates(shapes)
    kinds = np.where(count <= 1, POINT, np.where(kind == shapely.GeometryType.MULTIPOINT, SEVERAL, SHAPE))
    points = np.full((3, len(shapes)), np.nan)
    points[:, count == 1] = shapely.get_coordinates(shapes[count == 1], include_z=True).T
    return feature_table(label, frame, points, kinds, crs=crs, word=word)
