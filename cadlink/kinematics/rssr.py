"""The spatial RSSR linkage: two levers on skew shafts, joined by a rod with ball ends."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cadlink.kinematics.jet import Jet, cis, root
from cadlink.kinematics.mechanism import ROUNDING, Mechanism
from cadlink.kinematics.plane import TURN

Triple = tuple[float, float, float]


@dataclass(frozen=True)
class Axis:
    """A shaft through `point`; turns are right-handed about its unit `direction`."""

    point: Triple
    direction: Triple

    def circle_of(self, point: Triple) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Centre c and radii u, v: after a turn t the point is at c + u cos t + v sin t."""
        direction, arm = np.array(self.direction), np.subtract(point, self.point)
        radial = arm - direction * (arm @ direction)
        return np.array(point) - radial, radial, np.cross(direction, radial)

    def spin(self, point: Triple, turns: np.ndarray) -> np.ndarray:
        centre, u, v = self.circle_of(point)
        return centre + np.cos(turns)[:, None] * u + np.sin(turns)[:, None] * v


def _zeros(harmonics: np.ndarray) -> np.ndarray:
    """The real zeros of Σ c_k e^(ikt), k = −2..2: the roots of a quartic on the unit circle."""
    size = abs(harmonics).max()
    roots = np.roots(np.where(abs(harmonics) > 1e-13 * size, harmonics, 0)[::-1])
    return np.angle(roots[abs(abs(roots) - 1) < 1e-6])


@dataclass(frozen=True)
class RSSR(Mechanism):
    """Ball A turns about the input axis and ball B about the output axis."""

    input: Axis
    output_axis: Axis
    A: Triple
    B: Triple

    kind = "rssr"
    output_link = "rocker"

    @property
    def joints(self) -> dict[str, Triple]:  # type: ignore[override]
        return {"A": self.A, "B": self.B}

    @cached_property
    def lengths(self) -> dict[str, float]:
        return {
            "crank": float(np.linalg.norm(self.input.circle_of(self.A)[1])),
            "coupler": math.dist(self.A, self.B),
            "rocker": float(np.linalg.norm(self.output_axis.circle_of(self.B)[1])),
        }

    @property
    def shaft_angle(self) -> float:
        return math.acos(np.clip(np.dot(self.input.direction, self.output_axis.direction), -1, 1))

    @property
    def shaft_distance(self) -> float:
        between = np.subtract(self.output_axis.point, self.input.point)
        normal = np.cross(self.input.direction, self.output_axis.direction)
        if np.linalg.norm(normal) < 1e-9:
            return float(np.linalg.norm(np.cross(between, self.input.direction)))
        return float(abs(between @ normal) / np.linalg.norm(normal))

    @cached_property
    def _closure(self) -> np.ndarray:
        """p, q, r of p cos ψ + q sin ψ = r, each as its factors of 1, cos φ and sin φ."""
        a_centre, a_u, a_v = self.input.circle_of(self.A)
        b_centre, b_u, b_v = self.output_axis.circle_of(self.B)
        reach = np.array([a_centre - b_centre, a_u, a_v])
        crank, rod, rocker = self.lengths.values()
        r = reach @ reach[0]
        r[0] = (r[0] + crank**2 + rocker**2 - rod**2) / 2
        return np.array([reach @ b_u, reach @ b_v, r])

    def closure_terms(self, turns: Any) -> tuple[Any, Any, Any]:
        """p + iq, r, and the slack p² + q² − r², which is negative where the rod cannot reach."""
        spin = cis(turns)
        p, q, r = (spin.real * row[1] + spin.imag * row[2] + row[0] for row in self._closure)
        return p + 1j * q, r, p * p + q * q - r * r

    def _rocker(self, turns: Any, branch: int) -> Any:
        toward, r, slack = self.closure_terms(turns)
        side = -branch * math.copysign(1, self._closure[1, :2].sum())
        noise = ROUNDING * float((self._closure**2).sum())
        return (r + 1j * side * root(slack, noise)) / toward.conjugate()

    def output(self, turns: np.ndarray, branch: int = 1) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            wrapped = np.angle(self._rocker(turns, branch))
            # Whole turns of the output are counted along the way there.
            way = np.linspace(min(turns.min(), 0), max(turns.max(), 0), 181)
            counted = np.unwrap(np.nan_to_num(np.angle(self._rocker(way, 1))))
        counted = np.interp(turns, way, counted) - np.interp(0, way, counted)
        return wrapped + TURN * np.round((counted - wrapped) / TURN)

    def output_rates(self, turns: np.ndarray) -> Jet:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._rocker(Jet(turns, np.ones_like(turns), np.zeros_like(turns)), 1).angle()

    def balls(self, turns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.input.spin(self.A, turns), self.output_axis.spin(self.B, self.output(turns))

    def rod(self, turns: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rod's direction; the input axis, made square to it; and the output axis's twist
        from that about the rod, counted from the first position.
        """
        a, b = self.balls(np.r_[0, turns])
        along = (b - a) / self.lengths["coupler"]
        axes = np.array([self.input.direction, self.output_axis.direction])
        first, second = (axis - along * (along @ axis)[:, None] for axis in axes)
        twist = np.arctan2((np.cross(first, second) * along).sum(1), (first * second).sum(1))
        with np.errstate(invalid="ignore"):
            first = first / np.linalg.norm(first, axis=1, keepdims=True)
        return along[1:], first[1:], np.unwrap(twist)[1:]

    def swivels(self, turns: np.ndarray) -> np.ndarray:
        """The tilt of each rod end (rows), with the rod free to split the twist between them."""
        along, _, twist = self.rod(turns)
        share = np.cos((twist - (twist.min() + twist.max()) / 2) / 2)
        leans = np.array([self.input.direction, self.output_axis.direction]) @ along.T
        return np.arccos(np.minimum(np.sqrt(np.maximum(1 - leans**2, 0)) * abs(share), 1))

    def greatest_swivel(self, travel: float, start: float = 0.0) -> float:
        return float(self.swivels(np.linspace(start, travel, 181)).max())

    def transmission(self, turns: np.ndarray) -> np.ndarray:
        """sin μ is the share of the rod's force that acts along B's path."""
        slack = np.maximum(self.closure_terms(turns)[2], 0)
        sine = np.sqrt(slack) / (self.lengths["coupler"] * self.lengths["rocker"])
        return np.arcsin(np.minimum(sine, 1))

    @cached_property
    def _slack_harmonics(self) -> np.ndarray:
        # The slack has no harmonic above the second, so five values fix it exactly.
        return np.fft.fftshift(np.fft.fft(self.closure_terms(np.arange(5) * TURN / 5)[2])) / 5

    def extreme_turns(self) -> list[float]:
        return _zeros(self._slack_harmonics * 1j * np.arange(-2, 3)).tolist()

    @cached_property
    def reach(self) -> tuple[float, float]:
        jams = _zeros(self._slack_harmonics) % TURN
        return (float(jams.max() - TURN), float(jams.min())) if len(jams) else (-math.inf, math.inf)

    def limit_turns(self) -> list[float]:
        """The turns at which the output stands still: where the rod is square to A's path."""
        from scipy.optimize import brentq

        low, high = (0.0, TURN) if self.turns_fully else self.reach
        turns = np.linspace(low + 1e-6, high - 1e-6, 721)
        rate = self.output_rates(turns).first
        return [
            brentq(lambda t: self.output_rates(np.array([t])).first[0], turns[i], turns[i + 1])
            for i in np.flatnonzero(rate[:-1] * rate[1:] < 0)
        ]
