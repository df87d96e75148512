"""Taking over a folder from 0.1.0 or 0.2.0, which kept no record of what they wrote.

Snakemake noted when each of their jobs began and ended. A file whose dates do not fit is left for the user's.
"""

import json
import os
from base64 import urlsafe_b64decode
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from scintatlas.atomic import remove
from scintatlas.pipeline import ownership
from scintatlas.pipeline.layout import RUN_BEGAN, SNAKEMAKE_LOG, STATE, TIMESTAMP, WORK

_DONE = STATE / "taken-over"


def take_over(tell: ownership.Tell) -> None:
    if _DONE.exists():
        return
    _put_back(tell)
    for result, job in _old_jobs():
        with suppress(OSError):
            for path in filter(Path.exists, [result, *map(Path, job["log"])]):
                files = (file for file in ownership.files_in(path) if _is_from(job, file, result))
                if ownership.is_result(path) and not ownership.members(path):
                    ownership.record(path, files)
    with suppress(OSError):
        copy = SNAKEMAKE_LOG.read_bytes()
        if any(log.read_bytes().startswith(copy) for log in (STATE.parent / "log").iterdir()):
            ownership.record(SNAKEMAKE_LOG, [SNAKEMAKE_LOG])
    _DONE.touch()


def _put_back(tell: ownership.Tell) -> None:
    """A run that was killed left here what it was replacing, perhaps the only copy of a user's file."""
    for kept in list((WORK / "previous").glob("[!.]*")):
        result = WORK.parent / kept.name.rpartition("%%")[2].replace("%", "/")
        result.parent.mkdir(parents=True, exist_ok=True)
        if not os.path.lexists(result):
            kept.rename(result)
        elif all(_is_at(file, result / file.relative_to(kept)) for file in ownership.files_in(kept)):
            remove(kept)
        else:
            ownership.set_aside(kept, tell, beside=result)


def _is_at(file: Path, place: Path) -> bool:
    return place.exists() and place.samefile(file)


def _old_jobs() -> Iterator[tuple[Path, dict[str, Any]]]:
    folder = STATE.parent / "metadata"
    for path in ownership.files_in(folder):
        with suppress(OSError, ValueError, KeyError, TypeError):
            job, name = json.loads(path.read_bytes()), "".join(path.relative_to(folder).parts)
            is_old = " -m scintatlas." in job["shellcmd"] and str(RUN_BEGAN) not in job["input"]
            if is_old and job["starttime"] and job["endtime"]:
                yield Path(urlsafe_b64decode(name.replace("@", "")).decode()), job


def _is_from(job: dict[str, Any], file: Path, result: Path) -> bool:
    """A job ends at the date that Snakemake gave its result."""
    stat = file.stat()
    if file == result:
        return bool(stat.st_mtime == job["endtime"])
    # A file that was moved into a folder later has kept its date, but not its ctime.
    changed = stat.st_ctime if result in file.parents else stat.st_mtime
    return bool(job["starttime"] <= stat.st_mtime and changed <= job["endtime"]) and file.name != TIMESTAMP
