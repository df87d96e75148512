"""Pointing from the ground to a satellite, on a spherical Earth and without refraction."""

from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array

# The sphere and orbit of the ETS-V/EMSS look-angle tables.
EARTH_RADIUS_KM = 6378.2
GEOSTATIONARY_ALTITUDE_KM = 35786.0


class Position(NamedTuple):
    """Above the point (`lat_deg`, `lon_deg`) of the Earth."""

    lat_deg: Array
    lon_deg: Array
    altitude_km: Array = 0.0


class Look(NamedTuple):
    elevation_deg: np.ndarray
    azimuth_deg: np.ndarray  # clockwise from north; 0 at the zenith
    range_km: np.ndarray


def local_direction(*, site: Position, target: Position) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The unit vector from the Earth's centre to `target`, as east, north and up at `site`."""
    lat, other = np.radians(site.lat_deg), np.radians(target.lat_deg)
    apart = np.radians(target.lon_deg - site.lon_deg)
    along = np.cos(other) * np.cos(apart)
    return (
        np.cos(other) * np.sin(apart),
        np.cos(lat) * np.sin(other) - np.sin(lat) * along,
        np.sin(lat) * np.sin(other) + np.cos(lat) * along,
    )


def look_angles(*, site: Position, satellite: Position) -> Look:
    east, north, up = local_direction(site=site, target=satellite)
    orbit_km = EARTH_RADIUS_KM + satellite.altitude_km
    across_km = orbit_km * np.sqrt(east * east + north * north)
    up_km = orbit_km * up - (EARTH_RADIUS_KM + site.altitude_km)
    azimuth = np.degrees(np.arctan2(east, north))
    return Look(
        np.degrees(np.arctan2(up_km, across_km)),
        azimuth + 360 * (azimuth < 0),
        np.sqrt(across_km * across_km + up_km * up_km),
    )


def slant_range_km(
    *, elevation_deg: Array, altitude_km: Array, earth_radius_km: Array = EARTH_RADIUS_KM
) -> np.ndarray:
    """From the ground to a satellite at this altitude."""
    rise = earth_radius_km * np.sin(np.radians(elevation_deg))
    return np.sqrt(rise * rise + altitude_km * (altitude_km + 2 * earth_radius_km)) - rise
