"""P.618's joint probability of rain attenuation. Its published table is in validation/."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from scintatlas.physics.joint_rain import FIT_PERCENTS, both_exceed, fit_lognormal, joint_percent


@pytest.mark.parametrize("correlation", [0, 0.3, 0.9, 0.995])
@pytest.mark.parametrize("deviates", [(0, 0), (1.9, 1.95), (3.5, -1), (3, 3.4)])
def test_the_joint_tail_is_the_integral_of_the_conditional_one(deviates, correlation):
    h, k = deviates
    spread = np.sqrt(1 - correlation**2)
    expected = quad(lambda x: norm.pdf(x) * norm.sf((k - correlation * x) / spread), h, 10, epsabs=0)[0]
    assert both_exceed(np.array(deviates), correlation=correlation) == pytest.approx(expected, rel=1e-5)


def test_one_variable_twice_exceeds_the_higher_threshold():
    assert both_exceed(np.array([2, 2.2]), correlation=1) == pytest.approx(norm.sf(2.2), rel=1e-4)


@pytest.mark.parametrize("probability", [7, 2.9, 0.025, 0.015, 0.0025])
def test_a_lognormal_is_recovered_however_seldom_it_rains(probability):
    rain = np.exp(0.4 + 0.9 * norm.isf(np.minimum(FIT_PERCENTS / probability, 0.999)))
    fit = fit_lognormal(rain_db=rain, rain_probability_percent=probability)
    assert fit == pytest.approx((0.4, 0.9))


@pytest.mark.parametrize(("probability", "rain_db", "most"), [(0, 0, 0), (3, 0, 0), (0.0015, 1, 0.0015)])
def test_a_station_without_rain_to_fit_bounds_the_pair(probability, rain_db, most):
    wet = np.exp(norm.isf(np.minimum(FIT_PERCENTS / 4, 0.999)))
    probabilities = np.array([4, probability])
    rain = np.column_stack([wet, np.full(wet.size, rain_db)])
    fit = fit_lognormal(rain_db=rain, rain_probability_percent=probabilities)
    found = joint_percent(
        rain_db=np.array([0.01, 0.5]), fit=fit, rain_probability_percent=probabilities, separation_km=0
    )
    assert found == pytest.approx(most, rel=1e-3, abs=1e-12)
