"""A satellite's circular spot beam."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position, local_direction


def off_axis_deg(*, site: Position, centre: Position, satellite: Position) -> np.ndarray:
    """The angle at the satellite between two points on the ground."""
    orbit = 1 + satellite.altitude_km / EARTH_RADIUS_KM
    directions = []
    for ground in (site, centre):
        east, north, up = local_direction(site=satellite, target=ground)
        length = np.sqrt(east**2 + north**2 + (up - orbit) ** 2)
        directions.append((east / length, north / length, (up - orbit) / length))
    chord = np.sqrt(sum((a - b) ** 2 for a, b in zip(*directions, strict=True)))
    return np.degrees(2 * np.arcsin(chord / 2))


def spot_gain_dbi(
    *, off_axis_deg: Array, half_angle_deg: Array, peak_gain_dbi: Array, edge_gain_dbi: Array
) -> np.ndarray:
    """A main lobe that is parabolic in decibels; NaN beyond its edge."""
    gain = peak_gain_dbi - (peak_gain_dbi - edge_gain_dbi) * (off_axis_deg / half_angle_deg) ** 2
    return np.where(off_axis_deg <= half_angle_deg, gain, np.nan)
