"""The weather over a period: what it is like at any percent of that period."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from scintatlas.arrays import Array, lazy
from scintatlas.atlas.weather.zenith import Zenith
from scintatlas.link.margin import MOST_PERCENT
from scintatlas.physics.bad_year import average_year_percent, bad_year_percent
from scintatlas.physics.distribution import FADE, annual_percent, worst_month_percent

_NONE = np.zeros((), np.float32)


@dataclass(frozen=True)
class ReferenceFade:
    """The scintillation fade that a path whose σ is σ_ref exceeds for `percent`."""

    sigma_ref_db: np.ndarray
    percent: Array
    of_year: bool = False  # then σ_ref is by month
    of_worst_month: bool = False  # below 5°, P.618 has another formula for it

    @classmethod
    def annual(cls, sigma_ref_db: np.ndarray, percent: Array) -> ReferenceFade:
        return cls(sigma_ref_db, percent, of_year=True)

    @classmethod
    def monthly(cls, sigma_ref_db: np.ndarray, percent: Array) -> ReferenceFade:
        return cls(sigma_ref_db, percent)

    @classmethod
    def worst_month(cls, sigma_ref_db: np.ndarray, percent: Array) -> ReferenceFade:
        return cls(sigma_ref_db.max(axis=0), percent, of_worst_month=True)

    @lazy
    def db(self) -> np.ndarray:
        if self.of_year:
            return FADE.annual(sigma=self.sigma_ref_db, percent=self.percent)
        return FADE.factor(self.percent) * self.sigma_ref_db


@dataclass(frozen=True)
class Conditions:
    """The weather at some percents. Gas and cloud are at the zenith, and zero if they are left out."""

    zenith: Zenith
    zenith_percent: Array
    rain_percent: Array  # of the average year, whatever the period
    fade: ReferenceFade | None

    def _read(self, table: np.ndarray | None) -> np.ndarray:
        return _NONE if table is None else self.zenith.read(table, self.zenith_percent)

    @lazy
    def gas_db(self) -> np.ndarray:
        return self._read(self.zenith.gas_db)

    @lazy
    def oxygen_db(self) -> np.ndarray:
        return self._read(self.zenith.oxygen_db)

    @lazy
    def cloud_db(self) -> np.ndarray:
        return self._read(self.zenith.cloud_db)


class Weather(Protocol):
    """A frozen dataclass of arrays, so that `take_sites` can pick some of its sites."""

    def at(self, percent: Array) -> Conditions:
        """`percent` is float32 and broadcasts against the sites: one for all, a column, or one each."""

    def knots(self, year_knots: np.ndarray) -> np.ndarray:
        """Falling percents between which a fade is smooth, as (knots, sites), from those of the year.

        The rain's formula bends sharply at percents of the *year*, so these are where the period meets them.
        """


def in_order(*percents: Array) -> np.ndarray:
    """Knots from several lists of them, each as (knots, sites or 1), none beyond the median."""
    parts = [np.array(part, np.float32, ndmin=2) for part in percents]
    sites = max(part.shape[1] for part in parts)
    joined = np.concatenate([np.broadcast_to(part, (len(part), sites)) for part in parts])
    return np.sort(np.minimum(joined, MOST_PERCENT), axis=0)[::-1]


@dataclass(frozen=True)
class Year:
    """The average year."""

    zenith: Zenith
    sigma_ref_db: np.ndarray | None  # by month; None if scintillation is left out

    def at(self, percent: Array, fade: ReferenceFade | None = None) -> Conditions:
        """`fade` saves mixing the months again, if that has been done."""
        if self.sigma_ref_db is None:
            return Conditions(self.zenith, percent, percent, None)
        return Conditions(
            self.zenith, percent, percent, fade or ReferenceFade.annual(self.sigma_ref_db, percent)
        )

    def knots(self, year_knots: np.ndarray) -> np.ndarray:
        return year_knots


@dataclass(frozen=True)
class WorstMonth:
    """P.841's average annual worst month, joined with the strongest calendar month's scintillation."""

    year: Year

    def at(self, percent: Array) -> Conditions:
        sigma, annual = self.year.sigma_ref_db, annual_percent(percent)
        fade = None if sigma is None else ReferenceFade.worst_month(sigma, percent)
        return Conditions(self.year.zenith, annual, annual, fade)

    def knots(self, year_knots: np.ndarray) -> np.ndarray:
        setting_in = year_knots[(year_knots[:, 0] <= 10) & (year_knots[:, 0] >= 1)]
        return in_order([[50], [35]], worst_month_percent(setting_in), year_knots[year_knots[:, 0] <= 2])


@dataclass(frozen=True)
class BadYear:
    """One that only `risk_percent` of years are worse than. P.678's spread of rain serves for every term."""

    year: Year
    rain_variability: np.ndarray
    risk_percent: float

    def at(self, percent: Array) -> Conditions:
        spread = {"rain_variability": self.rain_variability, "risk_percent": self.risk_percent}
        return self.year.at(average_year_percent(percent=percent, **spread))

    def knots(self, year_knots: np.ndarray) -> np.ndarray:
        return in_order(self.percent_of(year_knots), year_knots[-1:])

    def percent_of(self, year_percent: np.ndarray) -> np.ndarray:
        """The share of it that has the weather of this percent of the average year."""
        spread = {"rain_variability": self.rain_variability, "risk_percent": self.risk_percent}
        return np.where(year_percent > 0, bad_year_percent(percent=year_percent.clip(1e-9, 100), **spread), 0)
