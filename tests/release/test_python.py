"""Programs and configs written for release 0.1.0 give its numbers, but for the named corrections."""

import inspect

import pandas as pd
import pytest

import scintatlas
from tests.release import observe
from tests.release.compare import differences, recorded
from tests.release.corrections import Correction


@pytest.mark.parametrize("config", observe.WITH_SCENARIOS)
def test_atlases_and_station_tables(config):
    moved = differences(config, recorded("python", config), observe.python_results(config))
    assert not moved, "\n".join(moved)


@pytest.mark.parametrize("path", sorted(observe.INPUTS.rglob("*.yaml")), ids=lambda path: path.stem)
def test_configs_load_as_they_were_shipped(path):
    assert scintatlas.load_config(path_or_mapping=path).stations is not None


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("build_atlas", ["config", "climate", "scenario"]),
        ("evaluate_stations", ["config", "climate", "scenario", "stations"]),
    ],
)
def test_arguments_keep_their_names_and_order(name, arguments):
    assert list(inspect.signature(getattr(scintatlas, name)).parameters)[: len(arguments)] == arguments


def test_a_correction_excuses_only_its_own_place_direction_and_size():
    released = {"table": {"percent": [1, 10], "rain_db": [2.0, 1.0]}}
    less_rain = [Correction("less rain", "percent > 5", {"rain_db": (-0.5, 0)})]

    def passes(**columns):
        found = {"table": pd.DataFrame({"percent": [1, 10], **columns})}
        return not differences("any", released, found, less_rain)

    assert passes(rain_db=[2, 0.6], new_db=0)
    assert not any(passes(rain_db=wrong) for wrong in ([1.9, 1], [2, 1.1], [2, 0.4], [2, None]))
    assert not passes()
    assert differences("any", released, {}) == ["table is gone"]
