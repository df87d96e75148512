"""Our estimates of how water vapour and cloud vary within a month, and of the year that the months make.

A table holds what is exceeded for each of PERCENTS. Its axes are the month, if any, the percent and the site.
"""

import math

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.polynomial import approximation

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
    intercept = _LOG_LOGS[rows] - steepness * logs

    def misfit(level: np.ndarray) -> np.ndarray:
        exceeded = steepness * level
        exceeded += intercept
        np.exp(np.minimum(exceeded, 4, out=exceeded), out=exceeded)
        np.exp(np.negative(exceeded, out=exceeded), out=exceeded)
        return np.log(annual_mean(exceeded) / _CHANCES[rows])

    low, high = logs.min(axis=0), logs.max(axis=0)
    at_low, at_high = misfit(low), misfit(high)
    for halving in (True,) * 5 + (False,) * 2:
        level = (low + high) / 2 if halving else _crossing(low, high, at_low, at_high)
        found = misfit(level)
        is_low = found > 0
        low, at_low = np.where(is_low, level, low), np.where(is_low, found, at_low)
        high, at_high = np.where(is_low, high, level), np.where(is_low, at_high, found)
    return np.maximum(np.exp(_crossing(low, high, at_low, at_high)) - _TRACE, 0)


def _crossing(low: Array, high: Array, at_low: Array, at_high: Array) -> Array:
    return low + (high - low) * np.clip(at_low / np.maximum(at_low - at_high, 1e-12), 0, 1)


def scaled_to_year(months: np.ndarray, *, year: np.ndarray) -> np.ndarray:
    """The months, raised to one power and scaled, so as to make up `year` at its first and last percent."""
    ends = slice(None, None, len(PERCENTS) - 1)
    ours, wanted = (np.log(table + _TRACE) for table in (year_of_months(months, rows=ends), year[ends]))
    power = np.maximum(wanted[0] - wanted[1], 0) / np.maximum(ours[0] - ours[1], 1e-6)
    return np.exp(wanted[1] + power * (np.log(months + _TRACE) - ours[1]))
