"""What the whole atmosphere does to a signal, and to the noise (ITU-R P.618-13)."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import from_db

COSMIC_BACKGROUND_K = 2.7


def total_attenuation_db(
    *, gas_db: Array, cloud_db: Array, rain_db: Array, scintillation_db: Array
) -> np.ndarray:
    """Section 2.5. Gas and cloud are those at 1 % for smaller percents, as the rain term holds the rest."""
    return gas_db + np.sqrt((rain_db + cloud_db) ** 2 + scintillation_db**2)


def sky_noise_k(*, absorption_db: Array, surface_temperature_k: Array) -> np.ndarray:
    """Section 3. Scintillation absorbs nothing, so it is no part of `absorption_db`."""
    radiating_k = 37.34 + 0.81 * surface_temperature_k
    return radiating_k - (radiating_k - COSMIC_BACKGROUND_K) * from_db(-absorption_db)
