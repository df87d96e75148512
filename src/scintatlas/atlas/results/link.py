"""The results of a link over the year."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.link import BothEnds
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results.base import result
from scintatlas.link.margin import LEAST_PERCENT
from scintatlas.link.terms import channel_count
from scintatlas.variables.atlas import Availability


def available_percent(outage_percent: np.ndarray, *, least_percent: Array = LEAST_PERCENT) -> np.ndarray:
    """From an outage that is 0 or 100 where it lies beyond the methods' range; there, a lower bound."""
    return 100 - np.maximum(outage_percent, least_percent)


def outage_flag(outage_percent: np.ndarray) -> np.ndarray:
    beyond = [np.isnan(outage_percent), outage_percent < LEAST_PERCENT, outage_percent == 100]
    flags = [np.nan, Availability.AT_LEAST_99_999_PERCENT, Availability.BELOW_50_PERCENT]
    return np.select(beyond, flags, Availability.SOLVED)


@result
def noise_rise_db(p: Prediction) -> Array:
    return p.year_link.noise_rise_db()


@result
def margin_db(p: Prediction) -> Array:
    return p.year_link.margin_db()


@result
def margin_worst_month_db(p: Prediction) -> Array:
    return p.worst_month_link.margin_db()


@result
def cn0_free_space_dbhz(p: Prediction) -> Array:
    return p.budget.cn0_dbhz


@result
def margin_free_space_db(p: Prediction) -> Array:
    return p.budget.cn0_dbhz - p.budget.required_cn0_dbhz


@result
def availability_percent(p: Prediction) -> Array:
    return available_percent(p.outage_percent)


@result
def availability_flag(p: Prediction) -> Array:
    return outage_flag(p.outage_percent)


@result
def availability_all_time_percent(p: Prediction) -> Array:
    return p.pointing.time_in_view_percent / 100 * availability_percent(p)


@result
def pfd_dbw_m2(p: Prediction) -> Array:
    return p.budget.mapped.pfd_dbw_m2


@result
def satellite_gain_dbi(p: Prediction) -> Array:
    return p.pointing.beam_level_db


@result
def satellite_eirp_dbw(p: Prediction) -> Array:
    return p.budget.mapped.sending.eirp_dbw


@result
def satellite_g_over_t_dbk(p: Prediction) -> Array:
    return p.budget.mapped.receiving.g_over_t_dbk


@result
def sky_noise_k(p: Prediction) -> Array:
    return p.year_link.sky_noise_k()


@result
def cn_db(p: Prediction) -> Array:
    return p.year_link.margin_db() + p.budget.cn_at_no_margin_db


def _outage_of(p: Prediction, *, terminal: bool) -> np.ndarray:
    assert isinstance(p.year_link, BothEnds)
    outage = p.outage_percent
    own = np.clip(p.year_link.terminal_outage_percent, 0, outage)
    return np.where(outage_flag(outage) == Availability.SOLVED, own if terminal else outage - own, np.nan)


@result
def terminal_outage_percent(p: Prediction) -> Array:
    return _outage_of(p, terminal=True)


@result
def feeder_outage_percent(p: Prediction) -> Array:
    return _outage_of(p, terminal=False)


@result
def channels_per_transponder(p: Prediction) -> Array:
    link, down = p.case.scenario.link, p.budget.down
    assert link is not None and down is not None
    return channel_count(
        transponder_power_dbw=link.transponder_power_dbw,
        output_backoff_db=link.output_backoff_db,
        carrier_dbw=down.sending.power_dbw,
    )
