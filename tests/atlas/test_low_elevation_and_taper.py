"""The ends of the methods' ranges: the horizon, and the percents at which it stops raining."""

import numpy as np
import pytest

from tests.support import at

LOW = {
    "frequency_ghz": 11.2,
    "low_elevation": {"p_l": 20, "water_fraction": 0},
    "own": {"altitude_m": 0},
}


@pytest.mark.parametrize(("elevation_deg", "apparent_mrad", "fade_db"), [(1, 25.02, 49.1), (3, 57.09, 29.9)])
def test_the_worst_month_has_its_own_deep_fade(elevation_deg, apparent_mrad, fade_db):
    """P.618-14, eq. 56, at 55° N."""
    geoclimatic_db = 15 * np.log10(20) + 76 + 2
    by_hand = geoclimatic_db + 9 * np.log10(11.2) - 55 * np.log10(1 + apparent_mrad) - 10 * np.log10(0.01)
    row = at(55, 0, elevation_deg=elevation_deg, percents=[0.01], **LOW).iloc[0]
    assert by_hand == pytest.approx(fade_db, abs=0.05)
    assert row.fade_worst_month_db == pytest.approx(by_hand, abs=0.01)


@pytest.mark.parametrize("elevation_deg", [1, 3, 4.5])
def test_the_worst_month_is_never_kinder_than_the_year(elevation_deg):
    table = at(55, 0, elevation_deg=elevation_deg, percents=np.geomspace(0.01, 50, 20), **LOW)
    assert (table.fade_worst_month_db >= table.fade_annual_db).all()


def test_the_low_fade_already_holds_beam_spreading():
    """P.618-14, section 2.4.2."""
    row = at(55, 0, elevation_deg=1, percents=[0.01], impairments=["scintillation"], **LOW).iloc[0]
    assert row.attenuation_db == row.fade_annual_db
    assert row.beam_spreading_db == pytest.approx(0.53, abs=0.01)


def test_rain_is_gone_by_ten_percent():
    rain = at(1.35, 103.8, percents=[5, 5.01, 7, 10, 30]).rain_db
    assert rain[0] > 0.5 and rain[1] == pytest.approx(rain[0], rel=0.01)
    assert 0 < rain[2] < rain[0] / 2 and (rain[3:] == 0).all()
