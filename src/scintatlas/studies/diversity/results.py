"""Site diversity: what a pair of stations reaches by using whichever has the better path.

Either method leaves each station a lesser rain. The pair is at least as good as the worse station
with that rain, and at least as good as the better station alone, so it is given the better of those.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from scintatlas.atlas.case import Case
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atlas.results import Prediction
from scintatlas.atmosphere.slant_path import RainPath
from scintatlas.errors import listed
from scintatlas.physics import diversity
from scintatlas.physics.distribution import LEAST_PERCENT, MOST_PERCENT
from scintatlas.physics.joint_rain import is_too_dry
from scintatlas.sources.provenance import Provenance, estimate, recording, warn
from scintatlas.studies.diversity.gain import RainAfterGain
from scintatlas.studies.diversity.joint import JointRain, rain_probability_percent
from scintatlas.studies.diversity.pairs import Pairs
from scintatlas.variables import VARIABLES
from scintatlas.variables.path_effects import DiversityFlag

_WARNINGS = {
    DiversityFlag.SEPARATION_ABOVE_20_KM: (
        "the stations are over 20 km apart, beyond P.618's gain, which credits little for more distance; "
        "use method: joint"
    ),
    DiversityFlag.FREQUENCY_OUTSIDE_10_TO_30_GHZ: (
        "the diversity gain is extrapolated from 10-30 GHz, where it was fitted"
    ),
    DiversityFlag.GAIN_LIMITED: (
        "P.618's gain is more than the rain allows, and is cut; what remains may still be optimistic"
    ),
    DiversityFlag.STATION_NOT_SERVED: "a station has no result, so there is no diversity gain",
    DiversityFlag.TOO_DRY_TO_FIT: (
        "it rains at a station for 0.02 % of the year or less, too seldom for P.618's fit, which we extend"
    ),
    DiversityFlag.GAIN_IS_ERROR_OF_FIT: (
        "most of the gain is the error of P.618's log-normal fit, which two stations at one place would show "
        "too; do not count on it where diversity_flag is 6"
    ),
}
_BATCH = 250  # pairs


def _with_rain(alone: Prediction, rain: RainPath, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Each station's results, with only the rain that its partner cannot spare it."""
    assert alone.atmosphere.rain is not None
    left = replace(alone.atmosphere.rain, along=lambda _: rain)
    paired = Prediction(alone.case, replace(alone.atmosphere, rain=left))
    return {name: paired[name] for name in names}


def _by_gain(alone: Prediction, pairs: Pairs, linked: Sequence[str]) -> dict[str, np.ndarray]:
    rain = RainAfterGain.of(alone, pairs)
    results = _with_rain(alone, rain, ["rain_db", "attenuation_db", *linked])
    results["limited"] = np.stack([rain.is_limited(np.float32(p)) for p in alone.case.percents])
    if linked:
        outage = np.clip(100 - results["availability_percent"], LEAST_PERCENT, MOST_PERCENT)
        results["limited"] |= rain.is_limited(outage)
    return results


def _jointly(alone: Prediction, pairs: Pairs, linked: Sequence[str]) -> dict[str, np.ndarray]:
    rain = JointRain.of(alone, pairs, lambda a: a.rain_db)
    results = _with_rain(alone, rain, ["rain_db"])
    results["rain_db"] = np.tile(pairs.by_end(results["rain_db"]).min(axis=0), 2)
    results |= _with_rain(alone, JointRain.of(alone, pairs, lambda a: a.total_db), ["attenuation_db"])
    if linked:
        results |= _with_rain(
            alone, JointRain.of(alone, pairs, lambda a: -alone.link.hops[0].margin_db(a)), linked
        )
    results["by_fit"] = rain.owes_gain_to_fit(np.array(alone.case.percents, np.float32)[:, None])
    if linked:
        outage = np.clip(100 - results["availability_percent"], LEAST_PERCENT, MOST_PERCENT)
        results["by_fit"] |= rain.owes_gain_to_fit(outage)
    is_dry = is_too_dry(rain_probability_percent(alone)) & (alone["rain_db"] > 0).any(axis=0)
    return results | {"limited": np.broadcast_to(is_dry, results["rain_db"].shape)}


def _pick(values: np.ndarray, *, highest: np.ndarray) -> np.ndarray:
    """From the first axis, where `highest` is so. NaN ranks last."""
    best = np.where(np.isnan(highest), -np.inf, highest).argmax(axis=0, keepdims=True)
    return np.take_along_axis(values, best, axis=0)[0]


def _is_joint(case: Case) -> bool:
    return case.scenario.diversity is not None and case.scenario.diversity.method == "joint"


def _beyond_range(case: Case, separation_km: np.ndarray) -> dict[DiversityFlag, np.ndarray | bool]:
    if _is_joint(case):
        return {}
    low, high = diversity.FREQUENCY_RANGE_GHZ
    return {
        DiversityFlag.FREQUENCY_OUTSIDE_10_TO_30_GHZ: not low <= case.scenario.frequency_ghz <= high,
        DiversityFlag.SEPARATION_ABOVE_20_KM: separation_km > diversity.MOST_SEPARATION_KM,
    }


def _results(case: Case, pairs: Pairs) -> dict[str, np.ndarray]:
    """Each is (pairs) or (percent, pairs)."""
    linked = ["margin_db", "availability_percent", "availability_flag"] if case.scenario.has_margin else []
    names = ["rain_db", "attenuation_db", *linked]
    found = evaluate(case, pairs.site_climate(case), ["status", "elevation_deg", "azimuth_deg", *names])
    alone = {name: pairs.by_end(values) for name, values in found.items()}
    twin = {name: np.full(alone[name].shape, np.nan, np.float32) for name in names}
    twin |= {fault: np.zeros(alone["rain_db"].shape, bool) for fault in ("limited", "by_fit")}
    served = np.flatnonzero(~np.isnan(alone["rain_db"]).any(axis=(0, 1)))
    for index in (served[start : start + _BATCH] for start in range(0, served.size, _BATCH)):
        some = pairs.take(index)
        local, method = some.site_climate(case), _jointly if _is_joint(case) else _by_gain
        for name, values in method(Prediction.at(case, local), some, linked).items():
            twin[name][..., index] = some.by_end(values)

    separation_km = pairs.separation_km[0]
    limit = DiversityFlag.TOO_DRY_TO_FIT if _is_joint(case) else DiversityFlag.GAIN_LIMITED
    faults = {
        DiversityFlag.STATION_NOT_SERVED: np.isnan(twin["attenuation_db"]).any(axis=0),
        limit: twin["limited"].any(axis=0),
        DiversityFlag.GAIN_IS_ERROR_OF_FIT: twin["by_fit"].any(axis=0),
        **_beyond_range(case, separation_km),
    }
    results = {
        "status_a": alone["status"][0],
        "status_b": alone["status"][1],
        "station_separation_km": separation_km.astype(np.float32),
        "baseline_angle_deg": pairs.baseline_angle_deg(found["azimuth_deg"]).mean(axis=0, dtype=np.float32),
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
    also = _beyond_range(case, rows.station_separation_km)  # which a greater flag hides
    with recording() as provenance:
        if _is_joint(case):
            estimate(
                "Site diversity is an estimate by P.618's joint probability, which is of rain alone. "
                "Gas, cloud and scintillation stay those of one station."
            )
        else:
            estimate("The diversity gain is an empirical estimate, and is applied to rain alone.")
            if case.view.satellite is None:
                estimate("At a fixed elevation a pair is taken to lie along the path, which gains least.")
        for flag, text in _WARNINGS.items():
            if len(flagged := rows[(rows.diversity_flag == flag) | also.get(flag, False)]):
                warn(f"{text}.", key=f"{case.label}, {listed(pair_names(flagged).unique(), 4)}")
    return provenance


def pair_names(rows: pd.DataFrame) -> pd.Series:
    return rows.name_a + " + " + rows.name_b
