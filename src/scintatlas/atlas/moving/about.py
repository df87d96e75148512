"""What is said of a moving satellite: refusals, warnings, attributes, and lines for the commands."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from scintatlas.atlas.atmosphere import FLOOR_DEG
from scintatlas.atlas.fading import KARASAWA_FLOOR_DEG
from scintatlas.config.model import Config
from scintatlas.config.scenario import Scenario
from scintatlas.errors import InputError
from scintatlas.sources.orbits import Orbit, open_orbit
from scintatlas.sources.orbits.base import STALE_DAYS
from scintatlas.sources.provenance import Provenance

if TYPE_CHECKING:
    from scintatlas.atlas.moving.sky import Sky

_MANY = 100
_STATION_KEPT_DEG = 15  # the most that the inclination of a geostationary orbit drifts to


def open_sky(config: Config, name: str) -> Sky:
    """For the scenario of that name, whose satellite moves."""
    from scintatlas.atlas.moving.sky import Sky

    scenario = config.scenarios[name]
    link, satellite = scenario.link, str(scenario.satellite)
    key, moving = f"{config._origin}: scenarios.{name}.link", f"satellite '{satellite}' moves"
    orbit = open_orbit(config.satellites[satellite], key=f"satellites.{satellite}")
    if link and (link.feeder or link.satellite_end.beam):
        fault = f"{key}.feeder: a fixed feeder station has no one range, since {moving}"
        fix = "map each hop as a scenario of its own"
        if not link.feeder:
            end = "transmitter" if link.direction == "down" else "receiver"
            fault = f"{key}.{end}.beam: a beam is fixed to the Earth, but {moving}"
            fix = "give gain_dbi, the gain of a beam steered at the terminal"
        if (slot := orbit.slot_longitude_deg) is not None and orbit.inclination_deg < _STATION_KEPT_DEG:
            fix = f"it is geosynchronous, so give it as {{longitude_deg: {slot:.1f}}}"
        raise InputError(f"{fault}; {fix}")
    return Sky(orbit, scenario.mask_deg)


def sky_warnings(scenario: Scenario, sky: Sky) -> list[str]:
    floor_deg, found = KARASAWA_FLOOR_DEG if scenario.model == "karasawa" else FLOOR_DEG, []
    if scenario.mask_deg < floor_deg:
        found.append(
            f"The methods stop at {floor_deg:g}°, so a site whose satellite goes lower has status 4 and "
            f"empty fades. Raise min_elevation_deg to {floor_deg:g}."
        )
    if sky.follows_longitude and sky.orbit.count > _MANY:
        found.append(
            f"Some or all of the {sky.orbit.count:,} tracks repeat, so each cell follows every satellite, "
            "which is slow. Use a coarse or regional grid, or select fewer."
        )
    return found


def sky_provenance(sky: Sky, *, stations_state_elevation: bool) -> Provenance:
    estimate = (
        "Over the time in view, weather better than the median counts as the median's, and each "
        "elevation's own distribution is extrapolated from 0.001 to 0.0001 %."
    )
    own = "Stations with their own elevation_deg see the moving satellite always there, and at its apogee."
    return sky.orbit.provenance | Provenance({}, (estimate,), (own,) if stations_state_elevation else ())


def sky_attributes(sky: Sky) -> dict[str, Any]:
    orbit = sky.orbit
    which = "the satellite" if orbit.count == 1 else f"the highest of the {orbit.count:,} satellites"
    return {
        "percent_basis": (
            f"Percents and availability_percent are shares of the time in view, when {which} is above "
            f"{sky.mask_deg:g}°, and not of all time. Elevation, range and free-space values are those at "
            "the median elevation in view."
        ),
        "orbit_period_s": round(orbit.period_s, 2),
        "orbit_speed_km_s": round(orbit.speed_km_s, 5),
        "orbit_nodal_drift_deg_day": round(orbit.nodal_drift_deg_day, 5),
        "orbit_inclination_deg": round(orbit.inclination_deg, 4),
        "orbit_perigee_km": round(orbit.perigee_km, 2),
        "orbit_apogee_km": round(orbit.apogee_km, 2),
        "orbit_satellites": float(orbit.count),
    }


def satellite_lines(config: Config) -> list[str]:
    """For `scintatlas check`, which alone may speak of today. Raises InputError for a bad orbit."""
    lines = []
    for name, satellite in config.satellites.items():
        if not satellite.moves:
            continue
        orbit = open_orbit(satellite, key=f"satellites.{name}")
        warnings = list(orbit.provenance.warnings)
        lines += [f"Satellite {name}: {orbit_shape(orbit)}", f"  {orbit_motion(orbit)}"]
        if satellite.file and orbit.epoch:
            lines.append(f"  Read from {satellite.file}, as on {orbit.epoch:%Y-%m-%d %H:%M} UTC")
            days = (datetime.now(UTC) - orbit.epoch).days
            if days > STALE_DAYS and satellite.epoch is None:
                warnings.append(
                    f"the elements are {days:,} days old, and stale as a guide to today's orbit. Get fresh "
                    f"ones, or set satellites.{name}.epoch to study that date."
                )
        lines += [f"  Warning: {text}" for text in warnings]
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
