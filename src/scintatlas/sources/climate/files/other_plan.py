"""What will be averaged for rainfall, a column of water or the terrain."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.climate.files.choose import date_by_names, found_in
from scintatlas.sources.climate.files.fields import Field, Variable, settle_units
from scintatlas.sources.climate.files.formats import File
from scintatlas.sources.climate.files.grids import common_extent
from scintatlas.sources.climate.files.other_quantities import identify_other
from scintatlas.sources.climate.files.plan import Plan, cautions_of, in_years, refuse_missing
from scintatlas.sources.climate.files.rain import rainfall
from scintatlas.sources.climate.files.roles import WORDS, Role
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.climate.files.tiles import assemble

# The ways to make each, best first. Parts are added; ice alone is taken away.
_RECIPES: dict[Role, list[tuple[str, ...]]] = {
    "rain": [
        ("rain",),
        ("convective_rain", "large_scale_rain"),
        ("liquid_rain", "snowfall"),
        ("liquid_rain",),
    ],
    "vapour_column": [("vapour_column",)],
    "cloud_liquid": [("cloud_liquid",), ("cloud_condensed", "cloud_ice")],
    "terrain": [("terrain",)],
}


@dataclass(frozen=True)
class OtherPlan:
    """The field is the sum of `parts`, each times its sign. They have the same steps."""

    role: Role
    parts: list[Series]
    signs: list[int]
    named: bool  # by the config
    warnings: list[str]

    def sample(self) -> OtherPlan:
        """With the first steps of each calendar month; the plan itself, if it is small."""
        cells = max(part.cells for part in self.parts)
        parts = [part.sample(cells) for part in self.parts]
        return self if parts[0] is self.parts[0] else replace(self, parts=parts)

    def one_year(self) -> OtherPlan:
        """With the first of each calendar month."""
        months = np.unique(self.parts[0].months)
        first = months[np.unique(months % 12, return_index=True)[1]]
        return replace(self, parts=[part.where(np.isin(part.months, first)) for part in self.parts])


@dataclass
class Finder:
    """Goes by metadata alone."""

    files: list[File]
    settings: FilesClimate
    key: str
    _kinds: dict[str, dict[str, int]] = field(default_factory=dict)  # kind: name: rank
    _variables: dict[tuple[str, str], list[Variable]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for variable in (variable for file in self.files for variable in file.variables):
            if match := identify_other(variable.name, variable.attrs, variable.level):
                self._kinds.setdefault(match[0], {})[variable.name] = match[1]
                self._variables.setdefault((match[0], variable.name), []).append(variable)

    def names(self, role: Role) -> list[str]:
        """Of the variables that make it, if it can be made."""
        return self.settings.named(role) or [
            min(self._kinds[k], key=self._kinds[k].__getitem__) for k in self._recipe(role)
        ]

    def _recipe(self, role: Role) -> tuple[str, ...]:
        usable = [] if self.settings.leaves_out(role) else _RECIPES[role]
        return next((recipe for recipe in usable if set(recipe) <= set(self._kinds)), ())

    def parts(self, role: Role) -> list[tuple[list[Variable], int]]:
        """The variables of each part, and its sign."""
        if names := self.settings.named(role):
            return [(self._named(role, name), 1) for name in names]
        parts = []
        for kind in self._recipe(role):
            ranks = self._kinds[kind]
            best, *rivals = (name for name in ranks if ranks[name] == min(ranks.values()))
            if rivals:
                raise InputError(
                    f"{self.key}: {' and '.join([best, *rivals])} could each be the {WORDS[role]}; "
                    f"name one in {self.key}.{role}_variable"
                )
            parts.append((self._variables[kind, best], -1 if kind == "cloud_ice" else 1))
        return parts

    def _named(self, role: Role, name: str) -> list[Variable]:
        every = [variable for file in self.files for variable in file.variables]
        named = [v for v in every if v.name == name] or [v for v in every if v.name.lower() == name.lower()]
        if not named:
            raise InputError(f"{self.key}.{role}_variable: there is no '{name}'; {found_in(self.files)}")
        return [variable for variable in named if variable.level == min(v.level for v in named)]

    def near_miss(self, role: Role) -> str | None:
        """Why variables that look like it do not make it."""
        setting = f"{self.key}.{role}_variable"
        for kind, names in {} if self.settings.leaves_out(role) else self._kinds.items():
            name = next(iter(names))
            if role == "rain" and kind in ("convective_rain", "large_scale_rain"):
                part = kind.removesuffix("_rain").replace("_", "-")
                return f"'{name}' is only the {part} part of it: add the rest, or name it in {setting}"
            if role == "cloud_liquid" and kind == "cloud_condensed":
                return f"'{name}' is liquid and ice together: add the ice (clivi), or name it in {setting}"
        return None


def make_other_plan(role: Role, finder: Finder, air: Plan) -> OtherPlan:
    settings, key = finder.settings, finder.key
    warnings: list[str] = []
    chosen, parts = finder.parts(role), []
    for variables, _ in chosen:
        units, setting = getattr(settings, f"{role}_units"), f"{key}.{role}_units"
        fields = [
            Field(variable, role, units=units, setting=setting, first_month=settings.first_month)
            for variable in variables
        ]
        if role == "terrain":
            parts.append(_terrain(fields, key, warnings))
            continue
        date_by_names(fields, warnings)
        if role == "rain":
            series: Series = rainfall(fields, key=key, warnings=warnings)
        else:
            settle_units(fields)
            series = assemble(fields, key=key, warnings=warnings)
        parts.append(in_years(series, settings.years, key, warnings))
        match = identify_other(variables[0].name, variables[0].attrs, variables[0].level)
        if len(chosen) == 1 and match and match[0] == "cloud_condensed":
            warnings.append(f"{series.label} is liquid and ice together, so cloud attenuation is too high.")
    if parts[1:]:
        parts = _in_step(parts, key, warnings)
    series = parts[0]
    if role != "terrain":
        refuse_missing(series, [part.fields[0].name for part in parts], settings.years, key)
        warnings += cautions_of(series, at_screen=False) + _other_years(series, air.humidity)
    shared = common_extent(series.grid.extent, air.extent)
    if shared is None:
        raise InputError(f"{key}.paths: {series.label} and {air.humidity.label} cover different regions")
    if _area(shared) < 0.9 * _area(air.extent):
        warnings.append(f"{series.label} covers only part of the region of the temperature and humidity.")
    return OtherPlan(role, parts, [sign for _, sign in chosen], bool(settings.named(role)), warnings)


def _terrain(fields: list[Field], key: str, warnings: list[str]) -> Series:
    """It does not change, so each file's first map serves."""
    for one in fields:
        one.repeat_monthly()
        # Without a unit, ECMWF's name means geopotential.
        one.measure = replace(
            one.measure, guesses=("m2/s2",) if one.name.lower() in ("z", "phis") else ("m",)
        )
    settle_units(fields)
    series = assemble(fields, key=key, warnings=[])
    warnings += fields[0].layout.warnings
    return series.where(series.months == 0)


def _in_step(parts: list[Series], key: str, warnings: list[str]) -> list[Series]:
    keys = reduce(np.intersect1d, (part.keys for part in parts))
    periods = "; ".join(f"'{part.fields[0].name}': {part.period()}" for part in parts)
    if not keys.size or len({tuple(np.unique(part.steps["cadence"])) for part in parts}) > 1:
        raise InputError(f"{key}.paths: parts that are to be combined need the same time steps ({periods})")
    if any(part.keys.size > keys.size for part in parts):
        warnings.append(f"Only the steps that every part has are used ({periods}).")
    return [part.where(np.isin(part.keys, keys)) for part in parts]


def _other_years(series: Series, air: Series) -> list[str]:
    if series.normals or air.normals:
        return []
    own, theirs = np.unique(series.months), np.unique(air.months)
    if np.intersect1d(own, theirs).size >= 0.8 * max(own.size, theirs.size):
        return []
    return [f"{series.label} ({series.period()}) is for other years than the humidity ({air.period()})."]


def _area(extent: tuple[float, float, float, float]) -> float:
    return (extent[2] - extent[0]) * (extent[3] - extent[1])
