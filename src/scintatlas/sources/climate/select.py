"""From a climate's name in the config to its adapter."""

from glob import escape

from scintatlas.config.climate import ItuClimate
from scintatlas.config.climate_files import FilesClimate
from scintatlas.config.model import Config
from scintatlas.errors import InputError, import_extra
from scintatlas.sources.climate.base import Climate
from scintatlas.sources.climate.itu import ESTIMATE, ItuMaps
from scintatlas.sources.downloads import preliminary_warnings, targets, to_download
from scintatlas.sources.provenance import Provenance


def open_climate(config: Config, name: str) -> Climate:
    settings = config.climates[config._named("climates", name)]
    if isinstance(settings, ItuClimate):
        return ItuMaps(monthly=settings.source == "itu")
    from scintatlas.sources.climate.files import open_files

    files = _files(config, name)
    if files is None:
        raise InputError(
            f"climates.{name}: not downloaded into climate_data/ yet; 'scintatlas run' does that"
        )
    climate = open_files(files, key=f"climates.{name}")
    climate.provenance |= Provenance(warnings=tuple(_preliminary(config, name)))
    return climate


def describe_climate(config: Config, name: str) -> list[str]:
    """What `scintatlas check` says of it. Raises InputError as reading it would, but sooner."""
    settings = config.climates[name]
    if isinstance(settings, ItuClimate):
        return [ESTIMATE if settings.source == "itu" else "The annual median of ITU-R P.453, in every month."]
    from scintatlas.sources.climate.files import describe_files

    files = _files(config, name)
    if files is None:
        if settings.source == "era5":
            import_extra("cdsapi", extra="era5", purpose=f"climates.{name}: source era5")
        return [f"To be downloaded from {settings.source} into climate_data/ by 'scintatlas run'."]
    return describe_files(files, key=f"climates.{name}") + _preliminary(config, name)


def _preliminary(config: Config, name: str) -> list[str]:
    settings = to_download(config).get(name)
    return (
        preliminary_warnings(settings, bounds=config.grid.bounds, key=f"climates.{name}") if settings else []
    )


def _files(config: Config, name: str) -> FilesClimate | None:
    """A download is read as any other files are, once it is whole."""
    settings = config.climates[name]
    if isinstance(settings, FilesClimate):
        return settings
    paths = targets(to_download(config)[name], bounds=config.grid.bounds)
    if not all(path.exists() for path in paths):
        return None
    return FilesClimate(source="files", paths=tuple(escape(str(path)) for path in paths))
