"""Which variables hold precipitation, the columns of water, and terrain. Only `drives` needs them."""

import re
from dataclasses import dataclass

from scintatlas.sources.climate.files.quantities import ALOFT, time_methods, words
from scintatlas.sources.climate.files.units import parse_unit, unstated


@dataclass(frozen=True)
class Quantity:
    """`names` are in order of preference. A description must have `phrase`, or with a known name `hint`."""

    measure: str
    standard_names: str
    names: str
    hint: str
    phrase: str = "(?!)"


_RAIN = r"precip(?!itable)|rain"
_COLUMN = r"column|path|integra(l|ted)|content"
# The narrower phrases come first.
QUANTITIES = {
    "convective_rain": Quantity(
        "rain",
        "convective_precipitation_(flux|amount)|lwe_(thickness_of_)?convective_precipitation_(rate|amount)",
        "precc cp prc rainc acpcp cprat preccon mcpr avgcpr",
        _RAIN,
        rf"^(?!.*(large scale|total)).*(?<!non )\bconvective ({_RAIN})",
    ),
    "large_scale_rain": Quantity(
        "rain",
        "(lwe_(thickness_of_)?)?(stratiform|large_scale)_precipitation_(flux|amount|rate)",
        "precl lsp rainnc ncpcp mlspr avglsprate",
        _RAIN,
        rf"^(?!.*total).*(large scale|stratiform|non convective) (stable )?({_RAIN})",
    ),
    "liquid_rain": Quantity("rain", "rainfall_flux", "rainf prra", _RAIN),
    "snowfall": Quantity("rain", "snowfall_flux", "snowf prsn", "snow"),
    "rain": Quantity(
        "rain",
        "(lwe_(thickness_of_)?)?precipitation_(flux|amount|rate)|(thickness_of_)?rainfall_(amount|rate)",
        "pr tp prect prectotcorr prectot prate pre precip precipitation prec prcp ppt rr apcp totprec "
        "mtpr avgtprate tprate totalprecipitationsum totalprecipitation rainfftavg rainfall rain",
        _RAIN,
        r"^(?!.*(cumulus|shallow|anvil|grid scale|resolved)).*(precipitation|\bprecip\b|rainfall)",
    ),
    "vapour_column": Quantity(
        "vapour_column",
        "atmosphere_(mass_content_of_water_vapor|water_vapor_content)"
        "|lwe_thickness_of_atmosphere_(mass_content_of_water_vapor|water_vapor_content)",
        "tcwv prw tqv tmq prwtr pwat pwv iwv",
        "vapou?r|water",
        rf"precipitable water|^(?=.*({_COLUMN})).*vapou?r",
    ),
    "cloud_condensed": Quantity(
        "cloud_liquid",
        "atmosphere_(mass_content_of_cloud_condensed_water|cloud_condensed_water_content)",
        "clwvi tgcldcwp cwat",
        "cloud|water",
        r"condensed water path|liquid (and |plus )?ice",
    ),
    "cloud_ice": Quantity(
        "cloud_liquid",
        "atmosphere_(mass_content_of_cloud_ice|cloud_ice_content)",
        "clivi tgcldiwp tciw tqi",
        "ice",
    ),
    "cloud_liquid": Quantity(
        "cloud_liquid",
        "atmosphere_(mass_content_of_cloud_liquid_water|cloud_liquid(_water)?_content)",
        "lwpallsky tclw tql tgcldlwp cllvi lwp",
        "liquid|cloud",
        rf"^(?=.*({_COLUMN})).*(cloud liquid|liquid water)",
    ),
    "terrain": Quantity(
        "terrain",
        "surface_altitude|surface_geopotential|altitude|height_above_mean_sea_level",
        "orog oro hsurf phis zsfc elev elevation dem topo terrain alt altitude hgt z",
        "height|elevation|orography|geopotential|altitude|terrain|topography",
        r"orography|topography|terrain (height|elevation)|surface (altitude|elevation|geopotential)",
    ),
}
_SOMETHING_ELSE = re.compile(
    r"\b(anomal\w+|variance|deviation|std\w*|spread|errors?|uncertainty|bias(?! (corr|adj))|count|number of|"
    r"frequency|probability|fraction|duration|days|type|index|quality|flags?|trend|difference|seasonality|"
    r"max(imum)?|min(imum)?|wettest|driest|percentile|tendency|[cd]\w+vergence|transport|\w+ward|"
    r"supercooled|in cloud|cloudy|soil|canopy|evaporation|slope|angle|anisotropy|"
    r"sub ?grid\w*|\d+ ?(hpa|mb))\b"
)
_FROZEN = re.compile(r"^(?!.*(rain|liq)).*(snow|solid|frozen|\bice\b|graupel|hail)")


def identify_other(name: str, attrs: dict[str, str], level: int) -> tuple[str, int] | None:
    """A key of QUANTITIES, and a rank that is lower for the better of two such variables."""
    standard, long_name = attrs.get("standard_name", "").strip().lower(), words(attrs.get("long_name", ""))
    text = " ".join([words(name), long_name, words(standard), *time_methods(attrs)])
    if _SOMETHING_ELSE.search(text):
        return None
    squeezed, units = words(name).replace(" ", ""), attrs.get("units", "")
    clues = []
    for kind, quantity in QUANTITIES.items():
        names = quantity.names.split()
        rank = names.index(squeezed) if squeezed in names else len(names)
        could_be = unstated(units) or parse_unit(units, quantity.measure) is not None
        agrees = re.search(quantity.hint, long_name)
        # A short name means other things to other producers.
        bare = could_be and (" " not in long_name or squeezed in long_name.split())
        frozen = quantity.measure == "rain" and _FROZEN.search(text)
        if squeezed in names and (agrees or bare):
            clues.append((0, kind, rank))
        elif re.fullmatch(quantity.standard_names, standard) and (kind == "snowfall" or not frozen):
            clues.append((1, kind, rank))
        elif could_be and not frozen and re.search(quantity.phrase, long_name or words(name)):
            clues.append((2, kind, rank + 1))
    if not clues:
        return None
    _, kind, rank = min(clues, key=lambda clue: clue[0])
    aloft = level == ALOFT or attrs.get("levels")
    return None if kind == "terrain" and aloft else (kind, rank)


def is_other_name(word: str) -> bool:
    return any(word.lower() in quantity.names.split() for quantity in QUANTITIES.values())
