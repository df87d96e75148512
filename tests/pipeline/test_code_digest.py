"""An edit to the code reruns every stage that could run it, and few others."""

import ast
import shutil
import subprocess
import sys

from scintatlas.pipeline.plan import stage_code
from scintatlas.version import code_files
from tests.conftest import ROOT

PACKAGE = ROOT / "src/scintatlas"
STAGES = ("climate", "margin", "geotiff", "report", "change")  # one of each module


def statements(node):
    """All but those that only a type checker reads."""
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield child
            yield from statements(child)


def imported_by(name):
    found = set()
    for node in statements(ast.parse((PACKAGE / name).read_bytes())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{name}: the digest does not follow a relative import"
            found |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
    ours = [module.split(".")[1:] for module in found if module.startswith("scintatlas.")]
    places = {"/".join(parts[:length]) for parts in ours for length in range(1, len(parts) + 1)}
    return {
        place + end
        for place in places
        for end in (".py", "/__init__.py")
        if (PACKAGE / (place + end)).exists()
    }


def test_a_digest_holds_whatever_its_modules_import():
    modules = [path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")]
    imports = {name: imported_by(name) for name in modules}
    for patterns in [*map(stage_code, STAGES), ("sources/**/*.py",)]:
        held = set(code_files(*patterns))
        assert {other for name in held for other in imports.get(name, ())} <= held
    assert set(code_files("**/*.py")) >= {*modules, "report/assets/style.css"}
    # These import an optional dependency, the Python interface, and a stage's own module.
    by_name = {name for name in modules if b"import_module(" in (PACKAGE / name).read_bytes()}
    assert by_name == {"errors.py", "__init__.py", "pipeline/stages/__init__.py"}


def test_an_edit_changes_the_digests_of_the_stages_that_run_it(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "scintatlas")
    code = (
        "from scintatlas.pipeline.plan import code_digest, stage_code;"
        f"print(*(code_digest(*stage_code(stage)) for stage in {STAGES}))"
    )

    def digests():
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).split()

    before = digests()
    for name, expected in {
        "report/assets/style.css": {"report"},
        "export/stac.py": {"geotiff"},
        "atlas/evaluate.py": set(STAGES) - {"geotiff"},
        "physics/named-nowhere.csv": set(STAGES),
    }.items():
        with (package / name).open("a") as file:
            file.write("\n")
        after = digests()
        assert {
            stage for stage, old, new in zip(STAGES, before, after, strict=True) if old != new
        } == expected
        before = after
