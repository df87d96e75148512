"""Units as people spell them, and whether values can be in them."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from scintatlas.errors import InputError
from scintatlas.physics.humidity import ZERO_CELSIUS_K


@dataclass(frozen=True)
class Unit:
    """`value * scale + offset` is in the unit that the formulas take.

    For precipitation that is millimetres `per` "day", "month" or "run" (a running total), or "" if unsaid.
    """

    scale: float
    offset: float = 0.0
    per: str = ""


@dataclass(frozen=True)
class Measure:
    """A quantity's units by their usual names, its possible values, and units told apart by size alone.

    `bulk` is where the median of the values lies, if that is narrower than what is possible.
    """

    units: dict[str, Unit]
    low: float
    high: float
    guesses: tuple[str, ...]
    bulk: tuple[float, float] = (-np.inf, np.inf)


_DEGREES = {"K": Unit(1, -ZERO_CELSIUS_K), "degC": Unit(1), "degF": Unit(5 / 9, -160 / 9)}
_PRESSURES = {"hPa": Unit(1), "Pa": Unit(0.01), "kPa": Unit(10), "mmHg": Unit(1.333224)}
_TEMPERATURE = Measure(_DEGREES, -95, 62, ("K", "degC", "0.1 K"))
_MASS_RATIO = Measure(
    {"kg/kg": Unit(1), "g/kg": Unit(1e-3), "fraction": Unit(1)}, -0.002, 0.06, ("kg/kg", "g/kg")
)
MEASURES = {
    "temperature": _TEMPERATURE,
    "maximum_temperature": _TEMPERATURE,
    "minimum_temperature": _TEMPERATURE,
    "dew_point": Measure(_DEGREES, -98, 45, _TEMPERATURE.guesses),
    "dew_point_depression": Measure({n: Unit(u.scale) for n, u in _DEGREES.items()}, -10, 80, ("K",)),
    # Some models reach several hundred percent in the polar night.
    "relative_humidity": Measure(
        {"percent": Unit(1), "fraction": Unit(100)},
        -10,
        900,
        ("percent", "fraction", "0.01 percent"),
        (2, 160),
    ),
    "specific_humidity": _MASS_RATIO,
    "mixing_ratio": _MASS_RATIO,
    "vapour_pressure": Measure(_PRESSURES, -2, 90, ()),
    "vapour_density": Measure({"g/m3": Unit(1), "kg/m3": Unit(1000)}, -2, 65, ("kg/m3", "g/m3")),
    "pressure": Measure(_PRESSURES, 250, 1150, ("Pa", "hPa", "kPa")),
}
_COLUMNS = {"kg/m2": Unit(1), "g/m2": Unit(1e-3), "mm": Unit(1), "cm": Unit(10), "g/cm2": Unit(10)}
_DEPTHS = {"mm": Unit(1), "kg/m2": Unit(1), "cm": Unit(10), "m": Unit(1000), "in": Unit(25.4)}
_HEIGHTS = {"m": Unit(1e-3), "km": Unit(1), "ft": Unit(0.3048e-3), "m2/s2": Unit(1e-3 / 9.80665)}
# Of the fields that only `drives` needs, in mm, kg/m² and km.
_OTHER_MEASURES = {
    "rain": Measure(_DEPTHS, -0.5, 9500, ()),
    "vapour_column": Measure(_COLUMNS | {"m": Unit(1000)}, -1, 120, ("kg/m2",)),
    "cloud_liquid": Measure(_COLUMNS, -0.1, 10, ("kg/m2", "g/m2"), (-0.1, 1.5)),
    "terrain": Measure(_HEIGHTS, -11.1, 9, ("m",)),
}
_PERIODS_S = {
    "s(ec(ond)?s?)?": 1,
    "min(ute)?s?": 60,
    "h(ou)?r?s?": 3600,
    "d(ays?)?": 86_400,
    "y(ea)?r|a": 31_557_600,
}

_DEGREE = r"(deg(ree)?s?|°)?"
_SPELLINGS = {
    "K": rf"{_DEGREE}(k|kelvins?)",
    "degC": rf"{_DEGREE}(c|cel[sc]ius|centigrade)|oc",
    "degF": rf"{_DEGREE}(f|fahrenheit)",
    "percent": r"%(rh)?|percent(age)?|pct",
    "fraction": r"1|0-1|0to1|frac(tion)?|ratio|proportion|dimensionless|unitless",
    "kg/kg": r"kg/kg|g/g",
    "g/kg": r"g/kg",
    "g/m3": r"g/m3",
    "kg/m3": r"kg/m3",
    "Pa": r"pa|pascals?|n/m2",
    "hPa": r"hpa|hect[ao]-?pascals?|mb|mbars?|millibars?",
    "kPa": r"kpa|kilopascals?",
    "mmHg": r"mmhg|torr",
    "kg/m2": r"(kg|l)(/m2|m-2)",
    "g/m2": r"g/m2",
    "g/cm2": r"g/cm2|gc/m2",
    "mm": r"mm|millimet(er|re)s?",
    "cm": r"cm|centimet(er|re)s?",
    "m": r"(m|met(er|re)s?)(a?m?sl|above(mean)?sealevel)?|gpm",
    "km": r"km|kilomet(er|re)s?",
    "in": r"in(ch(es)?)?",
    "ft": r"ft|f[eo]{2}t",
    "m2/s2": r"m\+?2(/s2|s-2)|j/kg",
}
_UNSTATED = ("", "-", "none", "unknown", "n/a", "na", "~")


def measure_of(kind: str) -> Measure:
    return (MEASURES | _OTHER_MEASURES)[kind]


def unstated(text: str | None) -> bool:
    return (text or "").strip().lower() in _UNSTATED


def parse_unit(text: str, kind: str) -> Unit | None:
    """The unit that `text` spells, if `kind` can be in it. "0.1 K", "K/10" and "K*10" are all tenths."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).lower().replace("−", "-")
    factor, text = 1.0, text.strip()
    if match := re.fullmatch(r"(\d*\.?\d+(?:e[-+]?\d+)?)\s*[ *]\s*((?!to)[a-z°%].*)", text):
        factor, text = float(match[1]), match[2]
    elif match := re.fullmatch(r"(.*[a-z%](?:-\d)?)\s*[*/x]\s*(10+)", text):
        factor, text = 1 / float(match[2]), match[1]
    elif re.fullmatch(r"1\.0*|0\.0*1|1e-0?\d", text):
        factor, text = float(text), "1"
    text = re.sub(r"[\s_.*^()\[\]{}]", "", text)
    text = re.sub(r"gram(me)?s?|(?<![a-z])(grs?|gms?)(?=/|per|k)", "g", text).replace("kilog", "kg")
    text = re.sub(r"(?<=[gn])per", "/", text)
    text = re.sub(r"(k?g)-1$", r"/\1", re.sub(r"m-([23])$", r"/m\1", text))
    if not 0 < factor < np.inf:
        return None
    for name, unit in measure_of(kind).units.items():
        if re.fullmatch(_SPELLINGS[name], text):
            return Unit(unit.scale * factor, unit.offset)
        if kind == "rain" and (rate := _precipitation(text, _SPELLINGS[name], unit.scale * factor)):
            return rate
    return None


def _precipitation(text: str, depth: str, scale: float) -> Unit | None:
    """A depth of water, and after it a period if there is one: mm/3h, kgm-2s-1, mofwaterperday."""
    water = r"(of)?(liquid)?(water|h2o)?(equivalent|eq|we)?"
    match = re.fullmatch(rf"({depth}){water}(/|per)?(?P<count>[1-9]\d*)?(?P<period>[a-z]*)(-1)?", text)
    if not match:
        return None
    count, period = int(match["count"] or 1), match["period"]
    named = {"": "", "step": "", "timestep": "", "accumulated": "run", "mo": "month", "mon": "month"}
    if not match["count"] and (period in named or period == "month"):
        return Unit(scale, per=named.get(period, period))
    seconds = next((s for spelling, s in _PERIODS_S.items() if re.fullmatch(spelling, period)), None)
    return Unit(scale * 86_400 / (seconds * count), per="day") if seconds else None


def settle_unit(
    text: str | None, kind: str, measure: Measure, sample: np.ndarray, *, setting: str
) -> tuple[str, Unit]:
    """The unit of the finite values in `sample`: the one stated if they bear it out, else a safe guess."""

    def fitting(names: tuple[str, ...]) -> list[tuple[str, Unit]]:
        return [(n, unit) for n in names if (unit := parse_unit(n, kind)) and fits(sample, unit, measure)]

    # Many producers label a percentage as dimensionless.
    vague = kind == "relative_humidity" and parse_unit(text or "", kind) == Unit(100)
    stated = () if text is None or unstated(text) else (text, "percent") if vague else (text,)
    if found := fitting(stated or measure.guesses):
        if not stated and found[0][0] == "K" and fitting(("0.1 degC",)) and not np.any(sample % 1):
            raise InputError(f"no unit is stated for these whole numbers; set {setting} to K or '0.1 degC'")
        return found[0]
    likely = [name for name, _ in fitting(tuple(dict.fromkeys((*measure.guesses, *measure.units))))]
    if kind == "rain":  # any depth has rates that fit
        likely = []
    if measure is _TEMPERATURE and not np.any(sample % 1) and fitting(("0.1 degC",)):
        likely.insert(0, "'0.1 degC'")
    fix = f"set {setting} to {' or '.join(likely)}" if likely else f"check the variable, or set {setting}"
    values, what = f"values from {sample.min():.4g} to {sample.max():.4g}", kind.replace("_", " ")
    if not stated:
        raise InputError(f"no unit is stated, and {values} do not settle it; {fix}")
    if parse_unit(stated[0], kind) is None:
        raise InputError(f"'{text}' is not a unit of {what}; {fix}")
    raise InputError(f"{values} are not plausible as {what} in '{text}'; {fix}")


def fits(sample: np.ndarray, unit: Unit, measure: Measure) -> bool:
    """Judged by the bulk of the values, so that a few odd cells decide nothing."""
    values = sample * unit.scale + unit.offset
    possible = (values >= measure.low) & (values <= measure.high)
    if not possible.any() or not measure.bulk[0] <= np.median(values[possible]) <= measure.bulk[1]:
        return False
    # One impossible value, however often it comes, is a mark for missing data.
    return possible.mean() > 0.98 or np.ptp(values[~possible]) == 0
