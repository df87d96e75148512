"""The link's months, the rain and the bad year hold the same numbers in every format."""

import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr

LAYERS = {
    "margin_monthly_db_m07_p0_1": ("monthly", "margin_monthly_db", {"month": 7, "percent": 0.1}),
    "attenuation_monthly_db_m02_p0_5": ("monthly", "attenuation_monthly_db", {"month": 2, "percent": 0.5}),
    "availability_monthly_percent_m01": ("monthly", "availability_monthly_percent", {"month": 1}),
    "worst_link_month": ("monthly", "worst_link_month", {}),
    "margin_bad_year_db_p1": ("margin", "margin_bad_year_db", {"percent": 1}),
    "availability_bad_year_percent": ("margin", "availability_bad_year_percent", {}),
    "rain_rate_mm_h": ("margin", "rain_rate_mm_h", {}),
    "rain_mm_m03": ("../climate", "rain_mm", {"month": 3}),
}


@pytest.mark.parametrize("layer", LAYERS)
def test_the_grids_agree(seasons, layer):
    folder, (file, name, at) = seasons / "future/ka", LAYERS[layer]
    expected = xr.load_dataset(folder / f"{file}.nc")[name].sel(at).values
    assert np.isfinite(expected).all() and np.ptp(expected) > 0

    stored = xr.open_zarr(folder / "atlas.zarr")[name]
    stored = stored.rename(monthly_percent="percent") if "monthly_percent" in stored.dims else stored
    np.testing.assert_array_equal(stored.sel(at), expected)
    table = pd.read_parquet(folder / "atlas.parquet", columns=["lat", "lon", layer])
    np.testing.assert_array_equal(table.pivot(index="lat", columns="lon", values=layer), expected)

    home = folder.parent if file == "../climate" else folder
    with rasterio.open(home / f"geotiff/{name}.tif") as raster:
        np.testing.assert_array_equal(raster.read(raster.descriptions.index(layer) + 1)[::-1], expected)
    item = json.loads((seasons / f"stac/items/{'~'.join(home.relative_to(seasons).parts)}.json").read_text())
    assert layer in [band["name"] for band in item["assets"][f"geotiff/{name}.tif"]["bands"]]


def test_styles_name_the_months_and_class_availability_by_its_nines(seasons):
    styles = seasons / "itu/ka/geotiff"
    assert 'label="July"' in (styles / "worst_link_month.qml").read_text()
    for name in ("availability_monthly_percent", "availability_bad_year_percent"):
        assert 'label="99.9 to 99.95 %"' in (styles / f"{name}.qml").read_text()


@pytest.mark.parametrize(
    ("file", "options"), [("atlas.gpkg", {"layer": "stations"}), ("geojson/stations.geojson", {})]
)
def test_the_stations_layer_has_the_months(seasons, file, options):
    points = geopandas.read_file(seasons / "itu/ka" / file, **options)
    july = pd.read_parquet(seasons / "itu/ka/stations_monthly.parquet").query("month == 7 and percent == 0.1")
    np.testing.assert_allclose(points.margin_monthly_db_m07_p0_1, july.margin_monthly_db, rtol=1e-5)
    np.testing.assert_allclose(points.availability_monthly_percent_m07, july.availability_monthly_percent)
    assert points.worst_link_month[0] in (5, 6, 7) and points.worst_link_month[1] in (1, 2)
