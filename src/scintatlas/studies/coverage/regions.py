"""A coverage study's contours, regions of mutual visibility and arcs. Each frame has a `geometry`."""

from itertools import product

import numpy as np
import pandas as pd
import shapely

from scintatlas.arrays import Array
from scintatlas.geometry.coverage import coverage_angle_deg, geostationary_arc_deg, lowest_mutual_altitude_km
from scintatlas.geometry.look import EARTH_RADIUS_KM
from scintatlas.geometry.polygons import Region, area_km2, overlap, ring_polygon
from scintatlas.studies.coverage.network import Network, group_name


def central_angles(network: Network) -> pd.DataFrame:
    """From sea level, as in Asai's table 1; the one frame without a geometry."""
    altitude, mask = np.array(list(product(network.altitudes_km, network.masks_deg))).T
    angle = _angle_deg(network, altitude, mask, site_km=0)
    return pd.DataFrame(
        {
            "altitude_km": altitude,
            "min_elevation_deg": mask,
            "central_angle_deg": angle.round(3),
            "ground_range_km": (np.radians(angle) * network.radius_km).round(1),
            "range_km": network.range_km(elevation_deg=mask, altitude_km=altitude).round(1),
        }
    )


def station_points(network: Network) -> pd.DataFrame:
    table = network.stations.reset_index()
    return table.assign(geometry=shapely.points(table["lon"], table["lat"]))


def contours(network: Network) -> pd.DataFrame:
    """The ground over which a station sees a satellite. The widest come first, to be drawn beneath."""
    rows = []
    for altitude, mask in product(reversed(network.altitudes_km), sorted(network.masks_deg)):
        for name, lat, lon, altitude_m in network.stations.itertuples():
            angle = _angle_deg(network, altitude, mask, site_km=altitude_m / 1000)
            region = ring_polygon(lat_deg=lat, lon_deg=lon, azimuth_deg=0, central_angle_deg=angle)
            rows.append((name, altitude, mask, angle.round(3), _area_km2(network, region), region))
    columns = ["name", "altitude_km", "min_elevation_deg", "central_angle_deg", "area_km2", "geometry"]
    return pd.DataFrame(rows, columns=columns)


def mutual_visibility(network: Network, coverage: pd.DataFrame) -> pd.DataFrame:
    """Where the `coverage` of a group's stations overlaps; a row with no area where it does not."""
    regions = coverage.set_index(["name", "altitude_km", "min_elevation_deg"])["geometry"].to_dict()
    rows = []
    for group, mask in product(network.joint_groups, network.masks_deg):
        lowest = lowest_mutual_altitude_km(sites=network.sites(group), elevation_deg=mask)
        lowest = round(lowest - network.ground_km, 1)
        for altitude in network.altitudes_km:
            region = overlap(regions[name, altitude, mask] for name in group)
            rows.append((group_name(group), mask, altitude, _area_km2(network, region), lowest, region))
    numbers = ["min_elevation_deg", "altitude_km", "area_km2", "lowest_altitude_km"]
    return pd.DataFrame(rows, columns=["stations", *numbers, "geometry"]).astype(
        dict.fromkeys(numbers, float)
    )


def geostationary_arcs(network: Network) -> pd.DataFrame:
    """For each station, then each group. An arc runs east from `west_lon_deg`, perhaps across 180°."""
    rows = []
    alone = [(name,) for name in network.stations.index]
    for group, mask in product([*alone, *network.joint_groups], network.masks_deg):
        west, width = geostationary_arc_deg(sites=network.sites(group), elevation_deg=mask)
        east = west + width - 360 * (west + width > 180)
        spans = [(west, 180), (-180, east)] if east < west else [(west, east)]
        line = shapely.MultiLineString([[(a, 0), (b, 0)] for a, b in spans if a < b]).segmentize(1)
        rows.append((group_name(group), mask, round(west, 3), round(east, 3), round(width, 3), line))
    columns = ["stations", "min_elevation_deg", "west_lon_deg", "east_lon_deg", "width_deg", "geometry"]
    return pd.DataFrame(rows, columns=columns)


def _angle_deg(network: Network, altitude_km: Array, mask_deg: Array, *, site_km: float) -> np.ndarray:
    ground_km = network.ground_km
    return coverage_angle_deg(
        altitude_km=ground_km + altitude_km, elevation_deg=mask_deg, site_altitude_km=ground_km + site_km
    )


def _area_km2(network: Network, region: Region) -> float:
    return round(area_km2(region) * (network.radius_km / EARTH_RADIUS_KM) ** 2, 1)
