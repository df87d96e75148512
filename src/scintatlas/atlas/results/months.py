"""The results for each calendar month, and for a bad year."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results.base import result
from scintatlas.atlas.results.link import available_percent, outage_flag
from scintatlas.atlas.track import column
from scintatlas.link.margin import LEAST_MONTHLY_PERCENT, LEAST_PERCENT
from scintatlas.physics.bad_year import STATED_PERCENTS
from scintatlas.physics.distribution import annual_mean
from scintatlas.variables.months import PeriodAvailability


@result
def gas_monthly_db(p: Prediction) -> Array:
    return _by_month(p, [month.gas_db() for month in p.months])


@result
def cloud_monthly_db(p: Prediction) -> Array:
    return _by_month(p, [month.cloud_db() for month in p.months])


@result
def rain_monthly_db(p: Prediction) -> Array:
    return _by_month(p, [month.rain_db() for month in p.months])


@result
def attenuation_monthly_db(p: Prediction) -> Array:
    return _by_month(p, [month.total_db for month in p.months])


@result
def margin_monthly_db(p: Prediction) -> Array:
    return _by_month(p, [month.margin_db() for month in p.month_links])


@result
def cn_monthly_db(p: Prediction) -> Array:
    return margin_monthly_db(p) + p.budget.cn_at_no_margin_db


@result
def sky_noise_monthly_k(p: Prediction) -> Array:
    return _by_month(p, [month.sky_noise_k() for month in p.month_links])


def _by_month(p: Prediction, values: list[Array]) -> np.ndarray:
    return np.stack([np.broadcast_to(v, (len(p.case.month_percents), p.local.sites.size)) for v in values])


@result
def rain_monthly_extrapolated(p: Prediction) -> Array:
    percents = column(p.case.month_percents)
    return _by_month(p, [month.at(percents).rain_percent < LEAST_PERCENT for month in p.month_weathers])


@result
def availability_monthly_percent(p: Prediction) -> Array:
    """Solved further than the year's, or dry months would be charged with outage that the year lacks."""
    return available_percent(p.monthly_outage_percent, least_percent=LEAST_MONTHLY_PERCENT)


@result
def availability_monthly_flag(p: Prediction) -> Array:
    flag = outage_flag(p.monthly_outage_percent)
    beyond = (flag == PeriodAvailability.SOLVED) & (p.outage_percent == 0)
    return np.where(beyond, PeriodAvailability.EXTRAPOLATED, flag)


@result
def months_mismatch_flag(p: Prediction) -> Array:
    """P.618 joins its terms at equal percents, which a month does differently from the year."""
    year = np.where(outage_flag(p.outage_percent) == PeriodAvailability.SOLVED, p.outage_percent, np.nan)
    apart = np.abs(annual_mean(100 - availability_monthly_percent(p)) / year - 1)
    return np.where(np.isnan(apart), np.nan, apart > 0.15)


@result
def worst_link_month(p: Prediction) -> Array:
    first = p.case.monthly_percents[0]
    if first in p.case.month_percents:
        attenuation = attenuation_monthly_db(p)[:, p.case.month_percents.index(first)]
    else:
        attenuation = _by_month(p, [p.over(month, [first]).total_db for month in p.month_weathers])[:, 0]
    unknown = np.isnan(attenuation).any(axis=0)
    if p.case.scenario.has_margin:
        available = available_percent(p.monthly_outage_percent)
        is_lowest = available == available.min(axis=0)
        unknown = np.isnan(available).any(axis=0) | (unknown & (is_lowest.sum(axis=0) > 1))
        attenuation = np.where(is_lowest, np.nan_to_num(attenuation), -np.inf)
    return np.where(unknown, np.nan, attenuation.argmax(axis=0) + 1)


@result
def margin_bad_year_db(p: Prediction) -> Array:
    return p.bad_year_link.margin_db()


@result
def availability_bad_year_percent(p: Prediction) -> Array:
    return available_percent(p.bad_year_outage_percent)


@result
def availability_bad_year_flag(p: Prediction) -> Array:
    flag, (least, most) = outage_flag(p.bad_year_outage_percent), STATED_PERCENTS
    beyond = (flag == PeriodAvailability.SOLVED) & ((p.outage_percent < least) | (p.outage_percent > most))
    return np.where(beyond, PeriodAvailability.EXTRAPOLATED, flag)
