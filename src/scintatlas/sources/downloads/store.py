"""Keeping climate_data/ whole: a file is fetched only if it is missing or fails its checksum."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from scintatlas.atomic import replacing
from scintatlas.config.downloads import Era5Climate, NcepClimate
from scintatlas.sources.downloads.pieces import Bounds, Piece, pieces
from scintatlas.sources.provenance import checksum

Progress = Callable[[str], None]


def download(
    settings: Era5Climate | NcepClimate, *, bounds: Bounds | None, key: str, progress: Progress
) -> None:
    """Make every one of `targets` whole. `key` is where the config names the climate."""
    wanted = pieces(settings, bounds)
    missing = [piece for piece in wanted if not _is_whole(piece, partial(_say, progress, key))]
    if len(missing) < len(wanted):
        progress(f"{key}: {len(wanted) - len(missing)} of {len(wanted)} files are in {wanted[0].path.parent}")
    if not missing:
        return
    from scintatlas.sources.downloads.era5 import ClimateDataStore
    from scintatlas.sources.downloads.ncep import NoaaFolder

    service = NoaaFolder(settings.url, key) if isinstance(settings, NcepClimate) else ClimateDataStore(key)
    for number, piece in enumerate(missing, 1):
        say = partial(_say, progress, f"{key}: [{number}/{len(missing)}] {piece.path.name}")
        with replacing(piece.path) as arriving:
            service.fetch(piece, arriving, say)
            _record(piece, arriving)
        say(f"saved, {piece.path.stat().st_size / 1e6:.1f} MB")


def _say(progress: Progress, subject: str, news: str) -> None:
    progress(f"{subject}: {news}")


def _record_of(piece: Piece) -> Path:
    return piece.path.with_name(f"{piece.path.name}.sha256")


def _record(piece: Piece, contents: Path) -> None:
    """In the form that `sha256sum --check` reads."""
    with replacing(_record_of(piece)) as record:
        record.write_text(f"{checksum(contents)}  {piece.path.name}\n", encoding="ascii")


def _is_whole(piece: Piece, say: Progress) -> bool:
    """A file without a checksum was copied in by hand, and is adopted if it holds what it should."""
    if not piece.path.is_file():
        return False
    if _record_of(piece).is_file():
        sound = _record_of(piece).read_bytes()[:64] == checksum(piece.path).encode()
        problem = None if sound else "fails its checksum"
    else:
        from scintatlas.sources.downloads.contents import problem_with

        if (problem := problem_with(piece, piece.path)) is None:
            _record(piece, piece.path)
    if problem:
        say(f"{piece.path} {problem}, and will be fetched again")
    return problem is None
