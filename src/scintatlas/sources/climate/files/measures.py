"""The units that a variable may be in, and whether its values bear one out."""

from dataclasses import dataclass

import numpy as np

from scintatlas.errors import InputError
from scintatlas.sources.units import Unit, parse_unit, unstated


@dataclass(frozen=True)
class Measure:
    """Units by their usual names, the possible values, and the `guesses` that size alone tells apart.

    `bulk` is where the median of the values lies, if that is narrower than what is possible.
    With `rates`, a unit may have a period.
    """

    name: str
    units: dict[str, Unit]
    low: float
    high: float
    guesses: tuple[str, ...] = ()
    bulk: tuple[float, float] = (-np.inf, np.inf)
    rates: bool = False

    @property
    def words(self) -> str:
        return self.name.replace("_", " ")

    def unit(self, text: str) -> Unit | None:
        return parse_unit(text, self.units, rates=self.rates)


def settle_unit(text: str | None, measure: Measure, sample: np.ndarray, *, setting: str) -> tuple[str, Unit]:
    """The unit of the finite values in `sample`: the one stated if they bear it out, else a safe guess."""

    def fitting(names: tuple[str, ...]) -> list[tuple[str, Unit]]:
        return [(n, unit) for n in names if (unit := measure.unit(n)) and fits(sample, unit, measure)]

    # Many producers label a percentage as dimensionless.
    vague = "percent" in measure.units and measure.unit(text or "") == measure.units["fraction"]
    stated = () if text is None or unstated(text) else (text, "percent") if vague else (text,)
    if found := fitting(stated or measure.guesses):
        if not stated and found[0][0] == "K" and fitting(("0.1 degC",)) and not np.any(sample % 1):
            raise InputError(f"no unit is stated for these whole numbers; set {setting} to K or '0.1 degC'")
        return found[0]
    likely = [name for name, _ in fitting(tuple(dict.fromkeys((*measure.guesses, *measure.units))))]
    if measure.rates:  # any depth has rates that fit
        likely = []
    if measure.name.endswith("temperature") and not np.any(sample % 1) and fitting(("0.1 degC",)):
        likely.insert(0, "'0.1 degC'")
    fix = f"set {setting} to {' or '.join(likely)}" if likely else f"check the variable, or set {setting}"
    values, what = f"values from {sample.min():.4g} to {sample.max():.4g}", measure.words
    if not stated:
        raise InputError(f"no unit is stated, and {values} do not settle it; {fix}")
    if measure.unit(stated[0]) is None:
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
