"""Records what a release gives, from its own code: `python -m tests.release.record 0.2.0`.

Needed only for a new release, or if observe.py changes.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd

from tests.release.releases import RELEASES

ROOT = Path(__file__).parents[2]


def unpack_release(release, folder):
    """The environment in which `scintatlas` is the release's. Raises OSError without the git history."""
    archive = subprocess.run(["git", "archive", release.commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise OSError(archive.stderr.decode())
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    return os.environ | {"PYTHONPATH": str(folder / "src")}


def _plain(value):
    if pd.isna(value):
        return None
    return float(f"{value:.7g}") if isinstance(value, float) else value


def _save(release, name, results):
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
    (release.recorded / f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n")


def _record(release, scratch):
    import scintatlas
    from tests.release import observe

    assert Path(scintatlas.__file__).is_relative_to(scratch), "this is not the release"
    (release.recorded / "signatures.json").write_text(json.dumps(observe.signatures(), indent=2) + "\n")
    if release.calls:
        _save(release, "python-attenuation", observe.attenuation_results(release))
    for name in release.with_scenarios:
        _save(release, f"python-{name}", observe.python_results(release, name))
    for name in release.with_sites:
        _save(release, f"point-{name}", observe.point_results(release, name, scratch / name))
    for name in dict.fromkeys([*release.runs, release.upgraded]):
        observe.command(observe.prepare(release, name, scratch / name), "run")
        _save(release, f"run-{name}", observe.written_results(scratch / name))


if __name__ == "__main__":
    chosen = {release.version: release for release in RELEASES}[sys.argv[1]]
    if sys.argv[2:]:
        _record(chosen, Path(sys.argv[2]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            env = unpack_release(chosen, Path(scratch, "release"))
            env["SCINTATLAS_CACHE_DIR"] = f"{scratch}/cache"
            again = [sys.executable, "-m", __spec__.name, chosen.version, scratch]
            subprocess.run(again, cwd=ROOT, env=env, check=True)
