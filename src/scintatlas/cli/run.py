"""`scintatlas run`: checks the inputs, starts Snakemake, and turns its chatter into progress."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from scintatlas.pipeline import folder
from scintatlas.pipeline.layout import LOGS, VOICE, WORK, bundled, find_config
from scintatlas.pipeline.plan import Plan
from scintatlas.pipeline.processes import signal_descendants

_CHECKED = WORK / "checked"
# Otherwise glibc hands each tile's arrays back to the kernel, and faults them in again for the next.
_KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}


def run(
    config_path: str | None, *, cores: int | None, dry_run: bool, scheduler: str | None, flags: Sequence[str]
) -> int:
    started, plan = time.monotonic(), Plan(find_config(config_path))
    digest = plan.whole_digest()
    if dry_run or not (_CHECKED.exists() and _CHECKED.read_text() == digest):
        from scintatlas.cli.check import inspect

        size = inspect(plan.config)[-1]
        if dry_run:
            print(size, flush=True)
    if scheduler:
        from scintatlas.export.cluster import count_workers

        print(f"The scheduler has {count_workers(scheduler) or 'no'} workers.", flush=True)
    settings = {
        "config_file": config_path and Path(config_path).absolute(),
        "scheduler": scheduler,
        "launched": 1,
    }
    command = [
        *(sys.executable, "-P", "-m", "scintatlas.pipeline.brisk_snakemake"),
        *("--snakefile", str(bundled() / "workflow" / "Snakefile")),
        *("--config", *(f"{key}={value}" for key, value in settings.items() if value)),
        *(() if cores is None and _elsewhere(flags) else ("--cores", str(cores or _usable_cores()))),
        *("--scheduler", "greedy"),
        *("--nolock", "--rerun-incomplete", "--nocolor", *flags),
    ]
    if dry_run:
        return subprocess.run(
            [*command, "--dry-run", "--quiet", "rules", "host"], env=_environment(), check=False
        ).returncode

    lock = folder.claim(print)
    folder.distrust_if_forgotten()
    LOGS.mkdir(exist_ok=True)
    _CHECKED.write_text(digest)
    status, progress = _snakemake(command, lock)
    restored = folder.restore_previous()
    with suppress(OSError):
        (LOGS / "snakemake.log").write_text("".join(progress.lines), encoding="utf-8")
    if status == 0 and progress.steps:
        print(f"Done in {time.monotonic() - started:.1f} s.")
    elif status == 0:
        idle = any(line.startswith("Nothing to be done") for line in progress.lines)
        print("Nothing to do: results/ is up to date." if idle else "".join(progress.lines).rstrip())
    else:
        if status != 130 and not progress.errors:
            print(
                "".join(progress.lines[-15:]) + f"Snakemake's whole output is in {LOGS}/snakemake.log.",
                file=sys.stderr,
            )
        kept = " Results that could not be made anew are still the previous run's." if restored else ""
        print(
            f"{'Interrupted' if status == 130 else 'Stopped'}; the same command resumes.{kept}",
            file=sys.stderr,
        )
    return status


def _elsewhere(flags: Sequence[str]) -> bool:
    """On a cluster, this machine's cores are no measure of how many to use."""
    return any(flag.partition("=")[0] in ("--profile", "--executor", "-e") for flag in flags)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _environment() -> dict[str, str]:
    environment = _KEEP_FREED_MEMORY | dict(os.environ)
    # Snakemake insists on a cache folder, which a read-only home does not offer.
    cache = Path(environment.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "snakemake"
    try:
        cache.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except OSError:
        environment["XDG_CACHE_HOME"] = str((WORK / "cache").absolute())
    return environment


class _Progress:
    """Reads Snakemake's log as it comes, and prints a line for each finished job."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.errors: set[str] = set()
        self.steps = 0

    def follow(self, lines: Iterable[str]) -> None:
        labels: dict[str, str] = {}
        finished = None
        for line in lines:
            self.lines.append(line)
            if VOICE in line:
                text = line.partition(VOICE)[2].rstrip()
                if not (self.errors or text.startswith("error: ")):
                    print(text, flush=True)
                elif text not in self.errors:
                    self.errors.add(text)
                    print(text, file=sys.stderr, flush=True)
            elif match := re.match(r"Job (\d+): (.*)", line):
                labels[match[1]] = match[2]
            elif match := re.match(r"Finished job(?:id:)? (\d+)", line):
                finished = labels.get(match[1])
            elif match := re.match(r"(\d+) of (\d+) steps", line):
                self.steps += 1
                if finished:  # the last step, `all`, makes nothing
                    total = str(max(int(match[2]) - 1, int(match[1])))
                    print(f"[{match[1]:>{len(total)}}/{total}] {finished}", flush=True)


def _snakemake(command: list[str], lock: int) -> tuple[int, _Progress]:
    progress, interrupted = _Progress(), False

    def stop(*_: object) -> None:
        nonlocal interrupted
        # A second Ctrl-C does not wait for the jobs to tidy up.
        signal_descendants(signal.SIGKILL if interrupted else signal.SIGINT)
        interrupted = True

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        pass_fds=[lock],
        env=_environment(),
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stderr is not None
        progress.follow(process.stderr)
        process.wait()
    return 130 if interrupted else int(process.returncode != 0), progress
