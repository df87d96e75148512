"""The table of P.676-13's oxygen. The formulas' published values are in validation/."""

import numpy as np
import pytest

from scintatlas.physics.gas import oxygen_db_km
from scintatlas.physics.gas_statistics import Air
from scintatlas.sources import itu_maps
from scintatlas.sources.itu_weather import ItuWeather


@pytest.mark.parametrize("frequency_ghz", [1, 20, 50.2, 54, 60, 94, 118.75, 300])
def test_the_table_gives_the_sum_of_the_lines(frequency_ghz):
    pressure, temperature, density = (
        np.random.default_rng(676).uniform([250, 190, 0], [1080, 325, 35], (2000, 3)).T
    )
    air = Air(*np.float32([pressure, temperature, density]))
    ours = ItuWeather().zenith_gas(frequency_ghz).oxygen_db_km(air)
    summed = oxygen_db_km(frequency_ghz=frequency_ghz, **air.for_lines(), lines=itu_maps.oxygen_lines.values)
    assert ours.dtype == np.float32
    np.testing.assert_allclose(ours, summed, rtol=5e-4)


def test_a_month_without_data_stays_empty():
    air = Air(np.float32([1000, 1000]), np.float32([[280, np.nan]] * 12), np.float32(5))
    oxygen = ItuWeather().zenith_gas(20).oxygen_db(mean=air, exceeded=air)
    np.testing.assert_array_equal(np.isnan(oxygen), [[False, True]] * 12)
