"""Settings of site diversity."""

from scintatlas.config.base import Section


class Diversity(Section):
    """Settings of site diversity."""
