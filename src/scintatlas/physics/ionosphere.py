"""Delay and rotation in the ionosphere (ITU-R P.531), to first order: for 0.1 GHz and above."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import SPEED_OF_LIGHT_M_S, from_db, to_db

ELECTRONS_M2_PER_TECU = 1e16
POLARIZATION_LOSS_CEILING_DB = 30.0
SHELL_HEIGHT_KM = 350.0
_MEAN_EARTH_RADIUS_KM = 6371.0


def slant_tec_tecu(*, vertical_tec_tecu: Array, elevation_deg: Array) -> np.ndarray:
    """With all the electrons in a thin shell, which the path crosses at a slant."""
    sine = np.cos(np.radians(elevation_deg)) / (1 + SHELL_HEIGHT_KM / _MEAN_EARTH_RADIUS_KM)
    return vertical_tec_tecu / np.sqrt(1 - sine * sine)


def group_delay_ns(*, tec_tecu: Array, frequency_ghz: Array) -> Array:
    """40.3 TEC/(c f²), beyond the time taken in a vacuum."""
    return 40.3e9 * tec_tecu * ELECTRONS_M2_PER_TECU / (1e9 * frequency_ghz) ** 2 / SPEED_OF_LIGHT_M_S


def faraday_rotation_deg(*, tec_tecu: Array, field_ut: Array, frequency_ghz: Array) -> np.ndarray:
    """2.36e-14 B·TEC/f² radians, with B the field's component along the path."""
    return np.degrees(2.36e-14 * 1e-6 * field_ut * tec_tecu * ELECTRONS_M2_PER_TECU / frequency_ghz**2)


def polarization_loss_db(rotation_deg: Array) -> np.ndarray:
    """−20 log cos Ω between linear antennas: the worst for any rotation up to this one.

    On its way to more than 90° the rotation passes through a null, whose depth the antennas'
    purity sets. POLARIZATION_LOSS_CEILING_DB stands for it.
    """
    passed = np.cos(np.radians(np.minimum(np.abs(rotation_deg), 90))) ** 2
    return to_db(1 / np.maximum(passed, from_db(-POLARIZATION_LOSS_CEILING_DB)))
