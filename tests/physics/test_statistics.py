"""The normal tail, the bad year and the spread within a month, against closed forms and plain sums."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from scintatlas.physics import bad_year, monthly_spread
from scintatlas.physics.normal import upper_deviate, upper_tail
from scintatlas.physics.rain_rate import MonthlyRain

WEIGHTS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) / 365.25
MONSOON_MM = np.c_[[3.0, 2, 4, 5, 25, 278, 490, 331, 250, 99, 22, 0]]
CONTINENTAL_C = np.c_[[-30.0, -25, -15, 0, 10, 20, 28, 24, 12, 0, -15, -28]]


def test_the_normal_tail_is_scipys():
    z = np.linspace(-4, 11, 301)
    np.testing.assert_allclose(upper_tail(z), special.ndtr(-z), rtol=1e-6)
    np.testing.assert_allclose(upper_deviate(special.ndtr(-z)), z, atol=1e-6)
    assert upper_tail(np.float32([1])).dtype == upper_deviate(np.float32([0.1])).dtype == np.float32


@pytest.mark.parametrize("temperature_c", [np.full((12, 1), 27.0), CONTINENTAL_C])
def test_a_months_share_is_annex_1s(temperature_c):
    rate = 0.5874 * np.exp(0.0883 * np.maximum(temperature_c, 0))
    raining = np.minimum(100 * MONSOON_MM / (24 * 365.25 * WEIGHTS[:, None] * rate), 70)
    assert raining.max() < 70
    rates_mm_h = np.array([1, 10, 50])
    months = raining * stats.norm.sf((np.log(rates_mm_h) + 0.7938 - np.log(rate)) / 1.26)
    shares = MonthlyRain.of(rain_mm=MONSOON_MM, temperature_c=temperature_c).shares()
    for month in range(11):
        np.testing.assert_allclose(shares[month].annual_percent(months[month]), WEIGHTS @ months, rtol=0.015)
    assert shares[11].annual_percent(0.001) > 10  # at which there is no rain


def test_the_spread_among_years_is_p678s():
    """For 0.01, 0.1 and 1 %, by summing the Recommendation's 525,959 terms."""
    found = bad_year.relative_spread(percent=np.array([0.01, 0.1, 1]), rain_variability=0)
    assert found == pytest.approx([0.481, 0.263, 0.182], abs=5e-4)


@pytest.mark.parametrize("risk_percent", [0.1, 10, 50])
def test_a_bad_years_percent_is_solved(risk_percent):
    wanted = np.geomspace(1e-4, 50, 20)
    found = bad_year.average_year_percent(percent=wanted, rain_variability=0.2, risk_percent=risk_percent)
    spread = bad_year.relative_spread(percent=found, rain_variability=0.2)
    np.testing.assert_allclose(found * (1 + spread * stats.norm.isf(risk_percent / 100)), wanted, rtol=1e-3)


def weibull(mean):
    shape = 2.5 + (mean / 25) ** 2.5
    return stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))


@pytest.mark.parametrize("means", [[20] * 12, [2, 2, 4, 8, 15, 25, 32, 28, 16, 8, 4, 2], [15] * 9 + [62] * 3])
def test_the_year_of_vapour_is_the_mixture_of_its_months(means):
    means = np.array(means, float)
    months = monthly_spread.vapour_column_kg_m2(np.c_[means])
    chances = np.array(monthly_spread.PERCENTS) / 100
    np.testing.assert_allclose(months[..., 0], weibull(means[:, None]).isf(chances), rtol=1e-5)
    mixed = [optimize.brentq(lambda x, c=c: WEIGHTS @ weibull(means).sf(x) - c, 0, 200) for c in chances]
    np.testing.assert_allclose(monthly_spread.year_of_months(months)[:, 0], mixed, rtol=1e-3)
    year = 1.3 * np.c_[mixed] ** 0.9
    scaled = monthly_spread.scaled_to_year(months, year=year)
    np.testing.assert_allclose(monthly_spread.year_of_months(scaled), year, rtol=2e-3)
