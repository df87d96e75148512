"""What both ends fading, adaptive coding and design each cost, against the plain margin.

The time is that of every variable of margin.nc, before writing.
"""

from functools import partial

from benchmarks.harness import Cost, Rows, alternate, of_call, share
from scintatlas import load_config
from scintatlas.atlas.case import Case
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atlas.grid import cells
from scintatlas.atmosphere.place import Place

SATELLITES = {"geo": {"longitude_deg": 16}, "leo": {"altitude_km": 600, "inclination_deg": 98}}
DOWN = {"transmitter": {"eirp_dbw": 60}, "receiver": {"antenna_noise_k": 80, "lna_noise_k": 120}}
UP = {"transmitter": {"power_w": 4}, "receiver": {"g_over_t_dbk": 18}}
CARRIER = {"symbol_rate_baud": 45e6, "required": {"es_n0_db": 4}}
GATEWAY = {"lat": 41.98, "lon": 13.6, "antenna_diameter_m": 7}
DESIGN = {"design": {"availability_percent": 99.7}}


def variants(satellite: str, direction: str) -> dict[str, dict]:
    down = direction == "down"
    link = (DOWN if down else UP) | CARRIER | {"direction": direction}
    if satellite == "leo":
        link |= {"transmitter": {"eirp_dbw": 35}}
    plain = {"frequency_ghz": 19.7 if down else 29.5, "satellite": satellite, "antenna_diameter_m": 0.74}
    feeder = (
        GATEWAY | (UP | {"power_control_db": 8} if down else DOWN) | {"frequency_ghz": 29.5 if down else 19.7}
    )
    found = {
        "plain margin": plain | {"link": link},
        "adaptive coding": plain | {"link": link | {"acm": "dvb-s2x"}},
        "design": plain | {"link": link} | DESIGN,
    }
    return found if satellite == "leo" else found | {"both ends": plain | {"link": link | {"feeder": feeder}}}


def _cost(scenario: dict, resolution_deg: float) -> Cost:
    settings = {
        "grid": {"resolution_deg": resolution_deg},
        "satellites": SATELLITES,
        "scenarios": {"s": scenario},
    }
    config = load_config(settings)
    case = Case.open(config, climate="itu", scenario="s")
    local = case.climate.at(Place(cells(config.grid, case.climate.extent)))
    return of_call(lambda: evaluate(case, local, case.variables("margin")))


def links() -> Rows:
    for satellite, direction, resolution_deg in (
        ("geo", "down", 0.5),
        ("geo", "up", 0.5),
        ("leo", "down", 3),
    ):
        scenarios = variants(satellite, direction)
        plain, *others = alternate(*(partial(_cost, each, resolution_deg) for each in scenarios.values()))
        for name, cost in zip([*scenarios][1:], others, strict=True):
            yield share(f"{satellite.upper()} {direction}link, {resolution_deg:g}°: {name}", cost, plain)
