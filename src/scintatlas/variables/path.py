"""The variables that need no link: the climate, the scintillation and the attenuation's terms."""

from scintatlas.variables.base import BY_MONTH, BY_PERCENT, Kind, Status, Variable

_HELD = "Held at its 5 % value for smaller percents. On P.618-13 it goes on rising down to 1 percent."
_ABOVE_5 = "Empty below 5 degrees with P.618, whose method there gives only the fade."

# fmt: off
ALL = (
    Variable("temperature_c", "climate", BY_MONTH, "degC", "monthly mean surface air temperature",
             standard_name="air_temperature"),
    Variable("vapour_pressure_hpa", "climate", BY_MONTH, "hPa", "monthly mean water vapour pressure",
             standard_name="water_vapor_partial_pressure_in_air"),
    Variable("n_wet", "climate", BY_MONTH, "1", "wet term of surface refractivity",
             "In N-units, in the form of ITU-R P.453.", label="N_wet", shown_units="N-units"),
    Variable("elevation_deg", "scintillation", (), "degree", "free-space elevation of the satellite",
             label="Elevation"),
    Variable("azimuth_deg", "scintillation", (), "degree", "azimuth of the satellite",
             "Clockwise from north. Empty for a fixed elevation.", kind=Kind.AZIMUTH),
    Variable("range_km", "scintillation", (), "km", "distance to the satellite"),
    Variable("status", "scintillation", (), "", "why a site is empty or qualified", flags=Status, label="Status"),
    Variable("worst_month", "scintillation", (), "1", "calendar month of the strongest scintillation",
             "The earliest, if several are equal.", kind=Kind.MONTH, label="Worst month for scintillation"),
    Variable("sigma_db", "scintillation", BY_MONTH, "dB", "standard deviation of scintillation", _ABOVE_5,
             kind=Kind.LOSS, label="σ"),
    Variable("fade_db", "scintillation", BY_MONTH + BY_PERCENT, "dB",
             "scintillation fade exceeded for the percent of the month",
             kind=Kind.LOSS, label="Scintillation fade by month"),
    Variable("fade_annual_db", "scintillation", BY_PERCENT, "dB",
             "scintillation fade exceeded for the percent of the year", kind=Kind.LOSS, label="Scintillation fade"),
    Variable("fade_worst_month_db", "scintillation", BY_PERCENT, "dB",
             "scintillation fade exceeded for the percent of the worst month",
             kind=Kind.LOSS, label="Scintillation fade in its worst month", period="worst month"),
    Variable("enhancement_annual_db", "scintillation", BY_PERCENT, "dB",
             "scintillation enhancement exceeded for the percent of the year", _ABOVE_5, kind=Kind.LOSS),
    GAS := Variable("gas_db", "margin", BY_PERCENT, "dB", "attenuation by oxygen and water vapour", _HELD,
                    kind=Kind.LOSS, period="year"),
    CLOUD := Variable("cloud_db", "margin", BY_PERCENT, "dB", "attenuation by cloud", _HELD,
                      kind=Kind.LOSS, period="year"),
    RAIN := Variable("rain_db", "margin", BY_PERCENT, "dB", "attenuation by rain",
                     "An estimate beyond 5 %, tapered to zero at 10 %.",
                     kind=Kind.LOSS, label="Rain", period="year"),
    Variable("beam_spreading_db", "margin", (), "dB", "loss by refractive beam spreading",
             "Zero from 5 degrees up. For information: the fade already includes it."),
    ATTENUATION := Variable("attenuation_db", "margin", BY_PERCENT, "dB",
                            "total attenuation exceeded for the percent of the year",
                            kind=Kind.LOSS, label="Total attenuation", period="year"),
    Variable("xpd_db", "margin", BY_PERCENT, "dB", "cross-polar discrimination not reached for the percent",
             "An estimate above 60 degrees or 1 %. 100 stands for no depolarisation by rain.", kind=Kind.XPD),
    Variable("time_in_view_percent", "scintillation", (), "percent",
             "share of all time for which a satellite is above the minimum elevation",
             "With a moving satellite. Every other percent is a share of this time.",
             label="Time in view", needs={"moving"}),
    Variable("elevation_not_reached_deg", "scintillation", BY_PERCENT, "degree",
             "elevation not reached for the percent of the time in view",
             "With a moving satellite; of a constellation, the highest.",
             label="Elevation by percent", needs={"moving"}),
)
# fmt: on
