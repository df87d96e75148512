"""`scintatlas check`: how the config and each input are read, without computing an atlas."""

import math
import shutil
from importlib.util import find_spec
from pathlib import Path

from scintatlas.atlas.case import Case
from scintatlas.atlas.cells import MAX_CELLS, cell_count
from scintatlas.atlas.record import range_warnings
from scintatlas.cli.layout import find_config
from scintatlas.cli.plan import Plan
from scintatlas.config.climate_files import FilesClimate
from scintatlas.config.grid import GLOBE
from scintatlas.config.model import Config
from scintatlas.errors import InputError, import_extra
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.climate.select import describe_climate, open_climate
from scintatlas.variables import VARIABLES

# Measured on a global atlas with every cell served, so that most runs need less.
_BYTES_PER_VALUE = {"netcdf": 1.7, "zarr": 1.9, "parquet": 1.6, "geotiff": 1.5}


def check(config_path: str | None) -> int:
    config = find_config(config_path)
    Plan(config).whole_digest()
    print("\n".join([f"{config._origin} is valid.", *inspect(config)]))
    return 0


def inspect(config: Config) -> list[str]:
    """Raises InputError for all that can be refused before a job starts. The last line is the size."""
    if "zarr" in config.formats and find_spec("zarr") is None:
        import_extra("zarr", extra="zarr", purpose="formats: zarr")
    lines, cells, regional = [], 0, False
    rows, columns = config.grid.shape()
    for name, settings in config.climates.items():
        lines += [f"Climate {name}:", *(f"  {line}" for line in describe_climate(config, name))]
        own_extent = isinstance(settings, FilesClimate) and config.grid.bounds is None
        if own_extent and rows * columns > MAX_CELLS / 100:
            cells += cell_count(config.grid, open_climate(config, name).extent)
        else:
            cells += cell_count(config.grid, GLOBE)
            regional |= own_extent
    if config.stations:
        from scintatlas.sources.stations import read_stations

        stations = read_stations(config.stations)
        lines += [
            "Stations:",
            *(f"  {line}" for line in (*stations.description, *stations.provenance.warnings)),
        ]
    maps, lengths = 36, {"month": 12, "percent": len(config.percents)}
    for name, scenario in config.scenarios.items():
        # No scenario's own faults depend on the climate, so the quickest one stands in.
        case = Case.on(ItuMaps(monthly=False), config, climate_name="", scenario=name)
        towards = f"to {scenario.satellite}" if scenario.satellite else f"at {scenario.elevation_deg:g}°"
        lines += [
            f"Scenario {name}: {scenario.frequency_ghz:g} GHz {towards}, {scenario.antenna_diameter_m:g} m dish, "
            f"{scenario.model}, {', '.join(scenario.impairments) or 'free space'}"
            f"{'' if scenario.link else '; no link, so no margin'}",
            *(f"  Warning: {text}" for text in range_warnings(case)),
        ]
        for variable in case.variables("scintillation", "margin"):
            maps += math.prod(lengths[dim] for dim in VARIABLES[variable].dims)
    size = cells * maps * sum(_BYTES_PER_VALUE.get(name, 0) for name in {"netcdf", *config.formats})
    free = shutil.disk_usage(Path.cwd()).free
    estimate = (
        f"{'At most ' * regional}{cells // len(config.climates):,} cells of {config.grid.resolution_deg:g}°: "
        f"an estimated {_in_units(size)} of disk space at most, with {_in_units(free)} free"
    )
    if size > max(10 * free, 1e10):
        raise InputError(f"grid: {estimate}; use a coarser grid, grid.bounds, fewer formats or a larger disk")
    return [*lines, f"{estimate}."]


def _in_units(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(size / 1e6, 1):.0f} MB"
