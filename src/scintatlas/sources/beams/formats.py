"""The shapes in a file of contours, in degrees. A format's libraries are imported only when it turns up."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from scintatlas.errors import InputError
from scintatlas.sources.beams.gxt import read_gxt
from scintatlas.sources.beams.shapes import Shape, geometry_shapes
from scintatlas.sources.decoding import decode
from scintatlas.sources.stations.geojson import named_crs, parse_json
from scintatlas.sources.stations.kml import parse_kml, placemark_fields
from scintatlas.sources.text import as_text

MAX_BYTES = 200_000_000
_TEXT_SUFFIXES = (".kml", ".gxt", ".geojson", ".json")


def read_shapes(path: Path) -> tuple[str, list[Shape]]:
    """The format's name, and the shapes."""
    _check_size(path, path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(16)
    if not start.startswith((b"PK", b"SQLite format 3", b"\0\0\x27\x0a")):
        kind, shapes = _from_text(str(path), path.read_bytes())
    else:
        try:
            kind, shapes = _from_archive(path) if start.startswith(b"PK") else _from_layers(path)
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # each library has faults of its own for a damaged file
            cause = str(error).partition("\n")[0][:150] or type(error).__name__
            raise InputError(f"{path}: is damaged or incomplete ({cause}); save or copy it again") from error
    for shape in shapes:
        for lon, lat in (
            row for ring in shape.rings for row in ring[~(np.abs(ring) <= (360, 90)).all(axis=1)]
        ):
            raise InputError(
                f"{shape.place}: {lon:.10g}, {lat:.10g} is not a longitude and a latitude; "
                "if they are swapped mend them, and if projected save the file with its coordinate system"
            )
    return kind, shapes


def _check_size(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path}: {size:,} bytes, over the limit of {MAX_BYTES:,}; keep only the beam wanted"
        )


def _from_archive(path: Path) -> tuple[str, list[Shape]]:
    with zipfile.ZipFile(path) as archive:
        _check_size(path, sum(member.file_size for member in archive.infolist()))
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
        if found := [name for name in names if name.lower().endswith(".shp")]:
            return _from_layers(path, folder=found[0].rpartition("/")[0])
        members = [name for name in names if name.lower().endswith(_TEXT_SUFFIXES)]
        if not members:
            raise InputError(
                f"{path}: is not KMZ or a ZIP of contours; a workbook's grid must be saved as CSV"
            )
        shapes = []
        for name in members:
            kind, own = _from_text(f"{path}, {name}" if len(members) > 1 else str(path), archive.read(name))
            for shape in own:
                shape.attributes["layer"] = Path(name).stem
            shapes += own
    return f"zipped {kind}", shapes


def _from_text(label: str, raw: bytes) -> tuple[str, list[Shape]]:
    try:
        text = decode(label, raw, None)[0]  # a guessed code page cannot change a number
    except InputError:
        raise InputError(f"{label}: is not text in one encoding; save it as UTF-8") from None
    if fenced := re.fullmatch(r"(?s)\s*```\w*(\s.*)```\s*", text):  # pasted from a Markdown page
        text = fenced[1]
    if text.lstrip().startswith("<"):
        return "KML", list(_from_kml(label, parse_kml(label, text)))
    if re.match(r"[\s\x1e]*(\{|\[\s*\{)", text):
        return "GeoJSON", _from_geojson(label, parse_json(label, text))
    return "GXT", read_gxt(label, text)


def _texts(attributes: Mapping[str, Any]) -> dict[str, str]:
    return {str(key): str(as_text(value)) for key, value in attributes.items()}


def _from_geojson(label: str, root: Any) -> list[Shape]:
    features = root.get("features", [root]) if isinstance(root, dict) else root
    shapes = []
    for number, feature in enumerate(features if isinstance(features, list) else [None], 1):
        place = f"{label}, feature {number}"
        if not isinstance(feature, dict) or not isinstance(own := feature.get("properties") or {}, dict):
            raise InputError(f"{place}: not a GeoJSON feature; give each a geometry and properties")
        shapes += geometry_shapes(place, feature.get("geometry"), _texts(own))
    return _in_degrees(label, shapes, named_crs(root))


def _from_kml(label: str, root: Element) -> Iterator[Shape]:
    parents = {child: parent for parent in root.iter() for child in parent}
    for number, placemark in enumerate(root.iter("Placemark"), 1):
        folders, above = list[str](), placemark
        while above in parents:
            above = parents[above]
            folders += filter(None, [(above.findtext("name") or "").strip()])
        attributes = {"folder" + f" {depth}" * (depth > 1): name for depth, name in enumerate(folders, 1)}
        attributes |= placemark_fields(placemark)
        for element in placemark.iter():
            rings = [_positions(text.text or "") for text in element.iter("coordinates")]
            if element.tag == "Polygon":
                coordinates: Any = rings
            elif element.tag in ("Point", "LineString", "LinearRing") and rings and rings[0]:
                if parents[element].tag.endswith("BoundaryIs"):
                    continue
                coordinates = rings[0][0] if element.tag == "Point" else rings[0]
            else:
                continue
            geometry = {"type": element.tag, "coordinates": coordinates}
            yield from geometry_shapes(f"{label}, placemark {number}", geometry, attributes)


def _positions(text: str) -> list[list[str]]:
    return [position.split(",") for position in re.sub(r"\s*,\s*", ",", text).split()]


def _from_layers(path: Path, *, folder: str = "") -> tuple[str, list[Shape]]:
    import warnings

    import pyogrio
    import shapely

    from scintatlas.sources.stations.geopackage import gdal_source

    source = f"/vsizip/{{{path.resolve()}}}/{folder}" if folder else gdal_source(path)
    shapes, driver = [], "GeoPackage"
    with warnings.catch_warnings(action="ignore"):
        for name in [str(name) for name, kind in pyogrio.list_layers(source) if kind is not None]:
            driver = pyogrio.read_info(source, layer=name)["driver"].replace("GPKG", "GeoPackage")
            meta, table = pyogrio.read_arrow(source, layer=name)
            own = []
            for number, row in enumerate(table.to_pylist(), 1):
                geometry = shapely.from_wkb(
                    row.pop(meta["geometry_name"] or "wkb_geometry"), on_invalid="fix"
                )
                own += geometry_shapes(
                    f"{path}, layer {name}, feature {number}",
                    geometry and geometry.__geo_interface__,
                    {"layer": name} | _texts(row),
                )
            shapes += _in_degrees(str(path), own, meta["crs"])
    return driver, shapes


def _in_degrees(label: str, shapes: list[Shape], crs: Any) -> list[Shape]:
    if crs is None or re.search(r"(CRS84|:4326)$", str(crs)):
        return shapes
    import pyproj

    pyproj.network.set_network_enabled(False)
    try:
        source = pyproj.CRS.from_user_input(crs)
        if source.name.lower().startswith("undefined"):
            return shapes
        transformer = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"{label}: its coordinate system is unknown; save it in EPSG:4326") from None
    for ring in (ring for shape in shapes for ring in shape.rings):
        ring[:] = np.transpose(transformer.transform(*ring.T.tolist()))
    return shapes
