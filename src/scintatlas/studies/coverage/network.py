"""A coverage study's stations, groups and satellites, looked up by name."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scintatlas.arrays import Array
from scintatlas.atlas.record import record
from scintatlas.config.coverage import MOST_STATIONS, Coverage
from scintatlas.config.model import Config
from scintatlas.config.satellites import Satellite
from scintatlas.errors import InputError, suggest
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position, slant_range_km
from scintatlas.sources import itu_maps
from scintatlas.sources.orbits import Orbit, open_orbit
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.sampling import Sites
from scintatlas.sources.stations import Stations

Group = tuple[str, ...]

_MOST_CONTOURS = 20_000
_MOST_TOGETHER = 10  # a longer list is not taken as one group unless `groups` says so
_METHODS = "Asai 1962, on a sphere of {:g} km without refraction; ITU-R P.1511-2"


@dataclass(frozen=True)
class Network:
    name: str
    settings: Coverage
    stations: pd.DataFrame  # lat, lon and altitude_m, by name
    groups: list[Group]
    orbits: dict[str, Orbit]
    altitudes_km: list[float]
    radius_km: float
    provenance: Provenance
    satellites: dict[str, Satellite]

    @classmethod
    def open(cls, config: Config, name: str, stations: Stations) -> Network:
        """Raises InputError where the study and the station list disagree."""
        settings, key = config.coverage[name], f"coverage.{name}"
        chosen, provenance = _chosen(settings, stations, key), stations.provenance
        if (unstated := chosen["altitude_m"].isna()).any():
            sites = Sites.points(lat=chosen["lat"][unstated], lon=chosen["lon"][unstated])
            chosen.loc[unstated, "altitude_m"] = np.round(1000 * itu_maps.altitude_km(sites).astype(float))
            provenance |= Provenance(itu_maps.terrain.inputs)
        orbits = {s: open_orbit(config.satellites[s], key=f"satellites.{s}") for s in settings.satellites}
        for orbit in orbits.values():
            provenance |= orbit.provenance
        radius_km = settings.earth_radius_km or EARTH_RADIUS_KM
        apsides = {
            float(round(km + EARTH_RADIUS_KM - radius_km))
            for orbit in orbits.values()
            for km in (orbit.perigee_km, orbit.apogee_km)
        }
        altitudes = sorted(settings.altitudes_km or apsides)
        if (contours := len(chosen) * len(altitudes) * len(settings.min_elevation_deg)) > _MOST_CONTOURS:
            raise InputError(
                f"{key}: asks for {contours:,} contours, and the most is {_MOST_CONTOURS:,}; "
                "give fewer stations, altitudes_km or min_elevation_deg"
            )
        names = tuple(chosen.index)
        together = [names] if 1 < len(names) <= _MOST_TOGETHER else []
        groups = list(settings.groups or [*together, *((name,) for name in names)])
        satellites = {s: config.satellites[s] for s in orbits}
        return cls(name, settings, chosen, groups, orbits, altitudes, radius_km, provenance, satellites)

    @property
    def masks_deg(self) -> tuple[float, ...]:
        return self.settings.min_elevation_deg

    @property
    def joint_groups(self) -> list[Group]:
        return [group for group in self.groups if len(group) > 1]

    @property
    def ground_km(self) -> float:
        """The altitude of the study's sphere over the one that `geometry` counts from."""
        return self.radius_km - EARTH_RADIUS_KM

    def range_km(self, *, elevation_deg: Array, altitude_km: Array) -> np.ndarray:
        """From the study's sphere, which is the usual one to another scale."""
        scale = self.radius_km / EARTH_RADIUS_KM
        return scale * slant_range_km(elevation_deg=elevation_deg, altitude_km=altitude_km / scale)

    def sites(self, group: Group) -> Position:
        lat, lon, altitude_m = self.stations.loc[list(group)].to_numpy().T
        return Position(lat, lon, self.ground_km + altitude_m / 1000)

    def record(self, title: str, provenance: Provenance) -> dict[str, Any]:
        return record(
            f"{title}: {self.name}",
            provenance,
            editions=_METHODS.format(self.radius_km),
            study=self.name,
            study_settings=self.settings,
            satellite_settings=self.satellites,
        )


def group_name(group: Group) -> str:
    return " + ".join(group)


def _chosen(settings: Coverage, stations: Stations, key: str) -> pd.DataFrame:
    table = stations.table.set_index("name")[["lat", "lon", "altitude_m"]].astype(float)
    file = next(iter(stations.provenance.inputs), "the station list")
    grouped = [name for group in settings.groups or () for name in group]
    names = list(dict.fromkeys(settings.stations or grouped or table.index))
    if len(names) > MOST_STATIONS:
        raise InputError(
            f"{key}: has {len(names):,} stations, of at most {MOST_STATIONS}; list some in its `stations`"
        )
    where = f"{key}.stations" if settings.stations else f"{key}.groups" if grouped else key
    for name in names:
        if name not in table.index:
            hint = suggest(name, table.index)
            hint = hint if len(hint) < 200 else "use a name as the list has it"
            raise InputError(f"{where}: '{name}' is not in {file}; {hint}")
        if (count := len(table.loc[[name]])) > 1:
            raise InputError(f"{where}: {file} has {count} stations named '{name}'; rename them apart")
    return table.loc[names].copy()
