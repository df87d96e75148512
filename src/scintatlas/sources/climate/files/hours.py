"""Whether a series holds the whole day. Humidity at noon is not that of the day, nor is scintillation."""

import re

import numpy as np

from scintatlas.sources.climate.files.fields import Field
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.climate.files.times import DAY, MONTH

_HOUR = 3600
_LONGEST_GAP = 8 * _HOUR


def part_of_day(series: Series) -> list[str]:
    """A warning, if the steps leave much of the day out."""
    stamps, by_hour = series.stamps(), series.by_hour()
    seconds = np.unique(stamps[by_hour] % DAY)
    if seconds.size and np.diff(seconds, append=seconds[0] + DAY).max() > _LONGEST_GAP:
        listed = ", ".join(map(_clock, seconds[:12])) + ", ..." * (seconds.size > 12)
        return [f"{series.label} has values only at {listed}, so gives the climate of those hours."]
    monthly = np.unique(stamps // DAY).size == np.unique(stamps // MONTH).size
    for number in np.unique(series.steps["field"][~by_hour]):
        own = stamps[~by_hour & (series.steps["field"] == number)]
        if _at_one_hour(series.fields[number], own, monthly=monthly):
            return [
                f"{series.label} has values only at {_clock(own[0] % DAY)}; unless they are means over "
                "whole days, they give the climate of that hour."
            ]
    return []


def _at_one_hour(field: Field, stamps: np.ndarray, *, monthly: bool) -> bool:
    """Means are dated at midnight, at the middle of their period or at its last second."""
    if np.ptp(stamps % DAY):
        return False
    in_the_day = _HOUR <= stamps[0] % DAY < DAY - 60
    if monthly:
        return bool(in_the_day and np.all(stamps % MONTH < DAY))
    if field.time_methods:
        return field.time_methods == {"point"}
    described = re.search(r"daily|mean|average", field.long_name.lower())
    return bool(in_the_day and not described and field.kind[:3] not in ("max", "min"))


def _clock(second: int) -> str:
    return f"{second // _HOUR:02d}:{second % _HOUR // 60:02d}"
