"""A root for each site."""

from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np

from scintatlas.arrays import take_sites

Misfit = Callable[[np.ndarray, np.ndarray], np.ndarray]
T = TypeVar("T", bound=tuple)
_MOST_STEPS = 60


def at_every_site(misfit: Callable[[np.ndarray], np.ndarray], *, start: np.ndarray) -> Misfit:
    """For a misfit that cannot be worked out at only some of the sites."""
    guesses = start.copy()

    def at_some(index: np.ndarray, values: np.ndarray) -> np.ndarray:
        guesses[index] = values
        return misfit(guesses)[index]

    return at_some


def at_fewer_sites(function: Callable[[T, np.ndarray], np.ndarray], *, inputs: T, size: int) -> Misfit:
    """For a function of `inputs`, whose sites are only ever asked for in shrinking sets.

    Picking out some sites costs about as much as working on them, so it waits until half have dropped out.
    """
    held, guesses = np.arange(size), np.ones(size, np.float32)

    def at_some(index: np.ndarray, values: np.ndarray) -> np.ndarray:
        nonlocal held, inputs
        guesses[index] = values
        is_wanted = np.zeros(size, bool)
        is_wanted[index] = True
        among = np.flatnonzero(is_wanted[held])
        if 2 * index.size > held.size:
            return function(inputs, guesses[held])[among]
        held, inputs = index, cast(T, tuple(take_sites(part, among) for part in inputs))
        return function(inputs, values)

    return at_some


def false_position(
    misfit: Misfit,
    *,
    ends: tuple[float, float],
    misfits: tuple[np.ndarray, np.ndarray],
    tolerance: float,
) -> np.ndarray:
    """Where `misfit(index, x)`, at those sites, is zero; NaN unless its `misfits` at `ends` differ in sign.

    By Anderson and Björck (1973), which needs few steps if it is nearly linear. Each site stops by itself.
    """
    roots = np.full(misfits[0].shape, np.nan, misfits[0].dtype)
    index = np.flatnonzero(np.sign(misfits[0]) * np.sign(misfits[1]) < 0)
    near, far = (np.full(index.size, end, roots.dtype) for end in ends)
    near_misfit, far_misfit = (values[index] for values in misfits)
    for _ in range(_MOST_STEPS):
        if not index.size:
            break
        guess = (near * far_misfit - far * near_misfit) / (far_misfit - near_misfit)
        error = misfit(index, guess)
        roots[index] = np.where(np.isnan(error), np.nan, guess)
        crossed = (error < 0) != (near_misfit < 0)
        shrink = 1 - error / near_misfit
        far_misfit = np.where(crossed, near_misfit, far_misfit * np.where(shrink > 0, shrink, 0.5))
        far = np.where(crossed, near, far)
        going = (abs(error) > tolerance) & (abs(far - guess) > 1e-5 * np.minimum(abs(guess), 1))
        index, near, near_misfit, far, far_misfit = (a[going] for a in (index, guess, error, far, far_misfit))
    return roots
