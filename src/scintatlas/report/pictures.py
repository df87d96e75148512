"""Which maps are saved in results/maps/, and under what names."""

from pathlib import Path

import numpy as np

from scintatlas.export.gridded import open_gridded
from scintatlas.export.scales import scale_for
from scintatlas.report import wording
from scintatlas.report.answers import Answer
from scintatlas.report.figures import MAP_CELLS, MapFigure
from scintatlas.report.window import Window
from scintatlas.variables import VARIABLES, display

_TITLES = {
    "n_wet": ("Wet refractivity in {month}", "N_wet"),
    "sigma_db": ("Scintillation intensity in {month}", "σ"),
    "fade_annual_db": ("Scintillation fade exceeded for {percent} of {basis}", "Fade"),
    "attenuation_db": ("Total attenuation exceeded for {percent} of {basis}", "Attenuation"),
    "margin_db": ("Link margin kept for {rest} of {basis}", "Margin; the link closes from 0 up"),
    "availability_percent": ("Share of {basis} for which the link closes", "Availability"),
    "margin_monthly_db": ("Link margin kept for {rest} of {month}", "Margin; the link closes from 0 up"),
    "attenuation_monthly_db": ("Total attenuation exceeded for {percent} of {month}", "Attenuation"),
    "required_diameter_m": (
        "Smallest dish for an availability of {design}",
        "Diameter; empty where none suffices",
    ),
    "required_eirp_dbw": ("Least EIRP for an availability of {design}", "EIRP; empty where none suffices"),
    "mean_throughput_bps": ("Mean rate over {basis}", "Rate"),
    "worst_link_month": ("The calendar month in which the link is worst", "Month"),
    "delta_fade_annual_db": (
        "Change from {baseline} in the scintillation fade at {percent}",
        "Change in fade",
    ),
    "delta_margin_db": ("Change from {baseline} in the margin at {percent}", "Change in margin"),
}


def save_maps(answer: Answer, folder: Path, *, with_climate: bool) -> None:
    """At the headline percent, and in the worst month."""
    case = answer.case
    if with_climate:
        _save(answer, "n_wet", folder / case.climate)
    if answer.service.cells:
        linked = ["margin_db", "availability_percent"] if case.scenario.has_margin else ["attenuation_db"]
        changed = [
            "delta_margin_db" if case.scenario.has_margin else "delta_fade_annual_db"
        ] * case.is_compared
        asked = ([answer.design.name] if answer.design else []) + ["mean_throughput_bps"] * bool(answer.rate)
        monthly = [
            "margin_monthly_db" if case.scenario.has_margin else "attenuation_monthly_db",
            "worst_link_month",
        ]
        for name in ("sigma_db", "fade_annual_db", *linked, *changed, *monthly * case.has_months, *asked):
            _save(answer, name, folder / case.climate / case.name)


def _save(answer: Answer, name: str, folder: Path) -> None:
    run, case, variable = answer.run, answer.case, VARIABLES[name]
    with open_gridded(case.netcdf(variable.file)) as grid:
        month = answer.worst_month if variable.file == "monthly" else answer.scintillation_month
        percents = grid.axis("percent") if "percent" in variable.dims else run.config.percents
        percent = percents[display.nearest(percents, run.config.percents[run.headline])]
        wanted = {"month": month + 1, "percent": percent}
        layer = next(layer for layer in grid.layers(name) if layer.at.items() <= wanted.items())
        window = (Window.whole(grid) if name == "n_wet" else answer.window).thinned(MAP_CELLS)
        values = window.read(grid, layer)
    if np.isnan(values).all():
        return
    (title, legend), (size, unit) = _TITLES[name], wording.scaled(variable, values)
    values = values / size
    title = title.format(
        month=display.MONTH_NAMES[month]
        + (" in view" if answer.in_view and variable.file == "monthly" else ""),
        percent=wording.percent(percent),
        rest=wording.percent(100 - percent),
        basis=answer.basis,
        design=answer.design.availability if answer.design else "",
        baseline=run.config.baseline,
    )
    climate = f"climate {case.climate}" + " (months estimated)" * answer.has_estimated_months
    phrases = [wording.sentence(climate)] if name == "n_wet" else [case.name, *answer.terminal, climate]
    figure = MapFigure(window.view, title=title, subtitle=" · ".join(phrases))
    figure.raster(
        values, window, scale_for(variable, values), legend=f"{legend} ({unit})" if unit else legend
    )
    figure.footprint([] if name == "n_wet" else answer.footprint)
    figure.stations(run.stations)
    figure.save(folder / f"{layer.name}.png")
