"""WGS 84, for areas and for satellites that move, which are often low enough for the flattening to show."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.coverage import coverage_angle_deg
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position, look_angles

WGS84_RADIUS_KM, WGS84_ECCENTRICITY_SQUARED = 6378.137, 0.00669437999014


def zone_area_km2(*, lat_deg: Array) -> np.ndarray:
    """Between the equator and a parallel; negative in the south (Snyder 1987, equation 3-12)."""
    e2 = WGS84_ECCENTRICITY_SQUARED
    e, sine = np.sqrt(e2), np.sin(np.radians(lat_deg))
    return np.pi * WGS84_RADIUS_KM**2 * (1 - e2) * (sine / (1 - e2 * sine**2) + np.arctanh(e * sine) / e)


def tangent_sphere_km(lat_deg: Array) -> tuple[np.ndarray, np.ndarray]:
    """The radius of the sphere that touches the ellipsoid all along a parallel, and its centre's northing.

    A site has the same latitude, place and horizon on both, so the sphere's formulas are exact there.
    """
    sine = np.sin(np.radians(lat_deg))
    radius_km = WGS84_RADIUS_KM / np.sqrt(1 - WGS84_ECCENTRICITY_SQUARED * sine * sine)
    return radius_km, -radius_km * WGS84_ECCENTRICITY_SQUARED * sine


def from_tangent_sphere(*, lat_deg: Array, satellite: Position) -> Position:
    """A geocentric position as it stands over the tangent sphere of the geodetic latitude `lat_deg`."""
    radius_km, centre_km = tangent_sphere_km(lat_deg)
    lat, orbit_km = np.radians(satellite.lat_deg), EARTH_RADIUS_KM + satellite.altitude_km
    across_km, north_km = orbit_km * np.cos(lat), orbit_km * np.sin(lat) - centre_km
    altitude_km = np.sqrt(across_km * across_km + north_km * north_km) - radius_km
    return Position(np.degrees(np.arctan2(north_km, across_km)), satellite.lon_deg, altitude_km)


def geodetic_elevation_deg(*, site: Position, satellite: Position) -> np.ndarray:
    """Of a geocentric position, from a site on the ellipsoid."""
    lat, lon, altitude_km = from_tangent_sphere(lat_deg=site.lat_deg, satellite=satellite)
    scaled = Position(lat, lon, altitude_km * (EARTH_RADIUS_KM / tangent_sphere_km(site.lat_deg)[0]))
    return look_angles(site=site, satellite=scaled).elevation_deg


def reach_on_ellipsoid_deg(*, altitude_km: Array, elevation_deg: Array) -> np.ndarray:
    """No less than the difference in latitude at which a site sees a satellite at this elevation.

    The ellipsoid lies up to 22 km under the sphere, and the two latitudes differ by up to 0.2°.
    """
    return coverage_angle_deg(altitude_km=altitude_km + 22, elevation_deg=elevation_deg) + 0.2
