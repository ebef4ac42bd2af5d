"""Compiled: close a linkage at a turn of its input, and turn a residual's load into its slopes.

A residual depends on the joints both directly and through the links' poses. Its slopes by those
poses are a load on the links. By virtual work, the pin forces that balance that load are its slopes
by the joints, and the input's torque is its slope by the turn.
"""

from typing import Any

import numpy as np

from cadlink.kinematics.compiled import inner_kernel
from cadlink.synthesis.fitting.plane import dot
from cadlink.synthesis.multibar.records import (
    DIAGONAL,
    GRADIENT,
    MOST_LINKS,
    MOST_LOOPS,
    TIE,
)
from cadlink.synthesis.multibar.vectors import row_adder

_RIGHT = 2 * MOST_LOOPS  # where the inverse stands beside the matrix
_add_matrix_row, add_row = row_adder(2 * _RIGHT), row_adder(DIAGONAL + 1)
_CLOSED, _ASTRAY = 1e-5, 0.25  # Newton's step in radians: small enough, and off its branch


@inner_kernel
def begin(chain: Any, z: np.ndarray, state: Any) -> None:
    """In the first position."""
    joins, signs, lever = chain.joins, chain.signs, state.lever
    for row in range(MOST_LINKS + MOST_LOOPS):
        for link in range(MOST_LINKS):
            lever[row, link] = 0
        for pin in range(chain.pins):
            if signs[row, pin] != 0:
                lever[row, joins[pin, 0]] += signs[row, pin] * z[pin]
                lever[row, joins[pin, 1]] -= signs[row, pin] * z[pin]
    for link in range(MOST_LINKS):
        state.rotation[link], state.shift[link], state.rate[link] = 1, 0, 0
    for k in range(chain.dyads):
        knee = z[chain.dyad[k, 1]]
        state.bars[k, 0], state.bars[k, 1] = knee - z[chain.dyad[k, 0]], knee - z[chain.dyad[k, 2]]
    state.turn, state.side, state.is_inverted = 0.0, 0.0, False


@inner_kernel
def invert(chain: Any, state: Any) -> float:
    """The loops' Jacobian by Gauss-Jordan, into `response`. Gives the sign of its determinant."""
    count, matrix, side = 2 * chain.loops, state.matrix, 1.0
    for row in range(count):
        for column in range(2 * _RIGHT):
            matrix[row, column] = 0
        matrix[row, _RIGHT + row] = 1
    for loop in range(chain.loops):
        for column in range(count):
            arm = state.lever[MOST_LINKS + loop, column + 2] * state.rotation[column + 2]
            matrix[2 * loop, column], matrix[2 * loop + 1, column] = -arm.imag, arm.real
    for k in range(count):
        best = k
        for row in range(k + 1, count):
            if abs(matrix[row, k]) > abs(matrix[best, k]):
                best = row
        if best != k:  # adding a row, unlike a swap, keeps the determinant
            _add_matrix_row(matrix[k], np.copysign(1, matrix[k, k] * matrix[best, k]), matrix[best])
        scale = 1 / matrix[k, k]
        side = side if scale > 0 else -side
        for row in range(count):
            if row != k:
                _add_matrix_row(matrix[row], -matrix[row, k] * scale, matrix[k])
    for row in range(count):
        scale = 1 / matrix[row, row]
        rate = 0.0
        for loop in range(chain.loops):
            response = complex(matrix[row, _RIGHT + 2 * loop], matrix[row, _RIGHT + 2 * loop + 1])
            response *= scale
            state.response[row + 2, loop] = response
            rate -= dot(response, 1j * state.lever[MOST_LINKS + loop, 1] * state.rotation[1])
        state.rate[row + 2] = rate
    state.is_inverted = True
    return side


@inner_kernel
def close(chain: Any, z: np.ndarray, state: Any, turn: float) -> bool:
    """Move on to a turn near the last; false if it jams. Without dyads, by Newton's method."""
    rotation, shift, row = state.rotation, state.shift, chain.dyad
    rotation[1] = complex(np.cos(turn), np.sin(turn))
    shift[1] = z[0] * (1 - rotation[1])
    state.is_inverted = False
    for k in range(chain.dyads):
        near, far = state.bars[k, 0], state.bars[k, 1]
        start = rotation[row[k, 3]] * z[row[k, 0]] + shift[row[k, 3]]
        span = rotation[row[k, 6]] * z[row[k, 2]] + shift[row[k, 6]] - start
        inverse = 1 / dot(span, span)
        along = 0.5 + 0.5 * (dot(near, near) - dot(far, far)) * inverse
        across = dot(near, near) * inverse - along * along
        if not across > 0:
            return False
        bar = span * complex(along, np.copysign(np.sqrt(across), dot(1j * near, far)))
        one = bar * near.conjugate() * (1 / dot(near, near))
        other = (bar - span) * far.conjugate() * (1 / dot(far, far))
        rotation[row[k, 4]], shift[row[k, 4]] = one, start + bar - one * z[row[k, 1]]
        rotation[row[k, 5]], shift[row[k, 5]] = other, start + bar - other * z[row[k, 1]]
    if chain.dyads:
        return True

    for attempt in range(8):
        greatest = 0.0
        for link in range(2, chain.links):
            step = 0.0 if attempt else state.rate[link] * (turn - state.turn)
            for loop in range(chain.loops if attempt else 0):
                step -= dot(state.response[link, loop], state.gap[loop])
            greatest = max(greatest, abs(step))
            half = complex(1, step / 2)
            rotation[link] *= half * half * (1 / dot(half, half))
        if attempt and greatest < _CLOSED:
            for link in range(2, chain.links):
                shift[link] = 0
                for other_link in range(chain.links):
                    shift[link] += state.lever[link, other_link] * rotation[other_link]
            state.turn = turn
            return True
        side = invert(chain, state)
        if side * state.side < 0 or not greatest < (_ASTRAY if attempt else 4 * _ASTRAY):
            return False
        state.side = side
        for loop in range(chain.loops):
            state.gap[loop] = 0
            for link in range(chain.links):
                state.gap[loop] += state.lever[MOST_LINKS + loop, link] * rotation[link]
    return False


@inner_kernel
def add_residual(
    chain: Any,
    state: Any,
    border: np.ndarray,
    value: float,
    link: int,
    holder: int,
    force: complex,
    leg: int,
    share: float,
) -> None:
    """Add to the normal equations a residual whose own slopes are in `moment` and `slope`.

    `force` is its slope by the shift of `link` from `holder`. It is measured a `share` of the way
    from the turn of target `leg` to the next; with a negative `leg`, no turn matters.
    """
    rotation, moment, row, forces = state.rotation, state.moment, state.row, state.gap
    by_turn = 0.0
    if leg >= 0:
        for other in range(1, chain.links):
            arm = (state.lever[link, other] - state.lever[holder, other]) * rotation[other]
            moment[other] += dot(force, 1j * arm)
        by_turn = moment[1]
        for loop in range(chain.loops):
            forces[loop] = 0
            for other in range(2, chain.links):
                forces[loop] -= moment[other] * state.response[other, loop]
        for other in range(2, chain.links):
            by_turn += moment[other] * state.rate[other]
        for pin in range(chain.pins):
            at_pin = (chain.signs[link, pin] - chain.signs[holder, pin]) * force
            for loop in range(chain.loops):
                at_pin += chain.signs[MOST_LINKS + loop, pin] * forces[loop]
            apart = rotation[chain.joins[pin, 0]] - rotation[chain.joins[pin, 1]]
            state.slope[pin] += at_pin * apart.conjugate()
    for other in range(MOST_LINKS):
        moment[other] = 0
    for joint in range(GRADIENT // 2):
        row[2 * joint], row[2 * joint + 1] = state.slope[joint].real, state.slope[joint].imag
        state.slope[joint] = 0
    row[GRADIENT], row[DIAGONAL] = value, 0
    for i in range(2 * chain.pins + 2):
        add_row(state.system[i], row[i], row)
    for j in range(max(leg, 0), min(leg + (2 if share > 0 else 1), len(border))):
        factor = by_turn * (1 - share if j == leg else share)
        add_row(border[j], factor, row)
        border[j, DIAGONAL] += factor * factor
        if j > leg:
            border[j, TIE] += factor * by_turn * (1 - share)
