"""The upper tail of the normal distribution, Q, and its inverse, out to 12 standard deviations.

They agree with SciPy's to about one part in a million, and on float32 are several times faster.
"""

import math
from statistics import NormalDist

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.polynomial import approximation

_FURTHEST = 12.0


def _scaled_tail(t: float) -> float:
    z = 3 / t - 3
    return math.erfc(z / math.sqrt(2)) / 2 * math.exp(z * z / 2) / t


def _shortfall(u: float) -> float:
    return math.exp(u) + NormalDist().inv_cdf(math.exp(-math.exp(2 * u) / 2))


_SCALED_TAIL = approximation(_scaled_tail, low=3 / (3 + _FURTHEST), high=1, degree=7)
_SHORTFALL = approximation(_shortfall, low=math.log(math.log(4)) / 2, high=math.log(_FURTHEST), degree=7)


def upper_tail(z: Array) -> np.ndarray:
    """Q(z): the chance that a standard normal variable exceeds z."""
    distance = np.minimum(np.abs(z), _FURTHEST)
    t = 3 / (3 + distance)
    return np.abs((z < 0) - t * _SCALED_TAIL(t) * np.exp(-0.5 * distance * distance))


def upper_deviate(chance: Array) -> np.ndarray:
    """Q⁻¹(chance), for a chance from 0 to 1."""
    root = np.sqrt(-2 * np.log(np.maximum(np.minimum(chance, 1 - chance), math.exp(-(_FURTHEST**2) / 2))))
    return np.copysign(root - _SHORTFALL(np.log(root)), 0.5 - chance)
