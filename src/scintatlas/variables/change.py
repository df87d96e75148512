"""The variables of a climate's change from the baseline."""

from dataclasses import replace

from scintatlas.variables import link, months, path
from scintatlas.variables.base import BY_PERCENT, Kind, Variable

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


DIFFERENCES = tuple(
    replace(
        v,
        name=f"delta_{v.name}",
        file="change",
        long_name=f"change in {v.long_name}",
        comment="This climate less the baseline.",
        standard_name="",
        of=v,
    )
    for v in (*path.ALL, *link.ALL, *months.ALL)
    if v.name in _COMPARED
)
BY_TERM = (
    *(
        Variable(
            margin_by(t),
            "change",
            BY_PERCENT,
            "dB",
            f"change in the margin by {t} alone",
            _ALONE,
            kind=Kind.MARGIN,
        )
        for t in TERMS
    ),
    *(
        Variable(
            availability_by(t),
            "change",
            (),
            "percent",
            f"change in availability by {t} alone",
            _ALONE,
            kind=Kind.AVAILABILITY,
        )
        for t in TERMS
    ),
)

ALL = (*DIFFERENCES, *BY_TERM)
