"""A gas spring: its force, with progression, temperature and friction."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cadlink.kinematics.plane import Poses
from cadlink.layout.stock.standards import BOLTS, SPRING_FRICTION, SpringSize
from cadlink.layout.verify.load_cases import ROOM

RESERVE = 5.0  # of stroke at each end, so that the spring is never the stop
HOLDING_FRICTION = 1 / 3  # of the tabled friction, which is a maximum, is counted on to hold


def warmth(celsius: float) -> float:
    """The gas law: force goes with absolute temperature."""
    return (celsius + 273.15) / (ROOM + 273.15)


def friction(force: Any) -> Any:
    steps, values = SPRING_FRICTION
    return np.array(values)[np.searchsorted(steps, force)]


def force_rise(compression: Any, stroke: Any, progression: Any) -> Any:
    """Force over the nominal force: linear from 5 mm in to 5 mm short of fully compressed."""
    return 1 + (progression - 1) * (compression - RESERVE) / (stroke - 2 * RESERVE)


def lug_radius(size: SpringSize) -> float:
    return round(1.35 * BOLTS[size.thread].hole)


@dataclass(frozen=True)
class GasSpring:
    link: str
    fixed_end: complex
    moving_end: complex
    size: SpringSize
    force: float  # nominal, at 20 °C
    stroke: float
    extended: float
    draw: tuple[float, ...] = field(default=(), compare=False)  # where the search found it

    def span(self, poses: Poses) -> np.ndarray:
        """From the fixed end to the moving end, in each of the link's poses."""
        return poses.carry(self.moving_end) - self.fixed_end

    def thrust(self, length: np.ndarray, celsius: float = ROOM) -> np.ndarray:
        rise = force_rise(self.extended - length, self.stroke, self.size.progression)
        return self.force * rise * warmth(celsius)
