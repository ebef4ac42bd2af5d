"""Follow a linkage that closes dyad after dyad.

A dyad keeps its side until its margin reaches zero. If the margin then goes negative, the linkage
jams. If it only touches zero, that is a change point, and the smooth motion goes on on the other
side. Every minimum of every margin is found exactly, so no jam is too narrow to be seen.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cadlink.kinematics.dyads import Dyad, Motion
from cadlink.kinematics.jet import Jet, cis
from cadlink.kinematics.mechanism import ROUNDING
from cadlink.kinematics.plane import TURN
from cadlink.kinematics.scanning import last_positive, minima
from cadlink.kinematics.solver import MOST_TURNS, Solver
from cadlink.kinematics.structure import Structure

_STEP = math.radians(0.5)  # of the input, and at most twice that of any link
_BESIDE = 1e-7  # a change point itself has no closed form, so this far beside it stands for it


class DyadSequence(Solver):
    def __init__(self, structure: Structure, dyads: Sequence[Dyad]) -> None:
        self._structure, self._dyads = structure, dyads
        self._pivot = structure.joints[structure.ground_pivot(structure.input_link) or ""]
        self._changes: list[list[float]] = [[] for _ in dyads]
        self.period, span = None, TURN
        while (ahead := self._scan(span))[-1] == span and span < MOST_TURNS * TURN:
            if not any(len(turns) % 2 for turns in self._changes):
                self.grid, self.period = ahead, span
                return
            span *= 2
        span = TURN
        while (behind := self._scan(-span))[-1] == -span and span < MOST_TURNS * TURN:
            span *= 2
        self.grid = np.r_[behind[:0:-1], ahead]

    def motion(self, turns: Any, with_rates: bool = False) -> Motion:
        return self._close(self.on_grid(turns), len(self._dyads), with_rates)

    def _close(self, turns: np.ndarray, count: int, with_rates: bool = False) -> Motion:
        """The frame, the input and the first `count` dyads."""
        for change in (turn for each in self._changes[:count] for turn in each):
            turns = np.where(abs(turns - change) < _BESIDE, change + _BESIDE, turns)
        spin = cis(Jet(turns, np.ones_like(turns), np.zeros_like(turns)) if with_rates else turns)
        still = spin * 0
        known = {
            "frame": (still + 1, still),
            self._structure.input_link: (spin, self._pivot - spin * self._pivot),
        }
        with np.errstate(divide="ignore", invalid="ignore"):
            for dyad, changes in zip(self._dyads[:count], self._changes):
                passed = sum(turns / change > 1 for change in changes)
                known |= dyad.close(known, (-1.0) ** passed)
        return known

    def _scan(self, end: float) -> np.ndarray:
        """A grid from 0 to `end`, or to the first jam. The change points on the way are noted."""
        grid = np.linspace(0, end, round(abs(end) / _STEP) + 1)
        for index, dyad in enumerate(self._dyads):

            def margin(turns: np.ndarray, index: int = index, dyad: Dyad = dyad) -> np.ndarray:
                return dyad.margin(self._close(turns, index))

            dips = minima(margin, grid, below=0.2)
            grid = _merged(grid, dips)
            jammed = ~(margin(grid) >= -ROUNDING)
            if jammed.any():
                first = int(jammed.argmax())
                grid = np.r_[grid[:first], last_positive(margin, grid[first - 1], grid[first])]
            touching = dips[(abs(margin(dips)) <= ROUNDING) & (abs(dips) < abs(grid[-1]) - 1e-6)]
            other_way = [turn for turn in self._changes[index] if turn * end < 0]
            self._changes[index] = other_way + _distinct(touching)
            grid = self._refined(grid, index)
        return grid

    def _refined(self, grid: np.ndarray, index: int) -> np.ndarray:
        """With turns put in wherever a dyad's links move too far from one to the next."""
        dyad = self._dyads[index]
        for _ in range(24):
            known, moves = self._close(grid, index + 1), []
            for rotation, shift in (known[link] for link in dyad.links):
                knee = rotation * dyad.knee.at + shift
                moves += [abs(np.diff(rotation)), abs(np.diff(knee)) / self._structure.size]
            coarse = np.flatnonzero(np.max(moves, axis=0) > 2 * _STEP)
            if not len(coarse) or len(grid) > 20_000:
                break
            grid = _merged(grid, (grid[coarse] + grid[coarse + 1]) / 2)
        return grid


def _merged(grid: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Both together, in order from 0 outward."""
    return np.sign(grid[-1]) * np.union1d(abs(grid), abs(turns))


def _distinct(turns: np.ndarray) -> list[float]:
    """Rounding can show one change point as two neighbouring minima."""
    return turns[abs(np.diff(turns, prepend=np.inf)) > 1e-5].tolist()
