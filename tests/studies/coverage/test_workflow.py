"""The example, run as a user runs it, with one more study that has little to draw."""

import json
import shutil
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import shapely
import yaml

from tests.support import command

EXAMPLES = Path(__file__).parents[3] / "config" / "examples"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coverage study")
    shutil.copy(EXAMPLES / "asai-echo-stations.csv", folder / "list.csv")
    config = yaml.safe_load((EXAMPLES / "asai-echo.yaml").read_text(encoding="utf-8"))
    config |= {"stations": "list.csv", "formats": ["geojson", "report"], "grid": {"resolution_deg": 10}}
    config["coverage"]["one alone"] = {"stations": "Fairbanks", "altitudes_km": 500, "min_elevation_deg": 30}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    command(folder, "run", "config.yaml")
    return folder / "results"


def test_only_what_a_study_asks_for_is_written(results):
    contact = pd.read_csv(results / "coverage/echo/contact.csv")
    assert contact.min_elevation_deg.tolist() == [0, 7.5, 10]
    assert (contact.contacts_per_day * contact.mean_contact_s).tolist() == pytest.approx(
        contact.seconds_per_day.tolist(), rel=1e-3
    )
    assert len(pd.read_csv(results / "coverage/echo/reflector_power.csv")) == 18
    assert not [*results.glob("coverage/altitudes/contact*"), *results.glob("coverage/altitudes/reflector*")]


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_layers_read_back_valid_and_in_place(results, suffix):
    def layer(name, study="altitudes"):
        file = "coverage" if suffix == "gpkg" else name
        frame = geopandas.read_file(results / "coverage" / study / f"{file}.{suffix}", layer=name)
        assert frame.crs.to_epsg() == 4326 and frame.is_valid.all()
        return frame

    contours = layer("coverage")
    assert len(contours) == 3 * 12 * 3
    equal_area = contours.segmentize(0.2).to_crs("+proj=cea +R=6370000")
    assert (equal_area.area / 1e6).tolist() == pytest.approx(contours.area_km2.tolist(), rel=1e-4)
    fairbanks = contours[contours["name"] == "Fairbanks"]
    assert (fairbanks.contains(shapely.Point(30, 89.99)) == (fairbanks.central_angle_deg > 25.16)).all()

    echo = layer("mutual_visibility").query("stations == 'Kashima + Fairbanks' and altitude_km == 1670")
    assert len(echo) == 3 and echo.contains(shapely.Point(165, 55)).all()
    assert not echo.contains(shapely.Point(-15, 55)).any()
    arcs = layer("geostationary_arc")
    assert shapely.length(arcs.geometry.array).tolist() == pytest.approx(arcs.width_deg.tolist(), abs=1e-3)
    assert layer("stations")["name"].tolist() == ["Kashima", "Fairbanks", "Rumford"]
    assert layer("mutual_visibility", "one alone").empty and layer("geostationary_arc", "one alone").empty


def test_results_say_where_they_came_from_and_reach_the_report(results):
    for name in ("coverage", "contact", "reflector_power"):
        record = json.loads((results / f"coverage/echo/{name}.json").read_text(encoding="utf-8"))
        assert "list.csv" in json.loads(record["inputs"])
        assert json.loads(record["satellite_settings"])["echo-1"]["inclination_deg"] == 48
    report = (results / "report.html").read_text(encoding="utf-8")
    for title in ("Coverage: one alone", "Contact times: echo", "Passive reflector: echo"):
        assert title in report
