"""The whole globe, by both editions

Every cell of a 1° grid, at the percents where the methods and maps join and between them.
"""

import numpy as np

import scintatlas
from validation.base import Comparison

PERCENTS = [0.001, 0.003, 0.01, 0.1, 1, 2, 4.9, 5, 5.1, 7, 10, 15, 20, 30, 40, 50]
TERMS = ["gas_db", "cloud_db", "rain_db", "attenuation_db"]


def check_holes_and_order():
    for edition in ("p618-13", "p618-14"):
        scenario = {"frequency_ghz": 40, "elevation_deg": 10, "antenna_diameter_m": 1, "edition": edition}
        config = {"grid": {"resolution_deg": 1}, "percents": PERCENTS, "scenarios": {"s": scenario}}
        terms = scintatlas.build_atlas(config, "itu", "s")[TERMS].compute().to_dataarray()
        source, rise = f"`{edition}`", np.maximum(terms.diff("percent"), 0)
        yield Comparison(
            source, "Gas, cloud, rain or total that is empty or negative", ~(terms >= 0), 0, 0, ""
        )
        yield Comparison(source, "Their rise from one percent to the next", rise, 0, 0, "dB")
