import numpy as np
import pytest

from scintatlas.physics import refraction


@pytest.mark.parametrize("height_km", [2, 5.5])
@pytest.mark.parametrize("elevation_deg", [0.5, 1, 3, 5])
def test_curved_path_matches_integration_through_the_layer(height_km, elevation_deg):
    along = np.linspace(0, 2000, 200_001)
    above = np.sqrt(8500**2 + along**2 + 2 * 8500 * along * np.sin(np.radians(elevation_deg))) - 8500
    integral = np.trapezoid(np.exp(-above / height_km), along) / height_km
    factor = refraction.curved_path_factor(apparent_elevation_deg=elevation_deg, scale_height_km=height_km)
    assert factor == pytest.approx(integral, rel=0.005)


def test_beam_spreading_is_the_derivative_of_the_apparent_elevation():
    elevation = np.linspace(0.5, 5, 10)
    above, below = (
        refraction.apparent_elevation_deg(elevation_deg=elevation + step, altitude_km=0.4)
        for step in (1e-5, -1e-5)
    )
    spreading = refraction.beam_spreading_db(elevation_deg=elevation, altitude_km=0.4)
    np.testing.assert_allclose(spreading, -10 * np.log10((above - below) / 2e-5), rtol=1e-6)
