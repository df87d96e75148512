"""Modes and rates. The sums over percents are in validation/."""

import numpy as np
import pandas as pd
import pytest

import scintatlas
from scintatlas.config.modcods import standard_modes
from tests.support import at, atlas, config

LINK = {
    "transmitter": {"eirp_dbw": 55},
    "receiver": {"spillover_k": 25, "lna_noise_k": 100},
    "symbol_rate_baud": 1e7,
}


def rate_at(es_n0_db, **keys):
    free_db = at(45, 10, link=LINK, impairments=[]).cn_db.item()
    link = LINK | {"other_losses_db": free_db - es_n0_db} | keys
    row = at(45, 10, link=link, impairments=[]).iloc[0]
    assert row.mean_throughput_bps == pytest.approx(row.throughput_bps)
    return row.throughput_bps / 1e7


@pytest.mark.parametrize(
    ("es_n0_db", "keys", "efficiency"),
    [
        (-2.4, {"acm": "dvb-s2"}, 0),
        (6.5, {"acm": "dvb-s2"}, 1.788612),  # QPSK 9/10
        (6.3, {"acm": "dvb-s2"}, 1.779991),  # 8PSK 3/5, though QPSK 8/9 has the nearer threshold
        (6.3, {"acm": "dvb-s2", "pilots": True}, 1.739569),
        (7.3, {"acm": "dvb-s2", "required": {"modcod": "QPSK 1/2", "implementation_margin_db": 1}}, 1.779991),
        (6.3, {"acm": "dvb-s2x"}, 1.972253),
        (6.3, {"required": {"modcod": "QPSK 3/4"}}, 1.487473),
        (4.0, {"required": {"modcod": "QPSK 3/4"}}, 0),
    ],
)
def test_the_most_efficient_mode_that_closes_is_taken(es_n0_db, keys, efficiency):
    assert rate_at(es_n0_db, **keys) == pytest.approx(efficiency, abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "name,es_n0_db,efficiency\nfast,9,3\nslow,-1.5,0.5\nTotal,-1,3.5\n",
        "\ufeff# our modem\r\nEfficiency;Es/N0 (dB);MODCOD\r\n0,5;−1,5;slow\r\n\r\n3;9;fast\r\n;;\r\n",
        'Name\tEs/No [dB]\tSpectral efficiency\tNote\n"a, b"\t-1.5\t0.5\tx\n',
    ],
)
def test_a_modems_own_modes_are_read(tmp_path, text):
    (tmp_path / "modes.csv").write_text(text, encoding="utf-8", newline="")
    assert rate_at(0, acm=str(tmp_path / "modes.csv")) == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "No such file"),
        ("name,eb_n0_db,efficiency\na,1,1\n", "needs a header with one each of name, es_n0_db, efficiency"),
        ("name,es_n0_db,efficiency\n", "holds 0 modes"),
        pytest.param("name,es_n0_db,efficiency\n" + "a,1.5,2\n" * 200_000, "at most 500 modes", id="long"),
        ("name,es_n0_db,efficiency\na,1,1\nb,high,2\n", "line 3: es_n0_db is 'high'"),
        ("name,es_n0_db,efficiency\na,1,75\n", "line 2: efficiency is '75'"),
        ("name,es_n0_db,efficiency\na,1,5,2\n", "line 2: has more cells"),
    ],
)
def test_a_bad_table_of_modes_is_refused(tmp_path, text, message):
    if text:
        (tmp_path / "modes.csv").write_text(text)
    with pytest.raises(scintatlas.InputError, match=message):
        at(45, 10, link=LINK | {"acm": str(tmp_path / "modes.csv")})


def test_one_mode_gives_its_rate_for_as_long_as_the_link_closes():
    link = LINK | {"required": {"modcod": "32APSK 9/10"}}
    result = atlas(link=link, bounds=[0, -10, 40, 60]).compute()
    solved = result.availability_flag == 0
    assert solved.sum() > 10
    expected = 4.453027e7 * result.availability_percent.where(solved) / 100
    np.testing.assert_allclose(result.mean_throughput_bps.where(solved), expected, rtol=2e-3)


def test_a_low_orbits_daily_volume_is_the_sum_over_its_passes():
    """In free space, against the rate at each second of the orbit over a pole, where every pass is alike."""
    link = LINK | {"acm": "dvb-s2", "transmitter": {"eirp_dbw": 14}}
    settings = config(satellite="geo", link=link, impairments=[])
    settings["satellites"]["geo"] = {"altitude_km": 800, "inclination_deg": 90}
    row = scintatlas.evaluate_stations(
        settings, "c", "s", pd.DataFrame({"name": ["a"], "lat": 90, "lon": 0})
    ).iloc[0]
    angle = np.radians(np.arange(0.005, 180, 0.01))
    up_km, across_km = 7178.2 * np.cos(angle) - 6356.75, 7178.2 * np.sin(angle)
    cn_db = at(0, 9, link=link, impairments=[], range_km=1).cn_db.item() - 20 * np.log10(
        np.hypot(up_km, across_km)
    )
    rates = [
        np.where(cn_db >= mode.es_n0_db, mode.efficiency, 0)
        for mode in standard_modes("dvb-s2", pilots=False)
    ]
    bits = 1e7 * np.max(rates, axis=0) * (np.degrees(np.arctan2(up_km, across_km)) > 5)
    assert row.daily_volume_gb == pytest.approx(bits.mean() * 86400 / 8e9, rel=0.005)


def test_the_months_rates_make_up_the_years():
    settings = config(
        link=LINK | {"acm": "dvb-s2x", "symbol_rate_baud": 1e8}, bounds=[70, 15, 80, 25]
    )  # the monsoon
    result = scintatlas.build_atlas(settings | {"edition": "p618-14", "monthly": {}}, "c", "s").squeeze()
    months = result.mean_throughput_monthly_bps.to_numpy()
    assert months[6] < 0.95 * months[0]
    assert months.mean() == pytest.approx(float(result.mean_throughput_bps), rel=0.03)
