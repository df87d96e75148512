"""An estimate of how a year's N_wet divides among its months, where no monthly humidity is known."""

import numpy as np

from scintatlas.physics import humidity

# Least-squares fits to the WMO's 1991-2020 station normals.
_SEASONAL_SHARE = 0.80  # of the year's spread in ln N_wet, where the seasons are strong
_WEAK_SEASONS = 0.156  # the spread of the seasonal signal below which that share dwindles
_LAG = 0.25  # over land, the weight of the previous month's temperature
_RAIN = 0.45  # over land, the weight of rainfall


def monthly_wet_refractivity(
    *,
    temperature_c: np.ndarray,
    rain_mm: np.ndarray,
    land_fraction: np.ndarray,
    percents: np.ndarray,
    exceeded_n_wet: np.ndarray,
) -> np.ndarray:
    """Twelve months that average to the annual distribution's mean, capped at saturation.

    Temperature, and on land rainfall, give the seasons their shape; the width of the annual
    distribution gives their size. Months, or the `percents`, lie along the first axis.
    """
    weights = np.diff(np.r_[0, (percents[1:] + percents[:-1]) / 2, 100])

    def mean(values: np.ndarray) -> np.ndarray:
        return np.average(values, axis=0, weights=weights)

    def anomaly(values: np.ndarray) -> np.ndarray:
        return np.log(values) - np.log(values).mean(axis=0)

    logs = np.log(exceeded_n_wet)
    spread = np.sqrt(mean((logs - mean(logs)) ** 2))
    saturation_hpa = humidity.saturation_vapour_pressure_hpa(
        temperature_c=temperature_c, pressure_hpa=1013.25
    )
    saturated = humidity.wet_refractivity(vapour_pressure_hpa=saturation_hpa, temperature_c=temperature_c)
    warmth = anomaly(saturated)
    on_land = _LAG * (np.roll(warmth, 1, axis=0) - warmth) + _RAIN * spread * anomaly(rain_mm + 10)
    signal = warmth + land_fraction * on_land
    relative = np.exp(_SEASONAL_SHARE * spread * signal / np.hypot(signal.std(axis=0), _WEAK_SEASONS))
    return np.minimum(relative / relative.mean(axis=0) * mean(exceeded_n_wet), saturated)
