"""P.618-14 against P.618-13, for a 0.5° global atlas on one core."""

from functools import partial

import scintatlas
from benchmarks.harness import PERCENTS, Rows, alternate, of_call, share

SCENARIO = {
    "frequency_ghz": 20,
    "elevation_deg": 30,
    "antenna_diameter_m": 1.2,
    "link": {
        "transmitter": {"eirp_dbw": 55},
        "receiver": {"antenna_noise_k": 80, "lna_noise_k": 100},
        "required_cn0_dbhz": 82,
    },
}


def _compute(edition: str, percents: list[float], names: list[str] | None) -> None:
    config = {"edition": edition, "percents": percents, "scenarios": {"s": SCENARIO}}
    atlas = scintatlas.build_atlas(config, "itu", "s")
    (atlas[names] if names else atlas).compute(scheduler="synchronous")


def editions() -> Rows:
    for title, *case in (
        ("every result at nine percents", PERCENTS, None),
        ("the attenuation at one percent", [0.1], ["attenuation_db"]),
    ):
        works = (partial(of_call, partial(_compute, edition, *case)) for edition in ("p618-14", "p618-13"))
        yield share(f"P.618-14 against P.618-13: {title}", *alternate(*works, rounds=5))
