"""Snakemake's flags after `--`, in one folder. Each test starts where the last ended."""

import zipfile

import pytest
import xarray as xr

from tests.support import command, config, results, save

MARGIN = "results/c/s/margin.nc"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Made from another folder, without hooks, and with a key given on the command line."""
    here = tmp_path_factory.mktemp("flags")
    folder = here / "other"
    save(folder, config(bounds=[0, 0, 40, 20]) | {"stations": "{a} list.csv", "formats": ["report"]})
    (folder / "{a} list.csv").write_text("name,lat,lon\nLagos,6.5,3.4\n")
    overrides = ["--config", "percents=[0.5]", "grid={resolution_deg: 20}"]
    command(here, "run", "--", "--directory", "other", "--no-hooks", *overrides)
    assert [path.name for path in here.iterdir()] == ["other"]
    return folder


def test_config_is_laid_over_the_file(folder):
    margin = xr.load_dataset(folder / MARGIN)
    assert margin.percent.values.tolist() == [0.5] and margin.lon.values.tolist() == [10, 30]


def test_the_report_holds_the_maps_the_tables_and_our_own(folder):
    command(folder, "run", "--", "--report", "all.zip")
    with zipfile.ZipFile(folder / "all.zip") as archive:
        names = [name.rpartition("/")[2] for name in archive.namelist() if "/data/" in name]
    maps = [path.name for path in (folder / "results/maps").rglob("*.png")]
    assert maps and {"stations.csv", "report.html", *maps} <= set(names)


def test_a_dry_run_names_real_inputs_and_the_setting_that_changed(folder):
    (folder / "sites.csv").write_text("name,lat,lon\nAccra,5.6,-0.2\n")
    before = results(folder)
    printed = command(folder, "run", "--", "-n", "--config", "stations=sites.csv").stdout
    assert "input: sites.csv" in printed and "input: results/c/climate.nc" in printed
    assert "'resolution_deg': 20.0" in printed and "'resolution_deg': 10.0" in printed
    assert results(folder) == before


def test_flags_that_only_look_print_what_snakemake_prints(folder):
    graph = command(folder, "run", "--", "--dag").stdout
    assert graph.startswith("digraph") and graph.rstrip().endswith("}") and "scenario: s" in graph
    assert "in a good condition" in command(folder, "run", "--", "--lint").stderr
    assert "No rule to produce absent" in command(folder, "run", "--", "absent", ok=False).stderr


def test_a_target_and_a_rules_former_name_limit_the_work(folder):
    before = results(folder)
    assert "[2/2] c/s: attenuation and margin" in command(folder, "run", "--", MARGIN).stdout
    assert xr.load_dataset(folder / MARGIN).percent.values.tolist() == [1]
    flags = ["--forcerun", "scintillation", "--until", "scintillation"]
    assert "[1/1] c/s: attenuation and margin" in command(folder, "run", "--", *flags).stdout
    assert results(folder)["report.html"] == before["report.html"]
    # Part of a run does not make the folder up to date.
    assert "] report" in command(folder, "run").stdout
