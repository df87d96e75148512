"""The results that need no link: scintillation, and the attenuation's terms."""

from collections.abc import Iterator

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas import slant_path
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results.base import result
from scintatlas.atlas.weather.periods import ReferenceFade
from scintatlas.geometry.spread import SHARES
from scintatlas.link.margin import LEAST_PERCENT
from scintatlas.physics.distribution import ENHANCEMENT
from scintatlas.physics.rain import cross_polar_discrimination_db
from scintatlas.physics.refraction import LOW_ELEVATION_DEG
from scintatlas.physics.waves import from_db, to_db
from scintatlas.variables import Status


def range_status(p: Prediction, percent: Array, *, worst_month: bool = False) -> Array:
    has_fade = percent > p.scintillations[0].rarest_percent(worst_month=worst_month)
    return np.where(
        has_fade & (p.track.lowest_deg >= slant_path.FLOOR_DEG), Status.FINE, Status.OUTSIDE_MODEL_RANGE
    )


def _gaps(p: Prediction) -> Iterator[np.ndarray]:
    """Where the results that rest on the total attenuation are empty, for want of a method for its fade."""
    case, scenario, least = p.case, p.case.scenario, min(p.case.percents)
    statistics = p.year_link if scenario.link else p.year
    if not statistics.rarest_percent.any():
        return
    others = [*case.monthly_percents, *([scenario.design.percent] if scenario.design else [])]
    yield statistics.rarest_percent >= min([least, *others])
    if scenario.has_margin:
        yield p.worst_month_link.rarest_percent >= least
        if scenario.bad_year_risk_percent:
            yield (p.bad_year_link.rarest_percent >= least) | np.isnan(p.bad_year_outage_percent)
        if (statistics.rarest_percent > LEAST_PERCENT).any():
            yield np.isnan(p.outage_percent)
            yield np.isnan(p.monthly_outage_percent).any(axis=0) if case.monthly_percents else np.False_


@result
def status(p: Prediction) -> Array:
    found = range_status(p, np.float32(min(p.case.percents)), worst_month=True)
    if p.scintillations[0].low is not None or p.feeder:
        for is_empty in _gaps(p):
            found = np.where(is_empty, Status.OUTSIDE_MODEL_RANGE, found)
    return found


@result
def elevation_not_reached_deg(p: Prediction) -> Array:
    assert p.pointing.spread is not None
    rank = np.interp(p.case.percents, 100 * SHARES, np.arange(SHARES.size))
    below, elevation = rank.astype(np.intp), p.pointing.spread.elevation_deg
    return elevation[below] + (elevation[below + 1] - elevation[below]) * (rank - below)[:, None]


@result
def worst_month(p: Prediction) -> Array:
    return p.sigma_ref_db.argmax(axis=0) + 1


@result
def sigma_db(p: Prediction) -> Array:
    return p.sigma_ref_db * p.track.root_mean_square([path.sigma_factor for path in p.scintillations])


def _is_proportional(p: Prediction) -> bool:
    """Without P.618's method for low elevations, a month's fade is in proportion to its σ_ref."""
    return p.case.scenario.model != "p618" or p.case.scenario.mask_deg >= LOW_ELEVATION_DEG


@result
def fade_db(p: Prediction) -> Array:
    if _is_proportional(p):
        return p.sigma_ref_db[:, None] * p.unit_fade_db
    return np.stack([p.fade_db(ReferenceFade.monthly(sigma, p.levels)) for sigma in p.sigma_ref_db])


@result
def fade_worst_month_db(p: Prediction) -> Array:
    if _is_proportional(p):
        return p.sigma_ref_db.max(axis=0) * p.unit_fade_db
    return p.fade_db(ReferenceFade.worst_month(p.sigma_ref_db, p.levels))


@result
def fade_annual_db(p: Prediction) -> Array:
    return p.fade_db(p.annual_fade)


@result
def enhancement_annual_db(p: Prediction) -> Array:
    reference = ENHANCEMENT.annual(sigma=p.sigma_ref_db, percent=p.levels)
    rises = (reference * path.sigma_factor for path in p.scintillations)
    return p.track.exceeded(rises, p.levels, p.case.percents)


@result
def gas_db(p: Prediction) -> Array:
    return p.year.gas_db()


@result
def cloud_db(p: Prediction) -> Array:
    return p.year.cloud_db()


@result
def rain_db(p: Prediction) -> Array:
    return p.year.rain_db()


@result
def rain_rate_mm_h(p: Prediction) -> Array:
    return p.local.rain_rate_mm_h


@result
def rain_change_bounded_months(p: Prediction) -> Array:
    return p.local.is_bounded("rain_mm").sum(axis=0)


@result
def attenuation_db(p: Prediction) -> Array:
    return p.year.total_db


@result
def beam_spreading_db(p: Prediction) -> Array:
    if "scintillation" not in p.case.scenario.impairments:
        return 0
    return slant_path.beam_spreading_db(p.local, p.pointing)


@result
def xpd_db(p: Prediction) -> Array:
    scenario = p.case.scenario
    xpds_db = [
        cross_polar_discrimination_db(
            rain_db=attenuation.rain_db,
            frequency_ghz=scenario.frequency_ghz,
            elevation_deg=pointing.elevation_deg.astype(np.float32),
            tilt_deg=pointing.tilt_deg,
            percent=p.levels,
        )
        for pointing, attenuation in zip(p.track.pointings, p.year.attenuations, strict=True)
    ]
    if len(xpds_db) == 1:
        return xpds_db[0]
    # The cross-polar voltage follows the rain smoothly down to none, where XPD leaps to its ceiling.
    return -2 * to_db(p.year.exceeded(from_db(-xpd / 2) for xpd in xpds_db))
