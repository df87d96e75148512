"""The variables of a link that only some of its settings add."""

from enum import IntEnum

from scintatlas.variables.base import BY_MONTH, BY_PERCENT, Variable


class DesignFlag(IntEnum):
    """Whether a dish or an EIRP reaches the availability of the design."""

    SOLVED = 0
    SMALLEST_DISH_SUFFICES = 1
    DISH_TOO_LARGE = 2
    UNREACHABLE = 3


_SPLIT = "With a feeder that has weather. Time counts against the hop that has faded more."

# fmt: off
SKY_NOISE = Variable("sky_noise_k", "margin", BY_PERCENT, "K",
                     "noise of the sky exceeded for the percent of the year", "With spillover_k.")
CN = Variable("cn_db", "margin", BY_PERCENT, "dB", "overall C/(N+I) not reached for the percent of the year",
              "With a bandwidth or a symbol rate.")
SATELLITE_EIRP = Variable("satellite_eirp_dbw", "margin", (), "dB",
                          "EIRP of the satellite towards the site, relative to 1 W",
                          "With a beam that is given by its EIRP.")
SATELLITE_G_OVER_T = Variable("satellite_g_over_t_dbk", "margin", (), "dB",
                              "G/T of the satellite towards the site, relative to 1 K-1",
                              "With a beam that is given by its G/T.")
OUTAGE_BY_END = (
    Variable("terminal_outage_percent", "margin", (), "percent",
             "share of the year lost to the terminal's weather", _SPLIT),
    Variable("feeder_outage_percent", "margin", (), "percent",
             "share of the year lost to the feeder's weather", _SPLIT),
)
THROUGHPUT = (
    Variable("throughput_bps", "margin", BY_PERCENT, "bit s-1",
             "rate kept for all but the percent of the year", "With acm or a modcod."),
    Variable("mean_throughput_bps", "margin", (), "bit s-1", "mean rate over the year",
             "With acm or a modcod. Weather better than the median counts as the median's."),
)
DAILY_VOLUME = Variable("daily_volume_gb", "margin", (), "Gbyte", "mean volume of data in a day",
                        "With a moving satellite, and acm or a modcod.")
REQUIRED_DIAMETER = Variable("required_diameter_m", "margin", (), "m",
                             "smallest dish that reaches the design's availability",
                             "With design, if the terminal's gain is that of its dish. See design_flag.")
DESIGN = (
    Variable("required_eirp_dbw", "margin", (), "dB",
             "least EIRP that reaches the design's availability, relative to 1 W",
             "With design. On the mapped hop, with the stated dish; with a beam, at its peak."),
    Variable("design_flag", "margin", (), "", "whether the design's availability is reached",
             "Unreachable: interference or the other hop forbids it, whatever the gain.", flags=DesignFlag),
)
REQUIRED_SITE_EIRP = Variable("required_eirp_at_site_dbw", "margin", (), "dB",
                              "least EIRP towards the site that reaches the design's availability, "
                              "relative to 1 W", "With design, on a downlink with a beam.")
_BOTH, _OURS = BY_MONTH + BY_PERCENT, "With monthly. An estimate, by our own method."
# Each goes with the year's variable that it is listed under.
MONTHLY = {
    "sky_noise_k": Variable("sky_noise_monthly_k", "monthly_stations", _BOTH, "K",
                            "noise of the sky exceeded for the percent of the calendar month", _OURS),
    "cn_db": Variable("cn_monthly_db", "monthly", _BOTH, "dB",
                      "overall C/(N+I) not reached for the percent of the calendar month", _OURS),
    "throughput_bps": Variable("throughput_monthly_bps", "monthly", _BOTH, "bit s-1",
                               "rate kept for all but the percent of the calendar month", _OURS),
    "mean_throughput_bps": Variable("mean_throughput_monthly_bps", "monthly", BY_MONTH, "bit s-1",
                                    "mean rate over the calendar month", _OURS),
    "required_diameter_m": Variable("required_diameter_monthly_m", "monthly", BY_MONTH, "m",
                                    "smallest dish that reaches the design in the calendar month", _OURS),
    "required_eirp_dbw": Variable("required_eirp_monthly_dbw", "monthly", BY_MONTH, "dB",
                                  "least EIRP that reaches the design in the calendar month, relative to 1 W",
                                  _OURS),
    "design_flag": Variable("design_monthly_flag", "monthly", BY_MONTH, "",
                            "whether the design is reached in the calendar month", flags=DesignFlag),
}
# fmt: on

ALL = (
    SKY_NOISE,
    CN,
    SATELLITE_EIRP,
    SATELLITE_G_OVER_T,
    *OUTAGE_BY_END,
    *THROUGHPUT,
    DAILY_VOLUME,
    REQUIRED_DIAMETER,
    *DESIGN,
    REQUIRED_SITE_EIRP,
    *MONTHLY.values(),
)
