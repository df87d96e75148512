"""How each site sees the satellite, and the satellite each site."""

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.case import Case
from scintatlas.atlas.site_climate import SiteClimate, prefer
from scintatlas.geometry.ellipsoid import tangent_sphere_km
from scintatlas.geometry.look import (
    EARTH_RADIUS_KM,
    GEOSTATIONARY_ALTITUDE_KM,
    Position,
    look_angles,
    slant_range_km,
)
from scintatlas.geometry.sphere import skew_deg
from scintatlas.geometry.spread import MEDIAN, Spread
from scintatlas.sources.sampling import Sites


@dataclass(frozen=True)
class Pointing:
    """Float64. What is the same at every site has length one.

    A moving satellite is taken at its median elevation in view.
    """

    elevation_deg: np.ndarray
    azimuth_deg: np.ndarray
    range_km: np.ndarray
    diameter_m: np.ndarray
    tilt_deg: Array  # of the polarisation
    beam_level_db: np.ndarray | None  # in the beam's own quantity; NaN outside it
    spread: Spread | None = None  # if the satellite moves
    earth_radius_km: Array = EARTH_RADIUS_KM  # from which the spread's altitudes count

    @property
    def time_in_view_percent(self) -> np.ndarray:
        assert self.spread is not None
        return 100 * self.spread.in_view


def satellite_position(case: Case) -> Position:
    assert case.satellite is not None and not case.satellite.moves
    return Position(case.satellite.latitude_deg, case.satellite.longitude_deg, GEOSTATIONARY_ALTITUDE_KM)


def pointing_from(case: Case, local: SiteClimate, *, at_deg: float | None = None) -> Pointing:
    """`at_deg` puts the satellite at that elevation everywhere."""
    scenario, sites, own = case.scenario, local.sites, local.stated
    diameter = prefer(own.antenna_diameter_m, np.array([scenario.aperture_m]))
    tilt = _tilt_deg(case, sites)
    if case.visibility and at_deg is None:
        spread = case.visibility.over(sites, own_elevation_deg=own.elevation_deg)
        elevation, altitude = spread.elevation_deg[MEDIAN], spread.altitude_km[:, MEDIAN]
        radius_km = tangent_sphere_km(local.lat_deg)[0]
        range_km = slant_range_km(
            elevation_deg=elevation, altitude_km=np.median(altitude, axis=0), earth_radius_km=radius_km
        )
        return Pointing(elevation, np.full(1, np.nan), range_km, diameter, tilt, None, spread, radius_km)
    stated_deg = scenario.elevation_deg if at_deg is None else at_deg
    if stated_deg is not None:
        elevation, azimuth, range_km = np.array([[stated_deg], [np.nan], [np.nan]])
    else:
        look = look_angles(site=Position(*sites.mesh()), satellite=satellite_position(case))
        elevation, azimuth, range_km = map(sites.flatten, look)
    if stated_deg is not None or own.elevation_deg is not None:
        elevation = prefer(own.elevation_deg, elevation)
        altitude_km = case.held_orbit.apogee_km if case.held_orbit else GEOSTATIONARY_ALTITUDE_KM
        range_km = slant_range_km(elevation_deg=elevation, altitude_km=altitude_km)
    if scenario.range_km:
        range_km = np.array([scenario.range_km])
    beam = case.link_inputs.beam
    return Pointing(elevation, azimuth, range_km, diameter, tilt, beam.at(sites) if beam else None)


def _tilt_deg(case: Case, sites: Sites) -> Array:
    """Of the polarisation, from the horizontal. The methods do not tell left from right."""
    polarization = case.scenario.polarization
    if polarization is None:
        return case.scenario.polarization_tilt_deg
    if polarization == "circular":
        return 45.0
    skew = np.abs(skew_deg(site=Position(*sites.mesh()), satellite=satellite_position(case)))
    return sites.flatten(skew if polarization == "horizontal" else 90 - skew).astype(np.float32)
