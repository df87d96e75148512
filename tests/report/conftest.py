import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import unavailable
from tests.report.support import NAMED, make_results
from tests.support import LINK, command, save, scenario, write_climate

_FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
PACIFIC = scenario(frequency_ghz=12, satellite="pacific", link=LINK | {"required_cn0_dbhz": 88})


@pytest.fixture(scope="session")
def globe(tmp_path_factory):
    """Every kind of scenario at 3°, with 2,000 stations in the north whose list has a column margin_db."""
    folder, random = tmp_path_factory.mktemp("report-globe"), np.random.default_rng(5)
    many = pd.DataFrame({"lat": random.uniform(50, 80, 1994), "lon": random.uniform(-180, 180, 1994)})
    many = many.round(3).assign(name=[f"site {i:04d}" for i in many.index], margin_db=7)
    many.loc[0, "antenna_diameter_m"] = 0.05  # too small for any link to close
    pd.concat([NAMED, many]).to_csv(folder / "stations.csv", index=False)
    settings = {
        "grid": {"resolution_deg": 3},
        "percents": [0.01, 0.1, 1, 50],
        "stations": "stations.csv",
        "satellites": {
            "pacific": {"longitude_deg": 178},
            "leo": {"altitude_km": 1200, "inclination_deg": 53},
        },
        "scenarios": {
            "pacific": PACIFIC,
            "no link": scenario(path={"ionosphere": {"vertical_tec_tecu": 50}, "excess_path": True}),
            "unserved": scenario(min_elevation_deg=40, link=LINK),
            "grazing": PACIFIC | {"model": "karasawa", "min_elevation_deg": 0},
            "moving": PACIFIC | {"satellite": "leo", "link": LINK | {"transmitter": {"eirp_dbw": 25}}},
        },
    }
    return make_results(folder, settings)


@pytest.fixture(scope="session")
def region(tmp_path_factory):
    """By the workflow itself: a region across 180°, with a baseline and a study."""
    folder = tmp_path_factory.mktemp("report-region")
    NAMED.to_csv(folder / "stations.csv", index=False)
    settings = {
        "grid": {"resolution_deg": 0.5, "bounds": [160, -30, -164, -10]},
        "percents": [0.3, 1],
        "formats": ["report"],
        "stations": "stations.csv",
        "climates": {"itu": {"source": "itu"}, "standard": write_climate(folder / "even.nc")},
        "baseline": "standard",
        "satellites": {"pacific": {"longitude_deg": 178}},
        "scenarios": {"fiji ku": PACIFIC},
        "coverage": {"leo": {"altitudes_km": [1000], "stations": ["Suva", "Apia"]}},
    }
    save(folder, settings)
    command(folder, "run", "--cores", "2")
    return folder / "results"


@pytest.fixture(scope="module")
def browser():
    if (path := shutil.which("chromium")) is None:
        unavailable("needs Debian's chromium")
    with sync_playwright() as playwright:
        expect.set_options(timeout=30_000)
        launched = playwright.chromium.launch(executable_path=path, args=_FLAGS.split())
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """Opens a report. Anything on the console, or any request, fails the test."""
    faults, pages = [], []

    def open_report(results, width=1280):
        page, url = (
            browser.new_page(viewport={"width": width, "height": 900}),
            (results / "report.html").as_uri(),
        )
        pages.append(page)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda r: r.url == url or r.url.startswith("data:") or faults.append(r.url))
        page.goto(url)
        page.wait_for_selector("body[data-state=ready]")
        return page

    yield open_report
    for page in pages:
        page.close()
    assert faults == []
