"""The noise that a dish's side lobes take from the ground."""

import math

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.antenna import FAR_SIDE_LOBE_DBI, side_lobe_envelope_dbi
from scintatlas.physics.waves import from_db, wavelength_m

_FLOOR_ONSET_DEG = 10 ** ((32 - FAR_SIDE_LOBE_DBI) / 25)


def side_lobe_onset_deg(*, diameter_m: Array, frequency_ghz: Array) -> np.ndarray:
    """The least angle off the axis for which the envelope is stated."""
    return np.maximum(100 * wavelength_m(frequency_ghz) / diameter_m, 1)


def ground_noise_k(*, elevation_deg: Array, ground_temperature_k: Array) -> np.ndarray:
    """T/4π times the envelope's integral below a level horizon, for elevations from `side_lobe_onset_deg` up.

    An upper estimate: the envelope joins the lobes' peaks, and the ground is taken as black.
    """
    # The floor sees half the sphere at any elevation, so only the gain above it needs integrating.
    lowest = np.radians(np.clip(elevation_deg, 1, _FLOOR_ONSET_DEG))
    span, above_floor = np.log(math.radians(_FLOOR_ONSET_DEG) / lowest), 0.0
    for node, weight in zip(*np.polynomial.legendre.leggauss(12), strict=True):
        u = (node + 1) / 2
        angle = lowest * np.exp(span * u * u)  # u² smooths the root at the ring that touches the horizon
        gain = from_db(side_lobe_envelope_dbi(np.degrees(angle))) - from_db(FAR_SIDE_LOBE_DBI)
        below_horizon = np.arccos(np.minimum(np.tan(lowest) / np.tan(angle), 1)) / math.pi
        above_floor = above_floor + weight * span * u * angle * gain * below_horizon * np.sin(angle)
    return ground_temperature_k * (from_db(FAR_SIDE_LOBE_DBI) + above_floor) / 2
