"""The rain that is left to a pair by P.618's empirical gain, which is for two like stations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.results import Prediction
from scintatlas.atmosphere.slant_path import RainPath
from scintatlas.physics import diversity
from scintatlas.studies.diversity.pairs import Pairs


@dataclass(frozen=True)
class RainAfterGain(RainPath):
    """A station's, when a like station stands by."""

    frequency_ghz: float
    separation_km: np.ndarray
    elevation_deg: np.ndarray
    baseline_angle_deg: np.ndarray

    @classmethod
    def of(cls, alone: Prediction, pairs: Pairs) -> RainAfterGain:
        return cls(
            **vars(alone.atmosphere.paths[0].rain),
            frequency_ghz=alone.case.scenario.frequency_ghz,
            separation_km=pairs.separation_km.ravel(),
            elevation_deg=alone.atmosphere.track.pointing.elevation_deg,
            baseline_angle_deg=pairs.baseline_angle_deg(alone.atmosphere.track.pointing.azimuth_deg).ravel(),
        )

    def _alone(self, percent: Array) -> dict[str, Array]:
        return {
            "rain_db": super().attenuation_db(percent),
            "frequency_ghz": self.frequency_ghz,
            "separation_km": self.separation_km,
            "elevation_deg": self.elevation_deg,
            "baseline_angle_deg": self.baseline_angle_deg,
        }

    def attenuation_db(self, percent: Array) -> np.ndarray:
        """Never less than if it rained at the two independently."""
        independent = super().attenuation_db(diversity.independent_percent(percent))
        return np.maximum(diversity.joint_rain_db(**self._alone(percent)), independent).astype(np.float32)

    def is_limited(self, percent: Array) -> np.ndarray:
        alone = self._alone(percent)
        return self.attenuation_db(percent) > alone["rain_db"] - diversity.diversity_gain_db(**alone) + 1e-3
