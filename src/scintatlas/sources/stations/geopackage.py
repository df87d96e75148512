"""GeoPackage and Shapefile layers, through GDAL."""

import warnings
from pathlib import Path

import pyogrio
import shapely

from scintatlas.config.stations import StationList
from scintatlas.errors import shown
from scintatlas.sources.stations.columns import coordinate_columns
from scintatlas.sources.stations.features import shape_table
from scintatlas.sources.stations.layers import choose_layer
from scintatlas.sources.stations.parquet import to_frame
from scintatlas.sources.stations.table import RawTable, check_count


def gdal_source(path: Path) -> Path | bytes:
    """By path GDAL sees the files beside it, such as edits not yet checkpointed.

    But it then goes by the suffix, and pyogrio takes "!" for an archive.
    """
    by_path = path.suffix.lower() in (".gpkg", ".shp", ".zip") and "!" not in str(path.resolve())
    return path.resolve() if by_path else path.read_bytes()


def read_layer(label: str, path: Path, settings: StationList) -> RawTable:
    source = gdal_source(path)
    with warnings.catch_warnings(action="ignore"):
        kinds = {str(name): kind for name, kind in pyogrio.list_layers(source)}
        fields = {name: list(pyogrio.read_info(source, layer=name)["fields"]) for name in kinds}
        likely = (
            [name for name, kind in kinds.items() if "Point" in (kind or "")]
            or [name for name, kind in kinds.items() if kind == "Unknown"]
            or [name for name in kinds if coordinate_columns(fields[name], settings.columns)]
        )
        name = choose_layer(label, "layer", list(kinds), likely, settings.layer)
        info = pyogrio.read_info(source, layer=name)
        check_count(label, info["features"], monthly="month" in map(str.lower, fields[name]))
        meta, arrow = pyogrio.read_arrow(source, layer=name)
    if kinds[name] is None:
        table = RawTable.from_frame(label, to_frame(arrow))
    else:
        geometry = meta["geometry_name"] or "wkb_geometry"
        shapes = shapely.from_wkb(arrow[geometry].to_pylist())
        table = shape_table(
            label, to_frame(arrow.drop_columns(geometry)), shapes, crs=meta["crs"], word="feature"
        )
    table.description.insert(
        0, f"format: {info['driver'].replace('GPKG', 'GeoPackage')}, layer {shown(name)}"
    )
    return table
