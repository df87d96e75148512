"""The column of water vapour by month

SuomiNet's GPS receivers at four sites in Arizona measured it from 2010 to 2019, and the US Department of
Energy's ARM site in Oklahoma for 13 years. They test the two estimates that a climate needs to drive the gas.
Nothing was fitted to them.
"""

import numpy as np

from scintatlas.atmosphere.climate import DrivingClimate
from scintatlas.atmosphere.place import Place, StationValues
from scintatlas.physics.monthly_spread import PERCENTS, vapour_column_kg_m2
from scintatlas.sources import itu_maps
from scintatlas.sources.sampling import Sites
from validation.base import Comparison

SOURCE = "GPS in Arizona"
# Monthly means for 1999-2011 at the Southern Great Plains site, 36.6° N 97.5° W, 318 m.
TEMPERATURE_K = [274.5, 277.1, 282.4, 287.9, 292.8, 297.6, 300.7, 300.4, 294.7, 288.5, 282.0, 275.7]
HUMIDITY_PERCENT = [69.9, 68.6, 66.9, 64.6, 70.5, 69.3, 64.1, 63.5, 64.7, 67.1, 67.3, 70.4]
COLUMN_KG_M2 = [10.3, 11.1, 14.7, 17.7, 25.5, 34.1, 37.9, 39.1, 28.5, 21.1, 14.4, 10.6]


def estimated_column():
    stated = StationValues(
        altitude_km=np.array([0.318]),
        temperature_c=np.c_[TEMPERATURE_K] - 273.15,
        relative_humidity_percent=np.c_[HUMIDITY_PERCENT],
    )
    place = Place(Sites.points(lat=[36.6], lon=[-97.5]), stated)
    return DrivingClimate.of_itu(uses_rainfall=True).at(place).own.air[1][:, 0]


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


def check_arm():
    quantity = "A month's mean column, from temperature and humidity"
    yield Comparison("ARM in Oklahoma", quantity, estimated_column(), COLUMN_KG_M2, 20, "%", rms=True)


def notes(table):
    biases = [f"{100 * np.mean(ours / measured - 1):+.0f} %" for _, ours, measured in estimates(table)]
    measured, estimated = (" | ".join(f"{v:.0f}" for v in row) for row in (COLUMN_KG_M2, estimated_column()))
    return f"""
On average the three in Arizona are off by {biases[0]}, {biases[1]} and {biases[2]}.

| Column in Oklahoma, kg/m² | {" | ".join("JFMAMJJASOND")} |
|---|{"--:|" * 12}
| Measured | {measured} |
| Estimated | {estimated} |
"""
