"""`point` and `run`, as a user calls them."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pyogrio
import pytest
import shapely
import yaml

from scintatlas.cli.main import main
from tests.support import command

EXAMPLES = Path(__file__).parents[3] / "config" / "examples"
CONFIG = {
    "grid": {"resolution_deg": 2, "bounds": [170, -20, 174, -16]},
    "percents": [0.01, 1],
    "formats": ["netcdf"],
    "stations": "stations.csv",
    "satellites": {"pacific": {"longitude_deg": 174}, "leo": {"altitude_km": 1200, "inclination_deg": 53}},
    "scenarios": {
        "ka": {
            "frequency_ghz": 20,
            "satellite": "pacific",
            "antenna_diameter_m": 2.4,
            "link": {
                "transmitter": {"eirp_dbw": 55},
                "receiver": {"g_over_t_dbk": 28},
                "required_cn0_dbhz": 88,
            },
            "path": {
                "ionosphere": {"vertical_tec_tecu": 80, "field_ut": 30},
                "excess_path": True,
                "sun_outages": {"year": 2027},
            },
            "diversity": {"pairs": [["=Waiyevo", "Bouma"], ["Bouma", "Accra"]]},
        }
    },
}
STATIONS = "name,lat,lon\n=Waiyevo,-16.79,179.98\nBouma,-16.82,-179.88\nAccra,5.6,-0.2\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two sites")
    (folder / "config.yaml").write_text(yaml.safe_dump(CONFIG))
    (folder / "stations.csv").write_text(STATIONS)
    command(folder, "run", "config.yaml", "--cores", "1")
    return folder


def at_point(capsys, config, *, lat, lon, scenario=None, as_json=True):
    options = ["--scenario", scenario] * bool(scenario) + ["--json"] * as_json
    assert main(["point", str(config), f"--lat={lat}", f"--lon={lon}", *options]) == 0
    printed = capsys.readouterr().out
    return json.loads(printed) if as_json else printed


def test_point_agrees_with_the_tables(folder, capsys):
    site, results = (
        at_point(capsys, folder / "config.yaml", lat=-16.82, lon=-179.88),
        folder / "results/itu/ka",
    )
    row = pd.read_parquet(results / "stations.parquet").query("name == 'Bouma'").iloc[0]
    for name in ("ionospheric_delay_ns", "faraday_rotation_deg", "excess_path_m", "sun_outage_s_per_year"):
        assert site[name] == pytest.approx(row[name], rel=1e-6)
    monthly = pd.read_csv(results / "stations_monthly.csv").query("name == 'Bouma' and percent == 1")
    assert site["excess_path_monthly_m"] == pytest.approx(list(monthly.excess_path_monthly_m), rel=1e-6)
    outages = pd.read_csv(results / "sun_outages.csv").query("name == 'Bouma'")
    assert list(pd.to_datetime(outages.start_utc)) == [
        pd.Timestamp(o["start_utc"]) for o in site["sun_outages"]
    ]
    assert outages.outage_duration_s.sum() == site["sun_outage_s_per_year"] > 0


def test_a_station_without_outages_keeps_a_row(folder):
    rows = pd.read_parquet(folder / "results/itu/ka/sun_outages.parquet").query("name == 'Accra'")
    assert list(rows.status) == [1] and rows.peak_utc.isna().all()


def test_a_pair_across_the_antimeridian_is_drawn_the_short_way(folder):
    _, layer = pyogrio.read_arrow(folder / "results/itu/ka/diversity.gpkg", layer="pairs")
    line, table = layer.to_pandas().iloc[0], pd.read_parquet(folder / "results/itu/ka/diversity.parquet")
    assert shapely.from_wkb(line.geom).length < 0.2
    assert line["name"] == "=Waiyevo + Bouma"
    assert line.margin_db_p0_01 == table.margin_db[0] > table.single_margin_db[0]
    assert pd.read_csv(folder / "results/itu/ka/diversity.csv").name_a[0] == "'=Waiyevo"


def test_the_report_is_given_both_sections(folder):
    saved = [folder / f"results/.work/itu/ka/{rule}.section.json" for rule in ("diversity", "sun_outages")]
    diversity, sun = (json.loads(path.read_text()) for path in saved)
    assert diversity["paragraphs"][0].startswith("=Waiyevo + Bouma, 15.3 km apart")
    assert "2027-" in sun["paragraphs"][0]
    assert all(
        (folder / shown["path"]).exists()
        for shown in diversity["tables"] + diversity["layers"] + sun["tables"]
    )


def test_points_table_says_what_is_not_in_the_margin(capsys):
    site = {"lat": 37.39, "lon": 126.95, "scenario": "intelsat-iv-f5", "as_json": False}
    text = at_point(capsys, EXAMPLES / "anyang.yaml", **site)
    assert "Rest of the path (not in the margin)" in text and "Ground noise" in text
    assert "Sun outages (not in the availability)" in text and "1980-03-0" in text
    assert "Rest of the path" not in at_point(capsys, EXAMPLES / "anyang.yaml", **site | {"scenario": "bse"})
    assert "Status 1" in at_point(capsys, EXAMPLES / "anyang.yaml", **site | {"lon": -120})


def test_point_imports_no_table_library(tmp_path):
    moving = {"frequency_ghz": 20, "satellite": "leo", "antenna_diameter_m": 1, "path": {"doppler": True}}
    (tmp_path / "c.yaml").write_text(
        yaml.safe_dump(CONFIG | {"scenarios": CONFIG["scenarios"] | {"low": moving}})
    )
    script = (
        "import sys; from scintatlas.cli.main import main\n"
        "for name in ('ka', 'low'):\n"
        "    main(['point', 'c.yaml', '--lat=-17', '--lon=178', '--scenario', name])\n"
        "print(sorted({'pandas', 'xarray'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "Doppler shift" in done.stdout and done.stdout.endswith("[]\n")


def test_point_describes_a_moving_satellite(tmp_path, capsys):
    low = CONFIG["scenarios"]["ka"] | {"satellite": "leo", "path": None, "diversity": None}
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(CONFIG | {"scenarios": {"low": low}}))
    site = at_point(capsys, tmp_path / "c.yaml", lat=40, lon=0)
    assert site["orbit_period_s"] == pytest.approx(6565.4, abs=0.1)  # 2π√(7578.2³/398600.44)
    assert site["orbit_nodal_drift_deg_day"] == pytest.approx(-3.28, abs=0.002)
    text = at_point(capsys, tmp_path / "c.yaml", lat=40, lon=0, as_json=False)
    for words in (
        "109.42 min",
        "7.252 km/s",
        "nodal drift -3.2",
        "Percent of time in view",
        "% of all time",
    ):
        assert words in text
    assert f"{site['time_in_view_percent']:.5g} % of the time" in text
    assert "Never in view" in at_point(capsys, tmp_path / "c.yaml", lat=89, lon=0, as_json=False)
