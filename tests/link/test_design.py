"""Putting a design's answer back gives its availability."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import scintatlas
from tests.support import LINK, command, config, save

pytestmark = pytest.mark.filterwarnings("ignore:Scenario")
CARRIER = {"symbol_rate_baud": 45e6, "required": {"es_n0_db": 4}}
DOWN = {"transmitter": {"eirp_dbw": 58}, "receiver": {"spillover_k": 25, "lna_noise_k": 120}}
UP = {"transmitter": {"power_w": 20}, "receiver": {"g_over_t_dbk": 15}}
GATEWAY = {"lat": 25, "lon": 30, "frequency_ghz": 28, "antenna_diameter_m": 7}
SPOT = {"lat": 20, "lon": 10, "half_angle_deg": 9, "peak_gain_dbi": 30, "edge_gain_dbi": 20}
SITES = pd.DataFrame({"name": ["Lagos", "Rome", "Tromsø"], "lat": [6.5, 41.9, 69.6], "lon": [3.4, 12.5, 19]})
LEO = {"altitude_km": 1200, "inclination_deg": 88}
LINKS = {
    "down": DOWN,
    "beam": DOWN | {"transmitter": {"eirp_dbw": 58, "beam": SPOT}},
    "interfered": DOWN | {"interference": [{"c_i_db": 26}, {"c_i_db": 15, "fades": True}]},
    "up": UP | {"direction": "up", "power_control_db": 3},
    "forward": DOWN | {"feeder": UP | GATEWAY | {"power_control_db": 6}},
    "return": {
        "direction": "up",
        "transmitter": {"power_w": 20},
        "receiver": {"gain_dbi": 42, "system_noise_k": 500},
        "feeder": DOWN | GATEWAY | {"transmitter": {"gain_dbi": 40}},
        "transponder_gain_db": 120,
    },
    "moving": DOWN | {"transmitter": {"eirp_dbw": 36}},
}


def run(link, sites=SITES, *, moving=False, **changes):
    settings = config(satellite="geo", link=link | CARRIER, **changes)
    if moving:
        settings["satellites"]["geo"] = LEO
    return scintatlas.evaluate_stations(settings, "c", "s", sites)


@pytest.mark.parametrize("outage", [0.3, 3])
@pytest.mark.parametrize("name", LINKS)
def test_the_answers_give_the_availability(name, outage):
    link, moving = LINKS[name], name == "moving"
    found = run(link, moving=moving, design={"availability_percent": 100 - outage, "max_diameter_m": 40})
    assert found.design_flag.tolist() == [0, 0, 0]
    again = run(link, SITES.assign(antenna_diameter_m=found.required_diameter_m), moving=moving)
    assert (100 - again.availability_percent).tolist() == pytest.approx([outage] * 3, rel=0.005)
    sender = {key: value for key, value in link["transmitter"].items() if key == "beam"}
    sender["eirp_dbw"] = float(found.required_eirp_dbw[1])
    again = run(link | {"transmitter": sender}, moving=moving)
    assert 100 - again.availability_percent[1] == pytest.approx(outage, rel=0.005)
    if "beam" in sender:
        assert again.satellite_eirp_dbw[1] == pytest.approx(found.required_eirp_at_site_dbw[1], abs=1e-3)


def test_a_larger_dish_also_scintillates_less():
    """So the answer is smaller than scaling the gain gives."""
    site = SITES[:1].assign(elevation_deg=5.5)
    row = run(
        DOWN | {"other_losses_db": 20},
        site,
        impairments=["scintillation"],
        percents=[0.01],
        design={"availability_percent": 99.99},
    ).iloc[0]
    assert 1 < row.required_diameter_m < 0.95 * 10 ** (-row.margin_db / 20)


def test_what_cannot_be_reached_is_flagged_and_empty():
    design = {"availability_percent": 99.9}
    table = run(DOWN | {"interference": {"c_i_db": 15}}, design=design)
    assert table.design_flag.tolist() == [3, 0, 0]
    assert table.iloc[0][["required_diameter_m", "required_eirp_dbw"]].isna().all()
    table = run(DOWN, design=design | {"max_diameter_m": 2})
    assert table.design_flag.tolist() == [2, 0, 0]
    assert np.isnan(table.required_diameter_m[0]) and table.required_eirp_dbw[0] > 64
    table = run(DOWN | {"transmitter": {"eirp_dbw": 120}}, design=design)
    assert table.design_flag.tolist() == [1, 1, 1]
    assert table.required_diameter_m.tolist() == pytest.approx([0.03] * 3, rel=0.01)


def test_a_terminal_of_stated_gain_has_an_eirp_but_no_dish():
    with pytest.warns(UserWarning, match="g_over_t_dbk is stated, so design finds the EIRP but no dish"):
        table = run(DOWN | {"receiver": {"g_over_t_dbk": 20}}, design={"availability_percent": 99})
    assert "required_diameter_m" not in table
    assert table.required_eirp_dbw.notna().all()


def test_each_months_dish_closes_the_link_in_that_month():
    def build(**changes):
        settings = config(link=DOWN | CARRIER, bounds=[70, 15, 80, 25], percents=[0.5], **changes)
        return scintatlas.build_atlas(settings | {"edition": "p618-14", "monthly": {}}, "c", "s").squeeze()

    dishes = build(design={"availability_percent": 99.5}).required_diameter_monthly_m.compute()
    assert dishes.sel(month=7) > 2 * dishes.sel(month=1)
    margin = build(antenna_diameter_m=float(dishes.sel(month=7))).margin_monthly_db
    assert float(margin.sel(month=7)) == pytest.approx(0, abs=0.002)


@pytest.mark.parametrize("lat", [10, 25, 40, 55])
def test_the_figures_that_point_prints_suffice(lat, tmp_path):
    save(tmp_path, config(link=LINK, percents=[0.1, 0.3], design={"availability_percent": 99.7}))
    site = ["point", "--lat", str(lat), "--lon", "20"]
    text = command(tmp_path, *site).stdout
    assert "kept for 99.7 % of the year" in text
    dish, eirp = re.search(r"a dish of (\S+) m, or else an EIRP of (\S+) dBW", text).groups()
    for change in (f"antenna_diameter_m={dish}", f"link.transmitter.eirp_dbw={eirp}"):
        found = json.loads(command(tmp_path, *site, "--set", change, "--json").stdout)
        assert 0 <= found["margin_db"][1] < 0.3
