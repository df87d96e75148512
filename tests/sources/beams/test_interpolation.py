"""Contours of a known beam give that beam back.

A chord of a parabola between a and b decibels below its peak errs by (√b − √a)²/4: 0.086 dB from 2 to 4.
"""

import pickle

import numpy as np
import pytest
import shapely

from scintatlas.errors import InputError
from scintatlas.sources.sampling import Sites
from tests.sources.beams.made import Lobes, at, elevation_deg, feature, geojson, gxt, opened

LEVELS = [-2, -4, -6, -8, -10]
TOLERANCE_DB = 0.086 + 0.03  # and the drawing of the contours from a half-degree grid
GRID = Sites(np.arange(-85.25, 86), np.arange(-179.75, 180), 1.0)


def assert_gives_back(pattern, truth, *, below=1, tolerance_db=TOLERANCE_DB, mask_deg=2):
    lat, lon = GRID.coordinates()
    wanted, got = truth(lat, lon), pattern.at(GRID)
    seen = elevation_deg(lat, lon, truth.slot) > mask_deg
    inside = seen & (wanted > -9.9) & (wanted < below)
    assert inside.sum() > 100
    np.testing.assert_allclose(got[inside], wanted[inside], atol=tolerance_db)
    assert np.isnan(got[seen & (wanted < -10.1)]).all()
    assert np.isnan(got[elevation_deg(lat, lon, truth.slot) < -2]).all()


def as_lines(lines):
    return [feature("LineString", line, name=f"{level} dB") for level, line in lines]


def test_a_lobe_is_parabolic_from_its_boresight_and_has_no_terraces(tmp_path):
    truth = Lobes(10, (30, 20, 1.5, 0))
    pattern = opened(tmp_path / "beam", gxt(({}, [(0, 20, 30)], truth.lines(LEVELS))))
    assert_gives_back(pickle.loads(pickle.dumps(pattern)), truth)
    assert (np.diff(at(pattern, np.arange(29.5, 15, -0.05), 20)) < 0).all()
    assert (pattern.quantity, pattern.peak_db) == ("relative_db", 0)
    assert [line.level_db for line in pattern.contours] == sorted(LEVELS)
    for level, lon, lat in pattern.contours:
        np.testing.assert_allclose(truth(lat, lon), level, atol=0.03)


def test_an_unmarked_peak_is_estimated_only_where_its_level_is_known(tmp_path):
    truth = Lobes(10, (30, 20, 1.5, 0))
    relative = opened(tmp_path / "relative", geojson(as_lines(truth.lines(LEVELS))))
    assert_gives_back(relative, truth)
    assert "at 30.0°N 20.0°E, an estimate" in relative.description[2]
    features = [feature("LineString", line, eirp_dbw=52 + level) for level, line in truth.lines(LEVELS)]
    absolute = opened(tmp_path / "absolute", geojson(features))
    assert at(absolute, 30, 20) == pytest.approx(50) and absolute.peak_db == 50
    marked = opened(tmp_path / "marked", geojson([*features, feature("Point", [20, 30], eirp_dbw=52)]))
    assert at(marked, 30, 20) == pytest.approx(52, abs=0.01) and marked.peak_db == 52


@pytest.mark.parametrize("mask_deg", [0, 5])
@pytest.mark.parametrize("form", ["lines", "stacked", "bands"])
def test_contours_that_meet_the_limb(tmp_path, form, mask_deg):
    """The limb cuts all but the first."""
    truth = Lobes(10, (40, 35, 2, 0))
    if form == "lines":
        features = as_lines(lines := truth.lines(LEVELS, mask_deg))
        assert sum((line[0] != line[-1]).any() for _, line in lines) == 4
    else:
        areas = truth.areas(LEVELS, bands=form == "bands", mask_deg=mask_deg)
        features = [feature("Polygon", rings, name=f"{level} dB") for level, rings in areas]
    pattern = opened(tmp_path / "beam", geojson(features), lat=40, lon=35)
    assert_gives_back(pattern, truth, mask_deg=mask_deg + 1)


def test_only_open_contours_need_no_peak_unless_there_is_one_level(tmp_path):
    truth = Lobes(10, (60, 10, 3, 0))
    pattern = opened(tmp_path / "many", geojson(as_lines(truth.lines(LEVELS))))
    assert_gives_back(pattern, truth, below=-2)
    one = geojson(as_lines(truth.lines([-4])))
    with pytest.raises(InputError, match=r"which side .* beam\.lat"):
        opened(tmp_path / "one", one)
    assert np.isnan(at(opened(tmp_path / "one", lat=60, lon=10), [50, -20], 10)).tolist() == [False, True]


@pytest.mark.parametrize("form", ["jumping", "continuous", "split lines", "split areas"])
def test_contours_across_180(tmp_path, form):
    truth = Lobes(172, (-20, 178, 2, 0))
    features = []
    for level, line in truth.lines(LEVELS):
        parts = [line if form == "continuous" else line - np.outer(line[:, 0] > 180, [360, 0])]
        if form.startswith("split"):
            whole = shapely.Polygon(line) if form == "split areas" else shapely.LineString(line)
            halves = [shapely.get_parts(whole & shapely.box(west, -90, west + 180, 90)) for west in (0, 180)]
            parts = [
                shapely.get_coordinates(part) - [360 * side, 0] for side in (0, 1) for part in halves[side]
            ]
        if form == "split areas":
            features.append(feature("MultiPolygon", [[part] for part in parts], gain=level))
        else:
            features.append(feature("MultiLineString", parts, gain=level))
    pattern = opened(tmp_path / "beam", geojson(features), slot=172)
    assert_gives_back(pattern, truth)
    assert len(pattern.contours) == 5 and all(
        np.abs(np.diff(line.lon)).max() < 5 for line in pattern.contours
    )


def test_several_peaks_share_levels_and_a_lobe_may_stand_apart(tmp_path):
    truth = Lobes(10, (20, -5, 1.3, 0), (20, 20, 1.3, -1), (-28, 25, 1, -3))
    lines = truth.lines(LEVELS)
    assert [level for level, _ in lines].count(-4) == 3
    pattern = opened(tmp_path / "beam", gxt(({}, [(0, -5, 20), (-1, 20, 20), (-3, 25, -28)], lines)))
    # Where two lobes meet, all that contours 2 dB apart can tell is the band.
    assert_gives_back(pattern, truth, tolerance_db=1)
    assert at(pattern, [20, 20, -28], [-5, 20, 25]) == pytest.approx([0, -1, -3], abs=0.01)
    assert np.isnan(at(pattern, -2, 20))


def square(half, lon=10):
    return (np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * half + [lon, 0]).tolist()


def test_a_contour_within_one_of_its_level_is_a_dip_or_a_hole(tmp_path):
    lines = [(-6, square(20)), (-3, square(15)), (-3, square(6))]
    rim, floor = at(opened(tmp_path / "dip", geojson(as_lines(lines))), [6, 0], 10)
    assert rim == pytest.approx(-3, abs=0.05) and -6 < floor < -4
    hole = opened(tmp_path / "hole", geojson(as_lines([*lines, (-6, square(2))])))
    assert at(hole, [4, 0], 10) == pytest.approx([-4.5, np.nan], abs=0.05, nan_ok=True)


def test_a_site_on_the_outermost_contour_is_inside_and_the_last_point_need_not_repeat(tmp_path):
    pattern = opened(tmp_path / "beam", gxt(({}, [(0, 10, 0)], [(-4, square(5)[:-1])])))
    assert at(pattern, [5, 5.02, 0], [10, 10, 5]) == pytest.approx([-4, np.nan, -4], abs=0.02, nan_ok=True)


def test_beams_with_different_edges_leave_the_ground_between_them_unserved(tmp_path):
    lines = [(-2, square(2, -10)), (-4, square(4, -10)), (-2, square(2, 30)), (-10, square(4, 30))]
    got = at(opened(tmp_path / "beam", geojson(as_lines(lines))), [3, 0, 3], [-10, 10, 30])
    assert got == pytest.approx([-3, np.nan, -6], abs=0.05, nan_ok=True)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([(-2, square(5)), (-4, square(5, 15))], r"cross a higher one .* beam\.select"),
        ([(-2, square(2)), (-4, square(4)), (-4, square(5))], r"beam\.select"),
        ([(-4, square(2)), (-2, square(5))], r"lies within that at -2.* beam\.quantity"),
        ([(-2, [[lon, lon**2 / 50] for lon in range(20)])], "short of the limb"),
        ([(-2, square(5, 120))], "below the horizon"),
        ([(-2, [[45, 120], [50, 120], [50, 125], [45, 120]])], "swapped"),
    ],
)
def test_contours_that_cannot_be_one_beams(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path / "beam", geojson(as_lines(lines)))


def test_a_ring_near_the_limb_that_lacks_its_last_point_is_not_taken_to_be_open(tmp_path):
    turn = np.radians(np.arange(10, 370, 20))
    ring = np.column_stack([10 + 10 * np.sin(turn), 65 + 5 * np.cos(turn)])
    pattern = opened(tmp_path / "beam", geojson(as_lines([(-3, ring)])))
    assert np.isnan(at(pattern, [65, 73], 10)).tolist() == [False, True]
