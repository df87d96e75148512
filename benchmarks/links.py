"""What both ends fading, adaptive coding and design each cost, against the plain margin.

    .venv/bin/python benchmarks/links.py [RESOLUTION_DEG]

The time is the CPU's for every variable of margin.nc, before writing: the least of three runs.
"""

import sys
import time
import warnings

from scintatlas import load_config
from scintatlas.atlas.case import Case
from scintatlas.atlas.cells import cells
from scintatlas.atlas.evaluate import evaluate
from scintatlas.atlas.site_climate import SiteClimate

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


def cpu_seconds(scenario: dict, resolution_deg: float) -> float:
    settings = {
        "grid": {"resolution_deg": resolution_deg},
        "satellites": SATELLITES,
        "scenarios": {"s": scenario},
    }
    config = load_config(settings)
    case = Case.open(config, climate="itu", scenario="s")
    times = []
    for _ in range(3):
        start = time.process_time()
        evaluate(
            case, SiteClimate(cells(config.grid, case.climate.extent), case.climate), case.variables("margin")
        )
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    resolution_deg = float(sys.argv[1]) if len(sys.argv) > 1 else 0.5
    for satellite, direction, coarser in (("geo", "down", 1), ("geo", "up", 1), ("leo", "down", 6)):
        print(f"{satellite} {direction}link, {coarser * resolution_deg:g}° cells")
        seconds = {
            name: cpu_seconds(scenario, coarser * resolution_deg)
            for name, scenario in variants(satellite, direction).items()
        }
        for name, taken in seconds.items():
            print(f"  {name:<16}{taken:6.2f} s {taken / seconds['plain margin']:5.1f} ×")


if __name__ == "__main__":
    main()
