"""The rate of a modem that takes the most efficient mode that closes."""

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array

SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class Rates:
    """Both rise, from the most robust mode on."""

    margins_db: np.ndarray  # the link's margin from which each mode closes
    rates_bps: np.ndarray

    def at(self, margin_db: Array) -> Array:
        closing = np.searchsorted(self.margins_db, margin_db, side="right")
        return np.where(np.isnan(margin_db), np.nan, np.append(0, self.rates_bps)[closing])

    def mean_bps(self, outage_percents: np.ndarray) -> np.ndarray:
        """From each mode's outage, as (modes, sites): a mode adds its step in rate whenever it closes."""
        steps = np.diff(self.rates_bps, prepend=0)[:, None]
        return (steps * (1 - outage_percents / 100)).sum(axis=0)


def daily_volume_gb(*, mean_rate_bps: Array, time_in_view_percent: Array) -> Array:
    """In units of 10⁹ bytes."""
    return mean_rate_bps * time_in_view_percent / 100 * SECONDS_A_DAY / 8e9
