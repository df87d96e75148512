"""A function for each variable that a served site has. `evaluate` fails at import if one is missing."""

from scintatlas.atlas.results import design, link, months, path, throughput
from scintatlas.atlas.results.base import RESULTS

__all__ = ["RESULTS", "design", "link", "months", "path", "throughput"]
