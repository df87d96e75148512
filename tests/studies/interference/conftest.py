import pandas as pd
import pytest

from scintatlas import load_config
from scintatlas.sources.stations import read_stations
from scintatlas.studies.interference.case import InterferenceCase
from scintatlas.studies.interference.tables import station_batches

STUDY = {
    "frequency_ghz": 4,
    "victim": "earth_station",
    "earth_station": {"antenna_diameter_m": 9, "antenna_height_m": 9, "elevation_deg": 7, "azimuth_deg": 100},
    "terminal": {"antenna_diameter_m": 3, "antenna_height_m": 30},
    "transmitter": {"power_dbw": 5, "bandwidth_hz": 30e6},
    "receiver": {"noise_temperature_k": 80, "bandwidth_hz": 30e6},
}


class Bench:
    """The study above with some settings changed, at some stations."""

    def __init__(self, stations=None, config=None, **changes):
        study = STUDY | {
            key: STUDY.get(key, {}) | value if isinstance(value, dict) else value
            for key, value in changes.items()
        }
        self.plain = {
            "stations": "stations.csv",
            "satellites": {"geo": {"longitude_deg": 20}, "leo": {"altitude_km": 800, "inclination_deg": 98}},
            "interference": {"study": study},
            **(config or {}),
        }
        self.config = load_config(self.plain)
        self.case = InterferenceCase.open(
            self.config, climate=next(iter(self.config.climates)), study="study"
        )
        self.stations = read_stations(pd.DataFrame(stations or {"name": ["a"], "lat": [48.0], "lon": [11.0]}))

    @property
    def batch(self):
        return next(station_batches(self.case, self.stations))

    def rows(self, part="limiting"):
        rows = self.batch.separation_rows()
        return rows[rows.part == part].reset_index(drop=True)

    def row(self, part="limiting"):
        return self.rows(part).iloc[0]


@pytest.fixture(scope="session")
def bench():
    return Bench
