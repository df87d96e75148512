import pickle

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer
from scipy.optimize import brentq

import scintatlas
from scintatlas.atlas import evaluate
from scintatlas.atlas.case import Case
from scintatlas.atmosphere.place import Place
from scintatlas.errors import InputError
from scintatlas.link.stated import link_budget
from scintatlas.sources.sampling import Sites
from tests.conftest import ROOT

INCLINED = {"altitude_km": 550, "inclination_deg": 53}
TUNDRA = {"longitude_deg": 20, "inclination_deg": 63.4, "eccentricity": 0.25, "argument_of_perigee_deg": 270}
LINK = {
    "transmitter": {"eirp_dbw": 28},
    "receiver": {"antenna_noise_k": 50, "lna_noise_k": 120},
    "required_cn0_dbhz": 85,
}
FALLING = ["fade_annual_db", "fade_worst_month_db", "gas_db", "cloud_db", "rain_db", "attenuation_db"]


def config_for(satellite, percents=(0.01, 0.2, 1, 10, 50), **scenario):
    settings = {"satellite": "s", "frequency_ghz": 20, "antenna_diameter_m": 2.4, "link": LINK} | scenario
    return {
        "grid": {"resolution_deg": 20},
        "percents": list(percents),
        "satellites": {"s": satellite},
        "scenarios": {"s": settings},
    }


def atlas(config):
    return scintatlas.build_atlas(config, "itu", "s").compute(scheduler="synchronous")


def rows(config, **columns):
    table = pd.DataFrame(columns)
    return scintatlas.evaluate_stations(config, "itu", "s", table.assign(name=table.index.astype(str)))


@pytest.fixture(scope="module", params=[INCLINED, TUNDRA], ids=["even in longitude", "repeating"])
def built(request):
    config = config_for(request.param)
    return config, atlas(config)


def test_served_cells_are_whole_and_ordered(built):
    found = built[1]
    served = found.status == 0
    assert served.any() and (found.status == 1).any()
    assert ((found.time_in_view_percent > 0) == served).all()
    assert ((found.elevation_deg >= 5) == served).all()
    for name in set(found) - {"azimuth_deg"}:
        assert (found[name].notnull() | ~served).all(), name
    assert found.margin_db.where(~served).isnull().all()
    for name in FALLING:
        assert not (found[name].diff("percent") > 0).any() and not (found[name] < 0).any(), name
    assert not (found.margin_db.diff("percent") < 0).any()
    assert not (found.fade_worst_month_db < found.fade_annual_db - 1e-3).any()
    np.testing.assert_allclose(
        found.availability_all_time_percent,
        found.availability_percent * found.time_in_view_percent / 100,
        1e-5,
    )


def test_tiling_changes_nothing(built, monkeypatch):
    monkeypatch.setattr("scintatlas.atlas.grid.TILE", (5, 18))
    monkeypatch.setattr(evaluate, "_MOVING_BATCH", 50)
    names = ["status", "sigma_db", "fade_annual_db", "margin_db", "availability_percent"]
    other = scintatlas.build_atlas(built[0], "itu", "s")[names].compute(scheduler="synchronous")
    for name in names:
        np.testing.assert_array_equal(other[name], built[1][name], name)


def test_a_station_on_a_cell_centre_equals_the_cell(built):
    table = rows(built[0], lat=[40, -20, 40], lon=[30, 10, -10])
    for row in table.to_dict("records"):
        cell = built[1].sel(lat=row["lat"], lon=row["lon"], percent=row["percent"])
        for name in set(row) & set(cell.data_vars):
            assert row[name] == pytest.approx(cell[name].item(), rel=1e-4, abs=2e-4, nan_ok=True), name


def test_the_attributes_say_what_the_percents_are_of(built):
    assert "time in view" in built[1].attrs["percent_basis"]
    assert built[1].attrs["orbit_period_s"] == pytest.approx(
        86164 if "longitude_deg" in built[0]["satellites"]["s"] else 5739, rel=1e-3
    )


def test_time_in_view_at_the_pole_has_its_closed_form():
    """A polar orbit is seen each revolution for twice the footprint's radius, over WGS 84's pole."""
    radius_deg = np.degrees(np.arccos(6356.752 / 7378.2 * np.cos(np.radians(10)))) - 10
    config = config_for({"altitude_km": 1000, "inclination_deg": 90}, [1], min_elevation_deg=10)
    found = rows(config, lat=[90, -90], lon=[0, 0])
    assert found.time_in_view_percent.tolist() == pytest.approx([100 * radius_deg / 180] * 2, rel=2e-3)


@pytest.mark.parametrize(
    ("altitude_km", "inclination_deg", "lat", "mask_deg", "percent"),
    [(500, 97.4, 78.23, 5, 7.08), (550, 53, 60, 25, 0.293)],
)
def test_sites_stand_on_the_ellipsoid(altitude_km, inclination_deg, lat, mask_deg, percent):
    """By propagation over WGS 84. A sphere gives 6.77 and 0.238 %."""
    orbit = {"altitude_km": altitude_km, "inclination_deg": inclination_deg}
    found = rows(config_for(orbit, [1], min_elevation_deg=mask_deg), lat=[lat], lon=[15])
    assert found.time_in_view_percent[0] == pytest.approx(percent, rel=0.005)


def test_coverage_ends_at_inclination_plus_footprint():
    satellite_km = 6928.2 * np.array([np.cos(np.radians(53)), np.sin(np.radians(53))])

    def elevation_deg(lat):
        """Of the satellite at its furthest north, on the site's meridian."""
        x, _, z = Transformer.from_crs("EPSG:4979", "EPSG:4978").transform(lat, 0, 0)
        line = satellite_km - np.array([x, z]) / 1000
        up = line @ [np.cos(np.radians(lat)), np.sin(np.radians(lat))]
        return np.degrees(np.arcsin(up / np.hypot(*line)))

    edge_deg = brentq(lambda lat: elevation_deg(lat) - 5, 60, 80)
    found = rows(config_for(INCLINED, [1]), lat=[edge_deg - 0.03, edge_deg + 0.03], lon=[0, 0])
    assert found.status.tolist() == [0, 1]
    assert found.elevation_deg.tolist() == pytest.approx([5, 5], abs=0.1)


@pytest.mark.parametrize(
    "extra", [{}, {"interference_cn0_dbhz": 92}, {"direction": "up", "receiver": {"g_over_t_dbk": 35}}]
)
def test_a_satellite_that_barely_moves_gives_the_fixed_results(extra):
    link = LINK | {"transmitter": {"eirp_dbw": 48}} | extra
    sites = {"lat": [50.05, 1.35, 60], "lon": [-5.18, 103.79, 10]}
    fixed, moving = (
        rows(config_for({"longitude_deg": 45, "inclination_deg": tilt}, link=link), **sites)
        for tilt in (0, 1e-3)
    )
    for name in fixed.columns.drop(["name", "azimuth_deg", "availability_percent"]):
        np.testing.assert_allclose(
            moving[name].astype(float), fixed[name].astype(float), 5e-3, 0.03, err_msg=name
        )
    assert (fixed.availability_flag == 0).all()
    np.testing.assert_allclose(100 - moving.availability_percent, 100 - fixed.availability_percent, 0.03)


def test_the_margin_is_zero_at_the_availability():
    outage = 100 - rows(config_for(INCLINED), lat=[35], lon=[139]).availability_percent[0]
    margin = rows(config_for(INCLINED, [float(outage)]), lat=[35], lon=[139]).margin_db.item()
    assert margin == pytest.approx(0, abs=0.02)


def test_a_stations_own_elevation_stands_for_the_whole_time():
    config = config_for(INCLINED)
    found = rows(config, lat=[85, 35], lon=[10, 139], elevation_deg=[90, np.nan]).groupby("name").first()
    assert found.range_km.iloc[0] == pytest.approx(550)
    assert found.time_in_view_percent.isna().tolist() == [True, False]
    assert found.status.tolist() == [0, 0]


def test_below_five_degrees_the_deep_fades_count():
    low, high = (
        atlas(config_for(INCLINED, [0.1], min_elevation_deg=mask) | {"grid": {"resolution_deg": 60}})
        for mask in (2, 5)
    )
    assert (low.fade_annual_db > 1.3 * high.fade_annual_db).all()
    np.testing.assert_allclose(high.fade_db.max("month"), high.fade_worst_month_db, rtol=1e-5)
    assert (low.fade_worst_month_db > low.fade_db.max("month")).all()
    assert low.sigma_db.isnull().all()


@pytest.mark.parametrize(
    "scenario", [{"min_elevation_deg": 0}, {"min_elevation_deg": 3, "model": "karasawa"}]
)
def test_a_mask_under_the_methods_floor_is_flagged(scenario):
    with pytest.warns(UserWarning) as caught:
        found = rows(config_for(INCLINED, [1], **scenario), lat=[35], lon=[139]).iloc[0]
    assert any("Raise min_elevation_deg" in str(warning.message) for warning in caught)
    assert found.status == 4 and np.isnan(found.margin_db) and found.time_in_view_percent > 0


def test_the_budget_is_that_at_the_median_elevation():
    case = Case.open(scintatlas.load_config(config_for(INCLINED)), climate="itu", scenario="s")
    case = pickle.loads(pickle.dumps(case))
    local = case.climate.at(Place(Sites.points(lat=[35], lon=[139])))
    found = evaluate.evaluate(
        case, local, ["cn0_free_space_dbhz", "elevation_deg", "elevation_not_reached_deg"]
    )
    assert link_budget(
        case.scenario, case.link, case.view.pointing(case.scenario, local.place)
    ).cn0_dbhz == pytest.approx(found["cn0_free_space_dbhz"])
    assert found["elevation_not_reached_deg"][-1] == pytest.approx(found["elevation_deg"])


def test_what_is_fixed_to_the_earth_is_refused_by_name():
    beam = {"lat": 0, "lon": 0, "half_angle_deg": 5, "peak_gain_dbi": 30, "edge_gain_dbi": 27}
    feeder = {
        "lat": 0,
        "lon": 0,
        "frequency_ghz": 30,
        "transmitter": {"eirp_dbw": 60},
        "receiver": {"gain_dbi": 30, "antenna_noise_k": 290, "lna_noise_k": 200},
    }
    for extra, key in (
        ({"transmitter": {"power_dbw": 10, "beam": beam}}, "link.transmitter.beam"),
        ({"transmitter": {"gain_dbi": 30}, "feeder": feeder, "transponder_gain_db": 100}, "link.feeder"),
    ):
        with pytest.raises(InputError, match=f"scenarios.s.{key}: .* moves"):
            scintatlas.build_atlas(config_for(INCLINED, link=LINK | extra), "itu", "s")


def test_the_example_serves_all_its_stations(monkeypatch):
    monkeypatch.chdir(ROOT)
    gateway, imager = (
        scintatlas.evaluate_stations("config/examples/leo-ka.yaml", "itu", name).groupby("name").first()
        for name in ("gateway-uplink", "imager-downlink")
    )
    assert (gateway.time_in_view_percent == 100).all()
    assert imager.time_in_view_percent.idxmax() == "Svalbard"
    assert imager.availability_percent.idxmin() == gateway.availability_percent.idxmin() == "Singapore"
