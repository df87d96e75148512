"""Results in words."""

from scintatlas.variables.months import PeriodAvailability


def availability_text(percent: float, flag: int) -> str:
    return {
        PeriodAvailability.SOLVED: f"{percent:.4f} %",
        PeriodAvailability.AT_LEAST_99_999_PERCENT: "at least 99.999 %",
        PeriodAvailability.BELOW_50_PERCENT: "below 50 %",
        PeriodAvailability.EXTRAPOLATED: f"{percent:.4f} %, extrapolated",
    }[PeriodAvailability(flag)]
