"""The package's version, that of the files it writes, and digests of its code."""

import hashlib
import os
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

__version__ = "0.3.0"
FORMAT_VERSION = 1

_PACKAGE = Path(__file__).parent
# Every job does this, so imports are found without parsing. A test checks them against the parsed code.
_NEVER_RUN = re.compile(rb"\nif TYPE_CHECKING:\n(?:(?: {4}.*)?\n)+")
_IMPORT = re.compile(rb"scintatlas\.?([\w.]*)(?: import (\([^)]*|.*))?")
_FINDS_FILES = re.compile(rb"__file__|__package__|importlib\.resources")


@cache
def code_digest(*patterns: str) -> str:
    """Changes with the version, and with any edit to `code_files`."""
    digest = hashlib.sha256(__version__.encode())
    for name in code_files(*patterns):
        digest.update(_contents(name))
    return digest.hexdigest()[:16]


def code_files(*patterns: str) -> list[str]:
    """The package's modules that match, all that they import, even inside a function, and their data."""
    found: set[str] = set()
    coming = {name for name in _files() if any(fnmatchcase(name, p.replace("**/", "")) for p in patterns)}
    while coming:
        found |= coming
        coming = {other for name in coming for other in _imported_by(name)} - found
    data = (name for name in _files() if not name.endswith(".py"))
    return sorted([*found, *(name for name in data if found & _readers(name) or not _readers(name))])


@cache
def _files() -> frozenset[str]:
    """By their paths within the package. What a wheel bundles is not code."""

    def within(folder: str) -> Iterator[str]:
        for entry in os.scandir(_PACKAGE / folder):
            if not entry.name.startswith((".", "__pycache__", "bundled", "py.typed")):
                yield from within(f"{folder}{entry.name}/") if entry.is_dir() else [folder + entry.name]

    return frozenset(within(""))


@cache
def _contents(name: str) -> bytes:
    return (_PACKAGE / name).read_bytes()


@cache
def _imported_by(name: str) -> set[str]:
    """With the package that holds it. A module that is merely named counts too, which is the safe side."""
    places = {name.removesuffix("/__init__.py").rpartition("/")[0]}
    for module, names in _IMPORT.findall(_NEVER_RUN.sub(b"\n", _contents(name))):
        place = module.decode().replace(".", "/")
        places |= {place, *(f"{place}/{word}" for word in re.findall(r"\w+", names.decode()))}
    return {f"{place}{end}".lstrip("/") for place in places for end in (".py", "/__init__.py")} & _files()


@cache
def _readers(data: str) -> set[str]:
    """The modules that look for files, and quote this one's name or its folder's."""
    words = [word.encode() for part in data.split("/")[-2:] for word in (f'"{part}', f'{part}"', f"{part}/")]
    return {name for name in _finders() if any(word in _contents(name) for word in words)}


@cache
def _finders() -> list[str]:
    return [name for name in _files() if name.endswith(".py") and _FINDS_FILES.search(_contents(name))]
