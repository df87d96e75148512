"""Delimited text in the forms that people save it in."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from scintatlas.config.stations import StationList
from scintatlas.sources.stations import layout, read_stations, table

A, B = "Oita,33.5,131.25", "Lima,-12.25,-77.5"
DMS_A, DMS_B = "Oita,33,30,0,N,131,15,0,E", "Lima,12,15,0,S,77,30,0,W"
SAME_TWO = {
    "clean": f"name,lat,lon\n{A}\n{B}\n",
    "old Mac": f"name,lat,lon\r{A}\r{B}",
    "semicolons": "Name;Breite;Länge\r\nOita;33,5;131,25\r\nLima;-12,25;-77,5\r\n",
    "sep line": "sep=;\nname;lat;lon\nOita;33.5;131.25\nLima;-12.25;-77.5",
    "tabs": "Site Name\tLATITUDE\tLONGITUDE\nOita\t33.5\t131.25\nLima\t-12.25\t-77.5",
    "spaces": "# name lat lon\nOita 33.5 131.25\nLima -12.25 -77.5",
    "aligned": "Site name   Lat (deg)  Lon\n-----  ---  ---\nOita    33.5   131.25\nLima   -12.25  -77.5",
    "Markdown": "| name | lat | lon |\n|---|---|---|\n| Oita | 33.5 | 131.25 |\n| Lima | -12.25 | -77.5 |",
    "padding": ' name , lat , lon ,,\n "Oita" , 33.5\xa0, 131.25 ,,\n,,,,\nLima , -12.25 , -77.5,,\n',
    "quoted commas": 'name,lat,lon\nOita,"33,5","131,25"\nLima,"-12,25","-77,5"',
    "titles": f"Sites, with latitude, and longitude\nDate,2024,5\n\nname,lat,lon\n{A}\n{B}\n\nBy us",
    "footers": f"name,lat,lon\n{A}\n{B}\nTotal,2,\nSource: a survey, 2021, revised",
    "commented header": f"# lat, lon in degrees\n#name,lat,lon\n{A}\n# Naha,26.2,127.7\n{B}\n# end",
    "units row": f"name,lat,lon\n,degrees_north,degrees_east\n{A}\n{B}",
    "header again": f"name,lat,lon\n{A}\nname,lat,lon\n{B}",
    "0 to 360": "lng,stationName,Lat_dd\n131.25,Oita,33.5\n282.5,Lima,-12.25",
    "x and y": "X,Y,Name\n131.25,33.5,Oita\n-77.5,-12.25,Lima",
    "satellite too": "name,sat_lon,Tx Latitude,Tx Longitude\nOita,60,33.5,131.25\nLima,60,-12.25,-77.5",
    "west positive": "name,Latitude (N),Longitude (W)\nOita,33.5,-131.25\nLima,-12.25,77.5",
    "letters apart": "name,lat,N/S,lon,E/W\nOita,33.5,N,131.25,E\nLima,12.25,S,77.5,W",
    "letters last": "name,lat,lon,NS,EW\nOita,33.5,131.25,N,E\nLima,12.25,77.5,S,W",
    "letters first": "name,Hem,lat,Hem,lon\nOita,N,33.5,E,131.25\nLima,S,12.25,W,77.5",
    "Oeste": "nombre,latitud,longitud\nOita,33.5 N,131.25 E\nLima,12.25 S,77.5 O",
    "named cells": f"name,lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec,lon_dir\n{DMS_A}\n{DMS_B}",
    "short cells": f"name,latd,latm,lats,latNS,longd,longm,longs,longEW\n{DMS_A}\n{DMS_B}",
    "upper cells": f"NAME,LAT_D,LAT_M,LAT_S,LAT_HEMIS,LON_D,LON_M,LON_S,LON_HEMIS\n{DMS_A}\n{DMS_B}",
    "bare cells": f"name,Lat Deg,Min,Sec,N/S,Lon Deg,Min,Sec,E/W\n{DMS_A}\n{DMS_B}",
    "merged cells": f"name,Latitude,,,,Longitude,,,\n{DMS_A}\n{DMS_B}",
    "band S": "name,lon,lat,band,direction\nOita,131.25,33.5,S,W\nLima,-77.5,-12.25,S,W",
    "sum": f"name,lat,lon\n{A}\n{B}\nTotal,21.25,53.75",
    "full width": f"name,lat,lon\nOita,３３．５,131.25\n{B}",
    "signs": "name,Sign,Lat,Sign,Lon\nOita,+,33.5,+,131.25\nLima,-,12.25,-,77.5",
    "letters, odd headers": "name,a,Lat,b,Lon\nOita,N,33.5,E,131.25\nLima,S,12.25,W,77.5",
    "garbled degrees": "SITENAME,SITELAT,SITELON\nOita,33Â°30'N,131?15'E\nLima,12o15'S,77\ufffd30'W",
    "prose below": f"name,lat,lon\n{A}\n{B}\nPrepared by Operations\n\n1) Survey of 2020, 3 sites, 4 dishes",
    "commented units": f"# name,lat,lon\n# units:,deg,deg\n{A}\n{B}",
    "fenced": f"```csv\nname,lat,lon\n{A}\n{B}\n```\n",
    "plurals": f"names,lats,lons\n{A}\n{B}",
    "row names": f",lat,lon\n{A}\n{B}",
    "above ground": f"name,lat,lon,Height above ground\n{A},10\n{B},10",
    "two rows": f"name,Latitude,,,,Longitude,,,\n,Deg,Min,Sec,N/S,Deg,Min,Sec,E/W\n{DMS_A}\n{DMS_B}",
    "two rows, name below": f",Latitude,,,,Longitude,,,\nName,°,',″,,°,',″,\n{DMS_A}\n{DMS_B}",
    "grouped": f"Station,Position,\nname,lat,lon\n{A}\n{B}",
    "signed cells": "name,lat_deg,lat_min,lon_deg,lon_min\nOita,33,30,131,15\nLima,-12,15,-77,30",
    "side in header": "name,Lat deg,Lat min,Lon deg (W),Lon min\nOita,33,30,-131,15\nLima,-12,15,77,30",
    "both spellings": f"name,lat,lon,Lat DMS,Lon DMS\n{A},33 30 0 N,131 15 0 E\n{B},12 15 0 S,77 30 0 W",
    "decimal and cells": f"name,lat,lon,lat_deg,lat_min,lon_deg,lon_min\n{A},33,30,131,15\n{B},-12,15,-77,30",
    "box": f"name,lat,lon,lat_min,lat_max\n{A},33,34\n{B},-13,-12",
    "one cell": 'name,Lon/Lat\nOita,"131.25, 33.5"\nLima,"-77.5,-12.25"',
    "one cell, letters": "name;Coordinates\nOita;33°30'N 131°15'E\nLima;77°30'W, 12°15'S",
    "location": 'name,location\nOita,"(33.5, 131.25)"\nLima,"(-12.25, -77.5)"',
    "WKT": "WKT,name\nPOINT (131.25 33.5),Oita\nPOINT Z (-77.5 -12.25 0),Lima",
}


@pytest.mark.parametrize("form", SAME_TWO)
def test_every_form_gives_the_clean_result(read, form):
    got = read(SAME_TWO[form]).table
    assert got[["name", "lat", "lon"]].to_numpy().tolist() == [
        ["Oita", 33.5, 131.25],
        ["Lima", -12.25, -77.5],
    ]
    assert got["altitude_m"].isna().all()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[(name, ["Tromsø", "東京"]) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")],
        *[(name, ["Tromsø", "São Paulo", "München", "Orléans"]) for name in ("cp1252", "mac_roman", "cp850")],
        ("cp1250", ["Łódź", "Wrocław", "Białystok"]),
        ("cp1251", ["Москва", "Владивосток", "Медвежьи Озёра", "Дубна"]),
        ("cp932", ["山口衛星通信所", "茨城衛星通信センター", "横浜"]),
        ("gb18030", ["北京卫星地球站", "上海", "乌鲁木齐", "广州"]),
    ],
)
def test_encodings(read, encoding, names):
    stations = read("".join(["name,lat,lon\n", *(f"{name},1°30',2\n" for name in names)]).encode(encoding))
    assert stations.table["name"].tolist() == names
    assert (stations.table["lat"] == 1.5).all()
    assert ("stations.encoding" in "".join(stations.provenance.warnings)) == ("utf" not in encoding)


def test_the_config_settles_the_encoding(read):
    stations = read("name,lat,lon\nİzmir,38,27".encode("cp1254"), encoding="cp1254")
    assert (stations.table["name"][0], stations.provenance.warnings) == ("İzmir", ())


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        *[
            (h, "100", "altitude_m", 100)
            for h in ("elevation", "ALT", "Height", "Elev. (m a.s.l.)", "Höhe [m]")
        ],
        *[
            (h, "100", "altitude_m", 30.48)
            for h in ("Altitude (ft)", "elevation_ft", "Height AMSL in feet", "ELEVFT")
        ],
        ("altKm", "1.234", "altitude_m", 1234),
        ("alt", '"1,234"', "altitude_m", 1234),
        ("alt", "100 ft", "altitude_m", 30.48),
        ("alt", "-9999", "altitude_m", np.nan),
        ("Antenna height (m)", "10", "altitude_m", np.nan),
        *[(h, "6.5", "elevation_deg", 6.5) for h in ("Elevation (°)", "Elevation angle", "EL_DEG")],
        ("min_elevation_deg", "5", "elevation_deg", np.nan),
        ("Dish size (cm)", "120", "antenna_diameter_m", 1.2),
        ("Antenna diameter in m", "7.6", "antenna_diameter_m", 7.6),
    ],
)
def test_optional_columns(read, header, cell, column, value):
    got = read(f"name,lat,lon,{header}\n{A},{cell}").table
    assert got[column][0] == pytest.approx(value, nan_ok=True)
    assert (
        got[["altitude_m", "elevation_deg", "antenna_diameter_m"]].drop(columns=column).isna().all(axis=None)
    )


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("", ["is empty"]),
        ("name,lat,lon\n", ["no stations"]),
        (f"{A}\n{B}", ["no headers", "stations.columns"]),
        ("\0\1\2\3\0\0\5\6", ["is not a CSV"]),
        (f"name,lat,lon\n{A}\nKiruna,,\n{B}", ["line 3", "no latitude"]),
        (f"name,lat,lon\n{A}\nKiruna,,", ["line 3", "no latitude"]),
        (f"name,lat,lon\n{A}\n\nKiruna,67.9,", ["line 4", "no longitude"]),
        (f"name,lat,lon\n{A}\nPage,36.9,west", ["line 3", "'west'"]),
        (f"name,lat,lon\n\nx,abc,1\n{A}\ny,def,1", ["line 3", "'abc'", "line 5"]),
        ("name,lat,lon\nOita,131.25,33.5", ["line 2", "swapped"]),
        ("name,x,y\nOita,512000,3700000", ["line 2", "not in degrees"]),
        ("name,lat,lon\nOita,33,5,131,25", ["line 2", "5 cells under 3 headers"]),
        ("name,lat,lon,,\nOita,33.5,131.25,,\nLima,-12,25,-77,5", ["line 3", "no header"]),
        (f'name,lat,lon\n"{A}\n{B}\n"Naha",26,127', ["line 2", "quotation"]),
        (f'name,lat,lon,note\n{A},"big\n{B},x', ["line 2", "quotation"]),
        (f'name,lat,lon,note\n{A},"two\nlines"\nx,99,1,', ["line 4", "beyond"]),
        (f"{B}\nname,lat,lon\n{A}", ["line 1", "above the header"]),
        ("name,lat,lon\nx,1 N,2 O", ["line 2", "German"]),
        ("name,lat,N/S,lon\nx,1,S,2\ny,1,Q,2", ["line 3"]),
        ("name,lat_deg,lat_min,lon\nx,1,30,2\ny,1.5,30,2", ["line 3", "fraction"]),
        ("name,lat (DMS),lon (DMS)\nx,33.3000,131.1500", ["line 2", "no minutes"]),
        ("name,lat,lon,latitude\nx,1,2,3", ["'lat'", "'latitude'", "stations.columns.lat"]),
        ("name,lat,lon,alt,altitude\nx,1,2,3,4", ["stations.columns.altitude_m"]),
        ('name,lat,lon,alt\nx,1,2,"1,234"', ["line 2", "stations.decimal"]),
        ("name;lat;lon;alt\nx;1;2;1.234", ["line 2", "stations.decimal"]),
        (f"name,lat,lon,alt\n{A},12000", ["line 2", "altitude_ft"]),
        (f"name,lat,lon,elevation_deg\n{A},95", ["line 2", "0 to 90"]),
        (f"name,lat,lon,antenna_diameter_m\n{A},0", ["line 2"]),
        (f"name,lat,lon,alt\n{A},12 yd", ["line 2", "unit"]),
    ],
)
def test_refusals_name_the_place_and_the_cause(refusal, text, parts):
    message = refusal(text)
    assert all(part in message for part in ["list.csv", *parts]), message


def test_units_in_a_column_of_their_own(read):
    for header in ("Unit", "altitude_units"):
        got = read(f"name,lat,lon,Altitude,{header}\n{A},100,ft\n{B},100,m\n{B},,m").table
        np.testing.assert_allclose(got["altitude_m"], [30.48, 100, np.nan])


def test_the_config_settles_columns_and_decimals(read, refusal):
    text = 'who,b,a,H,alt\nx,1,2,"1,000",7'
    columns = {"name": "who", "lat": "A", "lon": "b", "altitude_ft": "H"}
    row = read(text, columns=columns, decimal=".").table.iloc[0]
    assert (row["name"], row["lat"], row["lon"], row["altitude_m"], row["alt"]) == ("x", 2, 1, 304.8, 7)
    ignored = read(f"name,lat,lon,altitude_m\n{A},7", columns={"altitude_m": None}).table
    assert np.isnan(ignored["altitude_m"][0]) and ignored["altitude_m_2"][0] == 7
    assert "did you mean 'name'" in refusal(SAME_TWO["clean"], columns={"name": "nmae"})
    assert "stations.columns.lat" in refusal(SAME_TWO["clean"], columns={"lat": "north"})


def test_what_is_skipped_or_assumed_is_said(read):
    for text, part in [
        (SAME_TWO["commented header"], "lines 4, 6"),
        (SAME_TWO["footers"], "lines 4, 5"),
        (SAME_TWO["location"], "latitude first"),
        (f"name,lat,lon,alt,note\n{A},5", "fewer cells"),
        (f"name,lat,lon,azimuth,elevation\n{A},180,30", "elevation_deg"),
        (f"name,lat,lon,Altitude (yd)\n{A},5", "only carried"),
        ("name,lat,lon\nx,1 N,2 W\ny,1 N,2", "lacks a hemisphere at line 3"),
        ("name,lat,lon\nx,0,0", "unknown position"),
    ]:
        assert part in " ".join(read(text).provenance.warnings)
    assert read(SAME_TWO["clean"]).provenance.warnings == ()


def test_names_and_carried_columns(read, tmp_path):
    text = 'name,lat,lon,wmo,n,f,n,ref\n007,1,2,01001,1,1.5,a,="01"\n,1,2,2,,2,,1E5\nNA,1,2,3,3,,c,'
    got = read(text + "\nNA,1,2,4,4,4,,\n=1+1,1,2,5,5,5,,\n#6,1,2,6,6,6,,").table
    assert got["name"].tolist() == ["007", "station 2", "NA", "NA", "=1+1", "#6"]
    assert list(got)[6:] == ["wmo", "n", "f", "n_2", "ref"]
    assert got.iloc[0, 6:].tolist() == ["01001", 1, 1.5, "a", "01"]
    assert got["ref"][1] == "1E5"
    got.to_parquet(tmp_path / "t.parquet")
    pd.testing.assert_frame_equal(read(tmp_path / "t.parquet").table, got, check_dtype=False)


def test_the_limit(read, refusal, monkeypatch):
    for module in (table, layout):
        monkeypatch.setattr(module, "MAX_STATIONS", 10)
    assert len(read("name,lat,lon\n" + f"{A}\n" * 10).table) == 10
    for count in (11, 1000):
        assert f"about {count:,} stations, over the limit of 10" in refusal(
            "name,lat,lon\n" + f"{A}\n" * count
        )


def test_settings(tmp_path, refusal):
    assert StationList.model_validate(tmp_path) == StationList.model_validate(str(tmp_path))
    for keys in (
        {"encoding": "hex"},
        {"columns": {"latt": "a"}},
        {"columns": {"altitude_m": "a", "altitude_ft": "a"}},
    ):
        with pytest.raises(ValidationError):
            StationList(path="a", **keys)
    assert "working folder" in refusal(tmp_path / "absent.csv")


def test_a_clean_csv_needs_no_other_library(tmp_path):
    (tmp_path / "a.csv").write_text(SAME_TWO["clean"])
    code = (
        "import sys; from scintatlas.sources.stations import *; read_stations('a.csv'); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert not {"openpyxl", "pyogrio", "shapely", "pyproj", "xarray", "scipy", "charset_normalizer"} & set(
        loaded
    )


def test_real_lists(shared):
    folder = shared / "samples" / "stations"
    text = read_stations(folder / "fcc_grandfathered_fss_dms_cp1252.csv").table
    assert len(text) == 86
    assert text.loc[0, ["lat", "lon"]].tolist() == pytest.approx([34.239083, -118.569861], abs=1e-6)
    pd.testing.assert_frame_equal(read_stations(folder / "fcc_grandfathered_fss_dms.xlsx").table, text)
    ksat = read_stations(folder / "ksat_geojson.json").table
    assert (len(ksat), *ksat.iloc[0, :3]) == (36, "Prudhoe Bay", 70.2, -148.47)
    assert ksat["frequency_bands"][0] == '["S", "X"]'
