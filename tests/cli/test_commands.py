import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import scintatlas
from scintatlas.cli.main import main
from tests.support import LINK, at, command, config, save, write_climate


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        assert main(arguments) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return call


def test_init_gives_a_valid_folder_and_overwrites_nothing(call, tmp_path, monkeypatch):
    call("init", "new folder")
    monkeypatch.chdir(tmp_path / "new folder")
    assert (tmp_path / "new folder" / "climate_data").is_dir()
    assert "config/config.yaml is valid" in call("check")
    assert (tmp_path / "new folder/workflow/profiles/slurm/config.yaml").is_file()
    mine = tmp_path / "new folder" / "config" / "stations.csv"
    mine.write_text("mine")
    assert "Kept" in call("init")
    assert mine.read_text() == "mine"


def test_check_says_how_files_were_read_and_writes_nothing(call, tmp_path):
    save(tmp_path, config(source=write_climate(tmp_path / "a.nc")))
    printed = call("check")
    assert all(word in printed for word in ("a.nc", "tas", "hurs", "disk space"))
    assert not (tmp_path / "results").exists()


def test_check_estimates_the_station_tables_that_a_run_writes(call, tmp_path):
    lat, lon = np.random.default_rng(1).uniform([[-70], [-180]], [[70], [180]], (2, 3000)).round(4)
    pd.DataFrame({"name": [f"site {i}" for i in range(3000)], "lat": lat, "lon": lon}).to_csv(
        "s.csv", index=False
    )
    save(tmp_path, config(link=LINK, percents=[0.01, 0.1, 1, 10]) | {"stations": "s.csv"})
    estimate_mb = int(re.search(r"(\d+) MB of station tables", call("check"))[1])
    command(tmp_path, "run")
    written = sum(path.stat().st_size for path in tmp_path.glob("results/c/s/stations*"))
    assert estimate_mb * 1e6 == pytest.approx(written, rel=0.2)


def test_on_windows_run_points_to_wsl_and_check_works(tmp_path):
    save(tmp_path, config())
    script = "import sys; sys.modules['fcntl'] = None; import scintatlas.__main__"
    run, check = (
        subprocess.run([sys.executable, "-c", script, word], cwd=tmp_path, capture_output=True, text=True)
        for word in ("run", "check")
    )
    assert run.returncode == 1 and "WSL" in run.stderr and len(run.stderr.splitlines()) == 1
    assert check.returncode == 0, check.stderr


def test_point_equals_the_station_table(call, tmp_path):
    changes = {"satellite": "geo", "link": LINK, "percents": [0.1, 1]}
    save(tmp_path, config(**changes))
    site = json.loads(call("point", "--lat", "-33.9", "--lon", "18.4", "--altitude-m", "300", "--json"))
    table = at(-33.9, 18.4, own={"altitude_m": [300]}, **changes)
    for name in ("margin_db", "attenuation_db", "fade_worst_month_db"):
        assert site[name] == pytest.approx(table[name].tolist())
    assert site["budget"]["downlink"]["cn0_dbhz"] == pytest.approx(table.cn0_free_space_dbhz[0])
    printed = call("point", "--lat", "-33.9", "--lon", "18.4", "--altitude-m", "300")
    assert all(
        text in printed for text in ("EIRP", "System noise", f"{table.margin_db[0]:.2f}", "Availability")
    )
    assert "below minimum elevation" in call("point", "--lat", "0", "--lon", "-170")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["point", "--lat", "131", "--lon", "34"], "swapped"),
        (["point", "--lat", "1", "--lon", "1"], "--scenario is needed; choose from: ku-downlink"),
        (["point", "--lat", "1", "--lon", "1", "--scenario", "ku"], "did you mean|choose from"),
        (["run", "absent.yaml"], "absent.yaml: No such file"),
    ],
)
def test_bad_arguments_get_one_line(call, arguments, message):
    *notice, error = call(*arguments, status=1).splitlines()
    assert any(text in error for text in message.split("|"))
    assert ["packaged default" in line for line in notice] in ([], [True])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stations": "absent.csv"}, "no such file 'absent.csv'"),
        (
            {"climates": {"c": {"source": "files", "paths": ["*.nc"]}}},
            "climates.c.paths: no file matches '*.nc'",
        ),
        ({"grid": {"resolution_deg": 0.001}}, "64,800,000,000 cells"),
    ],
)
def test_run_refuses_before_it_writes(call, tmp_path, changes, message):
    save(tmp_path, config() | changes)
    assert message in call("run", status=1)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], "numpy pydantic"),
        (["point", "--lat=0", "--lon=60", "--scenario=ku-downlink"], "xarray dask pandas itur"),
    ],
)
def test_quick_commands_import_nothing_heavy(tmp_path, arguments, absent):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import scintatlas.__main__"
    words = [sys.executable, "-c", script, *arguments]
    for _ in range(2):  # the first fills the cache with the beam
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert set(done.stdout.splitlines()[-1].split()) & set(absent.split()) == set()


ROME = ["point", "--lat", "41.9", "--lon", "12.5"]


def test_point_needs_no_config(call, tmp_path):
    save(tmp_path, config(frequency_ghz=4))  # which it does not read
    flags = [*ROME, "--frequency-ghz", "20", "--elevation-deg", "30"]
    site, printed = json.loads(call(*flags, "--json")), call(*flags)
    found = scintatlas.attenuation(
        lat=41.9, lon=12.5, frequency_ghz=20, elevation_deg=30, percent=site["percent"]
    )
    assert site["attenuation_db"] == pytest.approx(found.attenuation_db.values, rel=1e-5)
    assert site["edition"] == "p618-14" and "Note:" not in printed
    assert printed.startswith(f"Attenuation: {found.attenuation_db.sel(percent=0.1):.2f} dB")
    old = json.loads(call(*flags, "--edition", "p618-13", "--percent", "1,0.1", "--percent", "5", "--json"))
    assert old["percent"] == [0.1, 1, 5] and "worst_link_month" not in old
    west = json.loads(call(*ROME, "--frequency-ghz", "20", "--satellite-longitude-deg", "-30", "--json"))
    assert 180 < west["azimuth_deg"] < 270


def test_point_varies_any_key_of_a_scenario(call, tmp_path):
    save(tmp_path, config(satellite="geo", link=LINK))
    plain, changed, bare = (
        json.loads(call(*ROME, "config/config.yaml", "--json", *settings))
        for settings in (
            [],
            ["--set", "link.transmitter.eirp_dbw=5.8e1", "--set", "link.other_losses_db=1"],
            ["--set", "link=", "--set", "impairments=[gas]", "--frequency-ghz", "12"],
        )
    )
    assert changed["margin_db"][0] - plain["margin_db"][0] == pytest.approx(2, abs=1e-4)
    assert "margin_db" not in bare and bare["attenuation_db"] == bare["gas_db"] < plain["gas_db"]
    for setting, text in {
        "link.transmitter.eirp=55": "did you mean 'eirp_dbw'",
        "frequency_ghz": "KEY=VALUE",
        "frequency_ghz.x=1": "holds one value",
        "antenna_efficiency=65": "did you mean 0.65",
    }.items():
        assert text in call(*ROME, "--set", setting, status=1)


def test_point_leads_with_the_answer_and_fits_100_columns(call, tmp_path):
    settings = config(
        satellite="geo", link=LINK, bad_year_risk_percent=10, percents=[0.001 * 2**n for n in range(15)]
    )
    save(tmp_path, settings | {"edition": "p618-14", "monthly": {}})
    lines = call(*ROME).splitlines()
    assert lines[0].startswith("Availability: 99.") and max(map(len, lines)) <= 100
    assert any(line.startswith("Worst calendar month: ") for line in lines[:5])


def test_points_worst_month_is_the_worst_at_the_percent_that_it_prints(call):
    words = [*ROME, "--frequency-ghz", "20", "--elevation-deg", "30", "--percent", "5"]
    [line] = [line for line in call(*words).splitlines() if line.startswith("Worst calendar month: ")]
    found = json.loads(call(*words, "--json"))
    most_db = max(month[found["percent"].index(5)] for month in found["attenuation_monthly_db"])
    assert line.endswith(f", {most_db:.2f} dB for 5 % of it")


def test_a_config_without_an_edition_is_told_of_the_newer_one_once(call, tmp_path):
    save(tmp_path, config())
    assert call("check").count("p618-14") == call(*ROME).count("p618-14") == 1
    save(tmp_path, config() | {"edition": "p618-13"})
    assert "p618-14" not in call("check") + call(*ROME)
