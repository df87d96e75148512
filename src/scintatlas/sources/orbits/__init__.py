"""A satellite's settings, of whatever kind, as an orbit that can be followed."""

from scintatlas.config.satellites import Satellite
from scintatlas.sources.orbits.base import Orbit
from scintatlas.sources.orbits.designed import designed_orbit, stationary_orbit

__all__ = ["Orbit", "open_orbit"]


def open_orbit(satellite: Satellite, *, key: str) -> Orbit:
    """`key` is where the config names the satellite, for messages. Raises InputError."""
    if satellite.file is not None:
        from scintatlas.sources.orbits.tracked import tracked_orbit

        return tracked_orbit(satellite, key=key)
    return designed_orbit(satellite, key=key) if satellite.moves else stationary_orbit(satellite)
