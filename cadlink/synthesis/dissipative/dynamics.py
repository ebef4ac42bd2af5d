"""Integrate m·ẍ + c·ẋ + ∇E = 0 until the copies rest.

The springs are stiff beside the slow motions that matter, so the scheme is implicit Euler with an
adaptive step h: (m/h² + c/h)·Δx + ∇E(x + Δx) = m·v/h, solved by a few Newton steps. Each copy has its own small block, and
copies meet only through each dimension's mean, so Woodbury's identity makes a step O(N). A step that
would raise the energy is not taken. Several independent systems run side by side as array rows.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadlink.errors import SpecError
from cadlink.kinematics.plane import TURN, as_rows, wrap
from cadlink.synthesis.design import Convergence
from cadlink.synthesis.dissipative.description import Agree, Description, InOrder, Objective, planar

MASS, DAMPING = 1.0, 1.0
AT_REST = 1e-19  # energy per position, for a task of size 1
_PROBE = 1e-7
_NEWTON_STEPS = 3
_LEAST_TURN = 0.3  # radians, shared among the positions
_PATIENCE = 14  # steps in which the energy must fall by a fifth


@dataclass(frozen=True)
class Rest:
    """The lowest state of one system. `energy` is potential, in units of the size squared."""

    vertices: dict[str, np.ndarray]
    energy: float
    history: Convergence


class _Springs:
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
        self.agreed, self.wished, self.ordered = (
            [t for t in description.terms if isinstance(t, kind)]
            for kind in (Agree, Objective, InOrder)
        )
        if not self.agreed or not len(self.moving):
            raise SpecError(
                "terms: give at least one dimension that must agree, and leave a coordinate free"
            )

    def vertices(self, x: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self.names, np.split(x * self.description.size, len(self.names), axis=-1)))

    def measure(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The dimensions, the objectives' misses and the ordered angles, each along the last axis."""
        at, size = self.vertices(x), self.description.size

        def gather(values: list[np.ndarray]) -> np.ndarray:
            columns = [np.reshape(value, (*x.shape[:-1], -1)) for value in values]
            return np.concatenate([np.empty((*x.shape[:-1], 0)), *columns], axis=-1)

        return (
            gather([term.value(at) for term in self.agreed]) / size,  # type: ignore[attr-defined]
            gather([term.weight * term.miss(at) for term in self.wished]) / size,  # type: ignore[attr-defined]
            gather([np.angle(planar(at[term.vertex] - at[term.pivot])) for term in self.ordered]),  # type: ignore[attr-defined]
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
        """The energy, and each dimension's mean. Springs between all pairs equal springs to the mean."""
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

    def _correction(self, x: np.ndarray, so_far: np.ndarray, velocity: np.ndarray, h: np.ndarray) -> np.ndarray:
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
        blocks = (slopes * weights[:, :, None]) @ slopes.swapaxes(-1, -2) + drag * np.eye(len(self.moving))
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
        """Random states: each vertex somewhere near the task, following the prescribed motion a little."""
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
            travel = np.where(nearly_round, rng.uniform(4.5, 5.8, (systems, 1)), rng.uniform(0.7, 3.5, (systems, 1)))
            travel *= rng.choice([-1, 1], (systems, 1))
            turns = rng.uniform(0, TURN, (systems, 1)) + travel * np.linspace(0, 1, self.count)
            arm = rng.uniform(0.6, 2.2, (systems, 1)) / np.minimum(abs(travel), 3) * np.exp(1j * turns)
            x[:, :, pivot] = x[:, :1, pivot]
            x[:, :, vertex, :2] = x[:, :, pivot, :2] + as_rows(arm)
        return np.where(self.free, x.reshape(systems, self.count, -1), self.held)

    def labels(self, x: np.ndarray) -> list[str]:
        at = self.vertices(x)
        widths = [(term.name, term.value(at).size // self.count) for term in self.agreed]  # type: ignore[attr-defined]
        return [
            f"{name} {'xyz'[k] if k < 3 else k}" if width > 1 else name
            for name, width in widths
            for k in range(width)
        ]


def relax(
    description: Description, *, seed: int = 0, systems: int = 16, steps: int = 600,
    start: Mapping[str, Any] | None = None, accept: Callable[[dict[str, np.ndarray]], bool] | None = None,
) -> list[Rest]:  # fmt: skip
    """Run `systems` systems for at most `steps` steps, and give each one's lowest state, best first.

    It ends early when one rests at zero energy and `accept` agrees. A system that is stuck, or whose
    rest is not accepted, is thrown to a new random state. `start` need not be an assembled one.
    """
    springs, rng = _Springs(description), np.random.default_rng(seed)
    x = springs.scattered(rng, systems)
    if start is not None:
        rows = [
            np.broadcast_to(start.get(name, np.nan), (springs.count, springs.space))
            for name in springs.names
        ]
        given = np.concatenate(rows, axis=1) / description.size
        x[0] = np.where(springs.free & ~np.isnan(given), given, x[0])
    velocity, h = np.zeros_like(x), np.full(systems, 0.5)
    potential, means = springs.potential(x)
    energy, mark, waited = potential.copy(), potential.copy(), np.zeros(systems, dtype=int)
    best, lowest, best_step = x.copy(), np.full(systems, np.inf), np.zeros(systems, dtype=int)
    energies, dimensions = [energy.copy()], [means.copy()]
    restarts: list[list[int]] = [[] for _ in range(systems)]

    for step in range(1, steps + 1):
        with np.errstate(all="ignore"):
            shift = springs.step(x, velocity, h)
            trial, trial_means = springs.potential(x + shift)
        speed = shift / h[:, None, None]
        total = trial + MASS * (speed**2).sum(axis=(1, 2)) / 2
        taken = total <= energy
        for state, new in (
            (x, x + shift),
            (velocity, speed),
            (potential, trial),
            (energy, total),
            (means, trial_means),
        ):
            state[taken] = new[taken]
        h = np.clip(np.where(taken, 2.5 * h, h / 4), 1e-6, 1e13)
        falling = energy < 0.8 * mark
        mark[falling], waited = energy[falling], np.where(falling, 0, waited + 1)
        resting = potential < AT_REST * springs.count
        ended = resting | (waited > _PATIENCE) | (step == steps)
        finished = False
        for k in np.flatnonzero(ended):
            if accept is None or accept(springs.vertices(x[k])):
                finished |= resting[k]
                if potential[k] < lowest[k]:
                    best[k], lowest[k], best_step[k] = x[k], potential[k], step
        energies.append(energy.copy())
        dimensions.append(means.copy())
        if finished or step == steps:
            break
        if ended.any():
            x[ended], velocity[ended], h[ended], waited[ended] = (
                springs.scattered(rng, ended.sum()),
                0,
                0.5,
                0,
            )
            potential[ended], means[ended] = springs.potential(x[ended])
            energy[ended] = mark[ended] = potential[ended]
            for k in np.flatnonzero(ended):
                restarts[k].append(step + 1)

    unranked = np.isinf(lowest)  # never accepted: where they are now is all there is to show
    best[unranked], best_step[unranked] = x[unranked], len(energies) - 1
    labels, curves, values = (
        springs.labels(x[0]),
        np.array(energies),
        np.array(dimensions) * description.size,
    )
    rests = []
    for k in np.lexsort((potential, lowest)):
        until = best_step[k] + 1
        history = Convergence(
            np.arange(until),
            curves[:until, k],
            dict(zip(labels, values[:until, k].T)),
            tuple(r for r in restarts[k] if r < until),
        )
        rests.append(
            Rest(
                springs.vertices(best[k]),
                float(potential[k] if unranked[k] else lowest[k]),
                history,
            )
        )
    return rests
