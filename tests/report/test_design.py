"""A design's dish, a beam's contours and a link's rates, as the page shows them."""

import json

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.conftest import ROOT
from tests.report.support import gridded, make_results, near, number, point_at, show, weights
from tests.support import LINK, scenario

BROADBAND = {
    "transmitter": {"eirp_dbw": 62, "beam": {"file": str(ROOT / "config/examples/ka-beam.gxt")}},
    "receiver": {"spillover_k": 25, "noise_figure_db": 1.5},
    "symbol_rate_baud": 100e6,
    "acm": "dvb-s2",
    "required": {"modcod": "8PSK 3/4"},
}
FEEDER = {
    "lat": 42,
    "lon": 13.6,
    "frequency_ghz": 29.5,
    "transmitter": {"eirp_dbw": 75},
    "receiver": {"g_over_t_dbk": 18},
}


@pytest.fixture(scope="module")
def designed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report-design")
    pd.DataFrame({"name": ["Rome", "Athens"], "lat": [41.9, 38], "lon": [12.5, 23.7]}).to_csv(
        folder / "stations.csv", index=False
    )
    panel = LINK | {"receiver": {"g_over_t_dbk": 14}, "feeder": FEEDER}
    settings = {
        "edition": "p618-14",
        "grid": {"resolution_deg": 0.5, "bounds": [4, 33, 26, 53]},
        "percents": [0.1, 1],
        "monthly": {"percents": [0.1]},
        "stations": "stations.csv",
        "satellites": {"ka": {"longitude_deg": 16}},
        "scenarios": {
            "dish": scenario(
                satellite="ka", link=BROADBAND, design={"availability_percent": 99.9, "max_diameter_m": 1.2}
            ),
            "panel": scenario(
                satellite="ka", antenna_diameter_m=None, link=panel, design={"availability_percent": 99.5}
            ),
        },
    }
    return make_results(folder, settings)


def test_the_headline_is_the_least_dish_that_covers_its_share(designed, visit):
    page, status = visit(designed), gridded(designed, "dish", "scintillation").status
    dish, area = (
        gridded(designed, "dish", "margin").required_diameter_m,
        status.isin([0, 4]) * weights(status),
    )

    def covered(metres):
        return float((dish <= metres).weighted(area).mean())

    half = number(page.inner_text("#case-0 .design .facts div:has-text('half') b"))
    assert covered(half - 0.01) < 0.5 <= covered(half)
    unreached = number(page.inner_text("#case-0 .design .facts div:has-text('Out of reach') b"))
    assert 0 < unreached == near(100 * (1 - covered(np.inf)), 0.06)
    expect(page.locator("#maps [aria-pressed=true]")).to_have_text("Smallest dish")
    lat, lon, text = point_at(page, 0.48, 0.55)
    assert 0 <= number(text) - float(dish.sel(lat=lat, lon=lon)) < 0.0101
    expect(page.locator("#case-1 .design .headline")).to_contain_text("dBW is the least EIRP")
    assert (designed / "maps/itu/dish/required_diameter_m.png").is_file()


def test_high_rates_are_read_in_megabits(designed, visit):
    page = visit(designed)
    show(page, variable="mean_throughput_bps")
    lat, lon, text = point_at(page, 0.48, 0.55)
    rate = gridded(designed, "dish", "margin").mean_throughput_bps.sel(lat=lat, lon=lon)
    assert rate > 1e8 and text.endswith("Mbit/s") and number(text) == near(rate / 1e6, 0.51)


def test_the_beams_contours_are_on_the_page_at_their_levels(designed, visit):
    cases = json.loads(visit(designed).text_content("#content"))["cases"]
    text = (ROOT / "config/examples/ka-beam.gxt").read_text().split("[C1]")[1]
    levels = sorted(float(line[5:]) for line in text.splitlines() if line.startswith("gain="))
    assert sorted(number(label) for label, _ in cases[0]["footprint"]) == levels
    assert cases[1]["footprint"] == []


def test_a_feeder_without_weather_makes_each_availability_a_bound(designed, visit):
    page = visit(designed)
    show(page, scenario="panel")
    for part in ("#case-1", "#station .verdict", "#station-table thead"):
        expect(page.locator(part)).to_contain_text("at most")
    expect(page.locator("#station")).to_contain_text("The feeder has no weather")
    expect(page.locator("#case-0")).not_to_contain_text("at most")
