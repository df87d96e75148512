"""How the level is distributed about its median: within a month, over the year, in the worst month."""

import math
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array

DAYS_IN_MONTH = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_MONTH_SHARES = tuple(days / sum(DAYS_IN_MONTH) for days in DAYS_IN_MONTH)
_LN10 = math.log(10)
# Fixed, so that a cell's result does not depend on its neighbours in the array. Three steps
# reach float32's precision even when one month's σ is six times the others'.
_NEWTON_STEPS = 3


@dataclass(frozen=True)
class Tail:
    """The level exceeded for p % of a month, in units of σ, as a falling cubic in log10 p."""

    cubic: float
    square: float
    linear: float
    constant: float

    def factor(self, percent: Array) -> Array:
        u = np.log10(percent)
        return ((self.cubic * u + self.square) * u + self.linear) * u + self.constant

    def annual(self, *, sigma: np.ndarray, percent: Array) -> np.ndarray:
        """The level x exceeded for `percent` of the year: Σ w_m · factor⁻¹(x/σ_m) = percent.

        `sigma` is positive, with the twelve months (or one, for all alike) on its first axis.
        """
        percent = np.asarray(percent, dtype=sigma.dtype)
        factor = self.factor(percent)
        if len(sigma) == 1:
            return factor * sigma[0]
        # Rare levels come from the strongest months: start from a mean of σ that leans as much.
        strongest = sigma.max(axis=0)
        power = 1 + 0.55 * factor
        leaning = sum(w * (month / strongest) ** power for w, month in zip(_MONTH_SHARES, sigma, strict=True))
        level = factor * strongest * leaning ** (1 / power)
        target = np.log(percent)
        for _ in range(_NEWTON_STEPS):
            exceeded, slope = self._mixture(level, sigma)
            level = level - (np.log(exceeded) - target) * exceeded / slope
        return level

    def _mixture(self, level: np.ndarray, sigma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The percent of the year for which `level` is exceeded, and its derivative.

        With u = shift + t, the cubic becomes t³ + 3k²t + 2k³z = 0, whose one real root is
        t = −2k·sinh(arsinh(z)/3); z is linear in the level.
        """
        shift = -self.square / (3 * self.cubic)
        k = math.sqrt((self.linear / self.cubic - 3 * shift**2) / 3)
        gain = -1 / (2 * k**3 * self.cubic)
        offset = -gain * float(self.factor(10**shift))
        scaled = gain * level
        exceeded, slope = np.zeros_like(scaled), np.zeros_like(scaled)
        for share, month in zip(_MONTH_SHARES, sigma, strict=True):
            z = scaled / month
            z += offset
            hypotenuse = z * z
            hypotenuse += 1
            np.sqrt(hypotenuse, out=hypotenuse)
            z += hypotenuse
            root = np.cbrt(z, out=z)
            inverse = 1 / root
            term = inverse - root
            term *= k * _LN10
            np.exp(term, out=term)
            term *= share
            exceeded += term
            root += inverse
            term *= root
            hypotenuse *= month
            term /= hypotenuse
            slope += term
        return exceeded * 10**shift, slope * (-(10**shift) * _LN10 * k * gain / 3)


# Karasawa and Yasukawa 1988, eq. 8, for 0.01-50 %; adopted by ITU-R P.618, whose examples go to 0.001 %.
FADE = Tail(-0.061, 0.072, -1.71, 3.0)
# ITU-R P.619, for the rise above the median.
ENHANCEMENT = Tail(-0.0597, -0.0835, -1.258, 2.672)


def annual_percent(worst_month_percent: Array) -> Array:
    """The percent of the year that matches a percent of the worst month (ITU-R P.841), up to 70 %.

    Inverts p_w = Q·p, with Q = 2.85·p^−0.13 held between its value at 3 % and 12.
    """
    sloping = (worst_month_percent / 2.85) ** (1 / 0.87)
    return np.clip(sloping, worst_month_percent / 12, worst_month_percent / (2.85 * 3**-0.13))
