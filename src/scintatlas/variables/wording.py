"""Results in words."""

from scintatlas.variables.atlas import Availability


def availability_text(percent: float, flag: int) -> str:
    return {
        Availability.SOLVED: f"{percent:.4f} %",
        Availability.AT_LEAST_99_999_PERCENT: "at least 99.999 %",
        Availability.BELOW_50_PERCENT: "below 50 %",
    }[Availability(flag)]
