"""The basic loss between two antennas on a smooth Earth, and the distance at which it is reached."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import Array, lazy
from scintatlas.link.terms import free_space_loss_db
from scintatlas.physics.roots import solve
from scintatlas.studies.interference.formulas import troposcatter, variability
from scintatlas.studies.interference.formulas.diffraction import diffraction_attenuation_db, horizon_km

_SCAN_STEPS = 64
_AT_ONCE = 16_000  # values, few enough to stay in the cache


@dataclass(frozen=True)
class SmoothPath:
    """Losses are hourly medians, and are less than stated for `percent` of hours. The arrays broadcast."""

    frequency_ghz: float
    percent: float
    radio_climate: str
    refractivity: Array
    heights_m: tuple[Array, Array]

    @lazy
    def radius_km(self) -> np.ndarray:
        return troposcatter.effective_radius_km(self.refractivity)

    @lazy
    def horizons_km(self) -> tuple[np.ndarray, np.ndarray]:
        one, other = (horizon_km(height_m=height, radius_km=self.radius_km) for height in self.heights_m)
        return one, other

    @lazy
    def sight_km(self) -> np.ndarray:
        """The greatest distance at which the antennas see each other."""
        return self.horizons_km[0] + self.horizons_km[1]

    @lazy
    def _onset_km(self) -> np.ndarray:
        beyond = troposcatter.scatter_onset_km(frequency_ghz=self.frequency_ghz, radius_km=self.radius_km)
        return self.sight_km + beyond

    def free_space_db(self, distance_km: Array) -> np.ndarray:
        return free_space_loss_db(range_km=distance_km, frequency_ghz=self.frequency_ghz)

    def diffraction_db(self, distance_km: Array) -> np.ndarray:
        """The reference attenuation below free space."""
        return diffraction_attenuation_db(
            frequency_ghz=self.frequency_ghz,
            distance_km=distance_km,
            horizons_km=self.horizons_km,
            radius_km=self.radius_km,
        )

    def scatter_db(self, distance_km: Array, rise_deg: Array = 0) -> np.ndarray:
        """The same for scatter. Nearer than its formula holds, it keeps the value that it has there."""
        distance_km = np.maximum(distance_km, self._onset_km)
        terms = {
            "frequency_ghz": self.frequency_ghz,
            "distance_km": distance_km,
            "angle_rad": (distance_km - self.sight_km) / self.radius_km + np.radians(rise_deg),
            "refractivity": self.refractivity,
        }
        ground = troposcatter.frequency_gain_db(
            **terms, heights_m=self.heights_m, horizons_km=self.horizons_km
        )
        return troposcatter.scatter_loss_db(**terms) + ground - self.free_space_db(distance_km)

    def diffracts(self, distance_km: Array) -> np.ndarray:
        """Whether diffraction is the stronger way over the horizon."""
        return self.diffraction_db(distance_km) < self.scatter_db(distance_km)

    def loss_db(self, distance_km: Array, rise_deg: Array | None = None) -> np.ndarray:
        """From `sight_km` out: by way of the horizon or, given `rise_deg`, of one beam raised above it.

        Technical Note 126 makes the variability a function of angular distance alone. So a raised beam
        has that of the longer path, between horizons, which has the same angle.
        """
        if rise_deg is None:
            reference = np.minimum(self.diffraction_db(distance_km), self.scatter_db(distance_km))
            alike_km = distance_km
        else:
            reference = self.scatter_db(distance_km, rise_deg)
            alike_km = distance_km + self.radius_km * np.radians(rise_deg)
        enhancement = variability.enhancement_db(
            percent=self.percent,
            radio_climate=self.radio_climate,
            frequency_ghz=self.frequency_ghz,
            distance_km=alike_km,
            heights_m=self.heights_m,
        )
        return self.free_space_db(distance_km) + variability.near_free_space_db(reference - enhancement)

    def distance_km(self, loss_db: Array, rise_deg: Array | None = None) -> np.ndarray:
        """The distance beyond which the loss stays above `loss_db`.

        `sight_km` if it does from there on, infinity if not even at 1,000 km, and 0 where `loss_db` is −∞.
        """
        given = np.broadcast_arrays(
            loss_db, 0 if rise_deg is None else rise_deg, self.refractivity, *self.heights_m
        )
        asked, found = np.isfinite(given[0]), np.zeros(given[0].shape)
        # Most cells of an atlas, and most azimuths of a contour, ask the same as another.
        (wanted, rise, refractivity, *heights), repeats = _distinct(np.array([row[asked] for row in given]))
        path = replace(self, refractivity=refractivity, heights_m=(heights[0], heights[1]))
        found[asked] = safe_from(
            lambda km: path.loss_db(km, None if rise_deg is None else rise) - wanted,
            least=path.sight_km,
            most=troposcatter.FARTHEST_KM,
        )[repeats]
        return found


def safe_from(spare_db: Callable[[Array], np.ndarray], *, least: Array, most: float) -> np.ndarray:
    """The value beyond which `spare_db` stays at zero or more, or infinity if it is less at `most`.

    A loss can dip with distance, so a geometric scan brackets the last crossing before it is solved.
    """
    ratio, last = (most / least) ** (1 / _SCAN_STEPS), np.where(spare_db(least) >= 0, -1, 0)
    if not last.size:
        return last
    steps = np.arange(1, _SCAN_STEPS + 1).reshape(-1, *[1] * last.ndim)
    for some in np.array_split(steps, min(1 + last.size * _SCAN_STEPS // _AT_ONCE, _SCAN_STEPS)):
        last = np.maximum(last, np.where(spare_db(least * ratio**some) >= 0, -1, some).max(axis=0))
    unsafe = np.clip(last, 0, _SCAN_STEPS - 1).astype(float)
    within = {"bracket": (unsafe, unsafe + 1), "start": unsafe + 1, "tolerance": 1e-5, "width": 1e-4}
    safe = solve(lambda step: spare_db(least * ratio**step), target=0.0, **within).reshape(last.shape)
    return np.where(last < 0, least, np.where(last == _SCAN_STEPS, np.inf, least * ratio**safe))


def _distinct(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct columns, and which of them each column is. Far quicker than `np.unique` on an axis."""
    order = np.lexsort(rows)
    fresh = np.ones(order.size, bool)
    fresh[1:] = np.diff(rows[:, order]).any(axis=0)
    repeats = np.empty_like(order)
    repeats[order] = fresh.cumsum() - 1
    return rows[:, order[fresh]], repeats
