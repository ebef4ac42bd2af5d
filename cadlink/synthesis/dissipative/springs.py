"""The energy of a description, and one time step of m·ẍ + c·ẋ + ∇E = 0 under it.

The springs are stiff beside the slow motions that matter, so the scheme is implicit Euler:
(m/h² + c/h)·Δx + ∇E(x + Δx) = m·v/h, solved by a few Newton steps. Each copy has its own small
block, and copies meet only through each dimension's mean, so Woodbury's identity makes a step O(N).
"""

import numpy as np

from cadlink.errors import SpecError
from cadlink.kinematics.plane import TURN, as_rows, wrap
from cadlink.synthesis.dissipative.description import Agree, Description, InOrder, Objective, planar

MASS, DAMPING = 1.0, 1.0
_PROBE = 1e-7
_NEWTON_STEPS = 3
_LEAST_TURN = 0.3  # radians, shared among the positions


def _label(name: str, component: int, width: int) -> str:
    if width == 1:
        return name
    axis = "xyz"[component] if component < 3 else component
    return f"{name} {axis}"


class Springs:
    """The energy of states shaped (systems, positions, coordinates), in units of the size."""

    def __init__(self, description: Description) -> None:
        self.description, self.names = description, list(description.vertices)
        given = [
            np.asarray(rows, dtype=float)
            for rows in description.vertices.values()
            if rows is not None
        ]
        shapes = {rows.shape for rows in given}
        if len(shapes) != 1 or len(shape := shapes.pop()) != 2 or shape[1] not in (2, 3):
            raise SpecError(
                "vertices: give at least one as rows of 2 or 3 coordinates, and all alike"
            )
        self.count, self.space = shape
        rows = [np.full(shape, np.nan) if r is None else r for r in description.vertices.values()]
        self.held = np.concatenate(rows, axis=1, dtype=float) / description.size
        self.free = np.isnan(self.held)
        self.moving = np.flatnonzero(self.free.any(axis=0))
        self.agreed = [term for term in description.terms if isinstance(term, Agree)]
        self.wished = [term for term in description.terms if isinstance(term, Objective)]
        self.ordered = [term for term in description.terms if isinstance(term, InOrder)]
        if not self.agreed or not len(self.moving):
            raise SpecError(
                "terms: give at least one dimension that must agree, and leave a coordinate free"
            )

    def vertices(self, x: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self.names, np.split(x * self.description.size, len(self.names), axis=-1)))

    def measure(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The dimensions, the objectives' misses and the ordered angles, each along the
        last axis.
        """
        at, size = self.vertices(x), self.description.size

        def gather(values: list[np.ndarray]) -> np.ndarray:
            columns = [np.reshape(value, (*x.shape[:-1], -1)) for value in values]
            return np.concatenate([np.empty((*x.shape[:-1], 0)), *columns], axis=-1)

        return (
            gather([term.value(at) for term in self.agreed]) / size,
            gather([term.weight * term.miss(at) for term in self.wished]) / size,
            gather([np.angle(planar(at[term.vertex] - at[term.pivot])) for term in self.ordered]),
        )

    @staticmethod
    def disorder(angles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The energy of the one-sided springs between neighbours, and its slope and stiffness."""
        steps = wrap(np.diff(angles, axis=-2))
        way = np.where(steps.sum(axis=-2, keepdims=True) < 0, -1, 1)
        short = np.maximum(_LEAST_TURN / angles.shape[-2] - way * steps, 0)
        over = np.maximum(abs(steps.sum(axis=-2)) - TURN + _LEAST_TURN / angles.shape[-2], 0)
        slope, stiffness = np.zeros((2, *angles.shape))
        for ends, sign in ((slice(None, -1), 1), (slice(1, None), -1)):
            slope[..., ends, :] += sign * way * short
            stiffness[..., ends, :] += 2 * (short > 0)
        for end, sign in ((0, -1), (-1, 1)):
            slope[..., end, :] += sign * way[..., 0, :] * over
            stiffness[..., end, :] += 2 * (over > 0)
        return ((short**2).sum(axis=(-1, -2)) + (over**2).sum(axis=-1)) / 2, slope, stiffness

    def potential(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The energy, and each dimension's mean.

        Springs between all pairs equal springs to the mean.
        """
        dimensions, misses, angles = self.measure(x)
        means = dimensions.mean(axis=-2, keepdims=True)
        energy = (
            ((dimensions - means) ** 2).sum(axis=(-1, -2)) + (misses**2).sum(axis=(-1, -2))
        ) / 2
        return np.nan_to_num(energy + self.disorder(angles)[0], nan=np.inf), means[..., 0, :]

    def step(self, x: np.ndarray, velocity: np.ndarray, h: np.ndarray) -> np.ndarray:
        shift = np.zeros_like(x)
        for _ in range(_NEWTON_STEPS):
            shift += self._correction(x + shift, shift, velocity, h)
        return shift

    def _correction(
        self, x: np.ndarray, so_far: np.ndarray, velocity: np.ndarray, h: np.ndarray
    ) -> np.ndarray:
        probes = np.r_[np.zeros((1, x.shape[-1])), _PROBE * np.eye(x.shape[-1])[self.moving]]
        values = self.measure(x + probes[:, None, None, :])
        free = self.free[:, self.moving, None]
        changes = (
            values[0][1:] - values[0][0],
            values[1][1:] - values[1][0],
            wrap(values[2][1:] - values[2][0]),
        )
        by_dimension, by_miss, by_angle = (
            np.moveaxis(change, 0, 2) / _PROBE * free for change in changes
        )
        dimensions, misses, angles = (value[0] for value in values)
        _, slope, stiffness = self.disorder(angles)
        slopes = np.concatenate([by_dimension, by_miss, by_angle], axis=-1)
        tensions = np.concatenate(
            [dimensions - dimensions.mean(axis=1, keepdims=True), misses, slope], axis=-1
        )
        weights = np.concatenate(
            [np.ones_like(dimensions), np.ones_like(misses), stiffness], axis=-1
        )

        h = h[:, None, None, None]
        drag = MASS / h**2 + DAMPING / h
        blocks = (slopes * weights[:, :, None]) @ slopes.swapaxes(-1, -2) + drag * np.eye(
            len(self.moving)
        )
        force = MASS / h * velocity[..., self.moving, None] - drag * so_far[..., self.moving, None]
        force -= slopes @ tensions[..., None]
        solved = np.linalg.solve(
            np.nan_to_num(blocks), np.nan_to_num(np.concatenate([force, by_dimension], axis=-1))
        )
        coupling = (by_dimension.swapaxes(-1, -2) @ solved).sum(axis=1)
        means = np.linalg.solve(
            self.count * (1 + 1e-13) * np.eye(coupling.shape[1]) - coupling[..., 1:],
            coupling[..., :1],
        )
        shift = np.zeros_like(x)
        shift[..., self.moving] = (solved[..., :1] + solved[..., 1:] @ means[:, None])[..., 0]
        return shift

    def scattered(self, rng: np.random.Generator, systems: int) -> np.ndarray:
        """Random states: each vertex somewhere near the task, following the prescribed motion a
        little.
        """
        shape = systems, 1, len(self.names)
        held = self.held.reshape(self.count, -1, self.space)
        known = ~np.isnan(held)
        middle = np.where(known, held, 0).sum(axis=(0, 1)) / np.maximum(known.sum(axis=(0, 1)), 1)
        motion = np.nan_to_num(held - held[:1])
        motion = motion[:, abs(motion).sum(axis=(0, 2)).argmax(), None]
        x = middle + rng.normal(size=(*shape, self.space)) * rng.uniform(
            0.4, 1.6, (systems, 1, 1, 1)
        )
        x = x + rng.random((*shape, 1)) * motion + 0.01 * rng.normal(size=(systems, *held.shape))
        for term in self.ordered:  # it starts on its way round; it would seldom find it
            pivot, vertex = (self.names.index(name) for name in (term.pivot, term.vertex))
            closed = np.linalg.norm(motion[-1]) < 0.7 * np.linalg.norm(motion, axis=-1).max()
            nearly_round = rng.random((systems, 1)) < (0.75 if closed else 0.25)
            travel = np.where(
                nearly_round,
                rng.uniform(4.5, 5.8, (systems, 1)),
                rng.uniform(0.7, 3.5, (systems, 1)),
            )
            travel *= rng.choice([-1, 1], (systems, 1))
            turns = rng.uniform(0, TURN, (systems, 1)) + travel * np.linspace(0, 1, self.count)
            arm = (
                rng.uniform(0.6, 2.2, (systems, 1))
                / np.minimum(abs(travel), 3)
                * np.exp(1j * turns)
            )
            x[:, :, pivot] = x[:, :1, pivot]
            x[:, :, vertex, :2] = x[:, :, pivot, :2] + as_rows(arm)
        return np.where(self.free, x.reshape(systems, self.count, -1), self.held)

    def labels(self, x: np.ndarray) -> list[str]:
        at = self.vertices(x)
        widths = [(term.name, term.value(at).size // self.count) for term in self.agreed]
        return [_label(name, k, width) for name, width in widths for k in range(width)]
