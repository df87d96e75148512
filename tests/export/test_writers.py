import csv
import json
from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
import xarray as xr

from scintatlas import load_config
from scintatlas.atlas.case import Case
from scintatlas.atlas.grid import case_maps
from scintatlas.export import tables
from scintatlas.export.gridded import open_gridded
from scintatlas.export.netcdf import write_netcdf
from scintatlas.export.stream import Workers
from scintatlas.export.tables import write_table
from scintatlas.export.vector import write_geopackage
from scintatlas.export.zarr_store import write_zarr
from tests.support import LINK, config, warned


@pytest.fixture
def maps(monkeypatch):
    """With ragged edges, and tiles that the satellite does not reach."""
    monkeypatch.setattr("scintatlas.atlas.grid.TILE", (11, 13))
    settings = load_config(config(satellite="geo", link=LINK, percents=[0.1, 1]))
    case = Case.open(settings, climate="c", scenario="s")
    return case_maps(settings, case, case.variables("climate", "scintillation", "margin"))


@pytest.mark.parametrize(("write", "engine"), [(write_netcdf, "netcdf4"), (write_zarr, "zarr")])
def test_a_file_holds_the_atlas_to_the_stated_precision(maps, tmp_path, write, engine):
    write(maps, tmp_path / "atlas", Workers(threads=2))
    stored, computed = (
        xr.load_dataset(tmp_path / "atlas", engine=engine).set_coords("crs"),
        maps.to_dataset().compute(),
    )
    xr.testing.assert_allclose(stored, computed, rtol=2**-16, atol=0)
    xr.testing.assert_equal(stored.availability_percent, computed.availability_percent)
    assert stored.margin_db.attrs["grid_mapping"] == "crs"
    assert (stored.attrs["format_version"], stored.attrs["scenario"]) == (1, "s")
    assert len(json.loads(stored.attrs["inputs"])["itur/data/453/v13_nwet_annual_50.npz"]) == 64
    assert [path.name for path in tmp_path.iterdir()] == ["atlas"]


def test_a_months_stored_availability_keeps_its_outage(tmp_path):
    months = {"edition": "p618-14", "monthly": {"percents": [1]}}
    settings = load_config(config(link=LINK | {"transmitter": {"eirp_dbw": 65}}) | months)
    case = Case.open(settings, climate="c", scenario="s")
    maps = case_maps(settings, case, ["availability_monthly_percent"])
    write_netcdf(maps, tmp_path / "monthly.nc", Workers())
    stored, computed = (
        100 - each.availability_monthly_percent.values
        for each in (xr.load_dataset(tmp_path / "monthly.nc"), maps.to_dataset())
    )
    assert ((computed > 0.001) & (computed < 0.005)).any()
    np.testing.assert_allclose(stored, computed, rtol=1e-4)


def test_repeated_threaded_writes_neither_hang_nor_differ(maps, tmp_path):
    some = maps.only(["gas_db", "rain_db"])
    for attempt in range(15):
        write_netcdf(some, tmp_path / f"{attempt}.nc", Workers(threads=1 + 7 * bool(attempt)))
        xr.testing.assert_equal(
            xr.load_dataset(tmp_path / f"{attempt}.nc"), xr.load_dataset(tmp_path / "0.nc")
        )


def test_any_block_reads_as_netcdf_c_reads_it(maps, tmp_path):
    write_netcdf(maps.only(["margin_db", "worst_month"]), tmp_path / "ours.nc", Workers())
    stored = xr.load_dataset(tmp_path / "ours.nc", mask_and_scale=False)
    stored.drop_encoding().to_netcdf(tmp_path / "plain.nc")
    for file, name in product(("ours.nc", "plain.nc"), ("margin_db", "worst_month")):
        with open_gridded(tmp_path / file) as grid:
            assert grid.provenance == {key: v for key, v in stored.attrs.items() if key != "Conventions"}
            layer = grid.layers(name)[-1]
            for block in product([slice(None), slice(3, 12), slice(11, 999)], repeat=2):
                np.testing.assert_array_equal(
                    grid.read(layer, *block), stored[name].values[layer.index][block]
                )


def test_a_csv_is_what_arrow_would_write_however_its_values_repeat(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_CELLS_AT_ONCE", 20_000)
    random, rows = np.random.default_rng(0), 3000
    kinds = {
        "float32": pd.Series(random.normal(size=rows).astype(np.float32)),
        "float64": pd.Series(10 ** random.uniform(-30, 30, rows)),
        "whole": pd.Series(random.integers(0, 999, rows), dtype="Int16"),
        "text": pd.Series([f'a "{i}",\n' * (i % 5) for i in range(rows)]),
        "class": pd.Series(random.choice(["a", "b"], rows), dtype="category"),
        "truth": pd.Series(random.random(rows) < 0.5, dtype="boolean"),
        "time": pd.Series(pd.date_range("2020", periods=rows, freq="h")),
    }
    row = np.arange(rows)
    frame = pd.DataFrame(
        {
            f"{kind} {pattern}": values.mask(random.random(rows) < 0.2).array.take(picks)
            for pattern, picks in enumerate([row // 40, row // 7, row, row % 9, row // 3])
            for kind, values in kinds.items()
        }
    ).assign(nothing=None)
    write_table([frame[:2999], frame[2999:], frame[:0]], csv_path=tmp_path / "a.csv", threads=3)
    pyarrow.csv.write_csv(pa.Table.from_pandas(frame), tmp_path / "b.csv")
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


def test_text_stays_text_in_a_spreadsheet_and_unchanged_in_parquet(tmp_path):
    names = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "Tromsø", 'a "b", c\nd', "-12.5"]
    frame = pd.DataFrame({"name": names, "=x": -np.arange(8.0)})
    write_table(
        [frame[:6], frame[6:]],
        csv_path=tmp_path / "a.csv",
        parquet_path=tmp_path / "a.parquet",
        attributes={"k": 1},
    )
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows[0] == ["name", "'=x"]
    assert [row[0] for row in rows[1:]] == [f"'{name}" for name in names[:5]] + names[5:]
    assert rows[2][1] == "-1"
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "a.parquet"), frame)
    assert pq.read_schema(tmp_path / "a.parquet").metadata[b"k"] == b"1"


@pytest.mark.parametrize("kind", ["str", "category"])
def test_text_beyond_ascii_is_marked_however_late_it_comes(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(tables, "_BYTES_AT_ONCE", 1000)
    names = [f"station {i}" for i in range(10_000)] + ["Tromsø", "Kiruna", "Malmö"]
    frame = pd.DataFrame({"name": names}, dtype=kind)
    for rows, start in ((10_000, b'"name"'), (10_003, b'\xef\xbb\xbf"name"')):
        write_table([frame[:rows][i : i + 1000] for i in range(0, rows, 1000)], csv_path=tmp_path / "a.csv")
        assert (tmp_path / "a.csv").read_bytes().startswith(start)
        assert pd.read_csv(tmp_path / "a.csv").name.tolist() == names[:rows]


@pytest.mark.parametrize(("count", "layers"), [(1996, 1), (1997, 2), (4000, 3)])
def test_a_layer_too_wide_for_a_geopackage_goes_on_in_others(tmp_path, count, layers):
    values = pd.DataFrame(np.arange(3.0 * count).reshape(3, count)).add_prefix("value_")
    places = pd.DataFrame(
        {"station": [1, 2, 3], "name": list("abc"), "geometry": shapely.points([1, 2, 3], 0)}
    )
    frame = pd.concat([places, values], axis=1)
    notes = warned(write_geopackage, tmp_path / "a.gpkg", {"stations": [frame[:2], frame[2:]]}, {})
    names = pyogrio.list_layers(tmp_path / "a.gpkg")[:, 0].tolist()
    assert names == ["stations", "stations_2", "stations_3"][:layers]
    assert ["'stations_2'" in note for note in notes] == [True] * (layers > 1)
    parts = [pyogrio.read_dataframe(tmp_path / "a.gpkg", layer=name) for name in names]
    assert all(part.name.tolist() == list("abc") and part.geometry.x.tolist() == [1, 2, 3] for part in parts)
    pd.testing.assert_frame_equal(pd.concat([part.filter(like="value_") for part in parts], axis=1), values)
