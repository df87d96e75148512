"""A scenario's `path`, through `evaluate_stations`."""

import numpy as np
import pandas as pd
import pytest

import scintatlas
from scintatlas.atlas.case import Case
from scintatlas.geometry.look import Position, look_angles
from scintatlas.sources.orbits import open_orbit
from scintatlas.sources.sampling import Sites
from scintatlas.studies.path_effects.passes import range_extremes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

GEO = {"longitude_deg": 0}
LINK = {"transmitter": {"eirp_dbw": 45}, "receiver": {"g_over_t_dbk": 20}, "required_cn0_dbhz": 80}
EVERYTHING = {
    "doppler": True,
    "ionosphere": {"vertical_tec_tecu": 100, "field_ut": 50},
    "excess_path": True,
    "ground_noise": True,
    "sun_outages": {"year": 2027},
}


def config(path, satellite=GEO, **scenario):
    base = {"frequency_ghz": 12, "antenna_diameter_m": 2.4, "satellite": "x", "path": path}
    return {"percents": [1], "satellites": {"x": satellite}, "scenarios": {"s": base | scenario}}


def run(path, satellite=GEO, *, lat=(0,), lon=0, own=None, **scenario):
    stations = pd.DataFrame(
        {"name": [f"site {n}" for n in range(len(lat))], "lat": lat, "lon": lon, **(own or {})}
    )
    return scintatlas.evaluate_stations(config(path, satellite, **scenario), "itu", "s", stations)


def test_it_adds_columns_and_changes_no_other():
    plain, full = (run(path, lat=[10, 50], link=LINK, polarization_tilt_deg=0) for path in (None, EVERYTHING))
    pd.testing.assert_frame_equal(full[plain.columns], plain)
    assert full.drop(columns=plain.columns).notna().all(axis=None)
    assert set(run({"ionosphere": {"vertical_tec_tecu": 10}}, link=LINK)) - set(plain) == {
        "ionospheric_delay_ns"
    }


def test_a_station_out_of_view_stays_with_empty_values():
    rows = run(EVERYTHING, lat=[0, 0], lon=[0, 120])
    added = rows.drop(columns=run(None).columns)
    assert added.iloc[0].notna().all() and added.iloc[1].isna().all()


def test_one_tec_unit_delays_gps_l1_by_16_cm():
    row = run({"ionosphere": {"vertical_tec_tecu": 1}}, frequency_ghz=1.57542)
    assert row.ionospheric_delay_ns[0] * 0.299792458 == pytest.approx(0.162, abs=5e-4)


def test_the_slant_follows_the_obliquity_factor_of_gps():
    elevation = np.array([90, 45, 20, 5])
    delay = run(EVERYTHING, lat=[0] * 4, own={"elevation_deg": elevation}).ionospheric_delay_ns
    np.testing.assert_allclose(delay / delay[0], 1 + 16 * (0.53 - elevation / 180) ** 3, rtol=0.02)


@pytest.mark.parametrize(
    ("rotation_deg", "tilt_deg", "loss_db"),
    [(45, 0, 3.01), (60, 90, 6.02), (60, 45, 0), (60, -45, 0), (90, 0, 30), (180, 0, 30)],
)
def test_polarization_loss(rotation_deg, tilt_deg, loss_db):
    tec = np.radians(rotation_deg) / (2.36e-14 * 50e-6 * 1e16)
    path = {"ionosphere": {"vertical_tec_tecu": tec, "field_ut": 50}}
    row = run(path, frequency_ghz=1, polarization_tilt_deg=tilt_deg).iloc[0]
    assert (row.faraday_rotation_deg, row.polarization_loss_db) == pytest.approx(
        (rotation_deg, loss_db), abs=0.01
    )


def test_excess_path_follows_a_stations_own_climate_and_altitude():
    def zenith_m(vapour_hpa, altitude_m):
        months = {"month": range(1, 13), "temperature_c": 25, "vapour_pressure_hpa": vapour_hpa}
        stations = pd.DataFrame({"name": "a", "lat": 0, "lon": 0, "altitude_m": altitude_m, **months})
        return scintatlas.evaluate_stations(
            config({"excess_path": True}), "itu", "s", stations
        ).excess_path_m[0]

    assert zenith_m(1, 0) == pytest.approx(2.32, abs=0.01)
    assert zenith_m(21, 0) - zenith_m(1, 0) == pytest.approx(
        0.2, abs=0.01
    )  # about a centimetre a hectopascal
    assert zenith_m(1, 5500) / zenith_m(1, 0) == pytest.approx(0.5, abs=0.01)


def test_ground_noise_falls_to_the_floor_and_is_empty_in_the_main_lobe():
    own = {"elevation_deg": [3, 3, 10, 60, 90], "antenna_diameter_m": [0.6, 9, 9, 9, 9]}
    noise = run({"ground_noise": True}, lat=[0] * 5, own=own, min_elevation_deg=0).ground_noise_k
    assert np.isnan(noise[0]) and noise[1] > noise[2] > noise[3] == noise[4]
    assert noise[4] == pytest.approx(
        0.1 / 2 * 299, abs=0.2
    )  # −10 dBi over half the sphere, in the Gulf of Guinea


def test_the_years_sun_outages_total_what_the_suns_drift_implies():
    """The Sun crosses a disc of the sky at 0.25° a minute, and 0.395° further north or south each day."""
    seconds = run({"sun_outages": {"year": 2027, "separation_deg": 2}}).sun_outage_s_per_year[0]
    assert seconds / 60 == pytest.approx(2 * np.pi * 2**2 / (0.25 * 0.392), rel=0.02)


def test_doppler_of_an_equatorial_orbit_has_its_closed_form():
    satellite = {"altitude_km": 1200, "inclination_deg": 0}
    rows = run({"doppler": True}, satellite, lat=[0, 60], min_elevation_deg=10)
    earth, orbit = 6378.2, 7578.2
    turn = np.sqrt(398600.44 / orbit**3) * (1 + 3 * 1.08263e-3 * (earth / orbit) ** 2) - 7.292115e-5
    per_km = 12e9 / 299792.458
    assert rows.doppler_shift_hz[0] == pytest.approx(per_km * turn * earth * np.cos(np.radians(10)), rel=1e-3)
    assert rows.doppler_rate_hz_s[0] == pytest.approx(per_km * turn**2 * earth * orbit / 1200, rel=1e-3)
    assert np.isnan(rows.doppler_shift_hz[1])


@pytest.mark.parametrize(
    ("satellite", "days", "step_s"),
    [
        ({"altitude_km": 1200, "inclination_deg": 53}, 60, 10),
        ({"altitude_km": 800, "inclination_deg": 87, "walker": {"satellites": 6, "planes": 3}}, 15, 10),
        ({"repeat": {"revolutions": 14}, "inclination_deg": 60}, 1.1, 2),
        ({"longitude_deg": 30, "inclination_deg": 5}, 1.1, 30),
        ({"semi_major_axis_km": 10000, "eccentricity": 0.2, "inclination_deg": 40}, 400, 40),
    ],
)
def test_doppler_matches_differenced_ranges(satellite, days, step_s):
    path = {"doppler": True, "ionosphere": {"vertical_tec_tecu": 10}}
    ours = run(path, satellite, lat=[42], lon=12, min_elevation_deg=10).iloc[0]
    orbit = open_orbit(scintatlas.load_config(config(path, satellite)).satellites["x"], key="x")
    look = look_angles(site=Position(42, 12), satellite=orbit.positions(np.arange(0, 86400 * days, step_s)))
    hz = np.gradient(look.range_km, step_s, axis=1) * 12e9 / 299792.458
    seen = look.elevation_deg[:, 1:-1] >= 10
    rate = np.diff(look.range_km, 2, axis=1) / step_s**2 * 12e9 / 299792.458
    assert ours.doppler_shift_hz == pytest.approx(abs(hz[:, 1:-1][seen]).max(), rel=0.02)
    assert ours.doppler_rate_hz_s == pytest.approx(abs(rate[seen]).max(), rel=0.02)
    fixed = run(path, own={"elevation_deg": [look.elevation_deg[:, 1:-1][seen].min()]})
    assert ours.ionospheric_delay_ns == pytest.approx(fixed.ionospheric_delay_ns[0], rel=0.002)
    assert fixed.doppler_shift_hz[0] == 0


def test_a_large_constellation_has_the_doppler_of_one_member():
    one = {"altitude_km": 550, "inclination_deg": 53}
    many = one | {"walker": {"satellites": 1584, "planes": 72}}
    sites, rates = Sites.points(lat=[0, 17, 45], lon=[0, 0, 0]), []
    for satellite in (one, many):
        case = Case.open(scintatlas.load_config(config(None, satellite)), climate="itu", scenario="s")
        rates.append(range_extremes(case, sites))
    np.testing.assert_allclose(*rates, rtol=1e-3)


@pytest.mark.parametrize(
    ("path", "scenario", "message"),
    [
        ({"ionosphere": {"vertical_tec_tecu": 1e18}}, {}, "electrons per m², write 100"),
        ({"ionosphere": {"vertical_tec_tecu": 1, "field_ut": 5e-5}}, {}, "tesla, write 50"),
        ({"ionosphere": {"vertical_tec_tecu": 1, "field_ut": 50000}}, {}, "nT, write 50"),
        ({"sun_outages": {"year": 27}}, {}, "path.sun_outages.year"),
        ({"doppler": True}, {"satellite": None, "elevation_deg": 20}, "path.doppler: needs a satellite"),
        ({"sun_outages": {"year": 2027}}, {"satellite": "leo"}, "path.sun_outages: needs a satellite"),
    ],
)
def test_slips_are_refused(path, scenario, message):
    settings = config(path)
    settings["satellites"]["leo"] = {"altitude_km": 800, "inclination_deg": 50}
    settings["scenarios"]["s"] |= scenario
    with pytest.raises(scintatlas.InputError, match=message):
        scintatlas.evaluate_stations(settings, "itu", "s", pd.DataFrame({"name": ["a"], "lat": 0, "lon": 0}))


def test_an_extrapolated_envelope_is_warned_of():
    with pytest.warns(UserWarning, match="envelope is stated for 2-31 GHz"):
        run({"ground_noise": True}, frequency_ghz=40)
