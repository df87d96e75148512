"""Attenuation by gas and cloud straight up, as tables over the percent of time."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from scintatlas.arrays import Array


@dataclass(frozen=True)
class Zenith:
    """Each table has a row for each of the rising `percents`, or is None if the term is left out."""

    percents: tuple[float, ...]
    gas_db: np.ndarray | None
    oxygen_db: np.ndarray | None  # the part of the gas that lies higher, which matters near the horizon
    cloud_db: np.ndarray | None

    def read(self, table: np.ndarray, percent: Array) -> np.ndarray:
        """Linear in log percent, and held at the first row for smaller percents, as P.618 asks."""
        if len(table) == 1 or np.max(percent) <= self.percents[0]:
            return np.broadcast_to(table[0], np.broadcast_shapes(np.shape(percent), table[0].shape))
        knots, log_percent = np.log(np.array(self.percents, np.float32)), np.log(percent)
        below = np.zeros(np.shape(percent), dtype=np.intp)
        for knot in knots[1:-1]:
            below += log_percent > knot
        share = np.clip((log_percent - knots[below]) / np.diff(knots)[below], 0, 1)
        if below.size > math.prod(below.shape[:-1]):  # one for each site
            flat = below * table.shape[1] + np.arange(table.shape[1])
            low, high = table.take(flat), table.take(flat + table.shape[1])
        else:
            rows = below.reshape(below.shape[:-1])
            low, high = table[rows], table[rows + 1]
        return np.maximum(low + (high - low) * share, np.minimum(low, high))


def never_rising(table: np.ndarray) -> np.ndarray:
    """In place. Each percent's map is scaled to altitude by itself, so that two can cross by a hair."""
    for row in range(1, len(table)):
        np.minimum(table[row], table[row - 1], out=table[row])
    return table
