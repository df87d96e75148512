"""Site diversity

The last row is the whole pipeline, from the stations' coordinates: at the percent for which the ITU has
both paths above 9 dB, the pair's attenuation should be 9 dB.
"""

import numpy as np
import pandas as pd

import scintatlas
from scintatlas.atlas.case import Case
from scintatlas.physics import joint_rain, rain
from scintatlas.physics.diversity import diversity_gain_db
from scintatlas.sources.stations import read_stations
from scintatlas.studies.diversity.pairs import Pairs
from scintatlas.studies.diversity.results import diversity_rows
from validation.base import Comparison


def check_diversity_gain(table):
    rows = table("itu/p618_14_diversity_gain")
    ours = diversity_gain_db(**rows.drop(columns="gain_db"))
    yield Comparison("P.618-14", "Diversity gain", ours, rows.gain_db, 1e-6, "dB")


def _both(rows, key):
    return np.array([rows[f"{key}1"], rows[f"{key}2"]])


def check_joint_probability(table):
    rows = table("itu/p618_14_site_diversity")
    fit = joint_rain.LogNormal(_both(rows, "m"), _both(rows, "sigma"))
    ours = joint_rain.joint_percent(
        rain_db=_both(rows, "a"),
        fit=fit,
        rain_probability_percent=_both(rows, "p0_"),
        separation_km=rows.d_km.to_numpy(),
    )
    yield Comparison("P.618-14", "Joint probability", ours, rows.joint_percent, 1e-4, "%")


def _stations(rows):
    """Each site and frequency of the table, once."""
    keys = ("site", "lat", "lon", "hs", "p0_", "el", "m", "sigma")
    columns = {key: _both(rows, key).ravel() for key in keys} | {
        key: np.tile(rows[key], 2) for key in ("f", "tau")
    }
    return pd.DataFrame(columns).drop_duplicates(["site", "f"])


def check_lognormal_fit(table):
    sites, curves = _stations(table("itu/p618_14_site_diversity")), table("itu/p618_14_site_diversity_curves")
    sites = sites.merge(curves[curves.p == 0.01])

    def curve_db(rows, percent):
        tropical = rain.tropical_term(elevation_deg=rows.el.to_numpy(), lat_deg=rows.lat.to_numpy())
        return rain.rain_db(reference_db=rows.rain_db.to_numpy(), tropical_term=tropical, percent=percent)

    points = sites.drop(columns="p").merge(curves.rename(columns={"rain_db": "theirs_db"}))
    yield Comparison(
        "P.618-14", "Rain at one station", curve_db(points, points.p.to_numpy()), points.theirs_db, 1e-6, "dB"
    )
    fit = joint_rain.fit_lognormal(
        rain_db=curve_db(sites, joint_rain.FIT_PERCENTS[:, None]),
        rain_probability_percent=sites.p0_.to_numpy(),
    )
    yield Comparison("P.618-14", "Its log-normal fit, m and σ", fit, [sites.m, sites.sigma], 1e-6, "")


def _pair_db(row):
    scenario = {
        "frequency_ghz": row.f.item(),
        "elevation_deg": 50,
        "antenna_diameter_m": 1,
        "polarization_tilt_deg": row.tau.item(),
        "impairments": ["rain"],
        "diversity": {"pairs": [["one", "two"]], "method": "joint"},
    }
    config = {"edition": "p618-14", "percents": [row.joint_percent.item()], "scenarios": {"s": scenario}}
    case = Case.open(scintatlas.load_config(config), climate="itu", scenario="s")
    lat, lon, km, elevation = (_both(row, key).ravel() for key in ("lat", "lon", "hs", "el"))
    stations = {
        "name": ["one", "two"],
        "lat": lat,
        "lon": lon,
        "altitude_m": 1000 * km,
        "elevation_deg": elevation,
    }
    return diversity_rows(
        case, Pairs.named(case, read_stations(pd.DataFrame(stations)))
    ).attenuation_db.item()


def check_joint_pipeline(table):
    rows = table("itu/p618_14_site_diversity").query("a1 == a2 and joint_percent > 0.001")
    ours = [_pair_db(rows.iloc[[i]]) for i in range(len(rows))]
    yield Comparison("P.618-14", "A pair's rain, through the pipeline", ours, rows.a1, 0.02, "dB")
