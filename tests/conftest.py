import os
from pathlib import Path

import pytest
from hypothesis import settings

from validation.base import DATA

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


def unavailable(reason):
    """Skip for want of something outside the project; CI has it all, so there it is a failure."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Tests never touch the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SCINTATLAS_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of published tables (reference/) and real inputs (samples/), which we may not ship."""
    if not (DATA / "reference").is_dir():
        unavailable("needs the published tables and sample files; set SCINTATLAS_TEST_DATA to their folder")
    return DATA
