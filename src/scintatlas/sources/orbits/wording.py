"""A moving satellite's orbit in words, for the commands."""

from __future__ import annotations

from datetime import UTC, datetime

from scintatlas.config.model import Config
from scintatlas.sources.orbits import Orbit, open_orbit
from scintatlas.sources.orbits.base import STALE_DAYS
from scintatlas.sources.provenance import recording, warn


def satellite_lines(config: Config) -> list[str]:
    """For `scintatlas check`, which alone may speak of today. Raises InputError for a bad orbit."""
    lines = []
    for name, satellite in config.satellites.items():
        if not satellite.moves:
            continue
        orbit = open_orbit(satellite, key=f"satellites.{name}")
        lines += [f"Satellite {name}: {orbit_shape(orbit)}", f"  {orbit_motion(orbit)}"]
        with recording() as today:
            if satellite.file and orbit.epoch:
                lines.append(f"  Read from {satellite.file}, as on {orbit.epoch:%Y-%m-%d %H:%M} UTC")
                days = (datetime.now(UTC) - orbit.epoch).days
                if days > STALE_DAYS and satellite.epoch is None:
                    warn(
                        f"the elements are {days:,} days old, and stale as a guide to today's orbit. "
                        f"Get fresh ones, or set satellites.{name}.epoch to study that date."
                    )
        lines += (orbit.provenance | today).lines("warning", indent="  ")
    return lines


def orbit_shape(orbit: Orbit) -> str:
    heights = " to ".join(dict.fromkeys(f"{km:,.0f}" for km in (orbit.perigee_km, orbit.apogee_km)))
    many = f"{orbit.count:,} satellites, " if orbit.count > 1 else ""
    return f"{many}{heights} km up, inclined {orbit.inclination_deg:.2f}°"


def orbit_motion(orbit: Orbit) -> str:
    cycle = orbit.cycle
    track = f"; the track repeats every {cycle.seconds / 3600:,.2f} h" if cycle else ""
    return (
        f"Period {orbit.period_s / 60:,.2f} min, mean speed {orbit.speed_km_s:.3f} km/s, "
        f"nodal drift {orbit.nodal_drift_deg_day:+.4f}° a day{track}"
    )
