import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyproj import CRS, Transformer

from scintatlas.sources.climate.files import layout
from scintatlas.sources.sampling import Sites
from tests.sources.climate_files.made import (
    LON,
    MONTHS,
    assert_refused,
    assert_right,
    at,
    era5,
    expected,
    having,
    opened,
    said,
    save,
)

GLOBAL_LAT = np.arange(-85.0, 90, 10)
YEAR = pd.date_range("2001", periods=12, freq="MS")


def cells(south, north, west, east, step):
    return Sites(
        np.arange(south + step / 2, north, step), np.arange(west + step / 2, east, step), cell_deg=step
    )


@pytest.mark.parametrize(
    "lon",
    [
        np.arange(0.0, 360, 5),
        np.arange(0.0, 361, 5),
        np.arange(175.0, -181, -5),
        np.roll(np.arange(-180.0, 180, 5), 36),
    ],
)
def test_any_longitudes_close_the_circle(tmp_path, lon):
    climate = opened(save(tmp_path, era5(YEAR, GLOBAL_LAT[::-1], lon).transpose("lon", "time", "lat")))
    assert climate.extent == (-180, -90, 180, 90)
    for east in (0, 359.9, -2, 177, 180, -180, 182):
        np.testing.assert_allclose(
            at(climate, 5, east), expected(5, east), rtol=4e-3
        )  # some nodes are on land
    for pole in (-90.0, 90.0):
        ring = climate.at(Sites(np.array([pole]), np.arange(0.0, 360, 7), cell_deg=1.0)).n_wet
        np.testing.assert_allclose(
            ring, np.broadcast_to(at(climate, pole, 0)[:, None], ring.shape), rtol=1e-6
        )
        assert np.isfinite(ring).all()


@pytest.mark.parametrize(
    ("lon", "extent"), [([358, 359, 0, 1], (-2.5, 1.5)), ([-179, -178, 179, 180], (178.5, 182.5))]
)
def test_a_region_across_a_seam_ends_at_its_cells(tmp_path, lon, extent):
    climate = opened(save(tmp_path, era5(lon=np.array(lon, dtype=float))))
    assert climate.extent == (extent[0], -2.5, extent[1], 2.5)
    assert_right(climate, lat=0, lon=extent[0] + 2)
    assert np.isfinite(at(climate, [2.49, 0], [extent[0] + 0.01, extent[1] - 0.01])).all()
    assert np.isnan(at(climate, [2.51, 0, 0, 0], [lon[0], extent[0] - 0.01, extent[1] + 0.01, 90])).all()


@pytest.mark.parametrize(
    "select", [{"lat": 1, "lon": -27}, {"lat": [1], "lon": [-27]}, {"lat": [1]}, {"lon": -27}]
)
def test_a_point_or_a_row(tmp_path, select):
    climate = opened(save(tmp_path, era5().sel(select)))
    assert_right(climate)
    assert np.isnan(at(climate, 0, -26)).all()
    assert np.isfinite(climate.at(cells(0, 5, -30, -25, 5.0)).n_wet).all()


def test_a_finer_source_is_averaged_by_area(tmp_path):
    lat, lon = np.arange(60.125, 64, 0.25), np.arange(0.125, 4, 0.25)
    data = era5(YEAR, lat, lon)
    data.t2m[:] += np.random.default_rng(1).uniform(0, 9, data.t2m.shape)
    weights = np.cos(np.radians(data.lat)) * xr.ones_like(data.lon)
    right = (data.t2m * weights).coarsen(lat=8, lon=8).sum() / weights.coarsen(lat=8, lon=8).sum() - 273.15
    got = opened(save(tmp_path, data)).at(cells(60, 64, 0, 4, 2.0)).temperature_c
    assert got.dtype == np.float32
    np.testing.assert_allclose(got, right.values.reshape(12, -1), atol=1e-3)


@pytest.mark.parametrize("step", [2.0, 15.0])
def test_tiles_and_points_agree_with_the_whole(tmp_path, step):
    climate = opened(save(tmp_path, era5(YEAR, GLOBAL_LAT, np.arange(0.0, 360, 10))))
    sites = cells(-90, 90, 100, 280, step)
    whole, some = climate.at(sites).n_wet, np.arange(3, sites.size // 3, 7)
    np.testing.assert_array_equal(climate.at(sites.take(some)).n_wet, whole[:, some])
    if step < 10:
        np.testing.assert_allclose(at(climate, *sites.coordinates()), whole, rtol=1e-6)


def test_land_only_data_keep_the_coast(tmp_path):
    data = era5(YEAR, np.arange(0, 2, 0.1), np.arange(-28, -26, 0.1))
    climate = opened(save(tmp_path, data.where(data.lon < -26.95)))
    for lon in (-26.96, -26.9, -26.8):
        np.testing.assert_allclose(at(climate, 1, lon), expected(1, -27), rtol=2e-4)
    assert np.isnan(at(climate, 1, -26.6)).all()
    held = np.isfinite(climate.at(cells(0, 1, -28, -26, 0.25)).n_wet[0]).reshape(4, 8)
    assert (held == [True] * 5 + [False] * 3).all()


def test_temperature_and_humidity_on_different_grids(tmp_path):
    coarse = having(
        lat=np.arange(-1.0, 9, 2), lon=np.arange(330.0, 340, 2), rh=(lambda f: f["rh"], {"units": "%"})
    )
    climate = opened(save(tmp_path, era5()[["t2m"]], coarse))
    assert_right(climate)
    assert climate.extent == (-30.5, -2, -24.5, 2.5)
    assert np.isnan(at(climate, lat=-2.2)).all()
    assert np.isnan(climate.at(cells(-2.5, -2, -28, -26, 0.5)).n_wet).all()


def test_grids_that_do_not_meet_are_refused(tmp_path):
    assert_refused(save(tmp_path, era5()[["t2m"]], era5(lon=LON + 90)[["d2m"]]), "different regions")


ROTATED = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 70.0,
    "grid_north_pole_longitude": 100.0,
}
POLAR = {**CRS("EPSG:3413").to_cf()}


@pytest.mark.parametrize("with_degrees", [True, False])
@pytest.mark.parametrize(
    ("mapping", "axis"), [(ROTATED, np.arange(-5, 5.1, 0.5)), (POLAR, np.arange(-5e5, 5.1e5, 5e4))]
)
def test_rotated_and_projected_grids(tmp_path, mapping, axis, with_degrees):
    to_degrees = Transformer.from_crs(CRS.from_cf(mapping), "EPSG:4326", always_xy=True).transform
    lon, lat = to_degrees(*np.meshgrid(axis, axis))
    t = 10 + MONTHS[:, None, None] + axis / axis[-1] + 2 * axis[:, None] / axis[-1]  # linear on the plane
    dims, attrs = ("month", "y", "x"), {"units": "degC", "grid_mapping": "crs"}
    data = xr.Dataset(
        {"tas": (dims, t, attrs), "tdps": (dims, t - 5, attrs), "crs": ((), 0, mapping)},
        {"month": MONTHS, "x": axis, "y": axis},
    )
    if with_degrees:
        data = data.assign_coords(lat=(dims[1:], lat), lon=(dims[1:], lon))
    climate = opened(save(tmp_path, data))
    x, y = np.array([[0.33, -0.91, 0.02, 1.07], [0.47, 0.18, -0.01, 0]])
    east, north = to_degrees(x * axis[-1], y * axis[-1])
    got = climate.at(Sites.points(lat=north, lon=east)).temperature_c[0]
    np.testing.assert_allclose(got, np.where(x < 1, 11 + x + 2 * y, np.nan), atol=2e-3)
    cell = climate.at(Sites(north[:1], east[:1], cell_deg=1.5)).temperature_c[0]
    offsets = (np.arange(60) - 29.5) / 40
    lons, lats = np.meshgrid(east[0] + offsets, north[0] + offsets)
    x, y = np.array(to_degrees(lons, lats, direction="INVERSE")) / axis[-1]
    np.testing.assert_allclose(cell, np.average(11 + x + 2 * y, weights=np.cos(np.radians(lats))), atol=5e-3)
    west, south, east, north = climate.extent
    assert south < lat.min() and lat.max() <= north and ((lon - west) % 360 <= east - west).all()


def test_a_grid_too_fine_to_hold_is_averaged_as_it_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "MAX_HELD_CELLS", 200)
    climate = opened(save(tmp_path, era5(YEAR, np.arange(2, 0, -0.05), np.arange(-28, -26, 0.05))))
    assert_right(climate)
    assert "blocks of 3 × 3" in said(climate)
