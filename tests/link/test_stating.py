"""The many ways to state a link come to the same few quantities. The published budgets are in validation/."""

import numpy as np
import pandas as pd
import pytest

import scintatlas
from scintatlas.config.modcods import named_modes
from tests.support import LINK, at, config

pytestmark = pytest.mark.filterwarnings("ignore:Scenario")
ENDS = {key: LINK[key] for key in ("transmitter", "receiver")}
SPOT = {"lat": 0, "lon": 10, "half_angle_deg": 4, "peak_gain_dbi": 30, "edge_gain_dbi": 26}
FEEDER = {
    "lat": 0,
    "lon": 10,
    "frequency_ghz": 30,
    "transmitter": {"eirp_dbw": 62},
    "receiver": {"g_over_t_dbk": 10},
}
UP = LINK | {"direction": "up", "receiver": {"g_over_t_dbk": 10}}


def margin_db(link, **changes):
    return at(45, 10, link=link, **changes).margin_db.item()


@pytest.mark.parametrize(
    "carrier",
    [
        {"required": {"eb_n0_db": 4.03, "bit_rate_bps": 1e7, "implementation_margin_db": 1}},
        {"required": {"es_n0_db": 5.03}, "symbol_rate_baud": 1e7, "bandwidth_hz": 1.35e7},
        {"required": {"cn_db": 5.03}, "symbol_rate_baud": 5e6, "bandwidth_hz": 1e7},
        {"required": {"cn_db": 5.03}, "symbol_rate_baud": 1e7},
        {"required": {"modcod": "qpsk3/4", "implementation_margin_db": 1}, "symbol_rate_baud": 1e7},
        {"required": {"implementation_margin_db": 7.38}, "acm": "DVB-S2", "symbol_rate_baud": 1e7},
    ],
)
def test_every_requirement_is_a_cn0(carrier):
    assert margin_db(ENDS | carrier) == pytest.approx(
        margin_db(ENDS | {"required_cn0_dbhz": 75.03}), abs=1e-4
    )


@pytest.mark.parametrize(
    "receiver",
    [
        {"gain_dbi": 40, "antenna_noise_k": 110, "noise_figure_db": 3.0103},
        {"gain_dbi": 40, "antenna_noise_k": 110, "lna_noise_k": 280, "later_stages_noise_k": 10},
        {"gain_dbi": 40, "system_noise_k": 400},
        {"gain_dbi": 40, "g_over_t_dbk": 13.9794},
        {"system_noise_k": 400, "g_over_t_dbk": 13.9794},
    ],
)
def test_every_receiver_is_a_gain_and_a_noise(receiver):
    parts = {"gain_dbi": 40, "antenna_noise_k": 110, "lna_noise_k": 290}
    ours, theirs = (margin_db(LINK | {"receiver": end}) for end in (receiver, parts))
    assert ours == pytest.approx(theirs, abs=1e-3)


def test_watts_are_a_power():
    assert margin_db(LINK | {"transmitter": {"power_w": 100, "gain_dbi": 35}}) == pytest.approx(
        margin_db(LINK)
    )


def test_a_terminal_without_a_dish_scintillates_as_its_gain_implies():
    link = LINK | {"receiver": LINK["receiver"] | {"gain_dbi": 63.417}}  # that of 10 m at 50 %
    bare, dish = (at(45, 10, link=link, antenna_diameter_m=d).iloc[0] for d in (None, 10))
    assert bare.fade_annual_db == pytest.approx(dish.fade_annual_db, rel=1e-3)
    assert np.isnan(bare.antenna_diameter_m)


def test_a_link_without_a_requirement_has_a_cn_but_no_margin():
    row = at(45, 10, link=ENDS | {"bandwidth_hz": 1e8}).iloc[0]
    assert row.cn_db == pytest.approx(margin_db(LINK) + 82 - 80, abs=1e-4)
    assert not [name for name in row.index if name.startswith(("margin", "availability"))]


@pytest.mark.parametrize("fades", [False, True])
@pytest.mark.parametrize("link", [LINK, UP], ids=["down", "up"])
def test_interference_fades_with_the_carrier_or_does_not(link, fades):
    link = link | {"bandwidth_hz": 1e7}
    alone = at(45, 10, link=link, percents=[0.1]).iloc[0]
    both = at(45, 10, link=link | {"interference": [{"c_i_db": 13, "fades": fades}] * 2}, percents=[0.1])
    c_i_db = 13 - 10 * np.log10(2) - (0 if fades else alone.attenuation_db)
    assert both.cn_db.item() == pytest.approx(
        -10 * np.log10(10 ** (-alone.cn_db / 10) + 10 ** (-c_i_db / 10)), abs=1e-3
    )


def test_interference_that_fades_can_forbid_an_uplink_in_any_weather():
    link = UP | {"bandwidth_hz": 1e8, "interference": {"c_i_db": 1, "fades": True}}
    assert at(45, 10, link=link).availability_flag.item() == 2


def test_a_stated_eirp_or_g_over_t_is_that_at_the_beams_peak():
    sites = [0, 11.3], [10, 10]
    gain = at(*sites, satellite="geo", link=LINK | {"transmitter": {"power_dbw": 25, "beam": SPOT}})
    down = at(*sites, satellite="geo", link=LINK | {"transmitter": {"eirp_dbw": 55, "beam": SPOT}})
    up = at(*sites, satellite="geo", link=UP | {"receiver": {"g_over_t_dbk": 10, "beam": SPOT}})
    assert down.margin_db.tolist() == pytest.approx(gain.margin_db.tolist(), abs=1e-4)
    assert down.satellite_eirp_dbw.tolist() == pytest.approx([55, 54], abs=0.02)
    assert up.satellite_g_over_t_dbk.tolist() == pytest.approx([10, 9], abs=0.02)


def footprint(folder, quantity, peak):
    nodes = [(lat, lon, peak - lat / 5) for lat in (0, 20) for lon in (0, 20)]
    pd.DataFrame(nodes, columns=["lat", "lon", quantity]).to_csv(folder / "beam.csv", index=False)
    return {"beam": {"file": str(folder / "beam.csv")}}


@pytest.mark.parametrize(
    ("quantity", "peak", "keys"),
    [("eirp_dbw", 57, {}), ("eirp_dbw", 50, {"eirp_dbw": 57}), ("relative_db", 0, {"eirp_dbw": 57})],
)
def test_a_footprint_gives_the_eirp(tmp_path, quantity, peak, keys):
    link = LINK | {"transmitter": footprint(tmp_path, quantity, peak) | keys}
    ours, flat = (at(10, 10, satellite="geo", link=one).margin_db.item() for one in (link, LINK))
    assert ours == pytest.approx(flat, abs=1e-4)


def test_a_footprint_gives_the_g_over_t(tmp_path):
    link = UP | {"receiver": footprint(tmp_path, "g_over_t_dbk", 12)}
    ours, flat = (at(10, 10, satellite="geo", link=one).margin_db.item() for one in (link, UP))
    assert ours == pytest.approx(flat, abs=1e-4)


@pytest.mark.parametrize(
    ("quantity", "peak", "keys", "message"),
    [
        ("eirp_dbw", 50, {"power_w": 10}, "holds eirp_dbw, which contradicts power_w"),
        ("relative_db", 0, {"power_w": 10}, "below the peak; give eirp_dbw"),
        ("gain_dbi", 30, {}, "holds gains; give eirp_dbw at the peak, or power_dbw"),
    ],
)
def test_a_footprint_that_does_not_suit_its_end_is_refused(tmp_path, quantity, peak, keys, message):
    with pytest.raises(scintatlas.InputError, match=rf"link\.transmitter: .*{message}"):
        at(10, 10, satellite="geo", link=LINK | {"transmitter": footprint(tmp_path, quantity, peak) | keys})


def linked(**keys):
    return {"link": LINK | keys}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (linked(transmitter={"eirp_dbw": 50, "power_w": 1}), "eirp_dbw and power_w contradict"),
        (linked(transmitter={"power_dbw": 0, "power_w": 1}), "power_dbw and power_w contradict"),
        (linked(receiver=LINK["receiver"] | {"spillover_k": 20}), "antenna_noise_k and spillover_k contra"),
        (
            linked(receiver=LINK["receiver"] | {"noise_figure_db": 1}),
            "lna_noise_k and noise_figure_db contra",
        ),
        (linked(receiver={"system_noise_k": 99, "lna_noise_k": 9}), "system_noise_k and lna_noise_k contra"),
        (linked(receiver={"system_noise_k": 99, "gain_dbi": 9, "g_over_t_dbk": 1}), "keep two"),
        (linked(required={"cn_db": 1}), "required_cn0_dbhz and required contradict"),
        ({"link": ENDS | {"required": {"cn_db": 1, "es_n0_db": 1}}}, "es_n0_db and cn_db contradict"),
        ({"link": ENDS | {"required": {"cn_db": 1}}}, "required.cn_db: needs the link's bandwidth_hz"),
        ({"link": ENDS | {"required": {"modcod": "QPSK 7/8"}}}, "QPSK has the rates 1/4, 1/3"),
        (linked(acm="dvb-s2"), "acm: needs the link's symbol_rate_baud"),
        (linked(acm="dvb-s3", symbol_rate_baud=1e6), "neither dvb-s2 nor dvb-s2x"),
        (linked(symbol_rate_baud=2e6, bandwidth_hz=1e6), "bandwidth_hz: is less than symbol_rate_baud"),
        (linked(pilots=True), "pilots: belongs to"),
        (linked(interference=[{"c_i_db": 9}]), "interference: needs the link's bandwidth_hz"),
        (linked(interference=[{"c_i_db": 9, "hop": "up"}], bandwidth_hz=1e6), "there is no uplink"),
        (linked(power_control_db=3), "power_control_db: belongs to an uplink"),
        (linked(feeder=FEEDER | {"power_control_db": 3}), "power_control_db: needs the feeder's weather"),
        ({"link": UP | {"receiver": {"gain_dbi": 9, "spillover_k": 9, "lna_noise_k": 9}}}, "sees the Earth"),
        ({"link": LINK, "antenna_diameter_m": None}, "antenna_diameter_m: is required, unless"),
        ({"satellite": "geo", "range_km": 900}, "satellite and range_km contradict"),
        ({"satellite": "geo", "elevation_deg": 9}, "satellite and elevation_deg contradict"),
        ({"polarization": "circular", "polarization_tilt_deg": 45}, "polarization and polarization_tilt_deg"),
        ({"polarization": "vertical"}, "polarization: is skewed only towards a geostationary"),
        ({"design": {"availability_percent": 99}}, "design: needs a link"),
        ({"link": LINK, "design": {"availability_percent": 0.3}}, "did you mean 99.7"),
        ({"link": LINK, "design": {"availability_percent": 0.997}}, "did you mean 99.7"),
    ],
)
def test_a_contradiction_is_refused_by_name(changes, message):
    with pytest.raises(scintatlas.InputError, match=message):
        scintatlas.load_config(config(**changes))


@pytest.mark.parametrize(
    ("name", "es_n0_db", "efficiency"),  # ETSI EN 302 307-1, table 13, and -2, table 20a
    [("QPSK 1/4", -2.35, 0.490243), ("8PSK 3/4", 7.91, 2.228124), ("128APSK 7/9", 18.53, 5.355556)],
)
def test_a_mode_is_as_the_standard_prints_it(name, es_n0_db, efficiency):
    assert named_modes()[name][1:] == pytest.approx((es_n0_db, efficiency), abs=1e-6)


def test_every_mode_is_as_the_standard_prints_it(shared):
    table, modes = (
        pd.read_csv(shared / "reference" / "dvb_s2_s2x_modcods.csv"),
        named_modes(pilots=True).values(),
    )
    ours = sorted((m.name.removesuffix(" short"), m.es_n0_db, round(m.efficiency, 6)) for m in modes)
    assert ours == sorted(zip(table.modcod, table.esn0_db, table.efficiency_pilots, strict=True))
