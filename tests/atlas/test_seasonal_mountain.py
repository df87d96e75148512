"""A climate with strong seasons, at a site far above its ground, through the public interface alone.

The answers come from the standard atmosphere, from ITU-Rpy's spectral lines and maps, and from what must
be true of any method.
"""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from itur.models import itu676, itu836

import scintatlas
from tests.support import LINK, config

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LAT, LON = 46.0, 7.75  # above Zermatt
SITE = pd.DataFrame({"name": ["mountain"], "lat": [LAT], "lon": [LON]})
VALLEY_M = 400
DAYS = [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
UNITS = {"tas": "K", "vap": "hPa", "pr": "mm/month", "prw": "kg m-2", "tclw": "kg m-2"}
# In the valley. No two fields peak in the same month, so none can stand in for another.
AIR_K = 273.15 + np.array([1.0, 3, 8, 12, 17, 21, 24, 23, 18, 12, 6, 2])
VAPOUR_HPA = np.array([4.5, 5, 6, 8, 11, 14, 16, 17, 14, 10, 7, 5])
COLUMN_KG_M2 = np.array([8.0, 9, 11, 14, 19, 24, 27, 28, 29, 19, 13, 9])
RAIN_MM = np.array([30.0, 25, 40, 70, 120, 100, 80, 90, 85, 110, 60, 35])
CLOUD_KG_M2 = np.array([0.03, 0.01, 0.05, 0.09, 0.12, 0.07, 0.02, 0, 0.06, 0.11, 0.16, 0.04])
WARMING_K = np.array([2.0, 2, 3, 3, 4, 6, 8, 8, 6, 4, 3, 2])


def climate(ground_m=VALLEY_M, **changes):
    fields = {"tas": AIR_K, "vap": VAPOUR_HPA, "pr": RAIN_MM, "tclw": CLOUD_KG_M2} | changes
    axes = {"month": np.arange(1, 13), "lat": [44.0, 46, 48], "lon": [5.0, 7, 9]}
    variables = {
        name: (tuple(axes), np.ones((12, 3, 3)) * np.reshape(value, (-1, 1, 1)), {"units": UNITS[name]})
        for name, value in fields.items()
    }
    ground = ("lat", "lon"), np.full((3, 3), float(ground_m)), {"units": "m"}
    return xr.Dataset(variables | {"orog": ground}, axes)


def driving(**changes):
    return {"dataset": climate(**changes), "drives": "all"}


def changed(start=None, **fields):
    return driving(**fields) | {"change_from": climate(**(start or {}))}


def settings(percents=(5, 20, 50), **changes):
    """At the zenith, in the one cell that is centred on the site."""
    cell = {"bounds": [LON - 0.01, LAT - 0.01, LON + 0.01, LAT + 0.01], "resolution_deg": 0.02}
    return config(percents=percents, elevation_deg=90, edition="p618-14", **cell, **changes) | {"monthly": {}}


def year(given, **changes):
    return scintatlas.evaluate_stations(settings(**changes), given, "s", SITE)


def cell(given, **changes):
    return scintatlas.build_atlas(settings(**changes), given, "s").isel(lat=0, lon=0)


def months_db(term, given, **changes):
    """By month and percent."""
    return cell(given, impairments=[term], **changes).attenuation_monthly_db.values


@pytest.fixture(scope="module")
def summit_m():
    altitude_m = year("c").altitude_m[0].item()
    assert altitude_m > VALLEY_M + 1800
    return altitude_m


def dry_zenith_db(valley_k, *, site_km, frequency_ghz):
    """Line by line through air that cools by 6.5 K/km from the valley to 216.65 K, in hydrostatic balance."""
    height_km = site_km + np.linspace(0, 5, 41) ** 2
    kelvin = np.maximum(valley_k - 6.5 * (height_km - VALLEY_M / 1000), 216.65)
    scale_heights = np.cumsum(np.diff(height_km) * 34.163 / ((kelvin[1:] + kelvin[:-1]) / 2))
    pressure_hpa = 1013.25 * (1 - 6.5 * site_km / 288.15) ** 5.256 * np.exp(-np.r_[0, scale_heights])
    return np.trapezoid(itu676.gamma0_exact(frequency_ghz, pressure_hpa, 0, kelvin).value, height_km)


def test_the_air_cools_on_its_way_up_the_mountain(summit_m):
    """Oxygen absorbs more in cold air: 10 % more for these 15 K."""
    found = months_db("gas", driving(vap=0.3 * VAPOUR_HPA, prw=1e-3), frequency_ghz=45)
    expected = [dry_zenith_db(kelvin, site_km=summit_m / 1000, frequency_ghz=45) for kelvin in AIR_K]
    np.testing.assert_allclose(found[:, -1], expected, rtol=0.02)


@pytest.mark.parametrize("has_column", [False, True])
def test_the_air_dries_on_its_way_up_the_mountain(summit_m, has_column):
    """The valley's climate gives what it would if it were carried up by hand, and stated at the summit."""
    low, high = (
        itu836.total_water_vapour_content(LAT, LON, 50, metres / 1000).value
        for metres in (VALLEY_M, summit_m)
    )
    thinning, cooled_k = high / low, AIR_K - 6.5e-3 * (summit_m - VALLEY_M)
    assert thinning < 0.5
    below, above = ({"prw": share * COLUMN_KG_M2} if has_column else {} for share in (1, thinning))
    valley = driving(**below)
    summit = driving(ground_m=summit_m, tas=cooled_k, vap=VAPOUR_HPA * thinning * cooled_k / AIR_K, **above)
    on_the_line = {"frequency_ghz": 22.235}
    np.testing.assert_allclose(
        months_db("gas", valley, **on_the_line), months_db("gas", summit, **on_the_line), rtol=0.02
    )
    np.testing.assert_allclose(
        year(valley, **on_the_line).gas_db, year(summit, **on_the_line).gas_db, rtol=0.02
    )


def radiating_k(given):
    """The temperature of the air that would give this sky's noise, from its absorption."""
    link = LINK | {"receiver": {"spillover_k": 20, "lna_noise_k": 100}}
    rows = year(given, percents=[0.01, 1, 20], frequency_ghz=40, link=link)
    passed = 10 ** (-(rows.gas_db + rows.cloud_db + rows.rain_db) / 10)
    return (rows.sky_noise_k - 2.7 * passed) / (1 - passed)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_sky_warms_and_cools_with_the_climate(sign):
    """P.618's mean radiating temperature is 37.34 K + 0.81 times the surface's."""
    rise_k = radiating_k(changed(tas=AIR_K + sign * WARMING_K)) - radiating_k("c")
    np.testing.assert_allclose(rise_k, sign * 0.81 * np.average(WARMING_K, weights=DAYS), atol=0.05)


def test_the_sky_is_as_warm_as_a_climate_that_drives_it(summit_m):
    expected = 37.34 + 0.81 * np.average(AIR_K, weights=DAYS)
    np.testing.assert_allclose(radiating_k(driving(ground_m=summit_m)), expected, atol=0.05)


def test_no_month_of_rain_grows_more_than_fivefold():
    ratios = np.array([40, 8, 5.5, 4.5, 2, 1, 0.5, 0.1, 1.2, 3, 6, 20])
    wetter = changed(start={"pr": RAIN_MM / 2}, pr=ratios * RAIN_MM / 2)
    expected = [5, 5, 5, 4.5, 2, 1, 0.5, 0.1, 1.2, 3, 5, 5]
    np.testing.assert_allclose(cell(wetter).rain_mm / cell("c").rain_mm, expected, rtol=1e-4)
    assert (year(wetter).rain_change_bounded_months == 5).all()


def test_each_months_cloud_changes_by_its_own_ratio_up_to_fivefold():
    ratios = np.array([1, 2, 0.5, 4, 30, 1.5, 0.25, 8, 1, 3, 0.8, 1.1])
    found = months_db("cloud", changed(start={"tclw": 0.01}, tclw=0.01 * ratios))
    expected = np.outer([1, 2, 0.5, 4, 5, 1.5, 0.25, 5, 1, 3, 0.8, 1.1], year("c").cloud_db)
    assert expected[:, 0].all()
    np.testing.assert_allclose(found, expected, rtol=1e-3, atol=1e-5)


def test_a_month_has_the_cloud_of_a_year_of_such_months():
    found = months_db("cloud", driving())
    for month in (1, 4, 10):
        np.testing.assert_allclose(found[month], year(driving(tclw=CLOUD_KG_M2[month])).cloud_db, rtol=1e-3)
    assert found[7] == pytest.approx(0, abs=1e-5)
    assert (np.argsort(found[:, 0]) == np.argsort(CLOUD_KG_M2)).all()
