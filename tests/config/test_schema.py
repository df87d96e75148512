"""The JSON Schema that editors use."""

import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from tests.conftest import ROOT
from tests.support import config

SCHEMA = json.loads((ROOT / "config/schema.json").read_text(encoding="utf-8"))
SHIPPED = sorted(ROOT.glob("config/**/*.yaml"))


def errors(settings):
    return [error.json_path for error in Draft202012Validator(SCHEMA).iter_errors(settings)]


def test_it_is_a_schema():
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_config_names_it_and_passes(path):
    text = path.read_text(encoding="utf-8")
    opening, _, target = text.splitlines()[0].partition("=")
    assert opening == "# yaml-language-server: $schema"
    assert (path.parent / target).resolve() == ROOT / "config/schema.json"
    assert errors(yaml.safe_load(text)) == []


def test_short_spellings_pass():
    climates = {"c": {"source": "files", "paths": "a.nc", "drives": "rain", "humidity_units": 1}}
    short = {"percents": 0.1, "formats": "zarr", "stations": "s.csv", "climates": climates}
    assert errors(config(impairments="rain", frequency_ghz="2e1") | short) == []


@pytest.mark.parametrize(
    "settings",
    [
        config(frequency=20),
        config(frequency_ghz="20 GHz"),
        config(frequency_ghz=None),
        config(elevation_deg=95),
        config(antenna_efficiency=65),
        config(percents=[99.9]),
        config(percents=[]),
        config(source="era6"),
        config() | {"edition": "p618-12"},
    ],
)
def test_a_slip_is_caught(settings):
    assert len(errors(settings)) == 1
