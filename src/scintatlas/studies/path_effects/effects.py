"""The rest of the path, at stations: what a scenario's `path` asks for. None of it enters the margin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array, lazy
from scintatlas.atlas.case import Case
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atmosphere.climate import SiteClimate
from scintatlas.atmosphere.place import prefer
from scintatlas.config.path_effects import Ionosphere
from scintatlas.errors import InputError
from scintatlas.physics import antenna, excess_path, ionosphere
from scintatlas.physics.distribution import annual_mean
from scintatlas.physics.humidity import ZERO_CELSIUS_K
from scintatlas.physics.waves import wavelength_m
from scintatlas.sources.provenance import Provenance, about, estimate, recording, warn
from scintatlas.studies.path_effects import formulas
from scintatlas.studies.path_effects.sun_outages import sun_outages
from scintatlas.variables import VARIABLES, Status
from scintatlas.variables.path_effects import PATH

_ENVELOPE_RANGE_GHZ = (2, 31)
_LEAST_IONOSPHERE_GHZ = 0.1
_WIDE_BEAM_DEG = 10


def path_variables(case: Case) -> list[str]:
    """The names that the scenario asks for. Raises InputError if its satellite cannot have them."""
    path, key = case.scenario.path, f"scenarios.{case.scenario_name}.path"
    if path is None:
        return []
    if path.doppler and case.view.satellite is None:
        raise InputError(f"{key}.doppler: needs a satellite in place of elevation_deg")
    if path.sun_outages and (case.view.satellite is None or case.view.moves):
        raise InputError(f"{key}.sun_outages: needs a satellite that is given by longitude_deg alone")
    asked = {
        ("doppler_shift_hz", "doppler_rate_hz_s"): path.doppler,
        ("ionospheric_delay_ns",): path.ionosphere,
        ("faraday_rotation_deg", "polarization_loss_db"): path.ionosphere
        and path.ionosphere.given("field_ut"),
        ("excess_path_m", "excess_path_monthly_m"): path.excess_path,
        ("ground_noise_k",): path.ground_noise,
        ("sun_outage_s_per_year",): path.sun_outages,
    }
    return [name for names, wanted in asked.items() if wanted for name in names]


def is_served(status: np.ndarray) -> np.ndarray:
    """Whether the link reaches the site, whatever is known of its weather."""
    return ~np.isin(status, (Status.BELOW_MINIMUM_ELEVATION, Status.OUTSIDE_BEAM))


def with_path_effects(case: Case, local: SiteClimate, names: Sequence[str]) -> dict[str, np.ndarray]:
    """As `evaluate`, for names that may include `path_variables`."""
    ours = [name for name in names if VARIABLES[name].file == "path"]
    if not ours:
        return evaluate(case, local, names)
    results = evaluate(case, local, list(dict.fromkeys(n for n in (*names, "status") if n not in ours)))
    effects = _Effects(case, local, is_served(results["status"]))
    for name in ours:
        shape = (*(12 for _ in VARIABLES[name].dims), local.place.sites.size)
        values = np.where(effects.served, _RESULTS[name](effects), np.nan)
        results[name] = np.broadcast_to(values.astype(np.float32), shape)
    return {name: values for name, values in results.items() if name in names}


@dataclass(frozen=True)
class _Effects:
    """Each public method is the variable of that name."""

    case: Case
    local: SiteClimate
    served: np.ndarray

    @lazy
    def _doppler(self) -> np.ndarray:
        """The greatest shift, and the greatest rate."""
        if not self.case.view.moves:
            return np.zeros((2, 1))
        from scintatlas.studies.path_effects.passes import range_extremes

        wavelength_km = wavelength_m(self.case.scenario.frequency_ghz) / 1000
        return range_extremes(self.case, self.local.place.sites) / wavelength_km

    @lazy
    def _lowest_deg(self) -> np.ndarray:
        if not self.case.view.moves:
            return self.case.view.pointing(self.case.scenario, self.local.place).elevation_deg
        from scintatlas.studies.path_effects.passes import lowest_elevation_deg

        return prefer(
            self.local.place.stated.elevation_deg, lowest_elevation_deg(self.case, self.local.place.sites)
        )

    def _elevation_deg(self, *, least_deg: Array = 0) -> np.ndarray:
        return np.where(self._lowest_deg >= least_deg, self._lowest_deg, np.nan)

    @lazy
    def _ionosphere(self) -> Ionosphere:
        path = self.case.scenario.path
        assert path and path.ionosphere
        return path.ionosphere

    @lazy
    def _electrons(self) -> dict[str, Array]:
        tec = ionosphere.slant_tec_tecu(
            vertical_tec_tecu=self._ionosphere.vertical_tec_tecu, elevation_deg=self._elevation_deg()
        )
        return {"tec_tecu": tec, "frequency_ghz": self.case.scenario.frequency_ghz}

    def doppler_shift_hz(self) -> np.ndarray:
        return self._doppler[0]

    def doppler_rate_hz_s(self) -> np.ndarray:
        return self._doppler[1]

    def ionospheric_delay_ns(self) -> Array:
        return ionosphere.group_delay_ns(**self._electrons)

    def faraday_rotation_deg(self) -> np.ndarray:
        assert self._ionosphere.field_ut is not None
        return ionosphere.faraday_rotation_deg(field_ut=self._ionosphere.field_ut, **self._electrons)

    def polarization_loss_db(self) -> np.ndarray:
        return ionosphere.polarization_loss_db(
            self.faraday_rotation_deg() * (not self.case.scenario.is_circular)
        )

    def excess_path_monthly_m(self) -> np.ndarray:
        local, months = self.local.place, self.local.own.months
        return excess_path.excess_path_m(
            dry_m=excess_path.zenith_dry_m(
                pressure_hpa=local.pressure_hpa, lat_deg=local.lat_deg, altitude_km=local.altitude_km
            ),
            wet_m=excess_path.zenith_wet_m(
                vapour_pressure_hpa=months.vapour_pressure_hpa, temperature_c=months.temperature_c
            ),
            elevation_deg=self._elevation_deg(least_deg=excess_path.LEAST_ELEVATION_DEG),
        )

    def excess_path_m(self) -> np.ndarray:
        return annual_mean(self.excess_path_monthly_m())

    def ground_noise_k(self) -> np.ndarray:
        scenario = self.case.scenario
        onset_deg = formulas.side_lobe_onset_deg(
            diameter_m=prefer(self.local.place.stated.antenna_diameter_m, scenario.aperture_m),
            frequency_ghz=scenario.frequency_ghz,
        )
        return formulas.ground_noise_k(
            elevation_deg=self._elevation_deg(least_deg=onset_deg),
            ground_temperature_k=annual_mean(self.local.own.months.temperature_c) + ZERO_CELSIUS_K,
        )

    def sun_outage_s_per_year(self) -> np.ndarray:
        found = sun_outages(self.case, self.local.place, served=self.served)
        return np.bincount(found.site, found.duration_s.round(), minlength=self.local.place.sites.size)


_RESULTS = {
    method.__name__: method
    for method in (
        _Effects.doppler_shift_hz,
        _Effects.doppler_rate_hz_s,
        _Effects.ionospheric_delay_ns,
        _Effects.faraday_rotation_deg,
        _Effects.polarization_loss_db,
        _Effects.excess_path_m,
        _Effects.excess_path_monthly_m,
        _Effects.ground_noise_k,
        _Effects.sun_outage_s_per_year,
    )
}
assert _RESULTS.keys() == {variable.name for variable in PATH}


def path_provenance(case: Case) -> Provenance:
    scenario, names, f = case.scenario, path_variables(case), case.scenario.frequency_ghz
    if not (scenario.path and names):
        return Provenance()
    path, (low, high) = scenario.path, _ENVELOPE_RANGE_GHZ
    beamwidth_deg = antenna.half_power_beamwidth_deg(diameter_m=scenario.aperture_m, frequency_ghz=f)
    with recording() as provenance:
        if scenario.link:
            estimate("Nothing under path enters the margin or the availability.")
        if path.doppler and not case.view.moves:
            estimate(
                "An ideal geostationary satellite has no Doppler shift; "
                "give its inclination_deg or eccentricity."
            )
        if path.ionosphere:
            estimate("Ionospheric effects are estimates, for the stated TEC in a shell at 350 km.")
        if "polarization_loss_db" in names and scenario.is_circular:
            estimate(
                "A polarization_tilt_deg of 45 is taken as circular, which loses nothing to Faraday rotation."
            )
        if path.excess_path:
            estimate(
                "The excess path is an estimate from surface humidity and standard pressure; empty below 1°."
            )
        if path.ground_noise:
            estimate(
                "Ground noise is an upper estimate, from the side lobes' peaks; empty below 100λ/D or 1°."
            )
        with about(case.label):
            if path.ionosphere and f < _LEAST_IONOSPHERE_GHZ:
                warn("below 0.1 GHz the ionosphere's first-order formulas are extrapolated.")
            if path.ground_noise and not low <= f <= high:
                warn(f"the side-lobe envelope is stated for {low}-{high} GHz; ground noise is extrapolated.")
            if (path.ground_noise or path.sun_outages) and scenario.link and scenario.link.direction == "up":
                warn(
                    "ground noise and sun outages are those of a receiver at frequency_ghz, "
                    "yet this is an uplink."
                )
            if path.sun_outages and beamwidth_deg > _WIDE_BEAM_DEG:
                warn(
                    f"the Sun fills so little of a {beamwidth_deg:.0f}° beam that "
                    "its outages may go unnoticed."
                )
    return provenance
