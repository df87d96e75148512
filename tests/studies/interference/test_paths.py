"""The solver and the pattern. validation/ compares the losses themselves with ITM's."""

from typing import get_args

import numpy as np
import pytest

from scintatlas.config.interference import RadioClimate
from scintatlas.studies.interference.formulas.encounter import Encounter
from scintatlas.studies.interference.formulas.pattern import Dish, equivalent_diameter_m, horizon_off_axis_deg
from scintatlas.studies.interference.formulas.transhorizon import SmoothPath
from scintatlas.studies.interference.formulas.troposcatter import (
    effective_radius_km,
    path_antenna_gain_db,
    surface_refractivity,
)


def path(climate="continental-temperate", refractivity=301.0, frequency=4):
    return SmoothPath(frequency, 0.1, climate, refractivity, (9.0, 30.0))


def test_refractivity_is_that_of_the_two_term_formula():
    kelvin, vapour = 288.15, 10.0
    n_wet = 72 * vapour / kelvin + 3.75e5 * vapour / kelvin**2
    ours = surface_refractivity(
        pressure_hpa=1013.25, vapour_pressure_hpa=vapour, temperature_c=15, n_wet=n_wet
    )
    assert ours == pytest.approx(77.6 / kelvin * (1013.25 + 4810 * vapour / kelvin), abs=0.1)


def test_a_refractivity_of_301_gives_four_thirds_of_the_earth():
    assert effective_radius_km(301) == pytest.approx(6370 * 4 / 3, rel=1e-3)


@pytest.mark.parametrize("climate", get_args(RadioClimate))
@pytest.mark.parametrize("rise_deg", [None, 3])
def test_the_distance_is_the_last_at_which_the_loss_falls_short(climate, rise_deg):
    one = path(climate)
    km = np.geomspace(one.sight_km, 1000, 4000)
    loss = one.loss_db(km, rise_deg)
    wanted = np.linspace(loss.min() + 0.5, loss[-1] - 0.5, 150)
    found = one.distance_km(wanted, rise_deg)
    assert one.loss_db(found, rise_deg) == pytest.approx(wanted, abs=0.05)
    assert (loss >= wanted[:, None] - 0.3)[km >= found[:, None]].all()  # ITM's fit has a step of 0.25 dB


def test_a_loss_that_dips_over_the_sea_is_solved_beyond_the_dip():
    sea = path("maritime-subtropical", frequency=1)
    near, dip = sea.loss_db(65.0), sea.loss_db(170.0)
    assert dip < near - 3
    assert sea.distance_km(near - 1) > 170


def test_the_ends_of_the_range():
    assert path().distance_km(np.array([-np.inf, 50, 400])).tolist() == [0, path().sight_km, np.inf]


@pytest.mark.parametrize("climate", get_args(RadioClimate))
def test_the_greatest_refractivity_is_the_worst(climate):
    km = np.geomspace(60, 1000, 100)
    losses = path(climate, np.linspace(245, 400, 20)[:, None]).loss_db(km)
    assert (np.diff(losses, axis=0) < 0).all()


def test_narrow_beams_lose_what_p617_says():
    """It has 0.07 exp(0.055 G) dB."""
    gains = np.array([40, 80, 100])
    assert gains - path_antenna_gain_db(gains) == pytest.approx([0.632, 5.702, 17.128], abs=1e-3)


def test_more_gain_never_collects_less():
    gains = np.linspace(0, 140, 200)
    net = path_antenna_gain_db(gains)
    assert (np.diff(net) >= 0).all()
    assert (net < gains).all()


def test_the_pattern():
    dish = Dish(4, 9, 0.6, 20, None)
    peak, width = dish.gain_dbi, dish.beamwidth_deg
    gains = dish.gain_towards_dbi(np.array([0, width / 2, 10, 90]))
    assert gains == pytest.approx([peak, peak - 3, 7, -10])
    assert Dish(4, 9, 0.6, 20, 0).gain_towards_dbi(np.array([1.635 * width, 10])) == pytest.approx(
        [peak - 20, 0]
    )
    assert equivalent_diameter_m(gain_dbi=peak, frequency_ghz=4, efficiency=0.6) == pytest.approx(9)


def test_the_angle_to_the_horizon():
    angles = horizon_off_axis_deg(elevation_deg=20, azimuth_offset_deg=np.array([0, 90, 180]))
    assert angles == pytest.approx([20, 90, 160])


@pytest.mark.parametrize("floor_dbi", [0, None])
def test_at_its_lowest_safe_elevation_a_part_just_reaches_the_distance(floor_dbi):
    encounter = Encounter(path(), Dish(4, 9, 0.6, 20, floor_dbi), 39, 150)
    elevations = encounter.lowest_elevations_deg(260.0)
    assert elevations.pop("isotropic", 0) == 0
    for name, elevation in elevations.items():
        assert encounter.reach(encounter.dish.parts(elevation)[name]).distance_km == pytest.approx(
            260, abs=0.2
        )
