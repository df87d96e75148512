"""One reading of a climate's files: they are opened only if something is missing from the cache."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from scintatlas.arrays import lazy
from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.cache import Entry, cached
from scintatlas.sources.paths import expand, fingerprint
from scintatlas.sources.provenance import checksum

if TYPE_CHECKING:
    from scintatlas.sources.climate.files.formats import File
    from scintatlas.sources.climate.files.plan import Plan

_NO_BEARING = {"drives", "change_from"}  # on what any one field's values are


class Reading(ExitStack):
    """The files stay open, and archives unpacked, within the block. `key` leads to `settings`."""

    def __init__(self, settings: FilesClimate, key: str) -> None:
        super().__init__()
        self.settings, self.key = settings, key

    @lazy
    def paths(self) -> list[Path]:
        return expand(self.settings.paths, key=f"{self.key}.paths")

    @lazy
    def _fingerprint(self) -> str:
        return fingerprint(self.paths)

    def keep(self, what: str, build: Callable[[], Entry]) -> Entry:
        """What `build` gives, from the cache until a file or a setting changes."""
        patterns = [str(Path(pattern).expanduser().absolute()) for pattern in self.settings.paths]
        identity = repr((patterns, self.settings.model_dump(exclude=_NO_BEARING), self.key))
        name = hashlib.sha256(identity.encode()).hexdigest()[:16]
        return cached(f"files-{what}-{name}", build, key=self._fingerprint)

    def inputs(self) -> dict[str, str]:
        return {str(path): checksum(path) for path in self.paths}

    @lazy
    def files(self) -> list[File]:
        from scintatlas.sources.climate.files.formats import Opener

        opener = Opener(self.settings, self.key, self)
        if files := [file for path in self.paths for file in opener.files(path, str(path))]:
            return files
        raise InputError(
            f"{self.key}.paths: no NetCDF, Zarr, GRIB or GeoTIFF data in {', '.join(self.settings.paths)}"
        )

    @lazy
    def plan(self) -> Plan:
        from scintatlas.sources.climate.files.plan import make_plan

        return make_plan(self.files, self.settings, key=self.key)
