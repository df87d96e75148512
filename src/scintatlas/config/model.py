"""The whole configuration."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from scintatlas.config.base import KeyProblem, Name, Percent, Section, one_or_many
from scintatlas.config.climate_files import FilesClimate
from scintatlas.config.coverage import Coverage
from scintatlas.config.downloads import Era5Climate, NcepClimate
from scintatlas.config.grid import Grid
from scintatlas.config.interference import Interference
from scintatlas.config.satellites import Satellite
from scintatlas.config.scenario import Scenario
from scintatlas.config.stations import StationList
from scintatlas.errors import InputError, suggest

Format = Literal["netcdf", "parquet", "geotiff", "geopackage", "geojson", "zarr", "report"]

# What else lives in results/, and in a climate's folder there.
_RESERVED: dict[str, set[str]] = {
    "climates": {"logs", "report.html", "maps", "stac", "coverage"},
    "scenarios": {"climate.nc", "geotiff", "interference"},
    "coverage": set(),
    "interference": set(),
}


class ItuClimate(Section):
    """A climate from the ITU's maps; nothing to download."""

    source: Literal["itu", "itu-annual"]
    """`itu`: monthly, an estimate. `itu-annual`: the P.453 annual median in every month."""


ClimateSettings = Annotated[
    ItuClimate | FilesClimate | Era5Climate | NcepClimate, Field(discriminator="source")
]


class Config(Section):
    """Every scenario runs on every climate. Paths are relative to the working folder."""

    grid: Grid = Field(default_factory=Grid)
    """The atlas's cells."""
    percents: Annotated[
        tuple[Percent, ...],
        BeforeValidator(one_or_many),
        Field(min_length=1, max_length=100),
        AfterValidator(lambda percents: tuple(sorted(set(percents)))),
    ] = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 50.0)
    """Percents of time for which a value is exceeded, from 0.001 to 50."""
    formats: Annotated[tuple[Format, ...], BeforeValidator(one_or_many)] = (
        "netcdf",
        "parquet",
        "geotiff",
        "geopackage",
        "report",
    )
    """What to write. NetCDF and the station tables are always written."""
    stations: StationList | None = None
    """A station list: its path, or the keys below."""
    climates: Annotated[dict[Name, ClimateSettings], Field(min_length=1, max_length=100)] = Field(
        default_factory=lambda: dict[str, ClimateSettings](itu=ItuClimate(source="itu"))
    )
    """Climates by name. Default: `{itu: {source: itu}}`."""
    baseline: Name | None = None
    """One of `climates`, against which the change in every other is written."""
    satellites: dict[Name, Satellite] = {}
    """Satellites by name."""
    scenarios: Annotated[dict[Name, Scenario], Field(max_length=500)] = {}
    """Scenarios by name. Required, unless there is a study below."""
    coverage: dict[Name, Coverage] = {}
    """Studies of coverage and mutual visibility, by name."""
    interference: dict[Name, Interference] = {}
    """Studies of separation from terrestrial terminals, by name."""

    _origin: str = PrivateAttr("config")

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if not (self.scenarios or self.coverage or self.interference):
            raise KeyProblem("scenarios", "is required; add at least one")
        for section, reserved in _RESERVED.items():
            seen = set()
            for name in getattr(self, section):
                if name.lower() in reserved:
                    raise KeyProblem(f"{section}.{name}", "that name is taken in results/; choose another")
                if name.lower() in seen:
                    raise KeyProblem(f"{section}.{name}", "differs from another name only in case; rename it")
                seen.add(name.lower())
        for name, scenario in self.scenarios.items():
            if scenario.satellite is not None and scenario.satellite not in self.satellites:
                hint = suggest(scenario.satellite, self.satellites)
                raise KeyProblem(
                    f"scenarios.{name}.satellite", f"'{scenario.satellite}' is not in satellites; {hint}"
                )
        if self.baseline is not None and self.baseline not in self.climates:
            raise KeyProblem(
                "baseline", f"'{self.baseline}' is not in climates; {suggest(self.baseline, self.climates)}"
            )
        for section in ("coverage", "interference"):
            for name, study in getattr(self, section).items():
                study.check_against(self, f"{section}.{name}")
        return self

    def _named(self, section: str, name: str) -> str:
        """`name`, if the section has it."""
        if name not in getattr(self, section):
            raise InputError(
                f"{self._origin}: '{name}' is not in {section}; {suggest(name, getattr(self, section))}"
            )
        return name
