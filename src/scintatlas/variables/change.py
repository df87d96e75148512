"""The variables of a climate's change from the baseline."""

from dataclasses import replace

from scintatlas.variables import link, months, path
from scintatlas.variables.base import Kind, Variable

TERMS = ("scintillation", "gas", "cloud", "rain")
_COMPARED = (
    *("n_wet", "sigma_db", "fade_annual_db", "fade_worst_month_db", "gas_db", "cloud_db", "rain_db"),
    *("attenuation_db", "margin_db", "margin_worst_month_db", "availability_percent"),
    *("rain_rate_mm_h", "rain_mm", "margin_bad_year_db", "availability_bad_year_percent"),
    *("attenuation_monthly_db", "margin_monthly_db", "availability_monthly_percent"),
)
_ALONE = "With that term alone from this climate, less the baseline. The terms need not add up to the whole."


def margin_by(term: str) -> str:
    return f"delta_margin_by_{term}_db"


def availability_by(term: str) -> str:
    return f"delta_availability_by_{term}_percent"


def _change(of: Variable, name: str, long_name: str, comment: str, label: str) -> Variable:
    return replace(
        of,
        name=name,
        file="change",
        long_name=f"change in {long_name}",
        comment=comment,
        standard_name="",
        label=label,
        shown_units="points" if of.units == "percent" else of.shown_units,
        kind=Kind.CHANGE,
        of=of,
    )


DIFFERENCES = tuple(
    _change(v, f"delta_{v.name}", v.long_name, "This climate less the baseline.", v.label)
    for v in (*path.ALL, *link.ALL, *months.ALL)
    if v.name in _COMPARED
)
BY_TERM = tuple(
    _change(v, name(term), f"{words} by {term} alone", _ALONE, f"{v.label} by {term}")
    for v, name, words in (
        (link.MARGIN, margin_by, "the margin"),
        (link.AVAILABILITY, availability_by, "availability"),
    )
    for term in TERMS
)

ALL = (*DIFFERENCES, *BY_TERM)
