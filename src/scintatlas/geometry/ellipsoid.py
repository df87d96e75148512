"""WGS 84, for the few things that the sphere does not serve."""

import numpy as np

from scintatlas.arrays import Array

WGS84_RADIUS_KM, WGS84_ECCENTRICITY_SQUARED = 6378.137, 0.00669437999014


def zone_area_km2(*, lat_deg: Array) -> Array:
    """Between the equator and a parallel; negative in the south (Snyder 1987, equation 3-12)."""
    e2 = WGS84_ECCENTRICITY_SQUARED
    e, sine = np.sqrt(e2), np.sin(np.radians(lat_deg))
    return np.pi * WGS84_RADIUS_KM**2 * (1 - e2) * (sine / (1 - e2 * sine**2) + np.arctanh(e * sine) / e)
