"""Attenuation by cloud (ITU-R P.840-8)."""

from scintatlas.arrays import Array
from scintatlas.physics.humidity import ZERO_CELSIUS_K


def cloud_db_per_kg_m2(frequency_ghz: Array) -> Array:
    """K_l at 0 °C: Rayleigh scattering with a double-Debye permittivity (eqs 2-11), up to 200 GHz."""
    cold = 300 / ZERO_CELSIUS_K - 1
    static = 77.66 + 103.3 * cold
    middle, optical = 0.0671 * static, 3.52
    relaxation_ghz = 20.20 - 146 * cold + 316 * cold**2
    permittivity = (
        (static - middle) / (1 - 1j * frequency_ghz / relaxation_ghz)
        + (middle - optical) / (1 - 1j * frequency_ghz / (39.8 * relaxation_ghz))
        + optical
    )
    return 0.819 * frequency_ghz * permittivity.imag / abs(permittivity + 2) ** 2
