"""Zarr stores, versions 2 and 3."""

import warnings
from contextlib import ExitStack
from pathlib import Path

import xarray as xr

from scintatlas.errors import import_extra


def open_zarr(path: Path, stack: ExitStack) -> xr.Dataset:
    import_extra("zarr", extra="zarr", purpose="reading Zarr")
    with warnings.catch_warnings(action="ignore"):
        dataset = xr.open_dataset(
            path, engine="zarr", decode_times=False, decode_timedelta=False, cache=False
        )
    return stack.enter_context(dataset)
