"""What a STAC catalogue says of each file."""

import math
import mimetypes
from pathlib import Path
from typing import Any

import rasterio

EXTENSIONS = [
    "https://stac-extensions.github.io/file/v2.1.0/schema.json",
    "https://stac-extensions.github.io/projection/v2.0.0/schema.json",
]
# By suffix: the media type and the role.
_KINDS = {
    ".csv": ("text/csv", "data"),
    ".geojson": ("application/geo+json", "data"),
    ".gpkg": ("application/geopackage+sqlite3", "data"),
    ".json": ("application/json", "metadata"),
    ".nc": ("application/netcdf", "data"),
    ".parquet": ("application/vnd.apache.parquet", "data"),
    ".qml": ("application/xml", "style"),
    ".tif": ("image/tiff; application=geotiff; profile=cloud-optimized", "data"),
    ".zarr": ("application/vnd+zarr", "data"),
}
_STATISTICS = ("minimum", "maximum", "mean", "stddev", "valid_percent")


def asset(path: Path) -> dict[str, Any]:
    """All but its `href`."""
    media_type, role = _KINDS.get(path.suffix) or (mimetypes.guess_type(path)[0], "data")
    found: dict[str, Any] = {
        "title": path.name,
        "type": media_type or "application/octet-stream",
        "roles": [role],
    }
    if path.is_file():
        found["file:size"] = path.stat().st_size
    return found | _raster(path) if path.suffix == ".tif" else found


def _raster(path: Path) -> dict[str, Any]:
    with rasterio.open(path) as raster:
        tags = raster.tags()
        found = {
            "title": tags.get("long_name"),
            "description": tags.get("comment"),
            "unit": raster.units[0],
            "data_type": raster.dtypes[0],
            "nodata": "nan" if math.isnan(raster.nodata or 0) else raster.nodata,
            "proj:code": raster.crs.to_string(),
            "proj:shape": raster.shape,
            "proj:transform": raster.transform[:6],
            "bands": [
                {"name": name, "statistics": _statistics(raster.tags(band))}
                for band, name in enumerate(raster.descriptions, 1)
            ],
        }
    return {key: value for key, value in found.items() if value is not None}


def _statistics(tags: dict[str, str]) -> dict[str, float]:
    stated = {name: float(tags.get(f"STATISTICS_{name.upper()}", "nan")) for name in _STATISTICS}
    return {name: value for name, value in stated.items() if math.isfinite(value)}
