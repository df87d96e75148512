"""A feeder's own weather, and power control. The Monte Carlo is in validation/."""

import numpy as np
import pandas as pd
import pytest

import scintatlas
from tests.support import at, atlas, config, write_climate

pytestmark = pytest.mark.filterwarnings("ignore:Scenario")
UP = {"transmitter": {"eirp_dbw": 70}, "receiver": {"g_over_t_dbk": 15}}
DOWN = {"transmitter": {"eirp_dbw": 60}, "receiver": {"spillover_k": 25, "lna_noise_k": 120}}
LAGOS = {"lat": 6.5, "lon": 3.4, "frequency_ghz": 29.5}
NEED = {"required_cn0_dbhz": 82}


def forward(**feeder):
    return {
        "satellite": "geo",
        "link": DOWN | NEED | {"feeder": UP | LAGOS | {"antenna_diameter_m": 7} | feeder},
    }


def test_a_feeder_without_weather_is_said_to_be_so_in_the_results():
    with pytest.warns(UserWarning, match="The feeder has no weather"):
        dry = atlas(**forward(antenna_diameter_m=None))
    assert "upper bounds" in dry.attrs["warnings"]
    assert "has no weather" not in atlas(**forward()).attrs["warnings"]


def test_the_outage_is_shared_between_the_ends():
    row = at(25, 30, **forward()).iloc[0]  # from the tropics to a desert
    assert row.terminal_outage_percent + row.feeder_outage_percent == pytest.approx(
        100 - row.availability_percent, rel=1e-4
    )
    assert row.feeder_outage_percent > 20 * row.terminal_outage_percent
    row = at(6.5, 3.4, **forward(lat=25, lon=30, power_control_db=15)).iloc[0]
    assert row.terminal_outage_percent > 20 * row.feeder_outage_percent


def test_a_feeder_that_never_fades_leaves_the_terminals_own_availability():
    changes = {"impairments": ["rain"], "percents": [0.01, 0.3, 3, 30]}
    both = at(45, 10, **forward(altitude_m=8000), **changes)  # above the rain
    one = at(45, 10, **forward(antenna_diameter_m=None), **changes)
    assert both.margin_db.tolist() == pytest.approx(one.margin_db.tolist(), rel=0.01, abs=0.02)
    assert 100 - both.availability_percent[0] == pytest.approx(100 - one.availability_percent[0], rel=0.02)


def test_without_impairments_both_ends_are_in_free_space():
    row = at(45, 10, **forward(power_control_db=5), impairments=[]).iloc[0]
    assert (row.margin_db, row.availability_flag) == (pytest.approx(row.margin_free_space_db, abs=1e-3), 1)


def test_power_control_restores_all_but_the_scintillation_up_to_its_limit():
    link = UP | NEED | {"direction": "up", "power_control_db": 6}
    table = at(45, 10, link=link, frequency_ghz=30, percents=[0.01, 3, 50])
    fades = (table.margin_free_space_db - table.margin_db).tolist()
    clear_db = table.gas_db[2]
    assert fades == pytest.approx(
        [table.attenuation_db[0] - 6, *(clear_db + table.fade_annual_db[1:])], abs=1e-4
    )


def test_power_control_serves_a_moving_satellite():
    """One that stands at a station's own elevation must give what a fixed path does."""
    link = UP | {"direction": "up", "power_control_db": 10, "required_cn0_dbhz": 131}
    percents = [0.05, 0.2, 0.4, 0.8, 1, 1.2, 1.5, 2.5]
    settings = config(satellite="geo", link=link, frequency_ghz=30, percents=percents)
    settings["satellites"]["geo"] = {"altitude_km": 600, "inclination_deg": 98}
    site = pd.DataFrame({"name": ["a"], "lat": 0, "lon": 20, "elevation_deg": 60})
    moving = scintatlas.evaluate_stations(settings, "c", "s", site)
    settings["scenarios"]["s"]["elevation_deg"] = 60
    fixed = scintatlas.evaluate_stations(settings, "c", "s", site)
    assert moving.margin_db.tolist() == pytest.approx(fixed.margin_db.tolist(), rel=0.02, abs=0.1)
    assert 100 - moving.availability_percent[0] == pytest.approx(
        100 - fixed.availability_percent[0], rel=0.03
    )


def test_the_feeder_has_its_own_seasons_and_its_bad_year():
    settings = config(**forward(lat=12, lon=-1.5), bad_year_risk_percent=10, bounds=[25, 20, 35, 30])
    settings |= {"edition": "p618-14", "monthly": {"percents": [1]}}
    result = scintatlas.build_atlas(settings, "c", "s").squeeze().compute()
    outage = 100 - result.availability_monthly_percent
    assert result.worst_link_month == 8  # the Sahel's rains, at a terminal in the Sahara
    assert outage.sel(month=8) > 10 * outage.sel(month=1)
    assert float(outage.mean()) == pytest.approx(100 - float(result.availability_percent), rel=0.11)
    assert 100 - result.availability_bad_year_percent > 1.1 * (100 - result.availability_percent)


def test_a_feeder_outside_a_regional_climate_has_the_itus(tmp_path):
    source = write_climate(tmp_path / "c.nc", lat=range(35, 56, 5), lon=range(0, 21, 5))
    with pytest.warns(UserWarning, match="has no data at the feeder, which has the ITU's climate"):
        regional = at(45, 10, **forward(), source=source).iloc[0]
    assert regional.feeder_outage_percent == pytest.approx(
        at(45, 10, **forward()).feeder_outage_percent[0], rel=0.03
    )


@pytest.mark.filterwarnings("error::UserWarning")
def test_ends_that_share_their_weather_are_warned_of():
    at(17, 3.4, **forward())
    with pytest.warns(UserWarning, match="Within 1,000 km of the feeder"):
        at(14, 3.4, **forward())


def test_a_cell_does_not_depend_on_its_neighbours():
    changes = forward(power_control_db=6) | {"percents": [0.1, 10]}
    lat, lon = np.meshgrid(np.arange(-70, 71, 20.0), np.arange(-50, 71, 20.0))
    many, one = at(lat.ravel(), lon.ravel(), **changes), at(10, 30, **changes)
    same = many[(many.lat == 10) & (many.lon == 30)]
    for name in ("margin_db", "margin_worst_month_db", "availability_percent"):
        assert same[name].tolist() == pytest.approx(one[name].tolist(), abs=1e-4)
        assert many[name][many.status == 0].notna().all()


def test_diversity_is_refused_beside_a_feeders_weather():
    with pytest.raises(scintatlas.InputError, match="diversity: counts the weather of one hop"):
        scintatlas.load_config(config(**forward(), diversity={"pairs": [["a", "b"]]}))
