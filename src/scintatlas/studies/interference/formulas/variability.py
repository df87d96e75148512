"""How far hourly median fields beyond the horizon rise: NBS Technical Note 101, section 10.

The curves are the fits of NTIA's Irregular Terrain Model (ITM), for all hours of the year.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.studies.interference.formulas.diffraction import horizon_km
from scintatlas.studies.interference.formulas.troposcatter import wave_number_per_m

_Curve = tuple[float, float, float, float, float]  # two levels in dB, then three distances in km


class _Climate(NamedTuple):
    median: _Curve
    spread: _Curve
    by_frequency: tuple[float, float, float]
    ducting: tuple[float, float]  # the factor on the spread, and the deviate from which it applies


# fmt: off
_CLIMATES = {
    "equatorial": _Climate(
        (-9.67, 12.7, 144.9, 190.3, 133.8), (2.11, 102.3, 636.9, 134.8, 95.6), (1, 0, 0), (1.224, 1.282)),
    "continental-subtropical": _Climate(
        (-0.62, 9.19, 228.9, 205.2, 143.6), (6.87, 15.53, 138.7, 143.7, 98.6),
        (0.93, 0.31, 2), (0.801, 2.161)),
    "maritime-subtropical": _Climate(
        (1.26, 15.5, 262.6, 185.2, 99.8), (10.08, 9.6, 165.3, 225.7, 129.7), (1, 0, 0), (1.38, 1.282)),
    "desert": _Climate(
        (-9.21, 9.05, 84.1, 101.1, 98.6), (3.68, 159.3, 464.4, 93.1, 94.2), (0.93, 0.19, 1.79), (1, 20)),
    "continental-temperate": _Climate(
        (-0.62, 9.19, 228.9, 205.2, 143.6), (4.75, 8.12, 93.2, 135.9, 113.4),
        (0.93, 0.31, 2), (1.224, 1.282)),
    "maritime-temperate-land": _Climate(
        (-0.39, 2.86, 141.7, 315.9, 167.4), (8.58, 13.97, 216, 152, 122.7), (1, 0, 0), (1.518, 1.282)),
    "maritime-temperate-sea": _Climate(
        (3.15, 857.9, 2222, 164.8, 116.3), (8.43, 8.19, 136.2, 188.5, 122.9), (1, 0, 0), (1.518, 1.282)),
}
# fmt: on


def enhancement_db(
    *,
    percent: float,
    radio_climate: str,
    frequency_ghz: Array,
    distance_km: Array,
    heights_m: tuple[Array, Array],
) -> np.ndarray:
    """The rise exceeded for `percent` of hours, from 0.1 to 50 (ITM, section 5)."""
    climate, k = _CLIMATES[radio_climate], wave_number_per_m(frequency_ghz)
    knee_km = sum(horizon_km(height_m=height, radius_km=9000) for height in heights_m) + np.cbrt(575.7e3 / k)
    effective_km = np.where(distance_km < knee_km, 130 * distance_km / knee_km, 130 + distance_km - knee_km)
    base, bump, sharpness = climate.by_frequency
    factor = base + bump / (1 + (sharpness * np.log(0.133 * k)) ** 2)
    deviate, (ducting, onset) = NormalDist().inv_cdf(1 - percent / 100), climate.ducting
    deviate += (ducting - 1) * max(deviate - onset, 0)
    return _curve(climate.median, effective_km) + deviate * factor * _curve(climate.spread, effective_km)


def _curve(curve: _Curve, effective_km: Array) -> Array:
    far_db, peak_db, rise_km, centre_km, width_km = curve
    risen = (effective_km / rise_km) ** 2
    return (far_db + peak_db / (1 + ((effective_km - centre_km) / width_km) ** 2)) * risen / (1 + risen)


def near_free_space_db(attenuation_db: Array) -> np.ndarray:
    """Fields seldom rise far above that of free space, so ITM compresses an attenuation below zero."""
    above = np.minimum(attenuation_db, 0)
    return attenuation_db * (29 - above) / (29 - 10 * above)
