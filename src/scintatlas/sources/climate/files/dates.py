"""Dates as people spell them. A text is understood whole, or not at all."""

import re
from typing import NamedTuple

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
# 01/10/2001 and 1-Jul-99 are left out, as each can be read in two ways.
_DATES = (
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?",
    r"(?P<year>-?\d{1,5})(-(?P<month>\d\d?)(-(?P<day>\d\d?))?)?",
    r"(?P<year>\d{4})(?P<mark>[-/. ])(?P<month>\d\d?|[a-z]+)((?P=mark)(?P<day>\d\d?))?",
    r"((?P<day>\d\d?)(st|nd|rd|th)?[-/. ]*)?(?P<month>[a-z]+)[-/., ]*(?P<year>\d{4})",
    r"(?P<month>[a-z]+)[-/. ]+(?P<day>\d\d?)(st|nd|rd|th)?[-/, ]+(?P<year>\d{4})",
)
_CLOCKS = (
    r"(,? |t|_|[-:])(?P<hour>\d\d?)([:_](?P<minute>\d\d?)([:_](?P<second>\d\d?)(\.\d*)?)?)?",
    r"[ t_]?(?P<hour>\d\d)((?P<minute>\d\d)(?P<second>\d\d)?)?",
)
_ZONE = (
    r",? ?(\(?(z|utc?|(?!oct)[a-z]{2,3}t|local( standard)?( time)?)\)?)?"
    r"(?(hour)( ?[-+]\d\d?(:?\d\d)?| \d\d?:\d\d)?|( [-+]\d\d?(:?\d\d)?)?)"
)
# A time of day needs a day. Run on without a mark, it needs a date that is run on too.
_FORMS = [
    re.compile(f"{date}(?(day)({clock})?){_ZONE}")
    for date in _DATES
    for clock in (_CLOCKS[0], _CLOCKS[1] if date is _DATES[0] else _CLOCKS[1].replace("]?", "]", 1))
]


class Date(NamedTuple):
    """In no particular calendar. `month` and `day` are 0 where the text has none."""

    year: int
    month: int
    day: int
    hour: int
    minute: int
    second: int


def month_named(word: str) -> int | None:
    word = word.strip().lower()
    return next((i + 1 for i, name in enumerate(MONTH_NAMES) if word in (name, name[:3], name[:4])), None)


def parse_date(text: str) -> Date | None:
    """On the writer's own clock: in UTC, a mean dated 1 July in Berlin would fall in June."""
    text = " ".join(text.lower().replace("\0", " ").split())
    for form in _FORMS:
        if match := form.fullmatch(text):
            parts = {name: match[name] or "0" for name in Date._fields}
            if not parts["month"].isdigit():
                parts["month"] = str(month_named(parts["month"]) or 99)
            date = Date(*map(int, parts.values()))
            if date.month <= 12 and date.day <= 31 and date.hour < 24 and max(date[4:]) < 60:
                return date
    return None
