"""The interference margin of each earth station with each terrestrial terminal."""

import numpy as np
import pandas as pd

from scintatlas.errors import InputError
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position
from scintatlas.geometry.sphere import bearing_deg, central_angle_deg
from scintatlas.sources.provenance import Provenance, include, recording, warn
from scintatlas.sources.stations import Stations
from scintatlas.sources.stations.antennas import read_terminals
from scintatlas.studies.interference.case import EarthStations, InterferenceCase, Terminals, first_regime
from scintatlas.studies.interference.formulas.troposcatter import FARTHEST_KM, REFRACTIVITY_RANGE
from scintatlas.studies.interference.tables import StationBatch, regime_names, station_batches
from scintatlas.variables.interference import CAVEAT, Regime

ALL_ROWS = 100_000  # a table that would be longer leaves out the pairs beyond the method's range
MOST_ROWS = 3_000_000
_AT_ONCE = 250_000
_NEAREST_KM = 1.0


def pair_margins(case: InterferenceCase, stations: Stations) -> tuple[pd.DataFrame, Provenance]:
    """A row for each station, terminal and frequency, worst first, and what the terminals add to the record.

    A margin that cannot be known comes before all others, unless the station cannot see its satellite.
    """
    terminals = read_terminals(case.settings, key=f"interference.{case.name}")
    far_ends, frequencies = terminals.table, case.settings.frequency_ghz
    complete = len(stations.table) * len(far_ends) * len(frequencies) <= ALL_ROWS
    with recording() as provenance:
        include(terminals.provenance)
        if not complete:
            warn("pairs more than 1,000 km apart are left out of pairs.csv.", key=f"Study {case.name}")

    frames, step = [], max(_AT_ONCE // len(far_ends), 1)
    for some in station_batches(case, stations):
        for start in range(0, len(some.batch.table), step):
            lat, lon, _ = map(np.asarray, _at(some.batch.table.iloc[start : start + step]))
            apart_km = _distance_km(Position(lat[:, None], lon[:, None]), _at(far_ends))
            near, far = np.nonzero(complete | (apart_km <= FARTHEST_KM))
            frames += [_margins(some, start + near, far_ends.iloc[far], f) for f in frequencies]
            if sum(map(len, frames)) > MOST_ROWS:
                raise InputError(
                    f"interference.{case.name}.terminals: over {MOST_ROWS:,} pairs within 1,000 km, "
                    "the limit; split a list, or use fewer frequencies"
                )
    pairs = pd.concat(frames, ignore_index=True)
    idle = pairs.regime == Regime.BELOW_MINIMUM_ELEVATION.name.lower()
    order = np.lexsort([pairs.distance_km, pairs.interference_margin_db.fillna(-np.inf), idle])
    return pairs.take(order).reset_index(drop=True), provenance


def _at(table: pd.DataFrame) -> Position:
    return Position(table.lat.to_numpy(), table.lon.to_numpy())


def _distance_km(here: Position, there: Position) -> np.ndarray:
    return EARTH_RADIUS_KM * np.radians(central_angle_deg(site=here, target=there))


def _margins(
    some: StationBatch, index: np.ndarray, far_ends: pd.DataFrame, frequency_ghz: float
) -> pd.DataFrame:
    """Station `index[i]` of the batch with row i of `far_ends`."""
    near_ends = some.batch.table[["name", "lat", "lon"]].iloc[index]
    stations = EarthStations(**{key: values[index] for key, values in vars(some.stations).items()})
    here, there = _at(near_ends), _at(far_ends)
    km, bearing = _distance_km(here, there), bearing_deg(site=here, target=there)
    turned = far_ends.azimuth_deg.to_numpy() - bearing_deg(site=there, target=here)
    diameter, height, power = far_ends[["antenna_diameter_m", "antenna_height_m", "power_dbw"]].to_numpy().T
    terminals = Terminals(diameter, height, power, np.nan_to_num(np.abs((turned + 180) % 360 - 180)))
    encounter = some.case.encounter(stations, frequency_ghz, terminals)
    path, off_axis = encounter.path, stations.off_axis_deg(bearing - stations.azimuth_deg)
    parts, beyond_km, in_sight = (
        encounter.dish.parts(off_axis),
        km.clip(path.sight_km, FARTHEST_KM),
        km < path.sight_km,
    )

    direct_db = path.free_space_db(km.clip(_NEAREST_KM)) - encounter.terminal_gain_dbi
    direct = np.array([direct_db - part.horizon_gain_dbi for part in parts.values()])
    losses = np.where(in_sight, direct, [encounter.loss_db(part, beyond_km) for part in parts.values()])
    known = (stations.fault == 0) & (km >= _NEAREST_KM)
    loss, horizon_gain = (
        np.where(known, losses.min(axis=0), np.nan),
        encounter.dish.gain_towards_dbi(off_axis),
    )
    by_horizon = np.isclose(loss, path.loss_db(beyond_km) - horizon_gain - encounter.terminal_gain_dbi)
    regime = first_regime(
        stations.fault,
        (km < _NEAREST_KM, Regime.CLOSER_THAN_1_KM),
        (in_sight, Regime.WITHIN_HORIZON),
        (km > FARTHEST_KM, Regime.BEYOND_1000_KM),
        (stations.refractivity < REFRACTIVITY_RANGE[0], Regime.REFRACTIVITY_BELOW_245),
        (by_horizon & path.diffracts(beyond_km), Regime.DIFFRACTION),
    )
    return pd.DataFrame(
        {
            "station": near_ends.index + 1,
            "name": near_ends["name"].array,
            "terminal": far_ends.index + 1,
            "terminal_name": far_ends["name"].array,
            "frequency_ghz": frequency_ghz,
            "interference_margin_db": (loss - encounter.required_loss_db).round(2),
            "distance_km": km.round(2),
            "regime": pd.array(regime_names(regime), "string"),
            "part": pd.array(
                np.where(known, np.array([*parts], object)[losses.argmin(axis=0)], None), "string"
            ),
            "bearing_deg": bearing.round(2),
            "off_axis_deg": off_axis.round(2),
            "terminal_gain_dbi": encounter.terminal_gain_dbi.round(2),
            "loss_db": loss.round(2),
            "required_loss_db": encounter.required_loss_db.round(2),
            "worst_month": pd.array(some.worst_month[index], "Int16"),
            "terminal_lat": there.lat_deg,
            "terminal_lon": there.lon_deg,
            "note": CAVEAT,
        }
    )
