"""Timing work in alternation, and printing a table of it."""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import psutil
import yaml

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "f61ebcb"  # 0.2.0
SCENARIO = {"frequency_ghz": 20, "elevation_deg": 30, "antenna_diameter_m": 1}
PERCENTS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 50]

_SCRATCH = tempfile.TemporaryDirectory(prefix="scintatlas-bench-")
SCRATCH = Path(_SCRATCH.name)


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_gb: float = 0  # of all a command's processes together; not measured within this one

    def __str__(self) -> str:
        memory = f", {self.peak_gb:.2f} GB" if self.peak_gb else ""
        size, unit = (1e-3, "ms") if self.wall_s < 0.1 else (1, "s")
        wall, cpu = (f"{float(f'{seconds / size:.3g}'):,g}" for seconds in self[:2])
        return f"{wall} {unit} ({cpu} CPU){memory}"

    def times(self, factor: float) -> "Cost":
        return Cost(self.wall_s * factor, self.cpu_s * factor)


class Row(NamedTuple):
    work: str
    measured: Cost
    against: Cost | str = ""
    ratio: str = ""
    target: str = ""


Rows = Iterator[Row]


def share(work: str, measured: Cost, against: Cost, target: str = "") -> Row:
    return Row(work, measured, against, f"{measured.wall_s / against.wall_s:.2f}", target)


def alternate(*works: Callable[[], Cost], rounds: int = 3, budget_s: float = 180) -> list[Cost]:
    """Each one's median. They take turns, as a machine's speed drifts, while the budget lasts."""
    start, found = time.perf_counter(), []
    for done in range(rounds):
        if done and (time.perf_counter() - start) / done * (done + 1) > budget_s:
            break
        found.append([work() for work in works])
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*found, strict=True)]


def of_call(work: Callable[[], object]) -> Cost:
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return Cost(time.perf_counter() - wall, time.process_time() - cpu)


def of_command(words: list[str], folder: Path, environment: Mapping[str, str]) -> Cost:
    def children_s() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    wall, cpu, peak = time.perf_counter(), children_s(), 0
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(words, cwd=folder, env=environment, stdout=log, stderr=log) as process,
    ):
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in psutil.Process().children(recursive=True)))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.1)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(words)} failed:\n{log.read()}")
    return Cost(time.perf_counter() - wall, children_s() - cpu, peak / 1e9)


@dataclass(frozen=True)
class Code:
    """A version of scintatlas, run with this Python's libraries and a cache of its own."""

    root: Path
    cache: Path
    folder: Path = SCRATCH / "run"

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"PYTHONPATH": str(self.root / "src"), "SCINTATLAS_CACHE_DIR": str(self.cache)}

    def config(self, name: str = "config.yaml") -> dict:
        return yaml.safe_load((self.root / "config" / name).read_text(encoding="utf-8"))

    def command(self, *arguments: str) -> Cost:
        return of_command([sys.executable, "-m", "scintatlas", *arguments], self.folder, self.environment)

    def run(self, settings: dict, *, files_of: "Code | None" = None) -> Cost:
        """From an empty folder, but for this version's config/ or another's."""
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree((files_of or self).root / "config", self.folder / "config")
        (self.folder / "config/config.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))
        return self.command("run")


def checkout(commit: str, folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    return folder


def _ready(root: Path, name: str) -> Code:
    """Compiled, and with the maps in its cache, as after any first run."""
    code = Code(root, SCRATCH / f"cache-{name}")
    subprocess.run([sys.executable, "-m", "compileall", "-q", root / "src"], check=True)
    code.run(code.config() | {"grid": {"resolution_deg": 10}, "formats": ["netcdf"]})
    return code


@cache
def current() -> Code:
    code = _ready(ROOT, "current")
    code.run({"grid": {"resolution_deg": 10}, "formats": ["netcdf"], "scenarios": {"s": SCENARIO}})
    return code


@cache
def release() -> Code:
    return _ready(checkout(RELEASE, SCRATCH / "release"), "release")
