"""Records what release 0.1.0 gives: `python -m tests.release.record`. Needed only if observe.py changes."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd

RELEASE = "8f4f399"
ROOT = Path(__file__).parents[2]
RECORDED = Path(__file__).parent / "recorded"


def unpack_release(folder):
    """The environment in which `scintatlas` is the release's. Raises OSError without the git history."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise OSError(archive.stderr.decode())
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    return os.environ | {"PYTHONPATH": str(folder / "src")}


def _plain(value):
    if pd.isna(value):
        return None
    return float(f"{value:.7g}") if isinstance(value, float) else value


def _save(name, results):
    """A line for each column; one that is the same in every row is written once."""
    entries = []
    for result, table in results.items():
        lines = []
        for column in () if table is None else table:
            values = [_plain(value) for value in table[column].tolist()]
            values = values[0] if len(set(values)) == 1 else values
            lines.append(
                f"\n  {json.dumps(column)}: {json.dumps(values, separators=(',', ':'), default=str)}"
            )
        entries.append(f"{json.dumps(result)}: {{{','.join(lines)}}}")
    (RECORDED / f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n")


def _record(scratch):
    import scintatlas
    from tests.release import observe

    assert Path(scintatlas.__file__).is_relative_to(scratch), "this is not the release"
    for name in observe.WITH_SCENARIOS:
        _save(f"python-{name}", observe.python_results(name))
        _save(f"point-{name}", observe.point_results(name, scratch / name))
    for name in observe.RUNS:
        observe.command(observe.prepare(name, scratch / name), "run")
        _save(f"run-{name}", observe.written_results(scratch / name))


if __name__ == "__main__":
    if sys.argv[1:]:
        _record(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            env = unpack_release(Path(scratch, "release")) | {"SCINTATLAS_CACHE_DIR": f"{scratch}/cache"}
            subprocess.run([sys.executable, "-m", __spec__.name, scratch], cwd=ROOT, env=env, check=True)
