"""The variables of an interference study's atlas."""

from enum import IntEnum

from scintatlas.variables.base import Kind, Variable

CAVEAT = "screening without terrain, not regulatory coordination"


class Regime(IntEnum):
    """What a separation or a margin rests on, or why there is none."""

    SCATTER = 0
    DIFFRACTION = 1
    WITHIN_HORIZON = 2  # the separation is the horizon's, a bound; a pair's loss is that of free space
    REFRACTIVITY_BELOW_245 = 3  # a bound, from 245
    REFRACTIVITY_ABOVE_400 = 4
    BEYOND_1000_KM = 5  # a pair's margin is that at 1,000 km, a bound
    BELOW_MINIMUM_ELEVATION = 6
    NO_CLIMATE_DATA = 7
    LOBE_TOO_HIGH = 8  # only for one part of the pattern
    CLOSER_THAN_1_KM = 9  # only for a pair


# fmt: off
ALL = (
    Variable("separation_km", "separation", (), "km", "least separation from a terrestrial terminal",
             f"In the worst month, azimuth and frequency. This is {CAVEAT}.", label="Separation"),
    Variable("separation_regime", "separation", (), "", "what the separation rests on, or why it is empty",
             "Within the horizon, and for a refractivity below 245, the separation is an upper bound.",
             flags=Regime, label="Separation regime"),
    Variable("separation_month", "separation", (), "1", "calendar month of the greatest separation",
             "Empty where the refractivity has no seasons.", kind=Kind.MONTH),
    Variable("surface_refractivity", "separation", (), "1", "surface refractivity in that month",
             "In N-units: the dry and wet terms of ITU-R P.453."),
)
# fmt: on
