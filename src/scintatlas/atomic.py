"""Write beside the target, then rename, so that a final name never holds half a file."""

import re
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# For a target that may hold somebody else's work: what takes the place of the rename, given both paths.
INSTALLERS: dict[Path, Callable[[Path, Path], None]] = {}


def is_partial(name: str) -> bool:
    return re.match(r"\.partial-[0-9a-f]{8}-", name) is not None


def remove(path: Path) -> None:
    """Remove a file or a folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a free path for a file or folder, which becomes `target` if the block succeeds.

    Only an installer replaces a folder that holds anything.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".partial-{uuid.uuid4().hex[:8]}-{target.name}")
    try:
        yield partial
        INSTALLERS.get(target, Path.replace)(partial, target)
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
