import pytest
import yaml

from tests.conftest import ROOT
from tests.export.gis.support import STATIONS
from tests.support import command


def _run(folder, config):
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    command(folder, "run", "config.yaml", "--cores", "2")
    return folder / "results"


def _default():
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    config["scenarios"]["ku-downlink"]["link"]["transmitter"] = {"eirp_dbw": 42}  # from limb to limb
    return config | {
        "formats": ["parquet", "geotiff", "geopackage", "geojson"],
        "percents": [0.01, 0.03, 0.1, 1],
    }


@pytest.fixture(scope="session")
def globe(tmp_path_factory):
    """The default config at 2°, with a satellite over 178°E and a study of coverage."""
    folder, config = tmp_path_factory.mktemp("globe"), _default()
    (folder / "stations.csv").write_text(STATIONS, encoding="utf-8")
    config["satellites"]["pacific"] = {"longitude_deg": 178}
    config["scenarios"]["pacific"] = config["scenarios"]["ku-downlink"] | {"satellite": "pacific"}
    study = {"altitudes_km": [1000], "stations": ["Bukit Timah"]}
    return _run(
        folder,
        config | {"grid": {"resolution_deg": 2}, "stations": "stations.csv", "coverage": {"leo": study}},
    )


@pytest.fixture(scope="session")
def region(tmp_path_factory):
    """A region across 180°, with a baseline, an interference study, no stations and a space in a name."""
    config = _default()
    del config["stations"]
    studies = yaml.safe_load((ROOT / "config/examples/nbs126.yaml").read_text())["interference"]
    return _run(
        tmp_path_factory.mktemp("region"),
        config
        | {
            "grid": {"resolution_deg": 1, "bounds": [170, -25, -170, -5]},
            "climates": {"itu": {"source": "itu"}, "standard": {"source": "itu-annual"}},
            "baseline": "standard",
            "interference": {"relay": studies["example-2"]},
            "satellites": {"pacific": {"longitude_deg": 178}},
            "scenarios": {"fiji ku": config["scenarios"]["ku-downlink"] | {"satellite": "pacific"}},
        },
    )
