"""One reading of a climate's files: they are opened only if something is missing from the cache."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scintatlas.arrays import lazy
from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.cache import Entry, cached
from scintatlas.sources.climate.files.roles import FIELDS, Role
from scintatlas.sources.paths import expand, fingerprint
from scintatlas.sources.provenance import checksum

if TYPE_CHECKING:
    from scintatlas.sources.climate.files.formats import File
    from scintatlas.sources.climate.files.plan import Plan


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

    def keep(
        self, what: str, build: Callable[[], Entry], *, role: Role | None = None, also: object = None
    ) -> Entry:
        """What `build` gives, from the cache until a file changes, or a setting that bears on `role`."""
        others = {f"{other}_{key}" for other in FIELDS if other != role for key in ("variable", "units")}
        settings = self.settings.model_dump(exclude={"drives", "change_from", *others})
        patterns = [str(Path(pattern).expanduser().absolute()) for pattern in self.settings.paths]
        identity = repr((patterns, settings, self.key, also))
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


class DatasetReading(Reading):
    """Of a caller's xarray.Dataset. Nothing shows when one has changed, so nothing is kept beyond this."""

    def __init__(self, dataset: Any, settings: FilesClimate, key: str) -> None:
        super().__init__(settings, key)
        self._dataset = dataset
        self._kept: dict[str, Entry] = {}

    def keep(
        self, what: str, build: Callable[[], Entry], *, role: Role | None = None, also: object = None
    ) -> Entry:
        if what not in self._kept:
            self._kept[what] = build()
        return self._kept[what]

    def inputs(self) -> dict[str, str]:
        return {}

    @lazy
    def files(self) -> list[File]:
        from scintatlas.sources.climate.files.dataset import as_file

        return [as_file(self._dataset, self.settings, self.key)]
