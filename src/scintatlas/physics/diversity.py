"""The rain that two stations avoid by taking turns (ITU-R P.618-14, section 2.2.4.2)."""

import numpy as np

from scintatlas.arrays import Array

MOST_SEPARATION_KM = 20.0
FREQUENCY_RANGE_GHZ = (10.0, 30.0)
_RAINS_DB = np.geomspace(0.1, 1000, 200)


def baseline_angle_deg(*, azimuth_deg: Array, bearing_deg: Array) -> np.ndarray:
    """ψ, from 0 to 90: between the path's azimuth and the line through both stations."""
    return np.abs((azimuth_deg - bearing_deg + 90) % 180 - 90)


def diversity_gain_db(
    *,
    rain_db: Array,
    separation_km: Array,
    frequency_ghz: Array,
    elevation_deg: Array,
    baseline_angle_deg: Array,
) -> np.ndarray:
    """For two like stations up to 20 km apart, each with `rain_db` alone; a fit to data at 10-30 GHz."""
    most_db = 0.78 * rain_db + 1.94 * np.expm1(-0.11 * rain_db)
    per_km = -0.59 * np.expm1(-0.1 * rain_db)
    spatial_db = -most_db * np.expm1(-per_km * separation_km)
    geometry = (1 + 0.006 * elevation_deg) * (1 + 0.002 * baseline_angle_deg)
    return spatial_db * np.exp(-0.025 * frequency_ghz) * geometry


def joint_rain_db(*, rain_db: Array, **pair: Array) -> np.ndarray:
    """What the gain leaves, never less than it leaves of a lighter rain. `pair` is as for the gain.

    On steep paths at the lower frequencies the fitted gain grows faster than the rain, and would
    end by exceeding it. Holding what is left at its peak is our departure.
    """
    axes = max(np.ndim(value) for value in (rain_db, *pair.values()))
    lighter = np.minimum(_RAINS_DB.reshape(-1, *[1] * axes), rain_db)
    return (lighter - diversity_gain_db(rain_db=lighter, **pair)).max(axis=0)


def independent_percent(percent: Array) -> np.ndarray:
    """Each of two independent stations exceeds a level for this percent if both do for `percent`."""
    return 10 * np.sqrt(percent)
