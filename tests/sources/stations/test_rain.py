"""A station's own rainfall and rain rate."""

import calendar

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from scintatlas.sources.stations import read_stations
from scintatlas.sources.stations.store import load_stations, save_stations

DAYS = np.mean([[calendar.monthrange(y, m)[1] for m in range(1, 13)] for y in range(2001, 2005)], axis=0)
RAIN_MM = np.array([17, 13, 20, 36, 89, 127, 147, 122, 79, 39, 23, 10.0])


def months(header, cells, name="Perth"):
    rows = [f"{name},-31.9,115.9,{month},{cell}" for month, cell in enumerate(cells, 1)]
    return "\n".join([f"name,lat,lon,month,{header}", *rows])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *((header, RAIN_MM) for header in ("rain_mm", "Rainfall", "Mean monthly precipitation (mm)", "PRCP")),
        *(
            (header, RAIN_MM)
            for header in ("Niederschlag [l/m²]", "precip mm/month", "Rainfall in mm", "rain_mm mm")
        ),
        *((header, RAIN_MM / 25.4) for header in ("Precipitation (in)", "Rainfall in inches", "rain_in")),
        *((header, RAIN_MM / DAYS) for header in ("precip (mm/day)", "Rain rate [mm d-1]", "pr_mm_per_day")),
        ("Rainfall (cm)", RAIN_MM / 10),
        ("pr (kg m-2 s-1)", RAIN_MM / DAYS / 86400),
        ("rain", [f"{value / 25.4} in" for value in RAIN_MM]),
        ("rain", [f"{value} mm/day" for value in RAIN_MM / DAYS]),
        ("rain,unit", [f"{value},mm d-1" for value in RAIN_MM / DAYS]),
    ],
)
def test_rainfall_in_any_spelling_needs_no_temperature(read, header, cells):
    stations = read(months(header, cells))
    np.testing.assert_allclose(stations.rain_mm, RAIN_MM[:, None])
    assert np.isnan(stations.temperature_c).all() and np.isnan(stations.rain_rate_mm_h).all()
    assert not stations.provenance.warnings


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, 50.8) for header in ("rain_rate_mm_h", "Rain rate (mm/hr)", "R0.01", "R001", "RainRate")),
        *((header, 50.8) for header in ("R_0.01 [mm h-1]", "Rain rate 0.01% (mm/h)", "Rain (mm/h)")),
        ("Rainfall rate (mm/h) exceeded for 0.01% of the year", 50.8),
        ("Rain rate (in/h)", 2),
        ("rain rate", "2 in/hr"),
    ],
)
def test_a_rain_rate_in_any_spelling(read, header, cell):
    stations = read(f"name,lat,lon,{header}\nA,1,2,{cell}\nB,3,4,")
    np.testing.assert_allclose(stations.rain_rate_mm_h, [50.8, np.nan])
    assert stations.rain_mm.shape == (12, 2) and not stations.provenance.warnings


@pytest.mark.parametrize(
    "header", ["Rain rate 0.1% (mm/h)", "Annual rainfall (mm)", "Rain (mm/year)", "rain_mm", "Rain Jan"]
)
def test_other_rain_is_not_taken_for_ours_and_says_so(read, header):
    stations = read(f"name,lat,lon,{header}\nA,1,2,12")
    assert np.isnan(stations.rain_rate_mm_h).all() and np.isnan(stations.rain_mm).all()
    assert [header in warning for warning in stations.provenance.warnings] == [True]


def test_units_in_a_second_row_or_under_a_header_that_the_config_names(read):
    text = months("wet (mm/day)", RAIN_MM / DAYS)
    np.testing.assert_allclose(read(text, columns={"rain_mm": "wet (mm/day)"}).rain_mm[:, 0], RAIN_MM)
    text = text.replace("wet (mm/day)", "rain\n,deg,deg,,mm/day")
    np.testing.assert_allclose(read(text).rain_mm[:, 0], RAIN_MM)


def test_doubtful_rainfall(read, refusal):
    assert "lacks rainfall for month 12" in refusal(months("rain_mm", [*RAIN_MM[:11], ""]))
    assert "line 2" in refusal(months("rain_mm", [-3, *RAIN_MM[1:]]))
    assert "other months" in refusal(months("rain_rate_mm_h,rain_mm", [f"{mm},{mm}" for mm in RAIN_MM]))
    assert "inches" in read(months("rain", RAIN_MM / 25.4)).provenance.warnings[0]
    assert read(months("rain_mm", ["Tr", *RAIN_MM[1:]])).rain_mm[0, 0] == 0


def test_a_config_that_cannot_use_rain_carries_it_whatever_it_holds(tmp_path):
    (path := tmp_path / "list.csv").write_text(months("rain_mm,rain_rate_mm_h", ["-5,heavy"] * 7))
    stations = read_stations(path, rain=False)
    assert len(stations.table) == 7
    assert list(stations.table)[-3:] == ["month", "rain_mm", "rain_rate_mm_h"]
    assert np.isnan(stations.rain_mm).all()
    assert ["p618-14" in warning for warning in stations.provenance.warnings] == [True, True]


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "json", "geojson", "gpkg", "kml"])
def test_every_format_and_the_store(tmp_path, suffix):
    rows = {"name": "Perth", "lat": -31.9, "lon": 115.9, "month": range(1, 13), "rain_mm": RAIN_MM}
    frame, path = pd.DataFrame(rows | {"rain_rate_mm_h": 34.5}), tmp_path / f"list.{suffix}"
    if suffix == "xlsx":
        frame.to_excel(path, index=False)
    elif suffix == "parquet":
        frame.to_parquet(path)
    elif suffix == "json":
        frame.to_json(path)
    else:
        points = gpd.GeoDataFrame(frame, geometry=gpd.points_from_xy(frame.lon, frame.lat), crs=4326)
        points.to_file(path, driver=suffix.upper())
    save_stations(read_stations(path), tmp_path / "store")
    stations = load_stations(tmp_path / "store")
    np.testing.assert_array_equal(stations.rain_mm, RAIN_MM[:, None])
    assert stations.rain_rate_mm_h.tolist() == [34.5]


def test_a_list_stored_without_rain_opens(read, tmp_path):
    save_stations(read("name,lat,lon\nA,1,2\nB,3,4"), path := tmp_path / "store")
    pq.write_table(
        pq.read_table(path).drop_columns(["scintatlas:rain_mm", "scintatlas:rain_rate_mm_h"]), path
    )
    stations = load_stations(path)
    assert stations.rain_mm.shape == (12, 2) and np.isnan(stations.rain_rate_mm_h).tolist() == [True, True]
