"""Files that must stay in step with one another."""

import tomllib

import pytest
import yaml

from scintatlas.cli.main import main
from scintatlas.config import manual as config_manual
from scintatlas.config import schema
from scintatlas.variables import manual as variables_manual
from tests.conftest import ROOT


def test_the_conda_environment_is_the_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert f"python{project['requires-python']},<3.14" in conda
    assert pip["pip"] == ["--constraint constraints.txt", *project["dependencies"], "--editable ."]


@pytest.mark.parametrize(
    ("page", "source"),
    [
        ("config/README.md", config_manual),
        ("config/schema.json", schema),
        ("docs/variables.md", variables_manual),
    ],
)
def test_generated_pages_are_current(page, source):
    assert (ROOT / page).read_text(encoding="utf-8") == source.manual(), "run make docs"


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda path: path.name)
def test_examples_pass_check(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(["check", str(path)]) == 0
