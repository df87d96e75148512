import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from scintatlas.geometry import sphere
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position
from scintatlas.geometry.polygons import area_km2, overlap, ring_polygon

SPHERE = Geod(a=180 / math.pi, f=0)  # its distances are central angles in degrees
_random = np.random.default_rng(7)
LAT, LON = np.degrees(np.arcsin(_random.uniform(-1, 1, 4000))), _random.uniform(-180, 180, 4000)
LAT[:400] = np.repeat([89.9, -89.9], 200)
LON[400:800] = np.repeat([179.999, -179.999], 200)


def circle(lat, lon, radius):
    return ring_polygon(lat_deg=lat, lon_deg=lon, azimuth_deg=0, central_angle_deg=radius)


def assert_ring(lat, lon, radii):
    """Valid, on the map, anticlockwise, of the right area, and holding just the points that it should."""
    radii = np.atleast_1d(radii)
    azimuths = np.linspace(0, 360, radii.size, endpoint=False)
    region = ring_polygon(lat_deg=lat, lon_deg=lon, azimuth_deg=azimuths, central_angle_deg=radii)
    assert region.is_valid and region.geom_type in ("Polygon", "MultiPolygon")
    assert shapely.box(-180, -90, 180, 90).covers(region)
    assert all(part.exterior.is_ccw for part in shapely.get_parts(region))

    all_round = np.interp(np.arange(0.005, 360, 0.01), azimuths, radii, period=360)
    area = 2 * math.pi * EARTH_RADIUS_KM**2 * np.mean(2 * np.sin(np.radians(all_round) / 2) ** 2)
    assert area_km2(region) == pytest.approx(area, rel=2e-4 if radii.size == 1 else 2e-3)

    bearing, _, distance = SPHERE.inv(np.full_like(LON, lon), np.full_like(LAT, lat), LON, LAT)
    inside_by = np.interp(bearing, azimuths, radii, period=360) - distance
    clear = np.abs(inside_by) > 0.2
    assert (shapely.intersects_xy(region, LON, LAT) == (inside_by > 0))[clear].all()
    return region


def test_great_circles_agree_with_geographiclib():
    site, target = Position(LAT[:2000], LON[:2000]), Position(LAT[2000:], LON[2000:])
    bearing, _, distance = SPHERE.inv(site.lon_deg, site.lat_deg, target.lon_deg, target.lat_deg)
    assert sphere.central_angle_deg(site=site, target=target) == pytest.approx(distance, abs=1e-9)
    assert sphere.bearing_deg(site=site, target=target) == pytest.approx(bearing % 360, abs=1e-8)
    reached = sphere.destination(site=site, azimuth_deg=bearing, central_angle_deg=distance)
    assert reached.lat_deg == pytest.approx(target.lat_deg, abs=1e-8)
    assert reached.lon_deg == pytest.approx(target.lon_deg, abs=1e-8)


@pytest.mark.parametrize("lat", [-90, -64.84, -60, 0, 60, 64.84, 89.999, 90])
@pytest.mark.parametrize("lon", [-180, -147.72, 0, 150, 180, 359])
def test_circles_at_the_poles_and_on_the_seam(lat, lon):
    for radius in (0.001, 29.9999, 30, 30.0001, 81.3, 90, 120, 170):
        assert_ring(lat, lon, radius)


@given(st.floats(-90, 90), st.floats(-180, 180), st.lists(st.integers(0, 100), min_size=2, max_size=24))
def test_rings_of_any_shape(lat, lon, radii):
    if any(radii):
        assert_ring(lat, lon, np.array(radii, float))


def test_only_the_antimeridian_splits_a_circle():
    assert len(circle(35.95, 140.66, 45).geoms) == 2
    for lat in (64.84, -64.84):
        cap = circle(lat, -147.72, 45)
        assert cap.geom_type == "Polygon" and not cap.interiors
        assert cap.covers(shapely.LineString([(-180, math.copysign(90, lat)), (180, math.copysign(90, lat))]))


@pytest.mark.parametrize(("first", "second"), [((36, 141), (65, -148)), ((-70, 10), (-60, -170))])
def test_overlap_has_the_area_of_a_spherical_lens(first, second):
    radius, apart = math.radians(40), math.radians(SPHERE.inv(*first[::-1], *second[::-1])[2])
    corner = math.asin(math.sin(apart / 2) / math.sin(radius))
    sector = math.acos(math.tan(apart / 2) / math.tan(radius))
    lens = 2 * math.pi - 4 * corner - 4 * sector * math.cos(radius)  # Gauss-Bonnet
    region = overlap([circle(*first, 40), circle(*second, 40)])
    assert region.is_valid
    assert area_km2(region) == pytest.approx(lens * EARTH_RADIUS_KM**2, rel=5e-4)


def test_nothing_is_an_empty_polygon():
    for region in (circle(10, 10, 0), overlap([circle(0, 0, 10), circle(0, 50, 10)])):
        assert region.is_empty and region.geom_type == "Polygon" and area_km2(region) == 0


@pytest.mark.parametrize("radius", [math.nan, -1, 180])
def test_an_impossible_radius_is_refused(radius):
    with pytest.raises(ValueError, match="central angles"):
        circle(0, 0, radius)
