"""The conditions that hold a linkage together, and their derivatives.

A state has three numbers for each moving link: the shift of its middle, in units of the linkage's
size, and its turn. The rows are x and y of each pin's gap, then each slide's gap and tilt, and last
the input's turn. The same Jacobian gives positions, rates and, transposed, forces.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cadlink.kinematics.jet import Jet, cis
from cadlink.kinematics.plane import Poses, cross, dot
from cadlink.kinematics.structure import Structure

_SINGULAR = 1e9  # an inverse with a larger entry is rounding noise


class Equations:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.size = structure, structure.size
        self.links = ("frame", *structure.moving_links)
        self.unknowns = 3 * len(structure.moving_links)
        self.middles = np.array([self._middle(link) for link in self.links])
        # A pin of n links ties each of the others to its first.
        self.ties = [(j, on[0], other) for j, on in structure.pins.items() for other in on[1:]]
        pairs = self.ties + [(slide.at, slide.host, slide.block) for slide in structure.slides]
        self._sides = np.array([[self.links.index(link) for link in pair[1:]] for pair in pairs])
        places = np.array([structure.joints[joint] for joint, _, _ in pairs])
        self._arms = (places[:, None] - self.middles[self._sides]) / self.size
        self._directions = np.array([slide.direction for slide in structure.slides], dtype=complex)
        self.rows = 2 * len(pairs) + 1

    def _middle(self, link: str) -> complex:
        joints = self.structure.joints
        return complex(np.mean([joints[joint] for joint in self.structure.links[link] or joints]))

    def columns(self, link: str) -> slice:
        first = 3 * (self.links.index(link) - 1)
        return slice(first, first + 3)

    def links_in_row(self, row: int) -> list[str]:
        if row == self.rows - 1:
            return [self.structure.input_link]
        return [self.links[index] for index in self._sides[row // 2]]

    def _split(self, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The shift and the turn of every link, the frame first."""
        whole = np.concatenate([np.zeros((*state.shape[:-1], 3)), state], axis=-1)
        return whole[..., 0::3] + 1j * whole[..., 1::3], whole[..., 2::3]

    def _geometry(self, state: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each joint's arm on both of its links, its gap, and each slide's direction."""
        shift, turn = self._split(state)
        rotation = np.exp(1j * turn)
        arms = rotation[..., self._sides] * self._arms
        moved = shift[..., self._sides] + arms - self._arms
        hosts = self._sides[len(self.ties) :, 0]
        return arms, moved[..., 1] - moved[..., 0], rotation[..., hosts] * self._directions

    def _as_rows(self, pins: np.ndarray, across: Any, tilt: Any, drive: Any) -> np.ndarray:
        rows, pin_rows = np.empty((*pins.shape[:-1], self.rows)), 2 * len(self.ties)
        rows[..., 0:pin_rows:2], rows[..., 1:pin_rows:2] = pins.real, pins.imag
        rows[..., pin_rows:-1:2], rows[..., pin_rows + 1 : -1 : 2] = across, tilt
        rows[..., -1] = drive
        return rows

    def residuals(self, state: np.ndarray, turns: Any) -> np.ndarray:
        _, gaps, directions = self._geometry(state)
        pins, turn = len(self.ties), self._split(state)[1]
        hosts, blocks = self._sides[pins:].T
        return self._as_rows(
            gaps[..., :pins],
            cross(directions, gaps[..., pins:]),
            turn[..., blocks] - turn[..., hosts],
            turn[..., self.links.index(self.structure.input_link)] - turns,
        )

    def jacobian(self, state: np.ndarray) -> np.ndarray:
        arms, gaps, directions = self._geometry(state)
        matrix = np.zeros((*state.shape[:-1], self.rows, self.unknowns + 3))
        pins = len(self.ties)
        pin_rows, slide_rows = np.split(np.arange(0, self.rows - 1, 2), [pins])
        for side, sign in ((0, -1), (1, 1)):
            x, arm = 3 * self._sides[:pins, side], arms[..., :pins, side]
            matrix[..., pin_rows, x] = matrix[..., pin_rows + 1, x + 1] = sign
            matrix[..., pin_rows, x + 2] = -sign * arm.imag
            matrix[..., pin_rows + 1, x + 2] = sign * arm.real
            x, arm = 3 * self._sides[pins:, side], arms[..., pins:, side]
            matrix[..., slide_rows, x] = -sign * directions.imag
            matrix[..., slide_rows, x + 1] = sign * directions.real
            matrix[..., slide_rows, x + 2] = sign * dot(directions, arm)
            matrix[..., slide_rows + 1, x + 2] = sign
        matrix[..., slide_rows, 3 * self._sides[pins:, 0] + 2] -= dot(directions, gaps[..., pins:])
        matrix[..., -1, 3 * self.links.index(self.structure.input_link) + 2] = 1
        return matrix[..., 3:]

    def curvature(self, state: np.ndarray, rate: np.ndarray) -> np.ndarray:
        """The residuals' second derivative along a motion of this rate and no acceleration."""
        arms, gaps, directions = self._geometry(state)
        velocity, spin = (values[..., self._sides] for values in self._split(rate))
        first, second = np.diff(velocity + 1j * spin * arms), np.diff(-(spin**2) * arms)
        pins = len(self.ties)
        host_spin = spin[..., pins:, 0]
        across = cross(
            directions, second[..., pins:, 0] - host_spin**2 * gaps[..., pins:]
        ) - 2 * host_spin * dot(directions, first[..., pins:, 0])
        return self._as_rows(second[..., :pins, 0], across, 0, 0)

    def inverse(self, state: np.ndarray) -> np.ndarray:
        """Of the Jacobian at each of a row of states; NaN at a dead point.

        With redundant links it is the pseudo-inverse, which shares loads by least squares.
        """
        matrix = np.nan_to_num(self.jacobian(state))
        turned = matrix.swapaxes(-1, -2)
        square = matrix if self.rows == self.unknowns else turned @ matrix
        regular = (np.linalg.slogdet(square)[0] != 0) & np.isfinite(state).all(axis=-1)
        inverse = np.full(square.shape, np.nan)
        inverse[regular] = np.linalg.inv(square[regular])
        inverse[abs(inverse).max(axis=(-1, -2)) > _SINGULAR] = np.nan
        return inverse if self.rows == self.unknowns else inverse @ turned

    def closed(self, state: np.ndarray, turns: Any, gaps: Any = 0.0, steps: int = 8) -> np.ndarray:
        """Newton's method toward residuals that equal `gaps`.

        It is damped by the residual itself (Levenberg), so it is safe at a change point too.
        """
        for _ in range(steps):
            residuals = self.residuals(state, turns) - gaps
            miss = np.nan_to_num(abs(residuals).max(axis=-1))
            if miss.max(initial=0) < 1e-14:
                break
            turned = self.jacobian(state).swapaxes(-1, -2)
            damping = np.maximum(0.01 * miss, 1e-14)[..., None, None] * np.eye(self.unknowns)
            normal = turned @ turned.swapaxes(-1, -2) + damping
            state = state - np.linalg.solve(normal, turned @ residuals[..., None])[..., 0]
        return state

    def gap_rows(self, where: str | int, link: str, step: np.ndarray) -> np.ndarray:
        """The residuals that a link raises when its bore at a joint is `step` mm out of place.

        For a slide, given by its index, the whole of the step is taken to lie across it.
        """
        signs = [
            int(link == second) - int(link == first) if joint == where else 0
            for joint, first, second in self.ties
        ]
        across = [float(index == where) for index in range(len(self._directions))]
        step = step[..., None] / self.size
        return self._as_rows(step * signs, abs(step) * across, 0, 0)

    def state_of(self, poses: Mapping[str, Poses]) -> np.ndarray:
        columns = []
        for link, middle in zip(self.links[1:], self.middles[1:]):
            shift = (poses[link].carry(middle) - middle) / self.size
            columns += [shift.real, shift.imag, np.angle(poses[link].rotation)]
        return np.stack(columns, axis=-1)

    def motion(self, state: Any) -> dict[str, tuple[Any, Any]]:
        """Each link's rotation and shift, from states or from a `Jet` of them."""
        if isinstance(state, Jet):
            parts = [self._split(values) for values in (state.value, state.first, state.second)]
            shifts, turns = (
                [Jet(*(part[which][..., k] for part in parts)) for k in range(len(self.links))]
                for which in (0, 1)
            )
        else:
            shifts, turns = (list(np.moveaxis(values, -1, 0)) for values in self._split(state))
        motion = {}
        for link, middle, shift, turn in zip(self.links, self.middles, shifts, turns):
            rotation = cis(turn)
            motion[link] = rotation, shift * self.size + middle - rotation * middle
        return motion
