"""The bands, limits and constants that the ITU's worked examples do not reach."""

import numpy as np
import pytest
from itur.models import itu618, itu676

from scintatlas.physics import cloud, excess_path, gas, low_elevation, rain, refraction, total
from scintatlas.physics.rain_rate import MonthlyRain
from scintatlas.physics.scintillation import p618_path_factor
from scintatlas.sources.itu_weather import ItuWeather
from validation import cloud_fit
from validation.base import excerpt, whole_table
from validation.stations import sites


@pytest.mark.parametrize("pressure_hpa", [350, 600, 1013])
def test_the_height_of_oxygen_is_itu_rpys_in_and_about_the_60_ghz_band(pressure_hpa):
    frequency_ghz = np.r_[2, 10, 30, 45:75, 100, 118, 119, 200, 350]
    ours = gas.oxygen_heights_km(
        frequency_ghz=frequency_ghz, pressure_hpa=pressure_hpa, temperature_k=275, density_g_m3=4
    )
    theirs = [itu676.slant_inclined_path_equivalent_height(f, pressure_hpa, 4, 275) for f in frequency_ghz]
    np.testing.assert_allclose(ours.min(axis=0), [oxygen.value for oxygen, _ in theirs], rtol=1e-9)


@pytest.mark.parametrize("frequency_ghz", [4, 6, 8.9, 9, 19.9, 20, 35.9, 36, 39.9, 40, 55])
@pytest.mark.parametrize("percent", [0.001, 0.01, 0.1, 1])
def test_xpd_is_itu_rpys_at_both_ends_of_each_band(frequency_ghz, percent):
    ours = rain.cross_polar_discrimination_db(
        rain_db=6.0, frequency_ghz=frequency_ghz, elevation_deg=35, tilt_deg=20, percent=percent
    )
    theirs = itu618.rain_cross_polarization_discrimination(6.0, frequency_ghz, 35, percent, 20)
    assert ours == pytest.approx(theirs.value, abs=1e-9)


def test_rain_lasts_until_10_percent_and_no_longer():
    found = rain.rain_db(reference_db=20, tropical_term=0, percent=np.array([9.9, 10, 50]))
    assert found[0] > 0 and not found[1:].any()


def test_no_rate_is_exceeded_for_longer_than_it_rains():
    """At 0 °C it rains at 0.5874 mm/h on average (P.837-7, Annex 1), so this is 1 % of the year."""
    months = MonthlyRain.of(rain_mm=np.full((12, 1), 0.5874 * 87.66 / 12), temperature_c=np.zeros((12, 1)))
    assert months.rate_mm_h(0.99) > 0
    assert months.rate_mm_h(1.01) == 0


def test_a_growing_dish_averages_the_scintillation_away_and_no_further():
    """P.618 has none from x = 7, which at 20 GHz and the zenith is a perfect dish of 16.94 m."""
    diameter_m = np.linspace(0.1, 40, 400)
    factor = p618_path_factor(frequency_ghz=20, elevation_deg=90, diameter_m=diameter_m, efficiency=1)
    assert (np.diff(factor) <= 0).all()
    np.testing.assert_array_equal(factor > 0, diameter_m < 16.94)


@pytest.mark.parametrize(("altitude_km", "c_0"), [(0, 79), (0.69, 79), (0.71, 70), (3, 70)])
def test_water_deepens_the_fade_only_below_700_m(altitude_km, c_0):
    """P.618-14 has K_w = p_L^1.5 · 10^((C_0 + C_lat)/10), and C_lat is 3 at 56°."""
    found = low_elevation.geoclimatic_db(
        p_l_percent=9, water_fraction=0.5, altitude_km=altitude_km, lat_deg=-56
    )
    assert 10 ** (found / 10) == pytest.approx(27 * 10 ** ((c_0 + 3) / 10))


def test_the_flat_earth_hands_over_to_the_curved_one_evenly_from_5_to_3_degrees():
    found = refraction.hand_over(flat=10, curved=8, elevation_deg=np.array([1, 3, 3.5, 4, 5, 30]))
    assert found == pytest.approx([8, 8, 8.5, 9, 10, 10])


def test_the_excess_path_overhead_is_the_zeniths():
    assert excess_path.excess_path_m(dry_m=2.3, wet_m=0.2, elevation_deg=90) == pytest.approx(2.5, rel=1e-12)


def test_the_sky_goes_from_the_cosmic_background_to_the_airs_radiating_temperature():
    """By P.618, section 3, air that is at 290 K on the ground radiates at 272.24 K."""
    found = total.sky_noise_k(absorption_db=np.array([0, 10 * np.log10(2), 200]), surface_temperature_k=290)
    assert found == pytest.approx([2.7, (2.7 + 272.24) / 2, 272.24])


def test_the_estimate_of_cloud_explains_most_of_p840_9s_variance_at_every_percent():
    nodes = excerpt("itu/p840_9_sample")
    mapped = nodes[["L_5", "L_10", "L_20", "L_30", "L_50"]].to_numpy().T
    errors = ItuWeather().liquid_kg_m2(sites(nodes)) - mapped
    np.testing.assert_array_less(np.mean(errors**2, axis=1), mapped.var(axis=1) / 2)


@pytest.mark.usefixtures("shared")
def test_the_clouds_coefficients_are_the_least_squares_fit_to_p840_9s_maps():
    fitted = cloud_fit.fit(*cloud_fit.sample(whole_table("itu/p840_9_sample")))
    np.testing.assert_allclose(cloud.LIQUID_COEFFICIENTS, fitted, atol=1e-4)
