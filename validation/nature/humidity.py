"""The built-in climate's monthly humidity

The tolerance is half the error of giving every month its station's true annual mean.
"""

import numpy as np

from scintatlas.physics.humidity import wet_refractivity
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.sampling import Sites
from validation.base import skill


def normals(table):
    rows = table("wmo_normals_1991_2020")
    measured = wet_refractivity(
        vapour_pressure_hpa=rows.vapour_pressure_hpa, temperature_c=rows.temperature_c
    )
    return Sites.points(lat=rows.lat[::12], lon=rows.lon[::12]), measured.to_numpy().reshape(-1, 12).T


def check_monthly_estimate(table):
    sites, measured = normals(table)
    ours = ItuMaps(monthly=True).at(sites).n_wet
    quantity = "Monthly N_wet of `source: itu`"
    yield skill("WMO 1991-2020 normals", quantity, ours, measured, "N", naive=measured.mean(axis=0))


def notes(table):
    sites, measured = normals(table)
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
            f"Monthly N_wet at {sites.size:,} stations of the WMO members' 1991-2020 normals",
            "(NOAA NCEI accession 0253808). The estimate's four coefficients were fitted to them.",
            "",
            "| `source` | RMSE, N-units | Bias in the worst month | Worst month named within one |",
            "|---|--:|--:|--:|",
            *lines,
        ]
    )
