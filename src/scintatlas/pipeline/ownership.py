"""Which files under results/ are ours, and how a result is replaced without costing the user a file.

A file is ours while it has the size and CRC-32 that we recorded as we wrote it. Dates would not do: Snakemake
touches each result, and a copy of the folder has new ones. No other file is ever removed or overwritten.
"""

import errno
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from isal.isal_zlib import crc32

from scintatlas.atomic import replacing
from scintatlas.pipeline.layout import RESULTS, TIMESTAMP, WORK

RECORDS = WORK / "written"
_ITSELF = "."  # the name of a result that is one file, where a folder has its members' names
_GROWING = "growing"  # in place of a signature, for the log of a job that has not ended
_JOURNALS = ("-wal", "-journal", "-shm")  # SQLite's, which belong to one GeoPackage and would corrupt another

# By name, what each file may hold: the old contents or the new, while one replaces the other.
Record = Mapping[str, list[str]]
Tell = Callable[[str], None]


def is_result(path: Path) -> bool:
    """Whether it is for the user, and not handed from one job to another."""
    return WORK.name not in path.parts


def recorded() -> list[Path]:
    """Every result and log that any run has written in the working folder."""
    return [RESULTS / path.relative_to(RECORDS).with_suffix("") for path in RECORDS.rglob("*.record")]


def members(result: Path) -> list[Path]:
    """The files of a folder that have a name we gave them."""
    return [result / name for name in sorted(_read(result)) if (result / name).is_file()]


def is_edited(file: Path) -> bool:
    known = _read(file).get(_ITSELF)
    return known is not None and not _is_unchanged(file, known)


def record(result: Path, files: Iterable[Path]) -> None:
    """Take these files of the result for ours, as they are now."""
    _write(result, _signatures(result, files))


def install(partial: Path, result: Path, *, tell: Tell) -> None:
    """Move a new file or folder into place. A folder is renewed file by file, around what else it holds."""
    old, new = _read(result), _signatures(partial, files_in(partial))
    _write(result, old | {name: list({*old.get(name, []), *new[name]}) for name in new})
    ours = {name for name in old if _is_unchanged(result / name, old[name])}
    in_the_way = [name for name in new if name not in ours and os.path.lexists(result / name)]
    # A Zarr store that was edited is of use only as a whole.
    if (in_the_way and result.suffix == ".zarr") or (partial.is_dir() and result.is_file()):
        set_aside(result, tell)
        ours, in_the_way = set(), []
    targets = {name: result / name for name in new}
    for name in in_the_way:
        if name.endswith(".qml"):  # QGIS finds a style by its name, so the user's keeps that
            beside = str(Path(name).with_suffix(".default.qml"))
            if beside not in ours and os.path.lexists(result / beside):
                set_aside(result / beside, tell)
            tell(f"{result / name} is not as scintatlas wrote it, so it stays; the new style is {beside}")
            targets[name], new[beside] = result / beside, new[name]
        else:
            set_aside(result / name, tell)
    # What describes a folder lies at its top. It goes first and comes last, so half a store does not open.
    _remove(result, ours - {_ITSELF})
    for name in sorted(targets, key=_depth, reverse=True):
        _move(partial / name, targets[name])
    if partial.is_dir():
        result.mkdir(exist_ok=True)
    _write(result, new)


def discard(result: Path) -> None:
    """Remove as much of a result as is ours."""
    _remove(result, [name for name, known in _read(result).items() if _is_unchanged(result / name, known)])
    if result.is_dir():
        (result / TIMESTAMP).unlink(missing_ok=True)
        with suppress(OSError):
            result.rmdir()


def begin_log(log: Path, tell: Tell) -> None:
    """Clear the way for a job's log, which is ours whatever it holds until the job records it."""
    if os.path.lexists(log) and not _is_unchanged(log, _read(log).get(_ITSELF, [])):
        set_aside(log, tell)
    log.unlink(missing_ok=True)
    with suppress(OSError):  # the job will say why it cannot write
        _write(log, {_ITSELF: [_GROWING]})


def set_aside(path: Path, tell: Tell, *, beside: Path | None = None) -> None:
    """Give it the first free name such as atlas.kept-1.gpkg."""
    place = beside or path
    names = (place.with_name(f"{place.stem}.kept-{number}{place.suffix}") for number in count(1))
    kept = next(name for name in names if not any(map(os.path.lexists, [name, *_journals(name)])))
    tell(f"{place} was not as scintatlas wrote it, so it is now {kept.name}")
    path.rename(kept)
    for journal, renamed in zip(_journals(path), _journals(kept), strict=True):
        with suppress(FileNotFoundError):
            journal.rename(renamed)


def files_in(result: Path) -> Iterator[Path]:
    return filter(Path.is_file, result.rglob("*") if result.is_dir() else [result])


def _record_path(result: Path) -> Path:
    """Under the results/ that holds it, which a module's prefix may have moved."""
    parts = result.parts
    top = parts.index(RESULTS.name) + 1 if RESULTS.name in parts[:-1] else len(parts) - 1
    return Path(*parts[:top], RECORDS.relative_to(RESULTS), *parts[top:-1], f"{result.name}.record")


def _read(result: Path) -> dict[str, list[str]]:
    try:
        return json.loads(_record_path(result).read_bytes())
    except (OSError, ValueError):
        return {}


def _write(result: Path, contents: Record) -> None:
    with replacing(_record_path(result)) as partial:
        partial.write_text(json.dumps(contents))


def _signatures(result: Path, files: Iterable[Path]) -> dict[str, list[str]]:
    return {file.relative_to(result).as_posix(): [_signature(file)] for file in files}


def _signature(path: Path) -> str:
    with path.open("rb", buffering=0) as file:
        checksum = 0
        while block := file.read(1 << 18):
            checksum = crc32(block, checksum)
        return f"{file.tell()} {checksum:08x}"


def _is_unchanged(path: Path, known: list[str]) -> bool:
    if not known or path.is_symlink() or not path.is_file():
        return False
    # An open QGIS holds its edits to a GeoPackage in a journal, and leaves the file itself as it was.
    if path.suffix == ".gpkg" and any(map(Path.exists, _journals(path))):
        return False
    try:
        return _GROWING in known or _signature(path) in known
    except OSError:
        return False


def _journals(path: Path) -> list[Path]:
    return [path.with_name(path.name + ending) for ending in _JOURNALS]


def _depth(name: str) -> int:
    return name.count("/")


def _remove(result: Path, names: Iterable[str]) -> None:
    """With the folders inside the result that this empties."""
    for name in sorted(names, key=_depth):
        (result / name).unlink(missing_ok=True)
        with suppress(OSError):
            for folder in Path(name).parents[:-1]:
                (result / folder).rmdir()


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:  # the folder is a link to another disk
            raise
        with replacing(target) as partial:
            shutil.copyfile(source, partial)
