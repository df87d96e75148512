"""Attenuation by P.618-13

Its rain, scintillation and XPD are also those of P.618-14.
"""

import numpy as np
import pandas as pd

from scintatlas.physics import gas, rain
from scintatlas.sources import itu_maps
from validation.base import Comparison
from validation.stations import each_row


def check_scintillation_and_rain(table):
    rows = table("itu/p618_13_rain_scintillation")
    # This table joins two of the ITU's sheets: beside rain at 29 GHz stands scintillation at 20 GHz.
    both = pd.concat([rows.replace({"f": {29: 20}}), table("itu/p618_13_total")])
    ours = each_row(both).fade_annual_db
    yield Comparison("P.618-13", "Scintillation, whole pipeline", ours, both.A_scin, 0.001, "dB")
    a001 = [
        rain.reference_rain_db(
            frequency_ghz=r.f,
            elevation_deg=r.el,
            tilt_deg=r.tau,
            rain_rate_mm_h=r.R001,
            rain_depth_km=r.Ls * np.sin(np.radians(r.el)),
            lat_deg=r.lat,
        )
        for r in rows.itertuples()
    ]
    tropical = rain.tropical_term(elevation_deg=rows.el, lat_deg=rows.lat)
    formula = rain.rain_db(reference_db=np.array(a001), tropical_term=tropical, percent=rows.p)
    yield Comparison("P.618-13", "Rain, from the tabulated rate", formula, rows.A_rain, 1e-6, "dB")


def check_total(table):
    rows = table("itu/p618_13_total")
    ours = each_row(rows)
    yield Comparison("P.618-13", "Total, whole pipeline", ours.attenuation_db, rows.A_total, 0.02, "dB")
    yield Comparison("P.618-13", "Rain, whole pipeline", ours.rain_db, rows.A_rain, 0.02, "dB")
    yield Comparison("P.676-12", "Gas, whole pipeline", ours.gas_db, rows.A_gas_1, 0.001, "dB")
    yield Comparison("P.840-8", "Cloud, whole pipeline", ours.cloud_db, rows.A_clouds_1, 1e-5, "dB")


def check_cross_polarisation(table):
    rows = table("itu/p618_13_xpd")
    ours = [
        rain.cross_polar_discrimination_db(
            rain_db=r.Ap, frequency_ghz=r.f, elevation_deg=r.el, tilt_deg=r.tau, percent=r.p
        )
        for r in rows.itertuples()
    ]
    yield Comparison("P.618-13", "XPD", ours, rows.XPD, 1e-6, "dB")


def check_gas(table):
    oxygen, water = itu_maps.oxygen_lines.values, itu_maps.water_lines.values

    def air(rows):
        return {
            "frequency_ghz": rows.f,
            "pressure_hpa": rows.P,
            "temperature_k": rows["T"],
            "density_g_m3": rows.rho,
        }

    def zenith_water(rows):
        factor = [
            gas.water_vapour_altitude_factor(frequency_ghz=r.f, altitude_km=r.h) for r in rows.itertuples()
        ]
        return gas.zenith_water_vapour_db(frequency_ghz=rows.f, column_kg_m2=rows.V_t, lines=water) * factor

    rows = table("itu/p676_12_specific_attenuation")
    ours = [gas.oxygen_db_km(**air(rows), lines=oxygen), gas.water_vapour_db_km(**air(rows), lines=water)]
    yield Comparison("P.676-12", "Specific attenuation", ours, [rows.gamma0, rows.gammaw], 1e-6, "dB/km")
    rows = table("itu/p676_12_zenith_water_vapour")
    yield Comparison("P.676-12", "Zenith water vapour", zenith_water(rows), rows.Aw, 1e-8, "dB")
    rows = table("itu/p676_12_slant_path")
    height_km = gas.oxygen_heights_km(**air(rows)).min(axis=0)
    zenith = gas.oxygen_db_km(**air(rows), lines=oxygen) * height_km + zenith_water(rows)
    yield Comparison("P.676-12", "Slant path", zenith / np.sin(np.radians(rows.el)), rows.A_gas, 1e-8, "dB")


def check_rain_coefficients(table):
    rows = table("itu/p838_3_rain_coefficients")
    ours = [
        rain.rain_coefficients(frequency_ghz=r.f, elevation_deg=r.el, tilt_deg=r.tau)
        for r in rows.itertuples()
    ]
    yield Comparison("P.838-3", "k and α", ours, rows[["k", "alpha"]], 1e-8, "")
