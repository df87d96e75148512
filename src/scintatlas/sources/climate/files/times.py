"""Time in any calendar, as whole numbers that sort and can be compared between files.

A stamp counts seconds in a calendar of 31-day months from year 0.
"""

import re
from dataclasses import dataclass
from typing import Any

import cftime
import numpy as np

from scintatlas.errors import InputError

DAY = 86_400
MONTH = 31 * DAY
MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
RESOLUTION = r"(?<![\d.])[\d.]+(m|s|km|(arc)?min|deg)(?![a-z])"  # in a file's name
_CALENDARS = {
    "365": "noleap",
    "365_days": "noleap",
    "no_leap": "noleap",
    "360": "360_day",
    "none": "standard",
}


@dataclass(frozen=True)
class Steps:
    """A stamp and an ensemble member for each map. `normals` belong to no one year."""

    stamps: np.ndarray
    members: np.ndarray | int = 0
    normals: bool = False


def stamp(year: Any, month: Any, day: Any = 1, second: Any = 0) -> Any:
    return (np.asarray(year, dtype=np.int64) * 12 + month - 1) * MONTH + (day - 1) * DAY + second


def stamp_of(date: Any) -> int:
    seconds = (date.day - 1) * DAY + date.hour * 3600 + date.minute * 60 + date.second
    return (date.year * 12 + date.month - 1) * MONTH + seconds


def month_label(months: int) -> str:
    """For a count of months from year 0."""
    return f"{months // 12:04d}-{months % 12 + 1:02d}"


def month_named(word: str) -> int | None:
    word = word.strip().lower()
    return next((i + 1 for i, name in enumerate(MONTH_NAMES) if word in (name, name[:3], name[:4])), None)


def from_offsets(values: np.ndarray, units: str, calendar: str) -> np.ndarray:
    """CF's "days since ...", with the months and years that it advises against."""
    match = re.fullmatch(r"\s*(\w+)\s+since\s+(-?\d+)(?:-(\d+))?(?:-(\d+))?(.*)", units, re.IGNORECASE)
    if not match or not np.isfinite(values).all():
        raise InputError(f"times in '{units}' are missing or cannot be read")
    unit, year, month = match[1].lower().removesuffix("s"), int(match[2]), max(int(match[3] or 1), 1)
    day, values = max(int(match[4] or 1), 1), values.astype(float)
    if unit in ("month", "year"):
        months = values * (12 if unit == "year" else 1)
        # From mid-month, half a month more is still meant as the same month.
        return stamp(year, month + np.floor(months + 0.02).astype(np.int64))
    if unit == "nanosecond":
        unit, values = "second", values / 1e9
    calendar = _CALENDARS.get(calendar.strip().lower(), calendar.strip().lower()) or "standard"
    if year <= 0 and calendar in ("standard", "gregorian"):
        calendar = "proleptic_gregorian"
    clock = re.sub(r"(?<=\d)(Z|\s*UTC)$", "", match[5].replace("T", " ", match[5].startswith("T")).rstrip())
    try:
        origin = f"{unit}s since {year:04d}-{month:02d}-{day:02d}{clock}"
        dates = cftime.num2date(values.ravel(), origin, calendar, has_year_zero=True if year <= 0 else None)
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"times in '{units}' on the '{calendar}' calendar cannot be read: {error}"
        ) from error
    return np.array([stamp_of(date) for date in dates], dtype=np.int64).reshape(values.shape)


def from_labels(values: np.ndarray) -> np.ndarray | None:
    """Dates written out, as text or as numbers such as 199101, 19910131 and 1991.042; or months' names."""
    if values.dtype.kind == "f" and np.all((values > 1500) & (values < 2500)) and np.any(values % 1):
        return stamp(0, np.floor(values.astype(float) * 12 + 0.1).astype(np.int64) + 1)
    stamps = []
    for value in values.ravel().tolist():
        text = value.decode(errors="replace") if isinstance(value, bytes) else value
        if isinstance(value, float):
            text = f"{value // 1:.0f}" + (f"{int(value % 1 * 24 + 0.01):02d}" if 1e7 < value < 1e8 else "")
        if month := month_named(str(text)):
            stamps.append(stamp(0, month))
            continue
        parts = re.match(
            r"\s*(\d{4})[-/]?(\d\d)(?:[-/]?(\d\d)(?:[ T_]?(\d\d)(?::?(\d\d))?)?)?(?!\d)", str(text)
        )
        if not parts:
            return None
        year, month, day, hour, minute = (int(part or 0) for part in parts.groups())
        if not (1 <= month <= 12 and day <= 31 and hour < 24):
            return None
        stamps.append(stamp(year, month, max(day, 1), hour * 3600 + minute * 60))
    return np.array(stamps, dtype=np.int64).reshape(values.shape)


def from_file_name(name: str) -> Steps | None:
    """The month of a file that holds one map: x_2010-01, x_201001, x_01_2010, x_01_1981-2010, x_jan or x1."""
    name = re.sub(rf"(?<![a-z])(wc|v)\.?\d+(\.\d+)*|{RESOLUTION}", "_", name.lower())
    name = re.sub(r"(?<!\d)(19|20|21)\d\d[-_](19|20|21)\d\d(?!\d)|temp10(?=_)|\(\d+\)$", "_", name)
    if match := re.search(
        r"(?<!\d)((?:18|19|20|21)\d\d)[-_.]?(0[1-9]|1[0-2])(?:[-_.]?([0-3]\d))?(?!\d)", name
    ):
        return Steps(np.array([stamp(int(match[1]), int(match[2]), max(int(match[3] or 1), 1))]))
    months = [month for word in re.findall(r"[a-z]+", name) if (month := month_named(word))]
    numbers = re.findall(r"(?<![a-z\d])\d\d?(?!\d)", name) or re.findall(r"(?<!\d)\d\d?$", name)
    months = months or [int(number) for number in numbers]
    years = re.findall(r"(?<!\d)(?:18|19|20|21)\d\d(?!\d)", name)
    if len(months) != 1 or not 1 <= months[0] <= 12:
        return None
    return Steps(np.array([stamp(int(years[0]) if years else 0, months[0])]), normals=not years)
