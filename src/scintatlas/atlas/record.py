"""What every result says about itself: versions, settings, inputs, estimates and warnings."""

from __future__ import annotations

import json
import warnings
from typing import TYPE_CHECKING, Any

from scintatlas.atlas.case import Case
from scintatlas.atlas.climate import ITU
from scintatlas.atlas.link_warnings import Where
from scintatlas.atlas.warnings import scenario_warnings
from scintatlas.atlas.weather.p618_13 import Edition13
from scintatlas.config.climate import TERMS
from scintatlas.physics.refraction import LOW_ELEVATION_DEG
from scintatlas.sources import itu_maps
from scintatlas.sources.provenance import Provenance
from scintatlas.version import FORMAT_VERSION, __version__

if TYPE_CHECKING:
    from scintatlas.atlas.visibility import Visibility

_LOW_ELEVATION_DEFAULTS = {
    "p_l": (itu_maps.steep_gradient, " that runs low, most of all at sea, and the fade with it"),
    "water_fraction": (itu_maps.land, ""),
}


def case_provenance(case: Case, where: Where = None, *, lowest_station_deg: float = 90) -> Provenance:
    """Some warnings depend on `where` the results are."""
    scenario, estimates = case.scenario, []
    maps = [itu_maps.terrain, itu_maps.annual_temperature]
    if min(scenario.lowest_deg, max(lowest_station_deg, scenario.mask_deg)) < LOW_ELEVATION_DEG:
        estimates.append("Below 5°, gas and cloud are estimates along a curved path through standard layers.")
        if scenario.model == "p618":
            estimates.append(
                "Below 5°, P.618 gives the year's and the worst month's fade; a calendar month's is ours."
            )
            given = scenario.low_elevation.given("p_l", "water_fraction") if scenario.low_elevation else []
            for key, (source, caveat) in _LOW_ELEVATION_DEFAULTS.items():
                if key not in given:
                    maps.append(source)
                    estimates.append(
                        f"Below 5°, {key} is an estimate from P.453's maps{caveat}; set low_elevation.{key}."
                    )
    if "rain" in scenario.impairments:
        maps += [itu_maps.rain_rate, itu_maps.isotherm]
        estimates.append(
            "Rain beyond 5 % is an estimate, tapered to none at 10 %; so is XPD above 60° or beyond 1 %."
        )
        if scenario.link and min(case.percents) < 0.007:
            estimates.append(
                "In the worst month, rain below 0.007 % is extrapolated past 0.001 % of the year."
            )
    provenance = case.climate.provenance | itu_maps.provenance(*maps)
    if "gas" in scenario.impairments:
        provenance |= case.edition.provenance("gas", case.climate)
    if "cloud" in scenario.impairments:
        provenance |= case.edition.provenance("cloud", case.climate)
    provenance |= _of_rain_and_months(case) | Provenance({}, tuple(estimates), scenario_warnings(case, where))
    provenance |= case.link_inputs.provenance
    if case.held_orbit:
        provenance |= case.held_orbit.provenance
    if case.visibility:
        provenance |= _orbit_provenance(case.visibility, stations_state_elevation=lowest_station_deg < 90)
    return provenance


def _of_rain_and_months(case: Case) -> Provenance:
    climate, scenario = case.climate, case.scenario
    driven = climate.drives.intersection(scenario.impairments)
    estimates = {
        "The rain rate is estimated from the climate's rainfall and temperature, by P.837's Annex 1.": (
            "rain" in driven
        ),
        "Snow in the climate's precipitation counts as rain, which overstates the rain of freezing months.": (
            "rain" in driven and climate.start is None
        ),
        "The rain rate's response to warming, and the rain height's, are extrapolations. Where a month is "
        "nearly dry its change is bounded: see rain_change_bounded_months.": (
            "rain" in driven and climate.start is not None
        ),
        "Calendar months are estimates: no Recommendation gives them, so we share out the year by its "
        "rainfall, temperature and humidity.": case.monthly_percents,
        "Every month has the year's cloud, since no climate drives it.": (
            case.monthly_percents and "cloud" in scenario.impairments and "cloud" not in driven
        ),
        "The bad year is an estimate: P.678's spread of rain, stated for 0.01-2 %, serves for every term.": (
            scenario.bad_year_risk_percent
        ),
        "How much rainfall varies among years is estimated from its mean, for want of 15 years of it.": (
            scenario.bad_year_risk_percent and not climate.holds("rain_variability")
        ),
    }
    uses_months = case.monthly_percents or scenario.bad_year_risk_percent
    inputs = ITU.provenance.inputs if uses_months or "scintillation" not in climate.drives else {}
    return Provenance(inputs, tuple(text for text, applies in estimates.items() if applies))


def _drivers(case: Case) -> dict[str, str]:
    """Where each term's weather comes from."""
    climate = case.climate
    driven = climate.drives - {"gas"} if climate.is_itu else climate.drives
    return {term: case.climate_name if term in driven else "ITU maps" for term in TERMS}


def _orbit_provenance(visibility: Visibility, *, stations_state_elevation: bool) -> Provenance:
    estimate = (
        "Over the time in view, weather better than the median counts as the median's, and each "
        "elevation's own distribution is extrapolated from 0.001 to 0.0001 %."
    )
    own = "Stations with their own elevation_deg see the moving satellite always there, and at its apogee."
    return visibility.orbit.provenance | Provenance(
        {}, (estimate,), (own,) if stations_state_elevation else ()
    )


def orbit_attributes(visibility: Visibility) -> dict[str, Any]:
    orbit = visibility.orbit
    which = "the satellite" if orbit.count == 1 else f"the highest of the {orbit.count:,} satellites"
    return {
        "percent_basis": (
            f"Percents and availability_percent are shares of the time in view, when {which} is above "
            f"{visibility.mask_deg:g}°, and not of all time. Elevation, range and free-space values "
            "are those at the median elevation in view."
        ),
        "orbit_period_s": round(orbit.period_s, 2),
        "orbit_speed_km_s": round(orbit.speed_km_s, 5),
        "orbit_nodal_drift_deg_day": round(orbit.nodal_drift_deg_day, 5),
        "orbit_inclination_deg": round(orbit.inclination_deg, 4),
        "orbit_perigee_km": round(orbit.perigee_km, 2),
        "orbit_apogee_km": round(orbit.apogee_km, 2),
        "orbit_satellites": float(orbit.count),
    }


def _as_json(value: Any) -> str:
    """Sections of the config are given without their empty keys."""
    return json.dumps(value, default=lambda section: section.model_dump(mode="json", exclude_none=True))


def record(title: str, provenance: Provenance, **settings: Any) -> dict[str, Any]:
    """Global attributes: text and numbers only, with anything nested as JSON."""
    return {
        "title": title,
        "source": f"scintatlas {__version__}",
        "scintatlas_version": __version__,
        "format_version": FORMAT_VERSION,
        "editions": Edition13.recommendations,
        **{key: value if isinstance(value, str) else _as_json(value) for key, value in settings.items()},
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
        edition=case.edition.name,
        editions=case.edition.recommendations,
        driven_by=_drivers(case),
        scenario_settings=case.scenario,
        satellite_settings=case.satellite,
    ) | (orbit_attributes(case.visibility) if case.visibility else {})


def warn_of(provenance: Provenance) -> None:
    """For the Python interface; the commands print the same sentences."""
    for text in provenance.warnings:
        warnings.warn(text, stacklevel=3)
