"""Losses beyond the horizon, against the Irregular Terrain Model

`itmlogic` is an independent port of it.
"""

from itertools import product
from statistics import NormalDist
from typing import get_args

import numpy as np
from itmlogic.diffraction_attenuation.adiff import adiff
from itmlogic.lrprop import lrprop
from itmlogic.preparatory_subroutines.qlra import qlra
from itmlogic.preparatory_subroutines.qlrps import qlrps
from itmlogic.scatter_attenuation.ascat import ascat
from itmlogic.statistics.avar import avar

from scintatlas.config.interference import RadioClimate
from scintatlas.studies.interference.formulas.transhorizon import SmoothPath
from scintatlas.studies.interference.formulas.variability import enhancement_db, near_free_space_db
from validation.base import Comparison

SOURCE = "ITM (itmlogic)"
CLIMATES = get_args(RadioClimate)  # in ITM's order
TIME_ONLY = 33  # ITM's mode of variability without location or situation


def paths(percent=0.1, climate="continental-temperate"):
    """Ours, and ITM's state for the same smooth path over average ground."""
    for frequency, n, heights in product((1, 4, 10, 20), (250, 301, 400), ((9, 9), (5, 60), (150, 20))):
        wn, gme, ens, ground = qlrps(1e3 * frequency, 0, n, 0, 15, 0.005)
        state = {"wn": wn, "gme": gme, "ens": ens, "zgnd": ground, "hg": list(heights), "dh": 0, "kwx": 0}
        state |= {"lvar": 0, "mdvarx": TIME_ONLY, "klimx": CLIMATES.index(climate) + 1}
        state = lrprop(500e3, qlra([0, 0], state))
        yield SmoothPath(frequency, percent, climate, n, heights), state


def check_diffraction():
    pairs = [
        (path.diffraction_db(km), adiff(1e3 * km, state)[0])
        for path, state in paths()
        for km in path.sight_km + np.array([1, 10, 40])
    ]
    yield Comparison(SOURCE, "smooth-Earth diffraction, 1-20 GHz", *np.transpose(pairs), 0.2, "dB")


def check_scatter():
    pairs = []
    for (path, state), km, rise_deg in product(paths(), (150, 300, 600, 1000), (0, 2, 11)):
        rise = np.radians(rise_deg)
        raised = state | {"h0s": -15, "tha": state["tha"] + rise, "the": np.add(state["the"], [rise, 0])}
        pairs.append((path.scatter_db(km, rise_deg), ascat(1e3 * km, raised)["ascat1"]))
    yield Comparison(SOURCE, "scatter, 150-1,000 km, rays up to 11°", *np.transpose(pairs), 0.2, "dB")


def check_variability():
    pairs = []
    for climate, percent in product(CLIMATES, (0.1, 1, 20, 50)):
        for (path, state), km in product(list(paths(percent, climate))[::5], (60, 150, 300, 900)):
            rise_db = enhancement_db(
                percent=percent,
                radio_climate=climate,
                frequency_ghz=path.frequency_ghz,
                distance_km=km,
                heights_m=path.heights_m,
            )
            at = state | {"dist": 1e3 * km, "aref": 30, "lvar": 5}
            pairs.append((near_free_space_db(30 - rise_db), avar(_deviate(percent), 0, 0, at)[0]))
    yield Comparison(SOURCE, "variability in seven radio climates", *np.transpose(pairs), 1e-6, "dB")


def check_whole_loss():
    """ITM draws a line through its scatter formula at 200 and 400 km beyond the horizon; we follow the curve.

    Where that line passes under ITM's diffraction before scatter may take over, ITM lifts all of it. We do
    not, so there only the side that would understate interference is checked.
    """
    found = []
    for (path, state), beyond_km in product(paths(), (1, 10, 30, 60, 100, 200, 300, 400, 600, 850)):
        km = path.sight_km + beyond_km
        at = lrprop(1e3 * km, state | {"mdp": 1})
        theirs = path.free_space_db(km) + avar(_deviate(0.1), 0, 0, at | {"lvar": 5})[0]
        lifted = at["aes"] + at["ems"] * (at["dla"] + 400e3) > _scatter_at_400_km(at) + 0.01
        found.append((path.loss_db(km) - theirs, 200 <= beyond_km <= 400 and not lifted))
    excess, alike = np.transpose(found)
    yield Comparison(SOURCE, "whole loss, 200-400 km beyond the horizon", excess[alike > 0], 0, 1.5, "dB")
    yield Comparison(SOURCE, "our loss above ITM's, at any distance", np.maximum(excess, 0), 0, 1.5, "dB")


def _scatter_at_400_km(state):
    return ascat(state["dla"] + 400e3, state | {"h0s": -15})["ascat1"]


def _deviate(percent):
    return NormalDist().inv_cdf(1 - percent / 100)
