import numpy as np
import pytest

import scintatlas
from scintatlas.atlas.case import Case
from scintatlas.atlas.warnings import warn_of_statuses
from tests.support import LINK, at, config, warned

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
FIXED_GAIN = LINK | {"receiver": LINK["receiver"] | {"gain_dbi": 44}}
SLOW = {"required": {"eb_n0_db": 4, "bit_rate_bps": 45}, "required_cn0_dbhz": None}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"link": LINK | SLOW}, "only 45 bit/s"),
        ({"link": LINK | {"receiver": {"antenna_noise_k": 50, "lna_noise_k": 0.8}}}, "noise figure"),
        ({"link": FIXED_GAIN, "antenna_diameter_m": 0.3}, "a perfect 0.3 m dish has 36.0"),
        ({"link": LINK | {"receiver": {"g_over_t_dbk": 40}}}, "system noise of 2.2 K"),
        ({"link": LINK | {"receiver": {"g_over_t_dbk": 20}}, "antenna_diameter_m": 12}, "a 12 m dish"),
        ({"antenna_diameter_m": 120}, "if that is in cm, write 1.2"),
        ({"link": FIXED_GAIN, "own": {"antenna_diameter_m": [0.6]}}, "keep its gain_dbi"),
        ({"satellite": "geo", "own": {"elevation_deg": [30]}}, "below the horizon at 1 of"),
    ],
)
def test_a_likely_slip_is_computed_with_a_warning(changes, message):
    with pytest.warns(UserWarning, match=message):
        assert at(-34, 151, **changes).status.item() == 0


def test_a_sound_link_has_no_warning():
    assert at(-34, 151, link=FIXED_GAIN).margin_db.notna().all()


def test_sites_without_results_are_counted():
    case = Case.open(scintatlas.load_config(config()), climate="c", scenario="s")
    assert warned(warn_of_statuses, case, [np.array([0, 1, 2, 3])], of="cells") == ()
    assert (
        "of 4 stations: 1 with status 3" in warned(warn_of_statuses, case, [np.arange(4)], of="stations")[0]
    )
    unserved = warned(warn_of_statuses, case, [np.ones((2, 2), int), np.array([2])], of="cells")[0]
    assert "of 5 cells none is served: 4 with status 1" in unserved


@pytest.mark.parametrize(
    ("lat", "lon", "altitude_m", "text"),
    [(41.9, 12.5, 9000, r"8,9\d\d m above its terrain"), (29.65, 91.1, 0, r"3,\d\d\d m below its terrain")],
)
def test_a_site_far_from_its_terrain_is_warned_of(lat, lon, altitude_m, text):
    with pytest.warns(UserWarning, match=text):
        at(lat, lon, own={"altitude_m": altitude_m})


@pytest.mark.filterwarnings("error")
def test_a_summit_is_not():
    """Mauna Kea."""
    at(19.82, -155.47, own={"altitude_m": 4205})
