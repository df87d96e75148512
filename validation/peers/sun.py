"""Sun outages, against PyEphem"""

import ephem
import numpy as np
import pyproj
from scipy.optimize import brentq, minimize_scalar

from scintatlas.geometry import sun
from scintatlas.geometry.look import Position
from validation.base import Comparison


def ephemeris_transits(*, lat, lon, satellite_lon, year, within_deg):
    """Start, end and least separation of each, by PyEphem's Sun and PROJ's geometry. Times are ephem's."""
    local = pyproj.Transformer.from_pipeline(
        "+proj=pipeline +step +proj=cart +ellps=WGS84 "
        f"+step +proj=topocentric +ellps=WGS84 +lat_0={lat} +lon_0={lon}"
    )
    east, north, up = local.transform(satellite_lon, 0, 35786e3)
    satellite = (np.arctan2(east, north), np.arctan2(up, np.hypot(east, north)))
    observer = ephem.Observer()
    observer.lat, observer.lon, observer.pressure = np.radians(lat), np.radians(lon), 0

    def separation_deg(offset, day):
        observer.date = day + offset
        body = ephem.Sun(observer)
        return np.degrees(ephem.separation((body.az, body.alt), satellite))

    first = ephem.Date(f"{year}/1/1") + 0.5 - satellite_lon / 360
    for day in first + np.r_[50:110, 235:295]:
        peak = minimize_scalar(separation_deg, bounds=(-0.1, 0.1), args=(day,), options={"xatol": 1e-6})
        if peak.fun < within_deg:
            edges = [
                brentq(
                    lambda t, day=day: separation_deg(t, day) - within_deg, peak.x, peak.x + side, xtol=1e-7
                )
                for side in (-0.05, 0.05)
            ]
            yield day + edges[0], day + edges[1], peak.fun


def check_sun_outages():
    ours, theirs, unmatched = [], [], 0
    for lat, lon, satellite_lon, year, within_deg in (
        (37.39, 126.95, 61.2, 1980, 0.35),
        (50.05, -5.18, -27.5, 2027, 0.65),
        (-31.8, 115.89, 174, 2028, 1.2),
        (64.84, -147.72, -179.9, 2100, 0.8),
        (1.35, 103.79, 105, 1950, 2.5),
    ):
        site = Position(np.array([lat]), np.array([lon]))
        towards = sun.pointing(site=site, satellite=Position(0, satellite_lon, 35786))
        found = sun.transits(towards=towards, within_deg=np.array([within_deg]), year=year)
        times = [[ephem.Date(time.item()) for time in edge] for edge in (found.start, found.end)]
        mine = np.column_stack([*times, found.least_separation_deg])
        other = np.array(
            list(
                ephemeris_transits(
                    lat=lat, lon=lon, satellite_lon=satellite_lon, year=year, within_deg=within_deg
                )
            )
        )
        same_day = abs(mine[:, :1] - other[:, 0]) < 0.1
        for rows, matched in ((mine, same_day.any(axis=1)), (other, same_day.any(axis=0))):
            unmatched += (~matched & (rows[:, 2] < within_deg - 0.01)).sum()
        i, j = np.nonzero(same_day)
        ours += list(mine[i])
        theirs += list(other[j])
    ours, theirs, source = np.array(ours), np.array(theirs), "PyEphem, 1950-2100"
    yield Comparison(
        source, "Sun outages on a wrong date, unless within 0.01° of grazing", unmatched, 0, 0, "days"
    )
    yield Comparison(source, "Sun outages, least separation", ours[:, 2], theirs[:, 2], 0.01, "°")
    seconds = [86400 * rows[:, :2] for rows in (ours, theirs)]
    yield Comparison(source, "Sun outages, time of peak", *(s.mean(axis=1) for s in seconds), 5, "s")
    yield Comparison(source, "Sun outages, length", *(np.diff(s) for s in seconds), 15, "s")
