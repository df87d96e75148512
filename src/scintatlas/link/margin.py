"""From free-space margin to margin in the weather, and to availability."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.link.roots import false_position
from scintatlas.physics.waves import from_db, to_db

LEAST_PERCENT, MOST_PERCENT = 0.001, 50.0
LEAST_MONTHLY_PERCENT = 0.0001
_TOLERANCE = 2e-5  # of the fade, relative
_TINY = np.float32(1e-30)


@dataclass(frozen=True)
class Sensitivity:
    """How a link answers to the weather. Its noise-to-carrier ratio, over that in free space, is

        fixed + varying · u · (steady + d · (falling + sky · ΔT))

    where u and d are the uplink's and the downlink's attenuations as ratios, and ΔT the excess of sky noise.
    The link's *fade* is all that multiplies `varying`, in decibels: the sum of the two hops' own fades.
    """

    margin_free_space_db: Array
    fixed: Array  # interference that fades with the carrier on the uplink
    varying: Array
    steady: Array  # arises before the downlink's weather, or fades with the carrier in it
    falling: Array  # the receiver's noise, and interference that does not fade; 1 − steady
    sky: Array
    noise_per_sky_k: Array  # relative rise in the downlink receiver's noise for a kelvin of sky
    most_sky_k: Array  # that this receiver's stated noise can include

    def noise_rise_db(self, excess_sky_k: Array) -> Array:
        return to_db(1 + self.noise_per_sky_k * excess_sky_k)

    def downlink_fade_db(self, *, attenuation_db: Array, excess_sky_k: Array) -> Array:
        """On one hop without interference, the attenuation plus the noise rise."""
        rest = self.falling + self.sky * excess_sky_k
        if self.steady.any():
            rest = rest + self.steady * from_db(-attenuation_db)
        return attenuation_db + to_db(np.maximum(rest, _TINY))

    def margin_db(self, fade_db: Array) -> Array:
        rest = self.varying + self.fixed * from_db(-fade_db) if self.fixed.any() else self.varying
        return self.margin_free_space_db - to_db(rest) - fade_db

    def bearable_fade_db(self, margin_db: Array = 0.0) -> Array:
        """That which leaves this margin; far below zero if none does."""
        spare = self.margin_free_space_db - margin_db
        rest = np.maximum(1 - self.fixed * from_db(-np.maximum(spare, -300)), _TINY)
        return spare + to_db(rest) - to_db(self.varying)


def controlled_fades_db(
    *, attenuation_db: Array, scintillation_db: Array, clear_sky_db: Array, limit_db: Array
) -> tuple[Array, Array]:
    """An uplink's fade under power control is the greater of these: that within its limit, and beyond it.

    The power rises by the attenuation above the clear sky's, less the scintillation, which is too quick.
    """
    return np.minimum(attenuation_db, clear_sky_db + scintillation_db), attenuation_db - limit_db


def outage_percent(
    *,
    fade_db: Callable[[np.ndarray, np.ndarray], np.ndarray],
    bearable_db: np.ndarray,
    least_fade_db: np.ndarray,
    most_fade_db: np.ndarray,
    least_percent: float = LEAST_PERCENT,
) -> np.ndarray:
    """The percent of time for which the fade exceeds what is bearable; 0 or 100 beyond `least_percent`..50 %.

    `fade_db(index, percent)` is the fade at those sites, each at its own percent, and falls from
    `most_fade_db` at the one to `least_fade_db` at 50 %. Its log is nearly linear in log percent.
    """
    offset = 0.1 - np.minimum(least_fade_db, 0)  # a dry month's sky is quieter than the year's
    bearable = np.maximum(bearable_db + offset, 0.01)

    def misfit(fade: np.ndarray, index: np.ndarray | slice) -> np.ndarray:
        return np.log(np.maximum(fade + offset[index], 0.05) / bearable[index])

    at_most, at_least = misfit(most_fade_db, slice(None)), misfit(least_fade_db, slice(None))
    log_percent = false_position(
        lambda index, guess: misfit(fade_db(index, np.exp(guess)), index),
        ends=(math.log(least_percent), math.log(MOST_PERCENT)),
        misfits=(at_most, at_least),
        tolerance=_TOLERANCE,
    )
    return np.select([at_most <= 0, at_least >= 0], [0.0, 100.0], np.exp(log_percent).astype(float))
