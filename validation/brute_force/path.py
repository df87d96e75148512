"""Ground noise, the ionosphere and the excess path"""

import numpy as np
from scipy import constants
from scipy.integrate import cumulative_trapezoid

from scintatlas.physics import excess_path, ionosphere
from scintatlas.physics.humidity import standard_pressure_hpa
from scintatlas.studies.path_effects.formulas import ground_noise_k
from validation.base import Comparison


def check_ionosphere():
    """Against the refractive indices of a cold plasma, 100 km thick, along its field."""
    frequency, density, field, thickness = np.array([0.4e9, 1.5e9, 4e9, 12e9]), 1e12, 50e-6, 1e5
    plasma = density * constants.e**2 / (constants.epsilon_0 * constants.m_e) / (2 * np.pi * frequency) ** 2
    gyration = constants.e * field / constants.m_e / (2 * np.pi * frequency)
    delay_ns = 1e9 * thickness * (1 / np.sqrt(1 - plasma) - 1) / constants.c
    split = np.sqrt(1 - plasma / (1 + gyration)) - np.sqrt(1 - plasma / (1 - gyration))
    rotation_deg = 180 * frequency * thickness * split / constants.c
    path = {"tec_tecu": density * thickness / 1e16, "frequency_ghz": frequency / 1e9}
    source = "Appleton-Hartree equation"
    yield Comparison(
        source, "Ionospheric delay, 0.4-12 GHz", ionosphere.group_delay_ns(**path), delay_ns, 0.3, "%"
    )
    ours = ionosphere.faraday_rotation_deg(field_ut=1e6 * field, **path)
    yield Comparison(source, "Faraday rotation, 0.4-12 GHz", ours, rotation_deg, 0.3, "%")


def traced(apparent_deg):
    """A ray's free-space elevation and excess path, in P.835's atmosphere made isothermal from 11 km."""
    height = 80 * np.linspace(0, 1, 20001) ** 2
    kelvin = 288.15 - 6.5 * np.minimum(height, 11)
    pressure = standard_pressure_hpa(np.minimum(height, 11)) * np.exp(
        -34.1632 * np.maximum(height - 11, 0) / kelvin
    )
    vapour = 7.5 * np.exp(-height / 2) * kelvin / 216.7
    index = 1 + 1e-6 * 77.6 / kelvin * (pressure + 4810 * vapour / kelvin)
    radius = 6371 + height
    cosine = index[0] * radius[0] * np.cos(np.radians(apparent_deg)) / (index * radius)
    sine = np.sqrt(1 - cosine**2)
    swept = cumulative_trapezoid(cosine / (sine * radius), height)[-1]
    leaving = np.arccos(cosine[-1]) - swept
    straight_km = radius[-1] * np.sin(leaving + swept) - radius[0] * np.sin(leaving)
    return np.degrees(leaving), 1000 * (np.trapezoid(index / sine, height) - straight_km)


def check_excess_path():
    dry = excess_path.zenith_dry_m(pressure_hpa=1013.25, lat_deg=45, altitude_km=0)
    wet = excess_path.zenith_wet_m(vapour_pressure_hpa=7.5 * 288.15 / 216.7, temperature_c=15)
    for span, apparent, tolerance in (("5-90°", [5.2, 7, 10, 20, 45, 90], 1), ("1-5°", [1.5, 2, 3, 4, 5], 3)):
        elevation, theirs = np.array([traced(angle) for angle in apparent]).T
        ours = excess_path.excess_path_m(dry_m=dry, wet_m=wet, elevation_deg=elevation)
        yield Comparison(
            "Rays through P.835's atmosphere", f"Excess path, {span}", ours, theirs, tolerance, "%"
        )


def check_ground_noise():
    elevations = np.array([1, 3, 5, 10, 30, 60, 90])
    depth = np.radians(90 * np.linspace(0, 1, 400) ** 3)[:, None]
    azimuth = np.radians(180 * np.linspace(0, 1, 400) ** 3)
    summed = []
    for up in np.radians(elevations):
        cosine = np.cos(up) * np.cos(depth) * np.cos(azimuth) - np.sin(up) * np.sin(depth)
        gain = np.maximum(10**3.2 * np.degrees(np.arccos(np.clip(cosine, -1, 1))) ** -2.5, 0.1)
        summed.append(
            290 / (2 * np.pi) * np.trapezoid(np.trapezoid(gain, azimuth) * np.cos(depth[:, 0]), depth[:, 0])
        )
    ours = ground_noise_k(elevation_deg=elevations, ground_temperature_k=290)
    yield Comparison("A sum over the ground", "Ground noise, 1-90°", ours, summed, 0.1, "%")
