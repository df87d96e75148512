"""Keeps a working folder sound through concurrent, failed and killed runs.

The locks are the kernel's, so they vanish with the process that held them and are never stale.
"""

import errno
import fcntl
import os
import shutil
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from scintatlas.atomic import PARTIAL_PREFIX, remove
from scintatlas.errors import InputError
from scintatlas.pipeline.layout import RECEIPTS, RESULTS, WORK

_PREVIOUS = WORK / "previous"
_REMEMBERED = Path(".snakemake") / "scintatlas"
_PATIENCE_S = 2.0  # for a run that was killed a moment ago to finish dying


def _open(name: str) -> int:
    WORK.mkdir(parents=True, exist_ok=True)
    return os.open(WORK / name, os.O_RDWR | os.O_CREAT, 0o666)


def _try_lock(descriptor: int, mode: int) -> bool:
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except OSError as error:
        # A file system without locks cannot tell us, and must still be usable.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def claim(say: Callable[[str], None]) -> int:
    """Become the folder's only run, and tidy up after the last. Returns the lock's descriptor."""
    lock, deadline = _open("run.lock"), time.monotonic() + _PATIENCE_S
    while not _try_lock(lock, fcntl.LOCK_EX):
        if time.monotonic() > deadline:
            holder = os.pread(lock, 100, 0).decode(errors="replace").strip()
            raise InputError(
                f"{RESULTS}/ is locked by another run ({holder}); wait for it to end, or use another folder"
            )
        time.sleep(0.05)
    with suppress(OSError):
        os.pwrite(lock, f"process {os.getpid()} on {os.uname().nodename}".ljust(100).encode(), 0)
    jobs = _open("jobs.lock")
    if not _try_lock(jobs, fcntl.LOCK_EX):
        say("Waiting for the jobs of an interrupted run to end")
        fcntl.flock(jobs, fcntl.LOCK_EX)
    os.close(jobs)
    restore_previous()
    return lock


def mark_working() -> None:
    """For as long as this job lives, even as an orphan, no new run starts."""
    _try_lock(_open("jobs.lock"), fcntl.LOCK_SH)


def require_writable(outputs: Iterable[Path]) -> None:
    for place in sorted({next(filter(Path.exists, path.parents)) for path in outputs}):
        if not os.access(place, os.W_OK | os.X_OK, effective_ids=True):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES), str(place))


def _link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def keep_previous(outputs: Iterable[Path]) -> None:
    """Give results a second name before Snakemake deletes them to start their jobs.

    Receipts are not kept, so a result that is put back is never mistaken for a current one.
    """
    for path in outputs:
        if path.exists() and WORK not in path.parents:
            # One flat folder: a kept folder is then known to be a whole output.
            kept = _PREVIOUS / path.relative_to(RESULTS).as_posix().replace("/", "%")
            partial = kept.with_name(PARTIAL_PREFIX + kept.name)
            _PREVIOUS.mkdir(exist_ok=True)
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
        path = RESULTS / kept.name.replace("%", "/")
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            kept.rename(path)
            restored += 1
    remove(_PREVIOUS)
    return restored


def distrust_if_forgotten() -> None:
    """Without .snakemake/, nothing says which settings made the results, so all are made again."""
    if not _REMEMBERED.exists():
        remove(RECEIPTS)


def mark_remembered() -> None:
    """From here on Snakemake records its jobs. The folder alone is no sign: a dry run makes it too."""
    _REMEMBERED.touch()
