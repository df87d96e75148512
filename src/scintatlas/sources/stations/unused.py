"""Warnings of columns that are only carried through, though their headers suggest that they count."""

import re
from collections.abc import Collection

from scintatlas.errors import listed, shown
from scintatlas.sources.stations.columns import Chosen
from scintatlas.sources.stations.headers import is_bare_part, meaning
from scintatlas.sources.stations.table import RawTable
from scintatlas.sources.text import words

# Patterns are searched in a header's words. A header counts for the first quantity that it resembles.
_ELEVATION, _ANGLE = "(elevation|elev|el)", "(angle|deg|degrees?|°|pointing|look|path|sat|satellite)"
_LIKE_A_COLUMN = {
    "rain_rate_mm_h": r"rain(fall)? ?(rate|intensity)|r 0 ?01",
    "rain_mm": "rain|rainfall|precip|precipitation|prcp",
    "elevation_deg": rf"{_ELEVATION} (.* )?{_ANGLE}|({_ANGLE}|min|minimum) (.* )?{_ELEVATION}|^el$|"
    rf"^ant(enna)? {_ELEVATION}$|look angle",
    "antenna_diameter_m": r"diameter|diam|dia|(dish|aperture|reflector|antenna|ant) (size|m|cm|ft)|"
    r"^(dish|aperture)$",
    "altitude_m": r"^(?!.*\bantenna\b).*\b(altitude|alt|elevation|elev|height|h|z|amsl|asl)",
    "temperature_c": r"^(?!.*\b(noise|system|sys|antenna|lna|lnb|sky|dew|dewpoint)\b).*\b"
    "(temperature|temp|tmax|tmin|tas|t 2 m)",
    "relative_humidity_percent": "humidity|rh|dew ?point|vapou?r",
}
_SET_BY_THE_SCENARIO = (
    r"freq(uency)?(?! band)|eirp|g t|efficiency|polari[sz]ation|availability|(antenna|ant) gain|gain dbi|"
    r"(noise|system) (temp|temperature|figure|k)|(sat|satellite|orbital) (lon|long|longitude|slot|position)|"
    r"n ?wet|rain (height|zone|region)"
)
NOT_A_COLUMN = "a list cannot set what"
_STANDS_FOR = {"relative_humidity_percent": "vapour_pressure_hpa"}


def _resembles(header: str, pattern: str) -> bool:
    return re.search(rf"(?<!\S)(?:{pattern})(?!\S)", " ".join(words(header))) is not None


def warn_of_unused(table: RawTable, chosen: Chosen, *, used: Collection[int], read: Collection[str]) -> None:
    """`read` are the quantities that the list gave. One that `chosen` names, even as null, is settled."""
    settled = {*read, *("altitude_m" if key.startswith("altitude_") else key for key in chosen)}
    fixed = []
    for index, header in enumerate(table.headers):
        if index in used or len(header) > 100 or meaning(header) or is_bare_part(header):
            continue
        role = next((role for role, pattern in _LIKE_A_COLUMN.items() if _resembles(header, pattern)), None)
        if _resembles(header, _SET_BY_THE_SCENARIO):
            fixed.append(shown(header))
        elif role and settled.isdisjoint({role, _STANDS_FOR.get(role)}) and any(table.text(index)):
            table.warn(
                f"{shown(header)} is only carried through; if it is {role}, name it in "
                f"stations.columns.{role}, and if not, set that to null"
            )
    if fixed:
        table.warn(f"{NOT_A_COLUMN} {listed(fixed)} may hold, which is only carried through")
