"""Coverage, contact times and reflector power: Asai 1962, from config/examples/asai-echo.yaml."""

from functools import cache

import numpy as np
import pandas as pd

from scintatlas.geometry.coverage import coverage_angle_deg
from scintatlas.physics.waves import to_db
from scintatlas.sources.stations import read_stations
from scintatlas.studies.coverage import regions
from scintatlas.studies.coverage.contact import contact_table
from scintatlas.studies.coverage.network import Network
from scintatlas.studies.coverage.reflector import power_table
from validation.base import Comparison, example

PAPER = "Asai 1962"
# The exact average, in seconds a day at 0°, 7.5° and 10°, for the paper's inclination and the true one.
EXACT_S = {48: [1802, 427, 156], 47.2: [1714, 372, 117]}


def network(study, **satellite):
    config = example("asai-echo")
    echo = config.satellites["echo-1"].model_copy(update=satellite)
    config = config.model_copy(update={"satellites": {"echo-1": echo}})
    return Network.open(config, study, read_stations(config.stations))


@cache
def contact(inclination_deg):
    return contact_table(network("echo", inclination_deg=inclination_deg))


def check_central_angles(reference):
    rows = pd.read_csv(reference / "asai_central_angles.csv")
    ours = rows.drop(columns="central_angle_deg").merge(
        regions.central_angles(network("altitudes")), how="left"
    )
    yield Comparison(PAPER, "Central angle", ours.central_angle_deg, rows.central_angle_deg, 0.45, "°")
    ours = [coverage_angle_deg(altitude_km=35786, elevation_deg=mask) for mask in (0, 5, 10)]
    yield Comparison("Korea 1979", "Geostationary coverage angle", ours, [81.3, 76.35, 71.45], 0.05, "°")


def check_contact(reference):
    for inclination, exact in EXACT_S.items():
        quantity = f"Echo 1 at {inclination:g}°: contact a day, against the exact average"
        yield Comparison(PAPER, quantity, contact(inclination).seconds_per_day, exact, 5, "%")


def share_of_all_phases(study, inclination_deg):
    """Seconds a day by quadrature over the argument of latitude and the longitude, without propagation."""
    phase, lon = np.ogrid[0 : 2 * np.pi : 1500j, 0 : 2 * np.pi : 1500j]
    lat = np.arcsin(np.sin(np.radians(inclination_deg)) * np.sin(phase[1:]))
    lowest, ratio = np.inf, 6378.2 / (6378.2 + 1670)
    for north, east in np.radians(study.stations[["lat", "lon"]].to_numpy()):
        cosine = np.sin(north) * np.sin(lat) + np.cos(north) * np.cos(lat) * np.cos(lon[:, 1:] - east)
        lowest = np.minimum(lowest, np.degrees(np.arctan2(cosine - ratio, np.sqrt(1 - cosine**2))))
    return [86400 * np.mean(lowest > mask) for mask in study.masks_deg]


def check_contact_by_quadrature(reference):
    theirs, ours = share_of_all_phases(network("echo"), 48), contact(48).seconds_per_day
    yield Comparison("Quadrature over the orbit's phases", "Echo 1: contact a day", ours, theirs, 2, "%")


def check_power(reference):
    rows = pd.read_csv(reference / "asai_echo_power.csv").eval("frequency_ghz = frequency_mhz / 1000")
    ours = rows.merge(power_table(network("echo")), how="left")
    theirs_dbw = to_db(1000 * rows.transmit_kw)
    yield Comparison(PAPER, "Power through Echo 1", ours.power_dbw, theirs_dbw, 0.6, "dB")


def check_no_mutual_visibility(reference):
    study = network("altitudes")
    mutual = regions.mutual_visibility(study, regions.contours(study))
    row = mutual.query("stations == 'Kashima + Rumford' and altitude_km == 4000 and min_elevation_deg == 10")
    yield Comparison(
        PAPER, "Area shared by Kashima and Rumford at 4,000 km and 10°", row.area_km2, 0, 0, "km²"
    )
    arcs = regions.geostationary_arcs(study).query(
        "stations == 'Kashima + Rumford' and min_elevation_deg > 0"
    )
    yield Comparison(PAPER, "Geostationary arc that they share at 7.5° and 10°", arcs.width_deg, 0, 0, "°")


def section(reference):
    paper = pd.read_csv(reference / "asai_echo_contact.csv")
    rows = [
        f"| {theirs.min_elevation_deg:g}° | {ours.seconds_per_day:,.0f} | {theirs.seconds_per_day:,} "
        f"| {ours.mean_contact_s:.0f} | {theirs.mean_contact_s:.0f} |"
        for ours, theirs in zip(contact(48).itertuples(), paper.itertuples(), strict=True)
    ]
    return "\n".join(
        [
            "## Echo 1 between Kashima and Fairbanks",
            "",
            "Asai measured 30 days' tracks on a map, which is coarse where the shared region is small.",
            "The table above therefore compares with the exact average over all phases of the orbit.",
            "[coverage.md](coverage.md#the-paper) lists the paper's errors.",
            "",
            "| Mask | Seconds a day | The paper's | Mean contact, s | The paper's |",
            "|---|---|---|---|---|",
            *rows,
        ]
    )
