import eccodes
import numpy as np
import pytest
import xarray as xr

from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.climate.files import open_files
from scintatlas.sources.sampling import Sites
from tests.sources.climate_files.made import KEY, MONTHS, assert_refused, at, opened, saturation, save

NYC = "22.6 23.0 28.3 39.8 59.4 81.8 97.9 96.3 79.6 55.5 37.7 28.2"


@pytest.fixture
def samples(shared):
    return shared / "samples" / "climate"


@pytest.mark.parametrize(
    ("pattern", "lat", "lon", "right"),
    [
        ("gpt3*", 32.5, 132.5, "41.2 43.3 48.4 59.9 80.6 105.9 124.3 125.9 109.3 82.6 57.9 44.2"),
        ("era5land*", 40.4, -3.7, "30.6 31.8 36.3 35.1 37.8 45.9 45.5 48.2 48.8 45.8 41.7 36.9"),
        ("*nyc*", 40.74, -74.02, NYC),
        ("*zip_disguised*", 40.74, -74.02, NYC),
        ("cmip6*", 38.24553, -2.8125, "34.6 36.0 38.6 40.2 46.3 50.3 47.1 47.8 54.8 50.7 41.7 37.9"),
    ],
)
def test_known_results(samples, pattern, lat, lon, right):
    np.testing.assert_allclose(
        at(opened(samples / pattern), lat, lon), np.array(right.split(), float), rtol=0.01
    )


def test_iberian_ports_have_values_and_the_open_sea_none(samples):
    climate = opened(samples / "era5land*")
    cadiz_gibraltar_finisterre_ibiza = [36.53, 36.11, 42.88, 38.91], [-6.30, -5.35, -9.27, 1.44]
    assert np.isfinite(at(climate, *cadiz_gibraltar_finisterre_ibiza)).all()
    assert np.isnan(at(climate, [36, 38, 40.5], [-9, 2, 2.5])).all()


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("*yukon*", "months 2-12 are missing"),
        ("ncep_flux*", "found 't2m' and 'q', but months 1-3, 5-12 are missing"),
        *(
            (pattern, f"dew point, relative humidity, specific humidity.*found {name}")
            for pattern, name in [
                ("ncep2*", "air"),
                ("*vietnam*", ".*t2m"),
                ("cmip5*", "tas"),
                ("cesm*", "TREFHT"),
                ("cordex*", "tas"),
            ]
        ),
    ],
)
def test_refusals(samples, pattern, message):
    assert_refused(samples / pattern, message)


def assert_at_60_percent(paths, t, lat, lon):
    climate = open_files(FilesClimate(source="files", paths=[str(path) for path in paths]), key=KEY)
    months = climate.at(Sites.points(lat=lat, lon=lon))
    np.testing.assert_allclose(months.temperature_c[:, 0], t.mean(axis=0), atol=0.01)
    np.testing.assert_allclose(months.vapour_pressure_hpa[:, 0], 0.6 * saturation(t).mean(axis=0), rtol=2e-3)


@pytest.mark.parametrize(
    ("pattern", "name", "first_month"),
    [
        ("ncep2*", "air", 1),
        ("*vietnam*", "t2m", 1),
        ("cmip5*", "tas", 12),
        ("cesm*", "TREFHT", 1),
        ("cordex*", "tas", 1),
    ],
)
def test_temperature_alone_works_with_a_humidity(samples, tmp_path, pattern, name, first_month):
    (path,) = samples.glob(pattern)
    data = xr.load_dataset(path, decode_times=False)
    if pattern == "cordex*":  # one month, to be repeated
        data = data.drop_vars("time_bnds").isel(time=[0] * 12)
        data["time"] = ("time", np.arange(12) * 30.4 + 15, {"units": "days since 2021-01-01"})
        data.to_netcdf(path := tmp_path / "tas.nc")
    humidity = data.drop_vars(name).assign(
        hurs=(data[name].dims, np.full(data[name].shape, 60.0), {"units": "%"})
    )
    humidity.to_netcdf(tmp_path / "hurs.nc")
    node = data[name].isel({dim: data.sizes[dim] // 2 for dim in data[name].dims[-2:]}).squeeze()
    lat, lon = (
        float(node[short if short in node.coords else long])
        for short, long in [("lat", "latitude"), ("lon", "longitude")]
    )
    years = np.roll(node.values.reshape(-1, 12), first_month - 1, axis=1).astype(float) - 273.15
    assert_at_60_percent([path, tmp_path / "hurs.nc"], years, lat, lon)


def test_grib_by_hour_of_the_day(samples, tmp_path):
    (path,) = samples.glob("*by_hour*")
    values = [[] for _ in MONTHS]
    with path.open("rb") as source, (tmp_path / "rh.grib").open("wb") as target:
        while message := eccodes.codes_grib_new_from_file(source):
            if eccodes.codes_get(message, "indicatorOfParameter") == 167:
                values[eccodes.codes_get(message, "month") - 1].append(eccodes.codes_get_values(message)[0])
                eccodes.codes_set(message, "indicatorOfParameter", 157)
                eccodes.codes_set_values(message, np.full(81, 60.0))
                eccodes.codes_write(message, target)
            eccodes.codes_release(message)
    assert_at_60_percent([path, tmp_path / "rh.grib"], np.array(values).T - 273.15, 38.958, -3.435)


def test_noaa_normals_with_pressure_on_a_grid_of_its_own(samples, tmp_path):
    (path,) = samples.glob("ncep2*")
    data = xr.load_dataset(path, decode_times=False)
    shum = xr.full_like(data.air, 1.0)
    shum.attrs = {"long_name": "Long Term Mean Monthly Mean of Specific Humidity at 2 m", "units": "grams/kg"}
    lat, lon = np.arange(90, -91, -2.5), np.arange(0, 360, 2.5)
    attrs = {"long_name": "Long Term Mean Monthly Mean of Surface Pressure", "units": "Pascals"}
    pres = xr.DataArray(9e4, {"time": data.time, "lat": lat, "lon": lon}, ("time", "lat", "lon"), attrs=attrs)
    climate = opened(
        save(tmp_path, data, data.drop_vars("air").assign(shum=shum), pres.to_dataset(name="pres"))
    )
    vapour = climate.at(Sites.points(lat=[0, 10], lon=[359.5, 180])).vapour_pressure_hpa
    np.testing.assert_allclose(vapour, 0.9 / 0.622378, rtol=1e-5)
    assert climate.extent == (-180, -90, 180, 90)
