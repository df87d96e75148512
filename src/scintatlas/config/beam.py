"""Settings of a satellite's beam."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from scintatlas.config.base import Decibels, Latitude, Longitude, Positive, Section


class Beam(Section):
    """A satellite's antenna: a circular spot, or a grid of gains. Sites outside it have status 2."""

    lat: Latitude | None = None
    """Latitude of the spot's centre."""
    lon: Longitude | None = None
    """Longitude of the spot's centre."""
    half_angle_deg: Annotated[Positive, Field(le=90)] | None = None
    """Angle at the satellite from the axis to the edge."""
    peak_gain_dbi: Decibels | None = None
    """Gain on the axis."""
    edge_gain_dbi: Decibels | None = None
    """Gain at the edge; between the two it is parabolic in decibels."""
    file: str | None = None
    """In place of a spot: a CSV or NetCDF file with `gain_dbi` on a grid of `lat` and `lon`."""

    @property
    def files(self) -> list[str]:
        return [self.file] if self.file is not None else []

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        spot = ("lat", "lon", "half_angle_deg", "peak_gain_dbi", "edge_gain_dbi")
        given = self.given(*spot)
        if self.file is not None and given:
            raise ValueError(f"file and {given[0]} contradict each other; give a gain grid or a spot")
        if self.file is None and len(given) < len(spot):
            raise ValueError(f"needs {', '.join(key for key in spot if key not in given)} (or only a file)")
        if (self.edge_gain_dbi or 0) > (self.peak_gain_dbi or 0):
            raise ValueError("edge_gain_dbi is above peak_gain_dbi; are they swapped?")
        return self
