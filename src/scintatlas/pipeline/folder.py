"""Keeps a working folder sound through concurrent, failed and killed runs.

Snakemake's own lock outlives a killed run, and the kernel's does not. It also deletes a job's outputs before
the job and after a failure, a folder with all that is in it. Its `update` flag is no help: that copies each
old result, still deletes the folder after a failure, and takes what it puts back for current.
"""

import errno
import os
import platform
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from scintatlas.atomic import is_partial, remove
from scintatlas.pipeline import ownership
from scintatlas.pipeline.layout import RESULTS, RUN_BEGAN, STATE
from scintatlas.pipeline.older_folders import take_over
from scintatlas.sources.paths import fingerprint
from scintatlas.sources.provenance import Note

with suppress(ImportError):  # Windows has none, and runs no workflow of ours
    import fcntl

_PATIENCE_S = 2.0  # for a run that was killed a moment ago to finish dying


def prepare(workflow: Any) -> None:
    """Whenever the Snakefile is read, alone or inside another workflow."""
    _spare_results()
    if workflow.is_main_process:
        RUN_BEGAN.touch()
        if not workflow.output_settings.dryrun:
            take_over(tell)


def forget_altered_download(record: Path, files: Iterable[Path]) -> None:
    """A download's only output is this record of its files, so Snakemake cannot see them change."""
    with suppress(FileNotFoundError):
        if record.read_text() != fingerprint(filter(Path.exists, files)):
            record.unlink()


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
    clear_partials()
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


def clear_partials() -> None:
    for folder, folders, files in os.walk(RESULTS):
        for name in filter(is_partial, folders + files):
            remove(Path(folder, name))


def tell(text: str) -> None:
    print(Note("kept", "", text).line, flush=True)


def is_our_rule(rule: Any) -> bool:
    return rule is not None and str(rule.params.get("version")).startswith("scintatlas ")


@cache
def _spare_results() -> None:
    """Stop Snakemake from deleting what our rules' outputs hold. Other rules are treated as ever.

    It has no setting for this, and no hook that runs inside another workflow, so we wrap three methods.
    """
    from snakemake.io import _IOFile
    from snakemake.jobs import Job

    usual_start, usual_end, usual_removal = Job.remove_existing_output, Job.postprocess, _IOFile.remove

    async def start(job: Any) -> None:
        """The old results stay until the job itself replaces them."""
        if not is_our_rule(job.rule):
            return await usual_start(job)
        for log in job.log:
            ownership.begin_log(Path(log), tell)

    async def end(job: Any, *arguments: Any, **options: Any) -> None:
        """After a failure they stay too. Once their record is gone, RUN_BEGAN has them made again."""
        if not (options.get("error") and is_our_rule(job.rule)):
            return await usual_end(job, *arguments, **options)
        job.dag.workflow.persistence.cleanup(job)

    async def removal(file: Any, *arguments: Any, **options: Any) -> None:
        """As by --delete-all-output."""
        path = Path(file)
        if not (is_our_rule(file.rule) and RESULTS.name in path.parts and ownership.is_result(path)):
            return await usual_removal(file, *arguments, **options)
        ownership.discard(path)

    Job.remove_existing_output, Job.postprocess, _IOFile.remove = start, end, removal
