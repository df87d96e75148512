"""Diffraction round a smooth Earth, by Vogler's method as NTIA's Irregular Terrain Model (ITM) has it."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import to_db


def horizon_km(*, height_m: Array, radius_km: Array) -> np.ndarray:
    return np.sqrt(2e-3 * height_m * radius_km)


def diffraction_attenuation_db(
    *, frequency_ghz: Array, distance_km: Array, horizons_km: tuple[Array, Array], radius_km: Array
) -> np.ndarray:
    """Below free space, from the horizon outwards.

    Vogler's K is taken as nil: from 1 GHz up, the ground and the polarization hardly matter.
    """
    scale = 1.607 * np.cbrt(1e3 * frequency_ghz * (4 / 3 * 6370 / radius_km) ** 2)
    heights = sum(_height_gain_db(scale * horizon) for horizon in horizons_km)
    return _distance_term_db(scale * distance_km) - heights - 20


def _distance_term_db(x: Array) -> np.ndarray:
    return 0.05751 * x - to_db(x)


def _height_gain_db(x: Array) -> np.ndarray:
    low = np.where(x < 200, 1, 0.0134 * x * np.exp(-0.005 * x))
    return low * (4 * to_db(x) - 117) + (1 - low) * _distance_term_db(x)
