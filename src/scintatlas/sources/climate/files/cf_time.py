"""The time that each map of a dataset's variable stands for."""

import re
from typing import NamedTuple

import numpy as np
import xarray as xr

from scintatlas.errors import InputError
from scintatlas.sources.climate.files.cf_space import Axes, text
from scintatlas.sources.climate.files.times import MONTH, from_labels, from_offsets, stamp

_TIME = re.compile(r"(valid_|initial_|x)?times?(_?counter|\d.*)?|t|dates?|datetime|yyyymm(dd)?")
_MONTH = re.compile(r"months?(_of_year|_number)?|mon|mois|monat|mes")

_STACK = re.compile(r"bands?|layers?|z\d")
_DAY_OF_YEAR = re.compile(r"day[ _]?of[ _]?(the )?year|doy")


class Times(NamedTuple):
    """Stamps along some of a variable's dimensions. The rest is as in `Steps`."""

    stamps: xr.Variable
    normals: bool
    counted: bool = False


def find_times(axes: Axes, array: xr.DataArray, dims: list[str]) -> Times | None:
    near = {name: v for name, v in axes.within(dims).items() if name != array.name}
    near |= {dim: xr.Variable(dim, np.arange(array.sizes[dim])) for dim in dims if dim not in near}
    clues = {name: _clue(name, variable) for name, variable in near.items()}
    names = sorted(
        (name for name in near if clues[name]),
        key=lambda name: (-near[name].size, name != "valid_time", -clues[name], name not in dims),
    )
    name = axes.configured("time", near) or next(iter(names), None)
    # GIS tools call the months of a stack its bands or layers.
    name = name or next((d for d in dims if _STACK.fullmatch(d.lower()) and array.sizes[d] == 12), None)
    if name is None:
        return None
    time = near[name]
    if "since" in text(time, "units").lower():
        stamps, normals = _from_cf(axes, array, name, time)
        return Times(xr.Variable(time.dims, stamps), normals)
    numbers = time.values
    if (labelled := from_labels(numbers)) is not None:
        return Times(xr.Variable(time.dims, _within(axes, labelled)), bool(labelled.max() < 24 * MONTH))
    if numbers.dtype.kind in "fiu":
        named = _MONTH.fullmatch(name.lower()) or text(time, "units").lower().startswith("month")
        counted = np.array_equal(np.sort(numbers, axis=None), np.arange(12))
        if (named or time.size == 12) and (counted or np.isin(numbers, np.arange(1, 13)).all()):
            months = xr.Variable(time.dims, stamp(0, numbers.astype(int) + counted))
            year = next((v for n, v in near.items() if n.lower() in ("year", "years")), None)
            if year is not None:
                months = months + year.astype(np.int64) * 12 * MONTH
            return Times(months, year is None, counted or not named)
        described = {name, text(time, "units"), text(time, "long_name")}
        if (
            any(_DAY_OF_YEAR.fullmatch(word.lower()) for word in described)
            and numbers.min() >= 1
            and numbers.max() <= 366
        ):
            calendar = {360: "360_day", 366: "all_leap"}.get(int(numbers.max()), "noleap")
            stamps = from_offsets(numbers - 1, "days since 1-1-1", calendar)
            return Times(xr.Variable(time.dims, stamps), True)
    if time.size == 1:
        return None
    raise InputError(
        f"'{name}' holds neither dates nor months 1 to 12; give it a unit such as 'days since 1990-01-01', "
        f"or set {axes.key}.time_variable"
    )


def _clue(name: str, variable: xr.Variable) -> int:
    """How surely the variable is the time: 0 for not at all."""
    if re.search(r"b(ou)?nds|written", name.lower()):
        return 0
    if " since " in text(variable, "units").lower():
        return 3 if text(variable, "standard_name") == "forecast_reference_time" else 4
    if _MONTH.fullmatch(name.lower()) or _DAY_OF_YEAR.fullmatch(name.lower()):
        return 1 if variable.dims != (name,) and variable.size > 12 else 2
    described = {text(variable, attribute).lower() for attribute in ("axis", "standard_name", "long_name")}
    if not (_TIME.fullmatch(name.lower()) or described & {"t", "time", "month", "date"}):
        return 0
    return 2 if from_labels(variable.values.ravel()[-1:]) is not None else 1


def _from_cf(axes: Axes, array: xr.DataArray, name: str, time: xr.Variable) -> tuple[np.ndarray, bool]:
    units, calendar = text(time, "units"), text(time, "calendar") or text(time, "calendar_type")
    stamps = from_offsets(time.values, units, calendar)
    # NOAA's normals begin on the Julian 1 January of year 1, which other calendars call 30 December.
    if calendar == "proleptic_gregorian" and stamps.min() == stamp(0, 12, 30):
        stamps = from_offsets(time.values, units, "standard")
    # Some producers mark any series of means as a climatology, so the mark counts only where the dates agree.
    one_year = bool(np.ptp(stamps) < 12 * MONTH)
    yearless = one_year and bool(stamps.max() < 24 * MONTH)
    normals = yearless or (one_year and bool(text(time, "climatology")))
    for bounds_name in (text(time, "bounds"), text(time, "climatology"), f"{name}_bnds", f"{name}_bounds"):
        bounds = axes.dataset.variables.get(bounds_name)
        if bounds is None or bounds.size != 2 * time.size or not set(time.dims) < set(bounds.dims):
            continue
        ends = bounds.transpose(*time.dims, ...).values.astype(float)
        if not np.all(np.abs(ends) < 1e30):
            continue
        own = text(bounds, "units") if "since" in text(bounds, "units") else units
        first, middle, last = (
            from_offsets(v, own, calendar) for v in (ends[..., 0], ends.mean(-1), ends[..., 1])
        )
        if np.all(last - first > 13 * MONTH):  # the same month of many years
            return np.where(stamps == last, first, stamps), True
        if np.all(np.abs(middle - stamps) <= last - first + MONTH):
            return middle, yearless or (normals and "over years" in text(array, "cell_methods"))
    # CESM dates each mean at its end, and cutting a variable out of its files loses the bounds.
    suspect = "refht" in str(array.name).lower() or (
        text(time, "bounds") and calendar in ("noleap", "365_day") and stamps.min() // MONTH % 12 == 1
    )
    if suspect and axes.settings.time_stamps is None and not np.any(stamps % MONTH):
        raise InputError(
            "each mean is dated the first of a month, with no bounds, so it may be for the month before; "
            f"set {axes.key}.time_stamps to 'end' if so (as in CESM), or else to 'within'"
        )
    return _within(axes, stamps), normals


def _within(axes: Axes, stamps: np.ndarray) -> np.ndarray:
    return stamps - 1 if axes.settings.time_stamps == "end" else stamps
