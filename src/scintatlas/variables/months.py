"""The variables of each calendar month, of a bad year, and of the rain that they rest on."""

from enum import IntEnum

from scintatlas.variables.base import BY_MONTH, BY_PERCENT, Variable


class PeriodAvailability(IntEnum):
    """As for the year, or else solved beyond the percents for which the method is stated."""

    SOLVED = 0
    AT_LEAST_99_999_PERCENT = 1
    BELOW_50_PERCENT = 2
    EXTRAPOLATED = 3


class MonthsAndYear(IntEnum):
    AGREE = 0
    FAR_APART = 1


class RainRange(IntEnum):
    WITHIN_RANGE = 0
    EXTRAPOLATED = 1


_BOTH = BY_MONTH + BY_PERCENT
_OURS = "With monthly. An estimate, by our own method."
_AT_STATIONS = f"{_OURS} In the station tables and in point."
_BAD_YEAR = "With bad_year_risk_percent. An estimate, from ITU-R P.678."

# fmt: off
RAINFALL = Variable("rain_mm", "climate", BY_MONTH, "mm", "monthly total of precipitation",
                    "With edition p618-14, if the climate has it.",
                    standard_name="lwe_thickness_of_precipitation_amount")
RAIN_RATE = Variable("rain_rate_mm_h", "margin", (), "mm h-1", "rain rate exceeded for 0.01 % of the year",
                     "With edition p618-14.")
BOUNDED = Variable("rain_change_bounded_months", "margin", (), "1",
                   "months in which the change in rainfall was bounded",
                   "With change_from: a month under 1 mm counts as 1 mm, and no ratio exceeds 5.", whole=True)
ATTENUATION = (
    Variable("attenuation_monthly_db", "monthly", _BOTH, "dB",
             "total attenuation exceeded for the percent of the calendar month", _OURS),
    Variable("worst_link_month", "monthly", (), "1", "calendar month in which the link is worst",
             "With monthly. That of the lowest availability; where that cannot tell, or without a link, "
             "that of the greatest attenuation at the first monthly percent.", whole=True),
)
LINK = (
    Variable("margin_monthly_db", "monthly", _BOTH, "dB",
             "link margin not reached for the percent of the calendar month", _OURS),
    Variable("availability_monthly_percent", "monthly", BY_MONTH, "percent",
             "share of the calendar month for which the link closes",
             f"{_OURS} From 99.999 up, and at 0, it may be a lower bound: see availability_monthly_flag."),
    Variable("availability_monthly_flag", "monthly", BY_MONTH, "",
             "whether the month's availability was solved",
             "Extrapolated where the year's availability is itself beyond 99.999 %.",
             flags=PeriodAvailability),
    Variable("months_mismatch_flag", "monthly", (), "", "whether the months' outages miss the year's",
             "With monthly. Their mean is over 15 % from the year's. Empty unless the year's is solved.",
             flags=MonthsAndYear),
)
EXTRAPOLATED = Variable("rain_monthly_extrapolated", "monthly", _BOTH, "",
                        "whether the month's rain is rarer than 0.001 % of the year",
                        "With monthly, if a percent is under 0.012.", flags=RainRange)
TERMS = (
    Variable("gas_monthly_db", "monthly_stations", _BOTH, "dB",
             "attenuation by gas in the calendar month", _AT_STATIONS),
    Variable("cloud_monthly_db", "monthly_stations", _BOTH, "dB",
             "attenuation by cloud in the calendar month", _AT_STATIONS),
    Variable("rain_monthly_db", "monthly_stations", _BOTH, "dB",
             "attenuation by rain in the calendar month", _AT_STATIONS),
)
BAD_YEAR = (
    Variable("margin_bad_year_db", "margin", BY_PERCENT, "dB",
             "link margin not reached for the percent of a bad year", _BAD_YEAR),
    Variable("availability_bad_year_percent", "margin", (), "percent",
             "share of a bad year for which the link closes", _BAD_YEAR),
    Variable("availability_bad_year_flag", "margin", (), "", "whether the bad year's availability was solved",
             "Extrapolated where the average year's outage is outside 0.01 to 2 %.",
             flags=PeriodAvailability),
)
# fmt: on

ALL = (RAINFALL, RAIN_RATE, BOUNDED, *BAD_YEAR, *ATTENUATION, *LINK, EXTRAPOLATED, *TERMS)
