"""How the time for which rain exceeds a level varies from year to year (ITU-R P.678-3).

It is stated for 0.01 to 2 % of the time, and is extrapolated beyond.
"""

import math
from collections.abc import Callable
from functools import cache
from statistics import NormalDist

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.polynomial import approximation
from scintatlas.physics.roots import solve

STATED_PERCENTS = (0.01, 2.0)
_MINUTES = 525_960
_LOG_FRACTIONS = (math.log(1e-8), math.log(0.5))


def _log_correlation_sum(log_fraction: float) -> float:
    """ln C, the number of minutes that count as one."""
    decay = 0.0265 * (60.0 * np.arange(1, _MINUTES)) ** (0.286 - 0.0396 * log_fraction)
    return math.log(1 + 2 * np.exp(-decay[decay < 30]).sum())


@cache
def _correlation() -> Callable[[Array], Array]:
    return approximation(_log_correlation_sum, low=_LOG_FRACTIONS[0], high=_LOG_FRACTIONS[1], degree=9)


def relative_spread(*, percent: Array, rain_variability: Array) -> np.ndarray:
    """σ/p among years. `rain_variability` is r_c, the part that is due to the climate's own swings."""
    log_fraction = np.clip(np.log(percent / 100), *_LOG_FRACTIONS)
    sampling = (1 - percent / 100) * np.exp(_correlation()(log_fraction) - log_fraction) / _MINUTES
    return np.sqrt(sampling + rain_variability**2)


def bad_year_percent(*, percent: Array, rain_variability: Array, risk_percent: float) -> np.ndarray:
    """p + σ(p) Q⁻¹(risk), for a risk of up to 50 %."""
    deviate = NormalDist().inv_cdf(1 - risk_percent / 100)
    return percent * (1 + deviate * relative_spread(percent=percent, rain_variability=rain_variability))


def average_year_percent(*, percent: Array, rain_variability: Array, risk_percent: float) -> np.ndarray:
    """The percent of the average year that becomes this `percent` of a bad year."""

    def log_bad(log_percent: np.ndarray, variability: Array) -> np.ndarray:
        bad = bad_year_percent(
            percent=np.exp(log_percent), rain_variability=variability, risk_percent=risk_percent
        )
        return np.log(bad)

    wanted = np.log(percent)
    bracket, inputs = (wanted - 12, wanted), (rain_variability,)
    root = solve(
        log_bad, target=wanted, bracket=bracket, start=wanted, slope=1, tolerance=2e-5, inputs=inputs
    )
    return np.exp(root)


def estimated_rain_variability(annual_rain_mm: Array) -> np.ndarray:
    """Our stand-in for P.678's map of r_c, with a scatter of 0.37 in its logarithm. At most 1."""
    return np.maximum(annual_rain_mm, 1) ** -0.268
