"""The intensity of tropospheric scintillation, in two models.

In both, σ is a reference level that depends on the climate alone, times a factor for the path.
"""

import numpy as np

from scintatlas.arrays import Array, Shaped
from scintatlas.physics.waves import wavelength_m

# Karasawa and Yasukawa leave the layer's height to CCIR Report 718. Their constant 0.0228 implies
# G = 0.74 on the reference link, which 1000 m gives and the often quoted 2000 m does not.
TURBULENCE_HEIGHT_M = 1000.0


def turbulent_path_m(elevation_deg: Array) -> np.ndarray:
    """Path length through the turbulent layer on a curved Earth (ITU-R P.618-13, eq. 41)."""
    sine = np.sin(np.radians(elevation_deg))
    return 2 * TURBULENCE_HEIGHT_M / (np.sqrt(sine * sine + 2.35e-4) + sine)


def p618_reference_db(n_wet: Shaped) -> Shaped:
    """σ_ref (ITU-R P.618-13, section 2.4.1, step 3)."""
    return 3.6e-3 + 1e-4 * n_wet


def p618_path_factor(
    *, frequency_ghz: Array, elevation_deg: Array, diameter_m: Array, efficiency: Array
) -> np.ndarray:
    """σ/σ_ref (ITU-R P.618-13, section 2.4.1, steps 4-7), for 4-55 GHz and 5-90°.

    A dish so large that the root's argument is negative averages the scintillation away.
    """
    x = np.minimum(1.22 * efficiency * diameter_m**2 * frequency_ghz / turbulent_path_m(elevation_deg), 7)
    squared = 3.86 * (x * x + 1) ** (11 / 12) * np.sin(11 / 6 * np.arctan2(1, x)) - 7.08 * x ** (5 / 6)
    averaging = np.sqrt(np.maximum(squared, 0)) * (x < 7)
    return frequency_ghz ** (7 / 12) * averaging / np.sin(np.radians(elevation_deg)) ** 1.2


def karasawa_wet_refractivity(*, temperature_c: Array, relative_humidity_percent: Array) -> np.ndarray:
    """The paper's own N_wet, about 6 % below P.453's (Karasawa and Yasukawa 1988, eqs 5 and 6)."""
    kelvin = temperature_c + 273
    return 3730 * relative_humidity_percent * 6.11 * np.exp(19.7 * temperature_c / kelvin) / kelvin**2


def karasawa_reference_db(n_wet: Shaped) -> Shaped:
    """σ_X,REF, measured at Yamaguchi (Karasawa and Yasukawa 1988, eq. 4)."""
    return 0.15 + 5.2e-3 * n_wet


def karasawa_path_factor(*, frequency_ghz: Array, elevation_deg: Array, diameter_m: Array) -> np.ndarray:
    """σ_X/σ_X,REF (Karasawa and Yasukawa 1988, eq. 3), verified for 7-14 GHz and 4-30°.

    The aperture factor G is the piecewise form of CCIR Report 718.
    """
    u = 0.75 * diameter_m / 2 / np.sqrt(wavelength_m(frequency_ghz) * turbulent_path_m(elevation_deg))
    aperture = np.maximum(np.maximum(1 - 1.4 * u, 0.5 - 0.4 * u), 0.1)
    return 0.0228 * frequency_ghz**0.45 * np.sqrt(aperture) / np.sin(np.radians(elevation_deg)) ** 1.3
