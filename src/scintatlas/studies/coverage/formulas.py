"""A link through a passive reflecting sphere, such as Echo 1."""

import math

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import to_db, wavelength_m

# The least circumference, in wavelengths, at which a sphere scatters about as its outline suggests.
OPTICAL_WAVELENGTHS = 10


def reflector_loss_db(
    *,
    range_km: Array,
    frequency_ghz: Array,
    sphere_diameter_m: Array,
    reflectivity: Array,
    dish_area_m2: Array,
) -> np.ndarray:
    """Power sent over power received, 16λ²p⁴/(A₁A₂D²) (Asai 1962, eq. 5.1), over the share reflected.

    `range_km` and the effective `dish_area_m2` are geometric means of the two ends.
    """
    spread = 4 * wavelength_m(frequency_ghz) * (1000 * range_km) ** 2 / (dish_area_m2 * sphere_diameter_m)
    return to_db(spread**2 / reflectivity)


def circumference_wavelengths(*, sphere_diameter_m: Array, frequency_ghz: Array) -> Array:
    return math.pi * sphere_diameter_m / wavelength_m(frequency_ghz)
