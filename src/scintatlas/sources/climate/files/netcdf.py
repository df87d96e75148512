"""NetCDF 3 and 4."""

import math
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from scintatlas.errors import InputError

_OPEN_FILES = 8  # each keeps a cache of chunks; xarray reopens the others when they are needed


def open_netcdf(path: Path, stack: ExitStack) -> xr.Dataset:
    with netCDF4.Dataset(path) as file:
        if file.data_model.startswith("NETCDF3") and (size := path.stat().st_size) < (
            least := _classic_size(file)
        ):
            raise InputError(f"is truncated, with {size:,} bytes of {least:,}; download it again")
        group = file
        while not group.variables and len(group.groups) == 1:
            (group,) = group.groups.values()
        group_path = group.path
    stack.enter_context(xr.set_options(file_cache_maxsize=_OPEN_FILES))
    with warnings.catch_warnings(action="ignore"):
        dataset = xr.open_dataset(
            path, engine="netcdf4", group=group_path, decode_times=False, decode_timedelta=False, cache=False
        )
    return stack.enter_context(dataset)


def _classic_size(file: Any) -> int:
    """The least that the header and data take. The library reads zeros past the end of a short file."""

    def padded(size: int) -> int:
        return size + -size % 4

    def attributes(owner: Any) -> int:
        values = {name: owner.getncattr(name) for name in owner.ncattrs()}
        sizes = {name: len(v) if isinstance(v, str) else np.asarray(v).nbytes for name, v in values.items()}
        return 8 + sum(12 + padded(len(name)) + padded(size) for name, size in sizes.items())

    size = 24 + attributes(file) + sum(8 + padded(len(name)) for name in file.dimensions)
    for name, variable in file.variables.items():
        size += 20 + padded(len(name)) + 4 * variable.ndim + attributes(variable)
        size += math.prod(variable.shape) * variable.dtype.itemsize
    return size
