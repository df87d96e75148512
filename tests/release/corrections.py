"""The only ways in which a released config's numbers may differ from the release's.

Each has a row in docs/upgrading.md, and its right value is tested elsewhere, against an outside source.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    """`where` is a pandas expression on a recorded table's columns, such as `percent` and `elevation_deg`,
    and on `config` and `result`, as in "config == 'leo-ka' and percent > 5".

    `moves` gives the least and the most that a variable may change by there, new less released, in its own
    unit. Names may hold `*`. Where corrections overlap, their ranges add. Only an unbounded range lets a
    value become empty, or cease to be.
    """

    name: str
    where: str
    moves: dict[str, tuple[float, float]]


_MOVING = "config == 'leo-ka'"

CORRECTIONS: list[Correction] = [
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
    ),
    Correction(
        "the worst month below 5° has its own formula",
        "elevation_deg < 5",
        {"fade_worst_month_db": (0, 17), "margin_worst_month_db": (-17, 0)},
    ),
    Correction(
        "the fade below 5° already holds beam spreading",
        "elevation_deg < 5",
        {"attenuation_db": (-0.6, 0), "margin*_db": (0, 0.6), "availability_percent": (0, 1.1)},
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
    ),
]
