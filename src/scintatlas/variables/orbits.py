"""The variables that a moving satellite adds to the scintillation and margin atlases."""

from scintatlas.variables.base import BY_PERCENT, Variable

# fmt: off
VISIBILITY = (
    Variable("time_in_view_percent", "scintillation", (), "percent",
             "share of all time for which a satellite is above the minimum elevation",
             "With a moving satellite. Every other percent is a share of this time."),
    Variable("elevation_not_reached_deg", "scintillation", BY_PERCENT, "degree",
             "elevation not reached for the percent of the time in view",
             "With a moving satellite; of a constellation, the highest."),
)
ALL_TIME = Variable("availability_all_time_percent", "margin", (), "percent",
                    "share of all time for which a satellite is in view and the link closes",
                    "With a moving satellite. A lower bound where availability_percent is one.")
# fmt: on

ALL = (*VISIBILITY, ALL_TIME)
