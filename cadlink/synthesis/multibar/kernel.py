"""Compiled: Levenberg-Marquardt on the joints and the turns of linkages of any topology.

Each residual depends on at most two neighbouring turns, so the turns are eliminated by a Schur
complement of a tridiagonal block, and a step is O(N).
"""

from typing import Any

import numpy as np

from cadlink.kinematics.compiled import FAST, inner_kernel, kernel
from cadlink.synthesis.multibar.records import DIAGONAL, GRADIENT, JOINTS, TIE, UNKNOWNS
from cadlink.synthesis.multibar.residuals import cost


@inner_kernel
def _step(
    chain: Any, state: Any, border: Any, swept: Any, timed: bool, damping: float, turn_step: Any
) -> None:
    """Solve the damped normal equations. The joints' step is left in `state.row`."""
    count, size, reduced, row = 1 if timed else len(border), 2 * chain.pins + 2, state.reduced, state.row
    for i in range(size):
        for k in range(DIAGONAL + 1):
            reduced[i, k] = state.system[i, k]
        reduced[i, i] += damping if chain.free[i // 2] else 1e30
    for j in range(1, count):
        tie = border[j, TIE] / swept[j - 1, DIAGONAL] if j > 1 else 0.0
        for k in range(DIAGONAL):
            row[k] = swept[j, k] = border[j, k] - tie * swept[j - 1, k]
        swept[j, DIAGONAL], swept[j, TIE] = border[j, DIAGONAL] + damping - tie * border[j, TIE], tie
        inverse = 1 / swept[j, DIAGONAL]
        for i in range(size):
            factor = row[i] * inverse
            for k in range(DIAGONAL + 1):
                reduced[i, k] -= factor * row[k]
    for i in range(size):
        inverse = 1 / reduced[i, i]
        for k in range(DIAGONAL + 1):
            row[k] = reduced[i, k] * inverse
        for below in range(i + 1, size):
            factor = reduced[below, i]
            for k in range(DIAGONAL + 1):
                reduced[below, k] -= factor * row[k]
    for i in range(UNKNOWNS):
        row[i] = 0
    for i in range(size - 1, -1, -1):
        total = reduced[i, GRADIENT]
        for k in range(i + 1, size):
            total += reduced[i, k] * row[k]
        row[i] = -total / reduced[i, i] * chain.free[i // 2]
    for j in range(len(turn_step)):
        turn_step[j] = 0
    for j in range(count - 1, 0, -1):
        total = swept[j, GRADIENT]
        for k in range(UNKNOWNS):
            total += swept[j, k] * row[k]
        following = swept[j + 1, TIE] * turn_step[j + 1] if j + 1 < count else 0.0
        turn_step[j] = -total / swept[j, DIAGONAL] - following


@kernel("the six-bar search", fastmath=FAST, _nrt=False)
def polish(
    goals: Any,
    chains: Any,
    targets: Any,
    probes: Any,
    edges: Any,
    kinds: Any,
    joints: Any,
    turns: Any,
    weights: Any,
    costs: Any,
    traces: Any,
    iterations: int,
    states: Any,
    borders: Any,
    trial_z: Any,
    trial_turns: Any,
) -> None:
    """Improve each row of `joints` and `turns` in place, and write its cost. Row n is of the chain
    `kinds[n]`. `weights` and `traces` may have one row for all. The last four are scratch.
    """
    goal, state, border, swept = goals[0], states[0], borders[0], borders[1]
    for n in range(len(joints)):
        chain, weight, trace = chains[kinds[n]], weights[n % len(weights)], traces[n % len(traces)]
        least, damping, stalls, is_trial = np.inf, np.nan, 0, False
        for done in range(2 * iterations + 1):
            z, phi = (trial_z, trial_turns) if is_trial else (joints[n], turns[n])
            linearise = not is_trial and iterations > 0
            ceiling = least if is_trial else np.inf
            value = cost(
                goal, chain, targets, weight, probes, edges, z, phi, state, border, trace,
                linearise, ceiling,
            )  # fmt: skip
            if not is_trial:
                least, damping = value, max(damping / 3, 1e-16) if done else min(1e-2, value)
            elif value < least:
                stalls = stalls + 1 if value > least * (1 - 1e-5) else 0
                least, is_trial = value, False
                for i in range(JOINTS):
                    joints[n, i] = trial_z[i]
                for j in range(len(phi)):
                    turns[n, j] = trial_turns[j]
                continue
            else:
                damping *= 4
            if not 1e-27 < least < np.inf or damping > 1e8 or stalls > 3 or not iterations:
                break
            _step(chain, state, border, swept, goal.timed, damping, trial_turns)
            for i in range(JOINTS):
                trial_z[i] = joints[n, i] + complex(state.row[2 * i], state.row[2 * i + 1])
            for j in range(len(phi)):
                trial_turns[j] += turns[n, j]
            is_trial = True
        costs[n] = least
