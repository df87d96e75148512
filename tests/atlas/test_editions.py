"""`edition` and `itu_maps`, from the config to the results. validation/ has the ITU's values."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import scintatlas
from tests.support import LINK, command, config, save, scenario
from validation.archives import LEVELS, P840, SHAPE, text, zipped

# P.840-9's K_L at 30 GHz, from ITU-R Study Group 3's validation examples, revision 8.3.0.
K_L = 0.7078539584
STATIONS = pd.DataFrame({"name": ["London", "Fucino"], "lat": [51.5, 41.98], "lon": [-0.14, 13.6]})


def write_cloud(folder, kg_m2):
    """The same everywhere at 5 %, and half as much at each level after."""
    files = {f"L_{level}.TXT": text(np.full(SHAPE, kg_m2 / 2**i)) for i, level in enumerate(LEVELS)}
    folder.mkdir(exist_ok=True)
    (folder / P840).write_bytes(zipped(files))


@pytest.fixture(scope="module")
def maps(tmp_path_factory):
    write_cloud(folder := tmp_path_factory.mktemp("itu"), 0.4)
    return str(folder)


@pytest.fixture(scope="module")
def doubled(tmp_path_factory):
    write_cloud(folder := tmp_path_factory.mktemp("itu"), 0.8)
    return str(folder)


def test_cloud_is_held_at_five_percent_and_is_linear_in_log_percent_beyond(maps):
    settings = config(percents=[0.01, 1, 5, 50**0.5, 10], frequency_ghz=30, edition="p618-14") | {
        "itu_maps": maps
    }
    rows = scintatlas.evaluate_stations(settings, "c", "s", STATIONS[:1])
    np.testing.assert_allclose(rows.cloud_db, 2 * K_L * np.array([0.4, 0.4, 0.4, 0.3, 0.2]), rtol=1e-5)
    assert rows.gas_db[:3].nunique() == 1 and rows.gas_db[:3].min() > rows.gas_db[4]


@pytest.mark.parametrize(
    "path",
    [{"elevation_deg": 2}, {"satellite": "geo", "link": LINK}, {"satellite": "low", "link": LINK}],
    ids=["below 5°", "geostationary", "moving"],
)
def test_the_downloads_reach_every_kind_of_path(maps, doubled, path):
    """The cloud is the same everywhere, so only the path's length through it is left."""
    settings = config(frequency_ghz=30, edition="p618-14", **path) | {"itu_maps": maps}
    settings["satellites"]["low"] = {"altitude_km": 1200, "inclination_deg": 88}
    ours = scintatlas.evaluate_stations(settings, "c", "s", STATIONS)
    twice = scintatlas.evaluate_stations(settings | {"itu_maps": doubled}, "c", "s", STATIONS)
    assert (ours.cloud_db > 0.4 * K_L).all()
    np.testing.assert_allclose(twice.cloud_db, 2 * ours.cloud_db, rtol=5e-3)


def test_two_editions_stand_side_by_side_and_the_workflow_follows_the_downloads(tmp_path):
    settings = config(resolution_deg=30, percents=[1]) | {"itu_maps": "itu"}
    settings["scenarios"] = {
        "old": scenario(frequency_ghz=30),
        "new": scenario(frequency_ghz=30, edition="p618-14"),
    }
    save(tmp_path, settings)
    (tmp_path / "itu").mkdir()

    def run():
        command(tmp_path, "run")
        return (xr.load_dataset(tmp_path / f"results/c/{name}/margin.nc") for name in ("old", "new"))

    assert "P.840-9 cloud liquid: missing, so estimated; get https://" in command(tmp_path, "check").stdout
    old, new = run()
    assert (old.edition, new.edition) == ("p618-13", "p618-14")
    assert "Cloud is an estimate" in new.estimates and "Cloud is an estimate" not in old.estimates
    np.testing.assert_array_equal(old.rain_db, new.rain_db)

    write_cloud(tmp_path / "itu", 0.4)
    assert f"P.840-9 cloud liquid: found in itu/{P840}" in command(tmp_path, "check").stdout
    same, exact = run()
    xr.testing.assert_equal(same, old)
    np.testing.assert_allclose(exact.cloud_db, 2 * K_L * 0.4, rtol=1e-4)
    assert f"itu/{P840}" in json.loads(exact.inputs) and "Cloud is an estimate" not in exact.estimates

    (tmp_path / "itu" / P840).write_bytes(b"PK")
    assert f"itu/{P840}: is cut short" in command(tmp_path, "run", ok=False).stderr
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "results/c/new/margin.nc"), exact)
