import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from scintatlas.geometry import sphere
from scintatlas.geometry.coverage import coverage_angle_deg, geostationary_arc_deg, lowest_mutual_altitude_km
from scintatlas.geometry.look import Position, look_angles

SPHERE = Geod(a=180 / math.pi, f=0)
places = st.tuples(st.floats(-90, 90), st.floats(-180, 180))


def at(*sites):
    lat, lon = np.array(sites, float).T
    return Position(lat, lon, np.zeros_like(lat))


def altitude_seen_at(angle_deg, mask_deg):
    """Asai's eq. 1.1, less the radius that it leaves in."""
    angle, mask = math.radians(angle_deg), math.radians(mask_deg)
    return 6378.2 * (math.sin(angle) * math.tan(angle + mask) + math.cos(angle) - 1)


@given(places, st.floats(0, 5), st.floats(100, 4e5), st.floats(0, 89), st.floats(0, 360))
def test_a_satellite_over_the_contour_is_on_the_mask(place, height, altitude, mask, azimuth):
    site = Position(*place, height)
    angle = coverage_angle_deg(altitude_km=altitude, elevation_deg=mask, site_altitude_km=height)
    under = sphere.destination(site=site, azimuth_deg=azimuth, central_angle_deg=angle)
    look = look_angles(site=site, satellite=under._replace(altitude_km=altitude))
    assert look.elevation_deg == pytest.approx(mask, abs=1e-6)


@given(st.lists(places, min_size=1, max_size=3), st.floats(0, 40))
def test_the_arc_holds_just_the_longitudes_that_every_station_sees(sites, mask):
    lon = np.arange(-180, 180, 0.05)
    looks = [look_angles(site=Position(*site), satellite=Position(0, lon, 35786)) for site in sites]
    above = np.min([look.elevation_deg for look in looks], axis=0) - mask
    west, width = geostationary_arc_deg(sites=at(*sites), elevation_deg=mask)
    assert (((lon - west) % 360 < width) == (above > 0))[np.abs(above) > 1e-6].all()
    assert math.isnan(west) == (width == 0)


@given(places, places, st.floats(0, 40))
def test_two_stations_first_share_a_satellite_midway(first, second, mask):
    half = SPHERE.inv(*first[::-1], *second[::-1])[2] / 2
    lowest = lowest_mutual_altitude_km(sites=at(first, second), elevation_deg=mask)
    if half + mask < 89:
        assert lowest == pytest.approx(altitude_seen_at(half, mask), abs=0.01)
    elif half + mask >= 90:
        assert math.isnan(lowest)


def test_three_stations_need_more_than_any_pair_unless_one_lies_between():
    round_the_pole = at((60, 0), (60, 120), (60, -120))
    assert lowest_mutual_altitude_km(sites=round_the_pole, elevation_deg=10) == pytest.approx(
        altitude_seen_at(30, 10), abs=0.01
    )
    across_the_seam = at((0, 160), (5, 180), (0, -160))
    assert lowest_mutual_altitude_km(sites=across_the_seam, elevation_deg=10) == pytest.approx(
        altitude_seen_at(20, 10), abs=0.01
    )
