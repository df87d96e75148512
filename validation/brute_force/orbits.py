"""Moving satellites

The elevations are set beside those of an orbit that is followed step by step. The outages, fades and margins
are set beside a sum that takes no shortcut: fixed paths at 400 of those elevations, each at 300 percents.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from pyproj import Transformer

import scintatlas
from scintatlas.atlas.case import Case
from scintatlas.atlas.pointing import Pointing
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.visibility import Visibility
from scintatlas.atlas.weather.periods import ReferenceFade, WorstMonth
from scintatlas.config.satellites import Satellite
from scintatlas.geometry.look import EARTH_RADIUS_KM
from scintatlas.geometry.spread import SHARES
from scintatlas.physics.rain import cross_polar_discrimination_db
from scintatlas.sources.orbits import open_orbit
from scintatlas.sources.sampling import Sites
from validation.base import Comparison

MOLNIYA = {
    "repeat": {"revolutions": 2},
    "inclination_deg": 63.43,
    "eccentricity": 0.72,
    "argument_of_perigee_deg": 270,
}
ELLIPSE = {"semi_major_axis_km": 8000, "eccentricity": 0.12, "inclination_deg": 20}
# Each with the days and the moments that brute force looks at.
# The moments must not divide among the cycles of a repeating track, or each cycle repeats the same ones.
ORBITS = {
    "one circular orbit": ({"altitude_km": 550, "inclination_deg": 53}, 3000, 600_000),
    "an ellipse whose perigee turns": (ELLIPSE, 10_000, 400_000),
    "a Walker constellation": (
        {"altitude_km": 1414, "inclination_deg": 52, "walker": {"satellites": 48, "planes": 8, "phasing": 1}},
        1000,
        30_000,
    ),
    "a Molniya orbit": (MOLNIYA, 30, 100_000),
    "a daily repeating low orbit": ({"repeat": {"revolutions": 14}, "sun_synchronous": True}, 30, 300_001),
}
SITES = pd.DataFrame(
    {"name": list("abcd"), "lat": [1.4, 36.1, 50.05, -33.9], "lon": [103.8, 140.1, -5.2, 18.4]}
)
PERCENTS = [0.001, 0.01, 0.1, 0.5, 1, 5, 20, 50]


def orbit_of(settings):
    return open_orbit(Satellite(**settings), key="satellite")


def cartesian_km(position):
    lat, lon, radius = *np.radians(position[:2]), EARTH_RADIUS_KM + position.altitude_km
    return radius * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def case_of(satellite, **scenario):
    settings = {"satellite": "s", "antenna_diameter_m": 2.4} | scenario
    config = {"percents": PERCENTS, "satellites": {"s": satellite}, "scenarios": {"s": settings}}
    config = scintatlas.load_config(config)
    return config, Case.open(config, climate="itu", scenario="s")


def propagated(satellite, days, moments, mask_deg=5):
    """For each of SITES, the share of time in view, and the elevations and ranges of the highest then."""
    positions = orbit_of(satellite).positions(np.linspace(0, days * 86400, moments, endpoint=False))
    positions = np.moveaxis(cartesian_km(positions), 0, -1)
    to_earth_fixed = Transformer.from_crs("EPSG:4979", "EPSG:4978").transform
    for site in SITES.itertuples():
        ground_km, above_km = (np.array(to_earth_fixed(site.lat, site.lon, m)) / 1000 for m in (0, 1000))
        line_km = positions - ground_km
        ranges_km = np.linalg.norm(line_km, axis=-1)
        sine = line_km @ (above_km - ground_km) / ranges_km
        elevation = np.degrees(np.arcsin(sine.max(axis=0)))
        range_km = ranges_km[sine.argmax(axis=0), np.arange(moments)]
        yield np.mean(elevation > mask_deg), elevation[elevation > mask_deg], range_km[elevation > mask_deg]


def check_elevations():
    for name, (satellite, days, moments) in ORBITS.items():
        spread = Visibility(orbit_of(satellite), 5).over(Sites.points(lat=SITES.lat, lon=SITES.lon))
        shares, elevations, _ = zip(*propagated(satellite, days, moments), strict=True)
        seen = np.flatnonzero(shares)
        source = "Brute-force propagation"
        yield Comparison(
            source, f"Time in view, {name}", spread.in_view[seen], np.array(shares)[seen], 2, "%"
        )
        below = [
            np.searchsorted(np.sort(elevations[i]), spread.elevation_deg[:-1, i]) / elevations[i].size
            for i in seen
        ]
        quantity = f"Distribution of elevation, {name}"
        yield Comparison(source, quantity, 100 * np.array(below), 100 * SHARES[:-1], 1.5, "points")


def summed(case, site, elevation_deg, range_km):
    """Section 8 with no shortcut: fixed paths at many moments, each at many percents, sorted by value."""
    order, below = np.argsort(elevation_deg), np.linspace(0, 1, 401) ** 2
    pick, ranges = order[((below[1:] + below[:-1]) / 2 * order.size).astype(int)], 1
    if case.visibility.orbit.eccentricity:
        # One elevation is met at many ranges.
        cuts, ranges = (below * order.size).astype(int), 12
        groups = [range_km[order[start : max(end, start + 1)]] for start, end in pairwise(cuts)]
        range_km = np.stack([np.quantile(g, (np.arange(ranges) + 0.5) / ranges) for g in groups], axis=1)
    else:
        range_km = range_km[None, pick]
    view = Pointing(elevation_deg[pick], np.zeros(1), range_km[:, None], np.array([2.4]), 45, None)
    local = SiteClimate(
        Sites.points(lat=np.full(pick.size, site.lat), lon=np.full(pick.size, site.lon)), case.climate
    )
    edges = np.r_[0, np.geomspace(1e-4, 50, 300), 100]
    percent = np.clip(np.sqrt(edges[1:] * edges[:-1]), 1e-4, 50).astype(np.float32)[:, None]
    fixed = Prediction(replace(case, visibility=None), local, view)
    (path,), (link,), (scintillation,), year = (
        fixed.paths,
        fixed.links,
        fixed.scintillations,
        fixed.year_weather,
    )
    weather, weights = path.through(year.at(percent)), np.outer(np.diff(edges), np.diff(below))

    def exceeded(values):
        values = np.broadcast_arrays(values, weights)[0].ravel()
        order = np.argsort(-values)
        time = weights.ravel()[order % weights.size].cumsum() * weights.size / values.size
        return values[order[np.searchsorted(time, PERCENTS)]]

    margin = link.margin_db(weather)
    xpd_db = cross_polar_discrimination_db(
        rain_db=weather.rain_db,
        frequency_ghz=20,
        elevation_deg=view.elevation_deg,
        tilt_deg=45,
        percent=percent,
    )
    return {
        "gas_db": exceeded(weather.gas_db),
        "cloud_db": exceeded(weather.cloud_db),
        "rain_db": exceeded(weather.rain_db),
        "attenuation_db": exceeded(weather.total_db),
        "fade_annual_db": exceeded(scintillation.fade_db(ReferenceFade.annual(fixed.sigma_ref_db, percent))),
        "fade_worst_month_db": exceeded(
            scintillation.fade_db(ReferenceFade.worst_month(fixed.sigma_ref_db, percent))
        ),
        "xpd_db": -exceeded(-xpd_db),
        "noise_rise_db": exceeded(link.noise_rise_db(weather)),
        "margin_db": -exceeded(-margin),
        "margin_worst_month_db": -exceeded(-link.margin_db(path.through(WorstMonth(year).at(percent)))),
        "outage": (weights * (margin < 0)).sum() / ranges,
    }


def combined(name, eirp_dbw, **scenario):
    """Ours and the brute-force sum, by variable, for the sites that see the orbit."""
    satellite, days, moments = ORBITS[name]
    link = {
        "transmitter": {"eirp_dbw": eirp_dbw},
        "receiver": {"antenna_noise_k": 50, "lna_noise_k": 120},
        "required_cn0_dbhz": 85,
    }
    config, case = case_of(satellite, **({"frequency_ghz": 20, "link": link} | scenario))
    rows = scintatlas.evaluate_stations(config, "itu", "s", SITES)
    rows["outage"] = 100 - rows.availability_percent
    sums = {
        site.name: summed(case, site, elevation, range_km)
        for site, (share, elevation, range_km) in zip(
            SITES.itertuples(), propagated(satellite, days, moments, case.scenario.mask_deg), strict=True
        )
        if share
    }
    rows = rows[rows.name.isin(sums)]
    return {
        key: (
            rows[key].to_numpy(),
            np.concatenate([np.broadcast_to(s[key], len(PERCENTS)) for s in sums.values()]),
        )
        for key in next(iter(sums.values()))
    }


def check_combination():
    """Whole pipeline, at 20 GHz. Errors in decibels grow with the fade, so they are a share of it."""
    source = "Brute-force sum"
    for name, eirp_dbw, tolerance in (
        ("one circular orbit", 20, 5),
        ("a Walker constellation", 20, 5),
        ("an ellipse whose perigee turns", 24, 5),
        ("a daily repeating low orbit", 20, 5),
        ("a Molniya orbit", 50, 10),
    ):
        found = combined(name, eirp_dbw)
        yield Comparison(source, f"Outage, {name}", *found.pop("outage"), tolerance, "%")
        xpd = found.pop("xpd_db")
        if name == "one circular orbit":
            yield Comparison(source, f"XPD, {name}", *xpd, 0.5, "dB")
        scale = {key: 2 + found["attenuation_db" if "margin" in key else key][1] for key in found}
        errors = [100 * (ours - theirs) / scale[key] for key, (ours, theirs) in found.items()]
        if ORBITS[name][0] is MOLNIYA:
            # Its few passes leave gaps among the elevations, across which a common level jumps.
            rare = np.resize(np.less_equal(PERCENTS, 5), len(errors[0]))
            apart = [(ours - theirs)[~rare] for ours, theirs in found.values()]
            quantity = f"Fades and margins at 20 and 50 %, {name}"
            yield Comparison(source, quantity, apart, 0, 0.3, "dB", rms=True)
            errors, name = np.array(errors)[:, rare], f"{name}, up to 5 %"
        yield Comparison(source, f"Fades and margins, {name}", errors, 0, tolerance, "% of (fade + 2 dB)")
    ours, theirs = combined("one circular orbit", 20, min_elevation_deg=2)["fade_annual_db"]
    errors = 100 * (ours - theirs) / (2 + theirs)
    yield Comparison(source, "Fade from 2° up, one circular orbit", errors, 0, 5, "% of (fade + 2 dB)")
    ours, theirs = combined("one circular orbit", 20, impairments=[])["margin_db"]
    yield Comparison(source, "Margin in free space, one circular orbit", ours, theirs, 0.1, "dB")


def notes():
    return """
"Fades and margins" are the gas, cloud, rain, total attenuation and noise rise, with the scintillation and the
margin of both the year and the worst month, at four sites. Their errors grow with the fade, so each is given
as a share of the fade plus 2 dB. A Molniya orbit's few passes leave gaps among the elevations, and at 20 and
50 % its worst error is about 1.2 dB.
"""
