"""The variables of the rest of the path, of sun outages and of site diversity. They stand only in tables."""

from dataclasses import replace
from enum import IntEnum

from scintatlas.variables.base import BY_MONTH, BY_PERCENT, Kind, Variable
from scintatlas.variables.link import AVAILABILITY, AVAILABILITY_FLAG, MARGIN
from scintatlas.variables.path import ATTENUATION


class DiversityFlag(IntEnum):
    """Why a pair's result is qualified. Of several, it is the one that matters most."""

    WITHIN_RANGE = 0
    SEPARATION_ABOVE_20_KM = 1
    FREQUENCY_OUTSIDE_10_TO_30_GHZ = 2
    GAIN_LIMITED = 3
    STATION_NOT_SERVED = 4
    TOO_DRY_TO_FIT = 5
    GAIN_IS_ERROR_OF_FIT = 6


_LOWEST = "For a moving satellite, at the lowest elevation in use."
_APART = "Not in the margin."

# fmt: off
PATH = (
    Variable("doppler_shift_hz", "path", (), "Hz", "greatest Doppler shift in view, up or down"),
    Variable("doppler_rate_hz_s", "path", (), "Hz s-1", "greatest rate of Doppler shift in view, up or down"),
    Variable("ionospheric_delay_ns", "path", (), "ns", "ionospheric group delay", _LOWEST),
    Variable("faraday_rotation_deg", "path", (), "degree", "Faraday rotation", _LOWEST),
    Variable("polarization_loss_db", "path", (), "dB", "worst loss by Faraday rotation up to the stated TEC",
             f"Zero for circular polarisation; 30 stands for a null. {_APART}", kind=Kind.LOSS),
    Variable("excess_path_m", "path", (), "m", "tropospheric excess path, mean of the year", _LOWEST),
    Variable("excess_path_monthly_m", "path", BY_MONTH, "m", "tropospheric excess path, mean of the month",
             _LOWEST),
    Variable("ground_noise_k", "path", (), "K", "noise from the ground through the side-lobe envelope",
             f"An upper estimate. Empty where the main lobe meets the ground. {_APART}"),
    Variable("sun_outage_s_per_year", "path", (), "s", "total length of the year's sun outages",
             "Not in the availability."),
)
SUN = (
    Variable("outage_duration_s", "sun_outages", (), "s", "length of the sun outage"),
    Variable("least_separation_deg", "sun_outages", (), "degree",
             "least angle between the Sun's centre and the satellite"),
)
PAIR = (
    Variable("station_separation_km", "diversity", (), "km", "distance between the two stations"),
    Variable("baseline_angle_deg", "diversity", (), "degree",
             "angle between the path's azimuth and the line through the stations"),
    Variable("diversity_flag", "diversity", BY_PERCENT, "", "why the pair's result is qualified",
             flags=DiversityFlag),
    Variable("single_rain_db", "diversity", BY_PERCENT, "dB", "rain at the wetter station alone",
             kind=Kind.LOSS),
    Variable("diversity_gain_db", "diversity", BY_PERCENT, "dB", "the part of that rain a pair avoids"),
)
SINGLE = tuple(
    replace(v, name=f"single_{v.name}", file="diversity", label=v.label and f"{v.label}, one station",
            long_name=f"{v.long_name}, at the better station alone")
    for v in (ATTENUATION, MARGIN, AVAILABILITY, AVAILABILITY_FLAG)
)
# fmt: on

ALL = (*PATH, *SUN, *PAIR, *SINGLE)
