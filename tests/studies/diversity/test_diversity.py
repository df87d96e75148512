"""The table of a scenario's `diversity`."""

import numpy as np
import pandas as pd
import pyproj
import pytest

import scintatlas
from scintatlas.atlas.case import Case
from scintatlas.physics.diversity import diversity_gain_db
from scintatlas.sources.stations import read_stations
from scintatlas.studies.diversity.pairs import Pairs
from scintatlas.studies.diversity.results import diversity_provenance, diversity_rows
from scintatlas.variables.path_effects import DiversityFlag

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STATIONS = pd.DataFrame(
    [
        ("Home", 45, 9, np.nan),
        ("Twin", 45, 9, np.nan),
        ("North", 45.09, 9, np.nan),
        ("East", 45, 9.127, np.nan),
        ("Far", 45.5, 9, np.nan),
        ("Small", 45, 9.127, 0.3),
        ("Hidden", 0, -170, np.nan),
        ("Libreville", 0.4, 9.45, np.nan),
        ("Owendo", 0.29, 9.5, np.nan),
        ("Twice", 1, 1, np.nan),
        ("Twice", 2, 2, np.nan),
    ],
    columns=["name", "lat", "lon", "antenna_diameter_m"],
)
LINK = {
    "transmitter": {"eirp_dbw": 50},
    "receiver": {"antenna_noise_k": 50, "lna_noise_k": 120},
    "required_cn0_dbhz": 88,
}


def config(pairs, percents=(0.01, 0.1, 1), **scenario):
    base = {"frequency_ghz": 20, "antenna_diameter_m": 2.4, "satellite": "geo", "link": LINK}
    return scintatlas.load_config(
        {
            "percents": percents,
            "satellites": {"geo": {"longitude_deg": 9}, "leo": {"altitude_km": 800, "inclination_deg": 50}},
            "scenarios": {"s": base | {"diversity": {"pairs": pairs}} | scenario},
        }
    )


def open_case(*args, **scenario):
    return Case.open(config(*args, **scenario), climate="itu", scenario="s")


def run(*args, **scenario):
    case = open_case(*args, **scenario)
    return diversity_rows(case, Pairs.named(case, read_stations(STATIONS)))


def alone(name, **scenario):
    rows = scintatlas.evaluate_stations(config(["a", "b"], **scenario), "itu", "s", STATIONS)
    return rows[rows.name == name].reset_index()


def test_geometry_of_the_baseline():
    rows = run([["Home", "North"], ["Home", "East"]], [1])
    metres = pyproj.Geod(ellps="WGS84").inv(rows.lon_a, rows.lat_a, rows.lon_b, rows.lat_b)[2]
    np.testing.assert_allclose(rows.station_separation_km, metres / 1000, rtol=0.005)
    np.testing.assert_allclose(rows.baseline_angle_deg, [0, 90], atol=0.2)


def test_the_gain_comes_off_the_rain_in_an_uplinks_margin():
    link = {**LINK, "direction": "up", "receiver": {"g_over_t_dbk": 20}}
    scenario = {"link": link, "impairments": ["rain"]}
    rows, one, other = run(["Home", "East"], **scenario), alone("Home", **scenario), alone("East", **scenario)
    rain = np.maximum(one.rain_db, other.rain_db)
    gain = diversity_gain_db(
        rain_db=rain,
        separation_km=10,
        frequency_ghz=20,
        elevation_deg=one.elevation_deg,
        baseline_angle_deg=90,
    )
    np.testing.assert_allclose(rows.diversity_gain_db, gain, atol=0.01)
    np.testing.assert_allclose(rows.margin_db, one.margin_free_space_db - rain + gain, atol=0.01)
    np.testing.assert_allclose(rows.single_margin_db, np.maximum(one.margin_db, other.margin_db), atol=1e-4)
    assert (rows.diversity_flag == DiversityFlag.WITHIN_RANGE).all()


def test_the_margin_is_zero_at_the_solved_availability():
    row = run(["Home", "East"]).iloc[0]
    assert row.availability_flag == 0 and row.availability_percent > row.single_availability_percent
    assert run(["Home", "East"], [100 - float(row.availability_percent)]).margin_db[0] == pytest.approx(
        0, abs=0.01
    )


def test_the_order_of_a_pair_does_not_matter():
    rows = run([["Home", "Far"], ["Far", "Home"]], [0.1]).loc[:, "station_separation_km":]
    pd.testing.assert_series_equal(rows.iloc[0], rows.iloc[1], check_names=False)


@pytest.mark.parametrize("partner", ["Twin", "Small", "Hidden"])
def test_a_partner_that_cannot_help_leaves_the_station_as_it_was(partner):
    rows, home = run([[partner, "Home"], ["Home", "East"]]).query("pair == 1"), alone("Home")
    for name in ("margin_db", "availability_percent"):
        np.testing.assert_allclose(rows[name], home[name], atol=1e-4)
    assert (rows.diversity_flag == DiversityFlag.STATION_NOT_SERVED).all() == (partner == "Hidden")


def test_a_pair_that_sees_nothing_keeps_its_rows():
    rows = run(["Home", "East"], min_elevation_deg=80)
    assert len(rows) == 3 and (rows.status_a == 1).all() and rows.margin_db.isna().all()


def test_beyond_the_methods_range_is_flagged_and_warned_of():
    assert (run(["Home", "Far"]).diversity_flag == DiversityFlag.SEPARATION_ABOVE_20_KM).all()
    rows = run(["Home", "Far"], frequency_ghz=40)
    assert (rows.diversity_flag == DiversityFlag.FREQUENCY_OUTSIDE_10_TO_30_GHZ).all()
    far, high = diversity_provenance(open_case(["Home", "Far"], frequency_ghz=40), rows).warnings
    assert "Home + Far" in far and "20 km" in far and "10-30 GHz" in high


@pytest.mark.parametrize("frequency_ghz", [4, 11, 20, 30])
def test_under_the_satellite_a_pair_still_beats_no_independent_pair(frequency_ghz):
    """There the fitted gain can exceed the rain itself."""
    percents = np.geomspace(0.001, 10, 30)
    scenario = {"frequency_ghz": frequency_ghz, "impairments": ["rain"], "link": None}
    rows = run(["Libreville", "Owendo"], list(percents), **scenario)
    independent = alone("Libreville", percents=list(10 * np.sqrt(percents)), **scenario).rain_db
    assert (rows.attenuation_db >= 0.9 * independent).all()
    assert (np.diff(rows.attenuation_db) < 0.01).all()
    assert "margin_db" not in rows
    if frequency_ghz == 11:
        assert rows.diversity_flag[0] == DiversityFlag.GAIN_LIMITED


def test_a_fixed_elevation_takes_the_least_gain():
    assert (run(["Home", "East"], satellite=None, elevation_deg=30).baseline_angle_deg == 0).all()


@pytest.mark.parametrize(
    ("pairs", "scenario", "message"),
    [
        ([["Home", "Nort"]], {}, "'Nort' is not in the station list; did you mean 'North'"),
        ([["Home", "Twice"]], {}, "stations 10, 11 of the list are each named 'Twice'"),
        ([["Home", "Home"]], {}, "paired with itself"),
        (["Home", "East", "Far"], {}, "a pair is two station names"),
        ([["Home", False]], {}, "put the name in quotes"),
        ([], {}, "is empty"),
        (["Home", "East"], {"satellite": "leo"}, "fixed path"),
        (["Home", "East"], {"impairments": ["gas"]}, "add rain"),
    ],
)
def test_slips_are_refused(pairs, scenario, message):
    with pytest.raises(scintatlas.InputError, match=message):
        run(pairs, **scenario)
