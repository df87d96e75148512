"""What will be averaged: the series, their common period and the grid. Most refusals are made here."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.climate.files.choose import Chooser
from scintatlas.sources.climate.files.formats import File
from scintatlas.sources.climate.files.grids import Extent, Grid, common_extent
from scintatlas.sources.climate.files.hours import part_of_day
from scintatlas.sources.climate.files.quantities import SURFACE
from scintatlas.sources.climate.files.series import Series, runs
from scintatlas.sources.climate.files.tiles import assemble
from scintatlas.sources.climate.files.times import MONTH
from scintatlas.sources.downloads.pieces import FOLDER

NEED_PRESSURE = ("specific_humidity", "mixing_ratio")
NEED_TEMPERATURE = ("relative_humidity", "dew_point_depression", "vapour_density")


@dataclass(frozen=True)
class Plan:
    """`temperatures` are averaged together. If `paired`, they have the same steps as `humidity`."""

    key: str
    files: list[File]
    temperatures: list[Series]
    humidity: Series
    pressure: Series | None
    paired: bool
    grid: Grid
    extent: Extent
    estimates: list[str]
    warnings: list[str]

    @property
    def series(self) -> list[Series]:
        return [*self.temperatures, self.humidity, *([self.pressure] if self.pressure else [])]

    def sample(self) -> "Plan":
        """With the first steps of each calendar month; the plan itself, if it is small."""
        if all(series.sample() is series for series in self.series):
            return self
        # Series that are paired keep the same steps.
        cells = max(series.cells for series in self.series)
        return replace(
            self,
            temperatures=[series.sample(cells) for series in self.temperatures],
            humidity=self.humidity.sample(cells),
            pressure=self.pressure and self.pressure.sample(cells),
        )


def months_text(months: list[int]) -> str:
    listed = ", ".join("-".join(map(str, run)) for run in runs(months))
    return f"months {listed} are" if months[1:] else f"month {listed} is"


def make_plan(files: list[File], settings: FilesClimate, *, key: str) -> Plan:
    estimates: list[str] = []
    warnings: list[str] = []
    chooser, years = Chooser(files, settings, key, warnings), settings.years
    chosen = [*chooser.temperatures(), chooser.humidity()]
    series = [
        in_years(assemble(fields, key=key, warnings=warnings), years, key, warnings) for fields in chosen
    ]
    for one in series:
        refuse_missing(one, [each.fields[0].name for each in series], years, key)
    series, paired = _common_period(series, warnings)
    *temperatures, humidity = series
    extent = series[0].grid.extent
    for one in series[1:]:
        if (shared := common_extent(extent, one.grid.extent)) is None:
            raise InputError(f"{key}.paths: {series[0].label} and {one.label} cover different regions")
        extent = shared
    pressure = _pressure(chooser, humidity, warnings)
    if temperatures[1:]:
        estimates.append("Mean temperature is an estimate: the midpoint of the maximum and the minimum.")
    if not paired and humidity.kind in NEED_TEMPERATURE:
        estimates.append(
            "Vapour pressure is an estimate: humidity and temperature have different time steps, "
            "so it is formed with each month's mean temperature."
        )
    if pressure is None and humidity.kind in NEED_PRESSURE:
        estimates.append(
            "Surface pressure, which turns this humidity into vapour pressure, is an estimate: "
            "the standard atmosphere at the terrain's height."
        )
    for one in series:
        warnings += cautions_of(one)
    grid = min((one.grid for one in series), key=lambda grid: round(grid.steps_deg[0] * grid.steps_deg[1], 6))
    return Plan(key, files, temperatures, humidity, pressure, paired, grid, extent, estimates, warnings)


def refuse_missing(series: Series, found: list[str], years: tuple[int, int] | None, key: str) -> None:
    if missing := series.missing():
        names = " and ".join(f"'{name}'" for name in found)
        raise InputError(
            f"{key}: found {names}, but {months_text(missing)} missing from {series.label} "
            f"({series.period()}); all twelve are needed, so add files to {key}.paths"
            + (f" or widen {key}.years" if years else "")
            + series.dating_note
        )


def in_years(series: Series, years: tuple[int, int] | None, key: str, warnings: list[str]) -> Series:
    if years is None:
        return series
    if series.normals:
        warnings.append(f"{key}.years does not apply to {series.label}, which is already a mean over years.")
        return series
    year = series.months // 12
    wanted = (year >= years[0]) & (year <= years[1])
    if not wanted.any():
        raise InputError(
            f"{key}.years: {series.label} has nothing in {years[0]}-{years[1]} ({series.period()})"
        )
    if (held := (year[wanted][0], year[wanted][-1])) != years:
        warnings.append(
            f"Of the years {years[0]}-{years[1]}, {series.label} covers only {held[0]}-{held[1]}."
        )
    return series.where(wanted)


def _common_period(series: list[Series], warnings: list[str]) -> tuple[list[Series], bool]:
    """The steps that all have; failing that the months; failing that each one's own."""
    periods = "; ".join(f"'{one.fields[0].name}': {one.period()}" for one in series)
    if len({one.normals for one in series}) == 1:
        months = reduce(np.intersect1d, (one.months for one in series))
        shared = [one.where(np.isin(one.months, months)) for one in series]
        if not any(one.missing() for one in shared):
            if any(np.unique(one.months).size > months.size for one in series):
                warnings.append(f"Only the months with both temperature and humidity are used ({periods}).")
            keys = reduce(np.intersect1d, (one.keys for one in shared))
            paired = [one.where(np.isin(one.keys, keys)) for one in shared]
            alike = all(np.array_equal(one.steps["cadence"], paired[0].steps["cadence"]) for one in paired)
            return (paired, True) if alike and not paired[0].missing() else (shared, False)
    warnings.append(
        f"Temperature and humidity have no year in common, so each is averaged alone ({periods})."
    )
    return series, False


def _pressure(chooser: Chooser, humidity: Series, warnings: list[str]) -> Series | None:
    """Only specific humidity and mixing ratio need it, so with the others a faulty one is passed over."""
    try:
        return _surface_pressure(chooser, humidity, warnings)
    except InputError as error:
        if humidity.kind in NEED_PRESSURE or chooser.settings.given("pressure_variable", "pressure_units"):
            raise
        warnings.append(f"The standard atmosphere stands in for surface pressure: {error}.")
        return None


def _surface_pressure(chooser: Chooser, humidity: Series, warnings: list[str]) -> Series | None:
    fields = chooser.pressure()
    if not fields:
        return None
    if fields[0].steps is None and len(fields) == 1:
        fields[0].repeat_monthly()
    pressure = assemble(fields, key=chooser.key, warnings=warnings)
    if common_extent(pressure.grid.extent, humidity.grid.extent) is None:
        raise InputError(
            f"{chooser.key}.paths: {fields[0].place} and {humidity.label} cover different regions"
        )
    if not (shared := pressure.where(np.isin(pressure.months, humidity.months))).missing():
        return shared
    if missing := pressure.missing():
        warnings.append(f"{pressure.label} is not used, as {months_text(missing)} missing.")
        return None
    return pressure


def cautions_of(series: Series, *, at_screen: bool = True) -> list[str]:
    cautions = [
        *series.fields[0].layout.warnings,
        *(part_of_day(series) if at_screen or series.kind != "rain" else []),
    ]
    last = series.fields[series.steps["field"][-1]]
    to_its_end = last.steps and last.steps.stamps.max() // MONTH == series.months[-1]
    # Our own downloads say this themselves, with their own remedy.
    if last.attrs.get("preliminary") and to_its_end and not last.file.startswith(str(FOLDER / "era5-")):
        cautions.append(
            f"The last months of {last.file} are preliminary (ERA5T, expver 0005). Download them again in "
            "three months, or leave them out with years."
        )
    if gaps := series.gaps():
        cautions.append(f"{series.label} has gaps: {gaps}.")
    if (least := series.covered().min()) < 0.9:
        cautions.append(f"{series.label} covers as little as {least:.0%} of the days of a month.")
    if at_screen and series.fields[0].level != SURFACE:
        cautions.append(f"{series.label} is for a level above the usual 2 m, and is used as it is.")
    return cautions
