"""Climates fetched into climate_data/. Quick to import: the clients load only when something is missing."""

from scintatlas.sources.downloads.pieces import targets
from scintatlas.sources.downloads.store import download

__all__ = ["download", "targets"]
