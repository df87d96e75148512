"""The extremes of a moving satellite's passes over each site."""

import numpy as np

from scintatlas.geometry.doppler import Motion
from scintatlas.sources.orbits import Orbit
from scintatlas.sources.sampling import Sites

_STEPS_PER_REVOLUTION = 1000
# So many passes in a cycle leave no gap of much over a degree, and are taken to visit every longitude.
_DENSE_REVOLUTIONS = 300
_SPARSE_SAMPLES = 20_000


def pass_extremes(orbit: Orbit, sites: Sites, *, mask_deg: float) -> np.ndarray:
    """`geometry.doppler.Extremes` on the first axis, of any satellite above the mask."""
    lat, lon = sites.coordinates()
    if orbit.cycle and orbit.count * orbit.cycle.revolutions <= _DENSE_REVOLUTIONS:
        steps = max(_STEPS_PER_REVOLUTION * orbit.cycle.revolutions, _SPARSE_SAMPLES // orbit.count)
        motion = Motion.sample(orbit.positions, np.linspace(0, orbit.cycle.seconds, steps))
        return motion.from_sites(lat_deg=lat, lon_deg=lon, mask_deg=mask_deg)
    # An ellipse is met at every place of its perigee, unless its elements are dated and would go stale.
    turn_s = 0 if orbit.provenance.inputs else orbit._perigee_turn_s
    samples = _SPARSE_SAMPLES if turn_s or orbit.count > 1 else 4 * _STEPS_PER_REVOLUTION
    seconds = orbit._spread(max(samples // orbit.count, 2), period_s=orbit.period_s, over_s=turn_s)
    parallels, which = np.unique(lat.round(2), return_inverse=True)
    return Motion.sample(orbit.positions, seconds).from_parallels(lat_deg=parallels, mask_deg=mask_deg)[
        :, which
    ]
