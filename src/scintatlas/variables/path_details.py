"""Variables."""

from scintatlas.variables.base import Variable

ALL: tuple[Variable, ...] = ()
