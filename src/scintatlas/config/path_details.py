"""Settings for the rest of the path."""

from scintatlas.config.base import Section


class PathDetails(Section):
    """Settings for the rest of the path."""
