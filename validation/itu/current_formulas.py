"""The gas and cloud of P.618-14, formula by formula

The estimates are what stands in for the ITU's files when there is no `itu_maps`.
"""

import numpy as np

from scintatlas.physics import gas
from scintatlas.physics.cloud import liquid_db_per_kg_m2
from scintatlas.physics.gas_statistics import Air, coefficients_at, oxygen_height_km, vapour_db_per_kg_m2
from scintatlas.physics.total import total_attenuation_db
from scintatlas.sources import itu_maps
from scintatlas.sources.itu_weather import LEVELS_PERCENT, ItuWeather
from validation import cloud_fit
from validation.base import Comparison
from validation.stations import sites

OXYGEN, VAPOUR = ["a_o", "b_o", "c_o", "d_o"], ["a_v", "b_v", "c_v", "d_v"]


def mean_air(rows):
    return Air(rows.P_mean, rows.T_mean, rows.rho_mean)


def exceeded_air(rows):
    return Air(rows.P_p, rows.T_p, rows.rho_p)


def check_gas(table):
    rows = table("itu/p676_13_statistical")
    lines = itu_maps.oxygen_lines.values
    specific = gas.oxygen_db_km(frequency_ghz=rows.f, **mean_air(rows).for_lines(), lines=lines)
    files = (table(f"itu/p676_13_coefficients_{name}").to_numpy() for name in ("oxygen", "vapour"))
    oxygen, vapour = (np.transpose([coefficients_at(f, rows=file) for f in rows.f]) for file in files)
    height = oxygen_height_km(exceeded_air(rows), coefficients=oxygen)
    per_kg = vapour_db_per_kg_m2(mean_air(rows), coefficients=vapour)
    slant = (specific * height + per_kg * rows.V_p) / np.sin(np.radians(rows.el))
    yield Comparison("P.676-13", "Oxygen's specific attenuation", specific, rows.gamma_o, 1e-4, "%")
    yield Comparison("P.676-13", "Oxygen's equivalent height", height, rows.h_o, 1e-4, "%")
    yield Comparison("P.676-13", "Water vapour's K_V", per_kg, rows.K_v, 1e-4, "%")
    yield Comparison("P.676-13", "Gas on the slant path", slant, rows.gas_db, 1e-4, "%")


def check_cloud(table):
    rows = table("itu/p840_9_cloud")
    per_kg = liquid_db_per_kg_m2(rows.f.to_numpy())
    yield Comparison("P.840-9", "Cloud's K_L", per_kg, rows.K_L, 1e-4, "%")
    slant = per_kg * rows.L / np.sin(np.radians(rows.el))
    yield Comparison("P.840-9", "Cloud on the slant path", slant, rows.cloud_db, 1e-6, "dB")


def check_total(table):
    for name, quantity in (("total", "The total"), ("total_ccdf", "The total from 50 to 0.001 %")):
        rows = table(f"itu/p618_14_{name}")
        ours = total_attenuation_db(**rows[["gas_db", "cloud_db", "rain_db", "scintillation_db"]])
        yield Comparison("P.618-14", f"{quantity}, from its terms", ours, rows.total_db, 1e-6, "dB")


def check_estimated_coefficients(table):
    rows = table("itu/p676_13_statistical")
    zenith_db = []
    for row in rows.itertuples():
        zenith, mean = ItuWeather().zenith_gas(row.f), mean_air(row)
        oxygen = zenith.oxygen_db(mean=mean, exceeded=exceeded_air(row))
        zenith_db.append(oxygen + zenith.water_vapour_db(mean=mean, column_kg_m2=row.V_p))
    ours = zenith_db / np.sin(np.radians(rows.el))
    quantity = "Gas with estimated coefficients, at 14-94 GHz"
    yield Comparison("P.676-13", quantity, ours, rows.gas_db, 1.7, "%", rms=True)
    yield Comparison("P.676-13", quantity, ours, rows.gas_db, 6, "%")


def check_estimated_liquid(table):
    nodes = table("itu/p840_9_sample")
    ours = ItuWeather().liquid_kg_m2(sites(nodes))[0]
    yield Comparison("P.840-9's maps", "Estimated liquid at 5 %", ours, nodes.L_5, 0.064, "kg/m²", rms=True)


def notes(table):
    nodes = table("itu/p840_9_sample")
    liquid = cloud_fit.sample(nodes)[1]
    older = itu_maps.cloud_liquid_kg_m2(sites(nodes), levels=8)[-len(LEVELS_PERCENT) :]

    def row(name, values):
        return f"| {name} | {' | '.join(f'{value:.3f}' for value in values)} |"

    def rms(estimate):
        return np.sqrt(np.mean((estimate - liquid) ** 2, axis=1))

    return f"""
    The estimate of the liquid was fitted to those nodes of P.840-9's maps, and to nothing else. Here each
    node is judged by a fit that saw none of its region of 30° by 45°.

    | Liquid, kg/m² | {" | ".join(f"{percent} %" for percent in LEVELS_PERCENT)} |
    |---|{"--:|" * len(LEVELS_PERCENT)}
    {row("P.840-9's mean", liquid.mean(axis=1))}
    {row("RMS error of the estimate", rms(cloud_fit.held_out(nodes)))}
    {row("RMS error of P.840-8's map in its place", rms(older))}
    """
