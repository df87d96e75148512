"""Moving satellites

The elevations are set beside those of an orbit that is followed step by step. The outages, fades and margins
are set beside [the reference](#the-reference-and-the-sweep), which sums over 200 bands of those elevations.
"""

import numpy as np
import pandas as pd

import scintatlas
from scintatlas.atmosphere.visibility import Visibility
from scintatlas.config.satellites import Satellite
from scintatlas.geometry.spread import SHARES
from scintatlas.sources.orbits import open_orbit
from scintatlas.sources.sampling import Sites
from validation.base import Comparison
from validation.reference.results import RESULTS, Reference
from validation.reference.site import Station
from validation.reference.view import moments

MOLNIYA = {
    "repeat": {"revolutions": 2},
    "inclination_deg": 63.43,
    "eccentricity": 0.72,
    "argument_of_perigee_deg": 270,
}
ELLIPSE = {"semi_major_axis_km": 8000, "eccentricity": 0.12, "inclination_deg": 20}
ORBITS = {
    "one circular orbit": {"altitude_km": 550, "inclination_deg": 53},
    "an ellipse whose perigee turns": ELLIPSE,
    "a Walker constellation": {
        "altitude_km": 1414,
        "inclination_deg": 52,
        "walker": {"satellites": 48, "planes": 8, "phasing": 1},
    },
    "a Molniya orbit": MOLNIYA,
    "a daily repeating low orbit": {"repeat": {"revolutions": 14}, "sun_synchronous": True},
}
SITES = pd.DataFrame(
    {"name": list("abcd"), "lat": [1.4, 36.1, 50.05, -33.9], "lon": [103.8, 140.1, -5.2, 18.4]}
)
PERCENTS = [0.001, 0.01, 0.1, 0.5, 1, 5, 20, 50]


def orbit_of(settings):
    return open_orbit(Satellite(**settings), key="satellite")


def config_of(satellite, **scenario):
    settings = {"satellite": "s", "antenna_diameter_m": 2.4} | scenario
    return scintatlas.load_config(
        {"percents": PERCENTS, "satellites": {"s": satellite}, "scenarios": {"s": settings}}
    )


def check_elevations():
    source = "Brute-force propagation"
    for name, satellite in ORBITS.items():
        spread = Visibility(orbit_of(satellite), 5).over(Sites.points(lat=SITES.lat, lon=SITES.lon))
        followed = [moments(Satellite(**satellite), site.lat, site.lon)[0] for site in SITES.itertuples()]
        seen = {i: np.sort(every[every > 5]) for i, every in enumerate(followed) if (every > 5).any()}
        shares = [elevations.size / followed[i].size for i, elevations in seen.items()]
        yield Comparison(source, f"Time in view, {name}", spread.in_view[[*seen]], shares, 2, "%")
        below = [np.searchsorted(e, spread.elevation_deg[:-1, i]) / e.size for i, e in seen.items()]
        quantity = f"Distribution of elevation, {name}"
        yield Comparison(source, quantity, 100 * np.array(below), 100 * SHARES[:-1], 1.5, "points")


_COMPARED = (
    *("gas_db", "cloud_db", "rain_db", "attenuation_db", "fade_annual_db", "fade_worst_month_db", "xpd_db"),
    *("noise_rise_db", "margin_db", "margin_worst_month_db", "availability_percent"),
)


def combined(name, eirp_dbw, names=_COMPARED, **scenario):
    """Ours and the reference's, by variable, for the sites that see the orbit."""
    link = {
        "transmitter": {"eirp_dbw": eirp_dbw},
        "receiver": {"antenna_noise_k": 50, "lna_noise_k": 120},
        "required_cn0_dbhz": 85,
    }
    config = config_of(ORBITS[name], **({"frequency_ghz": 20, "link": link} | scenario))
    rows = scintatlas.evaluate_stations(config, "itu", "s", SITES)
    sites = {
        site.name: Reference(config, "itu", "s", Station(site.lat, site.lon)) for site in SITES.itertuples()
    }
    sites = {name: site for name, site in sites.items() if site.view}
    rows = rows[rows.name.isin(sites)]

    def theirs(key):
        return [
            np.broadcast_to(RESULTS[key](site, "year", PERCENTS), len(PERCENTS)) for site in sites.values()
        ]

    return {key: (rows[key].to_numpy(float), np.concatenate(theirs(key))) for key in names}


def check_combination():
    """Whole pipeline, at 20 GHz. Errors in decibels grow with the fade, so they are a share of it."""
    source = "The reference"
    for name, eirp_dbw, tolerance in (
        ("one circular orbit", 20, 5),
        ("a Walker constellation", 20, 5),
        ("an ellipse whose perigee turns", 24, 5),
        ("a daily repeating low orbit", 20, 5),
        ("a Molniya orbit", 50, 10),
    ):
        found = combined(name, eirp_dbw)
        outages = 100 - np.array(found.pop("availability_percent"))
        yield Comparison(source, f"Outage, {name}", *outages, tolerance, "%")
        xpd = found.pop("xpd_db")
        if name == "one circular orbit":
            yield Comparison(source, f"XPD, {name}", *xpd, 0.5, "dB")
        scale = {key: 2 + found["attenuation_db" if "margin" in key else key][1] for key in found}
        errors = [100 * (ours - theirs) / scale[key] for key, (ours, theirs) in found.items()]
        if ORBITS[name] is MOLNIYA:
            # Its few passes leave gaps among the elevations, across which a common level jumps.
            rare = np.resize(np.less_equal(PERCENTS, 5), len(errors[0]))
            apart = [(ours - theirs)[~rare] for ours, theirs in found.values()]
            quantity = f"Fades and margins at 20 and 50 %, {name}"
            yield Comparison(source, quantity, apart, 0, 0.3, "dB", rms=True)
            errors, name = np.array(errors)[:, rare], f"{name}, up to 5 %"
        yield Comparison(source, f"Fades and margins, {name}", errors, 0, tolerance, "% of (fade + 2 dB)")
    ours, theirs = combined("one circular orbit", 20, ["fade_annual_db"], min_elevation_deg=2)[
        "fade_annual_db"
    ]
    errors = 100 * (ours - theirs) / (2 + theirs)
    yield Comparison(source, "Fade from 2° up, one circular orbit", errors, 0, 5, "% of (fade + 2 dB)")
    ours, theirs = combined("one circular orbit", 20, ["margin_db"], impairments=[])["margin_db"]
    yield Comparison(source, "Margin in free space, one circular orbit", ours, theirs, 0.1, "dB")


def notes():
    return """
"Fades and margins" are the gas, cloud, rain, total attenuation and noise rise, with the scintillation and the
margin of both the year and the worst month, at four sites. Their errors grow with the fade, so each is given
as a share of the fade plus 2 dB. A Molniya orbit's few passes leave gaps among the elevations, and at 20 and
50 % its worst error is about 1.2 dB.
"""
