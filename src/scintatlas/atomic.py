"""Write beside the target, then rename, so that a final name never holds half a file."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PARTIAL_PREFIX = ".partial-"


def remove(path: Path) -> None:
    """Remove a file or a folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a free path for a file or folder, which becomes `target` if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{PARTIAL_PREFIX}{uuid.uuid4().hex[:8]}-{target.name}")
    try:
        yield partial
        if partial.is_dir():
            remove(target)
        partial.replace(target)
    except Exception as error:
        if refusal := _refusal(partial):
            raise OSError(refusal.errno, refusal.strerror, str(target)) from error
        raise
    finally:
        with suppress(OSError):
            remove(partial)


def _refusal(partial: Path) -> OSError | None:
    """Why no more can be written there, if that is so: HDF5 and GDAL do not pass the reason on."""
    try:
        with (partial / "probe" if partial.is_dir() else partial).open("ab") as file:
            file.write(bytes(1 << 20))
    except OSError as error:
        return error
    return None
