"""From free-space margin to margin in the weather, and to availability."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.distribution import LEAST_PERCENT, MOST_PERCENT
from scintatlas.physics.roots import solve
from scintatlas.physics.waves import from_db, to_db

_TOLERANCE = 2e-4  # of the fade, relative
_TINY = np.float32(1e-30)


@dataclass(frozen=True)
class Sensitivity:
    """How a link answers to the weather. Its noise-to-carrier ratio, over that in free space, is

        fixed + varying · u · (steady + d · (falling + sky · ΔT))

    where u and d are the uplink's and the downlink's attenuations as ratios, and ΔT the excess of sky noise.
    The link's *fade* is all that multiplies `varying`, in decibels: the sum of the two hops' own fades.
    """

    margin_free_space_db: np.ndarray
    fixed: np.ndarray  # interference that fades with the carrier on the uplink
    varying: np.ndarray
    steady: np.ndarray  # arises before the downlink's weather, or fades with the carrier in it
    falling: np.ndarray  # the receiver's noise, and interference that does not fade; 1 − steady
    sky: np.ndarray
    noise_per_sky_k: np.ndarray  # relative rise in the downlink receiver's noise for a kelvin of sky
    most_sky_k: np.ndarray  # that this receiver's stated noise can include

    def noise_rise_db(self, excess_sky_k: Array) -> np.ndarray:
        return to_db(1 + self.noise_per_sky_k * excess_sky_k)

    def downlink_fade_db(self, *, attenuation_db: Array, excess_sky_k: Array) -> np.ndarray:
        """On one hop without interference, the attenuation plus the noise rise."""
        rest = self.falling + self.sky * excess_sky_k
        if self.steady.any():
            rest = rest + self.steady * from_db(-attenuation_db)
        return attenuation_db + to_db(np.maximum(rest, _TINY))

    def margin_db(self, fade_db: Array) -> np.ndarray:
        rest = self.varying + self.fixed * from_db(-fade_db) if self.fixed.any() else self.varying
        return self.margin_free_space_db - to_db(rest) - fade_db

    def bearable_fade_db(self, margin_db: Array = 0.0) -> np.ndarray:
        """That which leaves this margin; far below zero if none does."""
        spare = self.margin_free_space_db - margin_db
        rest = np.maximum(1 - self.fixed * from_db(-np.maximum(spare, -300)), _TINY)
        return spare + to_db(rest) - to_db(self.varying)


def controlled_fades_db(
    *, attenuation_db: np.ndarray, scintillation_db: Array, clear_sky_db: Array, limit_db: Array
) -> tuple[np.ndarray, np.ndarray]:
    """An uplink's fade under power control is the greater of these: that within its limit, and beyond it.

    The power rises by the attenuation above the clear sky's, less the scintillation, which is too quick.
    """
    return np.minimum(attenuation_db, clear_sky_db + scintillation_db), attenuation_db - limit_db


def outage_percent(
    fade_db: Callable[..., np.ndarray],
    *,
    inputs: tuple[Any, ...],
    bearable_db: np.ndarray,
    median_fade_db: np.ndarray,
    least_percent: float = LEAST_PERCENT,
) -> np.ndarray:
    """The percent of time for which the fade exceeds what is bearable; 0 or 100 beyond `least_percent`..50 %.

    `fade_db(percent, *inputs)` is the fade at each site's own percent. It is nearly a power of the percent.
    """
    offset = 0.1 - np.minimum(median_fade_db, 0)  # a dry month's sky is quieter than the year's

    def log_fade(rarity: np.ndarray, offset: np.ndarray, *inputs: Any) -> np.ndarray:
        return np.log(np.maximum(fade_db(np.exp(-rarity), *inputs) + offset, 0.05))

    commonest, rarest = -np.log(np.array([MOST_PERCENT, least_percent], np.float32))
    wanted, is_down = np.log(np.maximum(bearable_db + offset, 0.01)), median_fade_db >= bearable_db
    rarity = solve(
        log_fade,
        target=wanted,
        bracket=(np.where(is_down, rarest, commonest), rarest),
        start=np.where(is_down, rarest, np.float32(3)),
        slope=np.float32(0.4),
        tolerance=_TOLERANCE,
        width=1e-5,
        inputs=(offset, *inputs),
    )
    return np.select([is_down, rarity == rarest], [100.0, 0.0], np.exp(-rarity).astype(float))
