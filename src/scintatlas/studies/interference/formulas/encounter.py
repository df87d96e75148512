"""Interference between an earth station and a terrestrial terminal: NBS Technical Note 126, section 4."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.link.terms import BOLTZMANN_DBW_HZ_K
from scintatlas.physics.waves import from_db, to_db
from scintatlas.studies.interference.formulas.pattern import Dish, Part
from scintatlas.studies.interference.formulas.transhorizon import SmoothPath, safe_from
from scintatlas.studies.interference.formulas.troposcatter import STEEPEST_DEG, path_antenna_gain_db

_LEAST_ELEVATION_DEG = 0.01


def noise_figure_temperature_k(noise_figure_db: Array) -> np.ndarray:
    """For the figure of a whole receiving system, antenna included (eq. 7)."""
    return 288.48 * from_db(noise_figure_db)


def noise_power_dbw(*, temperature_k: Array, bandwidth_hz: Array) -> np.ndarray:
    """Eq. 8."""
    return BOLTZMANN_DBW_HZ_K + to_db(temperature_k * bandwidth_hz)


def required_loss_db(
    *,
    power_dbw: Array,
    coupling_loss_db: Array,
    transmitted_hz: Array,
    received_hz: Array,
    allowed_dbw: Array,
) -> np.ndarray:
    """Eq. 9. It compares densities, so a wider receiver is taken to be filled with such carriers."""
    return power_dbw - coupling_loss_db - to_db(transmitted_hz / received_hz) - allowed_dbw


class Reach(NamedTuple):
    """How far interference carries by one part of the pattern. See `SmoothPath.distance_km`."""

    distance_km: Array  # 0 for a lobe that stands higher than the scatter formula goes
    diffracted: Array


@dataclass(frozen=True)
class Encounter:
    """The earth station's `dish` and a terminal, across `path`. Which of them transmits makes no difference.

    A part of the pattern has two ways across: by the horizon, with no loss of gain, and by scatter from
    where the lobe points. Whichever loses less is taken, as the Note takes the least of its losses.
    """

    path: SmoothPath
    dish: Dish
    terminal_gain_dbi: np.ndarray
    required_loss_db: np.ndarray

    def loss_db(self, part: Part, distance_km: Array, *, bounded: bool = False) -> np.ndarray:
        """The transmission loss, beyond the horizon.

        A lobe that stands too high for the scatter formula is left out or, if `bounded`, held at its limit.
        """
        by_horizon = self.path.loss_db(distance_km) - part.horizon_gain_dbi - self.terminal_gain_dbi
        raised = self.path.loss_db(distance_km, np.minimum(part.rise_deg, STEEPEST_DEG))
        return np.minimum(by_horizon, raised - self._raised_gain_db(part, bounded=bounded))

    def reach(self, part: Part) -> Reach:
        path, required = self.path, self.required_loss_db
        by_horizon = path.distance_km(required + part.horizon_gain_dbi + self.terminal_gain_dbi)
        raised = path.distance_km(required + self._raised_gain_db(part, bounded=False), part.rise_deg)
        at = np.where(np.isfinite(by_horizon), np.maximum(by_horizon, path.sight_km), path.sight_km)
        return Reach(np.maximum(by_horizon, raised), (by_horizon > raised) & path.diffracts(at))

    def lowest_elevations_deg(self, distance_km: Array) -> dict[str, np.ndarray]:
        """By part: the main beam's elevation, towards the terminal, above which that part is safe.

        Infinite where none is, as far as the scatter formula goes.
        """

        def spare_db(name: str, elevation_deg: Array) -> np.ndarray:
            part = self.dish.parts(elevation_deg)[name]
            return self.loss_db(part, distance_km, bounded=True) - self.required_loss_db

        found = {
            name: safe_from(partial(spare_db, name), least=_LEAST_ELEVATION_DEG, most=90)
            for name in self.dish.parts(0)
        }
        return {name: np.where(angle > _LEAST_ELEVATION_DEG, angle, 0) for name, angle in found.items()}

    def _raised_gain_db(self, part: Part, *, bounded: bool) -> np.ndarray:
        gain = path_antenna_gain_db(part.peak_gain_dbi + self.terminal_gain_dbi)
        return np.where(bounded | (part.rise_deg <= STEEPEST_DEG), gain, -np.inf)
