"""What every result says about itself: versions, settings, inputs, estimates and warnings."""

import json
import warnings
from typing import Any

from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.case import Case
from scintatlas.atlas.moving.about import sky_attributes, sky_provenance, sky_warnings
from scintatlas.atlas.places import Places
from scintatlas.atlas.view import view_from
from scintatlas.physics.refraction import LOW_ELEVATION_DEG
from scintatlas.sources import itu_maps
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.sampling import Sites
from scintatlas.version import FORMAT_VERSION, __version__

EDITIONS = (
    "ITU-R P.453-14, P.618-13 (P.618-14 below 5 degrees), P.676-12 Annex 2, P.835-6, P.836-6, P.837-7, "
    "P.838-3, P.839-4, P.840-8, P.1510-1, P.1511-2; Karasawa and Yasukawa 1988"
)
_RANGES_GHZ = {
    "p618": ("P.618's scintillation method", 4, 55),
    "karasawa": ("Karasawa's model", 7, 14),
    "gas": ("the gas method", 1, 350),
    "cloud": ("the cloud method", 0, 200),
    "rain": ("the rain method", 1, 55),
}
_MAPS = {
    "gas": (itu_maps.water_vapour, itu_maps.oxygen_lines, itu_maps.water_lines),
    "cloud": (itu_maps.cloud,),
    "rain": (itu_maps.rain_rate, itu_maps.isotherm),
    "scintillation": (),
}
_LOW_ELEVATION_DEFAULTS = {
    "p_l": (itu_maps.steep_gradient, " that runs low, most of all at sea, and the fade with it"),
    "water_fraction": (itu_maps.land, ""),
}
_QUIETEST_RECEIVER_K = 10


def range_warnings(case: Case) -> tuple[str, ...]:
    """Where the scenario goes beyond a method's stated range, or past belief, but is still computed."""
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
    if scenario.link:
        somewhere = Places(Sites.points(lat=[0], lon=[0]), case.climate)
        receiving = link_budget(case, view_from(case, somewhere)).mapped.receiving
        if scenario.link.direction == "down" and scenario.link.receiver.given("g_over_t_dbk"):
            noise_k = receiving.system_noise_k.item()
            if noise_k < _QUIETEST_RECEIVER_K:
                found.append(
                    f"With this dish, g_over_t_dbk implies a system noise of only {noise_k:.2g} K, which "
                    "inflates noise_rise_db. Check it, or give the receiver by its parts."
                )
    return tuple(f"Scenario {case.scenario_name}: {text}" for text in found)


def warn_of_ranges(case: Case) -> None:
    """For the Python interface; commands print the same sentences."""
    for text in range_warnings(case) + (case.sky.orbit.provenance.warnings if case.sky else ()):
        warnings.warn(text, stacklevel=3)


def case_provenance(case: Case, *, lowest_station_deg: float = 90) -> Provenance:
    scenario, estimates = case.scenario, []
    maps = [
        itu_maps.terrain,
        itu_maps.annual_temperature,
        *(m for i in scenario.impairments for m in _MAPS[i]),
    ]
    lowest_deg = scenario.mask_deg if scenario.elevation_deg is None else scenario.elevation_deg
    if min(lowest_deg, max(lowest_station_deg, scenario.mask_deg)) < LOW_ELEVATION_DEG:
        estimates.append("Below 5°, gas and cloud are estimates along a curved path through standard layers.")
        if scenario.model == "p618":
            estimates.append(
                "Below 5°, P.618 gives the year's fade; the monthly fades are our extension of it."
            )
            given = scenario.low_elevation.given("p_l", "water_fraction") if scenario.low_elevation else []
            for key, (source, caveat) in _LOW_ELEVATION_DEFAULTS.items():
                if key not in given:
                    maps.append(source)
                    estimates.append(
                        f"Below 5°, {key} is an estimate from P.453's maps{caveat}; set low_elevation.{key}."
                    )
    if "rain" in scenario.impairments:
        estimates.append(
            "Rain beyond 5 % is an estimate, tapered to none at 50 %; so is XPD above 60° or beyond 1 %."
        )
        if scenario.link and min(case.percents) < 0.007:
            estimates.append(
                "In the worst month, rain below 0.007 % is extrapolated past 0.001 % of the year."
            )
    inputs = {name: digest for source in maps for name, digest in source.inputs.items()}
    provenance = case.climate.provenance | Provenance(inputs, tuple(estimates), range_warnings(case))
    for grid in case.gain_grids.values():
        provenance |= grid.provenance
    if case.sky:
        provenance |= sky_provenance(case.sky, stations_state_elevation=lowest_station_deg < 90)
    return provenance


def record(title: str, provenance: Provenance, **settings: Any) -> dict[str, Any]:
    """Global attributes: text and numbers only, with anything nested as JSON."""
    return {
        "title": title,
        "source": f"scintatlas {__version__}",
        "scintatlas_version": __version__,
        "format_version": FORMAT_VERSION,
        "editions": EDITIONS,
        **{key: value if isinstance(value, str) else json.dumps(value) for key, value in settings.items()},
        "inputs": json.dumps(provenance.inputs),
        "estimates": "\n".join(provenance.estimates) or "none",
        "warnings": "\n".join(provenance.warnings) or "none",
    }


def case_record(case: Case, provenance: Provenance) -> dict[str, Any]:
    return record(
        f"Scenario {case.scenario_name} on climate {case.climate_name}",
        provenance,
        climate=case.climate_name,
        scenario=case.scenario_name,
        scenario_settings=case.scenario.model_dump(mode="json", exclude_none=True),
        satellite_settings=case.satellite and case.satellite.model_dump(mode="json", exclude_none=True),
    ) | (sky_attributes(case.sky) if case.sky else {})
