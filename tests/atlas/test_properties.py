import pickle

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import scintatlas
from scintatlas.atlas.evaluate import evaluate
from tests.support import LINK, at, atlas, config, write_climate

PERCENTS = [0.001, 0.002, 0.005, 0.01, 0.1, 0.9, 1, 1.5, 3, 5, 7, 20, 40, 50]
FALLING = ["fade_db", "fade_annual_db", "gas_db", "cloud_db", "rain_db", "attenuation_db", "noise_rise_db"]


@pytest.mark.parametrize(
    ("frequency", "elevation"), [(20, 30), (30, 14), (55, 5), (30, 4.5), (12, 2), (12, 0.5)]
)
def test_attenuation_never_rises_with_percent(frequency, elevation):
    result = atlas(
        resolution_deg=4, percents=PERCENTS, frequency_ghz=frequency, elevation_deg=elevation, link=LINK
    )
    result = result.compute()
    assert [name for name in FALLING if (result[name].diff("percent") > 0).any()] == []
    assert not (result.margin_db.diff("percent") < 0).any()
    assert not (result.margin_worst_month_db > result.margin_db + 1e-3).any()
    assert not (result.fade_worst_month_db < result.fade_annual_db - 1e-3).any()
    assert (
        not result[[*FALLING, "margin_db", "margin_worst_month_db"]]
        .isnull()
        .where(result.status == 0, False)
        .to_array()
        .any()
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"elevation_deg": 3, "frequency_ghz": 8},
        {"link": {**LINK, "direction": "down", "interference_cn0_dbhz": 92}},
    ],
)
def test_the_margin_is_zero_at_the_solved_availability(changes):
    changes = {"link": LINK} | changes
    random = np.random.default_rng(4)
    table = at(random.uniform(-70, 70, 15), random.uniform(-180, 180, 15), **changes).query(
        "availability_flag == 0"
    )
    assert len(table) > 8
    for row in table.itertuples():
        outage = 100 - float(row.availability_percent)
        # float32 holds 99.99x to 4e-6, so the outage is only known within that.
        low, high = at(row.lat, row.lon, percents=[outage - 4e-6, outage + 4e-6], **changes).margin_db
        assert low - 1e-3 < 0 < high + 1e-3


@pytest.mark.parametrize(("required", "flag", "bound"), [(0, 1, 99.999), (120, 2, 0)])
def test_availability_beyond_the_methods_range_is_flagged(required, flag, bound):
    row = at(50, 0, link=LINK | {"required_cn0_dbhz": required}).iloc[0]
    assert (row.availability_flag, row.availability_percent) == (flag, pytest.approx(bound))


@pytest.mark.parametrize("changes", [{"min_elevation_deg": 0}, {"model": "karasawa", "frequency_ghz": 12}])
@pytest.mark.filterwarnings("ignore:Scenario")
def test_a_station_on_a_cell_centre_equals_the_cell(changes):
    changes = {"satellite": "geo", "link": LINK, "percents": [0.01, 2.5]} | changes
    grid = atlas(**changes).drop_dims("month").compute().to_dataframe(["lat", "lon", "percent"]).reset_index()
    table = at(grid.lat[::2].to_numpy(), grid.lon[::2].to_numpy(), **changes)
    assert {0, 1} <= set(table.status)
    for name in grid.columns.drop("crs"):
        np.testing.assert_allclose(table[name].astype(float), grid[name], rtol=1e-4, atol=1e-4, err_msg=name)


def test_results_do_not_depend_on_tiles_or_threads(monkeypatch):
    changes = {
        "resolution_deg": 3,
        "satellite": "geo",
        "min_elevation_deg": 1,
        "link": LINK,
        "percents": [0.1, 10],
    }
    whole = atlas(**changes).compute(scheduler="synchronous")
    monkeypatch.setattr("scintatlas.atlas.grid.TILE", (17, 23))
    xr.testing.assert_equal(atlas(**changes).compute(num_workers=4), whole)


def test_the_atlas_is_lazy_float32_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        result = atlas(resolution_deg=0.1, link=LINK)
    assert result.fade_db.dims == ("month", "percent", "lat", "lon")
    assert all(result[name].chunks and result[name].dtype == "f4" for name in result if name != "status")
    assert result.margin_db.sel(lat=50.05, lon=8.05).compute().item() == pytest.approx(
        at(50.05, 8.05, link=LINK).margin_db.item(), abs=1e-4
    )
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("lat", [0, 45, 70])
def test_every_term_is_continuous_at_5_degrees(lat):
    table = at(
        [lat] * 2, 15, own={"elevation_deg": [4.9999, 5]}, percents=[0.1, 1, 10], low_elevation={"p_l": 5}
    )
    terms = table[
        ["fade_annual_db", "fade_worst_month_db", "gas_db", "cloud_db", "rain_db", "attenuation_db"]
    ]
    np.testing.assert_allclose(terms[:3], terms[3:], rtol=3e-4, equal_nan=False)


def test_attenuation_grows_towards_the_horizon():
    elevations = np.linspace(0.5, 8, 76)
    table = at([60] * 76, 5, own={"elevation_deg": elevations}, percents=[0.1])
    assert (table[["fade_annual_db", "gas_db", "cloud_db", "rain_db", "attenuation_db"]].diff()[1:] < 0).all(
        axis=None
    )


def test_status_4_keeps_what_is_defined():
    """In the tropics at 0.001 %, deep fading reaches above 5°, so there is nothing for it to join."""
    table = at(20, -150, elevation_deg=3, percents=[0.001, 1], low_elevation={"p_l": 50})
    assert (table.status == 4).all()
    assert table.attenuation_db.isna().tolist() == [True, False]
    below = at(60, 5, elevation_deg=0.2).iloc[0]
    assert below.status == 4 and np.isnan([below.gas_db, below.rain_db, below.attenuation_db]).all()


def test_impairments_are_chosen_one_by_one():
    whole, none = (at(10, 100, link=LINK, impairments=chosen).iloc[0] for chosen in (None, []))
    assert (none.attenuation_db, none.noise_rise_db, none.margin_db) == (0, 0, whole.margin_free_space_db)
    for impairment, name in {
        "gas": "gas_db",
        "cloud": "cloud_db",
        "rain": "rain_db",
        "scintillation": "fade_annual_db",
    }.items():
        assert at(10, 100, impairments=[impairment]).attenuation_db.item() == pytest.approx(whole[name])


def test_out_of_range_frequencies_are_computed_with_one_warning_and_recorded():
    with pytest.warns(UserWarning, match="1.5 GHz is outside") as caught:
        result = atlas(frequency_ghz=1.5)
    assert len(caught) == 1
    assert "1.5 GHz is outside" in result.attrs["warnings"]
    assert (result.fade_annual_db > 0).all()


def test_the_monsoon_stands_out_in_july():
    india = atlas(resolution_deg=1, bounds=[75, 20, 85, 28]).compute()  # inland: the coast peaks in May
    n_wet = india.n_wet.mean(["lat", "lon"])
    assert n_wet.sel(month=7) > 2 * n_wet.sel(month=1)
    assert india.worst_month.isin([6, 7, 8, 9]).all()
    assert "estimate" in india.attrs["estimates"]


def test_a_region_across_180_degrees_is_part_of_the_globe():
    region = atlas(bounds=[160, -20, -150, 10]).attenuation_db
    assert region.lon.values.tolist() == [165, 175, 185, 195, 205]
    globe = atlas().attenuation_db.sel(lat=region.lat, lon=[165, 175, -175, -165, -155])
    np.testing.assert_array_equal(region, globe)


def test_a_regional_climate_gives_a_regional_atlas_and_status_3_beyond(tmp_path):
    source = write_climate(tmp_path / "a.nc", lat=[40.5, 41.5, 42.5], lon=[0.5, 1.5])
    result = atlas(source=source, resolution_deg=0.5)
    assert (result.lat.min(), result.lat.max(), result.lon.min(), result.lon.max()) == (
        40.25,
        42.75,
        0.25,
        1.75,
    )
    table = at([41, 60], 1, source=source)
    assert table.status.tolist() == [0, 3]
    assert table.attenuation_db.isna().tolist() == [False, True]


def test_stations_keep_their_columns_and_override_the_scenario():
    own = {"antenna_diameter_m": [np.nan, 7], "id": ["007", "008"], "status": ["open", "planned"]}
    table = at([50, 50], 0, own=own)
    assert table.fade_annual_db.tolist() == [
        at(50, 0, antenna_diameter_m=d).fade_annual_db.item() for d in (1, 7)
    ]
    assert table[["id", "status_input", "status"]].to_numpy().tolist() == [
        ["007", "open", 0],
        ["008", "planned", 0],
    ]


def test_many_stations_keep_their_order_across_batches():
    lat = np.linspace(-80, 80, 20_005)
    table = at(lat, 3, percents=[0.1, 1], own={"tag": np.arange(lat.size)})
    assert (table.station == table.tag + 1).all()
    pd.testing.assert_series_equal(
        table.attenuation_db[-2:], at(80, 3, percents=[0.1, 1]).attenuation_db, check_index=False
    )


def test_unknown_names_are_refused_with_the_nearest():
    with pytest.raises(scintatlas.InputError, match="'ss' is not in scenarios; did you mean 's'"):
        scintatlas.build_atlas(config(), "c", "ss")


def test_a_grid_beyond_the_limit_is_refused_with_its_size():
    with pytest.raises(scintatlas.InputError, match="64,800,000,000 cells"):
        atlas(resolution_deg=0.001)


@pytest.mark.parametrize("names", [["rain_db"], ["margin_db", "sigma_db", "status"]])
def test_each_tile_is_computed_once_and_only_for_what_is_wanted(names, monkeypatch):
    asked = []

    def watched(case, local, wanted):
        asked.append(sorted(wanted))
        return evaluate(case, local, wanted)

    monkeypatch.setattr("scintatlas.atlas.grid.TILE", (9, 18))
    monkeypatch.setattr("scintatlas.atlas.grid.evaluate", watched)
    lazy = atlas(resolution_deg=10, link=LINK)
    lazy[names].compute()
    assert asked == [names] * 4
    asked.clear()
    lazy[names].isel(lat=0).mean().compute()
    assert asked == [names] * 2


def test_parts_of_a_lazy_atlas_that_were_optimised_apart_compute_together():
    lazy = atlas(resolution_deg=10, link=LINK)
    whole = lazy.compute()
    (margin,), kept = dask.optimize(lazy.margin_db), lazy.rain_db.persist()
    found = dask.compute(margin, kept, lazy.gas_db, pickle.loads(pickle.dumps(lazy)).cloud_db)
    for part in found:
        xr.testing.assert_identical(part, whole[part.name])
