"""A dataset's coordinates: by the config, then CF metadata, then known names, then long names."""

import re
import warnings
from collections.abc import Collection

import cf_xarray  # noqa: F401  (gives datasets their `cf` accessor)
import numpy as np
import xarray as xr

from scintatlas.arrays import lazy
from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.climate.files import layout
from scintatlas.sources.climate.files.layout import Layout

_NAMES = {
    "lat": r"(nav_|x|g\d_|grid_)?lat(itude)?s?(_?\d)?",
    "lon": r"(nav_|x|g\d_|grid_)?lon(g|gitude)?s?(_?\d)?",
}
_CF_NAMES = {"lat": "latitude", "lon": "longitude"}
_CRS_ATTRIBUTES = ("proj4", "proj4string", "proj4_params", "proj4text", "epsg_code")


def text(variable: xr.DataArray | xr.Variable, attribute: str) -> str:
    """An attribute in any letter case, or nothing."""
    return next((str(v).strip() for name, v in variable.attrs.items() if str(name).lower() == attribute), "")


class Axes:
    """Finds the coordinates of one dataset's variables."""

    def __init__(self, dataset: xr.Dataset, settings: FilesClimate, key: str) -> None:
        self.dataset, self.settings, self.key = dataset, settings, key
        self._layouts: dict[tuple[str, str], tuple[Layout, tuple[str, ...]]] = {}

    @lazy
    def _by_cf(self) -> dict[str, list[str]]:
        with warnings.catch_warnings(action="ignore"):
            return self.dataset.cf.coordinates

    def within(self, dims: Collection[object]) -> dict[str, xr.Variable]:
        """The variables that have no dimension beyond these."""
        return {str(name): v for name, v in self.dataset.variables.items() if set(v.dims) <= set(dims)}

    def configured(self, axis: str, names: Collection[str]) -> str | None:
        wanted = getattr(self.settings, f"{axis}_variable")
        return next((name for name in names if wanted and name.lower() == wanted.lower()), None)

    def layout(self, array: xr.DataArray) -> tuple[Layout, tuple[str, ...]]:
        """The grid, and the dimensions of its rows and columns."""
        near = {name: v for name, v in self.within(array.dims).items() if name != array.name}
        lat, lon = self._find("lat", near), self._find("lon", near)
        if lat is None or lon is None or self._about_another_pole(array, near[lat]):
            return self._from_plane(array, near)
        if (lat, lon) not in self._layouts:
            self._layouts[lat, lon] = self._from_degrees(near[lat], near[lon])
        return self._layouts[lat, lon]

    def _about_another_pole(self, array: xr.DataArray, lat: xr.Variable) -> bool:
        """CF gives a rotated grid's axes in plain degrees. A mapping left over from regridding is ignored."""
        mapping = self.dataset.variables.get(text(array, "grid_mapping"))
        rotated = mapping is not None and text(mapping, "grid_mapping_name").startswith("rotated")
        return rotated and lat.ndim == 1 and text(lat, "units").lower() in ("degree", "degrees")

    def _find(self, axis: str, near: dict[str, xr.Variable]) -> str | None:
        word = _CF_NAMES[axis]
        if chosen := self.configured(axis, near):
            return chosen
        near = {name: v for name, v in near.items() if v.dtype.kind in "fiu" and not _is_rotated(name, v)}
        found = [name for name in self._by_cf.get(word, []) if name in near]
        found += [name for name in near if re.fullmatch(_NAMES[axis], name.lower())]
        unit = rf"deg(rees?)?[ _]?{'n(orth)?' if axis == 'lat' else 'e(ast)?'}"
        for attribute, pattern in (("standard_name", word), ("units", unit), ("long_name", rf"{word}\b.*")):
            found += [name for name, v in near.items() if re.fullmatch(pattern, text(v, attribute).lower())]
        return found[0] if found else None

    def _from_degrees(self, lat: xr.Variable, lon: xr.Variable) -> tuple[Layout, tuple[str, ...]]:
        widths = self._width(lat), self._width(lon)
        reversed_ = [
            re.fullmatch(r"deg(rees?)?[ _]?(w(est)?|s(outh)?)", text(v, "units").lower()) for v in (lat, lon)
        ]
        # WRF repeats its coordinates at every time.
        lat, lon = (v[(0,) * (v.ndim - 2)] if v.ndim > 2 else v for v in (lat, lon))
        dims = tuple(str(dim) for dim in dict.fromkeys((*lat.dims, *lon.dims)))
        lat, lon = (np.degrees(v) if text(v, "units").startswith("radian") else v for v in (lat, lon))  # type: ignore[assignment]
        lat, lon = (_east_or_north(v) if flip else v for v, flip in zip((lat, lon), reversed_, strict=True))
        if max(lat.ndim, lon.ndim) == 2:
            sizes = {dim: self.dataset.sizes[dim] for dim in dims}
            layout.refuse_large(tuple(sizes.values()), limit=layout.MAX_HELD_CELLS)
            return layout.meshed(*(v.set_dims(sizes).transpose(*dims).values for v in (lat, lon))), dims
        if lat.ndim and lat.dims == lon.dims:
            return layout.listed(lat.values, lon.values), dims
        return layout.rectilinear(lat.values.ravel(), lon.values.ravel(), widths), dims

    def _width(self, coordinate: xr.Variable) -> float | None:
        bounds = self.dataset.variables.get(text(coordinate, "bounds"))
        if bounds is None or coordinate.ndim > 1 or bounds.shape[-1:] != (2,):
            return None
        width = float(np.abs((np.diff(bounds.values) + 180) % 360 - 180).max())
        return width if width > 0 else None

    def _from_plane(
        self, array: xr.DataArray, near: dict[str, xr.Variable]
    ) -> tuple[Layout, tuple[str, ...]]:
        """From x and y, with the grid mapping if there is one."""
        x, y = (_plane_axis(letter, array, near) for letter in "xy")
        mapping = self.dataset.variables.get(text(array, "grid_mapping"))
        if mapping is None:
            mapped = (v for v in near.values() if {"grid_mapping_name", "crs_wkt"} & set(v.attrs))
            mapping = next(mapped, None)
        if x and y:
            across, down = near[x].values, near[y].values
            units = text(near[x], "units").lower()
            if mapping is not None:
                from pyproj import CRS

                by_cf = {"grid_mapping_name", "crs_wkt", "spatial_ref"} & set(mapping.attrs)
                written = next(filter(None, (text(mapping, name) for name in _CRS_ATTRIBUTES)), None)
                crs = CRS(written) if written and not by_cf else CRS.from_cf(mapping.attrs)
                if crs.is_geographic and not crs.is_derived:
                    return layout.rectilinear(down, across), (y, x)
                scale = 1000.0 if re.fullmatch(r"km|kilomet(er|re)s?", units) else 1.0
                return layout.projected(across * scale, down * scale, crs), (y, x)
            counted = all(v[0] in (0, 1) and np.all(np.diff(v) == 1) for v in (across, down))
            if not _is_rotated(x, near[x]) and (units.startswith("deg") or not (units or counted)):
                return layout.rectilinear(down, across), (y, x)
        raise InputError(
            f"has no latitude and longitude, nor a grid mapping, for {', '.join(map(str, array.dims))}; "
            f"set {self.key}.lat_variable and {self.key}.lon_variable"
        )


def _east_or_north(coordinate: xr.Variable) -> xr.Variable:
    """From degrees west or south. Producers who label signed values so mean the usual sign."""
    if coordinate.values.max() > 180:
        raise InputError("has longitudes beyond 180 'degrees west'; restate them in degrees_east")
    return -coordinate.astype(float) if coordinate.values.min() >= 0 else coordinate


def _is_rotated(name: str, variable: xr.Variable) -> bool:
    described = f"{text(variable, 'standard_name')} {text(variable, 'long_name')}".lower()
    return variable.ndim == 1 and (
        name.lower() in ("rlat", "rlon") or bool(re.search("grid_l|rotated", described))
    )


def _plane_axis(letter: str, array: xr.DataArray, near: dict[str, xr.Variable]) -> str | None:
    names = {
        "x": ("x", "rlon", "lon", "longitude", "easting", "grid_longitude"),
        "y": ("y", "rlat", "lat", "latitude", "northing", "grid_latitude"),
    }
    for dim in map(str, array.dims):
        if dim in near:
            clues = {dim.lower(), text(near[dim], "axis").lower(), text(near[dim], "standard_name")}
            if clues & {*names[letter], f"projection_{letter}_coordinate"}:
                return dim
    return None
