"""Finds the ITU's files in a folder, loose or in ZIP archives within archives."""

import re
import shutil
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO

from scintatlas.errors import InputError
from scintatlas.sources.itu_weather.parts import PARTS, CoefficientTable, MapSet

_MOST_TEXT_BYTES = 64 * 10**6  # a map's million numbers take a quarter of this
_MOST_ARCHIVE_BYTES = 4 * 10**9
_DEEPEST = 3
_WANTED = {name.lower() for part in PARTS.values() for name in part.files}
_OTHER_PART = re.compile(r"(^|2145|840)[ _-]*part[ _-]*(0[2-9]|1\d)|^((P|T|RHO|V|L)_)?month[ _-]*\d", re.I)
_ANNUAL = re.compile(r"part[ _-]*01|annual", re.I)


@dataclass(frozen=True)
class Member:
    """A file, named by its path through the archives. `holder` is the file on disk that it is, or is in."""

    path: PurePosixPath
    holder: Path
    opener: Callable[[], IO[bytes]]
    outside: int  # how many of the path's first names lie above the user's folder, and so say nothing

    @property
    def steps(self) -> list[PurePosixPath]:
        """The folders and archives that lead to it, and itself."""
        return [step for step in (*reversed(self.path.parents), self.path) if len(step.parts) > self.outside]

    @property
    def says_annual(self) -> bool:
        return any(_ANNUAL.search(step.name) for step in self.steps)

    def read(self) -> bytes:
        with _unpacking(self.path), self.opener() as file:
            data = file.read(_MOST_TEXT_BYTES + 1)
        if len(data) > _MOST_TEXT_BYTES:
            raise InputError(f"{self.path}: is far larger than any of the ITU's maps; download it again")
        return data


@dataclass(frozen=True)
class Found:
    """Each part's files in the order of its `files`, and the archives or folders of other parts."""

    parts: dict[str, list[Member]]
    set_aside: list[str]


def candidate_files(folder: Path) -> list[Path]:
    """What could be, or hold, one of the ITU's files."""
    paths = sorted(folder.rglob("*")) if folder.is_dir() else [folder]
    return [path for path in paths if _is_candidate(path.name) and path.is_file()]


def find(folder: Path, *, shown_as: str, stack: ExitStack) -> Found:
    """The members can be read for as long as `stack` is open."""
    places: dict[PurePosixPath, dict[str, Member]] = defaultdict(dict)
    aside: list[str] = []
    root = PurePosixPath(shown_as)
    for path in candidate_files(folder):
        member = Member(root / path.relative_to(folder), path, partial(_open, path), len(root.parts) - 1)
        for found in _within(member, aside, stack):
            places[found.path.parent][found.path.name.lower()] = found
    parts = {key: files for key, part in PARTS.items() if (files := _choose(part, list(places.values())))}
    for other in aside:
        _refuse_in_place_of_year(other, parts)
    return Found(parts, list(dict.fromkeys(aside)))


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _is_candidate(name: str) -> bool:
    return not name.startswith(".") and (name.lower().endswith(".zip") or name.lower() in _WANTED)


def _within(member: Member, aside: list[str], stack: ExitStack, depth: int = 0) -> Iterator[Member]:
    path = member.path
    if other := next((p for p in member.steps if _OTHER_PART.search(p.name)), None):
        aside.append(str(other))
    elif path.suffix.lower() != ".zip":
        yield member
    elif depth < _DEEPEST:
        with _unpacking(path):
            file = stack.enter_context(member.opener())
            if depth:  # an archive is read by seeking, which is slow within another
                packed, file = file, stack.enter_context(TemporaryFile())  # noqa: SIM115
                shutil.copyfileobj(packed, file)
            archive = stack.enter_context(zipfile.ZipFile(file))
        for entry in archive.infolist():
            name = PurePosixPath(entry.filename.replace("\\", "/").lstrip("/"))
            if entry.is_dir() or not _is_candidate(name.name):
                continue
            if entry.file_size > _MOST_ARCHIVE_BYTES:
                raise InputError(
                    f"{path / name}: is far larger than any of the ITU's files; move {path} away"
                )
            inner = replace(member, path=path / name, opener=partial(archive.open, entry))
            yield from _within(inner, aside, stack, depth + 1)


@contextmanager
def _unpacking(path: PurePosixPath) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{path}: is cut short or damaged ({error}); download it again") from None
    except RuntimeError as error:  # a password, or a method of compression that Python lacks
        raise InputError(f"{path}: cannot be unpacked here ({error}); unzip it yourself") from None


def _choose(part: MapSet | CoefficientTable, places: list[dict[str, Member]]) -> list[Member] | None:
    """A part's files come from one place, so that a month's are never mixed with the year's."""
    own = part.value_files if isinstance(part, MapSet) else part.files
    begun = [place for place in places if any(name.lower() in place for name in own)]
    whole = [
        [place[name.lower()] for name in part.files]
        for place in begun
        if all(name.lower() in place for name in part.files)
    ]
    if begun and not whole:
        lacking = ", ".join(name for name in part.files if name.lower() not in begun[0])
        where = next(iter(begun[0].values())).path.parent
        raise InputError(f"{where}: the {part.title} lacks {lacking}; unzip all of {part.address}")
    first, *copies = [files for files in whole if files[0].says_annual] or whole or [[]]
    for copy in copies:
        for ours, theirs in zip(first, copy, strict=True):
            if ours.read() != theirs.read():
                raise InputError(
                    f"{ours.path} and {theirs.path} differ; keep only the year's, from {part.address}"
                )
    return first or None


def _refuse_in_place_of_year(other: str, parts: dict[str, list[Member]]) -> None:
    """Another part may lie beside the annual one, as when all were downloaded."""
    name = PurePosixPath(other).name.lower()
    maps = {key: part for key, part in PARTS.items() if isinstance(part, MapSet)}
    meant = [key for key, part in maps.items() if name.startswith(f"{part.symbol.lower()}_")]
    meant = meant or [
        key for key, part in maps.items() if any(n in name and n in part.title for n in ("2145", "840"))
    ]
    if not any(key in parts for key in meant or maps):
        addresses = " or ".join(dict.fromkeys(maps[key].address for key in meant or maps))
        raise InputError(f"{other}: is not the annual part, whose files have the same names; get {addresses}")
