"""tools/install.py, short of installing anything."""

import os
import sys
from pathlib import Path

import pytest

from tools import install


@pytest.fixture
def pip_config(tmp_path, monkeypatch):
    """pip's settings come from this file and from the test's own variables."""
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    return tmp_path / "pip.conf"


def test_uv_gets_pips_index_and_not_its_own(pip_config, monkeypatch):
    pip_config.write_text(
        "[install]\nindex-url = http://127.0.0.1/wins\n[global]\nindex-url = http://127.0.0.1/loses\n"
        "extra-index-url =\n  http://127.0.0.1/a\n  http://127.0.0.1/b\n"
    )
    monkeypatch.setenv("UV_INDEX_URL", "http://127.0.0.1/other")
    settings = install.pip_settings(Path(sys.executable))
    environment = install.uv_environment({key: settings[key] for key in ("index-url", "extra-index-url")})
    assert environment["UV_DEFAULT_INDEX"] == "http://127.0.0.1/wins"
    assert environment["UV_INDEX"] == "http://127.0.0.1/a http://127.0.0.1/b"
    assert environment["UV_NO_CONFIG"] == "1" and "UV_INDEX_URL" not in environment
    monkeypatch.setenv("PIP_INDEX_URL", "http://127.0.0.1/variable")
    assert install.pip_settings(Path(sys.executable))["index-url"] == "http://127.0.0.1/variable"


@pytest.mark.parametrize(
    ("settings", "failures", "tried"),
    [
        ({"timeout": "60"}, 0, ["uv, pinned"]),
        ({}, 1, ["uv, pinned", "pip, pinned"]),
        ({}, 2, ["uv, pinned", "pip, pinned", "pip"]),  # as where a pinned version has no wheel
        ({"no-index": "true"}, 0, ["pip, pinned"]),
        ({"keyring-provider": "import"}, 0, ["pip, pinned"]),
    ],
)
def test_what_is_tried_in_turn(monkeypatch, settings, failures, tried):
    seen = []

    def succeeds(*command, environment=None):
        seen.append(("uv" if command[0] == "uv" else "pip") + ", pinned" * ("constraints.txt" in command))
        return len(seen) > failures

    monkeypatch.setattr(install, "succeeds", succeeds)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    monkeypatch.setattr(install, "pip_settings", lambda python: settings)
    monkeypatch.setattr(install.shutil, "which", lambda *_, **__: "uv")
    assert install.install(Path("python"), ["."], pinned=True) and seen == tried


def test_a_failed_install_says_which_pythons_have_wheels(monkeypatch, tmp_path):
    monkeypatch.setattr(install, "install", lambda *_, **__: False)
    monkeypatch.setattr(install.venv, "create", lambda *_, **__: None)
    monkeypatch.setattr(sys, "argv", ["install.py", str(tmp_path)])
    with pytest.raises(SystemExit, match=r"Python 3\.11 to 3\.13.*make PYTHON=python3\.13"):
        install.main()


def test_every_requirement_has_a_floor_to_try():
    floors = install.floors(["cluster", "era5", "grib", "zarr"])
    assert all(line.count("==") == 1 and "<" not in line for line in floors) and len(floors) > 30
