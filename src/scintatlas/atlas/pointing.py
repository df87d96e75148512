"""How each site sees the satellite, and the satellite each site."""

from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.case import Case
from scintatlas.atlas.site_climate import SiteClimate, prefer
from scintatlas.config.beam import Beam
from scintatlas.geometry.beam import off_axis_deg, spot_gain_dbi
from scintatlas.geometry.ellipsoid import tangent_sphere_km
from scintatlas.geometry.look import (
    EARTH_RADIUS_KM,
    GEOSTATIONARY_ALTITUDE_KM,
    Position,
    look_angles,
    slant_range_km,
)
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
    beam_gain_dbi: np.ndarray | None  # NaN outside the beam
    spread: Spread | None = None  # if the satellite moves
    earth_radius_km: Array = EARTH_RADIUS_KM  # from which the spread's altitudes count

    @property
    def time_in_view_percent(self) -> np.ndarray:
        assert self.spread is not None
        return 100 * self.spread.in_view


def satellite_position(case: Case) -> Position:
    assert case.satellite is not None and not case.satellite.moves
    return Position(case.satellite.latitude_deg, case.satellite.longitude_deg, GEOSTATIONARY_ALTITUDE_KM)


def beam_gain_dbi(case: Case, beam: Beam, sites: Sites) -> np.ndarray:
    if beam.file is not None:
        return case.gain_grids[beam.file].at(sites)
    angle = off_axis_deg(
        site=Position(*sites.mesh()), centre=Position(beam.lat, beam.lon), satellite=satellite_position(case)
    )
    return spot_gain_dbi(
        off_axis_deg=sites.flatten(angle),
        half_angle_deg=beam.half_angle_deg,
        peak_gain_dbi=beam.peak_gain_dbi,
        edge_gain_dbi=beam.edge_gain_dbi,
    )


def pointing_from(case: Case, local: SiteClimate) -> Pointing:
    scenario, sites, own = case.scenario, local.sites, local.stated
    diameter = prefer(own.antenna_diameter_m, np.array([scenario.antenna_diameter_m]))
    if case.visibility:
        spread = case.visibility.over(sites, own_elevation_deg=own.elevation_deg)
        elevation, altitude = spread.elevation_deg[MEDIAN], spread.altitude_km[:, MEDIAN]
        radius_km = tangent_sphere_km(local.lat_deg)[0]
        range_km = slant_range_km(
            elevation_deg=elevation, altitude_km=np.median(altitude, axis=0), earth_radius_km=radius_km
        )
        return Pointing(elevation, np.full(1, np.nan), range_km, diameter, None, spread, radius_km)
    if case.satellite is None:
        elevation, azimuth, range_km = np.array([[scenario.elevation_deg], [np.nan], [np.nan]])
    else:
        look = look_angles(site=Position(*sites.mesh()), satellite=satellite_position(case))
        elevation, azimuth, range_km = map(sites.flatten, look)
    if case.satellite is None or own.elevation_deg is not None:
        elevation = prefer(own.elevation_deg, elevation)
        range_km = slant_range_km(elevation_deg=elevation, altitude_km=GEOSTATIONARY_ALTITUDE_KM)
    beam = scenario.link.satellite_end.beam if scenario.link else None
    return Pointing(
        elevation, azimuth, range_km, diameter, beam_gain_dbi(case, beam, sites) if beam else None
    )
