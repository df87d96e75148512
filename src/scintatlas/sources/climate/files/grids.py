"""A source's own grid, and the weights that carry its values to any sites."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.sources.sampling import Sites, Stencil, Taps, linear_taps

Extent = tuple[float, float, float, float]
# From fields of shape (layers, rows, columns) to weighted sums (layers, sites); zero beyond the grid.
Sampler = Callable[[np.ndarray], np.ndarray]

TOLERANCE_DEG = 1e-4  # coordinates are often single precision


@dataclass(frozen=True)
class Axis:
    """Ascending nodes, and the edges of their cells. A `circular` axis is a longitude."""

    nodes: np.ndarray
    edges: np.ndarray
    circular: bool = False

    @property
    def span(self) -> float:
        return float(self.edges[-1] - self.edges[0])

    @property
    def periodic(self) -> bool:
        return self.circular and self.span > 360 - TOLERANCE_DEG

    @lazy
    def step(self) -> float:
        return float(np.median(np.diff(self.edges)))

    def _near(self, x: np.ndarray) -> np.ndarray:
        start = self.edges[0] + self.span / 2 - 180
        return (x - start) % 360 + start if self.circular else x

    def holds(self, x: np.ndarray) -> np.ndarray:
        x = self._near(x)
        return (x >= self.edges[0] - TOLERANCE_DEG) & (x <= self.edges[-1] + TOLERANCE_DEG)

    def cell(self, x: np.ndarray) -> np.ndarray:
        return np.clip(np.searchsorted(self.edges, self._near(x)) - 1, 0, self.nodes.size - 1)

    def taps(self, x: np.ndarray, cell_deg: float | None) -> Taps:
        if cell_deg is not None and self.step < cell_deg * 0.999:
            return self._overlaps(x, cell_deg)
        inside, nodes, size = self.holds(x), self.nodes, self.nodes.size
        if size == 1:
            return [(np.zeros(x.size, dtype=np.intp), inside.astype(np.float32))]
        if self.periodic:
            nodes, x = np.append(nodes, nodes[0] + 360), (x - nodes[0]) % 360 + nodes[0]
        else:
            x = self._near(x)
        position = np.interp(x, nodes, np.arange(nodes.size))
        return [(node % size, weight * inside) for node, weight in linear_taps(position, nodes.size)]

    def _overlaps(self, x: np.ndarray, width: float) -> Taps:
        """Weights by area, for cells whose centre is on the axis or that hold most of it."""
        edges, size, centre = self.edges, self.nodes.size, self._near(x)
        if self.periodic:
            edges = np.concatenate([edges[:-1] - 360, edges[:-1], edges + 360])
        low, high = (np.clip(centre + side * width / 2, edges[0], edges[-1]) for side in (-1, 1))
        wanted = self.holds(x) | (high - low >= self.span / 2)
        first, last = np.searchsorted(edges, low, side="right") - 1, np.searchsorted(edges, high) - 1
        measure: Any = np.asarray if self.circular else lambda lat: np.sin(np.radians(lat))
        whole = np.maximum(measure(high) - measure(low), 1e-30)
        taps = []
        for offset in range(max(int((last - first).max(initial=0)), 0) + 1):
            node = np.minimum(first + offset, edges.size - 2)
            part = measure(np.clip(edges[node + 1], low, high)) - measure(np.clip(edges[node], low, high))
            taps.append(
                (node % size, (part / whole * (wanted & (first + offset <= last))).astype(np.float32))
            )
        return taps


@dataclass(frozen=True)
class Rectilinear:
    lat: Axis
    lon: Axis

    @property
    def shape(self) -> tuple[int, ...]:
        return self.lat.nodes.size, self.lon.nodes.size

    @property
    def steps_deg(self) -> tuple[float, float]:
        return self.lat.step, self.lon.step

    @property
    def extent(self) -> Extent:
        west, east = (-180, 180) if self.lon.periodic else self.lon.edges[[0, -1]]
        return _extent(west, self.lat.edges[0], east, self.lat.edges[-1])

    def arrays(self) -> dict[str, np.ndarray]:
        lat, lon = self.lat, self.lon
        return {"lat": lat.nodes, "lon": lon.nodes, "lat_edges": lat.edges, "lon_edges": lon.edges}

    def nodes(self) -> Sites:
        return Sites(self.lat.nodes, self.lon.nodes, cell_deg=min(self.steps_deg))

    def cell(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """The flat index of the cell that holds each point, or −1."""
        index = self.lat.cell(lat) * self.shape[1] + self.lon.cell(lon)
        return np.where(self.lat.holds(lat) & self.lon.holds(lon), index, -1)

    def sampler(self, sites: Sites) -> Sampler:
        rows, columns = self.lat.taps(sites.lat, sites.cell_deg), self.lon.taps(sites.lon, sites.cell_deg)
        first, last = min(node.min() for node, _ in columns), max(node.max() for node, _ in columns)
        stencil = Stencil(sites, rows, [(node - first, weight) for node, weight in columns])
        return lambda fields: stencil.interpolate(fields[..., first : last + 1])


@dataclass(frozen=True)
class Curvilinear:
    """A rotated or projected grid, known by the latitude and longitude of every node."""

    lat: np.ndarray
    lon: np.ndarray

    @property
    def shape(self) -> tuple[int, ...]:
        return self.lat.shape

    @lazy
    def _xyz(self) -> np.ndarray:
        return _unit_vectors(self.lat, self.lon)

    @lazy
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._xyz.reshape(-1, 3), balanced_tree=False, compact_nodes=False)

    @lazy
    def _spacings(self) -> list[tuple[float, float]]:
        """The median and greatest chord between neighbours, along each axis."""
        chords = (np.linalg.norm(np.diff(self._xyz, axis=axis), axis=-1) for axis in (0, 1))
        return [(float(np.median(chord)), float(chord.max())) for chord in chords]

    @property
    def steps_deg(self) -> tuple[float, float]:
        return float(np.degrees(self._spacings[0][0])), float(np.degrees(self._spacings[1][0]))

    @property
    def extent(self) -> Extent:
        padded = np.pad(self._xyz, ((1, 1), (1, 1), (0, 0)), mode="reflect", reflect_type="odd")
        x, y, z = np.moveaxis(padded[1:, 1:] + padded[:-1, 1:] + padded[1:, :-1] + padded[:-1, :-1], -1, 0)
        lat, lon = np.degrees(np.arctan2(z, np.hypot(x, y))), np.unique(np.degrees(np.arctan2(y, x)))
        south, north = self.cell(np.array([-90.0, 90.0]), np.zeros(2)) >= 0
        gaps = np.diff(lon, append=lon[0] + 360)
        west = lon[(gaps.argmax() + 1) % lon.size]
        east = west + 360 - gaps.max()
        if south or north or gaps.max() < 1.5 * max(self.steps_deg):
            west, east = -180, 180
        return _extent(west, -90 if south else lat.min(), east, 90 if north else lat.max())

    def arrays(self) -> dict[str, np.ndarray]:
        return {"lat": self.lat, "lon": self.lon}

    def nodes(self) -> Sites:
        return Sites.points(lat=self.lat.ravel(), lon=self.lon.ravel())

    def _locate(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Fractional row and column, by the grid's slopes at the nearest node, and who is on the grid."""
        xyz, points, (rows, columns) = self._xyz, _unit_vectors(lat, lon), self.shape
        reach = max(greatest for _, greatest in self._spacings)
        distance, node = self._tree.query(points, distance_upper_bound=reach)
        i, j = np.divmod(np.minimum(node, rows * columns - 1), columns)
        i0, i1 = np.maximum(i - 1, 0), np.minimum(i + 1, rows - 1)
        j0, j1 = np.maximum(j - 1, 0), np.minimum(j + 1, columns - 1)
        a = (xyz[i1, j] - xyz[i0, j]) / (i1 - i0)[:, None]
        b = (xyz[i, j1] - xyz[i, j0]) / (j1 - j0)[:, None]
        d = points - xyz[i, j]
        aa, ab, bb, ad, bd = ((u * v).sum(axis=-1) for u, v in ((a, a), (a, b), (b, b), (a, d), (b, d)))
        determinant = np.maximum(aa * bb - ab * ab, 1e-60)
        row, column = i + (ad * bb - bd * ab) / determinant, j + (bd * aa - ad * ab) / determinant
        inside = (np.abs(2 * row + 1 - rows) <= rows) & (np.abs(2 * column + 1 - columns) <= columns)
        return np.clip(row, 0, rows - 1), np.clip(column, 0, columns - 1), inside & np.isfinite(distance)

    def cell(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        row, column, inside = self._locate(lat, lon)
        return np.where(inside, np.rint(row) * self.shape[1] + np.rint(column), -1).astype(np.intp)

    def sampler(self, sites: Sites) -> Sampler:
        """A cell coarser than the grid is the mean of a lattice of points within it."""
        lat, lon = sites.coordinates()
        held = np.flatnonzero(self.cell(lat, lon) >= 0)
        width = sites.cell_deg or 0.0
        count = int(np.clip(np.ceil(width / min(self.steps_deg) - 0.02), 1, 64))
        offsets = ((np.arange(count) + 0.5) / count - 0.5) * width
        stencils = []
        for offset in offsets:
            lats = np.repeat(np.clip(lat[held] + offset, -90, 90), count)
            points = Sites.points(lat=lats, lon=(lon[held, None] + offsets).ravel())
            row, column, inside = self._locate(points.lat, points.lon)
            area = np.cos(np.radians(lats)) if count > 1 else 1
            share = (inside * area / count**2).astype(np.float32)
            rows = [(node, weight * share) for node, weight in linear_taps(row, self.shape[0])]
            stencils.append(Stencil(points, rows, linear_taps(column, self.shape[1])))

        def sample(fields: np.ndarray) -> np.ndarray:
            sums = np.zeros((len(fields), lat.size), dtype=np.float32)
            for stencil in stencils:
                sums[:, held] += stencil.interpolate(fields).reshape(len(fields), -1, count).sum(axis=-1)
            return sums

        return sample


NativeGrid = Rectilinear | Curvilinear


def grid_from(arrays: dict[str, np.ndarray]) -> NativeGrid:
    """The inverse of `arrays()`."""
    if arrays["lat"].ndim == 2:
        return Curvilinear(arrays["lat"], arrays["lon"])
    return Rectilinear(
        Axis(arrays["lat"], arrays["lat_edges"]), Axis(arrays["lon"], arrays["lon_edges"], True)
    )


def same_grid(one: NativeGrid, other: NativeGrid) -> bool:
    if one is other or type(one) is not type(other) or one.shape != other.shape:
        return one is other
    a, b, tolerance = one.arrays(), other.arrays(), min(other.steps_deg) / 50
    return all(np.abs((a[name] - b[name] + 180) % 360 - 180).max() < tolerance for name in ("lat", "lon"))


def common_extent(one: Extent, other: Extent) -> Extent | None:
    south, north = max(one[1], other[1]), min(one[3], other[3])
    narrow, wide = sorted((one, other), key=lambda extent: extent[2] - extent[0])
    spans = [(max(narrow[0], wide[0] + turn), min(narrow[2], wide[2] + turn)) for turn in (-360, 0, 360)]
    spans = [(west, east) for west, east in spans if west < east]
    if south >= north or not spans:
        return None
    return _extent(min(west for west, _ in spans), south, max(east for _, east in spans), north)


def _extent(west: float, south: float, east: float, north: float) -> Extent:
    west, south, east, north = (round(float(edge), 5) for edge in (west, south, east, north))
    turns = 360 * ((west + 180) // 360)
    return round(west - turns, 5), south, round(east - turns, 5), north


def _unit_vectors(lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
