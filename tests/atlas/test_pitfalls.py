"""What goes wrong in similar tools. Refusals are in tests/config."""

import inspect
import pkgutil
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import scintatlas
from scintatlas.geometry.look import Position, look_angles
from scintatlas.physics import humidity, rain, scintillation
from scintatlas.physics.distribution import FADE
from tests.support import LINK, at, atlas, config

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
ANY_SKY = LINK | {"receiver": {"spillover_k": 20, "lna_noise_k": 100}}
TERMS = ["fade_annual_db", "gas_db", "cloud_db", "rain_db", "attenuation_db", "xpd_db"]


def test_the_fade_rises_with_humidity():
    rows = [(name, 10, 10, month, 20, u) for name, u in (("dry", 10), ("wet", 90)) for month in range(1, 13)]
    stations = pd.DataFrame(
        rows, columns=["name", "lat", "lon", "month", "temperature_c", "relative_humidity_percent"]
    )
    fade = scintatlas.evaluate_stations(config(elevation_deg=10), "c", "s", stations).fade_annual_db
    assert fade[1] / fade[0] == pytest.approx((36 + 97) / (36 + 11), rel=0.01)
    vapour = humidity.vapour_pressure_from_relative_humidity(
        relative_humidity_percent=np.array([10, 90]), temperature_c=20, pressure_hpa=1013
    )
    assert humidity.wet_refractivity(vapour_pressure_hpa=vapour, temperature_c=20) == pytest.approx(
        [11, 97], abs=0.5
    )


def test_the_holes_in_the_arctic_maps_are_filled_from_their_neighbours():
    table = at([87.75, 88, 88.875, 90], 100)[TERMS]
    assert np.isfinite(table).all(axis=None)
    assert table.gas_db.max() / table.gas_db.min() < 1.05


def test_every_cell_on_earth_is_finite():
    result = atlas(resolution_deg=1, percents=[0.001, 50], link=ANY_SKY).compute()
    assert (result.status == 0).all()
    assert [name for name in result if not np.isfinite(result[name]).all()] == ["azimuth_deg"]


@pytest.mark.parametrize("pole", [-90, 90])
@pytest.mark.parametrize("source", ["itu", "itu-annual"])
def test_a_pole_is_one_place(pole, source):
    table = at(pole, [-180, -45, 0, 100, 359], source=source)[TERMS]
    assert np.isfinite(table).all(axis=None)
    assert (table.nunique() == 1).all()


@pytest.mark.parametrize(
    "lons", [[180, -180, 179.9999, -179.9999], [0, 360, 359.9999, 0.0001], [359.9, -0.1]]
)
def test_longitude_has_no_seam(lons):
    table = at(51, lons)[TERMS].to_numpy()
    np.testing.assert_allclose(table, np.broadcast_to(table[0], table.shape), rtol=1e-3, equal_nan=False)


def test_elevations_and_percents_broadcast():
    elevation, percent = np.array([[10], [30], [60]]), np.array([0.01, 1])
    path = scintillation.p618_path_factor(
        frequency_ghz=20, elevation_deg=elevation, diameter_m=1, efficiency=0.5
    )
    table = at(
        [50, 50, 50],
        0,
        own={"elevation_deg": elevation[:, 0]},
        percents=percent.tolist(),
        source="itu-annual",
    )
    ratio = table.fade_annual_db.to_numpy().reshape(3, 2) / (path * FADE.factor(percent))
    np.testing.assert_allclose(ratio, ratio[0, 0], rtol=1e-5)


def test_no_rain_is_zero_in_silence():
    table = at([23, -32.65], [30, -70.01], own={"altitude_m": [np.nan, 6000]}, percents=[0.001, 1, 50])
    assert (table.rain_db == 0).all()
    assert np.isfinite(table[TERMS]).all(axis=None)


@pytest.mark.parametrize("lat", [36, -36])
def test_beta_is_zero_from_36_degrees_poleward(lat):
    assert rain.tropical_term(elevation_deg=10, lat_deg=lat) == 0
    assert rain.tropical_term(elevation_deg=10, lat_deg=lat * 0.999) > 0.18
    on, beyond = at([lat, lat * 1.00001], 140, elevation_deg=10, percents=[0.1]).rain_db
    assert on == pytest.approx(beyond, rel=1e-3)


def test_nothing_is_negative_at_the_median():
    result = atlas(percents=[50], link=ANY_SKY)
    assert all(result[name].min() >= 0 for name in [*TERMS, "noise_rise_db", "enhancement_annual_db"])


@pytest.mark.parametrize("pointing", [{"elevation_deg": 90}, {"satellite": "geo"}])
def test_the_zenith_is_valid(pointing):
    row = at(0, 10, **pointing).iloc[0]
    assert (row.status, row.elevation_deg, row.range_km) == (0, 90, 35786)
    assert np.isfinite(row[TERMS].astype(float)).all()
    assert "satellite" not in pointing or row.azimuth_deg == 0


def test_one_degree_uses_the_low_elevation_method_or_none():
    row = at(51.5, 0, elevation_deg=1, low_elevation={"p_l": 5, "water_fraction": 0}).iloc[0]
    # By hand, deep fading (25 dB) starts at an apparent 0.96° here, and 1° appears as 1.43°.
    assert row.status == 0 and at(51.5, 0, elevation_deg=5).fade_annual_db.item() < row.fade_annual_db < 25
    row = at(51.5, 0, elevation_deg=1, frequency_ghz=12, model="karasawa").iloc[0]
    assert row.status == 4 and np.isnan([row.fade_annual_db, row.attenuation_db]).all()


def test_a_40_m_dish_has_no_fade():
    row = at(51.5, 0, antenna_diameter_m=40).iloc[0]
    assert (row.status, row.fade_annual_db) == (0, 0)


def test_a_satellite_off_the_equator_against_cartesian_vectors():
    def vector(lat, lon, radius):
        lat, lon = np.radians([lat, lon])
        return radius * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    line, up = vector(12, 10, 42164.2) - vector(-35, 40, 6378.2), vector(-35, 40, 1)
    east = vector(0, 130, 1)
    expected = (
        np.degrees(np.arcsin(line @ up / np.linalg.norm(line))),
        np.degrees(np.arctan2(line @ east, line @ np.cross(up, east))) % 360,
        np.linalg.norm(line),
    )
    assert look_angles(site=Position(-35, 40), satellite=Position(12, 10, 35786)) == pytest.approx(expected)
    settings = config(satellite="geo") | {"satellites": {"geo": {"longitude_deg": 10, "latitude_deg": 12}}}
    table = scintatlas.evaluate_stations(
        settings, "c", "s", pd.DataFrame({"name": ["a"], "lat": [-35], "lon": [40]})
    )
    assert table[["elevation_deg", "azimuth_deg", "range_km"]].iloc[0].tolist() == pytest.approx(expected)


def test_a_high_station_has_less_gas_and_rain():
    with pytest.warns(UserWarning, match="3,000 m above its terrain"):
        table = at([10, 10], 100, own={"altitude_m": [0, 3000]}, percents=[0.1])
    assert table.gas_db[1] < 0.6 * table.gas_db[0]
    assert table.rain_db[1] < 0.7 * table.rain_db[0]


def _is_number(argument):
    kind = str(argument.annotation)
    return argument.kind < argument.KEYWORD_ONLY and any(
        word in kind for word in ("Array", "ndarray", "float", "int'", "Position")
    )


@pytest.mark.parametrize("package", ["physics", "geometry", "link"])
def test_numbers_that_could_be_confused_are_keyword_only(package):
    root = import_module(f"scintatlas.{package}")
    modules = [
        import_module(f"{root.__name__}.{found.name}") for found in pkgutil.iter_modules(root.__path__)
    ]
    loose = [
        f"{module.__name__}.{name}"
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__
        and not name.startswith("_")
        and function.__code__.co_argcount > 1
        and any(map(_is_number, inspect.signature(function).parameters.values()))
    ]
    assert loose == []
