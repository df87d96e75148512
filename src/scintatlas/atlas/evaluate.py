"""Named results at a batch of sites: a tile of a grid, some stations, or one point."""

from collections.abc import Sequence

import numpy as np

from scintatlas.arrays import take_sites
from scintatlas.atlas.case import Case
from scintatlas.atlas.moving.passing import Passing
from scintatlas.atlas.places import Places
from scintatlas.atlas.served import Served
from scintatlas.atlas.view import view_from
from scintatlas.variables import VARIABLES, Status
from scintatlas.variables.atlas import CLIMATE, LINK

_CLIMATE = {variable.name for variable in CLIMATE}
_GEOMETRY = {"elevation_deg", "azimuth_deg", "range_km", "time_in_view_percent"}
# A moving satellite takes hundreds of values a site, so fewer sites are in hand at once.
_MOVING_BATCH = 2048


def dtype_of(name: str) -> type:
    """Whatever can be empty is a float."""
    return np.int16 if name == "status" else np.float32


def climate_at(places: Places, names: Sequence[str]) -> dict[str, np.ndarray]:
    return {name: np.broadcast_to(getattr(places.months, name), (12, places.sites.size)) for name in names}


def evaluate(case: Case, places: Places, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Each variable with its own dimensions first and the sites last; NaN where a site is not served."""
    size = places.sites.size
    if case.sky and size > _MOVING_BATCH:
        batches = np.split(np.arange(size), range(_MOVING_BATCH, size, _MOVING_BATCH))
        parts = [evaluate(case, places.take(index), names) for index in batches]
        return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in names}
    view = view_from(case, places)
    results = climate_at(places, [name for name in names if name in _CLIMATE])
    results |= {name: np.full(size, getattr(view, name), np.float32) for name in names if name in _GEOMETRY}
    status = np.zeros(size, np.int16)
    if view.beam_gain_dbi is not None:
        status[np.isnan(view.beam_gain_dbi)] = Status.OUTSIDE_BEAM
    status[np.broadcast_to(view.elevation_deg < case.scenario.mask_deg, size)] = (
        Status.BELOW_MINIMUM_ELEVATION
    )

    index, wanted = np.flatnonzero(status == Status.FINE), [name for name in names if name not in results]
    if index.size and wanted:
        places = places.take(index)
        known = ~np.isnan(places.months.n_wet).any(axis=0)
        status[index[~known]] = Status.NO_CLIMATE_DATA
        index, places = index[known], places.take(np.flatnonzero(known))
    kind = Passing if case.sky else Served
    served = kind(case, places, take_sites(view, index), any(v.name in names for v in LINK))
    lengths = {"month": 12, "percent": len(case.percents)}
    for name in wanted:
        shape = (*(lengths[dim] for dim in VARIABLES[name].dims), size)
        if index.size == size:
            results[name] = np.broadcast_to(np.asarray(getattr(served, name)(), dtype_of(name)), shape)
            continue
        results[name] = status if name == "status" else np.full(shape, np.nan, np.float32)
        if index.size:
            results[name][..., index] = getattr(served, name)()
    return results
