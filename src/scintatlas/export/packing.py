"""How values are stored in NetCDF and Zarr."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import numpy as np

from scintatlas.variables import VARIABLES
from scintatlas.variables.base import AVAILABILITIES

INTEGER_FILL = -1


def storage(name: str) -> tuple[np.dtype, float | None]:
    """The type on disk, and the value that marks an empty cell."""
    if VARIABLES[name].is_integer:
        return np.dtype("<i2"), None if name == "status" else INTEGER_FILL
    return np.dtype("<f4"), np.nan


def packed(name: str, values: np.ndarray) -> np.ndarray:
    """The values as stored.

    Stacks of maps are rounded to 16 significant bits (1.5 parts in 100,000), which frees one
    byte in four. Single maps keep all of float32, and so do availabilities, whose last digits are the outage.
    """
    variable = VARIABLES[name]
    if variable.is_integer:
        return np.where(np.isnan(values), INTEGER_FILL, values).astype("<i2")
    if not variable.dims or variable.kind in AVAILABILITIES:
        return values
    bits = values.view(np.uint32) + np.uint32(0x80)
    bits &= np.uint32(0xFFFFFF00)
    return bits.view(np.float32)


def stored_attributes(given: Mapping[str, Any]) -> dict[str, Any]:
    attributes = dict(given)
    if "flag_values" in attributes:
        attributes["flag_values"] = np.array(attributes["flag_values"], dtype=np.int16)
    return attributes


def dated(attributes: Mapping[str, Any]) -> dict[str, Any]:
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    return {**attributes, "date_created": now, "history": f"{now} written by {attributes['source']}"}
