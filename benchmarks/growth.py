"""How time and memory grow with months, cells and years."""

from functools import cache, partial

import numpy as np
import xarray as xr

from benchmarks.harness import SCRATCH, Cost, Rows, alternate, current, share

_FINER_DEG = 0.15625  # 10.24 times the cells of 0.5°


@cache
def _climate(years: int) -> dict:
    """A made archive of months at 1°, wet and warm in the tropics, that drives every impairment."""
    time = xr.date_range("1991", periods=12 * years, freq="MS")
    lat, lon = np.arange(-89.5, 90), np.arange(0.5, 360)
    latitude = np.radians(lat)[:, None]
    summer = np.sin(latitude) * -np.cos(2 * np.pi * np.array(time.month) / 12)[:, None, None]
    weather = np.random.default_rng(0).uniform(0.9, 1.1, (time.size, 1, lon.size))
    warmth = ((np.cos(latitude) ** 2 + 0.15 * summer + 0.2) * weather).astype("f4")
    fields = {
        "tas": (36 * warmth - 16, "degC"),
        "hurs": (65 + 10 * warmth, "%"),
        "pr": (0.5 + 2.5 * warmth, "mm/day"),
        "prw": (2 + 32 * warmth**2, "kg m-2"),
        "tclw": (0.02 + 0.06 * warmth, "kg m-2"),
    }
    variables = {name: (("time", "lat", "lon"), v, {"units": units}) for name, (v, units) in fields.items()}
    xr.Dataset(variables, {"time": time, "lat": lat, "lon": lon}).to_netcdf(path := SCRATCH / f"{years}.nc")
    return {"made": {"source": "files", "paths": [str(path)], "drives": "all"}}


def _everything(years: int) -> dict:
    settings = current().config() | {"climates": _climate(years)}
    settings["scenarios"]["ku-downlink"]["design"] = {"availability_percent": 99.7}
    return settings


def _reading_afresh(settings: dict) -> Cost:
    """A file's monthly means stay in the cache until it changes."""
    for path in SCRATCH.glob("*.nc"):
        path.touch()
    return current().run(settings)


def monthly() -> Rows:
    plain = current().config() | {"monthly": None, "formats": ["netcdf"]}
    runs = (partial(current().run, each) for each in (plain | {"monthly": {"percents": [0.1, 1]}}, plain))
    yield share(
        "Today's default as NetCDF: `monthly` at two percents, against none",
        *alternate(*runs, budget_s=25),
        "2.5",
    )


def cells() -> Rows:
    usual = _everything(3)
    runs = (
        partial(_reading_afresh, each) for each in (usual | {"grid": {"resolution_deg": _FINER_DEG}}, usual)
    )
    work = "Today's default with `drives` and `design`: 10.24 times the cells"
    yield share(work, *alternate(*runs, rounds=1), "10.24, memory flat")


def years() -> Rows:
    runs = [partial(_reading_afresh, _everything(count) | {"formats": ["netcdf"]}) for count in (30, 3)]
    yield share(
        "The same as NetCDF at 0.5°: 30 years of climate against 3",
        *alternate(*runs, rounds=1),
        "Memory flat",
    )
