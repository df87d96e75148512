"""The months make up the year

The twelve outages, averaged by their days, against the year's. The cases are the cells of a 4° globe whose
annual outage is from 0.01 to 1 %, for a 20 GHz downlink at 30° with five powers.
"""

from unittest import mock

import numpy as np

import scintatlas
from validation.base import Comparison

ALL = ["gas", "cloud", "rain", "scintillation"]
DAYS = [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


def outages(impairments):
    months, years = [], []
    for eirp_dbw in (42, 45, 48, 52, 60):
        link = {
            "transmitter": {"eirp_dbw": eirp_dbw},
            "receiver": {"antenna_noise_k": 150, "lna_noise_k": 100},
            "required_cn0_dbhz": 80,
        }
        scenario = {"frequency_ghz": 20, "elevation_deg": 30, "antenna_diameter_m": 1, "link": link}
        config = {
            "edition": "p618-14",
            "grid": {"resolution_deg": 4},
            "monthly": {},
            "scenarios": {"s": scenario | {"impairments": impairments}},
        }
        atlas = scintatlas.build_atlas(config, "itu", "s")
        year = 100 - atlas.availability_percent.values.astype(float)
        mean = np.average(100 - atlas.availability_monthly_percent.values.astype(float), 0, DAYS)
        wanted = (year >= 0.01) & (year <= 1)
        months.append(mean[wanted])
        years.append(year[wanted])
    return np.concatenate(months), np.concatenate(years)


def unscaled():
    with mock.patch("scintatlas.atlas.prediction.held_to_year", lambda months, year_percent: months):
        return outages(ALL)


def check_outages():
    yield Comparison("The year", "Rain alone", *outages(["rain"]), 3, "%")
    yield Comparison("The year", "All four terms, before any scaling", *unscaled(), 15, "%", rms=True)
    yield Comparison("The year", "All four terms, as written", *outages(ALL), 15, "%")


def notes():
    months, year = unscaled()
    apart = 100 * np.abs(months / year - 1)
    return f"""
**The last row's figure is a bound that we impose** ([why](climate.md#calendar-months)). Left alone, the
median case is {np.median(apart):.1f} % from the year, and the worst {apart.max():.0f} %. The months are
scaled in the {100 * np.mean(apart > 10):.1f} % of cases that are over 10 % from it;
{100 * np.mean(apart > 15):.1f} % are over 15 %.
"""
