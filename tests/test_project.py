"""Files that must stay in step with one another."""

import re
import subprocess
import sys
import tomllib

import pytest
import yaml

from scintatlas import load_config
from scintatlas.cli.main import main
from scintatlas.config import manual as config_manual
from scintatlas.config import schema
from scintatlas.variables import manual as variables_manual
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_conda_environment_is_the_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert f"python{project['requires-python']}" in conda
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda path: path.name)
def test_examples_pass_check(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(["check", str(path)]) == 0


def test_the_readmes_python_prints_what_it_says_without_a_warning():
    code, printed = re.search(
        r"```python\n(.*?)```\s*```text\n(.*?)```", PAGES[0].read_text(), re.DOTALL
    ).groups()
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code], cwd=ROOT, capture_output=True, text=True
    )
    assert (done.stderr, done.stdout) == ("", printed)


def test_the_manuals_configs_are_valid():
    text = "".join((ROOT / "docs" / page).read_text() for page in ("configuration.md", "links.md"))
    blocks = [block for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL) if "scenarios:" in block]
    assert [len(load_config(yaml.safe_load(block)).scenarios) for block in blocks] == [1, 1, 1]
