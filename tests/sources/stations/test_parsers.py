"""Angles and quantities are built from their parts here, so the right value is known without parsing."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scintatlas.sources.stations.angles import parse_angle, split_pair
from scintatlas.sources.stations.headers import counts_backwards
from scintatlas.sources.stations.units import parse_quantity

DMS_STYLES = [
    "{d}°{m}'{s}\"{h}",
    "{d}° {m}′ {s}″ {h}",
    "{d}º{m}’{s}” {h}",
    "{h} {d}°{m}'{s}''",
    "{h}{d} {m} {s}",
    "{d}:{m}:{s}{h}",
    "{d}-{m}-{s}-{h}",
    "{d}d{m}m{s}s {h}",
    "{d}d{m}m{s}{h}",
    "{d} deg {m}' {s}\" {h}",
    "{d}{h}{m}'{s}\"",
    "{d:03d}{m:02d}{s:0>5}{h}",
    "{sign}{d}°{m}'{s}\"",
    "{sign}{d} {m} {s}",
    "{sign}{d}d {m}m {s}s",
]


@given(
    st.sampled_from("NSEW"),
    st.integers(0, 89),
    st.integers(0, 59),
    st.integers(0, 5999),
    st.sampled_from(".,"),
)
@pytest.mark.parametrize("style", DMS_STYLES)
def test_degrees_minutes_seconds(style, letter, degrees, minutes, centiseconds, mark):
    negative = letter in "SW"
    seconds = f"{centiseconds // 100}{mark}{centiseconds % 100:02d}"
    text = style.format(d=degrees, m=minutes, s=seconds, h=letter, sign="-" * negative)
    size = (degrees * 360_000 + minutes * 6000 + centiseconds) / 360_000
    assert parse_angle(text, "lat" if letter in "NS" else "lon") == pytest.approx(-size if negative else size)


@given(
    st.integers(-180_000_000, 180_000_000), st.sampled_from(["{v}", "{v}°", "{a} {h}", "{h}{a}", "{a}°{h}"])
)
def test_decimal_degrees(micro, style):
    value = micro / 1e6
    text = style.format(v=f"{value:+.6f}", a=f"{abs(value):.6f}", h="EW"[micro < 0])
    assert parse_angle(text, "lon") == value
    assert parse_angle(text.replace(".", ",").replace("-", "−").lower(), "lon") == value


@given(st.text("0123456789 .,-+°'\":NSEWOdms", max_size=14))
def test_any_text_gives_a_number_or_a_cause(text):
    with suppress(ValueError):
        assert isinstance(parse_angle(text, "lat"), float)
    with suppress(ValueError):
        assert isinstance(parse_quantity(text, "altitude_m", decimal="."), float)
    with suppress(ValueError):
        assert len(split_pair(text)) == 3


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("-0 30 00", -0.5),
        ("34°30.6' South", -34.51),
        ("3430.6S", -34.51),
        ("34.30.36N", 34.51),
        ("34°30'36\".0 N", 34.51),
        ("-34.5 S", -34.5),
        ("-34.5°N", -34.5),
        ("3.45E+01", 34.5),
        ("34°29'60\"", 34.5),
    ],
)
def test_other_spellings(text, degrees):
    assert parse_angle(text, "lat") == pytest.approx(degrees)


@pytest.mark.parametrize(
    "text",
    ["34 61 00", "34 10 75", "34.5 30", "34.239.083", "34 E", "34 N S", "12 O", "north", "inf", "1_0", "34'"],
)
def test_not_a_latitude(text):
    with pytest.raises(ValueError):
        parse_angle(text, "lat")


@given(
    st.integers(-40_000, 2_900_000),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("'", "."), ("", "."), ("", ",")]),
    st.sampled_from([("m", 1), ("ft", 0.3048), ("Feet", 0.3048), ("km", 1000), ("m a.s.l.", 1)]),
)
def test_lengths_in_any_locale(hundredths, marks, unit):
    text = f"{hundredths / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert parse_quantity(f"{text} {unit[0]}", "altitude_m") == pytest.approx(hundredths / 100 * unit[1])


@given(st.integers(1000, 999_999), st.sampled_from(".,"))
def test_three_digits_after_a_mark_follow_the_decimal_setting(number, mark):
    text = f"{number:,}".replace(",", mark)
    assert parse_quantity(text, "altitude_m", decimal=mark) == number / 1000
    assert parse_quantity(text, "altitude_m", decimal=".,".replace(mark, "")) == number
    with pytest.raises(ValueError, match=r"stations\.decimal"):
        parse_quantity(text, "altitude_m")


@pytest.mark.parametrize(
    ("text", "role", "value"),
    [
        ("212 °F", "temperature_c", 100),
        ("273.15K", "temperature_c", 0),
        ("1.2 kPa", "vapour_pressure_hpa", 12),
        ("120cm", "antenna_diameter_m", 1.2),
        ("10'", "antenna_diameter_m", 3.048),
        ("6.5°", "elevation_deg", 6.5),
        ("63 %", "relative_humidity_percent", 63),
        ("N/A", "altitude_m", math.nan),
    ],
)
def test_units_in_cells(text, role, value):
    assert parse_quantity(text, role) == pytest.approx(value, nan_ok=True)


def test_headers_that_count_to_the_west():
    for header in [
        "Longitude (W)",
        "lon_w",
        "West Longitude",
        "Lon (+W/-E)",
        "lon (positive west)",
        "Long. °W",
    ]:
        assert counts_backwards(header, "lon"), header
    for header in [
        "lon",
        "Lon (E/W)",
        "Lon (+E/-W)",
        "Lon (E+ W-)",
        "lon (west negative)",
        "Lon (-W)",
        "Lon (E - W)",
        "lon_wgs84",
    ]:
        assert not counts_backwards(header, "lon"), header
