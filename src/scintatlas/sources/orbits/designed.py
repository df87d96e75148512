"""Orbits that the config states in full."""

import math
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.config.satellites import Satellite
from scintatlas.errors import InputError
from scintatlas.geometry import kepler
from scintatlas.geometry.kepler import DAY_S, EARTH_TURN_DEG_DAY, Drift
from scintatlas.geometry.look import EARTH_RADIUS_KM, GEOSTATIONARY_ALTITUDE_KM, Position
from scintatlas.sources.orbits.base import LOWEST_PERIGEE_KM, Cycle, Orbit, daily_cycle, greenwich_deg
from scintatlas.sources.provenance import Provenance, recording, warn


@dataclass(frozen=True, kw_only=True, eq=False)
class Stationary(Orbit):
    place: Position

    def positions(self, seconds: np.ndarray) -> Position:
        return Position(*(np.full((1, np.size(seconds)), value, float) for value in self.place))


@dataclass(frozen=True, kw_only=True, eq=False)
class Keplerian(Orbit):
    """The angles are those at second 0; the arrays have one for each satellite."""

    node_longitude_deg: np.ndarray
    mean_anomaly_deg: np.ndarray
    argument_of_perigee_deg: float

    def positions(self, seconds: np.ndarray) -> Position:
        days, drift = np.ravel(seconds) / DAY_S, self.drift
        return kepler.position_on_orbit(
            semi_major_axis_km=self.semi_major_axis_km,
            eccentricity=self.eccentricity,
            inclination_deg=self.inclination_deg,
            node_longitude_deg=self.node_longitude_deg[:, None]
            + (drift.node_deg_day - EARTH_TURN_DEG_DAY) * days,
            argument_of_perigee_deg=self.argument_of_perigee_deg + drift.perigee_deg_day * days,
            mean_anomaly_deg=self.mean_anomaly_deg[:, None] + drift.anomaly_deg_day * days,
        )

    @property
    def hemispheres_alike(self) -> bool:
        return not self.eccentricity or self.perigee_turn_s > 0


def stationary_orbit(satellite: Satellite) -> Orbit:
    """Its keeping cancels the drift."""
    assert satellite.longitude_deg is not None
    return Stationary(
        semi_major_axis_km=EARTH_RADIUS_KM + GEOSTATIONARY_ALTITUDE_KM,
        eccentricity=0.0,
        inclination_deg=abs(satellite.latitude_deg),
        drift=Drift(0.0, 0.0, EARTH_TURN_DEG_DAY),
        cycle=Cycle(1, 360 * DAY_S / EARTH_TURN_DEG_DAY),
        place=Position(satellite.latitude_deg, satellite.longitude_deg, GEOSTATIONARY_ALTITUDE_KM),
    )


def designed_orbit(satellite: Satellite, *, key: str) -> Orbit:
    eccentricity = satellite.eccentricity or 0.0
    axis_km, inclination = _size_and_tilt(satellite, key)
    drift = kepler.j2_drift(
        semi_major_axis_km=axis_km, eccentricity=eccentricity, inclination_deg=inclination
    )
    perigee, anomaly = satellite.argument_of_perigee_deg or 0.0, satellite.mean_anomaly_deg or 0.0
    if satellite.longitude_deg is not None:
        node: Array = satellite.longitude_deg - perigee - anomaly
    else:
        node = (satellite.raan_deg or 0.0) - (greenwich_deg(satellite.epoch) if satellite.epoch else 0.0)
    nodes = anomalies = np.zeros(1)
    if walker := satellite.walker:
        nodes, anomalies = kepler.walker_offsets_deg(
            satellites=walker.satellites,
            planes=walker.planes,
            phasing=walker.phasing,
            spread_deg=180 if walker.pattern == "star" else 360,
        )
    cycle, provenance = daily_cycle(drift), Provenance()
    if repeat := satellite.repeat:
        revolutions = repeat.revolutions // math.gcd(repeat.revolutions, repeat.days)
        cycle = Cycle(revolutions, revolutions * drift.nodal_period_s)
    elif cycle and not satellite.given("longitude_deg", "raan_deg"):
        cycle = None
        with recording() as provenance:
            warn(
                "this orbit's track repeats daily, but nothing says where, so atlases average over all "
                "longitudes. Give raan_deg, or longitude_deg in place of its size.",
                key=key,
            )
    return Keplerian(
        semi_major_axis_km=axis_km,
        eccentricity=eccentricity,
        inclination_deg=inclination,
        drift=drift,
        count=nodes.size,
        cycle=cycle,
        epoch=satellite.epoch,
        provenance=provenance,
        node_longitude_deg=node + nodes,
        mean_anomaly_deg=anomaly + anomalies,
        argument_of_perigee_deg=perigee,
    )


def _size_and_tilt(satellite: Satellite, key: str) -> tuple[float, float]:
    """The semi-major axis and the inclination."""
    eccentricity, repeat = satellite.eccentricity or 0.0, satellite.repeat
    inclination = None if satellite.sun_synchronous else satellite.inclination_deg or 0.0
    if satellite.altitude_km is not None:
        axis_km, fix = EARTH_RADIUS_KM + satellite.altitude_km, "raise altitude_km"
    elif satellite.semi_major_axis_km is not None:
        axis_km = satellite.semi_major_axis_km
        fix = "semi_major_axis_km counts from the Earth's centre; check it and eccentricity"
    else:
        axis_km = kepler.repeating_axis_km(
            revolutions_per_turn=repeat.revolutions / repeat.days if repeat else 1,
            eccentricity=eccentricity,
            inclination_deg=inclination,
        )
        fix = "check eccentricity" + " and repeat: no orbit makes much over 16 revolutions a day" * bool(
            repeat
        )
    perigee_km = axis_km * (1 - eccentricity) - EARTH_RADIUS_KM
    if perigee_km < LOWEST_PERIGEE_KM:
        raise InputError(
            f"{key}: the orbit comes down to {perigee_km:,.0f} km, under {LOWEST_PERIGEE_KM:g} km; {fix}"
        )
    if inclination is None:
        inclination = kepler.sun_synchronous_inclination_deg(
            semi_major_axis_km=axis_km, eccentricity=eccentricity
        )
    if math.isnan(inclination):
        raise InputError(
            f"{key}.sun_synchronous: no orbit so high can follow the Sun (a circular one must be under "
            "5,970 km); lower it, or give inclination_deg"
        )
    return axis_km, inclination
