"""What both ways of following a linkage share: its reach, and its period if it has no jam."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from cadlink.kinematics.dyads import Motion

MOST_TURNS = (
    8  # some linkages need several turns of the input to come back; none is followed further
)


class Solver(ABC):
    grid: np.ndarray  # rising turns over the reach or one period, closer where the motion is quick
    period: float | None

    @property
    def reach(self) -> tuple[float, float]:
        if self.period:
            return -math.inf, math.inf
        return float(self.grid[0]), float(self.grid[-1])

    def on_grid(self, turns: np.ndarray) -> np.ndarray:
        """The same positions, as turns within the grid; NaN beyond a jam."""
        if self.period:
            return turns % self.period
        inside = turns.clip(self.grid[0], self.grid[-1])
        return np.where(abs(turns - inside) < 1e-9, inside, np.nan)

    @abstractmethod
    def motion(self, turns: Any, with_rates: bool = False) -> Motion:
        """Each link's rotation and shift: arrays, or with rates a `Jet` of each."""
