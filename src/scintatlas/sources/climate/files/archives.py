"""ZIP and gzip files, unpacked into a temporary folder."""

import gzip
import shutil
import zipfile
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from scintatlas.errors import InputError

MAX_UNPACKED_BYTES = 100 * 10**9  # WorldClim's largest archives hold about 10 GB
MAX_RATIO = 500  # for over 1 GB; climate data shrink by far less, even with the sea masked
MAX_MEMBERS = 500_000


def unzip(path: Path, stack: ExitStack) -> Path:
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="scintatlas-")))
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if len(members) > MAX_MEMBERS:
            raise InputError(
                f"holds {len(members):,} files, over the limit of {MAX_MEMBERS:,}; unpack it yourself"
            )
        if any(member.flag_bits & 1 for member in members):
            raise InputError("is protected by a password; unpack it yourself")
        _refuse_large(sum(member.file_size for member in members), path, shutil.disk_usage(folder).free)
        archive.extractall(folder)  # drops drives and "..", makes no links, and stops at each stated size
    return folder


def gunzip(path: Path, stack: ExitStack) -> Path:
    """The format does not state large sizes, so the limits are checked on the way."""
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="scintatlas-")))
    target, free = folder / (path.stem.strip(".") or "data"), shutil.disk_usage(folder).free
    with gzip.open(path) as source, target.open("wb") as file:
        while data := source.read(1 << 24):
            _refuse_large(file.tell() + len(data), path, free)
            file.write(data)
    return target


def _refuse_large(size: int, path: Path, free: int) -> None:
    limit = min(MAX_UNPACKED_BYTES, max(10**9, MAX_RATIO * path.stat().st_size))
    if size > limit:
        raise InputError(
            f"would unpack to {size / 1e9:,.1f} GB or more, over the limit of {limit / 1e9:,.1f} GB "
            "for an archive of its size; if you trust it, unpack it yourself and name the files in it"
        )
    if size > free:
        raise InputError(
            f"would unpack to {size / 1e9:,.1f} GB, but the temporary folder has {free / 1e9:,.1f} GB free; "
            "set TMPDIR to a larger disk"
        )
