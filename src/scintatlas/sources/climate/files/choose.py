"""Which variables of the files are the temperature, the humidity and the pressure."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.config.climate_files import FilesClimate
from scintatlas.errors import InputError
from scintatlas.sources.climate.files.fields import Field, Variable, settle_units
from scintatlas.sources.climate.files.formats import File
from scintatlas.sources.climate.files.quantities import (
    ALOFT,
    HUMIDITIES,
    SURFACE,
    Match,
    extreme_of,
    identify,
)
from scintatlas.sources.climate.files.times import MONTH
from scintatlas.sources.climate.files.units import MEASURES, parse_unit, unstated

_ACCEPTED = "dew point, relative humidity, specific humidity, mixing ratio, vapour pressure or vapour density"


@dataclass(frozen=True)
class Chooser:
    files: list[File]
    settings: FilesClimate
    key: str
    warnings: list[str]

    def temperatures(self) -> list[list[Field]]:
        """The mean, or else the maximum and the minimum."""
        if mean := self._fields("temperature", ("temperature",)):
            return [mean]
        extremes = [self._fields("temperature", (f"{end}_temperature",)) for end in ("maximum", "minimum")]
        if not all(extremes):
            raise self._absent(
                "temperature", "air temperature (the mean, or both maximum and minimum)", ("temperature",)
            )
        return extremes

    def humidity(self) -> list[Field]:
        kind = self.settings.humidity_kind
        kinds = (kind,) if kind else HUMIDITIES
        if fields := self._fields("humidity", kinds):
            return fields
        raise self._absent("humidity", kind.replace("_", " ") if kind else f"humidity ({_ACCEPTED})", kinds)

    def pressure(self) -> list[Field]:
        return self._fields("pressure", ("pressure",))

    def _absent(self, role: str, what: str, kinds: tuple[str, ...]) -> InputError:
        return InputError(
            f"{self.key}: no near-surface {what}; {found_in(self.files)}. {self._passed_over(role, kinds)}"
            f"Add a file that has it to {self.key}.paths, or name it in {self.key}.{role}_variable"
        )

    def _passed_over(self, role: str, kinds: tuple[str, ...]) -> str:
        """Why the variables that look like the one wanted are not it."""
        reasons = {}
        for variable in (variable for file in self.files for variable in file.variables):
            name, attrs = variable.name, variable.attrs
            match = identify(name, attrs | {"units": ""}, variable.level)
            if match is None or match.kind not in kinds:
                continue
            if match.level == ALOFT:
                reasons[name] = f"is on {attrs.get('levels') or 'a level aloft'}, not near the surface"
            elif identify(name, attrs, variable.level) is None:
                reasons[name] = (
                    f"is in '{attrs.get('units')}', which is no unit of {match.kind.replace('_', ' ')} that "
                    f"we know; if it is the {role}, name it and set {self.key}.{role}_units"
                )
        return "".join(f"'{name}' {reason}. " for name, reason in list(reasons.items())[:4])

    def _fields(self, role: str, kinds: tuple[str, ...]) -> list[Field]:
        named, units = (getattr(self.settings, f"{role}_{what}") for what in ("variable", "units"))
        matches = self._named(role, named, kinds) if named else self._recognised(kinds)
        if not matches:
            return []
        level, _, kind = min((match.level, kinds.index(match.kind), match.kind) for match, _ in matches)
        setting = f"{self.key}.{role}_units"
        if units and parse_unit(units, kind) is None:
            choices = ", ".join(MEASURES[kind].units)
            raise InputError(f"{setting}: '{units}' is not a unit of {kind.replace('_', ' ')}; use {choices}")
        by_file = defaultdict(list)
        for match, variable in matches:
            if (match.level, match.kind) == (level, kind):
                by_file[variable.file].append((match, replace(variable, level=level)))
        fields: list[tuple[Match, Field]] = []
        for file, rivals in by_file.items():
            best = min(match for match, _ in rivals)
            chosen = [variable for match, variable in rivals if match == best]
            if len(names := dict.fromkeys(variable.name for variable in chosen)) > 1:
                raise InputError(
                    f"{file}: {' and '.join(names)} could each be the {role}; "
                    f"name one in {self.key}.{role}_variable"
                )
            fields += [
                (
                    best,
                    Field(
                        variable, kind, units=units, setting=setting, first_month=self.settings.first_month
                    ),
                )
                for variable in chosen
            ]
        kept = _without_vaguer(fields)
        date_by_names(kept, self.warnings)
        settle_units(kept)
        return kept

    def _recognised(self, kinds: tuple[str, ...]) -> list[tuple[Match, Variable]]:
        settings = self.settings
        taken = (settings.temperature_variable, settings.humidity_variable, settings.pressure_variable)
        free = [
            v
            for f in self.files
            for v in f.variables
            if v.name.lower() not in [t.lower() for t in taken if t]
        ]
        matches = [(m, v) for v in free if (m := identify(v.name, v.attrs, v.level)) and m.kind in kinds]
        return [(m, v) for m, v in matches if m.level < (ALOFT if m.kind != "pressure" else SURFACE + 1)]

    def _named(self, role: str, name: str, kinds: tuple[str, ...]) -> list[tuple[Match, Variable]]:
        every = [variable for file in self.files for variable in file.variables]
        named = [v for v in every if v.name == name] or [v for v in every if v.name.lower() == name.lower()]
        if not named:
            raise InputError(f"{self.key}.{role}_variable: there is no '{name}'; {found_in(self.files)}")
        matches = []
        for variable in named:
            if end := extreme_of(variable.name, variable.attrs):
                self.warnings.append(
                    f"{self.key}.{role}_variable: '{variable.name}' is a {end}, and is used as the mean"
                    + (
                        "; without the key, the midpoint of a maximum and a minimum is used."
                        if role == "temperature"
                        else "."
                    )
                )
            match = identify(variable.name, variable.attrs, variable.level)
            kind = match.kind if match and match.kind in kinds else self._kind_by_unit(variable, kinds)
            matches.append((Match(match.level if match else variable.level, False, 0, kind), variable))
        return matches

    def _kind_by_unit(self, variable: Variable, kinds: tuple[str, ...]) -> str:
        if len(kinds) == 1:
            return kinds[0]
        units = self.settings.humidity_units or variable.attrs.get("units", "")
        usual = [kind for kind in kinds if kind not in ("mixing_ratio", "dew_point_depression")]
        possible = [] if unstated(units) else [kind for kind in usual if parse_unit(units, kind)]
        if len(possible) != 1:
            raise InputError(
                f"{variable.file}: neither the name of '{variable.name}' nor its unit says what kind of "
                f"humidity it is; set {self.key}.humidity_kind to one of {', '.join(possible or kinds)}"
            )
        return possible[0]


def found_in(files: list[File]) -> str:
    names = list(dict.fromkeys(v.name for file in files for v in file.variables))
    where = files[0].name + (f" and {len(files) - 1} more" if files[1:] else "")
    return f"found {', '.join(names[:40]) or 'no variables'}{', ...' if names[40:] else ''} in {where}"


def date_by_names(fields: list[Field], warnings: list[str]) -> None:
    """Where the dates in files' names make no year, and the bare months in them do, the months are meant."""
    readings = [(f, f.steps, f.steps.otherwise) for f in fields if f.steps and f.steps.otherwise]
    dates = {int(steps.stamps[0]) // MONTH % 12 for _, steps, _ in readings}
    months = {int(other.stamps[0]) // MONTH % 12 for _, _, other in readings}
    if len(dates) <= 2 and len(months) == len(readings) == 12:
        for field, _, other in readings:
            field.steps = other
        warnings.append(
            f"{fields[0].place}: months are taken from the numbers in the files' names, not the date in them."
        )


def _without_vaguer(fields: list[tuple[Match, Field]]) -> list[Field]:
    """NOAA calls every level's temperature `air`. For the same months, the one said to be at 2 m is meant."""
    at_screen = defaultdict(list)
    for match, field in fields:
        if field.steps and not match.vague_height:
            at_screen[field.name].append(field.steps.stamps // MONTH)
    months = {name: np.unique(np.concatenate(parts)) for name, parts in at_screen.items()}
    return [
        field
        for match, field in fields
        if not (match.vague_height and field.steps)
        or not np.isin(field.steps.stamps // MONTH, months.get(field.name, [])).all()
    ]
