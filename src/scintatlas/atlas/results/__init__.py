"""A function for each variable that a served site has. `evaluate` fails at import if one is missing."""

from scintatlas.atlas.results import link, months, path
from scintatlas.atlas.results.base import RESULTS

__all__ = ["RESULTS", "link", "months", "path"]
