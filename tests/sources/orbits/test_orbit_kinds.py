import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from scintatlas import load_config
from scintatlas.config.satellites import Satellite
from scintatlas.errors import InputError
from scintatlas.geometry import kepler
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position
from scintatlas.geometry.sphere import central_angle_deg
from scintatlas.sources.orbits import open_orbit

LEO = {"altitude_km": 1200, "inclination_deg": 87.9}


def orbit_of(**settings):
    return open_orbit(Satellite(**settings), key="satellites.s")


def test_a_geostationary_satellite_stays_put():
    orbit = orbit_of(longitude_deg=60, latitude_deg=2)
    assert np.array_equal(orbit.positions(np.array([0, 5e4])), [[[2, 2]], [[60, 60]], [[35786, 35786]]])
    assert orbit.period_s == pytest.approx(86164.1, abs=0.2)
    assert orbit.speed_km_s == pytest.approx(3.0747, abs=1e-4)
    assert not Satellite(longitude_deg=60, inclination_deg=0).moves


def test_an_inclined_geosynchronous_track_stays_centred_for_years():
    orbit = orbit_of(longitude_deg=135, inclination_deg=5, mean_anomaly_deg=70)
    lat, lon, _ = orbit.positions(1e8 + np.linspace(0, 86164, 500))
    assert (lat.max(), lon.mean()) == pytest.approx((5, 135), abs=0.01)


def test_positions_follow_newtons_law_without_oblateness(monkeypatch):
    monkeypatch.setattr(kepler, "J2", 0.0)
    a, e, tilt, gm = 70_000, 0.9, np.radians(30), 398600.4418
    orbit = orbit_of(semi_major_axis_km=a, eccentricity=e, inclination_deg=30)
    speed, seconds = np.sqrt(gm / a * (1 + e) / (1 - e)), np.linspace(0, orbit.period_s, 400)
    x, y, z = solve_ivp(
        lambda _, s: [*s[3:], *(-gm * s[:3] / np.linalg.norm(s[:3]) ** 3)],
        (0, seconds[-1]),
        [a * (1 - e), 0, 0, 0, speed * np.cos(tilt), speed * np.sin(tilt)],
        method="DOP853",
        t_eval=seconds,
        rtol=1e-12,
        atol=1e-9,
    ).y[:3]
    lon = np.arctan2(y, x) - 7.2921158553e-5 * seconds
    ours = orbit.positions(seconds)
    theirs = Position(np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(lon))
    assert central_angle_deg(site=ours, target=theirs).max() < 1e-5
    assert ours.altitude_km[0] + EARTH_RADIUS_KM == pytest.approx(np.sqrt(x * x + y * y + z * z), abs=0.01)


def test_an_epoch_turns_right_ascension_into_longitude():
    """Greenwich sidereal time was 128.737873° then (Meeus, Astronomical Algorithms, example 12.b)."""
    orbit = orbit_of(**LEO, raan_deg=130, epoch="1987-04-10T21:21:00+02:00")
    assert orbit.positions(np.zeros(1)).lon_deg.item() == pytest.approx(130 - 128.737873, abs=1e-3)


def test_a_repeating_track_closes():
    orbit = orbit_of(repeat={"revolutions": 86, "days": 6}, inclination_deg=50)
    lat, lon, _ = orbit.positions(500 + np.array([0, orbit.cycle.seconds]))
    assert orbit.cycle.revolutions == 43
    assert (lat[0, 1], lon[0, 1]) == pytest.approx((lat[0, 0], lon[0, 0]), abs=1e-6)


@pytest.mark.parametrize(("pattern", "nodes"), [("delta", [0, 120, -120]), ("star", [0, 60, 120])])
def test_walker_spacing(pattern, nodes):
    walker = {"satellites": 12, "planes": 3, "phasing": 1, "pattern": pattern}
    orbit = pickle.loads(pickle.dumps(orbit_of(altitude_km=800, inclination_deg=90, walker=walker)))
    lat, lon, _ = orbit.positions(np.zeros(1))
    assert lat.shape == (orbit.count, 1) == (12, 1)
    assert lat[:4, 0] == pytest.approx([0, 90, 0, -90], abs=1e-6)
    assert lat[::4, 0] == pytest.approx([0, 30, 60])
    assert lon[::4, 0] == pytest.approx(nodes)


def test_a_daily_track_is_placed_only_when_the_config_says_where():
    unplaced = orbit_of(altitude_km=35786, inclination_deg=5)
    assert unplaced.cycle is None and "Give raan_deg" in unplaced.provenance.warnings[0]
    assert orbit_of(altitude_km=35786, inclination_deg=5, raan_deg=10).cycle.revolutions == 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "needs longitude_deg or altitude_km"),
        ({"altitude_km": 500}, "needs inclination_deg"),
        (LEO | {"longitude_deg": 0}, "longitude_deg and altitude_km contradict"),
        (LEO | {"sun_synchronous": True}, "inclination_deg and sun_synchronous contradict"),
        (LEO | {"altitude_km": 550_000}, "in metres, write 550"),
        (LEO | {"eccentricity": 0.1}, "give semi_major_axis_km"),
        (LEO | {"latitude_deg": 3}, "latitude_deg: has no meaning"),
        (LEO | {"epoch": 2025}, "expected a date"),
        (LEO | {"walker": {"satellites": 22, "planes": 72}}, "give the total"),
        (LEO | {"walker": {"satellites": 6, "planes": 3, "phasing": 3}}, "less than the 3 planes"),
        ({"file": "a.tle", "inclination_deg": 3}, "inclination_deg: has no meaning with file"),
        ({"semi_major_axis_km": 1200, "inclination_deg": 0}, "from the Earth's centre"),
        ({"repeat": {"revolutions": 233}, "sun_synchronous": True}, "16 revolutions a day"),
        ({"repeat": {"revolutions": 2}, "sun_synchronous": True}, "no orbit so high"),
        ({"altitude_km": 6000, "sun_synchronous": True}, "no orbit so high"),
    ],
)
def test_impossible_orbits_are_refused(settings, message):
    scenario = {"satellite": "s", "frequency_ghz": 20, "antenna_diameter_m": 1}
    with pytest.raises(InputError, match=f"satellites.s.*({message})|satellites.s.{message}"):
        config = load_config({"satellites": {"s": settings}, "scenarios": {"s": scenario}})
        open_orbit(config.satellites["s"], key="satellites.s")
