"""Which files a download consists of. A file's name says all that was asked for it."""

import hashlib
import math
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from scintatlas.config.downloads import Era5Climate, NcepClimate

FOLDER = Path("climate_data")
PADDING_DEG = 1  # four of ERA5's cells, so that the edge of the grid has neighbours
YEARS_A_PIECE = 5

Bounds = tuple[float, float, float, float]  # west, south, east, north
Area = tuple[int, int, int, int]  # north, west, south, east, as the Climate Data Store has it

_NCEP_FIELDS = {"air": "air.2m", "shum": "shum.2m", "pres": "pres.sfc"}


@dataclass(frozen=True)
class Piece:
    """One file, and what it must hold. Without `years` it is twelve long-term means."""

    path: Path
    variables: tuple[str, ...]
    years: tuple[int, ...] = ()
    area: Area | None = None


def targets(settings: Era5Climate | NcepClimate, *, bounds: Bounds | None) -> list[Path]:
    """The files that will hold the data, relative to the working folder."""
    return [piece.path for piece in pieces(settings, bounds)]


def pieces(settings: Era5Climate | NcepClimate, bounds: Bounds | None) -> list[Piece]:
    if isinstance(settings, NcepClimate):
        is_noaa = settings.url == NcepClimate.model_fields["url"].default
        name = "ncep" if is_noaa else f"ncep-{hashlib.sha256(settings.url.encode()).hexdigest()[:8]}"
        return [
            Piece(FOLDER / name / f"{field}.mon.ltm.1991-2020.nc", (variable,))
            for variable, field in _NCEP_FIELDS.items()
        ]
    area = _padded(bounds)
    folder = FOLDER / f"era5-{_area_name(area)}"
    # Pieces start in 1991, 1996 and so on, so that a longer period reuses those of a shorter one.
    every = range(settings.years[0], settings.years[1] + 1)
    runs = [tuple(run) for _, run in groupby(every, key=lambda year: (year - 1) // YEARS_A_PIECE)]
    return [Piece(folder / f"t2m_d2m_{run[0]}-{run[-1]}.nc", ("t2m", "d2m"), run, area) for run in runs]


def _padded(bounds: Bounds | None) -> Area | None:
    """Whole degrees. An area that reaches 180° takes its whole band of latitudes, which has no seam."""
    if bounds is None:
        return None
    left, right = (lon - 360 if lon > 180 else lon for lon in bounds[::2])
    west, east = math.floor(left) - PADDING_DEG, math.ceil(right) + PADDING_DEG
    if left >= right or bounds[2] - bounds[0] >= 360 or west < -180 or east > 180:
        west, east = -180, 180
    south, north = math.floor(bounds[1]) - PADDING_DEG, math.ceil(bounds[3]) + PADDING_DEG
    area = (min(north, 90), west, max(south, -90), east)
    return None if area == (90, -180, -90, 180) else area


def _area_name(area: Area | None) -> str:
    if area is None:
        return "global"
    north, west, south, east = area
    sides = ((west, "EW"), (south, "NS"), (east, "EW"), (north, "NS"))
    return "-".join(f"{abs(degrees)}{letters[degrees < 0]}" for degrees, letters in sides)
