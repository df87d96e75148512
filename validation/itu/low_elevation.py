"""Fading below 5°"""

import pandas as pd

from scintatlas.physics.refraction import apparent_elevation_deg
from validation.base import Comparison
from validation.stations import pipeline


def check_low_elevation(table):
    for kind in ("deep", "shallow"):
        rows = table(f"itu/p618_14_low_elevation_{kind}")
        ours = pd.concat(
            pipeline(
                lat=r.lat,
                lon=r.lon,
                percent=r.percent,
                altitude_m=r.altitude_m,
                frequency_ghz=r.frequency_ghz,
                elevation_deg=r.elevation_deg,
                antenna_diameter_m=getattr(r, "diameter_m", 1),
                antenna_efficiency=getattr(r, "efficiency", 0.65),
                low_elevation={"p_l": r.p_l, "water_fraction": (r.c0 - 76) / 6},
            )
            for r in rows.itertuples()
        )
        yield Comparison(
            "P.618-14",
            f"{kind.capitalize()} fading, whole pipeline",
            ours.fade_annual_db,
            rows.fade_db,
            0.05,
            "dB",
        )
    apparent = apparent_elevation_deg(elevation_deg=rows.elevation_deg, altitude_km=rows.altitude_m / 1000)
    yield Comparison("P.834", "Apparent elevation", apparent, rows.apparent_elevation_deg, 1e-5, "°")
