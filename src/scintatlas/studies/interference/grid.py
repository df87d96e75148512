"""The atlas of separation distance."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from scintatlas.arrays import take_sites
from scintatlas.atlas.grid import cells, tiled
from scintatlas.atmosphere.place import Place
from scintatlas.config.grid import Grid
from scintatlas.export.tiled import Tiled
from scintatlas.sources.sampling import Sites
from scintatlas.studies.interference.case import LIMITING, InterferenceCase
from scintatlas.variables.interference import ALL


def separation_maps(case: InterferenceCase, grid: Grid) -> Tiled:
    return tiled(
        partial(_tile, case),
        cells(grid, case.climate.extent),
        names=[variable.name for variable in ALL],
        attributes=case.record(case.provenance),
    )


def _tile(case: InterferenceCase, sites: Sites, names: Sequence[str]) -> dict[str, np.ndarray]:
    stations, month = case.earth_stations(case.climate.at(Place(sites)))
    km, regime = np.full(sites.size, np.nan), stations.fault
    if (index := np.flatnonzero(regime == 0)).size:
        sound = take_sites(stations, index)
        found = np.array([case.separations(sound, f)[LIMITING] for f in case.settings.frequency_ghz])
        worst = found[:, 0].argmax(axis=0)  # a separation too great to be known, a NaN, comes first
        km[index], regime[index] = found[worst, :, np.arange(index.size)].T
    results = {
        "separation_km": km,
        "separation_regime": regime,
        "separation_month": month,
        "surface_refractivity": stations.refractivity,
    }
    return {name: results[name].astype(np.float32) for name in names}
