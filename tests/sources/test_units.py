"""Climates and station lists spell units by one grammar, and a list refuses what its context leaves open."""

import pytest

from scintatlas.sources.stations.rain import unit_of
from scintatlas.sources.stations.units import parse_quantity
from scintatlas.sources.units import DEPTHS_MM, HEIGHTS_M, Unit, parse_unit


def test_each_reads_the_spellings_of_the_other():
    assert parse_quantity("68 degrees Fahrenheit", "temperature_c") == pytest.approx(20)
    assert parse_quantity("100 m above sea level", "altitude_m") == 100
    assert parse_unit("ft a.m.s.l.", HEIGHTS_M) == Unit(0.3048)
    assert parse_unit("мм/Tag", DEPTHS_MM, rates=True) == Unit(1, per="day")


@pytest.mark.parametrize("text", ["ins", "MD", "in days", "mm 1h", "1 mm", "meter", "mm/year", "mm per"])
def test_words_that_only_look_like_a_unit_of_rain(text):
    assert unit_of(text) is None


def test_a_datum_is_no_unit_in_a_cell():
    with pytest.raises(ValueError, match="unknown unit; use m or none"):
        parse_quantity("100 MSL", "altitude_m", unit="ft")
