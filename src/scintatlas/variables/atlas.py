"""The variables of the climate, scintillation and margin atlases."""

from enum import IntEnum

from scintatlas.variables.base import BY_MONTH, BY_PERCENT, Status, Variable


class Availability(IntEnum):
    """Whether the availability was solved, or lies beyond the percents that the methods cover."""

    SOLVED = 0
    AT_LEAST_99_999_PERCENT = 1
    BELOW_50_PERCENT = 2


_HELD = "Held at its 5 % value for smaller percents. On P.618-13 it goes on rising down to 1 percent."
_ABOVE_5 = "Empty below 5 degrees with P.618, whose method there gives only the fade."

# fmt: off
CLIMATE = (
    Variable("temperature_c", "climate", BY_MONTH, "degC", "monthly mean surface air temperature",
             standard_name="air_temperature"),
    Variable("vapour_pressure_hpa", "climate", BY_MONTH, "hPa", "monthly mean water vapour pressure",
             standard_name="water_vapor_partial_pressure_in_air"),
    Variable("n_wet", "climate", BY_MONTH, "1", "wet term of surface refractivity",
             "In N-units, in the form of ITU-R P.453."),
)
SCINTILLATION = (
    Variable("elevation_deg", "scintillation", (), "degree", "free-space elevation of the satellite"),
    Variable("azimuth_deg", "scintillation", (), "degree", "azimuth of the satellite",
             "Clockwise from north. Empty for a fixed elevation."),
    Variable("range_km", "scintillation", (), "km", "distance to the satellite"),
    Variable("status", "scintillation", (), "", "why a site is empty or qualified", flags=Status),
    Variable("worst_month", "scintillation", (), "1", "calendar month of the strongest scintillation",
             "The earliest, if several are equal.", whole=True),
    Variable("sigma_db", "scintillation", BY_MONTH, "dB", "standard deviation of scintillation", _ABOVE_5),
    Variable("fade_db", "scintillation", BY_MONTH + BY_PERCENT, "dB",
             "scintillation fade exceeded for the percent of the month"),
    Variable("fade_annual_db", "scintillation", BY_PERCENT, "dB",
             "scintillation fade exceeded for the percent of the year"),
    Variable("fade_worst_month_db", "scintillation", BY_PERCENT, "dB",
             "scintillation fade exceeded for the percent of the worst month"),
    Variable("enhancement_annual_db", "scintillation", BY_PERCENT, "dB",
             "scintillation enhancement exceeded for the percent of the year", _ABOVE_5),
)
ATTENUATION = (
    Variable("gas_db", "margin", BY_PERCENT, "dB", "attenuation by oxygen and water vapour", _HELD),
    Variable("cloud_db", "margin", BY_PERCENT, "dB", "attenuation by cloud", _HELD),
    Variable("rain_db", "margin", BY_PERCENT, "dB", "attenuation by rain",
             "An estimate beyond 5 %, tapered to zero at 10 %."),
    Variable("beam_spreading_db", "margin", (), "dB", "loss by refractive beam spreading",
             "Zero from 5 degrees up. For information: the fade already includes it."),
    Variable("attenuation_db", "margin", BY_PERCENT, "dB",
             "total attenuation exceeded for the percent of the year"),
    Variable("xpd_db", "margin", BY_PERCENT, "dB", "cross-polar discrimination not reached for the percent",
             "An estimate above 60 degrees or 1 %. 100 stands for no depolarisation by rain."),
)
LINK = (
    Variable("noise_rise_db", "margin", BY_PERCENT, "dB", "rise in the terminal's noise over clear sky",
             "Zero on an uplink."),
    Variable("margin_db", "margin", BY_PERCENT, "dB", "link margin not reached for the percent of the year"),
    Variable("margin_worst_month_db", "margin", BY_PERCENT, "dB",
             "link margin not reached for the percent of the worst month"),
    Variable("cn0_free_space_dbhz", "margin", (), "dB", "overall C/N0 in free space, relative to 1 Hz"),
    Variable("margin_free_space_db", "margin", (), "dB", "link margin in free space"),
    Variable("availability_percent", "margin", (), "percent", "share of the year for which the link closes",
             "Beyond the methods' range it is a lower bound, 99.999 or 0: see availability_flag."),
    Variable("availability_flag", "margin", (), "", "whether the availability was solved",
             flags=Availability),
    Variable("pfd_dbw_m2", "margin", (), "dB", "free-space power flux density, relative to 1 W m-2",
             "Of the whole carrier, at the receiving end of the mapped hop."),
)
SATELLITE_GAIN = Variable("satellite_gain_dbi", "margin", (), "dB",
                          "gain of the satellite's beam, relative to isotropic", "With a beam.")
CHANNELS = Variable("channels_per_transponder", "margin", (), "1",
                    "carriers that the transponder's power allows", "With transponder_power_dbw.")
# fmt: on

ALL = (*CLIMATE, *SCINTILLATION, *ATTENUATION, *LINK, SATELLITE_GAIN, CHANNELS)
