"""Station lists as people have them, into one clean table."""

from scintatlas.sources.stations.read import Stations, read_stations

__all__ = ["Stations", "read_stations"]
