"""The link's months, a bad year and the change by term, as the page shows them."""

import calendar

import pandas as pd
from playwright.sync_api import expect

from tests.report.support import cells, gridded, near, number, point_at, settled, show, weights


def test_the_monthly_map_steps_through_its_own_months_and_percents(seasons, visit):
    page, monthly = visit(seasons), gridded(seasons, "ka", "monthly")
    worst = max(range(1, 13), key=lambda m: ((monthly.worst_link_month == m) * weights(monthly)).sum())
    expect(page.locator("#case-0 .facts")).to_contain_text(f"{calendar.month_name[worst]} for the link")
    page.click("#case-0 a[data-map=margin_monthly_db]")
    for button, month, percent in (
        (None, worst, 0.1),
        ("month", worst % 12 + 1, 0.1),
        ("percent", worst % 12 + 1, 0.5),
    ):
        if button:
            page.click(f"#maps .{button} [data-step='1']")
        settled(page)
        lat, lon, text = point_at(page, 0.5, 0.3)
        expected = monthly.margin_monthly_db.sel(lat=lat, lon=lon, month=month, percent=percent)
        assert number(text) == near(expected - 0.05, 0.0501)
        expect(page.locator("#maps .meaning")).to_contain_text(
            f"{100 - percent:g}\u00a0% of the calendar month"
        )
    show(page, variable="margin_db")
    expect(page.locator("#maps .percent output")).to_have_text("0.1\u00a0%")
    assert (seasons / f"maps/itu/ka/margin_monthly_db_m{worst:02d}_p0_1.png").is_file()


def test_a_station_has_its_availability_by_month_and_the_cause(seasons, visit):
    page = visit(seasons)
    page.click("#station-table tbody tr:has-text('Perth')")
    expect(page.locator("#station h3")).to_have_text("Perth")
    table = pd.read_parquet(seasons / "itu/ka/stations_monthly.parquet").query(
        "name == 'Perth' and percent == 0.1"
    )
    rows = {row[0]: row[1:] for row in cells(page.locator("#station .by-month tbody tr"))}
    assert [*map(number, rows["Margin, dB"])] == near(table.margin_monthly_db, 0.0051)
    assert [*map(number, rows["Rain, dB"])] == near(table.rain_monthly_db, 0.0051)
    assert [*map(number, rows["Availability, %"])] == near(
        table.availability_monthly_percent - 0.0005, 0.00051
    )
    worst = table.availability_monthly_percent.argmin()
    assert worst + 1 in (5, 6, 7) and rows["Main cause"][worst] == "Rain"
    station = page.locator("#station")
    expect(station).to_contain_text(f"The link by month: worst in {calendar.month_name[worst + 1]}")
    expect(station).to_contain_text("worst for scintillation in February")
    expect(station.locator(".verdict")).to_contain_text("only one in 10 is worse")
    expect(page.locator("#station-table thead")).to_contain_text("Worst monthfor the link")


def test_the_page_names_the_edition_and_its_error_and_splits_the_change(seasons, visit):
    page = visit(seasons, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator("#case-0 .setup")).to_contain_text("P.618-14")
    expect(page.locator("#case-2 .setup")).to_contain_text("the climate drives gas, rain, scintillation")
    assert page.inner_text("main").count("33\u00a0% of the attenuation") == 1
    change = gridded(seasons, "ka", "change", "future").delta_margin_by_rain_db.sel(percent=0.1)
    rows = {row[0]: row[1] for row in cells(page.locator("#change article:has-text('on future') tbody tr"))}
    assert number(rows["Margin by rain, 0.1 %, dB"]) == near(change.weighted(weights(change)).mean(), 0.00051)


def test_a_scenarios_warnings_stand_beside_each_availability(globe, visit):
    page, warning = visit(globe), "Karasawa's model was verified up to 30°"
    expect(page.locator("#case-3 .headline ~ .warning").filter(has_text=warning)).to_have_count(1)
    show(page, scenario="grazing")
    expect(page.locator("#station")).to_contain_text(warning)
