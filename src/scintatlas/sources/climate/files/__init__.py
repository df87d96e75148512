"""Climates from the user's own files. The readers are imported only when the cache must be built."""

from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.cache import Entry
from scintatlas.sources.climate.files.climatology import Climatology
from scintatlas.sources.climate.files.others import read_other
from scintatlas.sources.climate.files.reading import DatasetReading, Reading
from scintatlas.sources.climate.files.roles import FIELDS, Needs
from scintatlas.sources.provenance import Provenance

__all__ = ["describe_files", "hold_dataset", "open_files"]


def open_files(settings: FilesClimate, *, key: str, needs: Needs | None = None) -> Climatology:
    """The files' twelve monthly means. `key` is where the config holds `settings`."""
    if settings._reading is None:
        with Reading(settings, key) as reading:
            return _climate(reading, needs or {})
    try:
        climate = _climate(settings._reading, needs or {})
    except InputError as error:
        text = str(error).replace("a file that has it", "it").replace("add files", "add steps")
        raise InputError(text.replace(f"{key}.paths", "the dataset")) from None
    climate.provenance |= Provenance({f"{key}: the monthly means of an xarray.Dataset": climate.checksum()})
    return climate


def hold_dataset(dataset: object, settings: FilesClimate, *, key: str) -> None:
    """Have these settings read an xarray.Dataset in place of their paths."""
    settings._reading = DatasetReading(dataset, settings, key)


def _climate(reading: Reading, needs: Needs) -> Climatology:
    def build() -> Entry:
        from scintatlas.sources.climate.files.reduce import reduce_air

        return reduce_air(reading)

    air = reading.keep("climate", build)
    return Climatology(air, {FIELDS[role]: read_other(reading, role, need) for role, need in needs.items()})


def describe_files(settings: FilesClimate, *, key: str, needs: Needs | None = None) -> list[str]:
    """What is in the files, and what it drives. Raises what `open_files` would."""

    def build() -> Entry:
        from scintatlas.sources.climate.files.describe import describe

        return {}, {"lines": describe(reading, needs or {})}

    with Reading(settings, key) as reading:
        return list(reading.keep("description", build, also=(settings.model_dump(), needs))[1]["lines"])
