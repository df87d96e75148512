"""How often it rains (ITU-R P.837-7, Annex 1)."""

import numpy as np

from scintatlas.arrays import Array

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], np.float32)[:, None]


def rain_probability_percent(*, rain_mm: Array, temperature_c: Array) -> Array:
    """By month and site, from each month's total and mean temperature."""
    rate_mm_h = 0.5874 * np.exp(0.0883 * np.maximum(temperature_c, 0))
    return np.minimum(100 * rain_mm / (24 * MONTH_DAYS * rate_mm_h), 70)
