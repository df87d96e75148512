"""How each site sees the satellite, and the satellite each site."""

from dataclasses import dataclass

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atlas.places import Places, prefer
from scintatlas.config.link import Beam
from scintatlas.geometry.beam import off_axis_deg, spot_gain_dbi
from scintatlas.geometry.look import GEOSTATIONARY_ALTITUDE_KM, Position, look_angles, slant_range_km
from scintatlas.sources.sampling import Sites


@dataclass(frozen=True)
class View:
    """Float64. What is the same at every site has length one."""

    elevation_deg: np.ndarray
    azimuth_deg: np.ndarray
    range_km: np.ndarray
    diameter_m: np.ndarray
    beam_gain_dbi: np.ndarray | None  # NaN outside the beam


def satellite_position(case: Case) -> Position:
    assert case.satellite is not None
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


def view_from(case: Case, places: Places) -> View:
    scenario, sites, own = case.scenario, places.sites, places.own
    if case.satellite is None:
        elevation, azimuth, range_km = np.array([[scenario.elevation_deg], [np.nan], [np.nan]])
    else:
        look = look_angles(site=Position(*sites.mesh()), satellite=satellite_position(case))
        elevation, azimuth, range_km = map(sites.flatten, look)
    if case.satellite is None or own.elevation_deg is not None:
        elevation = prefer(own.elevation_deg, elevation)
        range_km = slant_range_km(elevation_deg=elevation, altitude_km=GEOSTATIONARY_ALTITUDE_KM)
    beam = scenario.link.satellite_end.beam if scenario.link else None
    diameter = prefer(own.antenna_diameter_m, np.array([scenario.antenna_diameter_m]))
    return View(elevation, azimuth, range_km, diameter, beam_gain_dbi(case, beam, sites) if beam else None)
