"""Recognising a file by its content. A format's libraries are imported only when it turns up."""

import re
import zipfile
from pathlib import Path

import pandas as pd

from scintatlas.config.stations import StationList
from scintatlas.errors import InputError
from scintatlas.sources.decoding import decode
from scintatlas.sources.stations.delimited import read_delimited
from scintatlas.sources.stations.features import shape_table
from scintatlas.sources.stations.geojson import read_json
from scintatlas.sources.stations.kml import read_kml
from scintatlas.sources.stations.table import RawTable, check_size

_SHAPEFILE = b"\0\0\x27\x0a"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_TEXT_SUFFIXES = (".kml", ".csv", ".tsv", ".txt", ".geojson", ".json")


def read_frame(frame: pd.DataFrame) -> RawTable:
    """A DataFrame or GeoDataFrame. A named index counts as a column, and one of text as the names."""
    label = "stations"
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    elif frame.index.inferred_type == "string" and not any("name" in str(key).lower() for key in frame):
        frame = frame.assign(label=frame.index)
    geometries = [key for key, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    if geometries:
        shapes = frame[getattr(frame, "active_geometry_name", None) or geometries[0]].array
        table = shape_table(
            label, pd.DataFrame(frame.drop(columns=geometries)), shapes, crs=shapes.crs, word="row"
        )
    else:
        table = RawTable.from_frame(label, frame)
    table.description.insert(0, "format: DataFrame")
    return table


def read_file(path: Path, settings: StationList) -> RawTable:
    label = settings.path
    try:
        with path.open("rb") as file:
            start = file.read(16)
        check_size(label, path.stat().st_size)
    except OSError as error:
        raise InputError(
            f"{label}: {error.strerror}; name one file, relative to the working folder, {Path.cwd()}"
        ) from None
    if start.startswith(_OLD_OFFICE):
        raise InputError(f"{label}: is an old or password-protected workbook; save it as plain XLSX or CSV")
    if not start.startswith((b"PK\3\4", b"PAR1\x15", b"SQLite format 3", _SHAPEFILE)):
        return _read_text(label, path.read_bytes(), settings)
    try:
        return _read_binary(label, path, start, settings)
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # each library has faults of its own for a damaged file
        cause = str(error).partition("\n")[0][:150] or type(error).__name__
        raise InputError(f"{label}: is damaged or cut short ({cause}); save or copy it again") from error


def _read_binary(label: str, path: Path, start: bytes, settings: StationList) -> RawTable:
    if start.startswith(b"PAR1"):
        from scintatlas.sources.stations.parquet import read_parquet

        return read_parquet(label, path)
    if start.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            check_size(label, sum(member.file_size for member in archive.infolist()))
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
            texts = [name for name in names if name.lower().endswith(_TEXT_SUFFIXES)]
            if "xl/workbook.xml" in names:
                from scintatlas.sources.stations.workbook import read_workbook

                return read_workbook(label, path, settings)
            if not any(name.lower().endswith(".shp") for name in names):
                if len(texts) != 1:
                    raise InputError(
                        f"{label}: is not XLSX, KMZ or a ZIP of one list; save it as XLSX or CSV"
                    )
                return _read_text(label, archive.read(texts[0]), settings)
    from scintatlas.sources.stations.geopackage import read_layer

    return read_layer(label, path, settings)


def _read_text(label: str, raw: bytes, settings: StationList) -> RawTable:
    declared = re.match(
        rb"\s*<\?xml[^>]*encoding=.(iso-8859-(?:1[03-6]|[1-9])|windows-125[0-8])\b", raw[:200], re.IGNORECASE
    )
    text, encoding, warnings = decode(
        label, raw, settings.encoding or (declared[1].decode() if declared else None)
    )
    if not text.strip():
        raise InputError(
            f"{label}: is empty; it needs a header such as name,lat,lon and a row for each station"
        )
    if fenced := re.fullmatch(r"(?s)\s*```\w*(\s.*)```\s*", text):  # pasted from a Markdown page
        text = fenced[1]
    if re.match(r'[\s\x1e]*(\{\s*["}]|\[\s*[{\[\]])', text):
        kind, table = "JSON", read_json(label, text, settings.columns)
    elif re.match(r"\s*<(\?xml|!|(\w+:)?kml|html|Document|Folder|Placemark)", text):
        kind, table = "KML", read_kml(label, text)
    else:
        kind, table = "delimited text", read_delimited(label, text, settings.columns)
    is_geojson = kind == "JSON" and table.points is not None
    table.description.insert(0, f"format: {'GeoJSON' if is_geojson else kind}, {encoding}")
    table.warnings[:0] = warnings
    return table
