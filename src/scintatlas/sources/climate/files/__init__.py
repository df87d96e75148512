"""Climates from the user's own files. The readers are imported only when the cache must be built."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.cache import Entry, cached
from scintatlas.sources.climate.base import Climate
from scintatlas.sources.climate.files.climatology import Climatology
from scintatlas.sources.paths import expand, fingerprint

__all__ = ["describe_files", "open_files"]


def open_files(settings: FilesClimate, *, key: str) -> Climate:
    """The files' twelve monthly means. `key` is where the config holds `settings`."""

    def build(paths: list[Path]) -> Entry:
        from scintatlas.sources.climate.files.reduce import reduce_files

        return reduce_files(paths, settings, key=key)

    return Climatology(*_kept("climate", build, settings, key))


def describe_files(settings: FilesClimate, *, key: str) -> list[str]:
    """What is in the files, from their metadata and a sample. Raises what `open_files` would."""

    def build(paths: list[Path]) -> Entry:
        from scintatlas.sources.climate.files.describe import describe

        return {}, {"lines": describe(paths, settings, key=key)}

    return list(_kept("description", build, settings, key)[1]["lines"])


def _kept(what: str, build: Callable[[list[Path]], Entry], settings: FilesClimate, key: str) -> Entry:
    paths = expand(settings.paths, key=f"{key}.paths")
    patterns = [str(Path(pattern).expanduser().absolute()) for pattern in settings.paths]
    name = hashlib.sha256(repr((patterns, settings.model_dump(), key)).encode()).hexdigest()[:16]
    return cached(f"files-{what}-{name}", lambda: build(paths), key=fingerprint(paths))
