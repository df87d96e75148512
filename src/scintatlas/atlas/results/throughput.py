"""The rate of a link whose modem's modes are known."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.budget import modem_rates
from scintatlas.atlas.link import LinkStatistics
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results.base import result
from scintatlas.atlas.results.months import margin_monthly_db
from scintatlas.link import throughput


def _mean_bps(p: Prediction, link: LinkStatistics) -> np.ndarray:
    rates = modem_rates(p.case)
    return np.broadcast_to(rates.mean_bps(link.percents_below(rates.margins_db)), p.local.sites.size)


def _year_mean_bps(p: Prediction) -> np.ndarray:
    return _mean_bps(p, p.year_link)


@result
def throughput_bps(p: Prediction) -> Array:
    return modem_rates(p.case).at(p.year_link.margin_db())


@result
def mean_throughput_bps(p: Prediction) -> Array:
    return p.shared(_year_mean_bps)


@result
def daily_volume_gb(p: Prediction) -> Array:
    return throughput.daily_volume_gb(
        mean_rate_bps=mean_throughput_bps(p), time_in_view_percent=p.pointing.time_in_view_percent
    )


@result
def throughput_monthly_bps(p: Prediction) -> Array:
    return modem_rates(p.case).at(margin_monthly_db(p))


@result
def mean_throughput_monthly_bps(p: Prediction) -> Array:
    return np.stack([_mean_bps(p, month) for month in p.month_links])
