"""Great circles and bearings on the spherical Earth. Altitudes play no part."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.look import Position, local_direction


def central_angle_deg(*, site: Position, target: Position) -> np.ndarray:
    """The angle between two points at the Earth's centre, 0 to 180°."""
    east, north, up = local_direction(site=site, target=target)
    return np.degrees(np.arctan2(np.hypot(east, north), up))


def bearing_deg(*, site: Position, target: Position) -> np.ndarray:
    """Of `target` from `site`, clockwise from north, 0 to 360°."""
    east, north, _ = local_direction(site=site, target=target)
    return np.degrees(np.arctan2(east, north)) % 360


def destination(*, site: Position, azimuth_deg: Array, central_angle_deg: Array) -> Position:
    """The point on the ground so far from `site` in that direction, with a longitude from −180 to 180°."""
    lat, azimuth, angle = np.radians(site.lat_deg), np.radians(azimuth_deg), np.radians(central_angle_deg)
    east, north, up = np.sin(angle) * np.sin(azimuth), np.sin(angle) * np.cos(azimuth), np.cos(angle)
    along = np.cos(lat) * up - np.sin(lat) * north
    polar = np.sin(lat) * up + np.cos(lat) * north
    return Position(
        np.degrees(np.arctan2(polar, np.hypot(along, east))),
        (site.lon_deg + np.degrees(np.arctan2(east, along)) + 180) % 360 - 180,
    )


def skew_deg(*, site: Position, satellite: Position) -> np.ndarray:
    """How a geostationary satellite's linear polarisation is turned at a site, from −90 to 90°.

    It is arctan(sin Δλ / tan lat): the site's bearing from the point below the satellite.
    The satellite's vertical is taken to be parallel to the Earth's axis.
    """
    return (bearing_deg(site=satellite, target=site) + 90) % 180 - 90
