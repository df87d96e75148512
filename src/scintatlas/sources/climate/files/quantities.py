"""Which quantity a variable holds: by CF standard name, then by known name, then by long name."""

import re
from dataclasses import dataclass
from typing import get_args

from scintatlas.config.climate_files import HumidityKind
from scintatlas.sources.climate.files.units import parse_unit, unstated

HUMIDITIES: tuple[str, ...] = get_args(HumidityKind)  # the most direct first

_STANDARD_NAMES = {
    "air_temperature": "temperature",
    "dew_point_temperature": "dew_point",
    "dew_point_depression": "dew_point_depression",
    "relative_humidity": "relative_humidity",
    "specific_humidity": "specific_humidity",
    "humidity_mixing_ratio": "mixing_ratio",
    "water_vapor_partial_pressure_in_air": "vapour_pressure",
    "water_vapor_pressure": "vapour_pressure",
    "mass_concentration_of_water_vapor_in_air": "vapour_density",
    "surface_air_pressure": "pressure",
}
# In lower case, with only letters and digits.
_NAMES = {
    "temperature": "tas t2m 2t t2 trefht tref tmp2m temp2m tair tavg tmean t2mmean tg tmp temp air ta t",
    "maximum_temperature": "tasmax tmax tmx tx tmmx t2mmax mx2t trefhtmx maxt",
    "minimum_temperature": "tasmin tmin tmn tn tmmn t2mmin mn2t trefhtmn mint",
    "dew_point": "d2m 2d td2m td2 t2mdew tdps tdew tdmean dpt dpt2m dewpt dewp dew td",
    "dew_point_depression": "depr depr2m",
    "relative_humidity": "hurs rh2m rh2 r2 2r rhrefht rhum relhum relhum2m rhs hur rh hu r",
    "specific_humidity": "huss qv2m q2m q2 sh2 2sh qrefht shum spfh spfh2m sph qair hus qv q",
    "vapour_pressure": "vap vapr vp pv ea e",
    "vapour_density": "abshum",
    "pressure": "ps sp psfc psurf pressfc pres",
}
_KNOWN = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_EXTREME_NAME = re.compile(rf"(?:{'|'.join(_KNOWN)})?(max|min)")  # hursmin, tasmaxAdjust, MinRH
_PHRASES = {
    "dew_point_depression": r"dew ?point (temperature )?depression",
    "dew_point": r"dew ?point",
    "relative_humidity": r"rel(ative)? ?hum",
    "specific_humidity": r"spec(ific)? ?hum",
    "mixing_ratio": r"(vapou?r|humidity) (mass )?mixing ratio|^mixing ratio|^qv at 2 m",
    "vapour_pressure": r"vapou?r ?(partial )?pressure|pressure of water vapou?r",
    "vapour_density": r"vapou?r density|absolute humidity",
    "pressure": r"(surface|station) ?(air )?pressure|pressure (at )?(the )?surface|^(air )?pressure$",
    "temperature": r"temperature|\bair ?temp\b",
}
_SOMETHING_ELSE = re.compile(
    r"\b(soil|below ground|skin|sea (surface|water|ice)|sea ?level|msl|sst|snow|lake|cloud|tropopause|"
    r"(land surface|(?<!above )ground|ice|water) temp\w*|brightness|radia\w+|potential|virtual|equivalent|"
    r"apparent|wet ?bulb|anomal\w+|deficit|saturat\w+ (\w+ )?(vapou?r|specific)|variance|deviation|std\w*|"
    r"spread|errors?|uncertainty|bias(?! (corr|adj))|count|number of|range|tendency|flux|column|integrated|"
    r"effective|flags?|trend|difference|seasonality)\b"
)
_BOTH_ENDS = re.compile(r"\bmax.*\bmin|\bmin.*\bmax")  # the mean of the two
_SKIN = re.compile(r"(?<!near )(?<!air )\bsurface temperature")
# As converters from GRIB name the ground's own temperature.
_GRIB_GROUND = re.compile(r"ground or water surface|^tmp (surface|gds\d+ sfc)\b")
_OF_AIR = re.compile(r"\bair temp")
_DESCRIPTIONS = ("long_name", "level_desc", "level_type")
_AT_SCREEN = re.compile(r"\b(2|1 5) ?(m|met(er|re)s?)\b|near surface|reference height|screen")
_SCREEN_NAME = re.compile(r".*(2|refht).*|tas(max|min)?|hu[rs]s|tdps")

SURFACE, NEAR, ALOFT = range(3)


@dataclass(frozen=True, order=True)
class Match:
    """The lesser of two is the better."""

    level: int
    vague_height: bool
    evidence: int
    kind: str


def identify(name: str, attrs: dict[str, str], level: int) -> Match | None:
    """`level` is what the variable's vertical coordinate says; its description may raise it."""
    standard, units = attrs.get("standard_name", "").strip().lower(), attrs.get("units")
    text = _described(name, attrs)
    # Some producers give air temperature the ground's standard name, and say in words what it is.
    of_air = _AT_SCREEN.search(text) or _OF_AIR.search(words(attrs.get("long_name", "")))
    if _SOMETHING_ELSE.search(text) or (standard == "surface_temperature" and not of_air):
        return None
    squeezed = re.sub(r"[^a-z0-9]", "", name.lower())
    known = _KNOWN.get(squeezed) or _KNOWN.get(words(name).partition(" ")[0])
    described = _phrase(attrs.get("long_name", "")) or _phrase(name) or _phrase(standard)
    clues = [_STANDARD_NAMES.get(standard), known, described]
    if not clues[0] and known and described and not known.endswith(described):
        clues[1] = None  # a short name means other things to other producers
    evidence, kind = next(((i, kind) for i, kind in enumerate(clues) if kind), (0, None))
    if kind == "temperature" and known and (known == "dew_point" or known.endswith("_temperature")):
        kind = known
    if kind == "temperature" and described == "dew_point":
        kind = described
    at_screen = bool(_AT_SCREEN.search(text) or _SCREEN_NAME.fullmatch(squeezed))
    if kind is None or (evidence == 2 and _SKIN.search(text) and not (at_screen or of_air)):
        return None
    if kind == "temperature" and not at_screen and _GRIB_GROUND.search(text):
        return None
    doubtful = evidence == 2 or (evidence == 1 and not described and len(squeezed) < 3 and not at_screen)
    if doubtful and units and not unstated(units) and parse_unit(units, kind) is None:
        return None
    if end := _extreme(name, attrs):
        if not kind.endswith("temperature"):
            return None
        if kind == "temperature" and not _BOTH_ENDS.search(text):
            kind = f"{end}_temperature"
    if height := re.search(r"\b(\d+) ?(hpa|mb|millibars?)\b", text):
        level = max(level, pressure_level(float(height[1])))
    elif height := re.search(r"\b(\d\d+) ?(m|met(er|re)s?)(\b|above)", text):
        level = max(level, height_level(float(height[1])))
    elif level == SURFACE and re.search(r"\b(isobaric|isbl)\b", text):
        level = ALOFT
    return Match(level, not at_screen, evidence, kind)


def extreme_of(name: str, attrs: dict[str, str]) -> str | None:
    """Whether a variable holds a "maximum" or a "minimum" in place of a mean."""
    if match := identify(name, attrs, SURFACE):
        return match.kind.partition("_")[0] if match.kind.endswith("imum_temperature") else None
    return None if _BOTH_ENDS.search(_described(name, attrs)) else _extreme(name, attrs)


def _extreme(name: str, attrs: dict[str, str]) -> str | None:
    text = " ".join([_described(name, attrs), *time_methods(attrs)])
    end = re.search(r"\b(max|min)(imum)?\b", text) or _EXTREME_NAME.match(words(name).replace(" ", ""))
    return f"{end[1]}imum" if end else None


def _described(name: str, attrs: dict[str, str]) -> str:
    return words(" ".join([name, *(attrs.get(attr, "") for attr in ("standard_name", *_DESCRIPTIONS))]))


def pressure_level(pressure_hpa: float) -> int:
    return NEAR if pressure_hpa >= 950 else ALOFT


def height_level(height_m: float) -> int:
    return SURFACE if height_m <= 3 else NEAR if height_m <= 100 else ALOFT


def time_methods(attrs: dict[str, str]) -> list[str]:
    """What `cell_methods` says was done along time: mean, point, maximum and so on."""
    return re.findall(r"time: *(\w+)", attrs.get("cell_methods", "").lower())


def is_known_name(word: str) -> bool:
    return word.lower() in _KNOWN


def words(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", " ", text.lower()).strip()


def _phrase(text: str) -> str | None:
    return next((kind for kind, phrase in _PHRASES.items() if re.search(phrase, words(text))), None)
