"""`scintatlas point`: one site's fades and its link budget, line by line."""

import json
import math
from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atlas.orbit_text import orbit_motion, orbit_shape
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.record import case_provenance, orbit_attributes
from scintatlas.atlas.site_climate import SiteClimate, StationValues
from scintatlas.atlas.warnings import altitude_warnings
from scintatlas.errors import InputError
from scintatlas.pipeline.settings import find_config
from scintatlas.sources.provenance import Provenance
from scintatlas.sources.sampling import Sites
from scintatlas.studies.base import AtPoint
from scintatlas.studies.registry import site_studies
from scintatlas.variables import SERVED, Status
from scintatlas.variables.atlas import Availability
from scintatlas.variables.display import MONTH_NAMES, flag_label
from scintatlas.variables.wording import availability_text
from scintatlas.version import __version__

_MONTH_NAMES = [name[:3] for name in MONTH_NAMES]
_BY_PERCENT = {
    "fade_annual_db": "Scintillation fade",
    "fade_worst_month_db": "  in the worst month",
    "gas_db": "Gas",
    "cloud_db": "Cloud",
    "rain_db": "Rain",
    "attenuation_db": "Total attenuation",
    "xpd_db": "XPD",
    "noise_rise_db": "Noise rise",
    "margin_db": "Margin",
    "margin_worst_month_db": "  in the worst month",
}


def point(
    config_path: str | None,
    *,
    lat: float,
    lon: float,
    altitude_m: float | None,
    scenario: str | None,
    climate: str | None,
    as_json: bool,
) -> int:
    if not abs(lat) <= 90:
        raise InputError(f"--lat: latitude {lat:g} is beyond ±90°; are --lat and --lon swapped?")
    if not -180 <= lon <= 360:
        raise InputError(f"--lon: longitude {lon:g} is outside −180..360°")
    if altitude_m is not None and not -500 <= altitude_m <= 9000:
        raise InputError(f"--altitude-m: {altitude_m:g} is outside −500..9000 m")
    config = find_config(config_path)
    if scenario is None and len(config.scenarios) > 1:
        raise InputError(f"--scenario is needed; choose from: {', '.join(config.scenarios)}")
    case = Case.open(
        config,
        climate=climate or next(iter(config.climates)),
        scenario=scenario or next(iter(config.scenarios)),
    )
    own = StationValues(altitude_km=None if altitude_m is None else np.array([altitude_m / 1000]))
    local = SiteClimate(Sites.points(lat=[lat], lon=[lon]), case.climate, own)
    results = evaluate(case, local, case.variables("climate", "scintillation", "margin"))
    added = [study.point(case, local) for study in site_studies(case.scenario)]
    provenance = reduce(or_, (part.provenance for part in added), case_provenance(case, local))
    if altitude_m is not None:
        provenance |= Provenance(
            warnings=altitude_warnings(local.sites, np.array([altitude_m]), lambda _: "The site")
        )
    served = results["status"][0] in SERVED
    lines = Prediction.at(case, local).budget.lines() if case.scenario.link and served else {}
    site = {
        "scintatlas_version": __version__,
        "climate": case.climate_name,
        "scenario": case.scenario_name,
        "lat": lat,
        "lon": lon,
        "altitude_m": round(1000 * local.altitude_km.item(), 1),
        **(orbit_attributes(case.visibility) if case.visibility else {}),
        "percent": list(case.percents),
        **{name: _plain(values[..., 0]) for name, values in results.items()},
        "budget": {
            part: {key: _plain(np.squeeze(v)) for key, _, _, v in rows} for part, rows in lines.items()
        },
        **{name: _plain(values) for part in added for name, values in part.results.items()},
        "estimates": provenance.estimates,
        "warnings": provenance.warnings,
    }
    print(
        json.dumps(site, indent=1) if as_json else "\n".join(_table(case, site, lines, added, served=served))
    )
    return 0


def _plain(values: Any) -> Any:
    """Nested lists, with null for an empty value and no digits beyond float32's."""
    if isinstance(values, list):
        return values
    if values.ndim:
        return [_plain(value) for value in values]
    number = float(f"{values:.8g}")
    return None if math.isnan(number) else int(number) if number.is_integer() else number


def _row(label: str, values: list[Any], form: str = "8.2f") -> str:
    return f"{label:<24}" + "".join("-".rjust(int(form[0])) if v is None else format(v, form) for v in values)


def _geometry(case: Case, site: dict[str, Any]) -> Iterator[str]:
    azimuth = "" if site["azimuth_deg"] is None else f", azimuth {site['azimuth_deg']:.2f}°"
    look = f"{site['elevation_deg']:.2f}°{azimuth}, range {site['range_km']:,.0f} km"
    if case.visibility is None:
        yield f"Elevation {look}"
        return
    yield from (
        f"{case.scenario.satellite}: {orbit_shape(case.visibility.orbit)}",
        orbit_motion(case.visibility.orbit),
    )
    if share := site["time_in_view_percent"]:
        daily = f"{1440 * share / 100:.1f} min a day"
        yield f"In view above {case.scenario.mask_deg:g}° for {share:.5g} % of the time, " + daily
        yield f"Median elevation {look}"
    else:
        yield f"Never in view above {case.visibility.mask_deg:g}°; highest elevation {look}"


def _availability(site: dict[str, Any]) -> str:
    text = f"Availability: {availability_text(site['availability_percent'], site['availability_flag'])}"
    if "availability_all_time_percent" not in site:
        return text
    bound = "at least " * (site["availability_flag"] != Availability.SOLVED)
    return f"{text} of the time in view, {bound}{site['availability_all_time_percent']:.4f} % of all time"


def _table(
    case: Case, site: dict[str, Any], lines: dict[str, Any], added: list[AtPoint], *, served: bool
) -> Iterator[str]:
    yield (
        f"{site['scenario']} on climate {site['climate']} at {site['lat']:g}°, {site['lon']:g}°, "
        f"{site['altitude_m']:.0f} m"
    )
    yield from _geometry(case, site)
    if site["status"] != Status.FINE:
        yield f"Status {site['status']}: {flag_label(Status(site['status']))}"
    if not served:
        return
    for part, rows in lines.items():
        yield f"\n{part.capitalize()}{', at the median elevation' if case.visibility else ''}"
        yield from (f"  {label:<24}{site['budget'][part][key]:10.2f} {unit}" for key, label, unit, _ in rows)
    yield "\n" + _row(
        "Percent of time in view" if case.visibility else "Percent of time", site["percent"], "8g"
    )
    if case.visibility:
        yield _row("Elevation is under, °", site["elevation_not_reached_deg"])
    yield from (_row(f"{label}, dB", site[name]) for name, label in _BY_PERCENT.items() if name in site)
    if site["beam_spreading_db"]:
        yield f"The fade includes {site['beam_spreading_db']:.2f} dB of beam spreading."
    if site.get("availability_flag") is not None:
        yield f"\n{_availability(site)}"
    yield "\n" + _row(f"Month (worst: {_MONTH_NAMES[site['worst_month'] - 1]})", _MONTH_NAMES, ">6")
    yield _row("N_wet", site["n_wet"], "6.1f")
    yield _row("σ, dB", site["sigma_db"], "6.3f")
    yield from (line for part in added for line in part.lines)
    for kind in ("estimates", "warnings"):
        yield from (f"{kind[:-1].capitalize()}: {text}" for text in site[kind])
