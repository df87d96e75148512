"""Both ends fading, throughput and design

Each end's attenuation is taken at 100 percents from a scenario that has no link. The link is then worked
out here afresh, in watts: for 2 million random pairs of weather, or summed over 20,000 percents. This
checks our arithmetic, and not whether the two ends' weather is really independent. The outages go from 45
down to 0.03 %; below that they depend more and more on how each end's weather is extended past 0.001 %,
where the methods stop.
"""

from functools import cache

import numpy as np
import pandas as pd

import scintatlas
from scintatlas.config.modcods import standard_modes
from scintatlas.sources import itu_maps
from scintatlas.sources.sampling import Sites
from validation.base import Comparison

PERCENTS = np.unique(np.r_[np.geomspace(0.001, 50, 96).round(6), 1, 5, 10])
RIYADH, SINGAPORE, ROME, MADRID = (24.7, 46.7), (1.35, 103.8), (41.9, 12.5), (40.4, -3.7)
BAUD, DRAWS = 45e6, 2_000_000


def table(sites, longitude_deg=50, percents=(1,), **scenario):
    config = {
        "edition": "p618-14",
        "percents": list(percents),
        "satellites": {"geo": {"longitude_deg": longitude_deg}},
        "scenarios": {"s": {"satellite": "geo", **scenario}},
    }
    stations = pd.DataFrame(sites, columns=["lat", "lon"]).assign(name=[f"s{i}" for i in range(len(sites))])
    return scintatlas.evaluate_stations(config, "itu", "s", stations)


class Weather:
    """At one end. Beyond 0.001 % it goes on as in its last step."""

    def __init__(self, site, frequency_ghz, diameter_m):
        self.rows = table(
            [site], percents=PERCENTS, frequency_ghz=frequency_ghz, antenna_diameter_m=diameter_m
        )
        self.radiating_k = (
            37.34 + 0.81 * itu_maps.temperature_k(Sites.points(lat=[site[0]], lon=[site[1]])).item()
        )
        self.clear_db = self.rows.gas_db.iloc[-1]
        wavelength_m = 0.299792458 / frequency_ghz
        self.dish = 0.5 * (np.pi * diameter_m / wavelength_m) ** 2
        self.spreading = (wavelength_m / (4e3 * np.pi * self.rows.range_km[0])) ** 2

    def at(self, values, percent):
        x, y = np.log(PERCENTS), np.asarray(values, float)
        beyond = y[0] + 10 * max(y[0] - y[1], 0) / (x[1] - x[0])
        return np.interp(np.log(percent), np.r_[x[0] - 10, x], np.r_[beyond, y])

    def passed(self, percent, control_db=0):
        loss_db = self.at(self.rows.attenuation_db, percent)
        slow_db = loss_db - self.at(self.rows.fade_annual_db, percent) - self.clear_db
        return self.spreading * ratio(np.clip(slow_db, 0, control_db) - loss_db)

    def sky_k(self, percent):
        through = ratio(-self.at(self.rows.gas_db + self.rows.cloud_db + self.rows.rain_db, percent))
        return self.radiating_k * (1 - through) + 2.7 * through


weather = cache(Weather)


def ratio(level_db):
    return 10 ** (np.asarray(level_db) / 10)


def noise_w(kelvin):
    return 1.380649e-23 * kelvin * BAUD


def draws(rng):
    """Percents, with weights: rare weather is drawn more often than it comes, and counts for less."""
    percent = np.where(rng.random(DRAWS) < 0.5, rng.uniform(0, 100, DRAWS), 10 ** rng.uniform(-5, 2, DRAWS))
    return percent, 1 / (0.5 + 0.5 * 100 / (percent * np.log(1e7)))


class TwoHops:
    """Through a transponder that has a stated gain, or else a stated EIRP."""

    def __init__(self, direction, terminal, gateway, *, control_db=0, gain_db=None, interfered=False):
        self.direction, self.terminal, self.gateway = direction, terminal, gateway
        self.control_db, self.gain_db, self.interfered = control_db, gain_db, interfered
        self.eirp_dbw, self.satellite_dbw = (72, 60) if direction == "down" else (58, 42)

    def scenario(self, **keys):
        down, relayed = self.direction == "down", self.gain_db is not None
        up_hop = {
            "transmitter": {"eirp_dbw": self.eirp_dbw},
            "receiver": {"gain_dbi": 46, "system_noise_k": 600},
            "power_control_db": self.control_db or None,
        }
        down_hop = {
            "transmitter": {"gain_dbi": 44} if relayed else {"eirp_dbw": self.satellite_dbw},
            "receiver": {"spillover_k": 25, "lna_noise_k": 120},
        }
        feeder = {"lat": self.gateway[0], "lon": self.gateway[1], "antenna_diameter_m": 7}
        interferers = [
            {"hop": hop, "c_i_db": 24, "fades": f} for hop in ("up", "down") for f in (True, False)
        ]
        link = (down_hop if down else up_hop) | {
            "direction": self.direction,
            "feeder": feeder | (up_hop if down else down_hop) | {"frequency_ghz": 29.5 if down else 19.7},
            "transponder_gain_db": self.gain_db,
            "symbol_rate_baud": BAUD,
            "interference": interferers if self.interfered else None,
        }
        return {"frequency_ghz": 19.7 if down else 29.5, "antenna_diameter_m": 0.9, "link": link | keys}

    def cn_db(self, terminal_percent, gateway_percent):
        ends = [(self.gateway, 7, gateway_percent), (self.terminal, 0.9, terminal_percent)]
        (sender, send_m, up_percent), (receiver, receive_m, down_percent) = ends[
            :: 1 if self.direction == "down" else -1
        ]
        up, down = weather(sender, 29.5, send_m), weather(receiver, 19.7, receive_m)
        # At the satellite's input. Interference is stated against the carrier in free space.
        free_w = ratio(self.eirp_dbw + 46) * up.spreading
        carrier_w = ratio(self.eirp_dbw + 46) * up.passed(up_percent, self.control_db)
        share = ratio(-24) * self.interfered
        unwanted_w = noise_w(600) + share * (free_w + carrier_w)
        # From there to the EIRP, and on to the receiver's input.
        nominal_w = free_w * ratio(-up.clear_db) if self.gain_db is None else free_w
        onward = ratio(self.satellite_dbw) / nominal_w if self.gain_db is None else ratio(self.gain_db + 44)
        to_ground = onward * down.passed(down_percent) * down.dish
        unwanted_w = unwanted_w * to_ground + noise_w(145 + down.sky_k(down_percent))
        unwanted_w += share * nominal_w * (to_ground + onward * down.spreading * down.dish)
        return 10 * np.log10(carrier_w * to_ground / unwanted_w)

    @cache  # noqa: B019 (there are few)
    def sample(self):
        """C/(N+I) in rising order, and the percent of time spent below each."""
        rng = np.random.default_rng(1)
        (first, first_weight), (second, second_weight) = draws(rng), draws(rng)
        cn_db = self.cn_db(first, second)
        order = np.argsort(cn_db)
        time = (first_weight * second_weight)[order].cumsum()
        return cn_db[order], 100 * time / time[-1]


LINKS = {
    "forward, from Singapore to Riyadh": TwoHops("down", RIYADH, SINGAPORE),
    "forward, with power control and interference": TwoHops(
        "down", ROME, MADRID, control_db=8, interfered=True
    ),
    "forward, by the transponder's gain": TwoHops("down", SINGAPORE, ROME, control_db=4, gain_db=112),
    "return, with power control and interference": TwoHops(
        "up", ROME, SINGAPORE, control_db=3, interfered=True
    ),
    "return, by the transponder's gain": TwoHops("up", MADRID, ROME, gain_db=106),
}
OUTAGES = (0.03, 0.1, 0.3, 1, 3, 7, 10, 30, 45)


def check_both_ends():
    for name, link in LINKS.items():
        cn_db, below = link.sample()
        needs = [link.scenario(required={"cn_db": float(need)}) for need in np.interp(OUTAGES, below, cn_db)]
        ours = [100 - table([link.terminal], **scenario).availability_percent.item() for scenario in needs]
        yield Comparison("Monte Carlo", f"Outage, {name}", ours, OUTAGES, 3, "%")
        rows = table([link.terminal], percents=OUTAGES, **needs[0])
        free_db = rows.cn0_free_space_dbhz - 10 * np.log10(BAUD)
        falls_db = free_db - rows.cn_db, free_db - np.interp(OUTAGES, below, cn_db)
        yield Comparison("Monte Carlo", f"Fall in C/(N+I), {name}", *falls_db, 3, "%")


def rate_bps(cn_db, standard):
    modes = standard_modes(standard, pilots=False)
    return BAUD * np.maximum.reduce([np.where(cn_db >= mode.es_n0_db, mode.efficiency, 0) for mode in modes])


def check_throughput():
    sites, percent = [RIYADH, SINGAPORE, ROME, MADRID], (np.arange(20_000) + 0.5) / 200
    for standard in ("dvb-s2", "dvb-s2x"):
        ours, theirs = [], []
        for eirp_dbw in np.arange(46, 66, 1.3):
            link = {
                "transmitter": {"eirp_dbw": eirp_dbw},
                "receiver": {"spillover_k": 25, "lna_noise_k": 120},
                "symbol_rate_baud": BAUD,
                "acm": standard,
            }
            ours += list(
                table(sites, frequency_ghz=19.7, antenna_diameter_m=0.9, link=link).mean_throughput_bps
            )
            for end in (weather(site, 19.7, 0.9) for site in sites):
                cn = ratio(eirp_dbw) * end.passed(percent) * end.dish / noise_w(145 + end.sky_k(percent))
                theirs.append(rate_bps(10 * np.log10(cn), standard).mean())
        yield Comparison("Sum over percents", f"Mean rate, `{standard}`", ours, theirs, 0.5, "%")
    ours, theirs = [], []
    for link in LINKS.values():
        cn_db, below = link.sample()
        ours.append(table([link.terminal], **link.scenario(acm="dvb-s2x")).mean_throughput_bps.item())
        theirs.append(rate_bps(np.interp(percent, below, cn_db), "dvb-s2x").mean())
    yield Comparison("Monte Carlo", "Mean rate, both ends fading", ours, theirs, 0.5, "%")


def check_moving_throughput():
    """Over a pole every pass of a polar orbit is alike, and a station there may state any elevation."""
    link = {"receiver": {"spillover_k": 25, "lna_noise_k": 120}, "symbol_rate_baud": BAUD}
    radius_km, orbit_km, ours, theirs = 6356.75, 7178.2, [], []
    angle = np.radians(np.arange(0.02, 30, 0.04))
    up_km, across_km = orbit_km * np.cos(angle) - radius_km, orbit_km * np.sin(angle)
    elevation_deg = np.degrees(np.arctan2(up_km, across_km))
    seen = elevation_deg > 5
    terminal = {"frequency_ghz": 26, "antenna_diameter_m": 0.9}
    pole = pd.DataFrame({"name": ["pole"], "lat": 90, "lon": 0})
    sites = (
        pd.DataFrame({"lat": 90, "lon": 0, "elevation_deg": elevation_deg[seen]})
        .rename_axis("name")
        .reset_index()
    )
    fixed = terminal | {"elevation_deg": 9, "range_km": 1, "link": link | {"transmitter": {"eirp_dbw": 0}}}
    rows = scintatlas.evaluate_stations(
        {"percents": list(PERCENTS), "scenarios": {"s": fixed}}, "itu", "s", sites
    )
    percent = np.log((np.arange(2000) + 0.5) / 20)
    cn_db = np.array(
        [np.interp(percent, np.log(PERCENTS), one) for one in rows.cn_db.to_numpy().reshape(len(sites), -1)]
    )
    cn_db -= 20 * np.log10(np.hypot(up_km, across_km))[seen, None]
    for eirp_dbw in (20, 25, 30, 35):
        scenario = terminal | {
            "satellite": "leo",
            "link": link | {"transmitter": {"eirp_dbw": eirp_dbw}, "acm": "dvb-s2"},
        }
        config = {
            "satellites": {"leo": {"altitude_km": 800, "inclination_deg": 90}},
            "scenarios": {"s": scenario},
        }
        ours.append(scintatlas.evaluate_stations(config, "itu", "s", pole).daily_volume_gb[0])
        theirs.append(rate_bps(cn_db + eirp_dbw, "dvb-s2").mean(axis=1).sum() * 0.04 / 180 * 86_400 / 8e9)
    yield Comparison("Sum over percents and passes", "Daily volume, a low orbit", ours, theirs, 0.5, "%")


def check_design():
    found = []
    for link in (
        LINKS["forward, with power control and interference"],
        LINKS["forward, by the transponder's gain"],
    ):
        scenario = link.scenario(required={"cn_db": 4})
        for outage in (0.1, 0.5, 2):
            row = table([link.terminal], design={"availability_percent": 100 - outage}, **scenario).iloc[0]
            again = table(
                [link.terminal], **scenario | {"antenna_diameter_m": float(row.required_diameter_m)}
            )
            found.append((100 - again.availability_percent.item(), outage))
    yield Comparison("The answer put back", "Outage with the required dish", *np.transpose(found), 0.5, "%")
