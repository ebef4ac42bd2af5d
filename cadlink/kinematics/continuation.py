"""Follow a linkage whose loops close only together, by Newton's method from step to step.

The Jacobian J can turn singular no sooner than after 1/‖J⁺·dJ/dφ‖, and each step is a fraction of
that. So the steps shrink toward any dead point, and cannot cross a jam or reach another branch,
however near it lies. The steps are kept, and any other turn is closed from between two of them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cadlink.kinematics.dyads import Motion
from cadlink.kinematics.equations import Equations
from cadlink.kinematics.jet import Jet
from cadlink.kinematics.plane import TURN, wrap
from cadlink.kinematics.solver import MOST_TURNS, Solver

_LONGEST_STEP, _SHORTEST_STEP = math.radians(2), 1e-10
_SHARE = 0.3  # of the way to where the Jacobian could turn singular
_CLOSED = 1e-11
REDUNDANT_MISFIT = 1e-6  # of the size: how exact the dimensions of a redundant link must be


class _Step(NamedTuple):
    turn: float
    state: np.ndarray
    rate: np.ndarray
    room: float  # the longest safe step from here
    miss: float


class Continuation(Solver):
    def __init__(self, equations: Equations) -> None:
        self._equations, self.period = equations, None
        redundant = equations.rows > equations.unknowns
        self._allowed = REDUNDANT_MISFIT if redundant else _CLOSED
        steps = self._follow(1)
        if self._is_back(steps[-1]):
            self.period = steps[-1].turn
        else:
            steps = self._follow(-1)[:0:-1] + steps
        self.grid = np.array([step.turn for step in steps])
        self._states = np.array([step.state for step in steps])
        self._rates = np.array([step.rate for step in steps])

    def _step_at(self, turn: float, guess: np.ndarray) -> _Step:
        equations = self._equations
        state = equations.closed(guess, turn)
        jacobian = equations.jacobian(state)
        inverse = np.linalg.pinv(jacobian)
        rate = inverse[:, -1]
        nudge = 1e-7 / abs(rate).max()
        change = inverse @ (equations.jacobian(state + nudge * rate) - jacobian) / nudge
        room = _SHARE / max(float(np.linalg.norm(change)), 1e-9)
        miss = float(abs(equations.residuals(state, turn)).max())
        return _Step(turn, state, rate, min(room, _LONGEST_STEP), miss)

    def _is_back(self, step: _Step) -> bool:
        shifts, turns = np.delete(step.state, np.s_[2::3]), wrap(step.state[2::3])
        return abs(step.turn) >= TURN and bool(abs(np.r_[shifts, turns]).max() < 1e-5)

    def _follow(self, way: int) -> list[_Step]:
        steps = [self._step_at(0.0, np.zeros(self._equations.unknowns))]
        for whole in TURN * np.arange(1, MOST_TURNS + 1):
            while abs(steps[-1].turn) < whole:
                if (step := self._advance(steps, way, whole)) is None:
                    return steps
                steps.append(step)
            if self._is_back(steps[-1]):
                break
        return steps

    def _advance(self, steps: list[_Step], way: int, farthest: float) -> _Step | None:
        """The next step; None at a jam."""
        last, length = steps[-1], steps[-1].room
        # Toward a jam the rates grow without bound. If they stay steady as the steps shrink, a
        # change point lies ahead, and the smooth motion goes straight through it.
        if len(steps) > 1 and length < max(1e-6, 20 * math.sqrt(last.miss)):
            unsteady = abs(last.rate - steps[-2].rate).max() / abs(last.rate).max()
            if unsteady < 0.02:
                length *= 8
        while length > _SHORTEST_STEP:
            turn = way * min(abs(last.turn) + length, farthest)
            move = last.rate * (turn - last.turn)
            step = self._step_at(turn, last.state + move)
            correction = abs(step.state - last.state - move).max()
            if step.miss < self._allowed and correction < 0.3 * abs(move).max() + 1e-12:
                return step
            length /= 2
        return None

    def _between_steps(self, turns: np.ndarray) -> np.ndarray:
        """Hermite's cubic through the neighbouring steps' states and rates."""
        after = np.searchsorted(self.grid, turns).clip(1, len(self.grid) - 1)
        length = (self.grid[after] - self.grid[after - 1])[:, None]
        s = (turns - self.grid[after - 1])[:, None] / length
        start, end = self._states[after - 1], self._states[after]
        bulge = (1 - s) * (length * self._rates[after - 1] - (end - start))
        bulge -= s * (length * self._rates[after] - (end - start))
        return start + s * (end - start) + s * (1 - s) * bulge

    def motion(self, turns: Any, with_rates: bool = False) -> Motion:
        equations, turns = self._equations, self.on_grid(turns)
        reached = np.isfinite(turns)
        state = np.full((len(turns), equations.unknowns), np.nan)
        state[reached] = equations.closed(
            self._between_steps(turns[reached]), turns[reached], steps=3
        )
        if not with_rates:
            return equations.motion(state)
        inverse = equations.inverse(state)
        rate = inverse[..., -1]
        second = -(inverse @ equations.curvature(state, rate)[..., None])[..., 0]
        return equations.motion(Jet(state, rate, second))
