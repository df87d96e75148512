"""Rain by month, and from year to year

The Deutscher Wetterdienst's gauge at Görlitz gave 5-minute totals from 1993 to 2020. They test how heavy rain
is shared among the months and the years, on which the monthly and bad-year attenuations rest. Nothing was
fitted to them.
"""

import numpy as np

from scintatlas.physics.bad_year import relative_spread
from scintatlas.physics.rain_rate import MonthlyRain
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.sampling import Sites
from validation.base import Comparison

GAUGE, SITE = "Görlitz gauge", Sites.points(lat=[51.16], lon=[14.95])
SHARE_TOLERANCES = {2: 0.155, 5: 0.205, 10: 0.295, 20: 0.345}  # by rate in mm/h


def shares(table):
    """For each rate, each month's time above it over the year's: ours, and the gauge's."""
    climate = ItuMaps(monthly=True)
    rain = MonthlyRain.of(
        rain_mm=climate.field("rain_mm", SITE), temperature_c=climate.at(SITE).temperature_c
    )
    for rate, rows in table("measured/goerlitz_rain_by_month").groupby("rate_mm_h"):
        if rate in SHARE_TOLERANCES:
            year, *months = rows.sort_values("month").percent
            ours = rain.monthly_percent(np.log(rain.rate_mm_h(year)))[:, 0]
            yield rate, ours / year, np.array(months) / year


def spreads(table):
    """For each rate, the standard deviation among years of the time above it, over its mean."""
    for rate, years in table("measured/goerlitz_rain_by_year").groupby("rate_mm_h"):
        if rate in SHARE_TOLERANCES:
            mean, variability = years.percent.mean(), years.rain_mm.std() / years.rain_mm.mean()
            yield relative_spread(percent=mean, rain_variability=variability), years.percent.std() / mean


def check_months(table):
    for rate, ours, measured in shares(table):
        quantity = f"A month's time above {rate:g} mm/h, over the year's"
        yield Comparison(GAUGE, quantity, ours, measured, SHARE_TOLERANCES[rate], "", rms=True)


def check_years(table):
    quantity = "Spread of that time among years, over its mean"
    yield Comparison(GAUGE, quantity, *np.transpose(list(spreads(table))), 0.045, "")


def notes(table):
    rows = "\n".join(
        f"| {rate:g} | {measured.max():.2f} | {ours.max():.2f} | {np.sqrt(np.mean((measured - 1) ** 2)):.2f} "
        f"| {spread:.2f} | {our_spread:.2f} |"
        for (rate, ours, measured), (our_spread, spread) in zip(shares(table), spreads(table), strict=True)
    )
    return f"""
The months come from the built-in climate, and the years' spread from P.678 with the gauge's own yearly
rainfall. **We understate the summer's peak.**

| Rate, mm/h | Peak month over the year | Ours | RMS error if all months were alike | Spread of years | Ours |
|--:|--:|--:|--:|--:|--:|
{rows}
"""
