"""The lines of `scintatlas point` on the rest of the path."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atmosphere.climate import SiteClimate
from scintatlas.studies.base import AtPoint
from scintatlas.studies.path_effects.effects import (
    is_served,
    path_provenance,
    path_variables,
    with_path_effects,
)
from scintatlas.studies.path_effects.sun_outages import outage_columns, sun_outages

_LINES = {
    "doppler_shift_hz": ("Doppler shift, up to ±", "Hz"),
    "doppler_rate_hz_s": ("  its rate, up to ±", "Hz/s"),
    "ionospheric_delay_ns": ("Ionospheric delay", "ns"),
    "faraday_rotation_deg": ("Faraday rotation", "°"),
    "polarization_loss_db": ("  its loss, up to", "dB"),
    "excess_path_m": ("Excess path", "m"),
    "ground_noise_k": ("Ground noise, at most", "K"),
}


def at_point(case: Case, local: SiteClimate) -> AtPoint:
    found = with_path_effects(case, local, ["status", *path_variables(case)])
    served = is_served(found.pop("status"))
    results: dict[str, Any] = {name: values[..., 0] for name, values in found.items()}
    if "sun_outage_s_per_year" in results:
        results["sun_outages"] = _listed_outages(case, local, served=served)
    return AtPoint(results, list(_lines(results, moves=case.view.moves)), path_provenance(case))


def _listed_outages(case: Case, local: SiteClimate, *, served: np.ndarray) -> list[dict[str, Any]]:
    """Under the names of sun_outages.csv."""
    columns = {
        name: np.datetime_as_string(values, timezone="UTC").tolist()
        if values.dtype.kind == "M"
        else values.astype(float).round(3).tolist()
        for name, values in outage_columns(sun_outages(case, local.place, served=served)).items()
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _lines(site: dict[str, Any], *, moves: bool) -> Iterator[str]:
    if names := [name for name in _LINES if name in site]:
        yield f"\nRest of the path (not in the margin{'; the worst in view' * moves})"
    for name in names:
        label, unit = _LINES[name]
        yield f"  {label:<24}" + ("-".rjust(10) if np.isnan(site[name]) else f"{site[name]:10.2f} {unit}")
    if "sun_outages" not in site:
        return
    days, minutes = len(site["sun_outages"]), site["sun_outage_s_per_year"] / 60
    yield f"\nSun outages (not in the availability): {days} days, {minutes:.0f} minutes in all"
    for outage in site["sun_outages"]:
        (date, start), (_, end) = (
            outage[key].removesuffix("Z").split("T") for key in ("start_utc", "end_utc")
        )
        yield f"  {date}  {start} to {end} UTC{outage['outage_duration_s'] / 60:7.1f} min"
