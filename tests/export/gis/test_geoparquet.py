import json

import duckdb
import geopandas
import numpy as np
import pyarrow.parquet as pq

from scintatlas.export.geoparquet import write_geoparquet
from tests.export.gis.support import case


def test_it_is_geoparquet_1_1(region):
    path = region / "itu/fiji ku/atlas.parquet"
    schema, frame = pq.read_schema(path), geopandas.read_parquet(path)
    geo = json.loads(schema.metadata[b"geo"])
    assert (geo["version"], geo["primary_column"]) == ("1.1.0", "geometry")
    assert geo["columns"]["geometry"]["bbox"] == frame.total_bounds.tolist() == [-179.5, -24.5, 179.5, -5.5]
    assert frame.crs.to_string() == "OGC:CRS84"
    assert frame.geometry.x.tolist() == frame.lon.tolist() and frame.geometry.y.tolist() == frame.lat.tolist()
    assert schema.field("margin_db_p0_01").metadata[b"units"] == b"dB"
    assert "n_wet_m01" in frame and not any(name.startswith("fade_db") for name in frame)


def test_without_a_link_or_an_azimuth(globe):
    path = globe / "itu/yamaguchi-link/atlas.parquet"
    assert not any("margin" in name for name in pq.read_schema(path).names)
    counts = duckdb.execute("SELECT count(*), count(azimuth_deg) FROM read_parquet(?)", [str(path)])
    assert counts.fetchone() == (90 * 180, 0)


def test_a_row_group_for_each_tile_with_served_cells(tmp_path):
    files = case(
        tmp_path,
        0.5,
        status=lambda lat, lon: np.select([lat > 60, lon > 170, lat < 0], [4, 0, 1], 3),
        margin=lambda lat, lon: lat,
    )
    write_geoparquet(files, tmp_path / "a.parquet")
    assert pq.read_metadata(tmp_path / "a.parquet").num_row_groups == 3
    frame = geopandas.read_parquet(tmp_path / "a.parquet")
    assert frame.status.value_counts().to_dict() == {4: 60 * 720, 0: 300 * 20}
    assert (frame.margin_db_p1 == frame.lat).all() and not frame.duplicated(["lat", "lon"]).any()


def test_no_served_cell(tmp_path):
    write_geoparquet(case(tmp_path, 30, status=lambda *_: 1), tmp_path / "a.parquet")
    frame = geopandas.read_parquet(tmp_path / "a.parquet")
    assert frame.empty and "margin_db_p0_1" in frame
    assert duckdb.execute("FROM read_parquet(?)", [str(tmp_path / "a.parquet")]).fetchall() == []
