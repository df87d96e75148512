"""How fast the range to a moving satellite changes, at most, while a site has it in view."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.contact import cartesian_km
from scintatlas.geometry.coverage import coverage_angle_deg
from scintatlas.geometry.ellipsoid import tangent_sphere_km
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position

_STEP_S = 2.0
_ACROSS_FOOTPRINT = np.linspace(-1, 1, 9)[:, None]


class Extremes(NamedTuple):
    """Magnitudes; NaN if the satellite is never in view."""

    range_rate_km_s: float
    range_acceleration_km_s2: float


@dataclass(frozen=True)
class Motion:
    """Samples of a flight on Earth-fixed axes, which come first in each array."""

    position_km: np.ndarray
    velocity_km_s: np.ndarray
    acceleration_km_s2: np.ndarray

    @classmethod
    def sample(cls, positions: Callable[[np.ndarray], Position], seconds: np.ndarray) -> "Motion":
        before, now, after = (
            cartesian_km(positions(seconds + step)).reshape(3, -1) for step in (-_STEP_S, 0, _STEP_S)
        )
        return cls(now, (after - before) / (2 * _STEP_S), (after - 2 * now + before) / _STEP_S**2)

    def _extremes(self, index: np.ndarray, site_km: np.ndarray) -> Extremes:
        """`site_km` is (3, ..., those samples)."""
        if not index.size:
            return Extremes(math.nan, math.nan)
        position, velocity, acceleration = (v[:, None, index] for v in vars(self).values())
        line = position - site_km
        range_km = np.sqrt((line * line).sum(axis=0))
        rate = (line * velocity).sum(axis=0) / range_km
        change = (
            (velocity * velocity).sum(axis=0) - rate * rate + (line * acceleration).sum(axis=0)
        ) / range_km
        return Extremes(abs(rate).max(), abs(change).max())

    def _from_tangent_sphere(self, lat_deg: float) -> tuple["Motion", Array]:
        """The same flight from the centre of the parallel's tangent sphere, and that sphere's radius."""
        radius_km, centre_km = tangent_sphere_km(lat_deg)
        return replace(self, position_km=self.position_km - [[0], [centre_km], [0]]), radius_km

    def from_sites(self, *, lat_deg: np.ndarray, lon_deg: np.ndarray, mask_deg: float) -> np.ndarray:
        """Each site's Extremes, on the first axis. The sites stand on WGS 84."""
        found = []
        for lat, lon in zip(lat_deg, lon_deg, strict=True):
            motion, ground_km = self._from_tangent_sphere(lat)
            site_km = cartesian_km(Position(lat, lon, ground_km - EARTH_RADIUS_KM))
            along, squared = site_km @ motion.position_km, (motion.position_km**2).sum(axis=0)
            sine = (along / ground_km - ground_km) / np.sqrt(squared + ground_km**2 - 2 * along)
            seen = np.flatnonzero(sine >= math.sin(math.radians(mask_deg)))
            found.append(motion._extremes(seen, site_km[:, None, None]))
        return np.array(found).T

    def from_parallels(self, *, lat_deg: np.ndarray, mask_deg: float) -> np.ndarray:
        """The same for a track that visits every longitude, with the site tried across each footprint."""
        east, _, up = self.position_km  # as at 0°N 0°E
        across_km, below, found = np.hypot(east, up), np.arctan2(east, up), []
        for lat in lat_deg:
            motion, ground_km = self._from_tangent_sphere(lat)
            north_km, raised_km = motion.position_km[1], ground_km - EARTH_RADIUS_KM
            radius_km = np.sqrt(across_km * across_km + north_km * north_km)
            reach_deg = coverage_angle_deg(
                altitude_km=radius_km - EARTH_RADIUS_KM, elevation_deg=mask_deg, site_altitude_km=raised_km
            )
            edge = radius_km * np.cos(np.radians(reach_deg)) - north_km * math.sin(math.radians(lat))
            edge /= np.maximum(across_km * math.cos(math.radians(lat)), 1e-9)
            seen = np.flatnonzero(edge <= 1)
            lon = below[seen] + _ACROSS_FOOTPRINT * np.arccos(np.maximum(edge[seen], -1))
            found.append(motion._extremes(seen, cartesian_km(Position(lat, np.degrees(lon), raised_km))))
        return np.array(found).T
