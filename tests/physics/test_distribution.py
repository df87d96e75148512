import numpy as np
import pytest
from scipy.optimize import brentq

from scintatlas.physics.distribution import ENHANCEMENT, FADE, annual_percent

DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
CUBICS = {FADE: [-0.061, 0.072, -1.71, 3.0], ENHANCEMENT: [-0.0597, -0.0835, -1.258, 2.672]}
# N_wet from 0 to 170 spans a factor of six in σ, so the last four are as uneven as a year can be.
YEARS = np.array(
    [
        *np.random.default_rng(1).uniform(1, 6, (4, 12)),
        [6] + [1] * 11,
        [2] + [1] * 11,
        [1] + [6] * 11,
        [3] * 3 + [1] * 9,
    ]
)


def brute_force(cubic, sigma, percent):
    def exceeded(level):
        logs = [brentq(lambda u, s=s: np.polyval(cubic, u) - level / s, -30, 3) for s in sigma]
        return np.average(10 ** np.array(logs), weights=DAYS)

    return brentq(lambda level: exceeded(level) - percent, 0, 70)


@pytest.mark.parametrize("tail", CUBICS)
@pytest.mark.parametrize("percent", [0.001, 0.01, 1, 2, 3, 5, 10, 20, 50])
def test_the_year_is_the_mixture_of_its_months(tail, percent):
    expected = [brute_force(CUBICS[tail], sigma, percent) for sigma in YEARS]
    np.testing.assert_allclose(tail.annual(sigma=YEARS.T, percent=percent), expected, rtol=1e-6)
    np.testing.assert_allclose(tail.annual(sigma=YEARS.T.astype("f4"), percent=percent), expected, atol=2e-5)


def test_the_year_agrees_with_counting_simulated_minutes():
    """Draws levels from each month's own distribution, so inverts nothing."""
    random, sigma = np.random.default_rng(2), YEARS[0]
    month = random.choice(12, 2_000_000, p=DAYS / DAYS.sum())
    levels = sigma[month] * np.polyval(CUBICS[FADE], np.log10(random.uniform(0, 100, month.size)))
    assert FADE.annual(sigma=sigma[:, None], percent=1) == pytest.approx(np.percentile(levels, 99), rel=0.01)


@pytest.mark.parametrize("months", [1, 12])
def test_equal_months_give_the_recommendations_result(months):
    assert FADE.annual(sigma=np.full((months, 1), 0.5), percent=1) == pytest.approx(1.5)


@pytest.mark.parametrize(("annual", "q"), [(1e-5, 12), (0.01, 5.186), (1, 2.85), (10, 2.4707)])
def test_worst_month_conversion_inverts_p841(annual, q):
    assert annual_percent(annual * q) == pytest.approx(annual, rel=1e-4)
