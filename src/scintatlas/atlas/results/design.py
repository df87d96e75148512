"""The dish and the EIRP that reach an availability, over the year and in each month."""

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.design import LinkDesign
from scintatlas.atlas.prediction import MONTH_PERIODS, Prediction
from scintatlas.atlas.results.base import result


def _year(p: Prediction) -> LinkDesign:
    return LinkDesign(p, lambda at: at.year)


def _months(p: Prediction) -> list[LinkDesign]:
    return [LinkDesign(p, month) for month in MONTH_PERIODS]


def _stated_eirp_dbw(p: Prediction) -> Array:
    """As the config states it: with a beam, at its peak."""
    beam, eirp_dbw = p.case.link_inputs.beam, p.budget.mapped.sending.eirp_dbw
    return eirp_dbw + beam.peak_db - p.pointing.beam_level_db if beam and p.budget.mapped_down else eirp_dbw


@result
def required_diameter_m(p: Prediction) -> Array:
    return p.shared(_year).diameter_m()


@result
def required_eirp_dbw(p: Prediction) -> Array:
    return _stated_eirp_dbw(p) + p.shared(_year).extra_gain_db()


@result
def required_eirp_at_site_dbw(p: Prediction) -> Array:
    return p.budget.mapped.sending.eirp_dbw + p.shared(_year).extra_gain_db()


@result
def design_flag(p: Prediction) -> Array:
    return p.shared(_year).flag()


@result
def required_diameter_monthly_m(p: Prediction) -> Array:
    return np.stack([month.diameter_m() for month in p.shared(_months)])


@result
def required_eirp_monthly_dbw(p: Prediction) -> Array:
    return _stated_eirp_dbw(p) + np.stack([month.extra_gain_db() for month in p.shared(_months)])


@result
def design_monthly_flag(p: Prediction) -> Array:
    return np.stack([month.flag() for month in p.shared(_months)])
