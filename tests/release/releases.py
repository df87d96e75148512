"""The releases that are held, and what is observed of each. inputs/<version>/ has its configs as shipped."""

from dataclasses import dataclass, field
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Shipped:
    """How a released config is observed: on a coarser grid, and by `point` at one scenario's site."""

    resolution_deg: float
    scenario: str | None = None
    site: tuple[float, float] | None = None
    climate: str | None = None
    bounds: tuple[float, float, float, float] | None = None


@dataclass(frozen=True)
class Release:
    """`runs` are the configs whose files are held. The Python interface holds the numbers of the others.

    `upgraded` is the config that the release itself runs, in a folder that today's code then takes over.
    `calls` are named arguments to `attenuation`.
    """

    version: str
    commit: str
    configs: dict[str, Shipped]
    runs: tuple[str, ...]
    upgraded: str
    calls: dict[str, dict] = field(default_factory=dict)

    @property
    def inputs(self):
        return Path(__file__).parent / "inputs" / self.version

    @property
    def recorded(self):
        return Path(__file__).parent / "recorded" / self.version

    @property
    def with_scenarios(self):
        return [name for name, shipped in self.configs.items() if shipped.scenario]

    @property
    def with_sites(self):
        return [name for name, shipped in self.configs.items() if shipped.site]


_SITES = {"lat": [41.9, 1.35, 23.0, 69.65, -16.5], "lon": [12.5, 103.8, 5.5, 18.96, -68.15]}
_BY_PERCENT = _SITES | {"percent": [[0.01], [0.3], [3], [20]]}
_KA = _BY_PERCENT | {"frequency_ghz": 20, "elevation_deg": 30}

# Oldest first.
RELEASES = [
    Release(
        "0.1.0",
        "8f4f399",
        {
            "config": Shipped(10, "ku-downlink", (50.05, -5.18)),
            "anyang": Shipped(1, "intelsat-iv-f5", (37.39, 126.95)),
            "asai-echo": Shipped(10),
            "diversity": Shipped(1, "ka-gateway", (41.98, 13.6)),
            "ets5": Shipped(10, "ship-north-return", (35, 150)),
            "karasawa": Shipped(2, "karasawa", (34.22, 131.56)),
            "leo-ka": Shipped(20, "imager-downlink", (78.23, 15.41)),
            "low-elevation": Shipped(2, "arctic-gateway", (78.23, 15.41)),
            "nbs126": Shipped(1),
        },
        runs=("config", "anyang", "asai-echo", "diversity", "nbs126"),
        upgraded="diversity",
    ),
    Release(
        "0.2.0",
        "f61ebcb",
        {
            # Bounds keep the sampled cells within the beams.
            "config": Shipped(10, "ku-downlink", (50.05, -5.18), bounds=(0, -10, 110, 60)),
            "anyang": Shipped(1, "intelsat-iv-f5"),
            "asai-echo": Shipped(10),
            "diversity": Shipped(1, "ka-gateway"),
            "ets5": Shipped(5, "ship-north-return", bounds=(120, -10, 180, 50)),
            "ka-broadband": Shipped(1, "forward", (41.9, 12.5), bounds=(9, 37, 20, 47)),
            "karasawa": Shipped(2, "karasawa"),
            "leo-ka": Shipped(20, "imager-downlink", (78.23, 15.41)),
            "low-elevation": Shipped(2, "arctic-gateway", (78.23, 15.41)),
            "nbs126": Shipped(1),
            "two-climates": Shipped(2, "ka-downlink", (45.46, 9.19), climate="model-future"),
        },
        # asai-echo and nbs126 have the settings and the results of 0.1.0, whose runs hold them.
        runs=("config", "diversity", "ka-broadband"),
        upgraded="two-climates",
        calls={
            "defaults": _KA,
            "p618-13": _KA | {"edition": "p618-13", "climate": "itu-annual", "polarization_tilt_deg": 0},
            "dish": _KA | {"altitude_m": 1500, "antenna_diameter_m": 4.5, "antenna_efficiency": 0.65},
            "satellite": _BY_PERCENT
            | {"frequency_ghz": 12, "satellite": {"longitude_deg": 40}, "min_elevation_deg": 10},
            "low": _BY_PERCENT | {"frequency_ghz": 11.2, "elevation_deg": 3},
            "karasawa": _BY_PERCENT
            | {"frequency_ghz": 11.45, "elevation_deg": 6.5, "model": "karasawa"}
            | {"impairments": "scintillation"},
            "drives": _KA
            | {
                "lat": [41.9, 45.46, 36.81],
                "lon": [12.5, 9.19, 10.18],
                "climate": {
                    "source": "files",
                    "paths": "config/examples/two-climates-past.nc",
                    "drives": "all",
                },
            },
        },
    ),
]


def each(cases):
    """Parameters for a test: every release, with each of `cases(release)`."""
    return [
        pytest.param(release, case, id=f"{release.version}-{getattr(case, 'stem', case)}")
        for release in RELEASES
        for case in cases(release)
    ]
