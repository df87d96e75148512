import pandas as pd
import pytest

from scintatlas import load_config
from scintatlas.sources.stations import read_stations
from scintatlas.studies.coverage.network import Network

STATIONS = pd.DataFrame(
    [
        ("Kashima", 35.95, 140.66, 10),
        ("Fairbanks", 64.84, -147.72, 140),
        ("Mauna Kea", 19.82, -155.47, 4200),
        ("Pole", -90, 0, 0),
        ("McMurdo", -77.84, 166.67, 150),
        ("Equator", 0, 179, 0),
    ],
    columns=["name", "lat", "lon", "altitude_m"],
)


@pytest.fixture
def network():
    """A study of the settings given, with `satellite` as its one satellite."""

    def open_network(satellite=None, listed=STATIONS, **study):
        satellites = {"sat": satellite} if satellite else {}
        study = {"satellites": list(satellites)} | study
        config = load_config({"stations": "list.csv", "satellites": satellites, "coverage": {"s": study}})
        return Network.open(config, "s", read_stations(listed))

    return open_network
