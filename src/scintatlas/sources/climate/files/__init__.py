"""Climates from the user's own files. The readers are imported only when the cache must be built."""

from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.cache import Entry
from scintatlas.sources.climate.files.climatology import Climatology
from scintatlas.sources.climate.files.reading import Reading

__all__ = ["describe_files", "open_files"]


def open_files(settings: FilesClimate, *, key: str) -> Climatology:
    """The files' twelve monthly means. `key` is where the config holds `settings`."""

    def build() -> Entry:
        from scintatlas.sources.climate.files.reduce import reduce_air

        return reduce_air(reading)

    with Reading(settings, key) as reading:
        return Climatology(*reading.keep("climate", build))


def describe_files(settings: FilesClimate, *, key: str) -> list[str]:
    """What is in the files, from their metadata and a sample. Raises what `open_files` would."""

    def build() -> Entry:
        from scintatlas.sources.climate.files.describe import describe

        return {}, {"lines": describe(reading)}

    with Reading(settings, key) as reading:
        return list(reading.keep("description", build)[1]["lines"])
