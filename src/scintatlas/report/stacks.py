"""The page's maps: which variables, how finely, and to how many digits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from scintatlas.config.grid import GLOBE, Bounds
from scintatlas.export.gridded import open_gridded
from scintatlas.export.scales import Scale, scale_for
from scintatlas.report import wording
from scintatlas.report.encoding import Blobs, in_steps
from scintatlas.report.run import CaseFiles
from scintatlas.report.window import Window
from scintatlas.sources.coastlines import coastlines
from scintatlas.variables import VARIABLES, Kind, Variable, display
from scintatlas.variables.base import AVAILABILITIES
from scintatlas.variables.change import BY_TERM

MAP_CELLS = 270_000  # the most in one map: the globe at 0.5°
PAGE_CELLS = 32_000_000  # in all maps together; a cell takes about a third of a byte
_LEAST_MAP_CELLS = 2_000

# The menu has these first, then their changes, then the rest.
_FIRST = (
    *("required_diameter_m", "required_eirp_dbw", "required_eirp_at_site_dbw", "design_flag", "margin_db"),
    *("availability_percent", "margin_monthly_db", "availability_monthly_percent", "attenuation_monthly_db"),
    *("worst_link_month", "margin_worst_month_db", "margin_bad_year_db", "availability_bad_year_percent"),
    *("availability_all_time_percent", "required_diameter_monthly_m", "required_eirp_monthly_dbw"),
    *("mean_throughput_bps", "throughput_bps", "mean_throughput_monthly_bps", "cn_db"),
    *("time_in_view_percent", "fade_annual_db", "fade_worst_month_db", "fade_db", "sigma_db", "worst_month"),
    *("attenuation_db", "rain_db", "rain_rate_mm_h", "rain_mm", "n_wet", "elevation_deg"),
    *("elevation_not_reached_deg", "satellite_gain_dbi", "satellite_eirp_dbw", "satellite_g_over_t_dbk"),
    "status",
)
_ORDER = (*_FIRST, *(f"delta_{name}" for name in _FIRST), *(variable.name for variable in BY_TERM))
# These have values beyond the service area too.
_EVERYWHERE = ("n_wet", "delta_n_wet", "rain_mm", "delta_rain_mm", "status")
# Every other result is mapped, a new one included.
_NOT_MAPPED = (
    *("temperature_c", "vapour_pressure_hpa", "azimuth_deg", "range_km", "enhancement_annual_db", "gas_db"),
    *("cloud_db", "beam_spreading_db", "xpd_db", "noise_rise_db", "cn0_free_space_dbhz", "pfd_dbw_m2"),
    *("margin_free_space_db", "availability_flag", "channels_per_transponder"),
    *("delta_fade_worst_month_db", "delta_margin_worst_month_db", "delta_gas_db", "delta_cloud_db"),
    *("availability_monthly_flag", "availability_bad_year_flag", "rain_monthly_extrapolated"),
    *("design_monthly_flag", "cn_monthly_db", "throughput_monthly_bps"),
)


@dataclass(frozen=True)
class Stack:
    """Every month and percent of one variable."""

    path: Path
    name: str
    window: Window
    layers: int


def case_stacks(case: CaseFiles, served: Window | None) -> list[Stack]:
    found = {}
    for file in case.files:
        with open_gridded(case.netcdf(file)) as grid:
            for name in (variable.name for variable in grid.variables):
                window = Window.whole(grid) if name in _EVERYWHERE else served
                if window and name not in _NOT_MAPPED:
                    found[name] = Stack(case.netcdf(file), name, window, len(grid.layers(name)))
    if case.scenario.elevation_deg is not None:
        found.pop("elevation_deg", None)
    return [found[name] for name in dict.fromkeys([*_ORDER, *found]) if name in found]


def fitted(stacks: Sequence[Stack]) -> dict[Stack, Window]:
    """Thin the stacks that hold the most cells, and those first, until all fit on the page."""
    windows = {stack: stack.window.thinned(MAP_CELLS) for stack in stacks}
    allowance = float(max((stack.layers for stack in stacks), default=0) * MAP_CELLS)
    while (
        allowance > _LEAST_MAP_CELLS
        and sum(stack.layers * math.prod(window.shape) for stack, window in windows.items()) > PAGE_CELLS
    ):
        allowance *= 0.8
        for stack in windows:
            most = min(max(allowance / stack.layers, _LEAST_MAP_CELLS), MAP_CELLS)
            windows[stack] = stack.window.thinned(most)
    return windows


def _digits(variable: Variable, scale: Scale) -> int:
    """Enough for some hundreds of steps along the scale, within four significant digits."""
    if variable.is_integer:
        return 0
    if variable.kind in AVAILABILITIES:
        return 3
    digits = math.ceil(math.log10(150 / (scale.stops[-1] - scale.stops[0])))
    digits = min(digits, 3 - math.floor(math.log10(max(map(abs, scale.stops)))))
    return min(max(digits, 2 if variable.kind is Kind.REQUIREMENT else 1 if variable.units == "dB" else 0), 4)


def _rests_on_months(variable: Variable) -> bool:
    is_of_one = variable.kind is Kind.MONTH or variable.period == "worst month"
    return is_of_one or "month" in variable.dims or "monthly" in variable.needs


class Atlas:
    """Collects the maps, palettes and coastlines of a page, each once."""

    def __init__(self, blobs: Blobs, stacks: Sequence[Stack]) -> None:
        self._blobs, self._windows = blobs, fitted(stacks)
        self._indices = {stack: index for index, stack in enumerate(self._windows)}
        self._boxes = list(dict.fromkeys(stack.window.grid_box for stack in stacks))
        self._palettes: dict[tuple[str, ...], int] = {}

    def indices(self, stacks: Sequence[Stack]) -> list[int]:
        """In the page's list of maps."""
        return [self._indices[stack] for stack in stacks]

    def content(self) -> dict[str, Any]:
        maps = [self._map(stack, window) for stack, window in self._windows.items()]
        return {"maps": maps, "palettes": list(self._palettes), "bases": list(map(self._base, self._boxes))}

    def _base(self, box: Bounds) -> dict[str, Any]:
        """Coastlines, out to as far beyond the grid as a map's frame can reach."""
        west, south, east, north = box
        span = max(east - west, north - south)
        wraps = span > 90
        reach = (west - 1.5 * span, max(south - span, -90), east + 1.5 * span, min(north + span, 90))
        rings = coastlines(GLOBE if wraps else reach, tolerance_deg=span / 6000)
        step_deg = span / 18000
        return {
            "box": box,
            "wraps": wraps,
            "step": step_deg,
            "blob": self._blobs.rings(rings, step_deg=step_deg),
        }

    def _map(self, stack: Stack, window: Window) -> dict[str, Any]:
        variable = VARIABLES[stack.name]
        with open_gridded(stack.path) as grid:
            layers, basis = grid.layers(stack.name), wording.basis(grid.provenance)
            percents = dict.fromkeys(layer.at.get("percent") for layer in layers)
            series = [
                np.stack([window.read(grid, layer) for layer in layers if layer.at.get("percent") == percent])
                for percent in percents
            ]
        size, unit = wording.scaled(variable, [np.fmax.reduce(months, axis=None) for months in series])
        changed = variable.of if variable.kind is Kind.CHANGE else None
        return {
            "name": stack.name,
            "label": display.label(variable),
            "meaning": wording.meaning(variable, basis),
            "comment": wording.comment(variable),
            "unit": unit,
            "byMonth": "month" in variable.dims,
            "byPercent": "percent" in variable.dims,
            "ownPercents": [*percents] if variable.file == "monthly" and None not in percents else None,
            "isAvailability": variable.kind is Kind.AVAILABILITY,
            "isChangeInAvailability": changed is not None and changed.kind is Kind.AVAILABILITY,
            "restsOnMonths": _rests_on_months(variable),
            "rounded": variable.rounded and f"{variable.rounded} ",
            "base": self._boxes.index(window.grid_box),
            "box": window.box,
            "view": window.view,
            "cell": window.cell_deg,
            "stride": window.stride,
            "shape": window.shape,
            "series": list(self._series(variable, [months / size for months in series])),
        }

    def _series(self, variable: Variable, series: list[np.ndarray]) -> Iterator[dict[str, Any]]:
        """For each percent. Its months share one scale, so that they can be compared."""
        for months in series:
            scale = scale_for(variable, months)
            digits = _digits(variable, scale)
            yield {
                "palette": self._palettes.setdefault(scale.colours, len(self._palettes)),
                "stops": scale.stops,
                "labels": scale.labels,
                "below": scale.below,
                "above": scale.above,
                "digits": digits,
                "layers": [self._blobs.grid(in_steps(month, digits, variable.rounded)) for month in months],
            }
