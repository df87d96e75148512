"""The one table of variables, which gives every format its names, units and descriptions."""

from scintatlas.variables import atlas, change, interference, link, months, orbits, path_effects
from scintatlas.variables.base import MONTHS, SERVED, Status, Variable, layer_name

__all__ = ["MONTHS", "SERVED", "VARIABLES", "Status", "Variable", "layer_name"]

VARIABLES: dict[str, Variable] = {
    variable.name: variable
    for part in (atlas, link, months, change, orbits, path_effects, interference)
    for variable in part.ALL
}
