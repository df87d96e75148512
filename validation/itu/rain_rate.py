"""The rain rate from monthly rainfall and temperature"""

import numpy as np

from scintatlas.physics.rain_rate import MonthlyRain
from validation.base import Comparison


def check_rates(table):
    rows, months = table("itu/p837_7_annex1_rate"), table("itu/p837_7_annex1_months").groupby(["lat", "lon"])
    ours = []
    for row in rows.itertuples():
        site = months.get_group((row.lat, row.lon))
        rain = MonthlyRain.of(**{name: site[[name]].to_numpy() for name in ("rain_mm", "temperature_c")})
        ours.append([rain.annual_probability_percent.item(), rain.rate_mm_h(row.p).item()])
    probability, rate = np.transpose(ours)
    wet = rows.rate_mm_h > 0
    yield Comparison("P.837-7", "Probability of rain", probability, rows.p0_percent, 1e-6, "points")
    yield Comparison(
        "P.837-7", "Rain rate", np.where(wet, rate, 1 + rate), rows.rate_mm_h.where(wet, 1), 0.002, "%"
    )
