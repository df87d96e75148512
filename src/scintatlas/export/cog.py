"""The Cloud-Optimized GeoTIFF format (OGC 21-026, on TIFF 6.0 and BigTIFF), for maps on WGS 84.

GDAL's driver only copies a finished raster, and takes several times as long. This writes the same layout in
one pass, a band after another, so that a reader of one band inflates no other.
"""

import math
import shutil
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from isal import isal_zlib

_TILE = 256  # cells a side
_SMALLEST_OVERVIEW = 512  # cells a side, at most
_CLASSIC_BYTES = 4_000_000_000  # of tiles; a larger file is a BigTIFF
_FIELD_TYPES = {"S1": 2, "u2": 3, "u4": 4, "f8": 12, "u8": 16}
# Version 1.1.0 and three keys: geographic, a pixel is an area, EPSG:4326.
_GEO_KEYS = (1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326)
# What GDAL puts after the header of a COG, to tell readers what they may rely on.
_LAYOUT = (
    "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
    "BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "
)


@dataclass(frozen=True)
class Raster:
    shape: tuple[int, int]
    bounds: tuple[float, float, float, float]  # west, south, east, north
    dtype: np.dtype  # floats, whose `nodata` is NaN, or signed integers
    nodata: float | None
    halved: Callable[[np.ndarray], np.ndarray]  # the next overview of some rows


@dataclass
class _Level:
    """The full map or an overview. Its tiles wait in a file, since the smallest overview's go first."""

    shape: tuple[int, int]
    spool: IO[bytes]
    sizes: list[int] = field(default_factory=list)


class CogWriter:
    def __init__(self, raster: Raster, levels: list[_Level]) -> None:
        self._raster, self._levels, self._bands = raster, levels, 0
        self._metadata = Element("GDALMetadata")

    def add_band(self, strips: Iterable[np.ndarray]) -> None:
        """`strips` are whole rows, from the north."""
        for level in self._levels:
            strips = self._spooled(level, strips)
        for _ in strips:
            pass
        self._bands += 1

    def describe(self, tags: Mapping[str, Any]) -> None:
        for name, value in tags.items():
            self._item(name, value)

    def describe_band(self, tags: Mapping[str, Any], *, name: str, unit: str) -> None:
        """The one last added."""
        sample = str(self._bands - 1)
        for key, value in tags.items():
            self._item(key, value, sample=sample)
        self._item("DESCRIPTION", name, sample=sample, role="description")
        if unit:
            self._item("UNITTYPE", unit, sample=sample, role="unittype")

    def _item(self, name: str, value: Any, **attributes: str) -> None:
        """GDAL escapes the text once more than XML asks."""
        text = str(value).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        SubElement(self._metadata, "Item", attributes, name=name).text = text

    def _spooled(self, level: _Level, strips: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """Stores the strips as tiles, and yields those of the next overview."""
        for rows in _rows_of_tiles(strips):
            for column in range(0, rows.shape[1], _TILE):
                data = _encoded(rows[:, column : column + _TILE])
                level.spool.writelines([struct.pack("<I", len(data)), data, data[-4:]])
                level.sizes.append(len(data))
            if level is not self._levels[-1]:
                yield self._raster.halved(rows)

    def _save(self, file: IO[bytes]) -> None:
        is_big = sum(level.spool.tell() for level in self._levels) > _CLASSIC_BYTES
        file.write(self._head(len(self._head(0, is_big)), is_big))
        for level in reversed(self._levels):
            level.spool.seek(0)
            shutil.copyfileobj(level.spool, file)

    def _head(self, length: int, is_big: bool) -> bytes:
        """All that comes before the tiles, given its own length."""
        layout = f"GDAL_STRUCTURAL_METADATA_SIZE={len(_LAYOUT):06d} bytes\n{_LAYOUT}".encode()
        layout += bytes(len(layout) % 2)
        if is_big:
            head = struct.pack("<2sHHHQ", b"II", 43, 8, 0, 16 + len(layout)) + layout
        else:
            head = struct.pack("<2sHI", b"II", 42, 8 + len(layout)) + layout
        directories: list[dict[int, np.ndarray]] = []
        for level in reversed(self._levels):
            sizes = np.array(level.sizes, "<u8" if is_big else "<u4")
            offsets = (length + np.cumsum(sizes + 8) - sizes - 4).astype(sizes.dtype)
            directories.insert(0, self._fields(level) | {324: offsets, 325: sizes})
            length += level.spool.tell()
        return head + _directories(directories, len(head), "Q" if is_big else "I")

    def _fields(self, level: _Level) -> dict[int, np.ndarray]:
        raster, is_overview = self._raster, level is not self._levels[0]
        is_float, bands = raster.dtype.kind == "f", self._bands
        shorts = {
            258: [8 * raster.dtype.itemsize] * bands,  # BitsPerSample
            259: [8],  # Compression: deflate
            262: [1],  # PhotometricInterpretation: grey
            277: [bands],  # SamplesPerPixel
            284: [2 if bands > 1 else 1],  # PlanarConfiguration: by band
            317: [3 if is_float else 2],  # Predictor
            322: [_TILE],  # TileWidth
            323: [_TILE],  # TileLength
            338: [0] * (bands - 1),  # ExtraSamples
            339: [3 if is_float else 2] * bands,  # SampleFormat
        }
        longs = {254: is_overview, 256: level.shape[1], 257: level.shape[0]}  # NewSubfileType, and the size
        fields = {tag: np.array(values, "<u2") for tag, values in shorts.items() if values}
        fields |= {tag: np.array([value], "<u4") for tag, value in longs.items()}
        if raster.nodata is not None:
            fields[42113] = _text(f"{raster.nodata:g}")  # GDAL_NODATA
        if not is_overview:
            (west, south, east, north), (height, width) = raster.bounds, raster.shape
            fields[33550] = np.array([(east - west) / width, (north - south) / height, 0], "<f8")  # the scale
            fields[33922] = np.array([0, 0, 0, west, north, 0], "<f8")  # ModelTiepoint
            fields[34735] = np.array(_GEO_KEYS, "<u2")
            fields[42112] = _text(tostring(self._metadata, "unicode"))  # GDAL_METADATA
        return fields


@contextmanager
def writing_cog(path: Path, raster: Raster) -> Iterator[CogWriter]:
    shapes = [raster.shape]
    while max(shapes[-1]) > _SMALLEST_OVERVIEW:
        shapes.append((math.ceil(shapes[-1][0] / 2), math.ceil(shapes[-1][1] / 2)))
    with ExitStack() as stack:
        levels = [_Level(shape, stack.enter_context(TemporaryFile(dir=path.parent))) for shape in shapes]
        yield (writer := CogWriter(raster, levels))
        with path.open("wb") as file:
            writer._save(file)


def _text(text: str) -> np.ndarray:
    return np.frombuffer(text.encode() + b"\0", "S1")


def _directories(directories: list[dict[int, np.ndarray]], start: int, word: str) -> bytes:
    """Each image's directory, then the values too long to stand in one. `word` is an offset's struct code."""
    width, count = struct.calcsize(word), "<Q" if word == "Q" else "<H"
    lengths = [struct.calcsize(count) + len(fields) * (4 + 2 * width) + width for fields in directories]
    entries, values = bytearray(), bytearray()
    for fields in directories:
        entries += struct.pack(count, len(fields))
        for tag, array in sorted(fields.items()):
            if len(data := array.tobytes()) > width:
                offset = start + sum(lengths) + len(values)
                values += data + bytes(len(data) % 2)
                data = struct.pack(f"<{word}", offset)
            entries += struct.pack(
                f"<HH{word}{width}s", tag, _FIELD_TYPES[array.dtype.str[1:]], array.size, data
            )
        entries += struct.pack(f"<{word}", 0 if fields is directories[-1] else start + len(entries) + width)
    return bytes(entries + values)


def _rows_of_tiles(strips: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    held = None
    for strip in strips:
        held = strip if held is None or not len(held) else np.concatenate([held, strip])
        while len(held) >= _TILE:
            yield held[:_TILE]
            held = held[_TILE:]
    if held is not None and len(held):
        yield held


def _encoded(cells: np.ndarray) -> bytes:
    """With TIFF's horizontal predictor, or for floats that of Adobe's TIFF Technical Note 3."""
    (height, width), size = cells.shape, cells.itemsize
    if cells.dtype.kind != "f":
        rows = np.zeros((height, _TILE), cells.dtype)
        rows[:, :width] = cells
    elif np.isnan(cells[0, 0]) and np.isnan(cells).all():
        return _empty_tile(cells.dtype)
    else:
        words, planes = cells.view(f"u{size}"), np.zeros((height, size, _TILE), np.uint8)
        for byte in range(size):
            planes[:, byte, :width] = words >> 8 * (size - 1 - byte)
        rows = planes.reshape(height, -1)
    return _differenced(rows)


def _differenced(rows: np.ndarray) -> bytes:
    tile = np.zeros((_TILE, rows.shape[1]), rows.dtype)
    np.subtract(rows.ravel()[1:], rows.ravel()[:-1], out=tile.ravel()[1 : rows.size])
    tile[: len(rows), 0] = rows[:, 0]
    return isal_zlib.compress(tile.data, 1)


@cache
def _empty_tile(dtype: np.dtype) -> bytes:
    row = np.array([np.nan], dtype.newbyteorder(">")).view(np.uint8).repeat(_TILE)
    return _differenced(np.tile(row, (_TILE, 1)))
