"""An Earth station's dish away from its axis."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import wavelength_m

FAR_SIDE_LOBE_DBI = -10.0


def side_lobe_envelope_dbi(off_axis_deg: Array) -> np.ndarray:
    """32 − 25 log φ, down to a floor of −10 dBi from 48° (ITU-R S.465).

    Stated from 1° or 100λ/D, whichever is more. Nearer the axis lies the main lobe, which is the
    caller's to model: the envelope is held at 32 dBi within 1°.
    """
    return np.maximum(32 - 25 * np.log10(np.maximum(np.abs(off_axis_deg), 1)), FAR_SIDE_LOBE_DBI)


def half_power_beamwidth_deg(*, diameter_m: Array, frequency_ghz: Array) -> Array:
    """70λ/D, the whole width, for a dish with the usual taper."""
    return 70 * wavelength_m(frequency_ghz) / diameter_m
