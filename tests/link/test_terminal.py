"""The terminal changes across the map: its noise, its polarisation and its gain."""

import numpy as np
import pandas as pd
import pytest

import scintatlas
from tests.support import LINK, at, atlas, config

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
QUIET = LINK | {"receiver": {"spillover_k": 25, "lna_noise_k": 100}}
PANEL = {20: -4.7, 50: -1.2, 90: 0}


def test_an_antenna_is_no_quieter_than_its_own_sky():
    settings = config(satellite="geo", antenna_diameter_m=1.2, antenna_efficiency=0.65, percents=[50])
    settings["satellites"]["geo"]["longitude_deg"] = 30
    site = pd.DataFrame({"name": ["Singapore"], "lat": [1.35], "lon": [103.8]})

    def row(**receiver):
        link = {"transmitter": {"eirp_dbw": 58}, "receiver": receiver, "required_cn0_dbhz": 88}
        settings["scenarios"]["s"]["link"] = link
        return scintatlas.evaluate_stations(settings, "c", "s", site).iloc[0]

    with pytest.warns(UserWarning, match="antenna_noise_k allows for 50 K .* radiates 208 K"):
        stated = row(antenna_noise_k=50, lna_noise_k=100)
    assert stated.margin_db == pytest.approx(2.53, abs=0.01)
    assert stated.margin_db == pytest.approx(row(spillover_k=0, lna_noise_k=100).margin_db, abs=1e-4)
    assert stated.margin_db == pytest.approx(
        stated.margin_free_space_db - stated.attenuation_db - stated.noise_rise_db, abs=1e-4
    )
    sky_alone = row(spillover_k=0, lna_noise_k=0).margin_db
    for receiver in ({"system_noise_k": 150}, {"g_over_t_dbk": 24.4}):
        with pytest.warns(UserWarning, match=f"{next(iter(receiver))} allows for 1[45]. K"):
            assert row(**receiver).margin_db == pytest.approx(sky_alone, abs=1e-3)


def test_a_quiet_antenna_is_judged_where_the_results_are():
    atlas(link=LINK, bounds=[0, 60, 20, 70])
    with pytest.warns(UserWarning, match="radiates up to about"):
        atlas(link=LINK, bounds=[100, -10, 120, 10])


@pytest.mark.parametrize(("diameter_m", "noise"), [(0.3, "50.8"), (3, "5,080")])
def test_an_implausible_noise_behind_a_g_over_t_is_warned_of(diameter_m, noise):
    link = LINK | {"receiver": {"g_over_t_dbk": 15.9}}
    at(45, 10, link=link, antenna_diameter_m=0.6)
    with pytest.warns(UserWarning, match=f"implies a system noise of {noise}"):
        at(45, 10, link=link, antenna_diameter_m=diameter_m)


def test_a_g_over_t_alone_says_what_noise_it_assumes():
    with pytest.warns(UserWarning, match="an estimate of 290 K"):
        at(45, 10, link=LINK | {"receiver": {"g_over_t_dbk": 15.9}}, antenna_diameter_m=None)


def test_the_sky_is_added_to_the_spillover_at_each_site():
    table = at([0, 70], 10, satellite="geo", link=QUIET, percents=[0.1, 50], impairments=["gas", "rain"])
    for lat, (wet, clear) in zip(
        [0, 70], (rows.itertuples() for _, rows in table.groupby("name")), strict=True
    ):
        link = LINK | {"receiver": {"antenna_noise_k": 25 + clear.sky_noise_k, "lna_noise_k": 100}}
        stated = at(lat, 10, satellite="geo", link=link, percents=[0.1], impairments=["gas", "rain"])
        assert wet.margin_db == pytest.approx(stated.margin_db.item(), abs=1e-3)
        assert clear.noise_rise_db == pytest.approx(0, abs=1e-4)
        assert wet.sky_noise_k == pytest.approx(
            275 * (1 - 10 ** (-(wet.gas_db + wet.rain_db) / 10)), rel=0.08
        )


def test_polarization_is_skewed_at_sao_paulo():
    """Towards 113°W the skew is 64.6°, so a vertical carrier is nearly horizontal."""
    settings = config(satellite="geo", frequency_ghz=12, percents=[0.01])
    settings["satellites"]["geo"]["longitude_deg"] = -113
    site = pd.DataFrame({"name": ["São Paulo"], "lat": [-23.5505], "lon": [-46.6333]})

    def rain_and_xpd(**keys):
        changed = settings | {"scenarios": {"s": settings["scenarios"]["s"] | keys}}
        return scintatlas.evaluate_stations(changed, "c", "s", site)[["rain_db", "xpd_db"]].iloc[0].tolist()

    assert rain_and_xpd(polarization="vertical") == pytest.approx([21.3, 7.6], abs=0.06)
    assert rain_and_xpd(polarization="horizontal") == pytest.approx(
        rain_and_xpd(polarization_tilt_deg=64.6), abs=0.02
    )
    assert rain_and_xpd(polarization="circular") == rain_and_xpd()


def test_the_skew_is_none_on_the_satellites_meridian_and_whole_on_the_equator():
    skewed = atlas(satellite="geo", polarization="vertical", bounds=[5, -5, 55, 45]).rain_db.squeeze()
    for lat, lon, tilt in ((40, 10, 90), (0, 50, 0)):
        flat = atlas(satellite="geo", polarization_tilt_deg=tilt, bounds=[5, -5, 55, 45]).rain_db.squeeze()
        assert float(skewed.sel(lat=lat, lon=lon)) == pytest.approx(
            float(flat.sel(lat=lat, lon=lon)), rel=1e-5
        )


def test_gain_follows_elevation_and_the_service_stops_where_its_table_does():
    own, link = {"elevation_deg": [19, 35, 90]}, QUIET | {"gain_by_elevation_db": PANEL}
    panel, dish = (at([45] * 3, 10, own=own, satellite="geo", link=one) for one in (link, QUIET))
    assert panel.status.tolist() == [1, 0, 0]
    assert (panel.margin_db - dish.margin_db)[1:].tolist() == pytest.approx([-2.95, 0], abs=1e-4)
    with pytest.warns(UserWarning, match="gain_by_elevation_db goes from 20 to 90°"):
        at(45, 10, satellite="geo", link=link, min_elevation_deg=10)


def test_an_isoflux_antenna_takes_the_range_out_of_a_low_orbits_margin():
    elevation = np.arange(10, 91, 2.0)
    rise = 6378 * np.sin(np.radians(elevation))
    isoflux = 20 * np.log10((np.sqrt(rise**2 + 600 * 13356) - rise) / 600)
    link = QUIET | {"gain_by_elevation_db": dict(zip(elevation, isoflux, strict=True))}
    settings = config(satellite="geo", link=link, impairments=[], percents=[1, 50])
    settings["satellites"]["geo"] = {"altitude_km": 600, "inclination_deg": 98}
    table = scintatlas.evaluate_stations(
        settings, "c", "s", pd.DataFrame({"name": ["a"], "lat": 0, "lon": 9})
    )
    overhead = at(0, 9, link=QUIET, impairments=[], range_km=600).margin_db.item()
    assert table.margin_db.tolist() == pytest.approx([overhead] * 2, abs=0.05)
