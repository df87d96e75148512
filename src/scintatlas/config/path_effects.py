"""Settings for the rest of the path."""

from typing import Annotated

from pydantic import AfterValidator, Field, StrictBool

from scintatlas.config.base import Number, Positive, Section


def _tec(value: float) -> float:
    if value > 1000:
        hint = (
            f"if it is in electrons per m², write {value / 1e16:g}" if value > 1e14 else "100 is a high one"
        )
        raise ValueError(f"{value:g} TEC units is more than the ionosphere holds; {hint}")
    return value


def _field(value: float) -> float:
    if value > 70:
        raise ValueError(
            f"{value:g} µT is more than the Earth's field; if it is in nT, write {value / 1e3:g}"
        )
    if 0 < value < 1e-3:
        raise ValueError(f"{value:g} µT is next to no field; if it is in tesla, write {value * 1e6:g}")
    return value


class Ionosphere(Section):
    """One state of the ionosphere, taken to be the same above every station."""

    vertical_tec_tecu: Annotated[Number, Field(ge=0), AfterValidator(_tec)]
    """Electrons in a vertical column up to the satellite, in units of 10¹⁶ per m². 100 is high, by day."""
    field_ut: Annotated[Number, Field(ge=0), AfterValidator(_field)] | None = None
    """The Earth's field along the path, in µT; 50 is near the worst. Adds Faraday rotation and its loss."""


class SunOutages(Section):
    """The times at which the Sun stands behind a geostationary satellite."""

    year: Annotated[int, Field(ge=1950, le=2100)]
    """The calendar year, in UTC."""
    separation_deg: Annotated[Positive, Field(le=45)] | None = None
    """An outage lasts while the Sun's centre is this near the antenna's axis. Default: the Sun's radius
    plus half the dish's half-power beamwidth."""


class PathEffects(Section):
    """Further effects of the path. None of them enters the margin or the availability. See docs/path.md."""

    doppler: StrictBool = False
    """The greatest Doppler shift, and its greatest rate, while the satellite is in view."""
    ionosphere: Ionosphere | None = None
    """Group delay, Faraday rotation and polarisation loss."""
    excess_path: StrictBool = False
    """The length that the troposphere adds to the path, from the climate."""
    ground_noise: StrictBool = False
    """An upper estimate of the noise that the side lobes take from the ground."""
    sun_outages: SunOutages | None = None
    """Their dates and lengths, in sun_outages.csv."""
