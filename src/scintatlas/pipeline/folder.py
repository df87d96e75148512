"""Keeps a working folder sound through concurrent, failed and killed runs.

Snakemake's own lock outlives a killed run, and the kernel's does not. Its `update` flag copies each old
result, and after a failure records the one that it puts back as made with the new settings.
"""

import errno
import hashlib
import os
import platform
import shutil
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from scintatlas.atomic import PARTIAL_PREFIX, remove
from scintatlas.pipeline.layout import RESULTS, STATE, WORK

with suppress(ImportError):  # Windows has none, and runs no workflow of ours
    import fcntl

_PREVIOUS = WORK / "previous"
_PATIENCE_S = 2.0  # for a run that was killed a moment ago to finish dying


def _open(name: str) -> int:
    return os.open(STATE / name, os.O_RDWR | os.O_CREAT, 0o666)


def _try_lock(descriptor: int, mode: int) -> bool:
    try:
        fcntl.lockf(descriptor, mode | fcntl.LOCK_NB)
    except OSError as error:
        # A file system without locks cannot tell us, and must still be usable.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def claim() -> str | None:
    """Become the folder's only run and tidy up after the last, or else say who has the folder."""
    lock, deadline = _open("run.lock"), time.monotonic() + _PATIENCE_S
    while not _try_lock(lock, fcntl.LOCK_EX):
        if time.monotonic() > deadline:
            return os.pread(lock, 100, 0).decode(errors="replace").strip()
        time.sleep(0.05)
    with suppress(OSError):
        os.pwrite(lock, f"process {os.getpid()} on {platform.node()}".ljust(100).encode(), 0)
    jobs = _open("jobs.lock")
    if not _try_lock(jobs, fcntl.LOCK_EX):
        print("Waiting for the jobs of an interrupted run to end", flush=True)
        fcntl.lockf(jobs, fcntl.LOCK_EX)
    os.close(jobs)
    restore_previous()
    return None


def mark_working(*, ends_with_run: bool) -> None:
    """For as long as this job lives, even as an orphan, no new run starts."""

    def end_with_run() -> None:
        with suppress(OSError):
            fcntl.lockf(_open("run.lock"), fcntl.LOCK_SH)
            os._exit(1)

    _try_lock(_open("jobs.lock"), fcntl.LOCK_SH)
    if ends_with_run:
        threading.Thread(target=end_with_run, daemon=True).start()


def require_writable(outputs: Iterable[Path]) -> None:
    for place in sorted({next(filter(Path.exists, path.parents)) for path in outputs}):
        if not os.access(place, os.W_OK | os.X_OK, effective_ids=True):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES), str(place))


def _link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _job_id(stage: str, wildcards: Sequence[str]) -> str:
    return hashlib.sha256("/".join([stage, *wildcards]).encode()).hexdigest()[:12]


def keep_previous(stage: str, wildcards: Sequence[str], outputs: Iterable[Path]) -> None:
    """Give a job's results a second name before Snakemake deletes them to start it."""
    for path in outputs:
        if path.exists() and WORK not in path.parents:
            # One flat folder: a kept folder is then known to be a whole output.
            kept = _PREVIOUS / "%".join([_job_id(stage, wildcards), "", *path.relative_to(RESULTS).parts])
            partial = kept.with_name(PARTIAL_PREFIX + kept.name)
            _PREVIOUS.mkdir(parents=True, exist_ok=True)
            if path.is_dir():
                shutil.copytree(path, partial, copy_function=_link_or_copy)
            else:
                _link_or_copy(path, partial)
            partial.rename(kept)


def restore_previous() -> int:
    """Put back the results that were not made anew, and clear away half-written files. Returns how many."""
    restored = 0
    for folder, folders, files in os.walk(RESULTS):
        for name in folders + files:
            if name.startswith(PARTIAL_PREFIX):
                remove(Path(folder, name))
    for kept in list(_PREVIOUS.glob("*")):
        job, _, name = kept.name.rpartition("%%")
        if not (path := RESULTS / name.replace("%", "/")).exists():
            # Counted by the file's length, which grows even on a full disk.
            (tally := STATE / f"put-back-{job}").touch()
            os.truncate(tally, tally.stat().st_size + 1)
            path.parent.mkdir(parents=True, exist_ok=True)
            kept.rename(path)
            restored += 1
    remove(_PREVIOUS)
    return restored


def times_put_back(stage: str, wildcards: Sequence[str]) -> int:
    """One of each job's params, so that a result that was put back is never taken for a current one."""
    tally = STATE / f"put-back-{_job_id(stage, wildcards)}"
    return tally.stat().st_size if tally.exists() else 0
