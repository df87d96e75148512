"""Warnings: what is computed all the same, but is beyond a method's range or hard to believe."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.case import Case
from scintatlas.atlas.moving.about import sky_warnings
from scintatlas.atlas.places import Places
from scintatlas.atlas.view import satellite_position, view_from
from scintatlas.config.link import End, Link
from scintatlas.geometry.look import Position, look_angles
from scintatlas.link.terms import dish_gain_dbi
from scintatlas.sources.sampling import Sites
from scintatlas.variables import SERVED, Status
from scintatlas.variables.display import flag_label

if TYPE_CHECKING:
    import pandas as pd

_RANGES_GHZ = {
    "p618": ("P.618's scintillation method", 4, 55),
    "karasawa": ("Karasawa's model", 7, 14),
    "gas": ("the gas method", 1, 350),
    "cloud": ("the cloud method", 0, 200),
    "rain": ("the rain method", 1, 55),
}
_BELIEVABLE_NOISE_K = (10, 20_000)


def _of(case: Case, texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(f"Scenario {case.scenario_name}: {text}" for text in texts)


def scenario_cautions(case: Case) -> tuple[str, ...]:
    link = case.scenario.link
    return _of(case, [*_beyond_ranges(case), *(_likely_slips(case, link) if link else ())])


def _beyond_ranges(case: Case) -> list[str]:
    scenario, f, found = case.scenario, case.scenario.frequency_ghz, []
    stated = [_RANGES_GHZ[key] for key in (scenario.model, *scenario.impairments) if key in _RANGES_GHZ]
    if "rain" in scenario.impairments:
        stated.append(("the XPD method", 4, 55))
    if beyond := [f"{method} ({low}-{high} GHz)" for method, low, high in stated if not low <= f <= high]:
        ionosphere = " Ionospheric scintillation is not included." if f < 4 else ""
        found.append(f"{f:g} GHz is outside the range of {' and '.join(beyond)}; extrapolated.{ionosphere}")
    if scenario.model == "karasawa":
        if scenario.elevation_deg is None or scenario.elevation_deg > 30:
            found.append(
                "Karasawa's model was verified up to 30° of elevation; above that it is extrapolated."
            )
        if min(case.percents) < 0.01:
            found.append("Karasawa's model is stated down to 0.01 %; below that it is extrapolated.")
    found += sky_warnings(scenario, case.sky) if case.sky else []
    return found


def _terminal(link: Link) -> End:
    return link.receiver if link.direction == "down" else link.transmitter


def _likely_slips(case: Case, link: Link) -> Iterator[str]:
    """Raises InputError for a feeder that cannot work."""
    scenario, (quietest, noisiest) = case.scenario, _BELIEVABLE_NOISE_K
    somewhere = Places(Sites.points(lat=[0], lon=[0]), case.climate)
    receiving = link_budget(case, view_from(case, somewhere)).mapped.receiving
    if link.direction == "down" and link.receiver.given("g_over_t_dbk"):
        noise_k = receiving.system_noise_k.item()
        if not quietest <= noise_k <= noisiest:
            yield (
                f"With a {scenario.antenna_diameter_m:g} m dish, g_over_t_dbk implies a system noise of "
                f"{noise_k:,.1f} K, which sets noise_rise_db. Check both, or give the receiver's parts."
            )
    if 0 < (link.receiver.lna_noise_k or 0) < 3:
        yield f"lna_noise_k is only {link.receiver.lna_noise_k:g} K; is it a noise figure in dB?"
    if link.required and link.required.bit_rate_bps < 1000:
        yield f"bit_rate_bps is only {link.required.bit_rate_bps:g} bit/s; for Mbit/s, add e6."
    perfect_dbi = dish_gain_dbi(
        diameter_m=scenario.antenna_diameter_m, frequency_ghz=scenario.frequency_ghz, efficiency=1
    )
    # A short backfire or a horn can beat its own aperture by a little.
    if (gain_dbi := _terminal(link).gain_dbi) is not None and gain_dbi > perfect_dbi + 3:
        yield (
            f"gain_dbi is {gain_dbi:g}, but a perfect {scenario.antenna_diameter_m:g} m dish has "
            f"{perfect_dbi:.1f}. Scintillation follows antenna_diameter_m; check both."
        )


def station_cautions(case: Case, table: pd.DataFrame) -> tuple[str, ...]:
    """Where the stations' own columns and the scenario pull apart."""
    scenario, found = case.scenario, []
    if scenario.link and (table.antenna_diameter_m.dropna() != scenario.antenna_diameter_m).any():
        terminal = _terminal(scenario.link)
        found += [
            f"stations with their own antenna_diameter_m keep its {key}. Give the terminal by its parts, "
            "without gain_dbi, for the budget to follow the dish."
            for key in ("gain_dbi", "g_over_t_dbk", "eirp_dbw")
            if getattr(terminal, key, None) is not None
        ]
    if case.satellite and not case.sky:
        own = table[table.elevation_deg.notna()]
        true_deg = look_angles(site=Position(own.lat, own.lon), satellite=satellite_position(case))[0]
        if len(hidden := own.name[true_deg < 0]):
            found.append(
                f"the satellite is below the horizon at {len(hidden):,} of the stations that state their own "
                f"elevation_deg, such as {hidden.iloc[0]!r}; the stated elevation is used."
            )
    return _of(case, found)


def status_cautions(case: Case, statuses: Iterable[np.ndarray], *, of: str) -> tuple[str, ...]:
    """From the statuses of all the cells or stations, in any number of parts."""
    counts = sum((np.bincount(part.ravel(), minlength=len(Status)) for part in statuses), np.zeros(1, int))
    unserved = not counts.take(SERVED).any()
    # A footprint's edge and a land-only climate's seas are expected; a station without results is not.
    notable = [Status.OUTSIDE_MODEL_RANGE, *([Status.NO_CLIMATE_DATA] if of == "stations" else [])]
    found = [
        f"{counts[status]:,} with status {status.value} ({flag_label(status)})"
        for status in (Status if unserved else notable)
        if counts[status]
    ]
    lead = f"on {case.climate_name}, of {counts.sum():,} {of}{' none is served' * unserved}"
    return _of(case, [f"{lead}: {', '.join(found)}."] if found else [])
