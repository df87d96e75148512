"""Where a satellite can be seen from, after Asai 1962: a spherical Earth, and no refraction."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.look import EARTH_RADIUS_KM, GEOSTATIONARY_ALTITUDE_KM, Position, local_direction

HIGHEST_KM = 1e6


def coverage_angle_deg(
    *, altitude_km: Array, elevation_deg: Array, site_altitude_km: Array = 0.0
) -> np.ndarray:
    """The central angle from a site to the point under a satellite seen at this elevation.

    Asai's eq. 1.1, solved: arccos[r cos β/(r + h)] − β. For a satellite higher than the site.
    """
    ratio = (EARTH_RADIUS_KM + site_altitude_km) / (EARTH_RADIUS_KM + altitude_km)
    angle = np.degrees(np.arccos(ratio * np.cos(np.radians(elevation_deg)))) - elevation_deg
    return np.maximum(angle, 0)


def geostationary_arc_deg(*, sites: Position, elevation_deg: float) -> tuple[float, float]:
    """The western end and the width of the arc that all the sites see; NaN and 0 if there is none."""
    lat, lon, altitude = np.broadcast_arrays(*map(np.atleast_1d, sites))
    reach = coverage_angle_deg(
        altitude_km=GEOSTATIONARY_ALTITUDE_KM, elevation_deg=elevation_deg, site_altitude_km=altitude
    )
    if (np.abs(lat) >= reach).any():
        return np.nan, 0.0
    half = np.degrees(np.arccos(np.cos(np.radians(reach)) / np.cos(np.radians(lat))))
    # Each arc is under 180° wide, so any that meets the first does so on its nearer side.
    middle = lon[0] + (lon - lon[0] + 180) % 360 - 180
    west, east = (middle - half).max(), (middle + half).min()
    return (float((west + 180) % 360 - 180), float(east - west)) if west < east else (np.nan, 0.0)


def lowest_mutual_altitude_km(*, sites: Position, elevation_deg: float) -> float:
    """Of a satellite that all the sites see at once; NaN if none does below HIGHEST_KM.

    A direction u is within θ of a site s if u·s/cos θ ≥ 1. Some unit u is so for every site just when
    the convex hull of the points s/cos θ stays a distance d ≥ 1 from the origin. The least-squares
    problem below leaves a squared residual of d²/(1 + d²) (Lawson and Hanson's least distance programming).
    """
    from scipy.optimize import brentq, nnls  # slow to import, and of no use to atlases

    directions = np.array(local_direction(site=Position(0.0, 0.0), target=sites))
    floor_km = float(np.max(sites.altitude_km))

    def slack(altitude_km: float) -> float:
        reach = coverage_angle_deg(
            altitude_km=altitude_km, elevation_deg=elevation_deg, site_altitude_km=sites.altitude_km
        )
        points = directions / np.cos(np.radians(reach))
        return nnls(np.vstack([points, np.ones(points.shape[1])]), np.array([0.0, 0, 0, 1]))[1] ** 2 - 0.5

    if slack(floor_km) >= 0:
        return floor_km
    return brentq(slack, floor_km, HIGHEST_KM, xtol=1e-3) if slack(HIGHEST_KM) > 0 else np.nan
