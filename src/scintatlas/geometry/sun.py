"""The Sun, and its passages behind a point that is fixed in a station's sky."""

from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.geometry.ellipsoid import WGS84_ECCENTRICITY_SQUARED, WGS84_RADIUS_KM
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position

SUN_RADIUS_DEG = 0.267  # at the equinoxes, within 0.002°
_NOON_2000 = np.datetime64("2000-01-01T12:00:00")
_DAY_S = 86400


class Transits(NamedTuple):
    """An entry for each passage, by site and then by time."""

    site: np.ndarray
    peak: np.ndarray  # datetime64[s], UTC
    duration_s: np.ndarray
    least_separation_deg: np.ndarray

    @property
    def start(self) -> np.ndarray:
        return self.peak - _seconds(self.duration_s / 2)

    @property
    def end(self) -> np.ndarray:
        return self.peak + _seconds(self.duration_s / 2)


def subsolar_point(days: Array) -> Position:
    """`days` from noon UTC on 1 January 2000. The Astronomical Almanac's short formulas, good to 0.01°."""
    mean_deg, anomaly = 280.460 + 0.9856474 * days, np.radians(357.528 + 0.9856003 * days)
    ecliptic = np.radians(mean_deg + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    ascension_deg = np.degrees(np.arctan2(np.cos(obliquity) * np.sin(ecliptic), np.cos(ecliptic)))
    declination_deg = np.degrees(np.arcsin(np.sin(obliquity) * np.sin(ecliptic)))
    return Position(declination_deg, _signed(ascension_deg - mean_deg - 360 * days))


def pointing(*, site: Position, satellite: Position) -> Position:
    """The subsolar point when the Sun is straight behind the satellite.

    The site is on the WGS 84 ellipsoid: a sphere would turn the line by a tenth of the Sun's radius.
    """
    lat, apart = np.radians(site.lat_deg), np.radians(site.lon_deg - satellite.lon_deg)
    normal_km = WGS84_RADIUS_KM / np.sqrt(1 - WGS84_ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    from_axis_km = (normal_km + site.altitude_km) * np.cos(lat)
    height_km = (normal_km * (1 - WGS84_ECCENTRICITY_SQUARED) + site.altitude_km) * np.sin(lat)
    orbit_km, tilt = EARTH_RADIUS_KM + satellite.altitude_km, np.radians(satellite.lat_deg)
    out, east = orbit_km * np.cos(tilt) - from_axis_km * np.cos(apart), -from_axis_km * np.sin(apart)
    return Position(
        np.degrees(np.arctan2(orbit_km * np.sin(tilt) - height_km, np.hypot(out, east))),
        satellite.lon_deg + np.degrees(np.arctan2(east, out)),
    )


def transits(*, towards: Position, within_deg: np.ndarray, year: int) -> Transits:
    """When the Sun's centre is within an angle of each site's `pointing`, for peaks in that year of UTC."""
    first, last = (np.datetime64(f"{y}-01-01T00:00:00") - _NOON_2000 for y in (year, year + 1))
    first_day, last_day = first.astype(float) / _DAY_S, last.astype(float) / _DAY_S
    noons = np.arange(first_day - 0.5, last_day + 1)
    lats_deg, lons_deg = np.asarray(towards.lat_deg), np.asarray(towards.lon_deg)
    # A peak is about half a day from noon at most, in which the declination moves by under 0.25°.
    gap_deg = abs(subsolar_point(noons).lat_deg - lats_deg[:, None])
    site, day = np.nonzero(gap_deg < within_deg[:, None] + 0.25)
    lat_deg, lon_deg = lats_deg[site], _signed(lons_deg[site])
    peak = noons[day] - lon_deg / 360
    for _ in range(2):
        sun = subsolar_point(peak)
        peak = peak + _signed(sun.lon_deg - lon_deg) / 360
    least_deg = abs(sun.lat_deg - lat_deg)
    # The law of haversines, solved for the hour angle, which turns once in a day.
    spare = np.cos(np.radians(least_deg)) - np.cos(np.radians(within_deg[site]))
    cosine = 1 - spare / (np.cos(np.radians(sun.lat_deg)) * np.cos(np.radians(lat_deg)))
    duration_s = _DAY_S * np.arccos(np.clip(cosine, -1, 1)) / np.pi
    kept = (spare > 0) & (first_day <= peak) & (peak < last_day)
    return Transits(site[kept], _NOON_2000 + _seconds(_DAY_S * peak[kept]), duration_s[kept], least_deg[kept])


def _signed(angle_deg: Array) -> Array:
    return (angle_deg + 180) % 360 - 180


def _seconds(seconds: np.ndarray) -> np.ndarray:
    return np.rint(seconds).astype("timedelta64[s]")
