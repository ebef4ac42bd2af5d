"""Compiled: Levenberg-Marquardt on the joints and the turns of linkages of any topology.

Each residual depends on at most two neighbouring turns, so the turns are eliminated by a Schur
complement of a tridiagonal block, and a step is O(N).
"""

from typing import Any

import numpy as np

from cadlink.kinematics.compiled import FAST, inner_kernel, kernel
from cadlink.synthesis.multibar.closure import add_row
from cadlink.synthesis.multibar.records import DIAGONAL, GRADIENT, JOINTS, TIE, UNKNOWNS
from cadlink.synthesis.multibar.residuals import cost

# A failed trial gets a second step if it costs under so many times more; with so much more damping.
_UPHILL, _SHORT_STEP = 100.0, 10.0


@inner_kernel
def _step(
    chain: Any, state: Any, border: Any, swept: Any, timed: bool, damping: float, z: Any, turns: Any
) -> None:
    """Solve the damped normal equations, and move `z` and `turns` by the answer."""
    count, size, reduced, row = (
        1 if timed else len(border),
        2 * chain.pins + 2,
        state.reduced,
        state.row,
    )
    for i in range(size):
        for k in range(DIAGONAL + 1):
            reduced[i, k] = state.system[i, k]
        reduced[i, i] += damping if chain.free[i // 2] else 1e30
    for j in range(1, count):
        tie = border[j, TIE] / swept[j - 1, DIAGONAL] if j > 1 else 0.0
        for k in range(DIAGONAL):
            swept[j, k] = border[j, k] - tie * swept[j - 1, k]
        swept[j, DIAGONAL], swept[j, TIE] = (
            border[j, DIAGONAL] + damping - tie * border[j, TIE],
            tie,
        )
        inverse = 1 / swept[j, DIAGONAL]
        for i in range(size):
            add_row(reduced[i], -swept[j, i] * inverse, swept[j])
    for i in range(size):
        inverse = 1 / reduced[i, i]
        for below in range(i + 1, size):
            add_row(reduced[below], -reduced[below, i] * inverse, reduced[i])
    for i in range(UNKNOWNS):
        row[i] = 0
    for i in range(size - 1, -1, -1):
        total = reduced[i, GRADIENT]
        for k in range(i + 1, size):
            total += reduced[i, k] * row[k]
        row[i] = -total / reduced[i, i] * chain.free[i // 2]
    for i in range(JOINTS):
        z[i] += complex(row[2 * i], row[2 * i + 1])
    step = 0.0
    for j in range(count - 1, 0, -1):
        total = swept[j, GRADIENT]
        for k in range(UNKNOWNS):
            total += swept[j, k] * row[k]
        following = swept[j + 1, TIE] * step if j + 1 < count else 0.0
        step = -total / swept[j, DIAGONAL] - following
        turns[j] += step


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
    goal, count = goals[0], turns.shape[1]
    for n in range(len(joints)):
        chain, weight, trace = chains[kinds[n]], weights[n % len(weights)], traces[n % len(traces)]
        least, damping, stalls, kept = np.inf, np.nan, 0, 0  # a trial uses the other scratch
        for i in range(JOINTS):
            trial_z[i] = joints[n, i]
        for j in range(count):
            trial_turns[j] = turns[n, j]
        is_second_try = False
        for done in range(iterations + 1):
            ceiling = least if is_second_try else _UPHILL * least
            value = cost(
                goal, chain, targets, weight, probes, edges, trial_z, trial_turns,
                states[1 - kept], borders[1 - kept], trace, done < iterations, ceiling,
            )  # fmt: skip
            has_failed = not value < least
            if not has_failed:
                stalls = stalls + 1 if value > least * (1 - 1e-5) else 0
                damping = (
                    max(damping / (2 if is_second_try else 3), 1e-16) if done else min(1e-2, value)
                )
                least, kept = value, 1 - kept
                for i in range(JOINTS):
                    joints[n, i] = trial_z[i]
                for j in range(count):
                    turns[n, j] = trial_turns[j]
            # A long step along a curved valley ends up its side; a short one may then mend it.
            is_second_try = has_failed and not is_second_try and value < ceiling
            if has_failed and not is_second_try:
                damping *= 4
                for i in range(JOINTS):
                    trial_z[i] = joints[n, i]
                for j in range(count):
                    trial_turns[j] = turns[n, j]
            if done == iterations or not 1e-27 < least < np.inf or damping > 1e8 or stalls > 3:
                break
            start = 1 - kept if is_second_try else kept
            state, held = states[start], damping * (_SHORT_STEP if is_second_try else 1)
            _step(chain, state, borders[start], borders[2], goal.timed, held, trial_z, trial_turns)
        costs[n] = least
