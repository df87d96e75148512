"""How often rain attenuates the paths of two stations at once (ITU-R P.618-14, section 2.2.4.1)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from scintatlas.arrays import Array

# The Recommendation also suggests 10 %, which its own rain attenuation does not reach.
FIT_PERCENTS = np.array([0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5])
LEAST_SUGGESTED_PERCENT = 0.01
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_CERTAIN = 9  # standard deviations


class LogNormal(NamedTuple):
    """The distribution of ln A while it rains."""

    mean: np.ndarray
    sigma: np.ndarray


def is_too_dry(rain_probability_percent: Array) -> np.ndarray | np.bool_ | bool:
    """Whether it rains so seldom that fewer than two of the suggested percents can be fitted."""
    return rain_probability_percent <= 2 * LEAST_SUGGESTED_PERCENT


def fit_lognormal(*, rain_db: np.ndarray, rain_probability_percent: Array) -> LogNormal:
    """Steps 1-4. `rain_db` has the attenuation at each of FIT_PERCENTS on its first axis.

    Our departures, for deserts: a site that `is_too_dry` is fitted down to 0.001 %, and where even
    that leaves fewer than two points, any rain is taken to exceed every threshold.
    """
    percents = FIT_PERCENTS.reshape(-1, *[1] * (rain_db.ndim - 1))
    suggested = (percents >= LEAST_SUGGESTED_PERCENT) | is_too_dry(rain_probability_percent)
    used = suggested & (percents < rain_probability_percent)
    x = -ndtri(np.where(used, percents / np.maximum(rain_probability_percent, percents), 0.5))
    y, count = np.log(np.maximum(rain_db, 1e-20), dtype=float), used.sum(axis=0)
    x_mean, y_mean = ((values * used).sum(axis=0) / np.maximum(count, 1) for values in (x, y))
    offsets = (x - x_mean) * used
    sigma = np.maximum(
        (offsets * (y - y_mean)).sum(axis=0) / np.maximum((offsets**2).sum(axis=0), 1e-20), 1e-6
    )
    unfitted = np.where(rain_db[0] > 0, np.inf, -np.inf)
    return LogNormal(np.where(count > 1, y_mean - sigma * x_mean, unfitted), sigma)


def fitted_rain_db(fit: LogNormal, *, rain_probability_percent: Array, percent: Array) -> np.ndarray:
    """What one station exceeds by the fit; none beyond the time for which it rains."""
    chance = percent / np.maximum(rain_probability_percent, 1e-30)
    return np.where(chance < 1, np.exp(fit.mean - fit.sigma * ndtri(np.minimum(chance, 1 - 1e-12))), 0)


def both_exceed(deviates: Array, *, correlation: Array) -> np.ndarray:
    """The chance that two standard normal variables exceed `deviates[0]` and `deviates[1]`.

    Sheppard's integral over the correlation, by Gauss-Legendre quadrature (Drezner and Wesolowsky 1990).
    """
    h, k = np.clip(deviates, -_CERTAIN, _CERTAIN)[..., None]
    top = np.arcsin(correlation)
    angle = np.multiply.outer(top, (_NODES + 1) / 2)
    density = np.exp((2 * h * k * np.sin(angle) - h * h - k * k) / (2 * np.cos(angle) ** 2))
    return (ndtr(-h) * ndtr(-k))[..., 0] + top * (density @ _WEIGHTS) / (4 * np.pi)


def joint_percent(
    *, rain_db: Array, fit: LogNormal, rain_probability_percent: Array, separation_km: Array
) -> np.ndarray:
    """The percent of the year for which both paths exceed their `rain_db` (eqs 27-33).

    All but the separation have the two stations on their first axis.
    """
    d = separation_km
    of_rain = 0.7 * np.exp(-d / 60) + 0.3 * np.exp(-((d / 700) ** 2))
    of_attenuation = 0.94 * np.exp(-d / 30) + 0.06 * np.exp(-((d / 500) ** 2))
    raining = both_exceed(-ndtri(rain_probability_percent / 100), correlation=np.minimum(of_rain, 1))
    deviates = (np.log(np.maximum(rain_db, 1e-10)) - fit.mean) / fit.sigma
    return 100 * raining * both_exceed(deviates, correlation=np.minimum(of_attenuation, 1))
