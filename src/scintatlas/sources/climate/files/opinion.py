"""A second opinion: a climate beside the ITU's maps, which shows a misread unit, date or axis at a glance.

What is grossly off is refused if it rests on something that we inferred. If the files stated it, it gets a
warning, since a climate of 2100 or a made-up field is legitimate. The thresholds are our own.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from scintatlas.errors import InputError
from scintatlas.sources.climate.files.file_variables import InputVariable, spread
from scintatlas.sources.climate.files.grids import NativeGrid, Rectilinear
from scintatlas.sources.climate.files.origin import Origin
from scintatlas.sources.climate.files.series import Series
from scintatlas.sources.provenance import Provenance, warn
from scintatlas.sources.sampling import Sites

_MOST_NODES = 3000
_GROSS_LAG_MONTHS = 2
_NOTABLE_LAG_MONTHS = 0.8


@dataclass(frozen=True)
class SampledNodes:
    """Some nodes of a grid that have data. `values` has them on its last axis."""

    grid: NativeGrid
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, grid: NativeGrid, layers: np.ndarray) -> SampledNodes | None:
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

    key: Origin
    provenance: Provenance  # with its warnings
    findings: list[str] = field(default_factory=list)

    def doubt_unit(
        self,
        variables: list[InputVariable],
        fault: str,
        likely: list[str] | None = None,
        *,
        gross: bool = True,
        impossible: bool = False,
    ) -> None:
        """`likely` are units that would agree with the ITU's maps."""
        inferred = next((one for one in variables if one.unit_is_inferred), None)
        one = inferred or variables[0]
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
        warn(f"{one.place}, in '{unit}', {fault}. Unless that is meant, set {fix}.")

    def check_layout(
        self,
        series: Series,
        nodes: SampledNodes,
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
            warn(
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
        nodes: SampledNodes,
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
        if any(one.steps and one.steps.counted for one in series.variables):
            fault += ", if its first step is January"
            fix = f"set {self.key}.first_month to the month that it is, probably {-round(lag) % 12 + 1}"
            if abs(lag) >= _GROSS_LAG_MONTHS:
                raise InputError(f"{fault}; {fix}, or to 1 if that is meant")
        elif round(lag) == 1:
            fix = f"check its dates: if each mean is dated at its end, set {self.key}.time_stamps to 'end'"
        else:
            fix = "check its dates"
        warn(f"{fault}. Unless that is meant, {fix}.")
