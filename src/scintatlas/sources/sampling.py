"""Where values are wanted, and how gridded fields are read there.

This is the only place where a grid differs from a list of points. Every sample comes back
flat, with the sites on its last axis.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from scintatlas.arrays import lazy


def wrap_longitude(lon_deg: ArrayLike) -> np.ndarray:
    """The same meridians within −180..180; those already there are untouched."""
    lon = np.asarray(lon_deg, dtype=float)
    within = np.abs(lon) <= 180
    return lon if within.all() else np.where(within, lon, (lon + 180) % 360 - 180)


@dataclass(frozen=True)
class Sites:
    """Points (`lat[i]`, `lon[i]`) or, with `cell_deg`, the cells `lat` × `lon` in row order.

    Longitudes may be in any convention. `keep` lists the cells of a grid that are wanted.
    """

    lat: np.ndarray
    lon: np.ndarray
    cell_deg: float | None = None
    keep: np.ndarray | None = None

    @classmethod
    def points(cls, *, lat: ArrayLike, lon: ArrayLike) -> Sites:
        lats = np.atleast_1d(np.asarray(lat, dtype=float))
        # A pole is one place, whatever longitude it is given.
        return cls(lats, np.where(np.abs(lats) == 90, 0.0, wrap_longitude(lon)))

    @lazy
    def stencils(self) -> dict[Hashable, tuple[Taps, Taps]]:
        """Those that have been worked out, by lattice."""
        return {}

    @property
    def is_grid(self) -> bool:
        return self.cell_deg is not None

    @property
    def size(self) -> int:
        if self.keep is not None:
            return self.keep.size
        return self.lat.size * self.lon.size if self.is_grid else self.lat.size

    def mesh(self) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes that broadcast against each other, for `flatten`."""
        return (self.lat[:, None] if self.is_grid else self.lat), self.lon

    def flatten(self, values: np.ndarray) -> np.ndarray:
        """Values computed on `mesh()`, as one entry a site."""
        if not self.is_grid:
            return values
        leading = values.shape[:-2]
        flat = np.broadcast_to(values, (*leading, self.lat.size, self.lon.size)).reshape(*leading, -1)
        return flat if self.keep is None else flat.take(self.keep, axis=-1)

    def coordinates(self) -> tuple[np.ndarray, np.ndarray]:
        """Each site's latitude and longitude."""
        lat, lon = self.mesh()
        return self.flatten(lat), self.flatten(lon)

    def take(self, index: np.ndarray) -> Sites:
        """The sites at these ascending positions. A grid drops the rows and columns left empty."""
        if index.size == self.size:
            return self
        if not self.is_grid:
            return replace(self, lat=self.lat[index], lon=self.lon[index])
        wanted = np.zeros((self.lat.size, self.lon.size), dtype=bool)
        wanted.flat[index if self.keep is None else self.keep[index]] = True
        rows, columns = wanted.any(axis=1), wanted.any(axis=0)
        keep = None if index.size == rows.sum() * columns.sum() else np.flatnonzero(wanted[rows][:, columns])
        return replace(self, lat=self.lat[rows], lon=self.lon[columns], keep=keep)

    def split(self, most: int) -> list[slice]:
        """Runs of up to about `most` sites, which on a whole grid are whole rows."""
        row = self.lon.size if self.is_grid and self.keep is None and self.lon.size <= most else 1
        step = row * math.ceil(self.size / row / max(math.ceil(self.size / most), 1)) or 1
        return [slice(start, min(start + step, self.size)) for start in range(0, self.size, step)]


# Along one axis: the nodes that each site draws on, with their weights.
Taps = list[tuple[np.ndarray, np.ndarray]]


def linear_taps(position: np.ndarray, size: int) -> Taps:
    """Taps for fractional indices within 0..size−1."""
    first = np.minimum(np.maximum(position, 0), size - 2).astype(np.intp)
    fraction = (position - first).astype(np.float32)
    return [(first, 1 - fraction), (first + 1, fraction)]


def cubic_taps(position: np.ndarray, size: int) -> Taps:
    """The bicubic kernel of ITU-R P.1144, for fractional indices within 1..size−2."""
    second = np.minimum(np.maximum(position, 1), size - 3).astype(np.intp)
    t = (position - second).astype(np.float32)
    u = 1 - t
    weights = (-0.5 * t * u * u, (1.5 * t - 2.5) * t * t + 1, (1.5 * u - 2.5) * u * u + 1, -0.5 * u * t * t)
    return [(second + step, weight) for step, weight in enumerate(weights, -1)]


@dataclass(frozen=True)
class Stencil:
    """Weights that carry fields of shape (..., rows, columns) to the sites."""

    sites: Sites
    rows: Taps
    columns: Taps

    def interpolate(self, field: np.ndarray) -> np.ndarray:
        if not self.sites.is_grid:
            return _total(values * weight for values, weight in self.nodes(field))
        first, last = min(at.min() for at, _ in self.columns), max(at.max() for at, _ in self.columns)
        band = _total(field[..., row, first : last + 1] * weight[:, None] for row, weight in self.rows)
        return self.sites.flatten(_total(band.take(at - first, axis=-1) * w for at, w in self.columns))

    def nodes(self, field: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each surrounding node's values and weight, for sums that are not linear in the field."""
        for row, row_weight in self.rows:
            band = field[..., row, :] if self.sites.is_grid else field.reshape(*field.shape[:-2], -1)
            for column, column_weight in self.columns:
                if self.sites.is_grid:
                    values = self.sites.flatten(band.take(column, axis=-1))
                    yield values, self.sites.flatten(row_weight[:, None] * column_weight)
                else:
                    yield band.take(row * field.shape[-1] + column, axis=-1), row_weight * column_weight


def _total(terms: Iterator[np.ndarray]) -> np.ndarray:
    total = np.ascontiguousarray(next(terms))
    for term in terms:
        total += term
    return total
