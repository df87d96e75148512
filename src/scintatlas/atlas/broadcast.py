"""Numbers, arrays and DataArrays laid on common axes: by position as in NumPy, and by name as in xarray."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from scintatlas.errors import InputError

MOST_VALUES = 200_000_000  # whose results take 4.4 GB


@dataclass(frozen=True)
class Broadcast:
    """Each of `values` has every axis, with a length of one where it does not vary."""

    values: dict[str, np.ndarray]
    dims: tuple[Hashable, ...]
    shape: tuple[int, ...]
    coords: dict[Hashable, Any]

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Broadcast:
        """An axis that only one argument runs along takes that argument's name and values."""
        labelled = {key: value for key, value in given.items() if isinstance(value, xr.DataArray)}
        try:
            xr.align(*labelled.values(), join="exact", copy=False) if len(labelled) > 1 else None
        except ValueError:
            raise InputError(
                f"{' and '.join(labelled)} differ along a dimension that they share; align them first"
            ) from None
        named = list(dict.fromkeys(dim for value in labelled.values() for dim in value.dims))
        coords = {name: coord.variable for v in labelled.values() for name, coord in v.coords.items()}
        values = {
            key: _numbers(key, value.variable.set_dims(named) if key in labelled else value)
            for key, value in given.items()
        }
        try:
            shape = np.broadcast_shapes(*(value.shape for value in values.values()))
        except ValueError:
            shapes = ", ".join(f"{key} {value.shape}" for key, value in values.items() if value.size != 1)
            raise InputError(
                f"the shapes do not broadcast: {shapes}. For every combination, give each its own axis, "
                "as with [[0.1], [1]], or use DataArrays"
            ) from None
        if (count := math.prod(shape)) > MOST_VALUES:
            sizes = " × ".join(f"{length:,}" for length in shape)
            raise InputError(
                f"the arguments broadcast to {sizes} = {count:,} values, over the limit of {MOST_VALUES:,}; "
                "give paired lists the same shape, or ask for a part at a time"
            )
        values = {key: value[(None,) * (len(shape) - value.ndim)] for key, value in values.items()}
        dims: list[Hashable] = []
        for axis in range(len(shape) - len(named)):
            along = [key for key, value in values.items() if value.shape[axis] > 1]
            alone = len(along) == 1 and values[along[0]].size == shape[axis] and along[0] not in named
            dims.append(along[0] if alone else "site" if along == ["lat", "lon"] else f"dim_{axis}")
            if dims.count(dims[-1]) > 1 or dims[-1] in named:
                dims[-1] = f"dim_{axis}"
        dims += named
        for key, value in values.items():
            if key not in coords and (key not in named or value.size == shape[dims.index(key)]):
                varying = [dim for dim, length in zip(dims, value.shape, strict=True) if length != 1]
                if key not in dims or varying == [key]:
                    coords[key] = (varying, value.squeeze())
        return cls(values, tuple(dims), shape, coords)

    def as_table(self, rows: str) -> Flattened:
        """With a row for each step along the axes that only the argument `rows` varies on."""
        others = [value for key, value in self.values.items() if key != rows]
        alone = [axis for axis in range(len(self.shape)) if all(v.shape[axis] == 1 for v in others)]
        order = (*alone, *(axis for axis in range(len(self.shape)) if axis not in alone))
        return Flattened(self, order, len(alone))


@dataclass(frozen=True)
class Flattened:
    source: Broadcast
    order: tuple[int, ...]
    row_axes: int

    @property
    def _ordered(self) -> tuple[int, ...]:
        return tuple(self.source.shape[axis] for axis in self.order)

    @property
    def shape(self) -> tuple[int, int]:
        return math.prod(self._ordered[: self.row_axes]), math.prod(self._ordered[self.row_axes :])

    def __getitem__(self, key: str) -> np.ndarray:
        """As (rows, columns), with a length of one where it does not vary."""
        value, cut = self.source.values[key].transpose(self.order), self.row_axes
        parts = [
            own if math.prod(own) == 1 else whole
            for own, whole in (
                (value.shape[:cut], self._ordered[:cut]),
                (value.shape[cut:], self._ordered[cut:]),
            )
        ]
        return np.broadcast_to(value, parts[0] + parts[1]).reshape([math.prod(part) for part in parts])

    def restore(self, values: np.ndarray) -> np.ndarray:
        """From (rows, columns) back to the source's axes."""
        return values.reshape(self._ordered).transpose(np.argsort(self.order).tolist())


def _numbers(key: str, value: Any) -> np.ndarray:
    if hasattr(value, "unit") or hasattr(value, "magnitude"):
        raise InputError(f"{key}: give plain numbers, in the unit that its name ends with")
    try:
        numbers = np.asarray(value.filled(np.nan) if np.ma.is_masked(value) else value)
        if numbers.dtype.kind in "iuf":
            return numbers.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{key}: expected a number or an array of numbers, not {value!r:.60}")
