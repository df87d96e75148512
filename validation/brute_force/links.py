"""Both ends fading, throughput and design

Some typical links against [the reference](#the-reference-and-the-sweep), at outages from 45 down to 0.03 %.
This checks our arithmetic, and not whether the two ends' weather is really independent.
"""

import numpy as np
import pandas as pd

import scintatlas
from validation.base import Comparison
from validation.reference.results import RESULTS, Reference
from validation.reference.site import Station

RIYADH, SINGAPORE, ROME, MADRID = (24.7, 46.7), (1.35, 103.8), (41.9, 12.5), (40.4, -3.7)
OUTAGES = (0.03, 0.1, 0.3, 1, 3, 7, 10, 30, 45)
RECEIVER = {"spillover_k": 25, "lna_noise_k": 120}


def _config(scenario, satellite=None):
    settings = {
        "edition": "p618-14",
        "percents": OUTAGES,
        "satellites": {"s": satellite or {"longitude_deg": 50}},
    }
    return scintatlas.load_config(settings | {"scenarios": {"s": {"satellite": "s", **scenario}}})


def ours(site, scenario, satellite=None):
    stations = pd.DataFrame([{"name": "site", "lat": site[0], "lon": site[1]}])
    return scintatlas.evaluate_stations(_config(scenario, satellite), "itu", "s", stations)


def reference(site, scenario, satellite=None):
    return Reference(_config(scenario, satellite), "itu", "s", Station(*site))


def two_hops(direction, gateway, *, control_db=None, gain_db=None, interfered=False):
    """Through a transponder that has a stated gain, or else a stated EIRP."""
    is_down = direction == "down"
    up = {
        "transmitter": {"eirp_dbw": 72 if is_down else 58},
        "receiver": {"gain_dbi": 46, "system_noise_k": 600},
        "power_control_db": control_db,
    }
    down = {
        "transmitter": {"gain_dbi": 44} if gain_db else {"eirp_dbw": 60 if is_down else 42},
        "receiver": RECEIVER,
    }
    feeder = {
        "lat": gateway[0],
        "lon": gateway[1],
        "antenna_diameter_m": 7,
        "frequency_ghz": 29.5 if is_down else 19.7,
    }
    others = [{"hop": hop, "c_i_db": 24, "fades": fades} for hop in ("up", "down") for fades in (True, False)]
    link = (down if is_down else up) | {
        "direction": direction,
        "feeder": feeder | (up if is_down else down),
        "transponder_gain_db": gain_db,
        "symbol_rate_baud": 45e6,
        "interference": others if interfered else None,
    }
    return {"frequency_ghz": 19.7 if is_down else 29.5, "antenna_diameter_m": 0.9, "link": link}


def with_link(scenario, **keys):
    return scenario | {"link": scenario["link"] | keys}


LINKS = {
    "forward, from Singapore to Riyadh": (RIYADH, two_hops("down", SINGAPORE)),
    "forward, with power control and interference": (
        ROME,
        two_hops("down", MADRID, control_db=8, interfered=True),
    ),
    "forward, by the transponder's gain": (SINGAPORE, two_hops("down", ROME, control_db=4, gain_db=112)),
    "return, with power control and interference": (
        ROME,
        two_hops("up", SINGAPORE, control_db=3, interfered=True),
    ),
    "return, by the transponder's gain": (MADRID, two_hops("up", ROME, gain_db=106)),
}
SOURCE = "The reference"


def check_both_ends():
    for name, (site, scenario) in LINKS.items():
        cn_db = reference(site, scenario).cn_db("year", OUTAGES)
        tables = [ours(site, with_link(scenario, required={"cn_db": float(need)})) for need in cn_db]
        outages = [100 - table.availability_percent[0] for table in tables]
        yield Comparison(SOURCE, f"Outage, {name}", outages, OUTAGES, 3, "%")
        free_db = tables[0].cn0_free_space_dbhz - 10 * np.log10(45e6)
        yield Comparison(
            SOURCE, f"Fall in C/(N+I), {name}", free_db - tables[0].cn_db, free_db - cn_db, 3, "%"
        )


def _both(name, cases):
    return np.transpose(
        [(ours(*case)[name][0], RESULTS[name](reference(*case), "year", OUTAGES)) for case in cases]
    )


def _adaptive(frequency_ghz, eirp_dbw, standard):
    link = {
        "transmitter": {"eirp_dbw": eirp_dbw},
        "receiver": RECEIVER,
        "symbol_rate_baud": 45e6,
        "acm": standard,
    }
    return {"frequency_ghz": frequency_ghz, "antenna_diameter_m": 0.9, "link": link}


def check_throughput():
    for standard in ("dvb-s2", "dvb-s2x"):
        links = [_adaptive(19.7, eirp_dbw, standard) for eirp_dbw in np.arange(46, 66, 2.6)]
        cases = [(site, link) for site in (RIYADH, SINGAPORE, ROME, MADRID) for link in links]
        yield Comparison(SOURCE, f"Mean rate, `{standard}`", *_both("mean_throughput_bps", cases), 0.5, "%")
    cases = [(site, with_link(scenario, acm="dvb-s2x")) for site, scenario in LINKS.values()]
    yield Comparison(SOURCE, "Mean rate, both ends fading", *_both("mean_throughput_bps", cases), 0.5, "%")
    polar = {"altitude_km": 800, "inclination_deg": 90}
    cases = [((90, 0), _adaptive(26, eirp_dbw, "dvb-s2"), polar) for eirp_dbw in (20, 25, 30, 35)]
    yield Comparison(SOURCE, "Daily volume, a low orbit", *_both("daily_volume_gb", cases), 0.5, "%")


def check_design():
    found = []
    for name in ("forward, with power control and interference", "forward, by the transponder's gain"):
        site, scenario = LINKS[name][0], with_link(LINKS[name][1], required={"cn_db": 4})
        for outage in (0.1, 0.5, 2):
            dish_m = ours(
                site, scenario | {"design": {"availability_percent": 100 - outage}}
            ).required_diameter_m[0]
            again = ours(site, scenario | {"antenna_diameter_m": float(dish_m)})
            found.append((100 - again.availability_percent[0], outage))
    yield Comparison("The answer put back", "Outage with the required dish", *np.transpose(found), 0.5, "%")
