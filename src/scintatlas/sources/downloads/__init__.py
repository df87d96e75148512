"""Climates fetched into climate_data/. Quick to import: the clients load only when something is missing."""

from scintatlas.sources.downloads.pieces import targets, to_download
from scintatlas.sources.downloads.store import download, preliminary_warnings

__all__ = ["download", "preliminary_warnings", "targets", "to_download"]
