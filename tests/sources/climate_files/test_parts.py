"""Data that come in parts: tiles of a region, and hours of the day."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.sources.climate_files.made import (
    LAT,
    LON,
    assert_refused,
    assert_right,
    at,
    era5,
    opened,
    said,
    save,
)

MONTHLY = pd.date_range("2001-01", periods=12, freq="MS")
DAILY = pd.date_range("2001-01-01", "2001-12-31")


def warmer(data, by):
    return data.assign(t2m=data.t2m.copy(data=data.t2m.values + by))


def at_hours(days, *hours):
    return xr.concat([era5(days + pd.Timedelta(hours=hour)) for hour in hours], "time").sortby("time")


@pytest.mark.parametrize("overlap", [0, 1])
def test_tiles_are_joined_without_a_seam(tmp_path, overlap):
    tiles = [
        era5(time, lat, lon)
        for time in (MONTHLY[:5], MONTHLY[5:])
        for lat in (LAT[: 2 + overlap], LAT[:1:-1])
        for lon in (LON[: 3 + overlap], LON[3:] + 360)
    ]
    climate = opened(save(tmp_path, *tiles))
    for lat, lon in ((-2, -30), (-0.5, -27.5), (2, -25)):
        assert_right(climate, lat=lat, lon=lon)


def test_tiles_either_side_of_180_degrees_and_nothing_between_distant_ones(tmp_path):
    tiles = [era5(lon=np.arange(west, west + 3.0)) for west in (177, -180, -170)]
    climate = opened(save(tmp_path, *tiles))
    for lon in (177, 179.5, -178, -169):
        assert_right(climate, lon=lon)
    assert np.isnan(at(climate, lon=-174)).all()


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (era5(lon=LON + 6.5), "another grid"),
        (era5(lon=LON[::2] + 6), "another grid"),
        (era5(MONTHLY, lon=LON + 6), "tiles must have the same steps"),
        (warmer(era5(lon=LON + 3), 2), "overlaps another file, with different values"),
    ],
)
def test_what_are_not_tiles_of_one_climate_are_refused(tmp_path, other, message):
    assert_refused(save(tmp_path, era5(), other), message)


@pytest.mark.parametrize("days", [MONTHLY, DAILY])
@pytest.mark.parametrize(("hours", "text"), [((12,), "only at 12:00"), ((9, 15), "only at 09:00, 15:00")])
def test_a_part_of_the_day_is_reported(tmp_path, days, hours, text):
    assert text in said(opened(save(tmp_path, at_hours(days, *hours))))


@pytest.mark.parametrize(
    ("days", "hours", "methods"),
    [
        (DAILY, (0, 6, 12, 18), "time: point"),
        (DAILY, (12,), "area: time: mean"),
        (DAILY, (0,), ""),
        (MONTHLY, (0.5,), ""),
        (MONTHLY + pd.Timedelta(days=14), (12,), ""),
    ],
)
def test_whole_days_are_not(tmp_path, days, hours, methods):
    data = at_hours(days, *hours)
    for array in data.values():
        array.attrs["cell_methods"] = methods
    assert "only at" not in said(opened(save(tmp_path, data)))


@pytest.mark.parametrize("days", [MONTHLY, DAILY])
def test_a_file_for_each_hour(tmp_path, days):
    climate = opened(save(tmp_path, *(warmer(at_hours(days, h), (h - 9) / 3) for h in (0, 6, 12, 18))))
    assert_right(climate)
    assert not climate.provenance.warnings


def test_an_axis_of_hours(tmp_path):
    hours = [warmer(era5(MONTHLY), by).groupby("time.month").mean(keep_attrs=True) for by in (-2, 2)]
    climate = opened(save(tmp_path, xr.concat(hours, pd.Index([6, 12], name="hour"))))
    assert_right(climate)
    assert "only at 06:00, 12:00" in said(climate)
