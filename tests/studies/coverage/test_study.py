import math

import pandas as pd
import pytest

from scintatlas import load_config
from scintatlas.errors import InputError
from scintatlas.studies.coverage import regions
from scintatlas.studies.coverage.reflector import power_table, warn_of_reflector
from tests.support import warned

REFLECTOR = {
    "diameter_m": 41,
    "frequency_ghz": 2.39,
    "antenna_diameter_m": [26, 6],
    "antenna_noise_k": 15,
    "receiver_noise_k": {"maser": 10},
    "required_cn0_dbhz": 50,
}


def test_reflector_power_follows_the_bistatic_radar_equation(network):
    link = REFLECTOR | {"reflectivity": 0.8, "other_losses_db": 3}
    study = network(altitudes_km=1000, min_elevation_deg=0, earth_radius_km=6350, reflector=link)
    wavelength, range_m = 0.299792458 / 2.39, 1000 * math.sqrt(7350**2 - 6350**2)
    gains = math.prod(0.5 * (math.pi * dish / wavelength) ** 2 for dish in (26, 6))
    passed = gains * wavelength**2 * 0.8 * math.pi * 20.5**2 / ((4 * math.pi) ** 3 * range_m**4)
    watts = 1e5 * 1.380649e-23 * 25 * 10**0.3 / passed
    assert power_table(study).power_kw.item() == pytest.approx(watts / 1000, rel=5e-4)
    assert not warned(warn_of_reflector, study)


def test_a_sphere_too_small_to_be_a_mirror_brings_a_warning(network):
    study = network(altitudes_km=1000, reflector=REFLECTOR | {"diameter_m": 0.5, "frequency_ghz": [1, 4]})
    (warning,) = warned(warn_of_reflector, study)
    assert "at 1 GHz" in warning


@pytest.mark.parametrize("radius_km", [None, 6350])
def test_contours_allow_for_the_station_altitude_and_the_radius(network, radius_km):
    study = network(stations="Mauna Kea", altitudes_km=400, min_elevation_deg=0, earth_radius_km=radius_km)
    r, contour = radius_km or 6378.2, regions.contours(study).iloc[0]
    assert contour.area_km2 == pytest.approx(2 * math.pi * r**2 * (1 - (r + 4.2) / (r + 400)), rel=2e-4)
    assert regions.central_angles(study).ground_range_km.item() == pytest.approx(
        r * math.acos(r / (r + 400)), abs=0.05
    )


@pytest.mark.parametrize(
    "group", [["Kashima", "Fairbanks", "Equator"], ["Pole", "McMurdo"], ["Kashima", "Mauna Kea"]]
)
def test_regions_appear_at_the_lowest_altitude(network, group):
    def mutual(altitudes_km):
        study = network(groups=[group], altitudes_km=altitudes_km, earth_radius_km=6350)
        return regions.mutual_visibility(study, regions.contours(study))

    lowest = mutual(1000).lowest_altitude_km.item()
    below, above = mutual([lowest - 1, lowest + 1]).area_km2
    assert below == 0 < above


def test_defaults_come_from_the_list_the_terrain_and_the_orbit(network):
    listed = pd.DataFrame({"name": ["Lhasa", "47"], "lat": [29.65, 30], "lon": [91.1, 140]})
    study = network({"semi_major_axis_km": 8378.2, "eccentricity": 0.1, "inclination_deg": 5}, listed)
    assert study.groups == [("Lhasa", "47"), ("Lhasa",), ("47",)]
    assert study.altitudes_km == [1162, 2838]
    assert 3500 < study.stations.altitude_m["Lhasa"] < 4500
    assert network(listed=listed, stations=47, altitudes_km=500).groups == [("47",)]


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"altitudes_km": []}, "needs altitudes_km or satellites"),
        ({"altitudes_km": 1_200_000}, "in metres, write 1200"),
        ({"min_elevation_deg": [5, 5]}, "5 is there twice"),
        ({"min_elevation_deg": 90}, "less than 90"),
        ({"groups": ["Kashima", "Pole"]}, "groups: each group is a list"),
        ({"groups": [["Pole", "Pole"]]}, "'Pole' is there twice"),
        ({"groups": [["Kashma"]]}, "groups: 'Kashma' is not in .*did you mean 'Kashima'"),
        ({"stations": ["Pole"], "groups": [["Kashima"]]}, "not in this study's stations"),
        ({"stations": [False]}, "put it in quotes"),
        ({"satellites": "echo"}, "coverage.s.satellites: 'echo' is not in satellites"),
        ({"days": 3}, "days: has no effect"),
        ({"reflector": REFLECTOR | {"antenna_noise_k": [1, 2]}}, "antenna_noise_k: has 2 values"),
    ],
)
def test_slips_are_named(network, study, message):
    with pytest.raises(InputError, match=message):
        network(**{"altitudes_km": 1000} | study)


def test_a_study_needs_a_list_whose_names_are_distinct_and_few_enough(network):
    with pytest.raises(InputError, match="needs a station list"):
        load_config({"coverage": {"s": {"altitudes_km": 1000}}})
    many = pd.DataFrame(
        {"name": ["A", "A", *map(str, range(200))], "lat": 1, "lon": range(202), "altitude_m": 0}
    )
    with pytest.raises(InputError, match="2 stations named 'A'"):
        network(listed=many, stations="A", altitudes_km=1000)
    with pytest.raises(InputError, match="201 stations"):
        network(listed=many, altitudes_km=1000)
    with pytest.raises(InputError, match="30,000 contours"):
        network(listed=many[2:], altitudes_km=list(range(500, 550)), min_elevation_deg=[0, 5, 10])


def test_a_long_list_is_not_one_group(network):
    listed = pd.DataFrame({"name": list("ABCDEFGHIJK"), "lat": 1, "lon": range(11), "altitude_m": 0})
    assert network(listed=listed, altitudes_km=500).groups == [(name,) for name in listed["name"]]
