"""How much longer the neutral atmosphere makes a path seem, at any frequency away from the gases' lines."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.humidity import ZERO_CELSIUS_K

LEAST_ELEVATION_DEG = 1.0
_DRY_MAPPING = (1.2465397e-3, 2.9288445e-3, 63.721774e-3)
_WET_MAPPING = (5.8118019e-4, 1.4572752e-3, 4.3908931e-2)


def zenith_dry_m(*, pressure_hpa: Array, lat_deg: Array, altitude_km: Array) -> np.ndarray:
    """The hydrostatic part (Saastamoinen 1972; IERS Conventions 2010, eqs 9.4 and 9.11)."""
    return 0.0022768 * pressure_hpa / (1 - 0.00266 * np.cos(np.radians(2 * lat_deg)) - 0.00028 * altitude_km)


def zenith_wet_m(*, vapour_pressure_hpa: Array, temperature_c: Array) -> Array:
    """Saastamoinen's estimate from the surface alone, which takes a mean profile above it."""
    return 0.0022768 * (1255 / (temperature_c + ZERO_CELSIUS_K) + 0.05) * vapour_pressure_hpa


def excess_path_m(*, dry_m: Array, wet_m: Array, elevation_deg: Array) -> np.ndarray:
    """From the zenith's, by Niell's (1996) mapping functions of the free-space elevation.

    The coefficients are his yearly means for sea level at 45° of latitude, fitted from 3° up.
    Ray tracing bears them out down to 1°.
    """
    sine = np.sin(np.radians(elevation_deg))

    def mapping(a: float, b: float, c: float) -> np.ndarray:
        return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)))

    return dry_m * mapping(*_DRY_MAPPING) + wet_m * mapping(*_WET_MAPPING)
