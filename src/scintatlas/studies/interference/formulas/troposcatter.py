"""Forward scatter beyond the horizon: NBS Technical Note 101, as the Irregular Terrain Model (ITM) fits it.

Equation numbers are those of Hufford's "The ITS Irregular Terrain Model, version 1.2.2: The Algorithm".
"""

import math

import numpy as np

from scintatlas.arrays import Array, Shaped
from scintatlas.physics.humidity import ZERO_CELSIUS_K
from scintatlas.physics.waves import to_db

REFRACTIVITY_RANGE = (245.0, 400.0)  # Technical Note 126's least, and ITM's greatest
FARTHEST_KM = 1000.0
STEEPEST_DEG = math.degrees(0.2)  # of a ray above the horizon

_MOST_FREQUENCY_GAIN_DB = 15.0
_PEAK_OF_NET_GAIN_DB = math.log(1 / (0.07 * 0.055)) / 0.055
# The terms in r⁻⁴ and r⁻² of the frequency gain, for scattering efficiencies of 1 to 5.
_GAIN_CURVES = np.array([[25, 80, 177, 395, 705], [24, 45, 68, 80, 105]])


def surface_refractivity(
    *, pressure_hpa: Array, vapour_pressure_hpa: Array, temperature_c: Array, n_wet: Shaped
) -> Shaped:
    """N_s in N-units: the dry term of ITU-R P.453-14, eq. 3, and the wet."""
    return 77.6 * (pressure_hpa - vapour_pressure_hpa) / (temperature_c + ZERO_CELSIUS_K) + n_wet


def effective_radius_km(refractivity: Array) -> np.ndarray:
    """The Earth's, over which rays are straight; 4/3 of the true one at N_s = 301."""
    return 6370 / (1 - 0.04665 * np.exp(0.005577 * refractivity))


def wave_number_per_m(frequency_ghz: Array) -> Array:
    """With the constant that ITM's fits were made with."""
    return frequency_ghz / 0.0477


def scatter_onset_km(*, frequency_ghz: Array, radius_km: Array) -> np.ndarray:
    """How far beyond the horizon ITM first lets scatter take over from diffraction."""
    scale_m = np.cbrt((1e3 * radius_km) ** 2 / wave_number_per_m(frequency_ghz))
    return 0.3e-3 * scale_m * np.log(1e3 * frequency_ghz)


def scatter_loss_db(
    *, frequency_ghz: Array, distance_km: Array, angle_rad: Array, refractivity: Array
) -> np.ndarray:
    """The median basic loss, less the frequency gain, for an angular distance θ (eqs 4.63 and 6.9)."""
    x = angle_rad * distance_km
    log_x = np.log10(x)
    attenuation = np.where(
        x <= 10,
        135.85 + 0.332 * x + 30 * log_x,
        np.where(x <= 70, 129.55 + 0.212 * x + 37.5 * log_x, 119.25 + 0.157 * x + 45 * log_x),
    )
    weather = 0.1 * (refractivity - 301) * np.exp(-x / 40)
    return 3 * to_db(1e3 * frequency_ghz) - 2 * to_db(distance_km) + attenuation - weather


def frequency_gain_db(
    *,
    frequency_ghz: Array,
    distance_km: Array,
    angle_rad: Array,
    refractivity: Array,
    heights_m: tuple[Array, Array],
    horizons_km: tuple[Array, Array],
) -> np.ndarray:
    """H₀, the loss that the ground's reflection adds for low antennas (eqs 4.63-4.67).

    ITM stops following it at 15 dB. Holding it there can only overstate the interference.
    """
    low, high = (
        2 * wave_number_per_m(frequency_ghz) * angle_rad * height
        for height in (np.minimum(*heights_m), np.maximum(*heights_m))
    )
    lopsided_km = np.abs(horizons_km[0] - horizons_km[1])
    symmetry = (distance_km - lopsided_km) / (distance_km + lopsided_km)
    crossing_km = angle_rad * (distance_km**2 - lopsided_km**2) / (4 * distance_km)
    air = 0.031 + refractivity * (5.67e-6 * refractivity - 2.32e-3)
    efficiency = crossing_km / 1.7556 * (1 + air * np.exp(-(np.minimum(crossing_km / 8, 1.7) ** 6)))

    position = np.clip(efficiency, 1, 5) - 1
    below = np.minimum(position.astype(int), 3)
    share = position - below
    mean = (1 - share) * _gain_curve(below, low, high) + share * _gain_curve(below + 1, low, high)
    skew = np.log10(np.maximum(symmetry, 0.1)) * np.log10(np.clip(low / high / symmetry, 0.1, 10))
    gain = np.maximum(mean + np.minimum(mean, 6 * (0.6 - np.log10(np.maximum(efficiency, 1))) * skew), 0)

    root = math.sqrt(2)
    uniform = to_db(((1 + root / low) * (1 + root / high)) ** 2 * (low + high) / (low + high + 2 * root))
    return np.minimum(uniform + np.minimum(efficiency, 1) * (gain - uniform), _MOST_FREQUENCY_GAIN_DB)


def _gain_curve(index: np.ndarray, *heights: Array) -> np.ndarray:
    """The mean over both ends."""
    quartic, square = _GAIN_CURVES[:, index]
    one, other = (1 + (square + quartic / r**2) / r**2 for r in heights)
    return to_db(one * other) / 2


def path_antenna_gain_db(free_space_gains_db: Array) -> np.ndarray:
    """The sum of two antennas' gains, less ITU-R P.617's loss for beams narrower than the scattering volume.

    Beyond 101 dB that fit would have larger dishes collect less, so the result is held at its peak.
    """
    gains = np.minimum(free_space_gains_db, _PEAK_OF_NET_GAIN_DB)
    return gains - 0.07 * np.exp(0.055 * gains)
