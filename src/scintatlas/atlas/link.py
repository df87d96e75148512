"""What the weather costs a link: noise, margin and outage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import lazy, take_sites
from scintatlas.atlas.slant_path import Attenuation, SlantPath
from scintatlas.atlas.statistics import PathStatistics
from scintatlas.atlas.track import MovingTrack, column
from scintatlas.atlas.weather.periods import Conditions, Year
from scintatlas.link.margin import LEAST_PERCENT, MOST_PERCENT, Sensitivity, outage_percent
from scintatlas.physics.total import sky_noise_k


@dataclass(frozen=True)
class FadingLink:
    """A budget, reduced to how it answers to the attenuation along one path."""

    sensitivity: Sensitivity
    surface_temperature_k: np.ndarray
    clear_sky_k: np.ndarray

    @classmethod
    def along(
        cls, path: SlantPath, year: Year, sensitivity: Sensitivity, *, surface_temperature_k: np.ndarray
    ) -> FadingLink:
        median = np.float32(MOST_PERCENT)
        median_gas = path.gas_db(Conditions(year.zenith, median, median, None))
        clear = sky_noise_k(absorption_db=median_gas, surface_temperature_k=surface_temperature_k)
        single = {name: np.asarray(value, dtype=np.float32) for name, value in vars(sensitivity).items()}
        return cls(Sensitivity(**single), surface_temperature_k, clear)

    def _excess_sky_k(self, attenuation: Attenuation) -> np.ndarray:
        absorption = attenuation.gas_db + attenuation.cloud_db + attenuation.rain_db
        sky = sky_noise_k(absorption_db=absorption, surface_temperature_k=self.surface_temperature_k)
        return sky - self.clear_sky_k

    def noise_rise_db(self, attenuation: Attenuation) -> np.ndarray:
        return self.sensitivity.noise_rise_db(self._excess_sky_k(attenuation))

    def loss_db(self, attenuation: Attenuation) -> np.ndarray:
        return self.sensitivity.loss_db(
            attenuation_db=attenuation.total_db, excess_sky_k=self._excess_sky_k(attenuation)
        )

    def margin_db(self, attenuation: Attenuation) -> np.ndarray:
        return self.sensitivity.margin_free_space_db - self.loss_db(attenuation)


@dataclass(frozen=True)
class LinkStatistics:
    """A link over one period, with one of `links` for each pointing of the track."""

    path: PathStatistics
    links: Sequence[FadingLink]

    @lazy
    def _deficits_db(self) -> list[np.ndarray]:
        return [-link.margin_db(a) for link, a in zip(self.links, self.path.attenuations, strict=True)]

    def noise_rise_db(self) -> np.ndarray:
        pairs = zip(self.links, self.path.attenuations, strict=True)
        return self.path.exceeded((link.noise_rise_db(a) for link, a in pairs), halvings=4)

    def margin_db(self) -> np.ndarray:
        return self.path.where_defined(-self.path.exceeded(self._deficits_db))

    def outage_percent(self, *, least_percent: float = LEAST_PERCENT) -> np.ndarray:
        """The percent of the period for which the margin is below zero; 0 or 100 beyond least..50 %."""
        track = self.path.track
        if isinstance(track, MovingTrack):
            outage = track.percent_above(self._deficits_db, 0)
            return np.select([outage < least_percent, outage > MOST_PERCENT], [0, 100], outage)
        (link,), (path,), weather = self.links, self.path.paths, self.path.weather

        def loss_db(index: np.ndarray, percent: np.ndarray) -> np.ndarray:
            conditions = take_sites(weather, index).at(percent)
            return take_sites(link, index).loss_db(take_sites(path, index).through(conditions))

        ends = link.loss_db(path.through(weather.at(column([MOST_PERCENT, least_percent]))))
        least, most = np.broadcast_to(ends, (2, ends.shape[-1]))
        return outage_percent(
            loss_db=loss_db,
            margin_db=np.broadcast_to(link.sensitivity.margin_free_space_db, least.shape),
            least_loss_db=least,
            most_loss_db=most,
            least_percent=least_percent,
        )
