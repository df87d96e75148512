"""The processor time of P.618-13 and P.618-14 for a 0.5° global atlas: `python benchmarks/editions.py`."""

import time

import dask

import scintatlas

EDITIONS, REPEATS = ("p618-13", "p618-14"), 5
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


def seconds(edition: str, percents: list[float], names: list[str] | None) -> float:
    config = {"edition": edition, "percents": percents, "scenarios": {"s": SCENARIO}}
    start = time.process_time()
    atlas = scintatlas.build_atlas(config, "itu", "s")
    (atlas[names] if names else atlas).compute()
    return time.process_time() - start


if __name__ == "__main__":
    dask.config.set(scheduler="synchronous")
    for title, *case in (
        ("Every result at nine percents", [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 50], None),
        ("The attenuation at one percent", [0.1], ["attenuation_db"]),
    ):
        runs = [[seconds(edition, *case) for edition in EDITIONS] for _ in range(REPEATS)]
        old, new = map(min, zip(*runs, strict=True))
        print(f"{title}: {old:.2f} and {new:.2f} s, a ratio of {new / old:.2f}")
