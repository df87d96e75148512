"""Cloud-Optimized GeoTIFFs of the variables of NetCDF files, each with a QGIS style."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.enums import Resampling
from rasterio.io import DatasetWriter
from rasterio.transform import Affine
from rasterio.windows import Window

from scintatlas.atomic import replacing
from scintatlas.export.gridded import Gridded, Layer, open_gridded
from scintatlas.export.qgis_style import write_style
from scintatlas.variables import Variable

_GDAL = {"GDAL_CACHEMAX": 256 << 20, "GDAL_PAM_ENABLED": "NO", "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR"}
_PLAIN_DRAFT_BYTES = 1 << 29  # a larger draft is compressed, to spare the disk
_MANY_BANDS = 32  # a tile holds every band, so with more than this the tiles are made smaller
_SMALLEST_OVERVIEW = 512  # cells a side, at most
_SAMPLE_CELLS = 20_000  # of each band, from which the style takes its range


def write_geotiffs(netcdf: Path | Sequence[Path], folder: Path, *, threads: int = 1) -> None:
    """`folder` becomes `<variable>.tif` and `<variable>.qml` for each variable of the file or files."""
    with replacing(folder) as partial, rasterio.Env(**_GDAL):
        partial.mkdir()
        for path in [netcdf] if isinstance(netcdf, Path) else netcdf:
            with open_gridded(path) as gridded:
                for variable in gridded.variables:
                    _write(gridded, variable, partial.resolve(), threads)


def _write(gridded: Gridded, variable: Variable, folder: Path, threads: int) -> None:
    """The COG driver only copies, and a COG may not be edited, so everything goes into a draft first."""
    draft, layers = folder / "draft.tif", gridded.layers(variable.name)
    (dtype, nodata), shape = gridded.storage(variable.name), (gridded.lat.size, gridded.lon.size)
    west, south, east, north = gridded.bounds
    large = math.prod(shape) * len(layers) * dtype.itemsize > _PLAIN_DRAFT_BYTES
    block = 128 if len(layers) > _MANY_BANDS else 256
    compressed = {
        "compress": "zstd",
        "zstd_level": 1,
        "tiled": True,
        "blockxsize": block,
        "blockysize": block,
    }
    with rasterio.open(
        draft,
        "w",
        driver="GTiff",
        height=shape[0],
        width=shape[1],
        count=len(layers),
        dtype=dtype.name,
        nodata=nodata,
        crs="EPSG:4326",
        transform=Affine((east - west) / shape[1], 0, west, 0, (south - north) / shape[0], north),
        interleave="band",
        bigtiff="if_safer",
        **(compressed if large else {}),
    ) as raster:
        raster.update_tags(**gridded.provenance | variable.as_text())
        samples = [_write_band(raster, band, gridded, layer) for band, layer in enumerate(layers, 1)]
        # Several times quicker here, a band at a time, than in the COG driver.
        if factors := [2**n for n in range(1, math.ceil(math.log2(max(shape) / _SMALLEST_OVERVIEW)) + 1)]:
            raster.build_overviews(
                factors, Resampling.average if _can_average(variable) else Resampling.nearest
            )
    rasterio.shutil.copy(
        draft,
        folder / f"{variable.name}.tif",
        driver="COG",
        compress="deflate",
        level=1,
        predictor="yes",
        blocksize=block,
        overviews="force_use_existing",
        bigtiff="if_safer",
        num_threads=threads,
    )
    draft.unlink()
    # Months share one scale. Percents lie decades apart, so theirs is that of the band that is shown.
    alike = [s for s, layer in zip(samples, layers, strict=True) if _percent(layer) == _percent(layers[0])]
    write_style(folder / f"{variable.name}.qml", variable, np.concatenate(alike))


def _percent(layer: Layer) -> float | None:
    return layer.at.get("percent")


def _can_average(variable: Variable) -> bool:
    """Not classes, directions, or a variable in which some value is only a mark."""
    return not variable.is_integer and not variable.name.startswith(("azimuth", "availability", "xpd"))


def _write_band(raster: DatasetWriter, band: int, gridded: Gridded, layer: Layer) -> np.ndarray:
    """Returns an even sample of the band's values."""
    statistics, samples, strips = _Statistics(), [], gridded.strips()
    for rows in reversed(strips):
        values = gridded.read(layer, rows)
        window = Window(0, raster.height - rows.stop, raster.width, len(values))
        raster.write(values[np.newaxis, ::-1], [band], window=window)
        valid = values[~gridded.is_empty(layer.variable.name, values)]
        statistics.add(valid)
        samples.append(valid[:: valid.size * len(strips) // _SAMPLE_CELLS | 1].copy())
    raster.set_band_description(band, layer.name)
    raster.set_band_unit(band, layer.variable.units)
    raster.update_tags(band, **{dim: f"{value:.12g}" for dim, value in layer.at.items()})
    raster.update_tags(band, **statistics.tags(raster.height * raster.width))
    return np.concatenate(samples)


@dataclass
class _Statistics:
    """Exact, and gathered a strip at a time."""

    count: int = 0
    minimum: float = math.inf
    maximum: float = -math.inf
    origin: float = 0.0  # sums are taken about one of the values, lest the variance cancel away
    total: float = 0.0
    squares: float = 0.0

    def add(self, values: np.ndarray) -> None:
        if not values.size:
            return
        if not self.count:
            self.origin = values[0].item()
        offsets = np.subtract(values, self.origin, dtype=float)
        self.count += values.size
        self.minimum = min(self.minimum, values.min().item())
        self.maximum = max(self.maximum, values.max().item())
        self.total += offsets.sum().item()
        self.squares += np.einsum("i,i", offsets, offsets).item()

    def tags(self, cells: int) -> dict[str, float]:
        """Under the names that GDAL reads."""
        found = {"VALID_PERCENT": 100 * self.count / cells}
        if self.count:
            offset = self.total / self.count
            found |= {
                "MINIMUM": self.minimum,
                "MAXIMUM": self.maximum,
                "MEAN": self.origin + offset,
                "STDDEV": math.sqrt(max(self.squares / self.count - offset**2, 0)),
            }
        return {f"STATISTICS_{key}": value for key, value in found.items()}
