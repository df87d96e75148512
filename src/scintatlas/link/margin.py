"""From free-space margin to margin in the weather, and to availability."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.physics.waves import from_db, to_db

LEAST_PERCENT, MOST_PERCENT = 0.001, 50.0
LEAST_MONTHLY_PERCENT = 0.0001
_TOLERANCE = 2e-5  # of the loss, relative


@dataclass(frozen=True)
class Sensitivity:
    """How a link answers to the weather on its mapped hop.

    The shares are of the link's whole noise-to-carrier ratio in free space.
    """

    margin_free_space_db: Array
    steady_share: Array  # arises before the fade, and fades with the carrier
    receiver_share: Array  # the mapped receiver's own noise
    noise_per_sky_k: Array  # relative rise in that noise for a kelvin of sky; 0 on an uplink

    def noise_rise_db(self, excess_sky_k: Array) -> Array:
        return to_db(1 + self.noise_per_sky_k * excess_sky_k)

    def loss_db(self, *, attenuation_db: Array, excess_sky_k: Array) -> Array:
        """The fall in overall C/N0; on one hop, the attenuation plus the noise rise."""
        rest = 1 - self.steady_share + self.receiver_share * self.noise_per_sky_k * excess_sky_k
        return attenuation_db + to_db(rest + self.steady_share * from_db(-attenuation_db))


def outage_percent(
    *,
    loss_db: Callable[[np.ndarray, np.ndarray], np.ndarray],
    margin_db: np.ndarray,
    least_loss_db: np.ndarray,
    most_loss_db: np.ndarray,
    least_percent: float = LEAST_PERCENT,
) -> np.ndarray:
    """The percent of time for which the loss exceeds the margin; 0 or 100 beyond `least_percent`..50 %.

    `loss_db(index, percent)` is the loss at those sites, each at its own percent, and falls from
    `most_loss_db` at the one to `least_loss_db` at 50 %. Log loss is nearly linear in log percent,
    so false position (Anderson and Björck 1973) needs few steps. Each site stops by itself.
    """
    outage = np.where(most_loss_db <= margin_db, 0.0, np.where(least_loss_db >= margin_db, 100.0, np.nan))
    index = np.flatnonzero((least_loss_db < margin_db) & (margin_db < most_loss_db))

    lift_db = 0.1 - np.minimum(least_loss_db, 0)  # a dry month's sky can be quieter than the year's

    def misfit(loss: np.ndarray) -> np.ndarray:
        return np.log((loss + lift_db[index]) / (margin_db[index] + lift_db[index]))

    far, far_misfit = np.full(index.size, math.log(MOST_PERCENT), np.float32), misfit(least_loss_db[index])
    near, near_misfit = np.full(index.size, math.log(least_percent), np.float32), misfit(most_loss_db[index])
    for _ in range(60):
        if not index.size:
            break
        guess = near + (far - near) * near_misfit / np.copysign(
            abs(near_misfit - far_misfit) + 1e-20, near_misfit
        )
        error = misfit(loss_db(index, np.exp(guess)))
        outage[index] = np.where(np.isnan(error), np.nan, np.exp(guess))
        crossed = error * near_misfit < 0
        shrink = 1 - error / np.where(near_misfit == 0, 1, near_misfit)
        far_misfit = np.where(crossed, near_misfit, far_misfit * np.where(shrink > 0, shrink, 0.5))
        far = np.where(crossed, near, far)
        going = (abs(error) > _TOLERANCE) & (abs(far - guess) > 1e-5)
        index, near, near_misfit, far, far_misfit = (a[going] for a in (index, guess, error, far, far_misfit))
    return outage
