"""Smooth functions as polynomials, which NumPy evaluates many times faster than it sums or searches."""

from collections.abc import Callable, Sequence

import numpy as np

from scintatlas.arrays import Array


def horner(x: Array, *, coefficients: Sequence[Array] | np.ndarray) -> Array:
    """The highest power's coefficient comes first."""
    value = coefficients[0] * x
    for coefficient in coefficients[1:-1]:
        value += coefficient
        value *= x
    return value + coefficients[-1]


def approximation(
    function: Callable[[float], float], *, low: float, high: float, degree: int
) -> Callable[[Array], Array]:
    """Through Chebyshev's nodes between `low` and `high`."""
    middle, half = (high + low) / 2, (high - low) / 2
    nodes = np.polynomial.chebyshev.chebpts1(degree + 1)
    values = [function(middle + half * node) for node in nodes]
    coefficients = np.linalg.solve(np.vander(nodes), values).tolist()
    return lambda x: horner((x - middle) / half, coefficients=coefficients)
