"""The rain that is left to a pair by P.618's joint probability, which allows for unlike stations.

The Recommendation gives the percent for which both paths exceed thresholds of rain. We turn that round:
at each percent, the thresholds are those that leave the two stations equally badly off.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.slant_path import Attenuation, RainPath
from scintatlas.link.margin import LEAST_PERCENT, MOST_PERCENT
from scintatlas.physics import joint_rain
from scintatlas.physics.total import total_attenuation_db
from scintatlas.studies.diversity.pairs import Pairs

_PERCENTS = np.geomspace(LEAST_PERCENT, MOST_PERCENT, 120, dtype=np.float32)
_MOST_RAIN_DB = 1000.0
_HALVINGS = 22


@dataclass(frozen=True)
class JointRain(RainPath):
    """Each station's threshold of rain, which the two pass together for a percent of the year."""

    thresholds_db: np.ndarray  # at _PERCENTS

    @classmethod
    def of(cls, alone: Prediction, pairs: Pairs, harm_db: Callable[[Attenuation], Array]) -> JointRain:
        """`harm_db` grows with the rain, and says how badly off a station is."""
        rain, percents = alone.paths[0].rain, _PERCENTS[:, None]
        assert rain is not None
        dry = replace(alone.paths[0], rain=None).through(alone.year_weather.at(percents))
        probability = pairs.by_end(alone.local.rain_probability_percent.astype(float))[:, None]
        curves = pairs.by_end(rain.attenuation_db(joint_rain.FIT_PERCENTS[:, None]))
        fit = joint_rain.fit_lognormal(
            rain_db=curves.swapaxes(0, 1)[:, :, None], rain_probability_percent=probability
        )

        def harm_with(rain_db: np.ndarray) -> np.ndarray:
            total = total_attenuation_db(
                gas_db=dry.gas_db,
                cloud_db=dry.cloud_db,
                rain_db=rain_db,
                scintillation_db=dry.scintillation_db,
            )
            return harm_db(replace(dry, rain_db=rain_db, total_db=total))

        none = np.zeros((_PERCENTS.size, pairs.rows.size), np.float32)
        # What a station suffers without rain, its partner cannot lessen.
        least_harm = pairs.by_end(harm_with(none)).max(axis=0)

        def thresholds_db(more_harm: np.ndarray) -> np.ndarray:
            harm = np.tile(least_harm + more_harm, 2)
            return _greatest_db(lambda rain_db: harm_with(rain_db) <= harm, none)

        def is_commoner(more_harm: np.ndarray) -> np.ndarray:
            return percents < joint_rain.joint_percent(
                rain_db=pairs.by_end(thresholds_db(more_harm)),
                fit=fit,
                rain_probability_percent=probability,
                separation_km=pairs.separation_km[0],
            )

        found = thresholds_db(_greatest_db(is_commoner, np.zeros_like(least_harm)))
        return cls(**vars(rain), thresholds_db=found)

    def attenuation_db(self, percent: Array) -> np.ndarray:
        """Never more than the station has alone, as the fitted curve can be."""
        alone = super().attenuation_db(percent)
        rank = np.broadcast_to(
            np.interp(np.log(percent), np.log(_PERCENTS), range(_PERCENTS.size)), alone.shape
        )
        row, site = np.minimum(rank.astype(int), _PERCENTS.size - 2), np.arange(alone.shape[-1])
        low, high = self.thresholds_db[row, site], self.thresholds_db[row + 1, site]
        return np.minimum(low + (high - low) * (rank - row), alone).astype(np.float32)


def _greatest_db(holds: Callable[[np.ndarray], np.ndarray], none: np.ndarray) -> np.ndarray:
    """The most for which `holds`, or zero. Bisects the square root, to be finest where there is least."""
    root, step = none, _MOST_RAIN_DB**0.5
    for _ in range(_HALVINGS):
        step /= 2
        root = np.where(holds((root + step) ** 2), root + step, root)
    return root**2
