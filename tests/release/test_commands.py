"""Commands written for an earlier release give its files and numbers, also in a folder that it made."""

import os

import pytest
import xarray as xr

import scintatlas
from tests.release import observe
from tests.release.compare import assert_as_released
from tests.release.record import unpack_release
from tests.release.releases import RELEASES, each


@pytest.mark.parametrize(("release", "config"), each(lambda release: release.with_sites))
def test_point(release, config, tmp_path):
    assert_as_released(release, "point", config, observe.point_results(release, config, tmp_path))


@pytest.mark.parametrize(("release", "config"), each(lambda release: release.runs))
def test_run(release, config, tmp_path):
    observe.command(observe.prepare(release, config, tmp_path), "run")
    assert_as_released(release, "run", config, observe.written_results(tmp_path))


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)
def test_a_folder_and_cache_that_the_release_made_are_brought_up_to_date(release, tmp_path):
    try:
        as_released = unpack_release(release, tmp_path / "release")
    except OSError:
        pytest.skip(f"needs commit {release.commit} in the git history")
    cache = {"SCINTATLAS_CACHE_DIR": str(tmp_path / "cache")}
    folder = observe.prepare(release, release.upgraded, tmp_path / "work")

    def versions():
        found = set()
        for path in folder.glob("results/*/**/*.nc"):
            with xr.open_dataset(path) as result:
                found.add(result.attrs["scintatlas_version"])
        return found

    observe.command(folder, "run", env=as_released | cache)
    assert versions() == {release.version}
    (folder / "results/notes.txt").write_text("mine")
    observe.command(folder, "run", env=os.environ | cache)
    assert versions() == {scintatlas.__version__} != {release.version}
    assert (folder / "results/notes.txt").read_text() == "mine"
    assert_as_released(release, "run", release.upgraded, observe.written_results(folder))
