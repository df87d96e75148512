"""An interference study at the stations: separations by part of the pattern, by month and by azimuth."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from scintatlas.arrays import Array
from scintatlas.atlas.stations import Batch, batches
from scintatlas.geometry.look import EARTH_RADIUS_KM
from scintatlas.geometry.polygons import ring_polygon
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.stations import Stations
from scintatlas.sources.stations.antennas import with_antennas
from scintatlas.studies.interference.case import LIMITING, EarthStations, InterferenceCase
from scintatlas.variables import MONTHS
from scintatlas.variables.interference import CAVEAT, Regime

# From the beam's azimuth, about which a contour is symmetric. Finest where a low beam makes a spike.
_OFFSETS_DEG = np.r_[np.arange(0, 2, 0.05), np.arange(2, 14, 0.25), np.arange(14, 50), np.arange(50, 181, 5)]


@dataclass(frozen=True)
class StationBatch:
    """A study at some consecutive stations of a list."""

    case: InterferenceCase
    batch: Batch
    stations: EarthStations
    worst_month: np.ndarray
    monthly_refractivity: np.ndarray

    def separation_rows(self) -> pd.DataFrame:
        """A row for each station, frequency and part of the pattern, the limiting case last."""
        case, stations, settings = self.case, self.stations, self.case.settings
        blocks = []
        for frequency in settings.frequency_ghz:
            found = case.separations(stations, frequency)
            encounter = case.encounter(stations, frequency)
            at_distance = self._at_distance(frequency)
            for part, (km, regime) in found.items():
                blocks.append(
                    {
                        "frequency_ghz": frequency,
                        "part": part,
                        "required_loss_db": round(float(case.required_loss_db()), 2),
                        "separation_km": km.round(1),
                        "regime": regime_names(regime),
                        **at_distance.get(part, {}),
                        "worst_month": pd.array(self.worst_month, "Int16"),
                        "surface_refractivity": stations.refractivity,
                        "elevation_deg": stations.elevation_deg.round(2),
                        "azimuth_deg": stations.azimuth_deg.round(2),
                        "dish_gain_dbi": encounter.dish.gain_dbi.round(2),
                        "beamwidth_deg": np.round(encounter.dish.beamwidth_deg, 4),
                        "terminal_gain_dbi": round(float(encounter.terminal_gain_dbi), 2),
                        "noise_dbw": round(case.noise_dbw, 2),
                        "victim": settings.victim,
                        "percent": settings.percent,
                        "note": CAVEAT,
                    }
                )
        return self._rows(blocks)

    def _at_distance(self, frequency_ghz: float) -> dict[str, dict[str, Array]]:
        """By part: the loss as the dish points, and the lowest safe elevation. Empty within the horizon."""
        distance_km, stations = self.case.settings.distance_km, self.stations
        if distance_km is None:
            return {}
        encounter = self.case.encounter(stations, frequency_ghz)
        beyond_km = np.maximum(distance_km, encounter.path.sight_km)
        parts = encounter.dish.parts(stations.off_axis_deg(0))
        losses = {name: encounter.loss_db(part, beyond_km) for name, part in parts.items()}
        elevations = encounter.lowest_elevations_deg(beyond_km)
        losses[LIMITING] = np.min([*losses.values()], axis=0)
        elevations[LIMITING] = np.max([*elevations.values()], axis=0)

        def known(values: np.ndarray) -> np.ndarray:
            sound = (stations.fault == 0) & (beyond_km == distance_km) & np.isfinite(values)
            return np.where(sound, values, np.nan)

        return {
            name: {
                "distance_km": distance_km,
                "loss_at_distance_db": known(losses[name]).round(2),
                "lowest_safe_elevation_deg": np.ceil(100 * known(elevations[name])) / 100,
            }
            for name in losses
        }

    def monthly_rows(self) -> pd.DataFrame:
        """The limiting case, with a row for each station, frequency and month."""
        monthly = np.broadcast_to(self.monthly_refractivity.round(1), (12, len(self.worst_month)))
        stations, blocks = replace(self.stations, refractivity=monthly), []
        for frequency in self.case.settings.frequency_ghz:
            km, regime = self.case.separations(stations, frequency)[LIMITING]
            blocks += [
                {
                    "frequency_ghz": frequency,
                    "month": month,
                    "surface_refractivity": monthly[row],
                    "separation_km": km[row].round(1),
                    "regime": regime_names(regime[row]),
                }
                for row, month in enumerate(MONTHS)
            ]
        return self._rows(blocks)

    def contours(self) -> pd.DataFrame:
        """A polygon for each station and frequency whose separation is known at every azimuth."""
        table, blocks = self.batch.table, []
        around = np.r_[-_OFFSETS_DEG[-2:0:-1], _OFFSETS_DEG]
        for frequency in self.case.settings.frequency_ghz:
            km, regime = self.case.separations(self.stations, frequency, _OFFSETS_DEG[:, None])[LIMITING]
            shapes = np.full(len(table), None, object)
            for site in np.flatnonzero(np.isfinite(km).all(axis=0)):
                ring = ring_polygon(
                    lat_deg=table.lat.iloc[site],
                    lon_deg=table.lon.iloc[site],
                    azimuth_deg=np.nan_to_num(self.stations.azimuth_deg[site]) + around,
                    central_angle_deg=np.degrees(np.r_[km[-2:0:-1, site], km[:, site]] / EARTH_RADIUS_KM),
                )
                shapes[site] = shapely.multipolygons(shapely.get_parts(ring))
            blocks.append(
                {
                    "frequency_ghz": frequency,
                    "label": table["name"].to_numpy(object) + f", {frequency:g} GHz",
                    "separation_km": km.max(axis=0).round(1),
                    "least_separation_km": km.min(axis=0).round(1),
                    "regime": regime_names(regime[km.argmax(axis=0), np.arange(len(table))]),
                    "note": CAVEAT,
                    "geometry": shapes,
                }
            )
        return self._rows(blocks).dropna(subset="geometry")

    def _rows(self, blocks: Sequence[Mapping[str, Array]]) -> pd.DataFrame:
        """Each block has an entry a station; a station's rows stand together, in the order of the blocks."""
        who = self.batch.rows_by({}, {})
        rows = pd.concat([who.assign(**block) for block in blocks])
        return rows.sort_values("station", kind="stable", ignore_index=True)


def station_batches(case: InterferenceCase, stations: Stations) -> Iterator[StationBatch]:
    for batch in batches(with_antennas(stations)):
        local = batch.site_climate(case.climate)
        azimuth, height = batch.table[["azimuth_deg", "antenna_height_m"]].to_numpy().T
        found, month = case.earth_stations(local, azimuth_deg=azimuth, height_m=height)
        yield StationBatch(case, batch, found, month, case.monthly_refractivity(local))


def antenna_provenance(case: InterferenceCase, stations: Stations) -> Provenance:
    return case.provenance | with_antennas(stations).provenance


def regime_names(regimes: np.ndarray) -> np.ndarray:
    return np.array([regime.name.lower() for regime in Regime], object)[regimes]
