"""Running a dataset's tiles with bounded memory, on threads or on dask.distributed."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import accumulate, product
from operator import call
from typing import Any

import dask.threaded
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph

from scintatlas.export.cluster import results_from_cluster


@dataclass(frozen=True)
class Workers:
    threads: int = 1
    scheduler: str | None = None


@dataclass(frozen=True)
class Tile:
    """The same rows and columns of every variable."""

    row: int
    column: int
    arrays: Mapping[str, np.ndarray]


@dataclass(frozen=True)
class _Prepare:
    work: Callable[[Tile], Any]
    row: int
    column: int
    names: tuple[str, ...]

    def __call__(self, *arrays: np.ndarray) -> Any:
        return self.work(Tile(self.row, self.column, dict(zip(self.names, arrays, strict=True))))


def tile_shape(dataset: xr.Dataset) -> tuple[int, int]:
    return dataset.chunksizes["lat"][0], dataset.chunksizes["lon"][0]


def stream(
    dataset: xr.Dataset, *, work: Callable[[Tile], Any], collect: Callable[[Any], None], workers: Workers
) -> None:
    """Run `work` on each tile where it was computed, and `collect` its results here, one at a time."""
    arrays = {str(name): variable.data for name, variable in dataset.data_vars.items()}
    graph = dict(HighLevelGraph.merge(*(array.dask for array in arrays.values())))
    label, keys = f"encode-{next(iter(arrays.values())).name}", []
    starts = [list(enumerate(accumulate(dataset.chunksizes[dim][:-1], initial=0))) for dim in ("lat", "lon")]
    for (i, row), (j, column) in product(*starts):
        blocks = [(array.name, *[0] * (array.ndim - 2), i, j) for array in arrays.values()]
        graph[label, i, j] = (call, _Prepare(work, row, column, tuple(arrays)), *blocks)
        keys.append((label, i, j))
    if workers.scheduler:
        for result in results_from_cluster(graph, keys, workers.scheduler):
            collect(result)
        return
    lock = threading.Lock()

    def collect_alone(result: Any) -> None:
        with lock:
            collect(result)

    graph |= {("collect", *key[1:]): (collect_alone, key) for key in keys}
    dask.threaded.get(graph, [("collect", *key[1:]) for key in keys], num_workers=workers.threads)
