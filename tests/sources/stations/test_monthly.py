"""Stations with their own climate."""

import calendar

import numpy as np
import pandas as pd
import pytest

from scintatlas.sources.stations import read_stations
from validation.base import DATA, EXCERPTS

HEADER = "name,lat,lon,month,temperature_c,relative_humidity_percent,vapour_pressure_hpa\n"
MONTHS = np.arange(1, 13)
OITA = [f"Oita,33,131,{month},{month},{60 + month},\n" for month in MONTHS]


def test_stations_with_and_without_may_mix_in_any_order(read):
    naha = [f"Oita,26,127,{calendar.month_abbr[month]},20,,{month}\n" for month in MONTHS[::-1]]
    rows = [row for pair in zip(OITA, naha, strict=True) for row in pair]
    stations = read("".join([HEADER, "Lima,-12,-77,,,,\n", *rows, "Lima,-12,-77,,,,\n"]))
    assert stations.table["lat"].tolist() == [-12, 33, 26, -12]
    assert stations.table.shape == (4, 6)
    np.testing.assert_array_equal(stations.temperature_c[:, 1], MONTHS)
    np.testing.assert_array_equal(stations.relative_humidity_percent[:, 1], 60 + MONTHS)
    np.testing.assert_array_equal(stations.vapour_pressure_hpa[:, 2], MONTHS)
    assert np.isnan(stations.temperature_c[:, [0, 3]]).all()
    assert np.isnan(stations.vapour_pressure_hpa[:, 1]).all()
    assert stations.description[-1] == "4 stations, 2 with their own climate"


def test_a_name_may_be_spelt_in_another_case_or_composition(read):
    rows = [row.replace("Oita", "Ōita" if index else "O\u0304ITA") for index, row in enumerate(OITA)]
    assert len(read("".join([HEADER, *rows])).table) == 1


def test_merged_cells_and_other_units(read):
    rows = [f"{'Oita,33,131,5' if month == 1 else ',,,'},{month},50,0.6\n" for month in MONTHS]
    stations = read("".join(["Station,Lat,Lon,Alt,Month,Temp (°F),RH\n", *rows]))
    assert stations.table.iloc[:, :4].to_numpy().tolist() == [["Oita", 33, 131, 5]]
    np.testing.assert_allclose(stations.temperature_c, 10)
    np.testing.assert_allclose(stations.relative_humidity_percent, 60)


@pytest.mark.parametrize(
    ("last", "parts"),
    [
        ("", ["line 2", "'Oita'", "temperature for month 12"]),
        ("Oita,33,131,12,5,,8", ["line 2", "humidity for month 12"]),
        ("Oita,33.1,131,12,5,60,", ["line 2", "line 13", "same name and coordinates"]),
        ("Oita,33,131,13,5,60,", ["line 13", "not a month"]),
        ("Oita,33,131,,5,60,", ["line 13", "without a month"]),
        ("Oita,33,131,12,278,60,", ["line 13", "-90 to 60"]),
        ("Oita,33,131,12,5,160,", ["line 13", "0 to 100"]),
        ("Oita,33,131,12,5,60,\nOita,33,131,12,6,60,", ["line 14"]),
    ],
)
def test_a_broken_year_is_refused_by_line(refusal, last, parts):
    message = refusal("".join([HEADER, *OITA[:11], last]))
    assert all(part in message for part in parts), message


def test_an_override_cannot_change_with_the_month(refusal):
    rows = [row.replace("\n", f",{5 + (month == 3)}\n") for month, row in enumerate(OITA, 1)]
    assert "line 4: altitude_m is 6" in refusal("".join([HEADER.replace("\n", ",alt\n"), *rows]))


def test_weather_needs_months_but_a_month_needs_no_weather(read, refusal):
    assert "month column" in refusal("name,lat,lon,temperature_c,rh\nx,1,2,3,4")
    assert read("name,lat,lon,month\nx,1,2,3\nx,1,2,4").table["month"].tolist() == [3, 4]


@pytest.mark.parametrize(
    ("name", "humidity"),
    [
        ("wmo_normals_1991_2020", "vapour_pressure_hpa"),
        ("karasawa_station_climate", "relative_humidity_percent"),
    ],
)
def test_published_normals(tmp_path, name, humidity):
    if not (path := DATA / "reference" / f"{name}.csv").exists():
        (path := tmp_path / "normals.csv").write_text(EXCERPTS[name]["rows"])
    plain = pd.read_csv(path)
    for stations in (read_stations(path), read_stations(plain)):
        assert stations.table["name"].tolist() == plain["name"][::12].tolist()
        np.testing.assert_allclose(stations.temperature_c.T.ravel(), plain["temperature_c"])
        np.testing.assert_allclose(getattr(stations, humidity).T.ravel(), plain[humidity])
