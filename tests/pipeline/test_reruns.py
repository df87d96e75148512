"""One folder, taken through the edits that a user makes. Each test starts where the last ended."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.conftest import ROOT
from tests.support import LINK, command, config, results, save, scenario, write_climate


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reruns") / "it's a folder"
    settings = config(link=LINK, percents=[0.1, 1]) | {"stations": "my sites.csv", "baseline": "c"}
    settings["climates"] = {
        "c": {"source": "files", "paths": ["base.nc"]},
        "warm 2050": {"source": "files", "paths": ["climate_data/*.nc"]},
    }
    save(folder, settings)
    write_climate(folder / "base.nc")
    write_climate(folder / "climate_data" / "a.nc", temperature_c=24)
    (folder / "my sites.csv").write_text("name,lat,lon\nKourou,5,-55\n")
    printed = command(folder, "run").stdout
    assert "margin.nc" in printed and str(folder / "results") in printed and len(printed.splitlines()) < 30
    return folder, settings


def remade(folder):
    before = results(folder)
    command(folder, "run")
    return {name for name, written in results(folder).items() if before.get(name) != written}


def test_a_second_run_does_nothing(project):
    before = results(project[0])
    assert "Nothing to do" in command(project[0], "run").stdout
    assert results(project[0]) == before


def test_snakemake_also_finds_nothing_to_do(project):
    (project[0] / "results/notes.txt").write_text("mine")
    assert remade(project[0]) == set()


def test_plain_snakemake_shares_the_work_done_and_makes_what_is_missing(project):
    before = results(project[0])
    (project[0] / "results/c/s/margin.nc").unlink()
    arguments = ["--snakefile", ROOT / "Snakefile", "--cores", "1", "--configfile", "config/config.yaml"]
    subprocess.run([sys.executable, "-m", "snakemake", *arguments], cwd=project[0], check=True)
    changed = {name for name, written in results(project[0]).items() if before[name] != written}
    assert changed == {"c/s/scintillation.nc", "c/s/margin.nc"}


def test_the_change_is_each_climate_less_the_baseline(project):
    old, new = (project[0] / "results" / climate / "s" for climate in ("c", "warm 2050"))
    change = xr.load_dataset(new / "change.nc")
    # By P.453, 70 % at 24 °C and at 20 °C are 94.0 and 75.7 N-units.
    np.testing.assert_allclose(change.delta_n_wet, 18.3, atol=0.2)
    margins = [xr.load_dataset(folder / "margin.nc").margin_db for folder in (new, old)]
    np.testing.assert_allclose(change.delta_margin_db, margins[0] - margins[1], atol=2e-3)
    assert (change.delta_fade_annual_db > 0).all() and not (change.delta_availability_percent > 1e-4).any()
    at_station = pd.read_csv(new / "stations_change.csv").delta_fade_annual_db
    np.testing.assert_allclose(at_station, change.delta_fade_annual_db.sel(lat=5, lon=-55), rtol=1e-3)
    assert len(pd.read_parquet(new / "stations_monthly_change.parquet")) == 12
    assert not (old / "change.nc").exists()


def test_a_new_station_list_reruns_only_the_tables(project):
    (project[0] / "my sites.csv").write_text("name,lat,lon\nKourou,5,-55\nKiruna,68,21\n")
    names = remade(project[0])
    assert "c/s/stations.csv" in names and all("/stations" in name for name in names)


def test_changed_climate_files_rerun_their_climate_even_with_an_older_date(project):
    folder, settings = project
    del settings["stations"], settings["baseline"]
    save(folder, settings)
    write_climate(folder / "climate_data" / "a.nc", temperature_c=10)
    os.utime(folder / "climate_data" / "a.nc", (1e9, 1e9))
    assert remade(folder) == {f"warm 2050/{name}.nc" for name in ("climate", "s/scintillation", "s/margin")}
    np.testing.assert_allclose(
        xr.load_dataset(folder / "results/warm 2050/climate.nc").temperature_c, 10, atol=1e-3
    )


def test_a_new_file_that_matches_the_pattern_is_noticed(project):
    shutil.copy(project[0] / "climate_data" / "a.nc", project[0] / "climate_data" / "b.nc")
    assert {name.split("/")[0] for name in remade(project[0])} == {"warm 2050"}


def test_adding_or_changing_a_scenario_reruns_it_alone(project):
    folder, settings = project
    del settings["climates"]["warm 2050"]
    for frequency in (12, 14):
        settings["scenarios"]["other"] = scenario(frequency_ghz=frequency)
        save(folder, settings)
        assert remade(folder) == {"c/other/scintillation.nc", "c/other/margin.nc"}


def test_a_deleted_result_is_made_again_and_leftovers_are_named(project):
    (project[0] / "results/c/s/margin.nc").unlink()
    printed = command(project[0], "run").stdout
    assert "[1/1] c/s: attenuation and margin" in printed
    assert "Left from an earlier config" in printed


def test_a_scenario_that_returns_catches_up_with_what_changed_meanwhile(project):
    folder, settings = project
    settings["grid"]["resolution_deg"] = 20
    save(folder, settings | {"scenarios": {"s": settings["scenarios"]["s"]}})
    command(folder, "run")
    save(folder, settings)
    assert remade(folder) == {"c/other/scintillation.nc", "c/other/margin.nc"}


def test_a_dry_run_estimates_and_changes_nothing(project):
    folder, settings = project
    settings["percents"] = [5]
    save(folder, settings)
    before, printed = results(folder), command(folder, "run", "--dry-run").stdout
    assert "disk space" in printed and "before: {'percents': [0.1, 1.0]} now: {'percents': [5.0]}" in printed
    assert results(folder) == before


def test_deleting_snakemakes_memory_does_not_pass_old_results_off_as_new(project):
    save(project[0], project[1] | {"stations": "other.csv"})
    (project[0] / "other.csv").write_text("name,lat,lon\nPerth,-32,116\n")
    shutil.rmtree(project[0] / ".snakemake")
    command(project[0], "run", "--dry-run")  # makes the folder again, but not the memory
    command(project[0], "run")
    assert pd.read_csv(project[0] / "results/c/s/stations.csv").name.tolist() == ["Perth"]
    assert xr.load_dataset(project[0] / "results/c/s/margin.nc").percent.values.tolist() == [5]


def test_months_follow_the_climate_that_a_change_starts_from_and_are_named_when_left(tmp_path):
    settings = config(resolution_deg=30) | {"edition": "p618-14", "monthly": {"percents": [1]}}
    settings["climates"] = {
        "past": write_climate(tmp_path / "past.nc"),
        "future": write_climate(tmp_path / "future.nc", temperature_c=24) | {"change_from": "past"},
    }
    save(tmp_path, settings)
    command(tmp_path, "run")
    path = tmp_path / "results/future/s/monthly.nc"
    warmer = xr.load_dataset(path).attenuation_monthly_db
    write_climate(tmp_path / "past.nc", temperature_c=28)
    command(tmp_path, "run")
    assert (xr.load_dataset(path).attenuation_monthly_db < warmer).all()
    save(tmp_path, settings | {"monthly": None})
    left = command(tmp_path, "run").stdout.partition("Left from an earlier config")[2]
    assert "results/future/s/monthly.nc" in left
