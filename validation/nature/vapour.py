"""The column of water vapour by month

SuomiNet's GPS receivers at four sites in Arizona measured it from 2010 to 2019. They test the two estimates
that a climate needs to drive the gas. Nothing was fitted to them.
"""

import numpy as np

from scintatlas.physics.monthly_spread import PERCENTS, vapour_column_kg_m2
from scintatlas.sources import itu_maps
from scintatlas.sources.sampling import Sites
from validation.base import Comparison

SOURCE = "GPS in Arizona"


def estimates(table):
    """Each as what it is, our values and the measured ones."""
    rows = table("measured/arizona_gps_water_vapour")
    depth_km, _ = itu_maps.vapour_heights_km(Sites.points(lat=[32], lon=[-111]))
    yield "A month's mean column, from the density at the surface", depth_km * rows.rho_mean, rows.V_mean
    exceeded = vapour_column_kg_m2(rows.V_mean.to_numpy())
    for percent in (5, 50):
        ours = exceeded[PERCENTS.index(percent)]
        yield f"The column at {percent} % of a month, from its mean", ours, rows[f"V_{percent}"]


def check_columns(table):
    for estimate in estimates(table):
        yield Comparison(SOURCE, *estimate, 20, "%", rms=True)


def notes(table):
    biases = [f"{100 * np.mean(ours / measured - 1):+.0f} %" for _, ours, measured in estimates(table)]
    return f"On average those three are off by {biases[0]}, {biases[1]} and {biases[2]}."
