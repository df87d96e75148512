"""Running a dataset's tiles with bounded memory, on threads or on dask.distributed."""

import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, product
from operator import call
from typing import Any

import dask.threaded
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph

from scintatlas.errors import InputError, import_extra

_CONNECT_TIMEOUT_S = 10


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
        for result in _on_cluster(graph, keys, workers.scheduler):
            collect(result)
        return
    lock = threading.Lock()

    def collect_alone(result: Any) -> None:
        with lock:
            collect(result)

    graph |= {("collect", *key[1:]): (collect_alone, key) for key in keys}
    dask.threaded.get(graph, [("collect", *key[1:]) for key in keys], num_workers=workers.threads)


def connect(address: str) -> Any:
    """A client of that scheduler."""
    distributed = import_extra("distributed", extra="cluster", purpose="--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no dask scheduler answers there ({error}); start one with 'dask scheduler'"
        ) from None
    return client


def _on_cluster(graph: dict[Any, Any], keys: list[Any], address: str) -> Iterator[Any]:
    with connect(address) as client:
        from distributed import as_completed

        # Nothing else holds the futures, so each tile is freed on its worker once it is collected.
        for future in as_completed(client.get(graph, keys, sync=False), loop=client.loop):
            yield future.result()
