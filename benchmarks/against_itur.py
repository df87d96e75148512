"""Against ITU-Rpy, which is timed warm on a sample and scaled. The answers must agree."""

from functools import cache

import itur
import numpy as np

import scintatlas
from benchmarks.harness import Cost, Row, Rows, alternate, of_call

_MILLION, _SAMPLE, _PERCENT = 1_000_000, 10_000, 0.1


def _theirs(lat, lon, elevation_deg):
    return itur.atmospheric_attenuation_slant_path(lat, lon, 20, elevation_deg, _PERCENT, 1).value


def _ours(lat, lon, elevation_deg):
    return scintatlas.attenuation(
        lat=lat,
        lon=lon,
        frequency_ghz=20,
        elevation_deg=elevation_deg,
        percent=_PERCENT,
        climate="itu-annual",
        edition="p618-13",
    ).attenuation_db.values


def _compared(*paths, sample: int = _SAMPLE, rounds: int = 3) -> tuple[Cost, Cost]:
    some = [values[:sample] if np.ndim(values) else values for values in paths]
    expected = np.ravel(_theirs(*some))
    np.testing.assert_allclose(
        np.ravel(_ours(*paths))[:sample], expected, rtol=1e-3, atol=0.02, equal_nan=False
    )
    ours, theirs = alternate(
        lambda: of_call(lambda: _ours(*paths)),
        lambda: of_call(lambda: _theirs(*some)),
        rounds=rounds,
        budget_s=12,
    )
    return ours, theirs.times(np.broadcast(*paths).size / expected.size)


@cache
def _scattered() -> tuple[Cost, Cost]:
    random = np.random.default_rng(0)  # ITU-Rpy has no values near the North Pole
    return _compared(random.uniform(-90, 86, _MILLION), random.uniform(-180, 180, _MILLION), 30)


def _faster(work: str, ours: Cost, theirs: Cost, target: str) -> Row:
    ratio = theirs.wall_s / ours.wall_s
    return Row(work, ours, f"ITU-Rpy: {theirs}", f"{ratio:,.{int(ratio < 10)}f} × as fast", target)


def same_values(ours: Cost, *, values: int, target: str) -> Row:
    """For work that gives the attenuation at that many sites and percents."""
    return _faster("The same", ours, _scattered()[1].times(values / _MILLION), target)


def attenuation() -> Rows:
    along_pass = _compared(41.9, 12.5, np.random.default_rng(0).uniform(5, 90, _MILLION))
    yield _faster("`attenuation`, a million elevations at one site", *along_pass, "300 ×")
    yield _faster("`attenuation`, a million scattered sites", *_scattered(), "300 ×")
    yield _faster("`attenuation`, one warm call", *_compared(41.9, 12.5, 30, rounds=200), "1 ×")
