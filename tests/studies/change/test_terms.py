"""What a climate does to a link, by term."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import scintatlas
from scintatlas.atlas.case import Case
from scintatlas.sources.stations import read_stations
from scintatlas.studies.change.difference import change_rows
from tests.support import LINK, scenario, write_rainy_climate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STATIONS = pd.DataFrame(
    {"name": ["Rome", "Lagos", "Hidden"], "lat": [41.9, 6.5, -89], "lon": [12.5, 3.4, -170]}
)


@pytest.fixture(scope="module")
def changes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("change")
    past = write_rainy_climate(folder / "past.nc")
    future = write_rainy_climate(folder / "future.nc", temperature_c=24, rain_mm=86)

    def rows(drives, satellite="geo", link=LINK):
        link = link | {"required_cn0_dbhz": 86 if satellite == "geo" else 108}
        config = scintatlas.load_config(
            {
                "edition": "p618-14",
                "percents": [0.1, 1],
                "climates": {"past": past | {"drives": drives}, "future": future | {"drives": drives}},
                "satellites": {
                    "geo": {"longitude_deg": 10},
                    "leo": {"altitude_km": 1200, "inclination_deg": 50},
                },
                "scenarios": {"s": scenario(satellite=satellite, link=link)},
            }
        )
        new, old = (Case.open(config, climate=name, scenario="s") for name in ("future", "past"))
        return pd.concat(change_rows(new, old, read_stations(STATIONS), by_month=False))

    return rows


@pytest.mark.parametrize("satellite", ["geo", "leo"])
def test_the_terms_account_for_a_warmer_and_wetter_climate(changes, satellite):
    rows = changes("all", satellite)
    assert rows.query("name == 'Hidden'").filter(like="delta_").isna().all(axis=None)
    rows = rows.query("name != 'Hidden'")
    for whole in ("delta_margin_db", "delta_availability_percent"):
        parts = rows.filter(like=whole.rpartition("_")[0] + "_by_")
        assert [name.split("_")[3] for name in parts] == ["scintillation", "gas", "rain"]
        assert (parts < 0).all(axis=None)
        np.testing.assert_allclose(parts.sum(axis=1), rows[whole], rtol=0.1)


def test_a_term_that_alone_differs_is_the_whole_change(changes):
    """On an uplink, since a warmer sky's noise belongs to no term."""
    uplink = {"direction": "up", "transmitter": {"eirp_dbw": 55}, "receiver": {"g_over_t_dbk": 20}}
    rows = changes(["rain"], link=uplink).dropna()
    assert len(rows) == 4 and (rows.delta_rain_db > 0).all()
    np.testing.assert_allclose(rows.delta_margin_by_rain_db, rows.delta_margin_db, atol=1e-4)
    np.testing.assert_allclose(
        rows.delta_availability_by_rain_percent, rows.delta_availability_percent, atol=1e-4
    )


def test_with_scintillation_alone_there_is_nothing_to_split(changes):
    assert changes(["scintillation"]).filter(regex="_by_|rain|gas|cloud").columns.empty


def test_the_months_change_is_the_difference_of_the_results(seasons):
    new, old = (xr.load_dataset(seasons / name / "ka/monthly.nc") for name in ("future", "itu"))
    change = xr.load_dataset(seasons / "future/ka/change.nc").delta_availability_monthly_percent
    np.testing.assert_allclose(
        change, new.availability_monthly_percent - old.availability_monthly_percent, atol=2e-3
    )
    new, old = (pd.read_parquet(seasons / name / "ka/stations_monthly.parquet") for name in ("future", "itu"))
    change = pd.read_parquet(seasons / "future/ka/stations_monthly_change.parquet").delta_margin_monthly_db
    np.testing.assert_allclose(change, new.margin_monthly_db - old.margin_monthly_db, atol=1e-4)
