"""Settings of a scenario: one kind of terminal, mapped everywhere."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scintatlas.config.base import (
    Diameter,
    Efficiency,
    Elevation,
    Fraction,
    Frequency,
    KeyProblem,
    Name,
    Number,
    Positive,
    Section,
    one_or_many,
)
from scintatlas.config.climate import TERMS, Term
from scintatlas.config.diversity import Diversity
from scintatlas.config.link import Link
from scintatlas.config.path_effects import PathEffects

Edition = Literal["p618-13", "p618-14"]


def _risk(percent: float) -> float:
    if not 0.1 <= percent <= 50:
        raise ValueError(f"{percent:g} is outside 0.1 to 50; for the worst year in ten, write 10")
    return percent


class LowElevation(Section):
    """Inputs of P.618's method below 5°."""

    p_l: Annotated[Positive, Field(le=100)] | None = None
    """Percent of the worst month with a gradient below −100 N/km in the lowest 100 m. Default: estimated."""
    water_fraction: Fraction | None = None
    """Share of the path that lies over water. Default: an estimate from a 0.75° land mask."""


class Scenario(Section):
    """One kind of terminal, placed in every cell and at every station."""

    frequency_ghz: Frequency
    """Frequency of the mapped hop."""
    satellite: Name | None = None
    """One of `satellites`."""
    elevation_deg: Elevation | None = None
    """In place of `satellite`: one elevation everywhere, at the range of a geostationary satellite."""
    min_elevation_deg: Elevation | None = None
    """Sites below it have status 1. Default: 5 with `satellite`, 0 with `elevation_deg`."""
    antenna_diameter_m: Diameter
    """The terminal's dish."""
    antenna_efficiency: Efficiency = 0.5
    """Its aperture efficiency, as a fraction."""
    polarization_tilt_deg: Annotated[Number, Field(ge=-180, le=180)] = 45
    """0 is horizontal, 90 vertical, 45 circular."""
    edition: Edition | None = None
    """`p618-14` or `p618-13`, for this scenario alone. Default: the top-level `edition`."""
    model: Literal["p618", "karasawa"] = "p618"
    """The scintillation model."""
    low_elevation: LowElevation | None = None
    """For `p618` below 5°."""
    impairments: Annotated[tuple[Term, ...], BeforeValidator(one_or_many)] = TERMS
    """The terms of the total attenuation; `[]` is free space."""
    link: Link | None = None
    """Without it there is attenuation but no margin."""
    bad_year_risk_percent: Annotated[Number, AfterValidator(_risk)] | None = None
    """Also give the margin and availability of a year that only this percent of years are worse than."""
    path: PathEffects | None = None
    """Further effects of the path, added to the station tables and to `point`."""
    diversity: Diversity | None = None
    """Pairs of stations that share the link."""

    @property
    def mask_deg(self) -> float:
        if self.min_elevation_deg is not None:
            return self.min_elevation_deg
        return 5.0 if self.satellite else 0.0

    @property
    def lowest_deg(self) -> float:
        """The lowest elevation of a served cell."""
        return self.mask_deg if self.elevation_deg is None else self.elevation_deg

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.exactly_one("satellite", "elevation_deg")
        if self.link and not self.satellite and (self.link.feeder or self.link.satellite_end.beam):
            raise KeyProblem("link", "a beam or a feeder needs a satellite in place of elevation_deg")
        if self.bad_year_risk_percent and not self.link:
            raise KeyProblem(
                "bad_year_risk_percent", "gives a margin and an availability, so it needs a link"
            )
        if self.low_elevation and self.model != "p618":
            raise KeyProblem("low_elevation", "belongs to model p618; karasawa stops at 4°")
        return self
