"""Regions of the sphere as valid longitude-latitude polygons, split at ±180° and closed round the poles."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.affinity import translate

from scintatlas.arrays import Array
from scintatlas.geometry import sphere
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position

Region: TypeAlias = Polygon | MultiPolygon

_WORLD = shapely.box(-180, -90, 180, 90)
_TOLERANCE = 5e-5  # how far an edge may stray from the ring, as a share of the greatest radius
_LONGEST_EDGE_DEG = 2  # of longitude, so that edges also hold in a polar projection
_MOST_HALVINGS = 30  # only a ring through a pole uses them all


def ring_polygon(*, lat_deg: float, lon_deg: float, azimuth_deg: Array, central_angle_deg: Array) -> Region:
    """All that lies within `central_angle_deg` (0 to under 180°) of a centre, which may vary with azimuth.

    The radius is linear in azimuth between those given, so one of each makes a circle. Outer rings run
    anticlockwise. A radius of zero all round gives an empty polygon.
    """
    azimuths, radii = np.broadcast_arrays(np.atleast_1d(azimuth_deg) % 360.0, central_angle_deg)
    if not (np.isfinite(azimuths).all() and (radii >= 0).all() and (radii < 180).all()):
        raise ValueError("a ring needs finite azimuths, and central angles from 0 to under 180°")
    if not radii.any():
        return Polygon()
    lon, lat = _trace(Position(lat_deg, lon_deg), azimuths, radii)
    # The ring is traced with its inside on the right: one that goes west round the Earth has north inside.
    if turns := round((lon[-1] - lon[0]) / 360):
        return _tidy([_round_pole(lon[:-1], lat[:-1], turns)])
    ring = shapely.LinearRing(np.column_stack([lon[:-1], lat[:-1]]))
    drawn = _valid(Polygon(ring))
    laps = range(math.floor((lon.min() + 180) / 360), math.floor((lon.max() + 180) / 360) + 1)
    region = _tidy(translate(drawn, -360 * lap) & _WORLD for lap in laps)
    holds_both_poles = ring.is_ccw and radii.max() >= 90
    return _tidy([_WORLD - region]) if holds_both_poles else region


def overlap(regions: Iterable[Region]) -> Region:
    """What all the regions share; empty if they only touch."""
    return _tidy([shapely.intersection_all(list(regions))])


def area_km2(region: Region) -> float:
    """On the sphere, exactly, for edges that are straight in longitude and latitude."""
    steradians = 0.0
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
        lon, lat = np.radians(shapely.get_coordinates(ring)).T
        mean_sine = np.sin((lat[1:] + lat[:-1]) / 2) * np.sinc(np.diff(lat) / (2 * math.pi))
        steradians -= np.diff(lon) @ mean_sine
    return float(steradians * EARTH_RADIUS_KM**2)


def _trace(centre: Position, azimuths: np.ndarray, radii: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The closed ring's longitudes, unwrapped, and latitudes, dense enough to join with straight edges."""

    def point(azimuth: np.ndarray) -> Position:
        radius = np.interp(azimuth, azimuths, radii, period=360)
        return sphere.destination(site=centre, azimuth_deg=azimuth, central_angle_deg=radius)

    steps = np.union1d(azimuths, np.arange(361.0))
    tolerance_deg = max(_TOLERANCE * radii.max(), 1e-9)
    for _ in range(_MOST_HALVINGS):
        ring = point(steps)
        lat, lon = np.asarray(ring.lat_deg), np.unwrap(ring.lon_deg, period=360)
        halves = (steps[1:] + steps[:-1]) / 2
        drawn = Position((lat[1:] + lat[:-1]) / 2, (lon[1:] + lon[:-1]) / 2)
        coarse = sphere.central_angle_deg(site=drawn, target=point(halves)) > tolerance_deg
        coarse |= (np.abs(np.diff(lon)) > _LONGEST_EDGE_DEG) & (np.abs(drawn.lat_deg) < 90 - 1e-6)
        if not coarse.any():
            break
        steps = np.union1d(steps, halves[coarse])
    return lon, lat


def _round_pole(lon: np.ndarray, lat: np.ndarray, turns: int) -> shapely.Geometry:
    """The ring is repeated beyond both edges of the map, so that the only seam is the map's own."""
    pole = -90 * turns
    laps = math.ceil(np.abs(lon).max() / 360) + 2
    x = (lon + 360 * turns * np.arange(-laps, laps + 1)[:, None]).ravel()
    y = np.tile(lat, 2 * laps + 1)
    nearest = int(np.argmax(lat * pole))  # from here, the way to the pole cannot cross the ring
    kept = slice(nearest, nearest + 2 * laps * lat.size + 1)
    x, y = x[kept], y[kept]
    return _valid(Polygon(np.column_stack([np.r_[x, x[-1], x[0]], np.r_[y, pole, pole]]))) & _WORLD


def _valid(polygon: Polygon) -> shapely.Geometry:
    """A ring touches itself where its radius is zero, or where it passes through a pole."""
    if polygon.is_valid:
        return polygon
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _tidy(shapes: Iterable[shapely.Geometry]) -> Region:
    """Their union, less the points and lines that clipping leaves."""
    parts = [part for part in shapely.get_parts(shapely.get_parts(list(shapes))) if part.area > 0]
    return shapely.orient_polygons(shapely.union_all(parts)) if parts else Polygon()
