"""Margins of earth stations with a list of terminals."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from scintatlas.errors import InputError
from scintatlas.studies.interference import pairs as separation_pairs
from scintatlas.studies.interference.study import check

SPHERE = Geod(a=6378200, f=0)


@pytest.fixture
def pairs(bench, tmp_path):
    def run(km, azimuth=0, aim=None, columns=None, **changes):
        """Terminals so far from the station at 48°N 11°E, turned `aim` degrees from it."""
        km, azimuth = np.broadcast_arrays(km, azimuth)
        lon, lat, back = SPHERE.fwd(np.full(km.size, 11), np.full(km.size, 48), azimuth, 1e3 * km)
        table = pd.DataFrame({"name": [f"t{i}" for i in range(km.size)], "lat": lat, "lon": lon})
        if aim is not None:
            table["Azimuth (deg)"] = (back + aim) % 360
        table.assign(**columns or {}).to_csv(tmp_path / "terminals.csv", index=False)
        study = bench(terminals=str(tmp_path / "terminals.csv"), **changes)
        return separation_pairs.pair_margins(study.case, study.stations)

    return run


def test_a_pair_fails_just_where_the_terminal_is_inside_the_contour(bench, pairs):
    random = np.random.default_rng(1)
    table, _ = pairs(random.uniform(60, 400, 800), 100 + random.normal(0, 40, 800))
    inside = shapely.contains_xy(bench().batch.contours().geometry[0], table.terminal_lon, table.terminal_lat)
    clear = table.interference_margin_db.abs() > 0.1
    assert min(inside.sum(), (~inside).sum()) > 100
    assert ((table.interference_margin_db < 0) == inside)[clear].all()
    assert table.interference_margin_db.is_monotonic_increasing


def test_a_terminals_own_aim_power_and_dish_count(pairs):
    columns = {"power_dbw": [None, None, 15, None], "antenna_diameter_m": [None, None, None, 6]}
    table, _ = pairs([200] * 4, aim=np.array([0, -10, 0, 0]), columns=columns)
    table = table.sort_values("terminal")
    change = table.interference_margin_db - table.interference_margin_db.iloc[0]
    assert change.tolist() == pytest.approx([0, table.terminal_gain_dbi.iloc[0] - 7, -10, -6.02], abs=0.02)


def test_columns_as_people_type_them(pairs):
    typed, _ = pairs([200], columns={"Tx Power (dBW)": "−3.5", "Antenna height (m AGL)": 60})
    assert typed.equals(pairs([200], columns={"power_dbw": -3.5, "antenna_height_m": 60})[0])
    assert not typed.equals(pairs([200])[0])


def test_near_and_far_pairs_are_flagged(pairs):
    table, _ = pairs([5000, 1000 - 1e-6, 10, 0.2], 280)
    assert table.regime.tolist() == ["closer_than_1_km", "within_horizon", "scatter", "beyond_1000_km"]
    unknown, seen, edge, far = table.itertuples()
    assert np.isnan(unknown.interference_margin_db)
    assert seen.loss_db == pytest.approx(
        92.45 + 20 * np.log10(4 * 10) - seen.terminal_gain_dbi + 10, abs=0.02
    )
    assert far.interference_margin_db == edge.interference_margin_db


def test_a_long_table_keeps_only_pairs_within_range(pairs, monkeypatch):
    monkeypatch.setattr(separation_pairs, "ALL_ROWS", 1)
    table, provenance = pairs([1500, 300])
    assert table.terminal_name.tolist() == ["t1"]
    assert "left out" in provenance.warnings[0]
    assert pairs([1500, 1600])[0].empty
    monkeypatch.setattr(separation_pairs, "MOST_ROWS", 1)
    with pytest.raises(InputError, match="split a list"):
        pairs([200, 300])


def test_columns_that_do_not_count_are_named(pairs):
    _, provenance = pairs([200], columns={"EIRP dBm": 60, "height": 40, "power_dbw": 0}, victim="terminal")
    assert "no account of 'EIRP dBm', 'height', 'power_dbw'" in provenance.warnings[0]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"azimuth": [10, "NE"]}, "'t1': azimuth is 'NE'"),
        ({"antenna_height_m": [0, 10]}, "'t0'.* from 1 to 1000"),
        ({"azimuth": 1, "az": 2}, "keep one"),
    ],
)
def test_bad_columns_are_refused(pairs, columns, message):
    with pytest.raises(InputError, match=message):
        pairs([200, 300], columns=columns)


def test_check_reads_the_terminals_and_names_their_key(bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("stations.csv", "terminals.csv"):
        (tmp_path / name).write_text("name,lat,lon\na,48,11\n")
    config = bench(terminals="terminals.csv").config
    assert "139.8 dB of loss required" in check(config, [], None)[0]
    (tmp_path / "terminals.csv").write_text("name,p,q\na,48,11\n")
    with pytest.raises(InputError, match=r"interference\.study\.terminals\.columns"):
        check(config, [], None)
