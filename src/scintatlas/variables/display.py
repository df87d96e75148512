"""Months, units and flags as people read them, in legends, the report and the terminal."""

import math
from collections.abc import Sequence
from enum import IntEnum

from scintatlas.variables.base import Kind, Variable

# Not from `calendar`, whose names follow the locale.
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_BY_CF_UNIT = {
    "1": "",
    "degree": "°",
    "degC": "°C",
    "percent": "%",
    "Hz s-1": "Hz/s",
    "mm h-1": "mm/h",
    "bit s-1": "bit/s",
    "Gbyte": "GB",
}


def nearest(percents: Sequence[float], percent: float) -> int:
    """By ratio."""
    return min(range(len(percents)), key=lambda index: abs(math.log(percents[index] / percent)))


def headline_percent(*, designs: Sequence[float], monthly: Sequence[float]) -> float:
    """That at which the answer is given: the first design's outage, or the first monthly one, or 0.1 %."""
    return (*designs, *monthly, 0.1)[0]


def unit(variable: Variable) -> str:
    return variable.shown_units or _BY_CF_UNIT.get(variable.units, variable.units)


def label(variable: Variable) -> str:
    if not variable.label:
        return variable.long_name[0].upper() + variable.long_name[1:]
    return f"Δ {variable.label}" if variable.kind is Kind.CHANGE else variable.label


def flag_label(flag: IntEnum) -> str:
    return flag.name.lower().replace("99_999", "99.999").replace("_percent", " %").replace("_", " ")


def value_labels(variable: Variable) -> dict[int, str]:
    """The word for each value of a flag or a month; nothing for any other variable."""
    if variable.kind is Kind.MONTH:
        return dict(enumerate(MONTH_NAMES, 1))
    return {flag.value: flag_label(flag) for flag in variable.flags or ()}
