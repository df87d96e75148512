"""A second opinion: a climate beside the ITU's maps, which shows a misread unit, date or axis at a glance.

What is grossly off is refused if it rests on something that we inferred. If the files stated it, it gets a
warning, since a climate of 2100 or a made-up field is legitimate. The thresholds are our own.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from scintatlas.errors import InputError
from scintatlas.physics.humidity import LAPSE_K_PER_KM, wet_refractivity
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.files.fields import Field, spread
from scintatlas.sources.climate.files.grids import Grid, Rectilinear
from scintatlas.sources.climate.files.plan import Plan
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.climate.files.units import parse_unit
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.sampling import Sites

_MOST_NODES = 3000
_GROSS_K = 15
_GROSS_N_WET = 2.5  # a ratio
_GROSS_LAG_MONTHS = 2
_NOTABLE_LAG_MONTHS = 0.8
_TEMPERATURE_UNITS = ("K", "degC", "degF", "0.1 degC", "0.1 K")


@dataclass(frozen=True)
class Nodes:
    """Some nodes of a grid that have data. `values` has them on its last axis."""

    grid: Grid
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, grid: Grid, layers: np.ndarray) -> Nodes | None:
        held = np.flatnonzero(np.isfinite(layers).all(axis=0))
        rows, columns = np.divmod(held[spread(held.size, _MOST_NODES)], grid.shape[1])
        return cls(grid, rows, columns, layers[:, rows, columns].astype(float)) if held.size else None

    def _at(self, rows: np.ndarray, columns: np.ndarray) -> Sites:
        grid = self.grid
        if isinstance(grid, Rectilinear):
            return Sites.points(lat=grid.lat.nodes[rows], lon=grid.lon.nodes[columns])
        return Sites.points(lat=grid.lat[rows, columns], lon=grid.lon[rows, columns])

    @property
    def sites(self) -> Sites:
        return self._at(self.rows, self.columns)

    def misplaced(self) -> dict[str, Sites]:
        """Where the values would belong, after each of the usual slips with coordinates."""
        places = {
            "upside down": self._at(-1 - self.rows, self.columns),
            "mirrored east to west": self._at(self.rows, -1 - self.columns),
        }
        if isinstance(self.grid, Rectilinear) and self.grid.lon.periodic:
            for name, sites in (("", self.sites), ("upside down and ", places["upside down"])):
                places[f"{name}180° out in longitude"] = Sites.points(lat=sites.lat, lon=sites.lon + 180)
        return places

    def mean(self, values: np.ndarray) -> float:
        """By area, and over any other axis."""
        weights = np.maximum(np.cos(np.radians(self.sites.lat)), 1e-3)
        return float(np.average(values, weights=weights, axis=-1).mean())

    def rms(self, values: np.ndarray) -> float:
        return self.mean(values**2) ** 0.5


@dataclass
class Opinion:
    """`findings` are phrases for `check`. `key` is where the config holds the climate."""

    key: str
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def doubt_unit(
        self,
        fields: list[Field],
        fault: str,
        likely: list[str] | None = None,
        *,
        gross: bool = True,
        impossible: bool = False,
    ) -> None:
        """`likely` are units that would agree with the ITU's maps."""
        inferred = next((one for one in fields if one.unit_is_inferred), None)
        one = inferred or fields[0]
        unit, fix = one.unit[0] if one.unit else one.stated, one.setting
        if likely:
            fix += " to " + " or ".join(f"'{name}'" for name in likely)
        if inferred and gross:
            raise InputError(
                f"{one.place}, taken to be in '{unit}', {fault}; set {fix}"
                + (f", or to '{unit}' if that is meant" if likely else " to its unit")
            )
        if impossible:
            raise InputError(f"{one.place}, in '{unit}', {fault}; set {fix}")
        self.warnings.append(f"{one.place}, in '{unit}', {fault}. Unless that is meant, set {fix}.")

    def check_layout(
        self,
        series: Series,
        nodes: Nodes,
        own: np.ndarray,
        itu_at: Callable[[Sites], np.ndarray],
        noise: float,
    ) -> bool:
        """Whether it is the right way up. Misfits below `noise` tell nothing."""

        def misfit(sites: Sites) -> float:
            difference = own - itu_at(sites)
            return nodes.rms(difference - np.array([[nodes.mean(month)] for month in difference]))

        upright = misfit(nodes.sites)
        turned, how = min((misfit(sites), how) for how, sites in nodes.misplaced().items())
        if upright > noise and turned < 0.6 * upright:
            self.findings.append(f"seems {how}")
            self.warnings.append(
                f"{series.label} seems to lie {how}, as it then fits the ITU's maps far better. "
                "Check that its values are in the order of its coordinates."
            )
            return False
        clear = turned > 1.2 * upright and turned > noise / 4
        self.findings.append("the right way up" if clear else "too even or small to tell which way up")
        return True

    def check_seasons(
        self,
        series: Series,
        nodes: Nodes,
        own: np.ndarray,
        itu: np.ndarray,
        *,
        swing: float,
        exact: bool = True,
    ) -> None:
        """By the yearly harmonic, where both swing by `swing`. Its phase may be `exact` to a month."""
        wave = np.exp(-2j * np.pi * np.arange(12) / 12) / 6
        ours, theirs = wave @ own, wave @ itu
        product = theirs * ours.conj()
        joint = complex(nodes.mean(product.real), nodes.mean(product.imag))
        sizes = nodes.rms(np.abs(ours)), nodes.rms(np.abs(theirs))
        if min(sizes) < swing or abs(joint) < 0.6 * sizes[0] * sizes[1]:
            self.findings.append("seasons too weak to compare")
            return
        lag = float(np.angle(joint)) * 6 / np.pi
        timing = f"{abs(lag):.1f} months {'late' if lag > 0 else 'early'}"
        self.findings.append("seasons in step" if abs(lag) < 0.25 else f"seasons {timing}")
        if abs(lag) < (_NOTABLE_LAG_MONTHS if exact else _GROSS_LAG_MONTHS):
            return
        fault = f"{series.label} has its seasons {timing} by the ITU's maps"
        if any(one.steps and one.steps.counted for one in series.fields):
            fault += ", if its first step is January"
            fix = f"set {self.key}.first_month to the month that it is, probably {-round(lag) % 12 + 1}"
            if abs(lag) >= _GROSS_LAG_MONTHS:
                raise InputError(f"{fault}; {fix}, or to 1 if that is meant")
        elif round(lag) == 1:
            fix = f"check its dates: if each mean is dated at its end, set {self.key}.time_stamps to 'end'"
        else:
            fix = "check its dates"
        self.warnings.append(f"{fault}. Unless that is meant, {fix}.")


def compare_air(plan: Plan, layers: np.ndarray) -> Opinion:
    """`layers` start with twelve temperatures and twelve vapour pressures on the plan's grid."""
    opinion, nodes, maps = Opinion(plan.key), Nodes.of(plan.grid, layers[:24]), ItuMaps(monthly=True)
    if nodes is None:
        return opinion
    series, itu, temperature_c = plan.temperatures[0], maps.at(nodes.sites), nodes.values[:12]
    n_wet = wet_refractivity(vapour_pressure_hpa=nodes.values[12:], temperature_c=temperature_c)
    (own_c, itu_c), (own_n, itu_n) = (
        map(nodes.mean, pair) for pair in ((temperature_c, itu.temperature_c), (n_wet, itu.n_wet))
    )
    opinion.findings += [f"{own_c:.1f} °C against {itu_c:.1f}", f"N_wet {own_n:.0f} against {itu_n:.0f}"]
    if not opinion.check_layout(series, nodes, temperature_c, lambda s: maps.at(s).temperature_c, noise=2):
        return opinion
    fields = [one for each in plan.temperatures for one in each.fields]
    peaks_k = LAPSE_K_PER_KM * nodes.mean(np.maximum(relief_km(nodes.sites), 0))
    misfit_k = nodes.rms(temperature_c - itu.temperature_c)
    likely = _better_units(fields, nodes, itu.temperature_c, within_k=misfit_k / 2)
    fault = (
        f"has a mean of {own_c:.1f} °C where the ITU's maps have {itu_c:.1f}, "
        f"and is {misfit_k:.0f} K off in a typical month"
    )
    if not -_GROSS_K - peaks_k < own_c - itu_c < _GROSS_K or (likely and misfit_k > _GROSS_K + peaks_k):
        opinion.doubt_unit(fields, fault, likely)
        return opinion
    # Near 30 °C, kelvin and tenths of a degree are nearly the same numbers.
    if likely and misfit_k > _GROSS_K / 3 + peaks_k and any(one.unit_is_inferred for one in fields):
        opinion.doubt_unit(fields, fault, likely, gross=False)
    opinion.check_seasons(series, nodes, temperature_c, itu.temperature_c, swing=2.5)
    # Polar and mountain air is so dry that a ratio alone would exaggerate.
    if not np.exp(-peaks_k / 15) / _GROSS_N_WET < (own_n + 3) / (itu_n + 3) < _GROSS_N_WET:
        fault = f"gives a mean N_wet of {own_n:.1f} where the ITU's maps have {itu_n:.0f}"
        opinion.doubt_unit(plan.humidity.fields, fault)
    return opinion


def relief_km(sites: Sites) -> np.ndarray:
    """Height above the surrounding land, which the ITU's coarser maps stand for."""
    offsets = (-0.5, 0, 0.5)
    around = [
        itu_maps.altitude_km(Sites.points(lat=np.clip(sites.lat + north, -90, 90), lon=sites.lon + east))
        for north in offsets
        for east in offsets
    ]
    return itu_maps.altitude_km(sites) - np.mean(around, axis=0)


def _better_units(fields: list[Field], nodes: Nodes, itu_c: np.ndarray, *, within_k: float) -> list[str]:
    """The unit in which the stored numbers come nearest to the ITU's temperature, if that is near."""
    used = next(one.unit[1] for one in fields if one.unit)
    stored = (nodes.values[:12] - used.offset) / used.scale
    units = {name: unit for name in _TEMPERATURE_UNITS if (unit := parse_unit(name, "temperature"))}
    misfit, name = min((nodes.rms(stored * u.scale + u.offset - itu_c), name) for name, u in units.items())
    return [name] if misfit < min(within_k, _GROSS_K / 2) else []
