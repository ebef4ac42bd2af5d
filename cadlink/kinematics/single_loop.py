"""What the four-bar and the two sliders share: one loop, which closes in closed form."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from cadlink.kinematics.jet import Jet, as_jet, cis, cos, root
from cadlink.kinematics.linkage import Linkage
from cadlink.kinematics.mechanism import ROUNDING, LinkRates, Mechanism
from cadlink.kinematics.plane import TURN, Poses
from cadlink.kinematics.structure import Slide


@dataclass(frozen=True)
class Swing:
    """A quantity mean + amplitude·cos(turn + phase) that must stay in [low, high].

    Each planar loop closes exactly while one such quantity does, so its jams, change points and
    worst transmission angles all follow from these five numbers.
    """

    mean: float
    amplitude: float
    phase: float
    low: float
    high: float

    @property
    def noise(self) -> float:
        return ROUNDING * (abs(self.mean) + self.amplitude)

    @cached_property
    def room(self) -> tuple[float, float]:
        """What is left at its trough and its crest: 0 at a change point, negative for a jam."""
        below, above = self.mean - self.amplitude - self.low, self.high - self.mean - self.amplitude
        return (below if abs(below) > self.noise else 0, above if abs(above) > self.noise else 0)

    def at(self, turns: Any) -> Any:
        return self.mean + self.amplitude * cos(turns + self.phase)

    def margin(self, turns: Any) -> Any:
        """√((value − low)(high − value)), changing sign smoothly through a change point."""
        if 0 not in self.room and math.isfinite(self.high):
            value = self.at(turns)
            return root(
                (value - self.low) * (self.high - value), self.noise * (self.high - self.low)
            )
        half = cis((turns + self.phase) * 0.5)
        start = math.cos(self.phase / 2), math.sin(self.phase / 2)
        result = 1.0
        for room, wave, first in zip(self.room, (half.real, half.imag), start):
            if room == 0:
                result = result * wave * math.copysign(math.sqrt(2 * self.amplitude), first)
            elif math.isfinite(room):
                result = result * root(room + 2 * self.amplitude * wave * wave, self.noise)
        return result

    def reach(self) -> tuple[float, float]:
        behind, ahead = -math.inf, math.inf
        blocked = zip(self.room, (math.pi, 0.0))
        for room, middle in blocked:
            if room < 0:
                half_width = math.acos(max(1 + room / self.amplitude, -1))
                to_middle = (middle - self.phase) % TURN
                ahead = min(ahead, max(to_middle - half_width, 0.0))
                behind = max(behind, min(to_middle - TURN + half_width, 0.0))
        return behind, ahead


class SingleLoop(Mechanism):
    """A crank and one dyad, in closed form. `linkage` is the same as a general value."""

    A0: complex
    A: complex
    P: complex
    links: ClassVar[dict[str, tuple[str, ...]]]
    part_names: ClassVar[dict[str, str]] = {}  # where a link's part goes by another name

    @property
    @abstractmethod
    def swing(self) -> Swing: ...

    @abstractmethod
    def _follow(self, turns: Any, a: Any, branch: int) -> dict[str, tuple[Any, Any]]:
        """Rotation and shift of the two driven links, with the crank pin at `a`."""

    @property
    def slide(self) -> Slide | None:
        return None

    @property
    def joints(self) -> dict[str, complex]:  # type: ignore[override]
        names = ("A0", "A", "B", "B0", "P")
        return {name: getattr(self, name) for name in names if hasattr(self, name)}

    @property
    def pins(self) -> dict[str, tuple[str, ...]]:
        return self.linkage.pins

    @cached_property
    def linkage(self) -> Linkage:
        slides = [self.slide] if self.slide else []
        return Linkage(self.joints, self.links, slides, "crank", self.output_link, closed_form=self)

    @cached_property
    def reach(self) -> tuple[float, float]:
        return self.swing.reach()

    def extreme_turns(self) -> list[float]:
        return [-self.swing.phase, math.pi - self.swing.phase]

    def _links(self, turns: Any, branch: int) -> dict[str, tuple[Any, Any]]:
        spin = cis(turns)
        with np.errstate(divide="ignore", invalid="ignore"):
            driven = self._follow(turns, self.A0 + (self.A - self.A0) * spin, branch)
        still = spin * 0
        return {"frame": (still + 1, still), "crank": (spin, self.A0 - self.A0 * spin), **driven}

    def place(self, turns: Any, branch: int = 1) -> dict[str, Poses]:
        """Every link's poses; NaN where the loop cannot close."""
        links = self._links(np.atleast_1d(np.asarray(turns, dtype=float)), branch)
        return {name: Poses(*motion) for name, motion in links.items()}

    def coupler_poses(self, turns: np.ndarray, branch: Any = 1) -> Poses:
        """The coupler's alone, which is quicker. `branch` may be a column of both."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return Poses(*self._coupler(turns, self.A0 + (self.A - self.A0) * cis(turns), branch))

    def _coupler(self, turns: np.ndarray, a: np.ndarray, branch: Any) -> tuple[Any, Any]:
        return self._follow(turns, a, branch)["coupler"]

    def rates(self, turns: np.ndarray) -> dict[str, LinkRates]:
        links = self._links(Jet(turns, np.ones_like(turns), np.zeros_like(turns)), 1)
        return {name: LinkRates(as_jet(r), as_jet(s)) for name, (r, s) in links.items()}

    def output_rates(self, turns: np.ndarray) -> Jet:
        with np.errstate(invalid="ignore"):
            return self.rates(turns)[self.output_link].turn

    def _on_own_branch(
        self, joint: str, places: list[complex], cranks: list[complex]
    ) -> list[float]:
        """The turns to those crank pin places at which the output link's `joint` is as given."""
        if not places:
            return []
        turns = np.angle((np.array(cranks) - self.A0) / (self.A - self.A0)) % TURN
        turns = np.where(turns > self.reach[1], turns - TURN, turns)
        reached = self.place(turns)[self.output_link].carry(self.joints[joint])
        same = abs(reached - np.array(places)) < 1e-6 * abs(self.A - self.A0)
        return turns[same & (turns >= self.reach[0])].tolist()


def turn_of_span(fixed: complex, turning: complex, turns: np.ndarray) -> np.ndarray:
    """How far the vector fixed − turning·e^(i·turn) has turned, with no jumps of a full turn."""
    if abs(turning) <= abs(fixed):
        ratio = turning / fixed
        return np.angle(1 - ratio * np.exp(1j * turns)) - np.angle(1 - ratio)
    ratio = fixed / turning
    return turns + np.angle(1 - ratio * np.exp(-1j * turns)) - np.angle(1 - ratio)
