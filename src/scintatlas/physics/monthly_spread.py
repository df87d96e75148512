"""Our estimates of how water vapour and cloud vary within a month, and of the year that the months make.

A table holds what is exceeded for each of PERCENTS. Its axes are the month, if any, the percent and the site.
"""

import math

import numpy as np

from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.polynomial import approximation
from scintatlas.physics.roots import solve

PERCENTS = (5, 10, 20, 30, 50)
_CHANCES = np.array(PERCENTS, np.float32)[:, None] / 100
_LOG_LOGS = np.log(-np.log(_CHANCES))  # in which the logarithm of a Weibull variable is linear
_LOG_GAMMA = approximation(lambda x: math.lgamma(1 + x), low=0, high=0.4, degree=5)
# a and b in L(p) = a·mean^b, fitted across the nodes of P.840-9's annual maps.
_CLOUD_FIT = np.array([[2.381, 2.073, 1.94, 1.717, 0.388], [0.864, 0.942, 1.087, 1.174, 0.861]], np.float32)
_TRACE = np.float32(1e-6)


def vapour_column_kg_m2(mean_kg_m2: np.ndarray) -> np.ndarray:
    """A table, from a Weibull distribution that narrows as the air gets wetter; 14 % RMS against P.2145."""
    mean = mean_kg_m2[..., None, :]
    width = 1 / (2.5 + (mean / 25) ** 2.5)
    return mean * np.exp(_LOG_LOGS * width - _LOG_GAMMA(width))


def cloud_liquid_kg_m2(mean_kg_m2: np.ndarray) -> np.ndarray:
    """A table on P.840-9's scale, from the mean over clear and cloudy sky; its scatter is 22 % at 5 %."""
    a, b = _CLOUD_FIT[:, :, None]
    return np.minimum.accumulate(a * mean_kg_m2[..., None, :] ** b, axis=-2)


def year_of_months(months: np.ndarray, *, rows: slice = slice(None)) -> np.ndarray:
    """Those `rows` of the year's table: the level at which the months' percents average to each one.

    About each percent a month is taken as the Weibull distribution through its neighbours.
    """
    logs = np.log(months + _TRACE)
    steepness = np.gradient(_LOG_LOGS, axis=0) / np.minimum(np.gradient(logs, axis=1), -0.005)
    logs, steepness = logs[:, rows], steepness[:, rows]
    shape, intercept = logs.shape[1:], _LOG_LOGS[rows] - steepness * logs
    rarity = np.broadcast_to(-np.log(_CHANCES[rows]), shape).ravel()
    logs, steepness, intercept = (values.reshape(len(logs), -1) for values in (logs, steepness, intercept))

    def year_rarity(level: np.ndarray, steepness: np.ndarray, intercept: np.ndarray) -> np.ndarray:
        months = zip(steepness, intercept, strict=True)
        return -np.log(annual_mean([np.exp(-np.exp(np.minimum(a * level + b, 4))) for a, b in months]))

    level = solve(
        year_rarity,
        target=rarity,
        bracket=(logs.min(axis=0), logs.max(axis=0)),
        start=annual_mean(logs),
        slope=rarity / annual_mean(1 / steepness),
        tolerance=1e-4,
        width=1e-5,
        inputs=(steepness, intercept),
    )
    return np.maximum(np.exp(level.reshape(shape)) - _TRACE, 0)


def scaled_to_year(months: np.ndarray, *, year: np.ndarray) -> np.ndarray:
    """The months, raised to one power and scaled, so as to make up `year` at its first and last percent."""
    ends = slice(None, None, len(PERCENTS) - 1)
    ours, wanted = (np.log(table + _TRACE) for table in (year_of_months(months, rows=ends), year[ends]))
    power = np.maximum(wanted[0] - wanted[1], 0) / np.maximum(ours[0] - ours[1], 1e-6)
    return np.exp(wanted[1] + power * (np.log(months + _TRACE) - ours[1]))
