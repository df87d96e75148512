"""Computing a grid's tiles with bounded memory, on threads or on dask.distributed."""

import threading
import uuid
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from operator import call
from typing import Any

import numpy as np

from scintatlas.export.cluster import results_from_cluster
from scintatlas.export.tiled import Compute, Tile, Tiled

# Given a tile, and each variable on it.
Work = Callable[[Tile, Mapping[str, np.ndarray]], Any]


@dataclass(frozen=True)
class Workers:
    threads: int = 1
    scheduler: str | None = None


def stream(tiled: Tiled, *, work: Work, collect: Callable[[Any], None], workers: Workers) -> None:
    """Run `work` on each tile where it was computed, and `collect` its results here, one at a time."""
    names = [*tiled.fields]
    if workers.scheduler:
        root = f"scintatlas-{uuid.uuid4().hex}"
        tasks = {
            (f"tile-{root}", tile.row, tile.column): (call, partial(_run, work, tile, names), root)
            for tile in tiled.tiles()
        }
        for result in results_from_cluster({root: tiled.compute, **tasks}, [*tasks], workers.scheduler):
            collect(result)
        return
    lock = threading.Lock()

    def run_here(tile: Tile) -> None:
        result = _run(work, tile, names, tiled.compute)
        with lock:
            collect(result)

    with ThreadPoolExecutor(workers.threads) as pool:
        list(pool.map(run_here, tiled.tiles()))


def _run(work: Work, tile: Tile, names: Sequence[str], compute: Compute) -> Any:
    return work(tile, tile.maps(compute, names))
