"""The embedded monthly climate against measurements, and Karasawa's model against its paper."""

import numpy as np
import pandas as pd

import scintatlas
from scintatlas.physics.humidity import wet_refractivity
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.sampling import Sites
from validation.base import Comparison


def normals(reference):
    rows = pd.read_csv(reference / "wmo_normals_1991_2020.csv")
    measured = wet_refractivity(
        vapour_pressure_hpa=rows.vapour_pressure_hpa, temperature_c=rows.temperature_c
    )
    return Sites.points(lat=rows.lat[::12], lon=rows.lon[::12]), measured.to_numpy().reshape(-1, 12).T


def check_monthly_estimate(reference):
    sites, measured = normals(reference)
    ours = ItuMaps(monthly=True).at(sites).n_wet
    yield Comparison(
        "WMO 1991-2020 normals", "Monthly N_wet of `source: itu`", ours, measured, 7.9, "N", rms=True
    )


def check_karasawa(reference):
    """On the reference link σ_X is σ_ref, which eqs 4-6 give from the paper's own climates."""
    rows = pd.read_csv(reference / "karasawa_station_climate.csv")
    t, humidity = rows.temperature_c, rows.relative_humidity_percent
    sigma_ref = 0.15 + 5.2e-3 * 3730 * humidity * 6.11 * np.exp(19.7 * t / (t + 273)) / (t + 273) ** 2
    scenario = {"frequency_ghz": 11.5, "elevation_deg": 6.5, "antenna_diameter_m": 7.6, "model": "karasawa"}
    ours = scintatlas.evaluate_stations({"percents": [1], "scenarios": {"s": scenario}}, "itu", "s", rows)
    worst = 3.0 * sigma_ref.groupby(rows.name, sort=False).max()
    yield Comparison(
        "Karasawa and Yasukawa",
        "σ_X on the reference link, whole pipeline",
        ours.fade_worst_month_db,
        worst,
        1,
        "%",
    )


def section(reference):
    sites, measured = normals(reference)
    lines = []
    for name, monthly in (("itu", True), ("itu-annual", False)):
        ours = ItuMaps(monthly=monthly).at(sites).n_wet
        error, bias = (
            np.sqrt(np.mean((ours - measured) ** 2)),
            np.mean(ours.max(axis=0) - measured.max(axis=0)),
        )
        apart = (ours.argmax(axis=0) - measured.argmax(axis=0) + 6) % 12 - 6
        near = f"{100 * np.mean(abs(apart) <= 1):.0f} % of stations" if monthly else ""
        lines.append(f"| `{name}` | {error:.1f} | {bias:+.1f} | {near} |")
    return "\n".join(
        [
            "## The embedded climates",
            "",
            f"Monthly N_wet at {sites.size:,} stations of the WMO members' 1991-2020 normals",
            "(NOAA NCEI accession 0253808). The estimate's four coefficients were fitted to them.",
            "",
            "| `source` | RMSE, N-units | Bias in the worst month | Worst month named within one |",
            "|---|--:|--:|--:|",
            *lines,
        ]
    )
