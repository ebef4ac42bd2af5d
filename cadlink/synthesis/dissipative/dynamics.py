"""Let systems of copies come to rest, side by side as the rows of one array.

The time step adapts, and a step that would raise a system's total energy is not taken.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadlink.synthesis.design import Convergence
from cadlink.synthesis.dissipative.description import Description
from cadlink.synthesis.dissipative.springs import MASS, Springs

AT_REST = 1e-19  # energy per position, for a task of size 1
_PATIENCE = 14  # steps in which the energy must fall by a fifth


@dataclass(frozen=True)
class Rest:
    """The lowest state of one system. `energy` is potential, in units of the size squared."""

    vertices: dict[str, np.ndarray]
    energy: float
    history: Convergence


def relax(
    description: Description,
    *,
    seed: int = 0,
    systems: int = 16,
    steps: int = 600,
    start: Mapping[str, Any] | None = None,
    accept: Callable[[dict[str, np.ndarray]], bool] | None = None,
) -> list[Rest]:
    """Run `systems` systems for at most `steps` steps, and give each one's lowest state, best
    first.

    It ends early when one rests at zero energy and `accept` agrees. A system that is stuck, or
    whose rest is not accepted, is thrown to a new random state. `start` need not be an assembled
    one.
    """
    springs, rng = Springs(description), np.random.default_rng(seed)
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
