"""The single terms of a link budget."""

import math

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import from_db, to_db, wavelength_m

BOLTZMANN_DBW_HZ_K = 10 * math.log10(1.380649e-23)
LINE_TEMPERATURE_K = 293.0
REFERENCE_TEMPERATURE_K = 290.0


def free_space_loss_db(*, range_km: Array, frequency_ghz: Array) -> Array:
    """ITU-R P.525."""
    return 2 * to_db(4e3 * math.pi * range_km / wavelength_m(frequency_ghz))


def power_flux_density_dbw_m2(*, eirp_dbw: Array, range_km: Array) -> Array:
    """In free space, over the whole carrier."""
    return eirp_dbw - to_db(4e6 * math.pi * range_km**2)


def dish_gain_dbi(*, diameter_m: Array, frequency_ghz: Array, efficiency: Array) -> Array:
    """η(πD/λ)², for a dish many wavelengths across."""
    return to_db(efficiency * (math.pi * diameter_m / wavelength_m(frequency_ghz)) ** 2)


def noise_figure_k(noise_figure_db: Array) -> Array:
    """The noise temperature of an amplifier with this noise figure."""
    return REFERENCE_TEMPERATURE_K * (from_db(noise_figure_db) - 1)


def system_noise_k(*, antenna_noise_k: Array, loss_db: Array, lna_noise_k: Array) -> Array:
    """At the amplifier's input, behind a lossy line at 293 K, as in the ETS-V/EMSS budgets."""
    passed = from_db(-loss_db)
    return antenna_noise_k * passed + LINE_TEMPERATURE_K * (1 - passed) + lna_noise_k


def required_cn0_dbhz(
    *, ratio_db: Array, rate_hz: Array, coding_gain_db: Array = 0, implementation_margin_db: Array = 0
) -> Array:
    """From Eb/N0 and the bit rate (ETS-V/EMSS, section 2.5), Es/N0 and the symbol rate, or C/N and B."""
    return ratio_db + to_db(rate_hz) - coding_gain_db + implementation_margin_db


def channel_count(*, transponder_power_dbw: Array, output_backoff_db: Array, carrier_dbw: Array) -> Array:
    """Equal carriers that the amplifier's power allows, whatever its bandwidth (ETS-V/EMSS, section 2.6)."""
    return np.floor(from_db(transponder_power_dbw - output_backoff_db - carrier_dbw) * (1 + 1e-6))
