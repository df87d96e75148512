import numpy as np
import pytest

from scintatlas.sources import cache


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Asks for an entry as a new process would, and counts the builds."""
    monkeypatch.setenv("SCINTATLAS_CACHE_DIR", str(tmp_path / "cache"))

    def build():
        fetch.builds += 1
        return {"a": np.arange(3, dtype="i1"), "b": np.arange(600.0).reshape(2, -1)}, {"note": "x"}

    def fetch(key=""):
        monkeypatch.setattr(cache, "_open", {})
        arrays, details = cache.cached("entry", build, key=key)
        assert (arrays["a"].tolist(), arrays["b"].sum(), details) == ([0, 1, 2], 179_700, {"note": "x"})
        return fetch.builds

    fetch.builds = 0
    return fetch


def test_built_once_for_each_key(fetch):
    assert [fetch(), fetch(), fetch("other")] == [1, 1, 2]


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-100], lambda b: b[:999] + b"\x7f" + b[1000:]]
)
def test_damage_is_noticed_and_mended(fetch, tmp_path, damage):
    fetch()
    path = tmp_path / "cache" / "entry.bin"
    path.write_bytes(damage(path.read_bytes()))
    assert [fetch(), fetch()] == [2, 2]


def test_an_unusable_folder_costs_only_time(fetch, tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert [fetch(), fetch()] == [1, 2]
