"""The metadata of particular producers and converters, on a known climate."""

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from pyproj import CRS, Transformer

from tests.sources.climate_files.made import (
    LAT,
    LON,
    MONTHS,
    assert_refused,
    assert_right,
    era5,
    fields,
    having,
    opened,
    said,
    save,
)

YEAR = pd.date_range("2001-01", periods=12, freq="MS")


def kelvin(offset=0, **attrs):
    return lambda f: f["t"] + 273.15 + offset, {"units": "K", **attrs}


def percent(offset=0, **attrs):
    return lambda f: f["rh"] + offset, {"units": "%", **attrs}


def test_wrf_gives_a_mixing_ratio(tmp_path):
    ratio = lambda f: f["q"] / (1 - f["q"]), {"units": "kg kg-1", "description": "QV at 2 M"}
    assert_right(opened(save(tmp_path, having(T2=kelvin(description="TEMP at 2 M"), Q2=ratio))))


@pytest.mark.parametrize(
    "variables",
    [
        {"tas": kelvin(), "hursmin": percent(-20, standard_name="relative_humidity")},
        {"tasmaxAdjust": kelvin(5, standard_name="air_temperature"), "hurs": percent()},
        {
            "tas": kelvin(),
            "relative_humidity": percent(9, long_name="rmax", description="Daily Maximum Humidity"),
        },
        {"TMP_surface": kelvin(4, long_name="Temperature"), "hurs": percent()},
        {"TMP_P0_L100_GLL0": kelvin(-9, level_type="Isobaric surface (Pa)"), "hurs": percent()},
    ],
)
def test_extremes_the_ground_and_the_upper_air_do_not_stand_in(tmp_path, variables):
    assert_refused(save(tmp_path, having(**variables)), "no near-surface")


@pytest.mark.parametrize(
    "files",
    [
        [
            {"air_temperature": kelvin(5, long_name="tmmx", description="Daily Maximum Temperature")},
            {"air_temperature": kelvin(-5, long_name="tmmn", description="Daily Minimum Temperature")},
        ],
        [
            {
                "TMP_P0_L1_GLL0": kelvin(4, level_type="Ground or water surface"),
                "TMP_P0_L7_GLL0": kelvin(-70, level_type="Tropopause"),
                "TMP_P0_L103_GLL0": kelvin(level_type="Specified height level above ground (m)"),
            }
        ],
        [{"air": kelvin(3, level_desc="Surface")}, {"air": kelvin(level_desc="2 m")}],
        [{"var167": (kelvin()[0], {"table": 128})}],
    ],
    ids=["gridMET", "NCL", "NOAA PSL", "CDO"],
)
def test_the_temperature_is_found_among_its_namesakes(tmp_path, files):
    assert_right(opened(save(tmp_path, *(having(**v) for v in files), having(hurs=percent()))))


def test_an_unnamed_array_takes_the_name_of_its_file(tmp_path):
    for name, array in era5().items():
        array.rename(None).to_netcdf(tmp_path / f"era5_{name}.nc")
    assert_right(opened(tmp_path))


def test_a_model_level_is_not_taken_for_2_m_in_silence(tmp_path):
    data = having(t=kelvin(), r=percent()).expand_dims(level=[137])
    data.level.attrs["long_name"] = "model_level_number"
    assert "above the usual 2 m" in said(opened(save(tmp_path, data)))


@pytest.mark.parametrize(
    ("name", "values", "attrs"),
    [("band", MONTHS, {}), ("time", YEAR.day_of_year + 14, {"units": "day of year"})],
)
def test_months_under_other_names(tmp_path, name, values, attrs):
    data = era5(YEAR).assign_coords(time=("time", values, attrs)).rename(time="x").rename(x=name)
    assert_right(opened(save(tmp_path, data)))


def test_degrees_west(tmp_path):
    assert_right(opened(save(tmp_path, era5().assign_coords(lon=("lon", -LON, {"units": "degrees_west"})))))


POLE = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 89.0,
    "grid_north_pole_longitude": 153.0,
}
CONIC = "+proj=lcc +lat_1=10 +lat_2=30 +lat_0=1 +lon_0=-27 +R=6371200"


@pytest.mark.parametrize(
    ("mapping", "dims", "attrs", "step"),
    [
        (POLE, ("lat", "lon"), {"units": "degrees"}, 0.5),
        (POLE, ("lat", "lon"), {"long_name": "axis of the rotated grid"}, 0.5),
        ({"proj4": CONIC}, ("y", "x"), {"units": "m"}, 5e4),
    ],
)
def test_a_grid_known_only_by_its_mapping(tmp_path, mapping, dims, attrs, step):
    axis, crs = np.arange(-3, 4) * step, CRS.from_cf(POLE) if mapping is POLE else CONIC
    lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(*np.meshgrid(axis, axis))
    state = fields(MONTHS[:, None, None], lat, lon)
    described = {"units": "degC", "grid_mapping": "crs"}
    data = xr.Dataset(
        {name: (("time", *dims), state[k], described) for name, k in (("tas", "t"), ("tdps", "td"))},
        {"time": YEAR, **{dim: (dim, axis, attrs) for dim in dims}},
    )
    assert_right(opened(save(tmp_path, data.assign(crs=((), 0, mapping)))))


def test_a_mapping_left_over_from_regridding_is_ignored(tmp_path):
    data = having(tas=kelvin(grid_mapping="crs"), hurs=percent(grid_mapping="crs"))
    assert_right(opened(save(tmp_path, data.assign(crs=((), 0, POLE)))))


@pytest.mark.parametrize("one_file", [True, False])
def test_geotiff_bands_named_for_their_variables(tmp_path, one_file):
    state = fields(MONTHS[:, None, None], LAT[::-1, None], LON)
    files = {}
    for month in MONTHS:
        for name, k in (("temperature_2m", "t"), ("dewpoint_temperature_2m", "td")):
            file, band = ("export", f"2001{month:02}_{name}") if one_file else (f"x_2001{month:02} (1)", name)
            files.setdefault(file, {})[band] = state[k][month - 1] + 273.15
    place = {"width": 6, "height": 5, "crs": 4326, "transform": rasterio.Affine(1, 0, -30.5, 0, -1, 2.5)}
    for file, bands in files.items():
        with rasterio.open(tmp_path / f"{file}.tif", "w", count=len(bands), dtype="float32", **place) as tif:
            tif.write(np.stack(list(bands.values())))
            tif.descriptions = tuple(bands)
    assert_right(opened(tmp_path))


def test_whole_numbers_may_be_tenths_of_a_degree(tmp_path):
    data = having(tmean=(lambda f: np.round(10 * f["t"]), {}), hurs=percent())
    assert_refused(save(tmp_path, data), "temperature_units to .*'0.1 degC'")
