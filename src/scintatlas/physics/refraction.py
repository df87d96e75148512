"""Bent rays and the curved Earth, which matter below 5° of elevation."""

import numpy as np

from scintatlas.arrays import Array, Shaped
from scintatlas.physics.waves import to_db

EFFECTIVE_RADIUS_KM = 8500.0
LOW_ELEVATION_DEG = 5.0


def _bending_divisor(elevation_deg: Array, altitude_km: Shaped) -> tuple[Shaped, Shaped]:
    """The reciprocal of the bending in degrees, and its derivative with elevation."""
    h = altitude_km
    linear = 0.5411 + h * (0.06272 + h * 0.008288)
    square = 0.03723 + h * 0.0138
    divisor = 1.728 + h * (0.1815 + h * 0.01727) + elevation_deg * (linear + elevation_deg * square)
    return divisor, linear + 2 * square * elevation_deg


def apparent_elevation_deg(*, elevation_deg: Array, altitude_km: Shaped) -> Shaped:
    """From the free-space elevation (ITU-R P.834), for stations up to 3 km."""
    return elevation_deg + 1 / _bending_divisor(elevation_deg, altitude_km)[0]


def beam_spreading_db(*, elevation_deg: Array, altitude_km: Array) -> np.ndarray:
    """Defocusing by regular refraction, −10 log(dθ/dθ₀) (ITU-R P.619)."""
    divisor, derivative = _bending_divisor(elevation_deg, altitude_km)
    return -to_db(1 - derivative / divisor**2)


def curved_path_factor(*, apparent_elevation_deg: Array, scale_height_km: Array) -> np.ndarray:
    """Slant over zenith attenuation in an exponential layer (ITU-R P.676-11 Annex 2), for 0-5°."""
    angle = np.radians(apparent_elevation_deg)
    depth = (EFFECTIVE_RADIUS_KM / scale_height_km) ** 0.5
    x = np.tan(angle) * depth
    return depth / (0.661 * x + 0.339 * np.sqrt(x * x + 5.51)) / np.cos(angle)


def hand_over(*, flat: Array, curved: Array, elevation_deg: Array) -> np.ndarray:
    """`flat` from 5° up, `curved` from 3° down, and a linear blend between.

    The Recommendations switch at 5°, where the two differ by up to a tenth. The blend is ours:
    it keeps a step from running across every map along the 5° contour.
    """
    return flat + (curved - flat) * np.clip((LOW_ELEVATION_DEG - elevation_deg) / 2, 0, 1)
