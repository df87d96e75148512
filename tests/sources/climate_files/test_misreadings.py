"""Files that were once misread or refused, and the comparison with the ITU's maps that guards the rest."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from scintatlas.sources import itu_maps
from scintatlas.sources.climate.files import describe_files, series
from scintatlas.sources.climate.files.times import parse_date
from tests.sources.climate_files.made import (
    KEY,
    LAT,
    LON,
    MONTHS,
    assert_refused,
    assert_right,
    at,
    era5,
    fields,
    having,
    n_wet,
    opened,
    said,
    saturation,
    save,
    settings,
    write_tiff,
)

YEAR = pd.date_range("2001-01", periods=12, freq="MS")
RH = (lambda f: f["rh"], {"units": "%"})


def celsius(offset=0, **attrs):
    return lambda f: f["t"] + offset, {"units": "degree_Celsius", **attrs}


def described(path, **keys):
    return "\n".join(describe_files(settings(path, **keys), key=KEY))


@pytest.mark.parametrize(
    ("name", "lat", "lon", "month", "right"),
    [
        ("fraction.nc", 32.5, 132.5, 1, 41.2),
        ("origin_jul.nc", 36.6, -97.5, 1, 24.5),
        ("spartacus.nc", 47.071, 15.421, 7, 79.2),
        ("esku.nc", 38, -30, 1, 69),
    ],
)
def test_real_files(shared, name, lat, lon, month, right):
    climate = opened(shared / "faults" / "climate" / name)
    assert at(climate, lat, lon)[month - 1] == pytest.approx(right, rel=0.01)
    assert "ITU's maps" not in said(climate)


def test_a_few_odd_cells_do_not_decide_a_unit(tmp_path):
    data = having(tas=celsius(), hurs=(lambda f: f["rh"] / 100, {}))
    data.hurs[:, 0, 0] = np.linspace(2, 3, 24)
    assert_right(opened(save(tmp_path, data)))
    assert "taken to be in fraction" in described(tmp_path)


def test_files_that_differ_in_an_unstated_unit_are_each_read_in_their_own(tmp_path):
    first = having(YEAR, tas=(lambda f: f["t"], {}), hurs=(lambda f: f["rh"], {}))
    second = having(YEAR.shift(12), tas=(lambda f: f["t"] + 273.15, {}), hurs=(lambda f: f["rh"] / 100, {}))
    assert_right(opened(save(tmp_path, first, second)))


def from_october(origin):
    months = pd.date_range("2001-10", periods=12, freq="MS")
    days = ("time", (months - months[0]).days, {"units": f"days since {origin}"})
    return era5(months).assign_coords(time=days)


@pytest.mark.parametrize(
    "origin",
    ["2001-Oct-1 00:00:00.00, GMT", "1-OCT-2001", "2001/10/01", "1 October 2001", "2001-10-01 00:00 +02:00"],
)
def test_an_origin_keeps_its_month(tmp_path, origin):
    assert_right(opened(save(tmp_path, from_october(origin))))


def test_spellings_of_a_date():
    days = "2001-10-3|20011003|2001.10.03|Oct 3, 2001|3rd October 2001|03oct2001|2001 10 03| 2001-10-03Z"
    for text in days.split("|"):
        assert parse_date(text) == (2001, 10, 3, 0, 0, 0), text
    clocks = "T06:30:00Z| 6:30|  06:30:0.0 UTC|_06:30:00| 06:30:00 0:00|T0630| 06:30 -6:00|, 06:30 (CET)"
    for clock in clocks.split("|"):
        assert parse_date(f"2001-10-03{clock}") == (2001, 10, 3, 6, 30, 0), clock
    assert parse_date("2001100306") == (2001, 10, 3, 6, 0, 0)
    assert parse_date("-4713-1-1 12") == (-4713, 1, 1, 12, 0, 0)
    assert parse_date("2001 Oct") == parse_date("2001-10") == (2001, 10, 0, 0, 0, 0)
    refused = (
        "01/10/2001|1-10-2001|1-Oct-01|2001-Okt-1|2001-13-01|2001-10-03 6:30 PM|2001-W40|2001-276|1950 BP"
    )
    for text in refused.split("|"):
        assert parse_date(text) is None, text


def test_an_origin_that_is_not_understood_is_refused(tmp_path):
    assert_refused(save(tmp_path, from_october("01/10/2001")), "01/10/2001' is ambiguous.*year-month-day")


def test_an_air_temperature_under_the_standard_name_of_the_ground(tmp_path):
    t2m = celsius(standard_name="surface_temperature", long_name="air temperature")
    assert_right(opened(save(tmp_path, having(T2M=t2m, RH2M=RH))))


def test_extremes_give_their_midpoint_and_a_named_one_a_warning(tmp_path):
    ends = {
        name: celsius(by, standard_name="surface_temperature", long_name=f"daily {end} of air temperature")
        for name, by, end in (("Tx", 4, "maximum"), ("Tn", -4, "minimum"))
    }
    path = save(tmp_path, having(**ends, RH2M=RH, hursmin=RH))
    assert_right(opened(path))
    assert "'Tx' is a maximum" in said(opened(path, temperature_variable="Tx"))
    assert "'hursmin' is a minimum" in said(opened(path, humidity_variable="hursmin"))


@pytest.mark.parametrize("files", [1, 3])
def test_a_series_marked_as_a_climatology_keeps_its_years(tmp_path, files):
    starts = pd.date_range("2001-01", periods=37, freq="MS")
    data, days = era5(starts[:-1]), (starts - starts[0]).days
    data.t2m[:12] += 3
    data.t2m[24:] -= 3
    data["time"] = ("time", days[:-1] + 14, {"units": "days since 2001-01-01", "climatology": "edges"})
    data["edges"] = (("time", "nv"), np.c_[days[:-1], days[1:]])
    path = save(tmp_path, *(data.isel(time=part) for part in np.split(np.arange(36), files)))
    assert_right(opened(path))
    assert "2001-01 to 2003-12" in described(path)


def test_grams_abbreviated_and_a_unit_that_is_not_known(tmp_path):
    def with_unit(unit):
        humidity = lambda f: f["q"] * 1e3, {"long_name": "SPECIFIC HUMIDITY", "units": unit}
        return save(tmp_path, having(tas=celsius(), AH=humidity))

    assert_right(opened(with_unit("GR/KG")))
    assert_refused(with_unit("grains/lb"), "'AH' is in 'grains/lb'.*humidity_units")


def test_pressure_levels_are_named_as_the_cause(tmp_path):
    data = having(t=celsius(), r=RH).expand_dims(level=[500, 1000])
    data.level.attrs["units"] = "millibars"
    assert_refused(save(tmp_path, data), "'t' is on pressure levels")


def test_a_download_date_in_the_names(tmp_path):
    for month in MONTHS:
        f = fields(month, LAT[:, None], LON)
        write_tiff(tmp_path / f"20221124_wc2.1_10m_tavg_{month:02d}.tif", f["t"])
        write_tiff(tmp_path / f"20221124_wc2.1_10m_vapr_{month:02d}.tif", f["e"] / 10)
    assert_right(opened(tmp_path))
    (tmp_path / "20221124_wc2.1_10m_tavg_05.tif").unlink()
    assert_refused(tmp_path, "dates came from the files' names")


def test_a_file_that_the_caller_holds_open(tmp_path):
    era5().assign_coords(expver=("time", np.array(["0001"] * 24, object))).to_netcdf(tmp_path / "era5.nc")
    script = """
import sys, xarray
from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.climate.files import open_files
held = xarray.open_dataset(sys.argv[1])
for years in (2001, 2001), (2001, 2002), (2002, 2002):
    open_files(FilesClimate(source="files", paths=sys.argv[1], years=years), key="k")
print(held.expver.values[0], xarray.load_dataset(sys.argv[1]).expver.size)
"""
    result = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "era5.nc"], capture_output=True, text=True
    )
    assert (result.returncode, result.stdout) == (0, "0001 24\n")


def earthlike(rows=slice(4, None, 8), columns=slice(0, 480, 8)):
    """P.1510's temperatures, straight from the ITU's files, at 70 % humidity and with undated months."""
    maps = [np.load(itu_maps.data_folder() / f"1510/v1_t_month{m:02d}.npz")["arr_0"] for m in MONTHS]
    t, dims = np.array(maps)[:, rows, columns] - 273.15, ("time", "lat", "lon")
    return xr.Dataset(
        {"tas": (dims, t, {"units": "degC"}), "hurs": (dims, 0 * t + 70, {"units": "%"})},
        {"lat": np.linspace(-90, 90, 241)[rows], "lon": np.linspace(-180, 180, 481)[columns]},
    )


CONGO, EUROPE = (slice(118, 126), slice(266, 274)), (slice(170, 200, 2), slice(240, 280, 2))


def test_check_prints_the_comparison(tmp_path):
    text = described(save(tmp_path, earthlike()))
    own, itu = text.split("Beside the ITU's maps: ")[1].split(";")[0].split(" °C against ")
    assert float(own) == float(itu) == pytest.approx(14, abs=1)
    assert "the right way up; seasons in step" in text
    assert not opened(tmp_path).provenance.warnings


def test_tenths_of_a_degree_that_look_like_kelvin(tmp_path):
    data = earthlike(*CONGO)
    t = data.tas.values[:, 0, 0]
    data["tas"] = (data.tas.dims, data.tas.values * 10)
    path = save(tmp_path, data)
    assert_refused(path, "taken to be in 'K'.*mine.temperature_units to '0.1 degC'")
    assert "where the ITU's maps have" in said(opened(path, temperature_units="K"))
    read = at(opened(path, temperature_units="0.1 degC"), data.lat[0], data.lon[0])
    np.testing.assert_allclose(read, n_wet(0.7 * saturation(t), t), rtol=1e-3)


@pytest.mark.parametrize("stated", [True, False])
def test_air_far_drier_than_the_itu_has_it(tmp_path, stated):
    data = earthlike(*CONGO)
    data["hurs"] = (data.hurs.dims, data.hurs.values / 10, {"units": "%"} if stated else {})
    if stated:
        assert "gives a mean N_wet of" in said(opened(save(tmp_path, data)))
    else:
        assert_refused(save(tmp_path, data), "gives a mean N_wet of.*mine.humidity_units")


def test_a_warmer_century_draws_no_comment(tmp_path):
    data = earthlike(*EUROPE)
    data["tas"] = (data.tas.dims, data.tas.values + 7)
    assert "ITU" not in said(opened(save(tmp_path, data)))


def test_undated_months_that_start_in_july(tmp_path):
    data = earthlike(*EUROPE)
    t = data.tas.values[:, 0, 0]
    path = save(tmp_path, data.roll(time=-6))
    assert_refused(path, "mine.first_month.*probably 7")
    assert "check its dates" in said(opened(path, first_month=1))
    read = at(opened(path, first_month=7), data.lat[0], data.lon[0])
    np.testing.assert_allclose(read, n_wet(0.7 * saturation(t), t), rtol=1e-3)


def test_means_dated_a_month_late_get_a_warning(tmp_path):
    path = save(tmp_path, earthlike(*EUROPE).assign_coords(time=YEAR.shift(1)))
    assert "1.0 months late" in said(opened(path))
    assert "time_stamps" in described(path)
    assert not opened(path, time_stamps="end").provenance.warnings


@pytest.mark.parametrize(
    ("region", "turn", "how"),
    [
        ((), lambda t: t[:, ::-1], "upside down"),
        (EUROPE, lambda t: t[:, ::-1], "upside down"),
        ((), lambda t: np.roll(t, 30, axis=2), "180° out in longitude"),
    ],
)
def test_values_out_of_the_order_of_their_coordinates(tmp_path, region, turn, how):
    data = earthlike(*region)
    data["tas"] = data.tas.copy(data=turn(data.tas.values))
    assert f"seems to lie {how}," in said(opened(save(tmp_path, data)))


def test_a_long_series_is_judged_by_the_same_sample_in_check_and_in_a_run(tmp_path, monkeypatch):
    monkeypatch.setattr(series, "_SAMPLE_VALUES", 1000)
    data = xr.concat([earthlike(*CONGO)] * 4, "time")
    data["time"] = pd.date_range("2001", periods=48, freq="MS")
    data["tas"] = (data.tas.dims, data.tas.values * 10)
    assert_refused(save(tmp_path, data), "0.1 degC")
    assert "from each month's first steps" in described(tmp_path, temperature_units="0.1 degC")
