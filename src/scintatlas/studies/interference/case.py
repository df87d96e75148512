"""An interference study at a batch of sites: a tile of a grid, or some stations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.record import record
from scintatlas.atmosphere.climate import DrivingClimate, SiteClimate
from scintatlas.atmosphere.place import prefer
from scintatlas.config.interference import Antenna, Interference
from scintatlas.config.model import Config
from scintatlas.config.satellites import Satellite
from scintatlas.geometry.look import GEOSTATIONARY_ALTITUDE_KM, Position, look_angles
from scintatlas.sources import itu_maps
from scintatlas.sources.provenance import Provenance, estimate, include, recording, warn
from scintatlas.studies.interference.formulas.encounter import (
    Encounter,
    Reach,
    noise_figure_temperature_k,
    noise_power_dbw,
    required_loss_db,
)
from scintatlas.studies.interference.formulas.pattern import Dish, equivalent_diameter_m, horizon_off_axis_deg
from scintatlas.studies.interference.formulas.transhorizon import SmoothPath
from scintatlas.studies.interference.formulas.troposcatter import REFRACTIVITY_RANGE, surface_refractivity
from scintatlas.variables.interference import CAVEAT, Regime

LIMITING = "limiting"
_USUAL_MASK_DEG = 5.0
_EDITIONS = (
    "NBS Technical Notes 126 and 101, the latter as in ITM 1.2.2; ITU-R P.453-14, P.617, P.835-6, P.1511-2"
)


@dataclass(frozen=True)
class EarthStations:
    """Each array has an entry a site."""

    refractivity: np.ndarray  # to a tenth
    elevation_deg: np.ndarray
    azimuth_deg: np.ndarray  # NaN where the dish may face any way
    diameter_m: np.ndarray
    height_m: np.ndarray
    served: np.ndarray

    @property
    def fault(self) -> np.ndarray:
        """The regime of a site that has no result; else 0."""
        return np.select(
            [~self.served, np.isnan(self.refractivity), self.refractivity > REFRACTIVITY_RANGE[1]],
            [Regime.BELOW_MINIMUM_ELEVATION, Regime.NO_CLIMATE_DATA, Regime.REFRACTIVITY_ABOVE_400],
        )

    def off_axis_deg(self, azimuth_offset_deg: Array) -> np.ndarray:
        offset = np.where(np.isnan(self.azimuth_deg), 0, azimuth_offset_deg)
        return horizon_off_axis_deg(elevation_deg=self.elevation_deg, azimuth_offset_deg=offset)


@dataclass(frozen=True)
class Terminals:
    """What terminals state for themselves, as in `StationValues`, and how far each aims from its station."""

    diameter_m: np.ndarray | None = None
    height_m: np.ndarray | None = None
    power_dbw: np.ndarray | None = None
    off_axis_deg: Array = 0.0


class Separation(NamedTuple):
    km: np.ndarray  # NaN where the regime says that there is none
    regime: np.ndarray


@dataclass(frozen=True)
class InterferenceCase:
    """One study on one climate. Holds no open file, so that it can be sent to a worker."""

    name: str
    settings: Interference
    climate_name: str
    climate: DrivingClimate
    satellite: Satellite | None

    @classmethod
    def open(cls, config: Config, *, climate: str, study: str) -> InterferenceCase:
        settings = config.interference[config._named("interference", study)]
        satellite = config.satellites.get(settings.earth_station.satellite or "")
        return cls(study, settings, climate, DrivingClimate.open(config, climate), satellite)

    @property
    def noise_dbw(self) -> float:
        receiver = self.settings.receiver
        figure_db = receiver.noise_figure_db
        kelvin = receiver.noise_temperature_k if figure_db is None else noise_figure_temperature_k(figure_db)
        assert kelvin is not None
        return float(noise_power_dbw(temperature_k=kelvin, bandwidth_hz=receiver.bandwidth_hz))

    def required_loss_db(self, own_power_dbw: np.ndarray | None = None) -> np.ndarray:
        settings = self.settings
        return required_loss_db(
            power_dbw=prefer(own_power_dbw, settings.transmitter.power_dbw),
            coupling_loss_db=settings.coupling_loss_db,
            transmitted_hz=settings.transmitter.bandwidth_hz,
            received_hz=settings.receiver.bandwidth_hz,
            allowed_dbw=self.noise_dbw + settings.i_over_n_db,
        )

    def monthly_refractivity(self, local: SiteClimate) -> np.ndarray:
        """A row for each month, or one row if there are no seasons."""
        if self.settings.surface_refractivity is not None:
            return np.full((1, local.place.sites.size), self.settings.surface_refractivity)
        months = local.own.months
        return surface_refractivity(
            pressure_hpa=local.place.pressure_hpa,
            vapour_pressure_hpa=months.vapour_pressure_hpa,
            temperature_c=months.temperature_c,
            n_wet=months.n_wet,
        ).astype(float)

    def earth_stations(
        self, local: SiteClimate, *, azimuth_deg: np.ndarray | None = None, height_m: np.ndarray | None = None
    ) -> tuple[EarthStations, np.ndarray]:
        """The sites in their worst month, and that month: the one of greatest refractivity, so least loss."""
        station, sites, monthly = (
            self.settings.earth_station,
            local.place.sites,
            self.monthly_refractivity(local),
        )
        elevation: Array | None = station.elevation_deg
        azimuth: Array = np.nan if station.azimuth_deg is None else station.azimuth_deg
        mask_deg = 0.0
        if self.satellite:
            assert self.satellite.longitude_deg is not None
            above = Position(
                self.satellite.latitude_deg, self.satellite.longitude_deg, GEOSTATIONARY_ALTITUDE_KM
            )
            elevation, azimuth, _ = map(
                sites.flatten, look_angles(site=Position(*sites.mesh()), satellite=above)
            )
            mask_deg = _USUAL_MASK_DEG if station.min_elevation_deg is None else station.min_elevation_deg
        assert elevation is not None
        elevation, greatest = prefer(local.place.stated.elevation_deg, elevation), monthly.max(axis=0)
        arrays = np.broadcast_arrays(
            greatest.round(1),
            elevation,
            prefer(azimuth_deg, azimuth) % 360,
            prefer(local.place.stated.antenna_diameter_m, station.antenna_diameter_m),
            prefer(height_m, station.antenna_height_m),
            elevation >= mask_deg,
        )
        month = np.where((len(monthly) == 1) | np.isnan(greatest), np.nan, monthly.argmax(axis=0) + 1)
        return EarthStations(*arrays), month

    def encounter(
        self, stations: EarthStations, frequency_ghz: float, terminals: Terminals | None = None
    ) -> Encounter:
        """Sites with a `fault` are given a refractivity within range; their results are not to be used."""
        settings, terminal, terminals = self.settings, self.settings.terminal, terminals or Terminals()
        refractivity = np.clip(np.nan_to_num(stations.refractivity), *REFRACTIVITY_RANGE)
        heights = stations.height_m, prefer(terminals.height_m, terminal.antenna_height_m)
        diameter_m: Array | None = terminal.antenna_diameter_m
        if diameter_m is None:
            assert terminal.gain_dbi is not None
            diameter_m = equivalent_diameter_m(
                gain_dbi=terminal.gain_dbi,
                frequency_ghz=frequency_ghz,
                efficiency=terminal.antenna_efficiency,
            )
        far_dish = _dish(terminal, frequency_ghz, prefer(terminals.diameter_m, diameter_m))
        return Encounter(
            SmoothPath(frequency_ghz, settings.percent, settings.radio_climate, refractivity, heights),
            _dish(settings.earth_station, frequency_ghz, stations.diameter_m),
            far_dish.gain_towards_dbi(terminals.off_axis_deg),
            self.required_loss_db(terminals.power_dbw),
        )

    def separations(
        self, stations: EarthStations, frequency_ghz: float, azimuth_offset_deg: Array = 0
    ) -> dict[str, Separation]:
        """By part of the pattern, then the greatest of them, at that angle from the beam's azimuth."""
        encounter, fault = self.encounter(stations, frequency_ghz), stations.fault
        parts = encounter.dish.parts(stations.off_axis_deg(azimuth_offset_deg))
        reaches = {name: encounter.reach(part) for name, part in parts.items()}
        distances, diffracted = (
            np.array(np.broadcast_arrays(*each)) for each in zip(*reaches.values(), strict=True)
        )
        greatest = distances.max(axis=0)
        reaches[LIMITING] = Reach(greatest, (diffracted & (distances == greatest)).any(axis=0))
        found = {}
        for name, (km, by_diffraction) in reaches.items():
            regime = first_regime(
                fault,
                (km == 0, Regime.LOBE_TOO_HIGH),
                (np.isinf(km), Regime.BEYOND_1000_KM),
                (stations.refractivity < REFRACTIVITY_RANGE[0], Regime.REFRACTIVITY_BELOW_245),
                (np.isclose(km, encounter.path.sight_km, rtol=1e-9), Regime.WITHIN_HORIZON),
                (by_diffraction, Regime.DIFFRACTION),
            )
            found[name] = Separation(np.where((fault == 0) & (km > 0) & np.isfinite(km), km, np.nan), regime)
        return found

    @property
    def provenance(self) -> Provenance:
        settings = self.settings
        with recording() as provenance:
            estimate(
                f"Interference results are estimates for a smooth Earth: {CAVEAT}. "
                "Rain scatter, and ducting rarer than 0.1 % of hours, are left out."
            )
            if settings.radio_climate == "continental-temperate":
                estimate(
                    "Interference varies by the hour as in a continental temperate climate, at every site. "
                    "Coasts and seas can need much more separation; see radio_climate."
                )
            if max(settings.frequency_ghz) > 10:
                warn(
                    "above 10 GHz the method is less sure. It leaves out absorption by "
                    "gases, which would shorten the separation, and rain scatter, which can lengthen it.",
                    key=f"Study {self.name}",
                )
            if settings.surface_refractivity is None:
                include(self.climate.provenance, Provenance(itu_maps.terrain.inputs))
        return provenance

    def record(self, provenance: Provenance) -> dict[str, Any]:
        attributes = record(
            f"Interference study {self.name} on climate {self.climate_name}",
            provenance,
            climate=self.climate_name,
            study=self.name,
            study_settings=self.settings,
            satellite_settings=self.satellite,
        )
        return attributes | {
            "summary": f"Separation of earth stations from terrestrial terminals: {CAVEAT}.",
            "keywords": "interference, separation distance, troposcatter, earth station, microwave relay",
            "editions": _EDITIONS,
        }


def first_regime(fault: np.ndarray, *choices: tuple[Array, Regime]) -> np.ndarray:
    """A site's fault, else the first of the choices that holds, else scatter."""
    conditions, regimes = zip((fault > 0, fault), *choices, strict=True)
    return np.select(conditions, regimes, Regime.SCATTER)


def _dish(antenna: Antenna, frequency_ghz: float, diameter_m: Array) -> Dish:
    return Dish(
        frequency_ghz, diameter_m, antenna.antenna_efficiency, antenna.side_lobe_db, antenna.floor_dbi
    )
