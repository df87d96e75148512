"""The only ways in which a released config's numbers may differ from the release's.

Each has a row in docs/upgrading.md, and its right value is tested elsewhere, against an outside source.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    """`where` is a pandas expression on a recorded table's columns, such as `percent`, `month` and
    `elevation_deg`, as in "config == 'leo-ka' and percent > 5". It may also name `release`, `config`,
    `result` and `kind`, which is python, point or run. Calls of `attenuation` have it as their `config`.

    `moves` gives the least and the most that a variable may change by there, new less released, in its own
    unit. Names may hold `*`. Where corrections overlap, their ranges add. Only an unbounded range lets a
    value become empty, or cease to be, and lets a text change.

    `key` is a few words from its row in docs/upgrading.md.
    """

    name: str
    where: str
    moves: dict[str, tuple[float, float]]
    key: str


_MOVING = "config == 'leo-ka'"

_AFTER_0_1_0 = [
    Correction(
        "rain ends at 10 % of the year, not at 50 %",
        "percent > 5",
        {
            "*rain_db": (-0.4, 0),
            "*attenuation_db": (-0.4, 0),
            "xpd_db": (0, 70),
            "noise_rise_db": (-0.15, 0),
            "*margin*_db": (0, 0.4),
        },
        key="Rain now tapers to none at 10 %",
    ),
    Correction(
        "the worst month below 5° has its own formula",
        "elevation_deg < 5",
        {"fade_worst_month_db": (0, 17), "margin_worst_month_db": (-17, 0)},
        key="formula for the worst month",
    ),
    Correction(
        "the fade below 5° already holds beam spreading",
        "elevation_deg < 5",
        {"attenuation_db": (-0.6, 0), "margin*_db": (0, 0.6), "availability_percent": (0, 1.1)},
        key="Beam spreading is no longer added",
    ),
    Correction(
        "sites stand on WGS 84 under a moving satellite",
        _MOVING,
        {
            "elevation*_deg": (-0.02, 0.5),
            "*range_km": (0, 40),
            "*free_space_loss_db": (0, 0.17),
            "*received_dbw": (-0.17, 0),
            "time_in_view_percent": (0, 0.3),
            "availability_all_time_percent": (0, 0.3),
            "sigma_db": (-0.005, 0.005),
            "fade*_db": (-0.04, 0.01),
            "enhancement_annual_db": (-0.03, 0.01),
            "gas_db": (-0.03, 0.02),
            "cloud_db": (-0.06, 0.02),
            "*cn0*_dbhz": (-0.17, 0),
            "*pfd_dbw_m2": (-0.17, 0),
            "*margin*_db": (-0.25, 0),
        },
        key="Sites now stand on the WGS 84 ellipsoid",
    ),
    Correction(
        "a moving satellite's low elevations bring the end of the rain into smaller percents",
        _MOVING,
        {
            "rain_db": (-0.5, 0.05),
            "attenuation_db": (-1, 0.06),
            "noise_rise_db": (-0.08, 0.002),
            "margin_db": (0, 1.05),
            "margin_worst_month_db": (0, 1.05),
            "availability_percent": (0, 0.6),
            "xpd_db": (-3.5, 3),
        },
        key="With the change to rain, margins at 1 to 5 % rise",
    ),
    Correction(
        "an antenna is no quieter than its own clear sky",
        _MOVING,
        {
            "noise_rise_db": (0, 1.1),
            "margin_db": (-1.1, 0),
            "margin_worst_month_db": (-1.1, 0),
            "availability*_percent": (-0.11, 0),
        },
        key="The excess now counts as a rise in noise",
    ),
]

_AFTER_0_2_0: list[Correction] = []

# By the last release that lacked them, oldest first.
CORRECTIONS = {"0.1.0": _AFTER_0_1_0, "0.2.0": _AFTER_0_2_0}


def corrections_since(version):
    """Those made after a release, and after every later one."""
    versions = list(CORRECTIONS)
    return [correction for later in versions[versions.index(version) :] for correction in CORRECTIONS[later]]
