"""Minima and edges of a function of the input's turn, to the last digit, from a grid of turns."""

from collections.abc import Callable

import numpy as np

Function = Callable[[np.ndarray], np.ndarray]

_SHARES = np.linspace(0, 1, 33)


def minima(function: Function, grid: np.ndarray, below: float = np.inf) -> np.ndarray:
    """The turn of each minimum that shows on the grid as a dip under `below`."""
    values = function(grid)
    padded = np.r_[np.inf, values, np.inf]
    lower_side = np.minimum(padded[:-2], padded[2:])
    higher_side = np.maximum(padded[:-2], padded[2:])
    # Rounding makes dips in a constant function; a true one has a side that rises.
    dips = np.flatnonzero(
        (values <= lower_side) & (values < higher_side - 1e-13) & (values < below)
    )
    start, end = grid[np.maximum(dips - 1, 0)], grid[np.minimum(dips + 1, len(grid) - 1)]
    for _ in range(8 if len(dips) else 0):
        turns = start[:, None] + (end - start)[:, None] * _SHARES
        tried = np.nan_to_num(function(turns.ravel()), nan=-np.inf).reshape(turns.shape)
        best, each = tried.argmin(axis=1).clip(1, len(_SHARES) - 2), np.arange(len(dips))
        start, end = turns[each, best - 1], turns[each, best + 1]
    return (start + end) / 2


def last_positive(function: Function, good: float, bad: float) -> float:
    """The turn up to which the function stays positive, on the way from `good` to `bad`."""
    for _ in range(9):
        turns = good + (bad - good) * _SHARES
        first_bad = 1 + int(np.r_[function(turns[1:-1]) > 0, False].argmin())
        good, bad = turns[first_bad - 1], turns[first_bad]
    return float(good)
