"""GeoPackage and Shapefile layers, through GDAL."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyogrio
import shapely

from scintatlas.arrays import lazy
from scintatlas.sources.vector.features import Features, Points, as_texts, to_frame


class GdalLayer(Features):
    """Its rows are read only when they are first wanted."""

    def __init__(self, label: str, source: Path | str | bytes, name: str, geometry_type: str | None) -> None:
        self.label, self._source, self.name = label, source, name
        self.geometry_type = geometry_type  # None for a plain table
        info = pyogrio.read_info(source, layer=name)
        self.crs, self.count, self.fields = info["crs"], info["features"], list(info["fields"])
        self.format = info["driver"].replace("GPKG", "GeoPackage")

    @lazy
    def _columns(self) -> tuple[pa.Table, list[bytes | None]]:
        """The attributes, and the geometries as WKB."""
        with warnings.catch_warnings(action="ignore"):
            meta, table = pyogrio.read_arrow(self._source, layer=self.name)
        if self.geometry_type is None:
            return table, [None] * len(table)
        geometry = meta["geometry_name"] or "wkb_geometry"
        return table.drop_columns(geometry), table[geometry].to_pylist()

    def frame(self) -> pd.DataFrame:
        return to_frame(self._columns[0])

    def points(self) -> Points:
        return Points.of(shapely.from_wkb(self._columns[1]))

    def geometries(self) -> Iterator[tuple[Any, dict[str, str]]]:
        """The layer's name is the attribute "layer"."""
        table, encoded = self._columns
        for row, wkb in zip(table.to_pylist(), encoded, strict=True):
            with warnings.catch_warnings(action="ignore"):
                geometry = shapely.from_wkb(wkb, on_invalid="fix")
            yield geometry and geometry.__geo_interface__, {"layer": self.name} | as_texts(row)

    def place(self, number: int) -> str:
        return f"{self.label}, layer {self.name}, {self.word} {number}"


def open_layers(label: str, path: Path, *, folder: str = "") -> list[GdalLayer]:
    """Of a file, or of a `folder` within a ZIP."""
    source = f"/vsizip/{{{path.resolve()}}}/{folder}" if folder else _source(path)
    with warnings.catch_warnings(action="ignore"):
        return [GdalLayer(label, source, str(name), kind) for name, kind in pyogrio.list_layers(source)]


def _source(path: Path) -> Path | bytes:
    """By path GDAL sees the files beside it, such as edits not yet checkpointed.

    But it then goes by the suffix, and pyogrio takes "!" for an archive.
    """
    by_path = path.suffix.lower() in (".gpkg", ".shp", ".zip") and "!" not in str(path.resolve())
    return path.resolve() if by_path else path.read_bytes()
