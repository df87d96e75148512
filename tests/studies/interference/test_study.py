"""A study at stations and on the grid."""

import numpy as np
import pytest
import shapely
from pyproj import Geod

from scintatlas.errors import InputError
from scintatlas.studies.interference.grid import separation_maps
from scintatlas.variables import VARIABLES, interference
from tests.support import write_climate

SPHERE = Geod(a=6378200, f=0)
TO_SATELLITE = {"satellite": "geo", "elevation_deg": None, "azimuth_deg": None}


def at(lat, lon, **columns):
    return {"name": [f"s{i}" for i in range(len(lat))], "lat": lat, "lon": lon, **columns}


def test_its_variables_are_its_own():
    assert all(VARIABLES[variable.name] is variable for variable in interference.ALL)


def test_the_limiting_row_is_the_greatest_part(bench):
    rows = bench(frequency_ghz=[6, 2]).batch.separation_rows()
    assert rows.part.tolist() == ["main_beam", "side_lobe", "envelope", "limiting"] * 2
    for _, group in rows.groupby("frequency_ghz"):
        assert group.separation_km.iloc[-1] == group.separation_km.iloc[:-1].max()


def test_the_criterion_and_the_bandwidths_move_the_required_loss(bench):
    plain = bench().row().required_loss_db
    assert plain == pytest.approx(5 - 10 * np.log10(1.380649e-23 * 80 * 30e6), abs=0.01)
    assert bench(i_over_n_db=-10).row().required_loss_db == pytest.approx(plain + 10)
    assert bench(transmitter={"bandwidth_hz": 300e6}).row().required_loss_db == pytest.approx(plain - 10)


def test_the_worst_month_is_summer_in_each_hemisphere(bench):
    both = bench(at([35.7, -34.6], [139.7, -58.4]))
    north, south = both.rows().worst_month
    assert north in (7, 8)
    assert south in (1, 2)
    months = both.batch.monthly_rows().groupby("station").separation_km
    assert months.max().tolist() == both.rows().separation_km.tolist()
    assert (months.max() - months.min() > 10).all()


def test_a_stations_own_climate_counts(bench):
    humidity = [90 if month == 3 else 30 for month in range(1, 13)]
    own = {"name": "a", "lat": 48, "lon": 11, "altitude_m": 0, "month": range(1, 13), "temperature_c": 20}
    row = bench(own | {"relative_humidity_percent": humidity}).row()
    assert row.worst_month == 3
    vapour = 0.9 * 23.48  # saturated moist air at 20 °C
    assert row.surface_refractivity == pytest.approx(
        77.6 / 293.15 * (1013.25 + 4810 * vapour / 293.15), abs=0.3
    )


def test_stations_and_cells_agree(bench):
    grid = {"grid": {"resolution_deg": 10, "bounds": [60, 20, 110, 50]}}
    changes = {"frequency_ghz": [2, 8], "earth_station": TO_SATELLITE}
    study = bench(config=grid, **changes)
    cells = separation_maps(study.case, study.config.grid).to_dataset().to_dataframe().reset_index()
    rows = bench(at(cells.lat, cells.lon), **changes).rows().groupby("station")
    assert set(cells.separation_regime) == {0, 3, 6}
    np.testing.assert_allclose(rows.separation_km.max(), cells.separation_km, atol=0.1)
    assert rows.worst_month.first().tolist() == cells.separation_month.tolist()


@pytest.mark.parametrize(
    ("power_dbw", "regime", "least", "most"),
    [(-90, "within_horizon", 34.9, 35.0), (-40, "diffraction", 36, 60), (5, "scatter", 100, 400)],
)
def test_regimes(bench, power_dbw, regime, least, most):
    row = bench(transmitter={"power_dbw": power_dbw}, surface_refractivity=301).row("envelope")
    assert row.regime == regime
    assert least <= row.separation_km <= most  # the horizons are 4.12 √h km


def test_no_distance_comes_from_outside_a_range(bench):
    humid = {"name": "a", "lat": 26, "lon": 52, "month": range(1, 13), "temperature_c": 35}
    cases = {
        "beyond_1000_km": bench(transmitter={"power_dbw": 100}),
        "refractivity_above_400": bench(humid | {"relative_humidity_percent": 90}),
        "below_minimum_elevation": bench(at([0], [-160]), earth_station=TO_SATELLITE),
    }
    for regime, study in cases.items():
        assert study.row().regime == regime
        assert np.isnan(study.row().separation_km)
        assert study.batch.contours().empty
    high = bench(earth_station={"elevation_deg": 30})
    assert high.row("main_beam").regime == "lobe_too_high"
    assert np.isnan(high.row("main_beam").separation_km)
    assert high.row().separation_km == high.row("envelope").separation_km


def test_the_answer_follows_a_users_climate_and_its_gaps(bench, tmp_path):
    rows = []
    for humidity in (20, 80):
        files = write_climate(
            tmp_path / f"{humidity}.nc", humidity_percent=humidity, lat=range(40, 60, 2), lon=range(0, 20, 2)
        )
        rows.append(bench(at([48, -30], [11, 140]), config={"climates": {"mine": files}}).rows())
    dry, humid = rows
    assert humid.separation_km[0] > dry.separation_km[0] + 20
    assert dry.regime[1] == "no_climate_data"
    assert np.isnan(dry.separation_km[1])


def test_thin_air_gets_the_separation_at_245_as_a_bound(bench):
    row = bench(at([33], [88])).row()
    assert (row.regime, row.surface_refractivity < 245) == ("refractivity_below_245", True)
    assert row.separation_km == bench(surface_refractivity=245).row().separation_km


def test_no_elevation_is_safe_too_near(bench):
    for km in (10, 100):
        row = bench(distance_km=km, earth_station={"floor_dbi": 0}).row()
        assert np.isnan(row.lowest_safe_elevation_deg)
        assert np.isnan(row.loss_at_distance_db) == (km == 10)


def test_a_stations_own_antenna_counts(bench):
    own = {"antenna_diameter_m": 3.0, "elevation_deg": 4.0, "azimuth_deg": 200.0, "antenna_height_m": 50.0}
    assert bench(at([48], [11], **own)).row().equals(bench(at([48], [11]), earth_station=own).row())


@pytest.mark.parametrize(("lat", "lon"), [(48, 11), (-17, 179.5), (89.5, 0), (-90, 0)])
def test_a_contour_lies_at_the_separation_and_points_with_the_beam(bench, lat, lon):
    study = bench(at([lat], [lon]), surface_refractivity=320)
    contour = study.batch.contours().iloc[0]
    assert contour.geometry.is_valid
    assert contour.separation_km == study.row().separation_km > contour.least_separation_km + 50
    for azimuth, km in ((100, contour.separation_km), (280, contour.least_separation_km)):
        x, y, _ = SPHERE.fwd([lon] * 2, [lat] * 2, [azimuth] * 2, [1e3 * (km - 0.5), 1e3 * (km + 0.5)])
        assert shapely.contains_xy(contour.geometry, x, y).tolist() == [True, False]


def test_a_dish_that_may_face_any_way_has_a_circle(bench):
    contour = bench(earth_station={"azimuth_deg": None}).batch.contours().iloc[0]
    assert contour.separation_km == contour.least_separation_km == bench().row().separation_km


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frequency_ghz": 30}, "outside 1 to 20 GHz"),
        ({"percent": 99.9}, "use 0.1"),
        ({"percent": 0.01}, "outside 0.1 to 50"),
        ({"surface_refractivity": 60}, "dry and wet"),
        ({"receiver": {"bandwidth_hz": 20}}, "write 20e6"),
        ({"receiver": {"noise_figure_db": 3}}, "contradict"),
        ({"terminal": {"gain_dbi": 30}}, "contradict"),
        ({"earth_station": TO_SATELLITE | {"satellite": "leo"}}, "'leo' moves"),
        ({"earth_station": TO_SATELLITE | {"satellite": "goe"}}, "did you mean 'geo'"),
        ({"earth_station": TO_SATELLITE | {"azimuth_deg": 5}}, "only with elevation_deg"),
        ({"terminals": "t.csv", "config": {"stations": None}}, "set stations"),
    ],
)
def test_bad_settings_are_refused(bench, changes, message):
    with pytest.raises(InputError, match=message):
        bench(**changes)
