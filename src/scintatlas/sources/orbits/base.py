"""What every kind of orbit offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry import kepler
from scintatlas.geometry.kepler import DAY_S, EARTH_TURN_DEG_DAY, Drift
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position
from scintatlas.sources.provenance import Provenance

LOWEST_PERIGEE_KM = 100.0
# Days between a set of elements and the start of the study.
AGEING_DAYS, STALE_DAYS = 7, 30
# A perigee that takes over 20 years to go round is taken to be held where it is.
HELD_PERIGEE_DEG_DAY = 0.05
# A track of one or two revolutions a day that slips less than this is taken to be kept in place.
_HELD_TRACK_DEG_DAY = 2.0
_J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)
_GREENWICH_AT_J2000_DEG = 280.46061837
_GOLDEN = (5**0.5 - 1) / 2


class Cycle(NamedTuple):
    """After which the ground track repeats."""

    revolutions: int
    seconds: float


def daily_cycle(drift: Drift) -> Cycle | None:
    """That of a geosynchronous, Molniya or GPS orbit; None for any other."""
    revolutions = round(drift.revolutions_per_turn)
    if (
        revolutions in (1, 2)
        and 360 * abs(drift.revolutions_per_turn / revolutions - 1) < _HELD_TRACK_DEG_DAY
    ):
        return Cycle(revolutions, revolutions * drift.nodal_period_s)
    return None


def greenwich_deg(epoch: datetime, seconds: Array = 0.0) -> Array:
    """Greenwich mean sidereal time (IAU 1982), within 0.005° for UTC in place of UT1."""
    days = ((epoch - _J2000).total_seconds() + seconds) / DAY_S
    return (_GREENWICH_AT_J2000_DEG + EARTH_TURN_DEG_DAY * days) % 360


@dataclass(frozen=True, kw_only=True, eq=False)
class Orbit(ABC):
    """One satellite or many. For a file of many, each figure is that of the satellite of median period."""

    semi_major_axis_km: float
    eccentricity: float
    inclination_deg: float
    drift: Drift
    count: int = 1
    cycle: Cycle | None = None  # None if the track visits every longitude alike
    epoch: datetime | None = None  # of second 0, if it has a date
    provenance: Provenance = field(default_factory=Provenance)

    @abstractmethod
    def positions(self, seconds: np.ndarray) -> Position:
        """Earth-fixed and geocentric, in arrays of shape (satellites, times)."""

    def snapshots(self, count: int, *, period_s: float) -> Position:
        """Positions that stand for the long run: even in `period_s`, and spread over the perigee's turn."""
        return self.positions(self.spread_times(count, period_s=period_s, over_s=self.perigee_turn_s))

    @staticmethod
    def spread_times(count: int, *, period_s: float, over_s: float) -> np.ndarray:
        step = np.arange(count)
        return period_s * ((step + 0.5) / count + np.floor(step * _GOLDEN % 1 * over_s / period_s))

    @property
    def perigee_turn_s(self) -> float:
        rate = abs(self.drift.perigee_deg_day)
        return 360 * DAY_S / rate if self.eccentricity and rate > HELD_PERIGEE_DEG_DAY else 0.0

    @property
    def slot_longitude_deg(self) -> float | None:
        """Where a lone geosynchronous satellite on a near circle stands, on average; None for any other."""
        if self.count > 1 or not self.cycle or self.cycle.revolutions > 1 or self.eccentricity > 0.01:
            return None
        lon = np.radians(self.positions(np.arange(24) / 24 * self.cycle.seconds).lon_deg)
        return float(np.angle(np.exp(1j * lon).sum(), deg=True))

    @property
    def hemispheres_alike(self) -> bool:
        """Whether, over all longitudes, the south sees what the north does."""
        return False

    @property
    def period_s(self) -> float:
        """Keplerian. That from node to node is `drift.nodal_period_s`."""
        return kepler.period_s(self.semi_major_axis_km)

    @property
    def speed_km_s(self) -> float:
        """Inertial, and averaged over time."""
        return kepler.mean_speed_km_s(
            semi_major_axis_km=self.semi_major_axis_km, eccentricity=self.eccentricity
        )

    @property
    def nodal_drift_deg_day(self) -> float:
        """Eastward."""
        return self.drift.node_deg_day

    @property
    def perigee_km(self) -> float:
        """An altitude, as is `apogee_km`."""
        return self.semi_major_axis_km * (1 - self.eccentricity) - EARTH_RADIUS_KM

    @property
    def apogee_km(self) -> float:
        return self.semi_major_axis_km * (1 + self.eccentricity) - EARTH_RADIUS_KM
