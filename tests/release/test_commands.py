"""Commands written for release 0.1.0 give its files and numbers, also in a folder that it has worked in."""

import os

import pytest
import xarray as xr

import scintatlas
from tests.release import observe
from tests.release.compare import differences, recorded
from tests.release.record import RELEASE, unpack_release


@pytest.mark.parametrize("config", observe.WITH_SCENARIOS)
def test_point(config, tmp_path):
    moved = differences(config, recorded("point", config), observe.point_results(config, tmp_path))
    assert not moved, "\n".join(moved)


@pytest.mark.parametrize("config", observe.RUNS)
def test_run(config, tmp_path):
    observe.command(observe.prepare(config, tmp_path), "run")
    moved = differences(config, recorded("run", config), observe.written_results(tmp_path))
    assert not moved, "\n".join(moved)


def test_a_folder_and_cache_that_the_release_made_are_brought_up_to_date(tmp_path):
    try:
        release = unpack_release(tmp_path / "release")
    except OSError:
        pytest.skip(f"needs commit {RELEASE} in the git history")
    cache = {"SCINTATLAS_CACHE_DIR": str(tmp_path / "cache")}
    folder = observe.prepare("diversity", tmp_path / "work")

    def version():
        with xr.open_dataset(folder / "results/itu/ka-gateway/margin.nc") as margin:
            return margin.attrs["scintatlas_version"]

    observe.command(folder, "run", env=release | cache)
    assert version() == "0.1.0"
    (folder / "results/notes.txt").write_text("mine")
    observe.command(folder, "run", env=os.environ | cache)
    assert version() == scintatlas.__version__ != "0.1.0"
    assert (folder / "results/notes.txt").read_text() == "mine"
    moved = differences("diversity", recorded("run", "diversity"), observe.written_results(folder))
    assert not moved, "\n".join(moved)
