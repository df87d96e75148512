"""Named results at a batch of sites: a tile of a grid, some stations, or one point."""

from collections.abc import Callable, Sequence

import numpy as np

from scintatlas.arrays import Array, keep_freed_memory, take_sites
from scintatlas.atlas.case import Case
from scintatlas.atlas.pointing import Pointing, pointing_from
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results import RESULTS
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.link.margin import MOST_PERCENT
from scintatlas.variables import VARIABLES, Status
from scintatlas.variables.atlas import ATTENUATION, SCINTILLATION

FILES = ("climate", "scintillation", "margin", "monthly")

# Sites have these whether or not they are served.
_CLIMATE: dict[str, Callable[[SiteClimate], Array]] = {
    "temperature_c": lambda local: local.months.temperature_c,
    "vapour_pressure_hpa": lambda local: local.months.vapour_pressure_hpa,
    "n_wet": lambda local: local.months.n_wet,
    "rain_mm": lambda local: local.rain_mm,
}
_GEOMETRY: dict[str, Callable[[Pointing], Array]] = {
    "elevation_deg": lambda pointing: pointing.elevation_deg,
    "azimuth_deg": lambda pointing: pointing.azimuth_deg,
    "range_km": lambda pointing: pointing.range_km,
    "time_in_view_percent": lambda pointing: pointing.time_in_view_percent,
}
_DECLARED = {
    variable.name for variable in VARIABLES.values() if variable.file in (*FILES, "monthly_stations")
}
if _unmatched := _DECLARED ^ {*_CLIMATE, *_GEOMETRY, *RESULTS}:
    raise ImportError(
        f"needs both a row in variables/ and a function in atlas/results/: {sorted(_unmatched)}"
    )

_AT_OWN_PERCENTS = {variable.name for variable in SCINTILLATION + ATTENUATION} | _CLIMATE.keys()
# Values of one quantity in hand at once, to stay in the processor's cache.
_BATCH_VALUES = 200_000
_FIXED_BATCH, _MOVING_BATCH = 65_000, 2048  # sites; under a moving satellite each takes hundreds of values


def dtype_of(name: str) -> type:
    """Whatever can be empty is a float."""
    return np.int16 if name == "status" else np.float32


def climate_at(local: SiteClimate, names: Sequence[str]) -> dict[str, np.ndarray]:
    return {name: np.broadcast_to(_CLIMATE[name](local), (12, local.sites.size)) for name in names}


def evaluate(case: Case, local: SiteClimate, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Each variable with its own dimensions first and the sites last; NaN where a site is not served."""
    keep_freed_memory()
    results: dict[str, np.ndarray] = {
        name: np.empty((*map(len, case.axes(name).values()), local.sites.size), dtype_of(name))
        for name in names
    }
    batch = _MOVING_BATCH if case.visibility else min(_BATCH_VALUES // len(case.percents), _FIXED_BATCH)
    for part in local.sites.split(batch):
        some = local.take(np.arange(part.start, part.stop))
        _fill(case, some, {name: values[..., part] for name, values in results.items()})
    return results


def _fill(case: Case, local: SiteClimate, results: dict[str, np.ndarray]) -> None:
    size, pointing = local.sites.size, pointing_from(case, local)
    for name in results.keys() & _CLIMATE:
        results[name][:] = _CLIMATE[name](local)
    for name in results.keys() & _GEOMETRY:
        results[name][:] = _GEOMETRY[name](pointing)
    if not (wanted := [name for name in results if name in RESULTS]):
        return

    status = np.zeros(size, np.int16)
    if pointing.beam_level_db is not None:
        status[np.isnan(pointing.beam_level_db)] = Status.OUTSIDE_BEAM
    status[np.broadcast_to(pointing.elevation_deg < case.scenario.mask_deg, size)] = (
        Status.BELOW_MINIMUM_ELEVATION
    )
    if (index := np.flatnonzero(status == Status.FINE)).size:
        local = local.take(index)
        known = local.has_climate
        status[index[~known]] = Status.NO_CLIMATE_DATA
        index, local = index[known], local.take(np.flatnonzero(known))

    few = not (
        case.visibility or (case.scenario.link and "status" in wanted)
    ) and _AT_OWN_PERCENTS.issuperset(wanted)
    prediction = Prediction(
        case, local, take_sites(pointing, index), max(case.percents) if few else MOST_PERCENT
    )
    for name in wanted:
        if index.size == size:
            results[name][:] = RESULTS[name](prediction)
            continue
        results[name][:] = status if name == "status" else np.nan
        if index.size:
            results[name][..., index] = RESULTS[name](prediction)
