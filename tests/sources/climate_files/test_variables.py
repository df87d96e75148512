import numpy as np
import pytest

from tests.sources.climate_files.made import (
    LAT,
    LON,
    MONTHS,
    assert_refused,
    assert_right,
    at,
    era5,
    expected,
    having,
    n_wet,
    opened,
    said,
    saturation,
    save,
    temperature,
)


def kelvin(f):
    return f["t"] + 273.15


def about(units, long_name=None, standard_name=None):
    return {
        k: v for k, v in {"units": units, "long_name": long_name, "standard_name": standard_name}.items() if v
    }


T2M = (kelvin, about("K"))
PRODUCERS = {
    "cmip": {
        "tas": (kelvin, about("K", standard_name="air_temperature")),
        "tasmax": (lambda f: kelvin(f) + 5, about("K", standard_name="air_temperature")),
        "ts": (lambda f: kelvin(f) + 3, about("K", "Surface Temperature", "surface_temperature")),
        "hurs": (lambda f: f["rh"], about("%", standard_name="relative_humidity")),
    },
    "merra2": {
        "T10M": (lambda f: kelvin(f) - 1, about("K", "10-meter_air_temperature")),
        "T850": (lambda f: kelvin(f) - 9, about("K", "air_temperature_at_850_hPa")),
        "T2MWET": (lambda f: kelvin(f) - 2, about("K", "wet_bulb_temperature_at_2_m")),
        "Var_T2M": (lambda f: f["t"], about("K K", "Variance_of_T2M")),
        "TS": (lambda f: kelvin(f) + 3, about("K", "surface_skin_temperature")),
        "T2M": (kelvin, about("K", "2-meter_air_temperature", "2-meter_air_temperature")),
        "QV10M": (lambda f: f["q"] * 0.9, about("kg kg-1", "10-meter_specific_humidity")),
        "QV2M": (lambda f: f["q"], about("kg kg-1", "2-meter_specific_humidity")),
        "SLP": (lambda f: 0 * f["t"] + 99000, about("Pa", "sea_level_pressure")),
        "PS": (lambda f: 0 * f["t"] + 101325, about("Pa", "surface_pressure")),
    },
    "ncep": {
        "air": (lambda f: f["t"], about("degC", "Monthly Mean Air Temperature at 2 m")),
        "shum": (lambda f: f["q"] * 1e3, about("grams/kg", "Monthly Mean of Specific Humidity")),
        "pres": (lambda f: 0 * f["t"] + 1013.25, about("millibars", "Monthly Mean of Surface Pressure")),
    },
    "jra": {
        "TMP_GDS0_HTGL_S123": (kelvin, about("K", "Temperature")),
        "POT_GDS0_SFC_S123": (lambda f: kelvin(f) + 2, about("K", "Potential temperature")),
        "DEPR_GDS0_HTGL_S123": (lambda f: 0 * f["t"] + 5, about("K", "Dew-point depression")),
    },
    "cru": {
        "tmp": (lambda f: f["t"], about("degrees Celsius", "near-surface temperature")),
        "dtr": (lambda f: 0 * f["t"] + 9, about("degrees Celsius", "diurnal temperature range")),
        "vap": (lambda f: f["e"], about("hPa", "vapour pressure")),
    },
    "terraclimate": {
        "tmax": (lambda f: f["t"] + 4, about("degC", "air_temperature", "air_temperature")),
        "tmin": (lambda f: f["t"] - 4, about("degC", "air_temperature", "air_temperature")),
        "q": (lambda f: f["t"], about("mm", "runoff_amount")),
        "vpd": (lambda f: f["e"] / 30, about("kPa", "vapor_pressure_deficit")),
        "vap": (lambda f: f["e"] / 10, about("kPa", "water_vapor_partial_pressure_in_air")),
    },
    "long names": {
        "v1": (lambda f: f["t"] * 1.8 + 32, about("°F", "AIR TEMPERATURE")),
        "v2": (lambda f: f["rho"], about("g m-3", "Absolute Humidity")),
    },
    "mixing ratio": {
        "T2": T2M,
        "Q2": (lambda f: f["q"] / (1 - f["q"]), about("kg kg-1", "vapor mixing ratio")),
    },
    "fraction": {"TEMP": T2M, "RH": (lambda f: f["rh"] / 100, about("1"))},
    "percent called a fraction": {"t2m": T2M, "rh": (lambda f: f["rh"], about("fraction"))},
    "no units": {"Temperature": (kelvin, {}), "Relative_Humidity": (lambda f: f["rh"] / 100, {})},
}


@pytest.mark.parametrize("producer", PRODUCERS)
def test_each_producer_gives_the_same_climate(tmp_path, producer):
    climate = opened(save(tmp_path, having(**PRODUCERS[producer])))
    assert_right(climate)
    assert ("midpoint" in said(climate)) == (producer == "terraclimate")


@pytest.mark.parametrize(
    ("variables", "message", "keys"),
    [
        (
            {"t2m": (lambda f: f["t"], about("K")), "rh": (lambda f: f["rh"], {})},
            "mine.temperature_units to degC",
            {"temperature_units": "degC"},
        ),
        (
            {"t2m": T2M, "rh": (lambda f: f["rh"] / 100, about("%"))},
            "humidity_units to fraction",
            {"humidity_units": 1},
        ),
        (
            {"t2m": T2M, "q": (lambda f: f["q"] * 1e3, about("kg/kg"))},
            "humidity_units to g/kg",
            {"humidity_units": "g/kg"},
        ),
        ({"t2m": T2M, "q": (lambda f: f["q"], about("g/kg"))}, "10 % humidity", {"humidity_units": "kg/kg"}),
        (
            {"t2m": T2M, "vap": (lambda f: f["e"] / 10, about("hPa"))},
            "humidity_units",
            {"humidity_units": "kPa"},
        ),
        ({"t2m": T2M, "vap": (lambda f: f["e"], {})}, "no unit is stated", {"humidity_units": "hPa"}),
        (
            {"t2m": T2M, "wet": (lambda f: f["e"], about("hPa"))},
            "found t2m, wet.*humidity_variable",
            {"humidity_variable": "WET"},
        ),
        (
            {"t2m": T2M, "t2": (lambda f: kelvin(f) + 1, about("K")), "rh": (lambda f: f["rh"], {})},
            "t2m and t2 could each",
            {"temperature_variable": "t2m"},
        ),
    ],
)
def test_an_ambiguity_names_the_key_that_settles_it(tmp_path, variables, message, keys):
    path = save(tmp_path, having(**variables))
    assert_refused(path, message)
    assert_right(opened(path, **keys))


def test_a_dimensionless_humidity_of_unknown_name_needs_its_kind(tmp_path):
    path = save(tmp_path, having(t2m=T2M, x=(lambda f: f["q"], about("1"))))
    assert_refused(path, "humidity_kind", humidity_variable="x")
    assert_right(opened(path, humidity_variable="x", humidity_kind="specific_humidity"))


def test_tenths_of_a_degree_are_not_taken_for_kelvin(tmp_path):
    warm = having(tmean=(lambda f: np.round(200 + f["t"]), {}), rh=(lambda f: f["rh"], {}))
    assert_refused(save(tmp_path, warm), "K or '0.1 degC'")


@pytest.mark.parametrize("dims", [("time", "lat", "lon"), ("lat", "lon")])
def test_surface_pressure_is_used(tmp_path, dims):
    data = having(t2m=T2M, huss=(lambda f: f["q"], about("1")))
    data["ps"] = (dims, np.full([data.sizes[d] for d in dims], 101325 * 0.8), about("Pa"))
    np.testing.assert_allclose(at(opened(save(tmp_path, data))), 0.8 * expected(), rtol=2e-4)


def test_without_pressure_the_terrain_sets_it(tmp_path):
    tibet = having(lat=[33.0, 34.0], lon=[88.0, 89.0], t2m=T2M, huss=(lambda f: f["q"], about("1")))
    climate = opened(save(tmp_path, tibet))
    np.testing.assert_allclose(at(climate, 33, 88) / expected(33, 88), 540 / 1013, rtol=0.05)  # at 5 km
    assert "standard atmosphere" in said(climate)


def test_impossible_humidity_is_clipped_and_counted(tmp_path):
    data = having(t2m=T2M, hurs=(lambda f: f["rh"], about("%")))
    data.hurs[:, 0, 0], data.hurs[:3, 0, 1] = np.linspace(101, 400, 24), -0.5
    climate = opened(save(tmp_path, data))
    t = temperature(MONTHS, LAT[0], LON[0])
    np.testing.assert_allclose(at(climate, LAT[0], LON[0]), n_wet(saturation(t), t), rtol=2e-4)
    assert "24 of 720 values were above saturation" in said(climate)
    assert "3 of 720 values were below zero" in said(climate)


@pytest.mark.parametrize("mark", [-9999, -99.9, 1e20])
def test_an_undeclared_missing_mark_is_missing(tmp_path, mark):
    data = having(tmp=(lambda f: f["t"], about("degC")), vap=(lambda f: f["e"], about("hPa")))
    data.tmp[:, :2] = mark
    climate = opened(save(tmp_path, data))
    assert_right(climate)
    assert np.isnan(at(climate, lat=-2)).all()


@pytest.mark.parametrize(
    ("scale", "mark", "limits"),
    [
        (0.001, -32767, {"valid_range": np.int16([-32766, 32767])}),
        (0.001, -32767, {"valid_min": np.int16(-32766)}),
        (-0.001, 32767, {"valid_max": np.int16(32766)}),
    ],
)
def test_packed_values_outside_their_valid_range_are_missing(tmp_path, scale, mark, limits):
    """The mark unpacks to 257 K, which is plausible."""
    data = era5()
    for name in data:
        packed = ((data[name] - 290) / scale).round().astype("i2")
        packed[:, :2] = mark
        packed[:, -1, -1] = mark - np.sign(mark)  # the last valid number
        packed.attrs = {
            "units": "K",
            "scale_factor": np.float32(scale),
            "add_offset": np.float32(290),
        } | limits
        data[name] = packed
    climate = opened(save(tmp_path, data))
    assert_right(climate)
    assert np.isnan(at(climate, lat=-2)).all()
    assert np.isfinite(at(climate, lat=2, lon=-25)).all()


@pytest.mark.parametrize(
    ("limits", "encoding"),
    [
        (np.float32([120, 430]), {}),  # left behind by a conversion from kelvin
        (np.int16([-32765, -7765]), {}),  # left behind by unpacking
        (np.float32([-50, 60]), {"dtype": "i2", "scale_factor": 0.001, "_FillValue": -32767}),  # as old NCEP
        (np.int32([-50, 60]), {"dtype": "i2", "scale_factor": 0.001, "_FillValue": -32767}),
    ],
)
def test_a_valid_range_in_other_terms_than_the_stored_numbers_hides_nothing(tmp_path, limits, encoding):
    data = having(tmp=(lambda f: f["t"], about("degC")), vap=(lambda f: f["e"], about("hPa")))
    data.tmp.attrs["valid_range"] = limits
    assert_right(opened(save(tmp_path, data, encoding={"tmp": encoding})))


def test_a_level_aloft_is_not_the_surface(tmp_path):
    for hpa in (850, 1000):
        data = having(t=(kelvin, about("K", "Temperature")), r=(lambda f: f["rh"], about("%")))
        data.expand_dims(level=[hpa]).assign_coords(level=("level", [hpa], about("hPa"))).to_netcdf(
            tmp_path / f"{hpa}.nc"
        )
    assert_refused(tmp_path / "850.nc", "no near-surface air temperature")
    assert "above the usual 2 m" in said(opened(tmp_path / "1000.nc"))
