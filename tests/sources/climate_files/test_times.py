import numpy as np
import pandas as pd
import pytest
import xarray as xr

from scintatlas.errors import InputError
from scintatlas.sources.climate.files import describe_files
from tests.sources.climate_files.made import (
    KEY,
    MONTHS,
    assert_refused,
    assert_right,
    at,
    era5,
    having,
    n_wet,
    opened,
    said,
    saturation,
    save,
    settings,
    temperature,
)

MID = np.array([15, 45, 74, 105, 135, 166, 196, 227, 258, 288, 319, 349.0])
STARTS = np.array([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365.0])


def year_on(name, values, **attrs):
    data = era5().isel(time=slice(12)).drop_vars("time").rename(time=name)
    return data if values is None else data.assign_coords({name: (name, values, attrs)})


@pytest.mark.parametrize(
    ("name", "values", "attrs"),
    [
        ("month", MONTHS, {}),
        ("MONTH", MONTHS - 1, {}),
        ("time", None, {}),
        ("month", pd.date_range("2001", periods=12, freq="MS").month_name().to_numpy(dtype=str), {}),
        ("date", 20010001 + 100 * MONTHS, {}),
        ("time", 200100 + MONTHS, {}),
        ("time", 20010016.5 + 100 * MONTHS, {"units": "day as %Y%m%d.%f"}),
        ("time", 2001 + (MONTHS - 0.5) / 12, {}),
        ("time", [f"2001-{m:02d}-15" for m in MONTHS], {}),
        ("T", MONTHS - 0.5, {"units": "months since 1960-01-01", "calendar": "360"}),
        ("time", MID, {"units": "days since 0000-01-01 00:00:00"}),
        ("time", STARTS[:12] * 24, {"units": "hours since 1-1-1 00:00:0.0"}),
        ("time", STARTS[:12] - 657073, {"units": "days since 1800-01-01"}),
        ("time", STARTS[:12] - 657073, {"units": "days since 1800-01-01", "calendar": "proleptic_gregorian"}),
        ("time", MONTHS * 30 - 15, {"units": "days since 2300-01-01T00:00:00Z", "calendar": "360_day"}),
        ("time", MID, {"units": "Days since 1850-1-1", "calendar": "NOLEAP"}),
        ("time", STARTS[1:] - 1, {"units": "days since 2001-01-01 00:00:00 UTC"}),
    ],
)
def test_forms_of_time(tmp_path, name, values, attrs):
    assert_right(opened(save(tmp_path, year_on(name, values, **attrs))))


@pytest.mark.parametrize(
    ("start", "step"), [("2001-07-01", "MS"), ("2001-03-20", "D"), ("2001-12-31 18:00", "6h")]
)
def test_any_step_from_any_start(tmp_path, start, step):
    assert_right(opened(save(tmp_path, era5(pd.date_range(start, "2003-01-01", freq=step)))))


def test_means_dated_at_their_end(tmp_path):
    data = year_on("time", STARTS[1:], units="days since 1850-01-01", calendar="noleap", bounds="time_bnds")
    data.to_netcdf(tmp_path / "bare.nc")
    data.assign(time_bnds=(("time", "nb"), np.c_[STARTS[:-1], STARTS[1:]])).to_netcdf(tmp_path / "bounded.nc")
    assert_right(opened(tmp_path / "bounded.nc"))
    assert_refused(tmp_path / "bare.nc", "mine.time_stamps")
    assert_right(opened(tmp_path / "bare.nc", time_stamps="end"))


def test_vapour_pressure_is_formed_before_averaging(tmp_path):
    data = era5(pd.date_range("2001", "2001-12-31 12:00", freq="12h"))
    data += xr.where(data.time.dt.hour == 0, -8, 8)
    for name in data:
        data[name].attrs["units"] = "K"
    t = temperature(MONTHS, 1, -27)
    right = n_wet((saturation(t - 13) + saturation(t + 3)) / 2, t)
    np.testing.assert_allclose(at(opened(save(tmp_path, data))), right, rtol=2e-4)


def three_years():
    """Right only if each year counts once, or if 2002 is used alone."""
    data = era5(pd.date_range("2001", periods=36, freq="MS"))
    data.t2m[:12] += 3
    data.t2m[24:] -= 3
    return data


def test_overlapping_files_count_once_however_they_are_dated(tmp_path):
    later = three_years().isel(time=slice(12, None))
    later["time"] = later.time + np.timedelta64(14, "D")
    climate = opened(
        save(tmp_path, three_years().isel(time=slice(12)), three_years().isel(time=slice(24)), later)
    )
    assert_right(climate)
    assert "24 repeated time steps" in said(climate)


def test_two_scenarios_are_not_mixed(tmp_path):
    warmer = era5()
    warmer.t2m[:] += 2
    assert_refused(save(tmp_path, era5(), warmer), "different values for the same times")


def test_years(tmp_path):
    data = three_years()
    data.t2m[24:] += 9
    path = save(tmp_path, data)
    assert_right(opened(path, years=(2002, 2002)))
    assert "covers only 2001-2002" in said(opened(path, years=(1991, 2002)))
    assert_refused(path, "mine.years.*2001-01 to 2003-12", years=(1961, 1990))


def test_a_file_for_each_month(tmp_path):
    data = era5()
    path = save(tmp_path, *(data.isel(time=[i]) for i in range(24) if i != 14))
    assert_right(opened(path))
    lines = describe_files(settings(path), key=KEY)
    assert len(lines) < 12
    assert "gaps: 2002-03" in " ".join(lines)


def test_different_periods_use_the_common_one(tmp_path):
    data = three_years()
    data.t2m[24:] += 9
    climate = opened(save(tmp_path, data[["t2m"]], data[["d2m"]].isel(time=slice(12, 24))))
    assert_right(climate)
    assert "Only the months with both" in said(climate)


@pytest.mark.parametrize(
    "time", [pd.date_range("1981", "1981-12", freq="MS"), pd.date_range("2001", "2002-12-31")]
)
def test_humidity_of_other_years_or_steps(tmp_path, time):
    climate = opened(save(tmp_path, era5()[["t2m"]], having(time, rh=(lambda f: f["rh"], {"units": "%"}))))
    assert_right(climate)
    assert "each month's mean temperature" in said(climate)


def test_expver_members_and_levels(tmp_path):
    data = three_years()
    recent = data.time.dt.year == 2003
    data = xr.concat([data.where(~recent), data.where(recent)], pd.Index([1, 5], name="expver"))
    data = xr.concat([data, data], pd.Index([0, 1], name="number")).expand_dims(height=[2.0]).copy(deep=True)
    data.t2m[0, 0] += 1
    data.t2m[0, 1] -= 1
    assert_right(opened(save(tmp_path, data.transpose("lon", "time", "expver", "lat", ...))))


def test_year_and_month_axes(tmp_path):
    data = xr.concat([year_on("month", MONTHS)] * 2, pd.Index([2001, 2002], name="year"))
    data.t2m[0] += 5
    assert_right(opened(save(tmp_path, data), years=(2002, 2002)))


def test_missing_months_are_refused(tmp_path):
    stray = era5(pd.date_range("2001-01-01", "2001-12-01", freq="6h"))
    assert_refused(save(tmp_path, stray), "month 12 is missing")


def test_a_month_of_fill_values_is_refused(tmp_path):
    data = era5()
    data.d2m[[3, 15]] = np.nan
    with pytest.raises(InputError, match="month 4 is missing"):
        opened(save(tmp_path, data))


def test_an_unknown_axis_is_not_averaged(tmp_path):
    assert_refused(save(tmp_path, era5().expand_dims(scenario=3)), "3 values along 'scenario'")
