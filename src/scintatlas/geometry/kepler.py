"""Keplerian orbits whose node and perigee drift with the Earth's oblateness, to first order in J2."""

import math
from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position

DAY_S = 86400.0
# WGS 84 and EGM96.
GM_KM3_S2 = 398600.4418
J2 = 1.08262668e-3
J2_RADIUS_KM = 6378.137
EARTH_TURN_DEG_DAY = 360.98564736629
SUN_DEG_DAY = EARTH_TURN_DEG_DAY - 360


class Drift(NamedTuple):
    """Rates of the mean angles."""

    node_deg_day: float
    perigee_deg_day: float
    anomaly_deg_day: float

    @property
    def nodal_period_s(self) -> float:
        """From one northward crossing of the equator to the next."""
        return 360 * DAY_S / (self.anomaly_deg_day + self.perigee_deg_day)

    @property
    def revolutions_per_turn(self) -> float:
        """Revolutions while the Earth turns once under the plane: whole, if the track repeats daily."""
        return (self.anomaly_deg_day + self.perigee_deg_day) / (EARTH_TURN_DEG_DAY - self.node_deg_day)


def period_s(semi_major_axis_km: float) -> float:
    """Kepler's third law."""
    return math.tau * (semi_major_axis_km**3 / GM_KM3_S2) ** 0.5


def mean_speed_km_s(*, semi_major_axis_km: float, eccentricity: float) -> float:
    """The ellipse's length over its period."""
    anomaly = np.linspace(0, math.pi, 64, endpoint=False)
    length = np.sqrt(1 - (eccentricity * np.cos(anomaly)) ** 2).mean()
    return float(length * math.sqrt(GM_KM3_S2 / semi_major_axis_km))


def j2_drift(*, semi_major_axis_km: float, eccentricity: float, inclination_deg: float) -> Drift:
    """The secular rates of Brouwer's mean elements."""
    motion = 360 * DAY_S / period_s(semi_major_axis_km)
    squeeze, cosine = 1 - eccentricity**2, math.cos(math.radians(inclination_deg))
    rate = 0.75 * J2 * motion * (J2_RADIUS_KM / (semi_major_axis_km * squeeze)) ** 2
    return Drift(
        -2 * rate * cosine,
        rate * (5 * cosine**2 - 1),
        motion + rate * math.sqrt(squeeze) * (3 * cosine**2 - 1),
    )


def sun_synchronous_inclination_deg(*, semi_major_axis_km: float, eccentricity: float) -> float:
    """At which the node goes round once a year; NaN for an orbit too high to turn so fast."""
    fastest = j2_drift(semi_major_axis_km=semi_major_axis_km, eccentricity=eccentricity, inclination_deg=0)
    cosine = SUN_DEG_DAY / fastest.node_deg_day
    return math.degrees(math.acos(cosine)) if cosine >= -1 else math.nan


def repeating_axis_km(
    *, revolutions_per_turn: float, eccentricity: float, inclination_deg: float | None
) -> float:
    """The semi-major axis of a repeating track; sun-synchronous without `inclination_deg`, or else NaN.

    An orbit that would lie inside the Earth is returned as first estimated.
    """
    axis_km = (360 * DAY_S / EARTH_TURN_DEG_DAY / revolutions_per_turn / period_s(1.0)) ** (2 / 3)
    if axis_km * (1 - eccentricity) < 0.9 * EARTH_RADIUS_KM:
        return axis_km
    for _ in range(30):
        shape = {"semi_major_axis_km": axis_km, "eccentricity": eccentricity}
        tilt = sun_synchronous_inclination_deg(**shape) if inclination_deg is None else inclination_deg
        drift = j2_drift(**shape, inclination_deg=tilt)
        axis_km *= (drift.revolutions_per_turn / revolutions_per_turn) ** (2 / 3)
    return axis_km


def walker_offsets_deg(
    *, satellites: int, planes: int, phasing: int, spread_deg: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each satellite's node and mean anomaly, from the first's (Walker's t/p/f)."""
    plane, slot = np.divmod(np.arange(satellites), satellites // planes)
    return spread_deg * plane / planes, 360 * (slot * planes + plane * phasing) / satellites


def position_on_orbit(
    *,
    semi_major_axis_km: float,
    eccentricity: float,
    inclination_deg: float,
    node_longitude_deg: Array,
    argument_of_perigee_deg: Array,
    mean_anomaly_deg: Array,
) -> Position:
    """Kepler's equation by Newton's method from Danby's start, for eccentricities up to 0.9."""
    e, mean = eccentricity, np.radians(mean_anomaly_deg % 360)
    anomaly = mean + 0.85 * e * np.sign(math.pi - mean)
    for _ in range(8 if e else 0):
        anomaly = anomaly - (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
    cosine, tilt = np.cos(anomaly), math.radians(inclination_deg)
    from_node = np.arctan2(math.sqrt(1 - e * e) * np.sin(anomaly), cosine - e)
    from_node = from_node + np.radians(argument_of_perigee_deg)
    across = np.sin(from_node)
    lon = node_longitude_deg + np.degrees(np.arctan2(math.cos(tilt) * across, np.cos(from_node)))
    return Position(
        np.degrees(np.arcsin(math.sin(tilt) * across)),
        (lon + 180) % 360 - 180,
        semi_major_axis_km * (1 - e * cosine) - EARTH_RADIUS_KM,
    )
