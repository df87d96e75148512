"""Site diversity: what a pair of stations reaches by using whichever has the better path.

P.618's gain is for two like stations. An unlike pair is at least as good as two of its worse
station, and at least as good as its better station alone, so it is given the better of those.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scintatlas.arrays import Array, lazy
from scintatlas.atlas.case import Case
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atlas.pointing import pointing_from
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results import RESULTS
from scintatlas.atlas.slant_path import RainPath, SlantPath
from scintatlas.link.margin import LEAST_PERCENT, MOST_PERCENT
from scintatlas.physics import diversity
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.stations.table import listed
from scintatlas.studies.diversity.pairs import Pairs
from scintatlas.variables import VARIABLES
from scintatlas.variables.path_effects import DiversityFlag

_WARNINGS = {
    DiversityFlag.SEPARATION_ABOVE_20_KM: (
        "the stations are over 20 km apart, beyond P.618's method, which credits little for more distance"
    ),
    DiversityFlag.FREQUENCY_OUTSIDE_10_TO_30_GHZ: (
        "the diversity gain is extrapolated from 10-30 GHz, where it was fitted"
    ),
    DiversityFlag.GAIN_LIMITED: (
        "P.618's gain is more than the rain allows, and is cut; what remains may still be optimistic"
    ),
    DiversityFlag.STATION_NOT_SERVED: "a station has no result, so there is no diversity gain",
}


@dataclass(frozen=True)
class _SharedRain(RainPath):
    """A station's, when a like station stands by."""

    frequency_ghz: float
    separation_km: np.ndarray
    elevation_deg: np.ndarray
    baseline_angle_deg: np.ndarray

    def _alone(self, percent: Array) -> dict[str, Array]:
        keys = ("frequency_ghz", "separation_km", "elevation_deg", "baseline_angle_deg")
        return {"rain_db": super().attenuation_db(percent), **{key: getattr(self, key) for key in keys}}

    def attenuation_db(self, percent: Array) -> np.ndarray:
        """Never less than if it rained at the two independently."""
        independent = super().attenuation_db(diversity.independent_percent(percent))
        return np.maximum(diversity.joint_rain_db(**self._alone(percent)), independent).astype(np.float32)

    def is_limited(self, percent: Array) -> np.ndarray:
        alone = self._alone(percent)
        return self.attenuation_db(percent) > alone["rain_db"] - diversity.diversity_gain_db(**alone) + 1e-3


@dataclass(frozen=True, kw_only=True)
class _Twinned(Prediction):
    """Each station's results, were its partner just like it."""

    pairs: Pairs

    @lazy
    def rain(self) -> _SharedRain:
        alone = RainPath.along(self.case.scenario, self.local, self.pointing)
        return _SharedRain(
            **vars(alone),
            frequency_ghz=self.case.scenario.frequency_ghz,
            separation_km=self.pairs.separation_km.ravel(),
            elevation_deg=self.pointing.elevation_deg,
            baseline_angle_deg=_baseline_angle_deg(self.pairs, self.pointing.azimuth_deg).ravel(),
        )

    @lazy
    def paths(self) -> list[SlantPath]:
        return [replace(super().paths[0], rain=self.rain)]


def _baseline_angle_deg(pairs: Pairs, azimuth_deg: np.ndarray) -> np.ndarray:
    """At a fixed elevation there is no azimuth, and 0° gives the least gain."""
    azimuth = np.broadcast_to(azimuth_deg, pairs.rows.size).reshape(2, -1)
    return np.nan_to_num(diversity.baseline_angle_deg(azimuth_deg=azimuth, bearing_deg=pairs.bearing_deg))


def _by_end(values: np.ndarray) -> np.ndarray:
    """Results at `Pairs.site_climate`, as (2, ..., pairs)."""
    return np.stack(np.split(values, 2, axis=-1))


def _twinned(case: Case, pairs: Pairs, names: list[str]) -> dict[str, np.ndarray]:
    local, linked = pairs.site_climate(case), case.scenario.link is not None
    twins = _Twinned(case, local, pointing_from(case, local), pairs=pairs)
    results = {name: RESULTS[name](twins) for name in names}
    results["limited"] = np.stack([twins.rain.is_limited(np.float32(p)) for p in case.percents])
    if linked:
        outage = np.clip(100 - results["availability_percent"], LEAST_PERCENT, MOST_PERCENT)
        results["limited"] |= twins.rain.is_limited(outage)
    return {name: _by_end(values) for name, values in results.items()}


def _pick(values: np.ndarray, *, highest: np.ndarray) -> np.ndarray:
    """From the first axis, where `highest` is so. NaN ranks last."""
    best = np.where(np.isnan(highest), -np.inf, highest).argmax(axis=0, keepdims=True)
    return np.take_along_axis(values, best, axis=0)[0]


def _results(case: Case, pairs: Pairs) -> dict[str, np.ndarray]:
    """Each is (pairs) or (percent, pairs)."""
    linked = ["margin_db", "availability_percent", "availability_flag"] if case.scenario.link else []
    names = ["rain_db", "attenuation_db", *linked]
    found = evaluate(case, pairs.site_climate(case), ["status", "elevation_deg", "azimuth_deg", *names])
    alone = {name: _by_end(values) for name, values in found.items()}
    twin = {name: np.full(alone[name].shape, np.nan, np.float32) for name in names}
    twin["limited"] = np.zeros(alone["rain_db"].shape, bool)
    if (index := np.flatnonzero(~np.isnan(alone["rain_db"]).any(axis=(0, 1)))).size:
        for name, values in _twinned(case, pairs.take(index), names).items():
            twin[name][..., index] = values

    separation_km, (low, high) = pairs.separation_km[0], diversity.FREQUENCY_RANGE_GHZ
    faults = {
        DiversityFlag.STATION_NOT_SERVED: np.isnan(twin["attenuation_db"]).any(axis=0),
        DiversityFlag.GAIN_LIMITED: twin["limited"].any(axis=0),
        DiversityFlag.FREQUENCY_OUTSIDE_10_TO_30_GHZ: not low <= case.scenario.frequency_ghz <= high,
        DiversityFlag.SEPARATION_ABOVE_20_KM: separation_km > diversity.MOST_SEPARATION_KM,
    }
    results = {
        "status_a": alone["status"][0],
        "status_b": alone["status"][1],
        "station_separation_km": separation_km.astype(np.float32),
        "baseline_angle_deg": _baseline_angle_deg(pairs, found["azimuth_deg"]).mean(axis=0, dtype=np.float32),
        "elevation_deg": alone["elevation_deg"].mean(axis=0),
        "diversity_flag": np.select(list(faults.values()), list(faults), DiversityFlag.WITHIN_RANGE),
        "single_rain_db": np.fmax(*alone["rain_db"]),
        "diversity_gain_db": _pick(alone["rain_db"] - twin["rain_db"], highest=alone["rain_db"]),
    }
    for name in names[1:]:
        ranked = "availability_percent" if name == "availability_flag" else name
        sign = -1 if name == "attenuation_db" else 1
        merit, twin_merit = sign * alone[ranked], sign * twin[ranked]
        single, worse_twin = _pick(alone[name], highest=merit), _pick(twin[name], highest=-twin_merit)
        results[f"single_{name}"] = single
        results[name] = np.where(twin_merit.min(axis=0) > np.fmax(*merit), worse_twin, single)
    return results


def diversity_rows(case: Case, pairs: Pairs) -> pd.DataFrame:
    """A row for each pair and percent."""
    count = pairs.rows.shape[1]
    columns = {"pair": np.arange(count) + 1}
    for end, side in enumerate("ab"):
        columns |= {f"{key}_{side}": pairs.column(key)[end] for key in ("name", "lat", "lon")}
    columns |= {"percent": np.array(case.percents)[:, None], **_results(case, pairs)}
    shape = (len(case.percents), count)
    frame = pd.DataFrame({name: np.broadcast_to(values, shape).T.ravel() for name, values in columns.items()})
    return frame.astype({name: "Int16" for name in frame if name in VARIABLES and VARIABLES[name].is_integer})


def diversity_provenance(case: Case, rows: pd.DataFrame) -> Provenance:
    estimates = ["The diversity gain is an empirical estimate, and is applied to rain alone."]
    if case.satellite is None:
        estimates.append("At a fixed elevation a pair is taken to lie along the path, which gains least.")
    low, high = diversity.FREQUENCY_RANGE_GHZ
    # A greater flag hides these two.
    also = {
        DiversityFlag.SEPARATION_ABOVE_20_KM: rows.station_separation_km > diversity.MOST_SEPARATION_KM,
        DiversityFlag.FREQUENCY_OUTSIDE_10_TO_30_GHZ: not low <= case.scenario.frequency_ghz <= high,
    }
    warnings = []
    for flag, text in _WARNINGS.items():
        if len(flagged := rows[(rows.diversity_flag == flag) | also.get(flag, False)]):
            warnings.append(
                f"Scenario {case.scenario_name}, {listed(pair_names(flagged).unique(), 4)}: {text}."
            )
    return Provenance(estimates=tuple(estimates), warnings=tuple(warnings))


def pair_names(rows: pd.DataFrame) -> pd.Series:
    return rows.name_a + " + " + rows.name_b
