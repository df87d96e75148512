"""Coverage, contact and reflected power in Asai 1962

Ours come from `config/examples/asai-echo.yaml`.
"""

from functools import cache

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


def check_central_angles(table):
    rows = table("asai_central_angles").astype({"min_elevation_deg": float})
    ours = rows.drop(columns="central_angle_deg").merge(
        regions.central_angles(network("altitudes")), how="left"
    )
    yield Comparison(PAPER, "Central angle", ours.central_angle_deg, rows.central_angle_deg, 0.45, "°")
    ours = [coverage_angle_deg(altitude_km=35786, elevation_deg=mask) for mask in (0, 5, 10)]
    yield Comparison("Korea 1979", "Geostationary coverage angle", ours, [81.3, 76.35, 71.45], 0.05, "°")


def check_contact():
    for inclination, exact in EXACT_S.items():
        quantity = f"Echo 1 at {inclination:g}°: contact a day, against the exact average"
        yield Comparison(PAPER, quantity, contact(inclination).seconds_per_day, exact, 5, "%")


def check_power(table):
    rows = (
        table("asai_echo_power")
        .astype({"min_elevation_deg": float})
        .eval("frequency_ghz = frequency_mhz / 1000")
    )
    ours = rows.merge(power_table(network("echo")), how="left")
    theirs_dbw = to_db(1000 * rows.transmit_kw)
    yield Comparison(PAPER, "Power through Echo 1", ours.power_dbw, theirs_dbw, 0.6, "dB")


def check_no_mutual_visibility():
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


DEPARTURES = """\
The paper's eq. 1.1, h = r[sin θ tan(θ + β) + cos θ], gives r + h and not h; we solve it for θ in closed form.
Its central angles came from graphs, and are furthest out at 1,670 km and 7.5°, with 31°10′ for 30°44′. They
are compared on its sphere of 6370 km, which widens them by up to 0.03°. It gives no coordinates for Kashima,
Fairbanks or Rumford, so we use those of the towns.

For Echo 1 between Kashima and Fairbanks, Asai measured 30 days' tracks on a map, which is coarse where the
shared region is small. The rows above therefore compare with the exact average over all phases of the orbit.
The times also depend steeply on the inclination, which the paper gives as 48° and was 47.2°.
"""


def notes(table):
    paper = table("asai_echo_contact")
    rows = [
        f"| {theirs.min_elevation_deg:g}° | {ours.seconds_per_day:,.0f} | {theirs.seconds_per_day:,} "
        f"| {ours.mean_contact_s:.0f} | {theirs.mean_contact_s:.0f} |"
        for ours, theirs in zip(contact(48).itertuples(), paper.itertuples(), strict=True)
    ]
    return "\n".join(
        [
            DEPARTURES,
            "| Mask | Seconds a day | The paper's | Mean contact, s | The paper's |",
            "|---|---|---|---|---|",
            *rows,
        ]
    )
