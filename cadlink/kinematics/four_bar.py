"""The planar four-bar."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from cadlink.kinematics.jet import cis, root
from cadlink.kinematics.plane import Degenerate, cross, unit
from cadlink.kinematics.single_loop import SingleLoop, Swing, turn_of_span


def apex(one: complex, other: complex, from_one: float, from_other: float) -> complex:
    """The point at these distances from two others, left of the line from one to the other."""
    base = abs(other - one)
    along = (base**2 + from_one**2 - from_other**2) / (2 * base) if base else math.inf
    if abs(along) > from_one * (1 + 1e-12):
        raise Degenerate("the links cannot be joined")
    return one + unit(other - one) * complex(along, math.sqrt(max(from_one**2 - along**2, 0)))


@dataclass(frozen=True)
class FourBar(SingleLoop):
    """A four-bar, as its joints in the first position."""

    A0: complex
    A: complex
    B: complex
    B0: complex
    P: complex

    kind = "four-bar"
    output_link = "rocker"
    links: ClassVar = {
        "frame": ("A0", "B0"),
        "crank": ("A0", "A"),
        "coupler": ("A", "B", "P"),
        "rocker": ("B0", "B"),
    }

    @cached_property
    def lengths(self) -> dict[str, float]:
        return {
            "frame": abs(self.B0 - self.A0),
            "crank": abs(self.A - self.A0),
            "coupler": abs(self.B - self.A),
            "rocker": abs(self.B - self.B0),
        }

    @cached_property
    def swing(self) -> Swing:
        """The square of the diagonal from A to B0."""
        frame, crank, coupler, rocker = self.lengths.values()
        phase = cmath.phase((self.A - self.A0) / (self.A0 - self.B0))
        reach = (coupler - rocker) ** 2, (coupler + rocker) ** 2
        return Swing(frame**2 + crank**2, 2 * frame * crank, phase, *reach)

    @cached_property
    def side(self) -> int:
        """1 with B left of the diagonal from A to B0, −1 with B right of it."""
        height = cross(self.B0 - self.A, self.B - self.A)
        if abs(height) <= self.swing.noise and 0 in self.swing.room:
            # Drawn at a change point: leave it as a parallelogram would, with the side links
            # turning the same way.
            ahead = np.array([1e-4])
            turned = [self._rocker_turn(ahead, side)[0] for side in (1, -1)]
            return 1 if turned[0] > turned[1] else -1
        return 1 if height >= 0 else -1

    def _follow(self, turns: Any, a: Any, branch: int) -> dict[str, tuple[Any, Any]]:
        b = self._joint_b(turns, a, self.side * branch)
        coupler, rocker = (b - a) / (self.B - self.A), (b - self.B0) / (self.B - self.B0)
        return {
            "coupler": (coupler, a - coupler * self.A),
            "rocker": (rocker, self.B0 - rocker * self.B0),
        }

    def _coupler(self, turns: np.ndarray, a: np.ndarray, branch: Any) -> tuple[Any, Any]:
        rotation = (self._joint_b(turns, a, self.side * branch) - a) / (self.B - self.A)
        return rotation, a - rotation * self.A

    def _joint_b(self, turns: Any, a: Any, side: int) -> Any:
        frame, crank, coupler, rocker = self.lengths.values()
        span = self.B0 - a
        if abs(frame - crank) + abs(coupler - rocker) < 1e-9 * frame:
            return self._kite_b(turns, a, side)
        along = (span * span.conjugate()).real + (coupler**2 - rocker**2)
        return a + (along + 1j * side * self.swing.margin(turns)) / (2 * span.conjugate())

    def _kite_b(self, turns: Any, a: Any, side: int) -> Any:
        """B of a kite, which stays on the axis of symmetry even as A passes over B0."""
        frame, _, coupler, _ = self.lengths.values()
        start = cmath.phase((self.A - self.A0) / (self.B0 - self.A0))
        half = cis((turns + start) * 0.5)
        if abs(coupler - frame) < 1e-9 * frame:
            height = half.real * frame
        else:
            height = root(coupler**2 - frame**2 * half.imag * half.imag, self.swing.noise)
        along = frame * half.real + height * (side * math.copysign(1, start))
        return self.A0 + unit(self.B0 - self.A0) * half * along

    def _rocker_turn(self, turns: np.ndarray, side: int) -> np.ndarray:
        b = self._joint_b(turns, self.A0 + (self.A - self.A0) * np.exp(1j * turns), side)
        return np.angle((b - self.B0) / (self.B - self.B0))

    def output(self, turns: np.ndarray, branch: int = 1) -> np.ndarray:
        with np.errstate(divide="ignore", invalid="ignore"):
            wrapped = self._rocker_turn(turns, self.side * branch)
        if 0 in self.swing.room:
            return np.unwrap(wrapped)
        # The rocker stays within half a turn of the diagonal, whose whole turns are known.
        diagonal = turn_of_span(self.B0 - self.A0, self.A - self.A0, turns)
        return wrapped + 2 * np.pi * np.round((diagonal - wrapped) / (2 * np.pi))

    def transmission(self, turns: np.ndarray) -> np.ndarray:
        """cos μ = (coupler² + rocker² − diagonal²) / (2 · coupler · rocker)."""
        swing = self.swing
        cosine = (swing.high + swing.low - 2 * swing.at(turns)) / (swing.high - swing.low)
        return np.arccos(np.minimum(abs(cosine), 1))

    def limit_turns(self) -> list[float]:
        _, crank, coupler, rocker = self.lengths.values()
        places, cranks = [], []
        for stretch in (coupler + crank, coupler - crank):
            try:
                left = apex(self.A0, self.B0, abs(stretch), rocker)
                right = apex(self.B0, self.A0, rocker, abs(stretch))
            except Degenerate:
                continue
            if abs(stretch) > 1e-9 * crank and abs(left - right) > 1e-5 * crank:
                places += [left, right]
                cranks += [b - (b - self.A0) * coupler / stretch for b in (left, right)]
        return self._on_own_branch("B", places, cranks)

    @property
    def grashof(self) -> str:
        shortest, second, third, longest = sorted(self.lengths.values())
        excess = shortest + longest - second - third
        if abs(excess) < 1e-9 * longest:
            return "change-point"
        if excess > 0:
            return "triple-rocker"
        names = ("double-crank", "crank-rocker", "double-rocker", "rocker-crank")
        return names[list(self.lengths.values()).index(shortest)]

    def cognates(self) -> tuple["FourBar", "FourBar"]:
        """The two other four-bars with the same coupler curve (Roberts-Chebyshev).

        The second has this one's crank timing. The first's crank turns as this one's coupler.
        """
        if min(abs(self.P - self.A), abs(self.P - self.B)) < 1e-9 * self.lengths["coupler"]:
            raise Degenerate("P is at a joint, so it draws a circle and has no cognates")
        shape = (self.P - self.A) / (self.B - self.A)
        third = self.A0 + shape * (self.B0 - self.A0)
        first_a, second_b = self.A0 + self.P - self.A, self.B0 + self.P - self.B
        first_b = first_a + shape * (self.A - self.A0)
        second_a = third + self.P - first_b
        return (
            FourBar(self.A0, first_a, first_b, third, self.P),
            FourBar(third, second_a, second_b, self.B0, self.P),
        )
