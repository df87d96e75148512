"""How the level is distributed about its median: within a month, over the year, in the worst month."""

import math
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array

DAYS_IN_MONTH = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_MONTH_SHARES = tuple(days / sum(DAYS_IN_MONTH) for days in DAYS_IN_MONTH)
MONTH_DAYS = np.array(DAYS_IN_MONTH, np.float32)[:, None]
_LN10 = math.log(10)
_MOST_STEPS = 20
_LAST_STEP = 5e-4  # relative; what remains after it is about its square


def annual_mean(months: Array) -> Array:
    """Over the first axis, by each month's days. One row stands for twelve that are alike."""
    if len(months) == 1:
        return months[0]
    return sum(share * month for share, month in zip(_MONTH_SHARES, months, strict=True))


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

        `sigma` is positive and (12, sites), or (1, sites) if the months are alike.
        """
        percent = np.asarray(percent, dtype=sigma.dtype)
        factor = self.factor(percent)
        if len(sigma) == 1:
            return factor * sigma[0]
        start = factor * self._effective_sigma(sigma, percent)
        level, target = start.reshape(-1), np.broadcast_to(np.log(percent), start.shape).reshape(-1)
        # Newton's method on ln p. Each site stops by itself, so that none depends on its neighbours;
        # where the seasons are mild, that is after one step.
        log_percent, slope = self._mixture(start, sigma)
        index, step = np.arange(level.size), (target - log_percent.reshape(-1)) / slope.reshape(-1)
        level += step
        for _ in range(_MOST_STEPS):
            index = index[np.abs(step) > _LAST_STEP * level[index] + 1e-5 * sigma[0].take(index, mode="wrap")]
            if not index.size:
                break
            log_percent, slope = self._mixture(level[index], sigma.take(index, axis=1, mode="wrap"))
            step = (target[index] - log_percent) / slope
            level[index] += step
        return level.reshape(start.shape)

    def _effective_sigma(self, sigma: np.ndarray, percent: Array) -> np.ndarray:
        """The power mean of σ that stands for the mixture, to second order in the months' spread."""
        u = np.log10(percent)
        rate = (3 * self.cubic * u + 2 * self.square) * u + self.linear
        power = self.factor(percent) / rate * ((6 * self.cubic * u + 2 * self.square) / rate - _LN10) - 1
        power = np.copysign(np.maximum(np.abs(power), 0.02), power)
        powers = (w * np.exp(power * np.log(month)) for w, month in zip(_MONTH_SHARES, sigma, strict=True))
        return np.exp(np.log(sum(powers)) / power)

    def _mixture(self, level: np.ndarray, sigma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """ln of the percent of the year for which `level` is exceeded, and its derivative.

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
            np.log(z, out=z)
            z *= 1 / 3
            root = np.exp(z, out=z)  # np.cbrt takes five times as long on most processors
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
        return np.log(exceeded) + shift * _LN10, slope / exceeded * (-_LN10 * k * gain / 3)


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
