"""Runs that are too large to show whole, and runs with little to show."""

import geopandas
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from playwright.sync_api import expect

from scintatlas.export import gridded as reader
from scintatlas.report import stacks, stations
from tests.report.support import (
    MARKUP,
    NAMED,
    cells,
    gridded,
    make_results,
    near,
    number,
    point_at,
    weights,
)
from tests.support import LINK, scenario

FINE = {
    "grid": {"resolution_deg": 0.05, "bounds": [130, 28, 142, 38]},
    "percents": [0.1],
    "scenarios": {"s": scenario(frequency_ghz=12, link=LINK | {"required_cn0_dbhz": 88})},
}


def test_a_thinned_map_names_its_true_cells_and_shares_use_all(tmp_path, monkeypatch, visit):
    monkeypatch.setattr(stacks, "PAGE_CELLS", 100_000)
    monkeypatch.setattr(reader, "_STRIP_CELLS", 1)
    results = make_results(tmp_path, FINE)
    page, margin = visit(results), gridded(results, "s", "margin").margin_db[0]
    expect(page.locator("#maps .note")).to_contain_text("stands for each block of")
    for place in ((0.3, 0.02), (0.5, 0.3), (0.62, 0.25), (0.7, 0.97)):
        lat, lon, text = point_at(page, *place)
        assert 0 <= margin.sel(lat=lat, lon=lon, method="nearest", tolerance=1e-6) - number(text) < 0.1
    closes = 100 * (margin >= 0).weighted(weights(margin)).mean()
    assert 1 < closes < 99
    assert number(page.inner_text(".headline b")) == near(closes, 0.051)
    assert page.locator("#stations").count() == 0


def test_too_many_stations_leaves_the_worst_and_the_best(tmp_path, monkeypatch, visit):
    monkeypatch.setattr(stations, "PAGE_STATIONS", 100)
    listed = pd.DataFrame(
        {"name": [f"s{i}" for i in range(400)], "lat": np.linspace(-60, 60, 400), "lon": 20}
    )
    listed.to_csv(tmp_path / "s.csv", index=False)
    results = make_results(tmp_path, FINE | {"grid": {"resolution_deg": 180}, "stations": "s.csv"})
    page, table = visit(results), pd.read_parquet(results / "itu/s/stations.parquet").set_index("name")
    expect(page.locator(".left-out")).to_contain_text("100 of the 400 stations")
    expect(page.locator(".facts")).to_contain_text(f"{(table.margin_db >= 0).sum()} of 400")
    for place, name in enumerate((table.margin_db.idxmax(), table.margin_db.idxmin())):
        page.locator(".facts a").nth(place).click()
        expect(page.locator("#station h3")).to_have_text(name)
        assert number(cells(page.locator("#station .sum"))[1][1]) == near(table.margin_db[name], 0.0051)


def _raster(path, values):
    steps = {f"geospatial_{axis}_resolution": 1.0 for axis in ("lat", "lon")}
    variables = {"separation_km": (("lat", "lon"), np.float32(values))}
    dataset = xr.Dataset(variables, {"lat": [0.5, 1.5], "lon": [0.5, 1.5]}, steps)
    dataset.to_netcdf(path, encoding={"separation_km": {"zlib": True}})
    return {"caption": path.stem, "path": str(path), "name": "separation_km"}


def test_studies_without_scenarios(tmp_path, visit):
    folder = tmp_path / "results" / "coverage"
    folder.mkdir(parents=True)
    rows = {"name": ["007", MARKUP, "'=x"] * 70, "availability_percent": [99.999, 0, 99.98765] * 70}
    pd.DataFrame(rows | {"diversity_flag": 1}).to_csv(folder / "table.csv", index=False)
    shapes = [
        shapely.Point(179, 0),
        shapely.LineString([(170, 5), (175, 8)]),
        shapely.MultiPolygon([shapely.box(170, -9, 180, -2), shapely.box(-180, -9, -170, -2)]),
    ]
    layer = geopandas.GeoDataFrame({"label": [MARKUP, "line", "area"]}, geometry=shapes, crs=4326)
    layer.to_file(folder / "layers.gpkg", layer="mixed")
    layer[:0].to_file(folder / "layers.gpkg", layer="empty")
    study = {
        "title": MARKUP,
        "paragraphs": ["The answer.", MARKUP],
        "tables": [{"caption": "A table", "path": "results/coverage/table.csv"}],
        "layers": [
            {"caption": name, "path": "results/coverage/layers.gpkg", "name": name, "label": "label"}
            for name in ("mixed", "empty")
        ],
        "rasters": [
            {"caption": "By month", "path": "results/itu/climate.nc", "name": "temperature_c"},
            _raster(folder / "even.nc", [[250, 250], [250, 250]]),
            _raster(folder / "holed.nc", [[250, np.nan], [250, 300]]),
        ],
    }
    NAMED.to_csv(tmp_path / "s.csv", index=False)
    settings = {
        "grid": {"resolution_deg": 10},
        "stations": "s.csv",
        "coverage": {"leo": {"altitudes_km": [1000]}},
    }
    results = make_results(tmp_path, settings, [study | {"warnings": ["Take care."]}])
    page = visit(results)
    assert page.locator("#answer, #maps, img[src=x]").count() == 0
    expect(page.locator("#studies h3")).to_have_text(MARKUP)
    assert cells(page.locator("#studies tbody tr"))[:3] == [
        ["007", "≥ 99.999", "separation above 20 km"],
        [MARKUP, "< 50", "separation above 20 km"],
        ["=x", "99.987", "separation above 20 km"],
    ]
    for text in (
        "10 more are in",
        "empty: there is nothing to draw",
        "Take care.",
        "every cell of the grid: 250 km",
    ):
        expect(page.locator("main")).to_contain_text(text)
    assert page.locator("#studies img").evaluate("image => image.naturalWidth") > 1000
    assert [path.name for path in (results / "maps").rglob("*.png")] == ["mixed.png"]
    lat, lon, text = point_at(page, 0.3, 0.3, ".viewer >> nth=0 >>")
    january = gridded(results, "", "climate").temperature_c.sel(month=1, lat=lat, lon=lon)
    assert number(text) == near(january, 0.051)
    assert point_at(page, 0.55, 0.3, ".viewer >> nth=1 >>") == (1.5, 1.5, "300.0 km")
