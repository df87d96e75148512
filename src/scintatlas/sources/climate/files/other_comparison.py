"""The second opinion on rainfall, the columns of water and the terrain."""

import numpy as np

from scintatlas.errors import InputError
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.files.comparison import Nodes, Opinion
from scintatlas.sources.climate.files.other_plan import OtherPlan
from scintatlas.sources.climate.files.rain import Rainfall
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.sampling import Sites

_GROSS_RATIO = 3
_MILD_C = 3  # a month's mean, above which little falls as snow
_WETTEST_MM = 20_000  # a year; the wettest places on record average about 12,000
_USUAL_LIQUID_KG_M2 = (0.001, 0.8)


def compare_other(plan: OtherPlan, means: np.ndarray, key: str) -> Opinion:
    opinion = Opinion(key)
    if nodes := Nodes.of(plan.parts[0].grid, means):
        compare = {"rain": _rain, "vapour_column": _vapour, "cloud_liquid": _liquid, "terrain": _terrain}
        compare[plan.role](opinion, plan, nodes)
    return opinion


def _is_gross(own: float, itu: float, *, floor: float) -> bool:
    """`floor` keeps a ratio of two small amounts from counting."""
    return not 1 / _GROSS_RATIO < (own + floor) / (itu + floor) < _GROSS_RATIO


def _rain(opinion: Opinion, plan: OtherPlan, nodes: Nodes) -> None:
    series, own = plan.parts[0], np.maximum(nodes.values, 0)
    assert isinstance(series, Rainfall)
    # Precipitation includes snow, of which the ITU's maps leave much out: they have none in inner Antarctica.
    mild = ItuMaps(monthly=True).at(nodes.sites).temperature_c > _MILD_C
    itu = itu_maps.monthly_rain_mm(nodes.sites)
    own_mm, itu_mm = 12 * nodes.mean(own * mild), 12 * nodes.mean(itu * mild)
    when = "a year" if mild.all() else "a year, cold months aside,"
    amount = f"{own_mm:,.{0 if own_mm >= 10 else 2}f} mm {when}"
    opinion.findings.append(f"{amount} against {itu_mm:,.0f}" if mild.any() else "too cold to compare")
    if (whole_mm := 12 * nodes.mean(own)) > _WETTEST_MM and not mild.any():
        opinion.doubt_unit(series.fields, f"gives {whole_mm:,.0f} mm a year", impossible=True)
    if _is_gross(own_mm, itu_mm, floor=20):
        likely = series.likely_units(own_mm / itu_mm) if own_mm and itu_mm else []
        fault = f"gives {amount} where the ITU's maps have {itu_mm:,.0f}"
        opinion.doubt_unit(series.fields, fault, likely, impossible=whole_mm > _WETTEST_MM)
        return

    def roots(sites: Sites) -> np.ndarray:  # which keep the wettest cells from deciding alone
        return np.sqrt(itu_maps.monthly_rain_mm(sites))

    if mild.any() and opinion.check_layout(series, nodes, np.sqrt(own), roots, noise=2):
        # One place's rainy season, or a few years', may well be a month out.
        exact = nodes.rows.size >= 50 and (series.normals or series.covered().min() >= 10)
        opinion.check_seasons(series, nodes, own * mild, itu * mild, swing=0.4 * itu_mm / 12 + 5, exact=exact)


def _vapour(opinion: Opinion, plan: OtherPlan, nodes: Nodes) -> None:
    def median(sites: Sites) -> np.ndarray:
        maps = itu_maps.water_vapour.values[itu_maps.LEVELS_PERCENT.index(50)]
        return itu_maps.vapour(sites, altitude_km=itu_maps.altitude_km(sites), maps=maps)[1]

    own, itu = nodes.mean(nodes.values), nodes.mean(median(nodes.sites))
    opinion.findings.append(f"{own:.1f} kg/m² against a median of {itu:.1f}")
    if _is_gross(own, itu, floor=0.5):
        opinion.doubt_unit(
            plan.parts[0].fields, f"averages {own:.3g} kg/m² where the ITU's maps have {itu:.1f}"
        )
    else:
        opinion.check_layout(plan.parts[0], nodes, nodes.values.mean(axis=0)[None], median, noise=3)


def _liquid(opinion: Opinion, plan: OtherPlan, nodes: Nodes) -> None:
    """The maps that we carry have no mean of it."""
    own, (low, high), series = nodes.mean(nodes.values), _USUAL_LIQUID_KG_M2, plan.parts[0]
    opinion.findings.append(f"no map to compare with, and it averages {own:.2g} kg/m²")
    if -1 in plan.signs and nodes.mean(nodes.values < -0.001) > 0.05:
        raise InputError(
            f"{series.label} is often less than the ice in {plan.parts[1].label}, so it may be liquid alone, "
            f"as in some models; if so, name it in {opinion.key}.cloud_liquid_variable"
        )
    if not low < own < high:
        opinion.doubt_unit(series.fields, f"averages {own:.2g} kg/m², where {low} to {high} is usual")


def _terrain(opinion: Opinion, plan: OtherPlan, nodes: Nodes) -> None:
    series, heights = plan.parts[0], np.maximum(nodes.values, 0)
    own, itu = nodes.mean(heights), nodes.mean(itu_maps.altitude_km(nodes.sites))
    opinion.findings.append(f"{own * 1000:,.0f} m against {itu * 1000:,.0f}")
    if not _is_gross(own, itu, floor=0.25):
        opinion.check_layout(series, nodes, heights, itu_maps.altitude_km, noise=0.3)
        return
    fault = f"averages {own * 1000:,.0f} m where the ITU's maps have {itu * 1000:,.0f}"
    if not plan.named and series.fields[0].name.lower() in ("z", "hgt"):  # also the names of a level aloft
        raise InputError(
            f"{series.label}, taken for the terrain, {fault}; set {opinion.key}.terrain_variable to none, "
            "or to its name if it is the terrain"
        )
    opinion.doubt_unit(series.fields, fault)
