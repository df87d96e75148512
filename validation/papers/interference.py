"""Interference with terrestrial relays in NBS Technical Note 126"""

from functools import cache

import numpy as np
import pandas as pd

from scintatlas.config.load import load_config
from scintatlas.sources.stations import read_stations
from scintatlas.studies.interference.case import LIMITING, InterferenceCase
from scintatlas.studies.interference.formulas.pattern import SIDE_LOBE_BEAMWIDTHS, Dish
from scintatlas.studies.interference.tables import station_batches
from validation.base import Comparison, example

NOTE = "NBS Technical Note 126"
FOOT_M, MILE_KM = 0.3048, 1.609344


def rows(study, *, miles=150, **changes):
    """separation.csv of a study in the example, by part and frequency, with some settings changed."""
    config = example("nbs126").model_dump(exclude_unset=True)
    settings = config["interference"][study]
    for key, value in {"distance_km": miles * MILE_KM, **changes}.items():
        settings[key] = settings[key] | value if isinstance(value, dict) else value
    case = InterferenceCase.open(load_config(config), climate="itu", study=study)
    (found,) = station_batches(case, _stations())
    table = found.separation_rows().set_index("frequency_ghz")
    table["miles"] = table.separation_km / MILE_KM
    return dict(iter(table.groupby("part")))


@cache
def _stations():
    return read_stations(example("nbs126").stations)


def _refractivity_shifts_db():
    """In the isotropic path's loss, at 245 and at 335: both distances and all four frequencies."""

    def loss(n):
        found = (rows("example-1", miles=miles, surface_refractivity=n) for miles in (100, 150))
        return np.array([each["isotropic"].loss_at_distance_db for each in found])

    return loss(245) - loss(301), loss(335) - loss(301)


def check_antennas(table):
    listed = table("nbs126_antennas")
    dish = Dish(listed.frequency_ghz, listed.diameter_ft * FOOT_M, 0.56, 20, 0)
    width_mrad = 1e3 * np.radians(dish.beamwidth_deg)
    yield Comparison(NOTE, "gains, table 2", dish.gain_dbi, listed.gain_dbi, 0.1, "dB")
    yield Comparison(NOTE, "beamwidths, table 2", width_mrad, listed.beamwidth_mrad, 1, "%")
    lobes = SIDE_LOBE_BEAMWIDTHS * width_mrad[listed.diameter_ft == 60]
    yield Comparison(NOTE, "first side lobes, whose ratio we took from it", lobes, [33, 16.3, 5, 3.3], 1, "%")


def check_examples():
    first, second = rows("example-1"), rows("example-2")
    both = pd.concat([first[LIMITING], second[LIMITING]])
    yield Comparison(
        NOTE, "noise of −121 and −134 dBW", both.noise_dbw, np.repeat([-121, -134], 4), 0.5, "dB"
    )
    required = np.repeat([147, 137], 4)
    yield Comparison(NOTE, "required losses of 147 and 137 dB", both.required_loss_db, required, 0.5, "dB")
    miles = first["isotropic"].miles[1]
    yield Comparison(NOTE, "isotropic path at 1 GHz clears within 100-150 miles", miles, 125, 25, "miles")
    shifts = np.array(_refractivity_shifts_db()).T
    yield Comparison(NOTE, "about ±5 dB for N_s of 245 and 335", shifts, [5, -5], 2, "dB")


def _each(values, unit, form=".0f"):
    return f"{', '.join('none' if np.isnan(v) else format(v, form) for v in values)}{unit}"


def _span(values):
    return f"{np.min(values):+.1f} to {np.max(values):+.1f} dB"


def _conclusions():
    """What the Note states, what we find, and whether that bears it out."""
    near, far = rows("example-1", miles=100), rows("example-1")
    required = far[LIMITING].required_loss_db.iloc[0]
    loss = near["isotropic"].loss_at_distance_db
    yield (
        "Example 1: at 100 miles the isotropic path loses less than the 147 dB required",
        _each(loss, " dB", ".1f"),
        loss < required,
    )
    short = required - loss
    yield ("It falls short by 19 dB at 1 GHz", f"{short[1]:.1f} dB", abs(short[1] - 19) <= 2)
    yield (
        "and by less at the other frequencies",
        _each(short.loc[2:], " dB", ".1f"),
        short.loc[2:] < short[1],
    )
    loss = rows("example-1", miles=100, terminal={"antenna_diameter_m": None, "gain_dbi": 0})["isotropic"]
    loss = loss.loss_at_distance_db
    yield ("With the relay turned away, 100 miles suffice", _each(loss, " dB", ".1f"), loss >= required)
    lowest = far[LIMITING].lowest_safe_elevation_deg
    yield ("150 miles suffice with the main beam at about 5°", _each(lowest, "°", ".1f"), lowest <= 5.5)
    yield ("Above 1 GHz it may be lower", "as above", lowest.loc[2:] < lowest[1])
    powers = [rows("example-1", transmitter={"power_dbw": p})[LIMITING].required_loss_db[1] for p in (3, 36)]
    yield ("3 and 36 dBW require 120 and 153 dB", _each(powers, " dB"), np.round(powers) == [120, 153])

    larger, smaller = (
        rows("example-1", earth_station={"antenna_diameter_m": feet * FOOT_M}) for feet in (120, 30)
    )
    beam = far["main_beam"].loss_at_distance_db
    change = larger["main_beam"].loss_at_distance_db - beam
    yield (
        "A 120 ft dish lowers the main beam's loss by less than 6 dB",
        _each(change, " dB", "+.1f"),
        change > -6,
    )
    change = smaller["main_beam"].loss_at_distance_db - beam
    yield ("A 30 ft dish raises it by about 6 dB", _each(change, " dB", "+.1f"), abs(change - 6) <= 2)
    moved = np.maximum(*(abs(one[LIMITING].lowest_safe_elevation_deg - lowest) for one in (larger, smaller)))
    yield ("Either moves the elevation needed by at most 2°", _each(moved, "°", ".1f"), moved <= 2)

    second = rows("example-2", miles=100)[LIMITING]
    yield (
        "Example 2: at 100 miles a relay aimed at the station loses less than the 137 dB required",
        _each(second.loss_at_distance_db, " dB", ".1f"),
        second.loss_at_distance_db < second.required_loss_db,
    )
    turned = rows("example-2", terminal={"antenna_diameter_m": None, "gain_dbi": 0})[LIMITING].miles
    yield ("Turned away, it can be nearer than 100 miles", _each(turned, " miles or less"), turned < 100)
    for name, miles in (("1", far[LIMITING].miles), ("2", second.miles)):
        yield (
            f"100 to 150 miles usually suffice: example {name}, at 5°",
            _each(miles, " miles"),
            miles <= 150,
        )
    thin, dense = _refractivity_shifts_db()
    yield ("N_s of 245 adds about 5 dB", _span(thin), np.all(abs(thin - 5) <= 2))
    yield ("N_s of 335 takes about 5 dB away", _span(dense), np.all(abs(dense + 5) <= 2))
    radar = rows("example-2", miles=500, terminal={"antenna_diameter_m": 60 * FOOT_M})[LIMITING]
    power = radar.loss_at_distance_db - radar.required_loss_db
    yield (
        "A radar aimed at the station is harmless from 500 miles (it is not specified)",
        f"example 2 with a 60 ft radar: up to {_each(power, ' dBW')}",
        None,
    )


def _verdict(holds):
    if holds is None:
        return "cannot be tested"
    if np.all(holds):
        return "agrees"
    if not np.any(holds):
        return "**disagrees**"
    return f"**disagrees** at {', '.join(f'{f:g}' for f in holds.index[~holds])} GHz"


def notes():
    table = [f"| {said} | {found} | {_verdict(holds)} |" for said, found, holds in _conclusions()]
    return "\n".join(
        [
            "Our copy of the Note lacks its loss curves, so ours come from its successor, Technical Note 101",
            "([interference.md](interference.md)); nothing is tuned to match. Four figures in a row are for",
            '1, 2, 6.5 and 10 GHz. We take "about" to mean within 2 dB or half a degree. Where our loss is',
            "the greater, our separation is shorter than the Note's authors would have advised.",
            "",
            "| The Note | Ours | Verdict |",
            "|---|---|---|",
            *table,
            "",
        ]
    )
