"""The extremes of a moving satellite's passes over each site, of any member above the mask."""

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atmosphere.view import MovingView
from scintatlas.geometry.doppler import Motion
from scintatlas.geometry.ellipsoid import geodetic_elevation_deg
from scintatlas.geometry.look import Position
from scintatlas.sources.orbits import open_orbit
from scintatlas.sources.sampling import Sites

_STEPS_PER_REVOLUTION = 1000
# So many passes in a cycle leave no gap of much over a degree, and are taken to visit every longitude.
_DENSE_REVOLUTIONS = 300
_MANY_SAMPLES = 20_000


def lowest_elevation_deg(case: Case, sites: Sites) -> np.ndarray:
    """The mask, unless a geosynchronous satellite never sinks to it."""
    assert isinstance(case.view, MovingView)
    orbit, mask_deg = case.view.visibility.orbit, case.view.visibility.mask_deg
    if orbit.cycle is None or orbit.cycle.revolutions > 1:
        return np.full(sites.size, mask_deg)
    track = orbit.positions(np.linspace(0, orbit.cycle.seconds, _STEPS_PER_REVOLUTION))
    lowest = [
        geodetic_elevation_deg(site=Position(lat, lon), satellite=track).min()
        for lat, lon in zip(*sites.coordinates(), strict=True)
    ]
    return np.maximum(lowest, mask_deg)


def range_extremes(case: Case, sites: Sites) -> np.ndarray:
    """`geometry.doppler.Extremes`, on the first axis."""
    assert isinstance(case.view, MovingView)
    orbit, mask_deg, (lat, lon) = (
        case.view.visibility.orbit,
        case.view.visibility.mask_deg,
        sites.coordinates(),
    )
    if orbit.cycle and orbit.count * orbit.cycle.revolutions <= _DENSE_REVOLUTIONS:
        steps = max(_STEPS_PER_REVOLUTION * orbit.cycle.revolutions, _MANY_SAMPLES // orbit.count)
        motion = Motion.sample(orbit.positions, np.linspace(0, orbit.cycle.seconds, steps))
        return motion.from_sites(lat_deg=lat, lon_deg=lon, mask_deg=mask_deg)
    if case.view.satellite.walker:  # in the long run each member does what the first does
        alone = case.view.satellite.model_copy(update={"walker": None})
        orbit = open_orbit(alone, key=f"satellites.{case.scenario.satellite}")
    # An ellipse is met at every place of its perigee, unless its elements are dated and would go stale.
    turn_s = 0 if case.view.satellite.file else orbit.perigee_turn_s
    samples = _MANY_SAMPLES if turn_s or orbit.count > 1 else 2 * _STEPS_PER_REVOLUTION
    seconds = orbit.spread_times(max(samples // orbit.count, 11), period_s=orbit.period_s, over_s=turn_s)
    parallels, which = np.unique(lat.round(2), return_inverse=True)
    motion = Motion.sample(orbit.positions, seconds)
    return motion.from_parallels(lat_deg=parallels, mask_deg=mask_deg)[:, which]
