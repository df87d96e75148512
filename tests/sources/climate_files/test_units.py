import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scintatlas.sources.climate.files.quantities import HUMIDITY, PRESSURE, TEMPERATURE

MEASURES = {
    kind: ingredient.measure
    for quantity in (TEMPERATURE, HUMIDITY, PRESSURE)
    for kind, ingredient in quantity.ingredients.items()
}

# A kind, spellings, a value in them, and the same in °C, %, kg/kg, hPa or g/m³.
CASES = [
    ("temperature", "K|degK|deg_K|Kelvin|degrees Kelvin|°K|K", 293.15, 20),
    (
        "temperature",
        "C|degC|deg C|°C|ºC|℃|degree_Celsius|degrees Celsius|Celsius|degrees_C|deg. C|celcius",
        20,
        20,
    ),
    ("temperature", "F|degF|°F|Fahrenheit|degrees_F", 68, 20),
    ("temperature", "0.1 degC|°C * 10|C/10|degC x 10", 200, 20),
    ("temperature", "K/10|0.1 K", 2931.5, 20),
    ("relative_humidity", "%|percent|Percentage|%RH|0.01|1e-2", 60, 60),
    ("relative_humidity", "1|1.0|fraction|(0 - 1)|0-1|0 to 1|dimensionless", 0.6, 60),
    ("specific_humidity", "1|kg/kg|kg kg-1|kg kg**-1|kg kg^-1|kg.kg-1|kg kg⁻¹|g/g|kg per kg", 0.01, 0.01),
    ("specific_humidity", "g/kg|g kg-1|grams/kg|g kg**-1|1e-3|0.001|grams per kilogram", 10, 0.01),
    ("pressure", "Pa|Pascals|N m-2|N/m^2", 101300, 1013),
    ("pressure", "hPa|mb|mbar|millibars|hecta-Pascals|100 Pa", 1013, 1013),
    ("vapour_pressure", "kPa|kilopascal", 1.2, 12),
    ("vapour_density", "g/m3|g m-3|g m**-3|g/m³", 7.5, 7.5),
    ("vapour_density", "kg m-3|kg/m^3", 0.0075, 7.5),
]
SPELLINGS = [(kind, text, value, right) for kind, texts, value, right in CASES for text in texts.split("|")]


def converted(text, kind, value):
    unit = MEASURES[kind].unit(text)
    return value * unit.scale + unit.offset


def test_real_spellings():
    for kind, text, value, right in SPELLINGS:
        assert converted(text, kind, value) == pytest.approx(right), text


@given(
    st.sampled_from(SPELLINGS), st.sampled_from([str.upper, str.lower, str.title]), st.text(" \t", max_size=3)
)
def test_case_and_padding_do_not_matter(spelling, recase, padding):
    kind, text, value, right = spelling
    assert converted(padding + recase(text) + padding, kind, value) == pytest.approx(right)


@given(st.text(max_size=12) | st.text("01.eE-+*/ kKgPaC%", max_size=8), st.sampled_from(list(MEASURES)))
def test_any_text_is_a_sound_unit_or_none(text, kind):
    unit = MEASURES[kind].unit(text)
    assert unit is None or 0 < unit.scale < np.inf


@pytest.mark.parametrize("text", ["m", "mm", "kg m-2", "K day-1", "W m**-2", "kg", "m s-1", "K2", "Pa s-1"])
def test_other_quantities_are_not_mistaken(text):
    assert not any(MEASURES[kind].unit(text) for kind in MEASURES)
