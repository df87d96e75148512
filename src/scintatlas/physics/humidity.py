"""Water vapour and the wet term of refractivity (ITU-R P.453-14, section 1)."""

import numpy as np

from scintatlas.arrays import Array, Shaped

ZERO_CELSIUS_K = 273.15
LAPSE_K_PER_KM = 6.5  # of the standard troposphere (P.835)


def saturation_vapour_pressure_hpa(*, temperature_c: Array, pressure_hpa: Array) -> np.ndarray:
    """Over water, eq. 9; stated for −40 to 50 °C. At the dew point it gives the vapour pressure."""
    t = temperature_c
    enhancement = 1 + 1e-4 * (7.2 + pressure_hpa * (0.0320 + 5.9e-6 * t * t))
    return enhancement * 6.1121 * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


def vapour_pressure_from_relative_humidity(
    *, relative_humidity_percent: Array, temperature_c: Array, pressure_hpa: Array
) -> np.ndarray:
    """In hPa, eq. 8."""
    saturation = saturation_vapour_pressure_hpa(temperature_c=temperature_c, pressure_hpa=pressure_hpa)
    return relative_humidity_percent / 100 * saturation


def vapour_pressure_from_specific_humidity(*, specific_humidity_kg_kg: Shaped, pressure_hpa: Array) -> Shaped:
    """In hPa, from the definition of specific humidity."""
    return specific_humidity_kg_kg * pressure_hpa / (0.622 + 0.378 * specific_humidity_kg_kg)


def vapour_pressure_from_density(*, density_g_m3: Array, temperature_k: Shaped) -> Shaped:
    """In hPa, eq. 10."""
    return density_g_m3 * temperature_k / 216.7


def wet_refractivity(*, vapour_pressure_hpa: Array, temperature_c: Shaped) -> Shaped:
    """N_wet in N-units, eq. 4."""
    kelvin = temperature_c + ZERO_CELSIUS_K
    return vapour_pressure_hpa * (72 + 3.75e5 / kelvin) / kelvin


def vapour_pressure_from_wet_refractivity(*, n_wet: Shaped, temperature_c: Array) -> Shaped:
    """In hPa: eq. 4 solved for the vapour pressure."""
    return n_wet / wet_refractivity(vapour_pressure_hpa=1, temperature_c=temperature_c)


def standard_pressure_hpa(altitude_km: Shaped) -> Shaped:
    """The mean annual global reference atmosphere of ITU-R P.835-6, section 1.1, up to 11 km."""
    geopotential_km = 6356.766 * altitude_km / (6356.766 + altitude_km)
    return 1013.25 * (1 - LAPSE_K_PER_KM / 288.15 * geopotential_km) ** (34.1632 / LAPSE_K_PER_KM)
