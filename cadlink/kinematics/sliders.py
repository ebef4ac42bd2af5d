"""The offset slider-crank and the inverted slider."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from cadlink.kinematics.jet import Jet
from cadlink.kinematics.plane import TURN, cross, dot, unit
from cadlink.kinematics.single_loop import SingleLoop, Swing, turn_of_span
from cadlink.kinematics.structure import Slide


@dataclass(frozen=True)
class SliderCrank(SingleLoop):
    """A crank and a coupler that drive B along a fixed line of unit `direction`."""

    A0: complex
    A: complex
    B: complex
    direction: complex
    P: complex

    kind = "slider-crank"
    output_link = "slider"
    links: ClassVar = {
        "frame": ("A0",),
        "crank": ("A0", "A"),
        "coupler": ("A", "B", "P"),
        "slider": ("B",),
    }
    part_names: ClassVar = {"slider": "block"}

    @cached_property
    def lengths(self) -> dict[str, float]:
        return {"crank": abs(self.A - self.A0), "coupler": abs(self.B - self.A)}

    @property
    def offset(self) -> float:
        """How far the slider's line passes to the left of A0."""
        return cross(self.direction, self.B - self.A0)

    @property
    def slide(self) -> Slide:
        return Slide("frame", "slider", "B", self.direction)

    @cached_property
    def swing(self) -> Swing:
        """The distance of the slider's line from A."""
        crank, coupler = self.lengths.values()
        phase = cmath.phase(1j * (self.A - self.A0) / self.direction)
        return Swing(self.offset, crank, phase, -coupler, coupler)

    def _follow(self, turns: Any, a: Any, branch: int) -> dict[str, tuple[Any, Any]]:
        side = branch * math.copysign(1, dot(self.direction, self.B - self.A))
        rod = (side * self.swing.margin(turns) + 1j * self.swing.at(turns)) * self.direction
        coupler = rod / (self.B - self.A)
        return {"coupler": (coupler, a - coupler * self.A), "slider": (a * 0 + 1, a + rod - self.B)}

    def output(self, turns: np.ndarray, branch: int = 1) -> np.ndarray:
        return dot(self.direction, self.place(turns, branch)["slider"].shift)

    def output_rates(self, turns: np.ndarray) -> Jet:
        return (self.rates(turns)["slider"].shift * self.direction.conjugate()).real

    def transmission(self, turns: np.ndarray) -> np.ndarray:
        """The angle between the coupler and the normal to the slide."""
        return np.arccos(np.minimum(abs(self.swing.at(turns)) / self.swing.high, 1))

    def limit_turns(self) -> list[float]:
        crank, coupler = self.lengths.values()
        places, cranks = [], []
        for stretch in (coupler + crank, coupler - crank):
            if abs(stretch) > abs(self.offset):
                for sign in (1, -1):
                    along = sign * math.sqrt(stretch**2 - self.offset**2)
                    arm = complex(along, self.offset) * self.direction
                    places.append(self.A0 + arm)
                    cranks.append(self.A0 + arm * (1 - coupler / stretch))
        return self._on_own_branch("B", places, cranks)


@dataclass(frozen=True)
class InvertedSlider(SingleLoop):
    """A rod (the coupler) on the crank pin, sliding along `direction` on a block pivoted at B0."""

    A0: complex
    A: complex
    B0: complex
    direction: complex
    P: complex

    kind = "inverted-slider"
    output_link = "rocker"
    links: ClassVar = {
        "frame": ("A0", "B0"),
        "crank": ("A0", "A"),
        "coupler": ("A", "P"),
        "rocker": ("B0",),
    }
    part_names: ClassVar = {"coupler": "rod", "rocker": "block"}

    @cached_property
    def lengths(self) -> dict[str, float]:
        return {"frame": abs(self.B0 - self.A0), "crank": abs(self.A - self.A0)}

    @property
    def offset(self) -> float:
        """How far the line through A along the slide passes to the left of B0."""
        return cross(self.direction, self.A - self.B0)

    @property
    def slide(self) -> Slide:
        return Slide("coupler", "rocker", "B0", self.direction)

    @cached_property
    def swing(self) -> Swing:
        """The square of the distance from B0 to A."""
        frame, crank = self.lengths.values()
        phase = cmath.phase((self.A - self.A0) / (self.A0 - self.B0))
        return Swing(frame**2 + crank**2, 2 * frame * crank, phase, self.offset**2, math.inf)

    def _follow(self, turns: Any, a: Any, branch: int) -> dict[str, tuple[Any, Any]]:
        side = branch * math.copysign(1, dot(self.direction, self.A - self.B0))
        in_block = side * self.swing.margin(turns) + 1j * self.offset
        spin = (a - self.B0) / (in_block * self.direction)
        return {"coupler": (spin, a - spin * self.A), "rocker": (spin, self.B0 - spin * self.B0)}

    def output(self, turns: np.ndarray, branch: int = 1) -> np.ndarray:
        wrapped = np.angle(self.place(turns, branch)["rocker"].rotation)
        diagonal = turn_of_span(self.B0 - self.A0, self.A - self.A0, turns)
        return wrapped + TURN * np.round((diagonal - wrapped) / TURN)

    def transmission(self, turns: np.ndarray) -> np.ndarray:
        """The angle between the line from B0 to A and the normal to the slide."""
        square = np.maximum(self.swing.at(turns), 0)
        slid = np.sqrt(np.maximum(square - self.swing.low - self.swing.noise, 0))
        return np.arctan2(slid, abs(self.offset))

    def limit_turns(self) -> list[float]:
        # The block rests where the crank is square to the slide.
        frame, crank = self.lengths.values()
        turns = []
        for arm in (crank, -crank):
            if abs(sine := (self.offset - arm) / frame) < 1:
                for angle in (math.asin(sine), math.pi - math.asin(sine)):
                    along = unit(self.A0 - self.B0) * cmath.exp(-1j * angle)
                    turn = cmath.phase(1j * arm * along / (self.A - self.A0)) % TURN
                    if turn > self.reach[1]:
                        turn -= TURN
                    spin = self.place(turn)["rocker"].rotation[0]
                    if turn >= self.reach[0] and abs(spin * self.direction - along) < 1e-6:
                        turns.append(turn)
        return turns
