"""Numbers as people type them, with their units and their possible ranges."""

import math
import re

from scintatlas.sources.stations.rain import RAIN, RAIN_UNITS, unit_of
from scintatlas.sources.text import Exact


def _spelt(scale: float, spellings: str, offset: float = 0.0) -> dict[str, tuple[float, float]]:
    return dict.fromkeys(spellings.split(), (scale, offset))


_LENGTHS = _spelt(1, "m meter meters metre metres metros м 米") | _spelt(0.3048, "ft feet foot ′")

# Per quantity and spelling, the scale and offset that give the unit in the quantity's name.
UNITS = {
    "altitude_m": _LENGTHS | _spelt(1000, "km kilometer kilometers kilometre kilometres"),
    "elevation_deg": _spelt(1, "deg degree degrees °") | _spelt(180 / math.pi, "rad radians"),
    "antenna_diameter_m": _LENGTHS
    | _spelt(0.01, "cm")
    | _spelt(1e-3, "mm")
    | _spelt(0.0254, "in inch inches"),
    "temperature_c": _spelt(1, "c degc celsius")
    | _spelt(1, "k degk kelvin", -273.15)
    | _spelt(5 / 9, "f degf fahrenheit", -32 * 5 / 9),
    "relative_humidity_percent": _spelt(1, "% percent pct") | _spelt(100, "fraction"),
    "vapour_pressure_hpa": _spelt(1, "hpa mb mbar millibar") | _spelt(0.01, "pa") | _spelt(10, "kpa"),
    **RAIN_UNITS,
}
RANGES = {
    "altitude_m": (-500.0, 9000.0),
    "elevation_deg": (0.0, 90.0),
    "antenna_diameter_m": (0.01, 500.0),
    "temperature_c": (-90.0, 60.0),
    "relative_humidity_percent": (0.0, 100.0),
    "vapour_pressure_hpa": (0.0, 80.0),
    "rain_mm": (0.0, 10_000.0),  # the wettest month on record had 9,300 mm
    "rain_rate_mm_h": (0.0, 400.0),
}
MISSING = {
    "",
    "-",
    "--",
    "–",
    "—",
    "?",
    ".",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "none",
    "unknown",
    "tbd",
}

_QUANTITY = re.compile(r"([-+]?)\s*([.,]?\d(?:[\d.,]|[\s'’](?=\d{3}(?!\d)))*)(e[-+]?\d{1,3})?\s*(\D.*)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,\s'’])\d{3}(?:\1\d{3})*")


def parse_quantity(text: str, role: str, *, unit: str | None = None, decimal: str | None = None) -> float:
    """A cell in the unit of `role`, or NaN if it is blank. A unit in the cell comes before `unit`."""
    lower = text.lower().replace("−", "-").replace("–", "-")
    if lower in MISSING:
        return math.nan
    if role == "rain_mm" and lower in ("t", "tr", "trace"):
        return 0.0
    match = _QUANTITY.fullmatch(lower.lstrip("'"))
    if not match or (role not in RAIN and re.search(r"\d", match[4] or "")):
        raise ValueError("is not a number; mend it or leave it blank")
    sign, digits, exponent, suffix = match.groups("")
    number = float(sign + _plain_digits(digits, "." if isinstance(text, Exact) else decimal) + exponent)
    if suffix:
        unit = spelling(suffix, role)
        if unit not in UNITS[role]:
            raise ValueError(f"has an unknown unit; use {', '.join(list(UNITS[role])[:1])} or none")
    scale, offset = UNITS[role][unit] if unit else (1, 0)
    return number * scale + offset


def spelling(unit: str, role: str) -> str:
    """A unit as a cell has it, in the form of the keys of UNITS."""
    if role in RAIN:
        return unit_of(unit) or unit
    return re.sub(r"^[°º]\s*(?=\w)|\s*(a\.?m?\.?s\.?l|msl)?\.?$", "", unit.lower()).replace("'", "′")


def _plain_digits(digits: str, decimal: str | None) -> str:
    """Without thousands separators, and with a decimal point."""
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        if decimal is None:
            raise ValueError("may be a decimal or thousands; set stations.decimal to '.' or ','")
        return digits.replace(",", ".") if digits[-4] == decimal else digits[:-4] + digits[-3:]
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if _GROUPED.fullmatch(digits):
        return re.sub(r"\D", "", digits)
    parts = re.fullmatch(r"(.+)([.,])(\d+)", digits)
    if parts and parts[2] not in parts[1] and _GROUPED.fullmatch(parts[1]):
        return re.sub(r"\D", "", parts[1]) + "." + parts[3]
    raise ValueError("is not a number; mend it or leave it blank")
