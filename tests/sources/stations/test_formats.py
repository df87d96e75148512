"""Workbooks, vector files and frames."""

import datetime
import json
import zipfile

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from scintatlas.errors import InputError
from scintatlas.sources.stations import read_stations

POINTS = [shapely.Point(131.25, 33.5), shapely.Point(-77.5, -12.25)]
KML = """<?xml version="1.0" encoding="ISO-8859-1"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><Placemark><name>Tromsø</name><LookAt><longitude>9</longitude></LookAt>
<ExtendedData><Data name="code"><value>007</value></Data></ExtendedData>
<Point><altitudeMode>absolute</altitudeMode><coordinates> 18.9,69.7,135 </coordinates></Point>
</Placemark></Folder>
<Placemark><name>Road</name><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>
<Folder><Placemark><Point><coordinates>-77.5, -12.25, 10</coordinates></Point></Placemark></Folder>
</Document></kml>""".encode("latin-1")


@pytest.fixture
def sites():
    columns = {"Name": ["Oita", "Lima"], "elev_ft": [100, None], "code": ["007", None]}
    return gpd.GeoDataFrame(columns, geometry=POINTS, crs=4326)


def assert_is_sites(stations):
    got = stations.table
    assert got["name"].tolist() == ["Oita", "Lima"]
    np.testing.assert_allclose(
        got[["lat", "lon", "altitude_m"]], [[33.5, 131.25, 30.48], [-12.25, -77.5, np.nan]]
    )
    assert got["code"][0] == "007"


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def features(*geometries, **properties):
    items = [{"type": "Feature", "geometry": geometry, "properties": properties} for geometry in geometries]
    return json.dumps({"type": "FeatureCollection", "features": items})


@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp", "shp.zip", "parquet", "geoarrow", "frame"])
def test_vector_formats_in_any_coordinate_system(sites, tmp_path, suffix, crs):
    sites, path = sites.to_crs(crs), tmp_path / f"list.{suffix}"
    if suffix in ("parquet", "geoarrow"):
        sites.to_parquet(path, geometry_encoding="WKB" if suffix == "parquet" else suffix)
    elif suffix != "frame":
        sites.to_file(path)
    assert_is_sites(read_stations(sites if suffix == "frame" else path))


def test_plain_tables(sites, read, tmp_path):
    frame = pd.DataFrame(sites.drop(columns="geometry")).assign(lat=[33.5, -12.25], lon=[131.25, 282.5])
    before = frame.copy()
    assert_is_sites(read_stations(frame))
    pd.testing.assert_frame_equal(frame, before)
    assert_is_sites(read_stations(frame.set_index("Name")))
    assert_is_sites(read_stations(frame.set_axis([7, 7]).astype({"lat": str, "elev_ft": "Float64"})))
    assert_is_sites(read(frame.set_index("Name").to_parquet()))
    assert_is_sites(read(frame.to_json(orient="records")))
    frame.to_excel(tmp_path / "list.xlsx", startrow=3, startcol=2)
    assert_is_sites(read((tmp_path / "list.xlsx").read_bytes()))  # under the name list.csv
    with pytest.raises(InputError, match="stations, row 2: no latitude"):
        read_stations(frame.assign(lat=[1, None]))


def test_odd_columns_of_a_frame_fit_parquet():
    odd = {
        "mixed": [1, "a"],
        "nested": [{"a": 1}, [2]],
        5: [True, None],
        "huge": [10**30, 1],
        "LAT_2": [None, None],
    }
    got = read_stations(pd.DataFrame({"name": [1.0, None], "lat": 1, "lon": 2} | odd)).table
    assert got.to_parquet()
    assert got.iloc[0, [0, 6, 7, 8, 9]].tolist() == ["1", "1", '{"a": 1}', True, str(10**30)]


def test_layers(sites, read, refusal, tmp_path):
    path = tmp_path / "list.gpkg"
    sites.set_geometry([point.buffer(1) for point in POINTS], crs=4326).to_file(path, layer="areas")
    assert "no points" in refusal(path)
    sites.to_file(path, layer="built")
    assert_is_sites(read(path))
    assert_is_sites(read(path.read_bytes()))  # under the name list.csv
    sites[:1].to_file(path, layer="planned")
    assert "stations.layer" in refusal(path)
    assert len(read(path, layer="Planned").table) == 1
    assert "did you mean 'built'" in refusal(path, layer="build")


def test_sheets(read, refusal, tmp_path):
    path, rows = tmp_path / "list.xlsx", [["name", "lat", "lon"], ["x", 1, 2]]
    workbook(path, cover=[["About"]], sites=[[], *rows, ["y", "abc", 2]])
    assert "sheet 'sites', row 4" in refusal(path)
    workbook(path, **{"2023": rows, "2024": [*rows, rows[1]]})
    assert "stations.layer" in refusal(path)
    assert len(read(path, layer=2024).table) == 2


def test_what_a_spreadsheet_does_to_cells(read, refusal, tmp_path):
    path = tmp_path / "list.xlsx"
    time = datetime.timedelta(hours=34, minutes=30, seconds=36)
    book = workbook(path, s=[["name", "lat", "lon", "alt (km)"], [7, time, "2,5", 1.234]])
    book["s"]["A2"].number_format = "000"
    book.save(path)
    assert read(path).table.iloc[0, :4].tolist() == ["007", pytest.approx(34.51), 2.5, 1234]
    # A German spreadsheet turns a typed 12.5 into 12 May.
    workbook(path, s=[["name", "lat", "lon"], ["x", datetime.datetime(2024, 5, 12), 2]])
    assert "row 2" in refusal(path)
    workbook(path, s=[["name", "lat", "lon", "alt"], ["x", 1, 2, "=1+1"]])
    assert "formula" in refusal(path)


def test_kml_and_kmz(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "list.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    for stations in (read(KML), read(tmp_path / "list.kmz")):
        got = stations.table
        assert (got["name"].tolist(), got["code"][0]) == (["Tromsø", "station 2"], "007")
        np.testing.assert_array_equal(got.iloc[:, 1:4], [[69.7, 18.9, 135], [-12.25, -77.5, np.nan]])
        assert "placemark 2" in stations.provenance.warnings[0]


def test_geometries(read, refusal):
    point = {"type": "Point", "coordinates": [2, 1, 30]}
    assert read(features(point)).table.iloc[0, 1:4].tolist() == [1, 2, 30]
    assert read(features(point, alt=5)).table["altitude_m"][0] == 5
    assert read(features(point, None, lat=1, lon=2)).table["lat"].tolist() == [1, 1]
    moved = read(features(point, lat=5, lon=2, name="x"))
    assert moved.table["lat"][0] == 1 and "differ" in moved.provenance.warnings[0]
    assert "feature 2: no latitude" in refusal(features(point, None))
    assert "several points" in refusal(features({"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}))
    assert "feature 1" in refusal(features({"type": "Point", "coordinates": [1]}))


def test_files_cut_short(sites, refusal, tmp_path):
    sites.to_file(tmp_path / "a.gpkg")
    sites.to_parquet(tmp_path / "a.parquet")
    workbook(tmp_path / "a.xlsx", s=[["name", "lat", "lon"]])
    for name in ("a.gpkg", "a.parquet", "a.xlsx"):
        assert "damaged" in refusal((tmp_path / name).read_bytes()[:1500])
    assert "not valid JSON" in refusal(features(None)[:-5])
    assert "not valid KML" in refusal(KML[:-20])
