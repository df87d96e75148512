"""Finding the files that a config names, and noticing when they change. Quick to import."""

import glob
import hashlib
from collections.abc import Iterable
from pathlib import Path

from scintatlas.errors import InputError


def expand(patterns: Iterable[str], *, key: str) -> list[Path]:
    """Every file or folder that the patterns match, once each. `key` is where the config names them."""
    found: dict[Path, Path] = {}
    for pattern in patterns:
        literal = Path(pattern).expanduser()
        # A name such as "data [old].nc" is a name before it is a pattern.
        matches = [str(literal)] if literal.exists() else glob.glob(str(literal), recursive=True)  # noqa: PTH207
        if not matches:
            raise InputError(
                f"{key}: no file matches '{pattern}'; paths are relative to the working folder, {Path.cwd()}"
            )
        for match in sorted(matches):
            found.setdefault(Path(match).resolve(), Path(match))
    return list(found.values())


def fingerprint(paths: Iterable[Path]) -> str:
    """Changes when a file is added, removed or rewritten, even with an older date. Reads no contents."""
    digest = hashlib.sha256()
    for path in paths:
        for member in sorted(path.rglob("*")) if path.is_dir() else [path]:
            stat = member.stat()
            digest.update(repr((str(member), stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)).encode())
    return digest.hexdigest()[:16]
