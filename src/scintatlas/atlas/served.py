"""Every result at sites that a fixed satellite serves, each computed when first wanted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array, lazy
from scintatlas.atlas.atmosphere import FLOOR_DEG, Atmosphere, Zenith
from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.case import Case
from scintatlas.atlas.fading import Fading
from scintatlas.atlas.path import LinkedPath, SlantPath, Weather
from scintatlas.atlas.places import Places
from scintatlas.atlas.view import View
from scintatlas.link.budget import Budget
from scintatlas.link.margin import LEAST_PERCENT, MOST_PERCENT
from scintatlas.link.terms import channel_count
from scintatlas.physics.rain import cross_polar_discrimination_db
from scintatlas.variables import Status
from scintatlas.variables.atlas import Availability


def availability(outage_percent: np.ndarray) -> dict[str, np.ndarray]:
    """The two results, from an outage that is 0 or 100 where it lies beyond the methods' range."""
    beyond = [np.isnan(outage_percent), outage_percent == 0, outage_percent == 100]
    flags = [np.nan, Availability.AT_LEAST_99_999_PERCENT, Availability.BELOW_50_PERCENT]
    return {
        "availability_percent": 100 - np.maximum(outage_percent, LEAST_PERCENT),
        "availability_flag": np.select(beyond, flags, Availability.SOLVED),
    }


@dataclass(frozen=True)
class Served:
    """Each public method is the variable of that name, in a shape that broadcasts to its own."""

    case: Case
    places: Places
    view: View
    with_link: bool  # whether any result of the link will be asked for

    @lazy
    def _percents(self) -> np.ndarray:
        return np.array(self.case.percents, dtype=np.float32)

    @lazy
    def _fading(self) -> Fading:
        view = self.view
        return Fading.along(
            self.case.scenario, self.places, elevation_deg=view.elevation_deg, diameter_m=view.diameter_m
        )

    @lazy
    def _path(self) -> SlantPath:
        scenario = self.case.scenario
        most = MOST_PERCENT if self.with_link else max(self.case.percents)
        zenith = Zenith.above(scenario, self.places, up_to_percent=most)
        air = Atmosphere.along(scenario, self.places, zenith, elevation_deg=self.view.elevation_deg)
        return SlantPath(air, self._fading if "scintillation" in scenario.impairments else None)

    @lazy
    def _budget(self) -> Budget:
        return link_budget(self.case, self.view)

    @lazy
    def _link(self) -> LinkedPath:
        temperature = self.places.annual_temperature_k
        return LinkedPath.join(self._path, self._budget.sensitivity(), surface_temperature_k=temperature)

    @lazy
    def _weather(self) -> list[Weather]:
        return [self._path.annual(percent) for percent in self._percents]

    @lazy
    def _availability(self) -> dict[str, np.ndarray]:
        return availability(self._link.outage_percent())

    @lazy
    def _defined(self) -> np.ndarray:
        return np.stack([self._fading.is_defined(percent) for percent in self._percents])

    def _fades(self, at: Callable[[Array], np.ndarray]) -> np.ndarray:
        return self._where_defined(np.stack([at(percent) for percent in self._percents], axis=-2))

    def _totals(self, values: list[np.ndarray]) -> np.ndarray:
        return self._where_defined(np.stack(values)) if self._path.fading else np.stack(values)

    def _where_defined(self, values: np.ndarray) -> np.ndarray:
        return values if self._defined.all() else np.where(self._defined, values, np.nan)

    def status(self) -> np.ndarray:
        in_range = self._defined.all(axis=0) & (self.view.elevation_deg >= FLOOR_DEG)
        return np.where(in_range, Status.FINE, Status.OUTSIDE_MODEL_RANGE)

    def worst_month(self) -> np.ndarray:
        return self._fading.reference_db.argmax(axis=0) + 1

    def sigma_db(self) -> np.ndarray:
        return self._fading.sigma_db()

    def fade_db(self) -> np.ndarray:
        return self._fades(self._fading.monthly_db)

    def fade_annual_db(self) -> np.ndarray:
        return self._fades(self._fading.annual_db)

    def fade_worst_month_db(self) -> np.ndarray:
        return self._fades(self._fading.worst_month_db)

    def enhancement_annual_db(self) -> np.ndarray:
        return self._fades(self._fading.enhancement_db)

    def gas_db(self) -> np.ndarray:
        return np.stack([weather.gas_db for weather in self._weather])

    def cloud_db(self) -> np.ndarray:
        return np.stack([weather.cloud_db for weather in self._weather])

    def rain_db(self) -> np.ndarray:
        return np.stack([weather.rain_db for weather in self._weather])

    def beam_spreading_db(self) -> np.ndarray:
        return self._path.atmosphere.beam_spreading_db

    def attenuation_db(self) -> np.ndarray:
        return self._totals([weather.attenuation_db for weather in self._weather])

    def xpd_db(self) -> np.ndarray:
        return cross_polar_discrimination_db(
            rain_db=self.rain_db(),
            frequency_ghz=self.case.scenario.frequency_ghz,
            elevation_deg=self.view.elevation_deg.astype(np.float32),
            tilt_deg=self.case.scenario.polarization_tilt_deg,
            percent=self._percents[:, None],
        )

    def noise_rise_db(self) -> np.ndarray:
        return np.stack([self._link.noise_rise_db(weather) for weather in self._weather])

    def margin_db(self) -> np.ndarray:
        return self._totals([self._link.margin_db(weather) for weather in self._weather])

    def margin_worst_month_db(self) -> np.ndarray:
        return self._totals([self._link.margin_db(self._path.worst_month(p)) for p in self._percents])

    def cn0_free_space_dbhz(self) -> np.ndarray:
        return self._budget.cn0_dbhz

    def margin_free_space_db(self) -> np.ndarray:
        return self._link.sensitivity.margin_free_space_db

    def availability_percent(self) -> np.ndarray:
        return self._availability["availability_percent"]

    def availability_flag(self) -> np.ndarray:
        return self._availability["availability_flag"]

    def pfd_dbw_m2(self) -> np.ndarray:
        return self._budget.mapped.pfd_dbw_m2

    def satellite_gain_dbi(self) -> Array:
        return self.view.beam_gain_dbi

    def channels_per_transponder(self) -> np.ndarray:
        link, down = self.case.scenario.link, self._budget.down
        assert link is not None and down is not None
        return channel_count(
            transponder_power_dbw=link.transponder_power_dbw,
            output_backoff_db=link.output_backoff_db,
            carrier_dbw=down.sending.power_dbw,
        )
