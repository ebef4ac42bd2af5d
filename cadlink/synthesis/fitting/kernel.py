"""Levenberg-Marquardt on a four-bar's joints and crank turns, compiled.

The unknowns are z = (A0, A, B, B0, P) and a turn φ for each target. Each residual depends on z
and at most two neighbouring turns, so the turns are eliminated by a Schur complement of a
tridiagonal block and a step is O(N). A derivative by a point is the complex number ∂/∂x + i·∂/∂y.
Limits are one-sided springs, whose rest lengths shift as an augmented Lagrangian's do.
"""

from typing import Any, NamedTuple

import numpy as np

from cadlink.kinematics.compiled import FAST, inner_kernel, kernel
from cadlink.synthesis.fitting.plane import dot, norm, outside

PATH, MOTION, FUNCTION = 0, 1, 2
LIMIT_ROWS = 17
_LEAST_STEP = 1e-4  # between neighbouring turns
_STRAY_STEP = 0.08  # of the crank, between the places at which straying is measured


class Goal(NamedTuple):
    mode: int
    points: np.ndarray
    rotations: np.ndarray  # of the coupler for MOTION, of the rocker for FUNCTION
    free: np.ndarray  # 1 for each joint that may move
    timed: bool
    full_turn: bool
    cosine: float  # of the least transmission angle
    shortest: float
    longest: float
    edges: np.ndarray  # of all regions
    regions: np.ndarray  # for each of four joints: dimension, first edge, last edge + 1
    closed: bool
    stray: float  # how far P may be from the line between two targets; infinite if that is free
    tilt: float  # likewise, the coupler's angle from the range of two poses


@inner_kernel
def _add_row(
    system: np.ndarray, border: np.ndarray, row: np.ndarray, value: float, j: int, by_turn: float
) -> None:
    """Add a residual to the normal equations. Column 10 of `system` and `border` is the
    gradient.
    """
    for i in range(10):
        factor = row[i]
        for k in range(10):
            system[i, k] += factor * row[k]
        system[i, 10] += factor * value
        border[j, i] += by_turn * factor
    border[j, 10] += by_turn * value
    border[j, 11] += by_turn * by_turn


@inner_kernel
def _limits(
    goal: Any, z: np.ndarray, travel: float, values: np.ndarray, slopes: np.ndarray
) -> float:
    """Fill in each limit's excess and its slopes (column 5: by the travel). Gives the
    worst cos μ.
    """
    values[:] = -1.0
    slopes[:] = 0
    crank, frame, coupler, rocker = z[1] - z[0], z[3] - z[0], z[2] - z[1], z[2] - z[3]
    a, f, b, c = norm(crank), norm(frame), norm(coupler), norm(rocker)
    toward = np.angle(frame * crank.conjugate()) * (1.0 if travel > 0 else -1.0)
    worst = 0.0
    for k in range(4):  # the two ends of the travel, and the crank in line with the frame
        if k < 2:
            if goal.full_turn:
                continue
            spin = np.exp(1j * travel * k)
        elif goal.full_turn or (toward + np.pi * k) % (2 * np.pi) <= abs(travel):
            spin = frame * crank.conjugate() * ((1.0 if k == 2 else -1.0) / (a * f))
        else:
            continue
        diagonal = frame - crank * spin
        cosine = (b * b + c * c - dot(diagonal, diagonal)) / (2 * b * c)
        sign = (1.0 if cosine > 0 else -1.0) / (b * c)
        by_coupler, by_rocker = (
            sign * coupler * (1 - cosine * c / b),
            sign * rocker * (1 - cosine * b / c),
        )
        by_crank = sign * diagonal * spin.conjugate()
        values[k], worst = abs(cosine) - goal.cosine, max(worst, abs(cosine))
        slopes[k, 0], slopes[k, 1] = sign * diagonal - by_crank, by_crank - by_coupler
        slopes[k, 2], slopes[k, 3] = by_coupler + by_rocker, -sign * diagonal - by_rocker
        slopes[k, 5] = sign * dot(diagonal, 1j * crank * spin) * (k == 1)
    for k in range(5):  # the four links, and A to P
        one, other = (k, (k + 1) % 4) if k < 4 else (1, 4)
        length = norm(z[other] - z[one]) + 1e-300
        slope = (z[other] - z[one]) * (1 / length)
        values[4 + k] = length / goal.longest - 1
        slopes[4 + k, other], slopes[4 + k, one] = slope / goal.longest, -slope / goal.longest
        if k < 4:
            values[9 + k] = 1 - length / goal.shortest
            slopes[9 + k, other], slopes[9 + k, one] = -slope / goal.shortest, slope / goal.shortest
    for k in range(4):
        dimension, first, last = goal.regions[k]
        if dimension > 0:
            distance, away = outside(z[k], goal.edges, first, last, dimension == 2)
            values[13 + k], slopes[13 + k, k] = distance + (1e-5 if dimension == 2 else 1e-14), away
    return worst


@inner_kernel
def _straying(
    goal: Any, z: np.ndarray, turns: np.ndarray, stiffness: float, work: Any, linearise: bool
) -> float:
    """The cost of what strays too far, at turns between each two neighbouring targets."""
    system, border, _, _, gradient = work
    count, row, total = len(turns), gradient.view(np.float64), 0.0
    crank, coupler, rocker, arm = z[1] - z[0], z[2] - z[1], z[2] - z[3], z[4] - z[1]
    b2, c2 = dot(coupler, coupler), dot(rocker, rocker)
    side = 1.0 if dot(1j * (z[3] - z[1]), coupler) >= 0 else -1.0
    for j in range(count if goal.closed else count - 1):
        after = (j + 1) % count
        way = (turns[after] if after else np.copysign(2 * np.pi, turns[-1])) - turns[j]
        pieces = int(min(abs(way), 7.0) / _STRAY_STEP) + 2
        line = goal.points[after] - goal.points[j]
        half = np.angle(goal.rotations[after] * goal.rotations[j].conjugate()) / 2
        for piece in range(1, pieces):
            share = piece / pieces
            spin = np.exp(1j * (turns[j] + share * way))
            a = crank * spin
            span = z[3] - z[0] - a
            along = 0.5 + 0.5 * (b2 - c2) / dot(span, span)
            across = b2 / dot(span, span) - along * along
            if not across > 0:
                return np.inf
            u = span * complex(along, side * np.sqrt(across))
            v, twist = u - span, u * coupler.conjugate() * (1 / b2)
            off = z[0] + a + arm * twist - goal.points[j]
            off -= line * min(max(dot(line, off) / (dot(line, line) + 1e-300), 0.0), 1.0)
            for part in range(2 if goal.tilt < np.inf else 1):
                if part == 0:
                    value = stiffness * (norm(off) - goal.stray)
                    e = off * (stiffness / (norm(off) + 1e-300))
                    lever = dot(e, 1j * arm * twist)
                else:
                    tilt = np.angle(twist * (goal.rotations[j] * np.exp(1j * half)).conjugate())
                    value = stiffness * (abs(tilt) - abs(half) - goal.tilt)
                    e, lever = 0j, np.copysign(stiffness, tilt)
                if value <= 0:
                    continue
                total += value * value
                if not linearise:
                    continue
                # The same slopes as at a target; the turn is shared between its two neighbours.
                lever *= -1 / dot(v, 1j * u)
                v_crank, v_coupler = v * spin.conjugate(), v * twist.conjugate()
                e_crank, e_coupler = e * spin.conjugate(), e * twist.conjugate()
                gradient[0] = e - e_crank + lever * (v - v_crank)
                gradient[1] = e_crank - e_coupler + lever * (v_crank - v_coupler)
                gradient[2], gradient[3] = lever * (v_coupler - rocker), lever * (rocker - v)
                gradient[4] = e_coupler
                by_turn = dot(e + lever * v, 1j * a)
                by_own, by_next = (1 - share) * by_turn, share * by_turn
                _add_row(system, border, row, value, j, by_own)
                if after:
                    for i in range(10):
                        border[after, i] += by_next * row[i]
                    border[after, 10] += by_next * value
                    border[after, 11] += by_next * by_next
                    border[after, 12] += by_next * by_own
    return total


@inner_kernel
def _cost(
    goal: Any,
    z: np.ndarray,
    turns: np.ndarray,
    weights: np.ndarray,
    stiffness: float,
    shifts: np.ndarray,
    work: Any,
    linearise: bool,
) -> float:
    """The sum of squares; infinite where the linkage jams. Also the normal equations, if asked."""
    system, border, values, slopes, gradient = work
    count, row = len(turns), gradient.view(np.float64)
    if not _limits(goal, z, turns[-1], values, slopes) < 1 - 1e-9:
        return np.inf
    if linearise:
        system[:] = 0
        border[:] = 0
    total = 0.0
    for k in range(LIMIT_ROWS):
        value = stiffness * (values[k] + shifts[k])
        if value > 0:
            total += value * value
            if linearise:
                for i in range(5):
                    gradient[i] = stiffness * slopes[k, i]
                _add_row(system, border, row, value, count - 1, stiffness * slopes[k, 5].real)

    crank, coupler, rocker, arm = z[1] - z[0], z[2] - z[1], z[2] - z[3], z[4] - z[1]
    b2, c2 = dot(coupler, coupler), dot(rocker, rocker)
    side = 1.0 if dot(1j * (z[3] - z[1]), coupler) >= 0 else -1.0
    for j in range(count):
        spin = complex(np.cos(turns[j]), np.sin(turns[j]))
        a = crank * spin
        span = z[3] - z[0] - a
        inverse = 1 / dot(span, span)
        along = 0.5 + 0.5 * (b2 - c2) * inverse
        across = b2 * inverse - along * along
        if not across > 0:
            return np.inf
        u = span * complex(along, side * np.sqrt(across))
        v = u - span
        twist = u * coupler.conjugate() * (1 / b2)
        miss = z[0] + a + arm * twist - goal.points[j]
        angle_miss = 0.0
        if goal.mode != PATH:
            turned = twist if goal.mode == MOTION else v * rocker.conjugate()
            angle_miss = np.angle(turned * goal.rotations[j].conjugate())
        near, straight = weights[j, 0], weights[j, 1]
        total += near * near * dot(miss, miss) + (straight * angle_miss) ** 2
        if not linearise:
            continue
        # The coupler's turn θ keeps |v|² = |rocker|²; its slopes follow by implicit
        # differentiation.
        scale = -1 / dot(v, 1j * u)
        v_crank, v_coupler = v * spin.conjugate(), v * twist.conjugate()
        t0, t1 = scale * (v - v_crank), scale * (v_crank - v_coupler)
        t2, t3 = scale * (v_coupler - rocker), scale * (rocker - v)
        by_turn = scale * dot(v, 1j * a)
        for part in range(2 if goal.mode == FUNCTION else 0, 2 if goal.mode == PATH else 3):
            if part < 2:  # the miss along x, then along y
                e = near * (1 + 0j if part == 0 else 1j)
                lever, value = dot(e, 1j * arm * twist), dot(e, miss)
            elif goal.mode == MOTION:
                e, lever, value = 0j, straight, straight * angle_miss
            else:  # the rocker's turn is arg(v) − arg(rocker)
                e = straight * 1j * v * (1 / c2)
                lever, value = dot(e, 1j * u), straight * angle_miss
            e_crank, e_coupler = e * spin.conjugate(), e * twist.conjugate()
            gradient[0], gradient[1] = e - e_crank + lever * t0, e_crank - e_coupler + lever * t1
            gradient[2], gradient[3], gradient[4] = lever * t2, lever * t3, e_coupler
            if goal.mode == FUNCTION:
                gradient[2] += e_coupler - straight * 1j * rocker * (1 / c2)
                gradient[4] = 0
            _add_row(system, border, row, value, j, dot(e, 1j * a) + lever * by_turn)

    if goal.stray < np.inf or goal.tilt < np.inf:
        total += _straying(goal, z, turns, min(stiffness, 30.0), work, linearise)
    if not goal.timed:
        sign = 1.0 if turns[-1] > 0 else -1.0
        for j in range(1, count + 1):  # the turns rise, and end before a full one
            step = sign * (turns[j] - turns[j - 1]) if j < count else 2 * np.pi - abs(turns[-1])
            value = stiffness * (_LEAST_STEP - step)
            if value > 0:
                total += value * value
                if linearise:
                    border[j - 1, 10] += sign * stiffness * value
                    border[j - 1, 11] += stiffness * stiffness
                    if j < count:
                        border[j, 10] -= sign * stiffness * value
                        border[j, 11] += stiffness * stiffness
                        border[j, 12] -= stiffness * stiffness
    return total


@inner_kernel
def _step(
    goal: Any, work: Any, damping: float, scratch: Any, z_step: np.ndarray, turn_step: np.ndarray
) -> None:
    """Solve the damped normal equations: LDLᵀ of the turns' block, then of its Schur complement."""
    system, border = work[0], work[1]
    reduced, swept = scratch
    count = len(turn_step)
    for i in range(10):
        for k in range(11):
            reduced[i, k] = system[i, k]
    for j in range(1, 1 if goal.timed else count):
        link = border[j, 12] / swept[j - 1, 11] if j > 1 else 0.0
        for k in range(11):
            swept[j, k] = border[j, k] - link * swept[j - 1, k]
        swept[j, 11], swept[j, 12] = border[j, 11] + damping - link * border[j, 12], link
        for i in range(10):
            factor = swept[j, i] / swept[j, 11]
            for k in range(11):
                reduced[i, k] -= factor * swept[j, k]
    for i in range(10):
        reduced[i, i] += damping if goal.free[i // 2] else 1e30
    for i in range(10):
        for below in range(i + 1, 10):
            factor = reduced[below, i] / reduced[i, i]
            for k in range(i + 1, 11):
                reduced[below, k] -= factor * reduced[i, k]
    for i in range(9, -1, -1):
        total = reduced[i, 10]
        for k in range(i + 1, 10):
            total += reduced[i, k] * z_step[k]
        z_step[i] = -total / reduced[i, i] * goal.free[i // 2]
    for j in range(0 if goal.timed else count - 1, 0, -1):
        total = swept[j, 10]
        for k in range(10):
            total += swept[j, k] * z_step[k]
        following = swept[j + 1, 12] * turn_step[j + 1] if j + 1 < count else 0.0
        turn_step[j] = -total / swept[j, 11] - following


@kernel("the four-bar search", fastmath=FAST)
def polish(
    goal: Any,
    joints: np.ndarray,
    turns: np.ndarray,
    weights: np.ndarray,
    shifts: np.ndarray,
    costs: np.ndarray,
    iterations: int,
    stiffness: float,
) -> None:
    """Improve each row of `joints` and `turns` in place, and update its `shifts` and `costs`."""
    count = turns.shape[1]
    values, slopes = np.zeros(LIMIT_ROWS), np.zeros((LIMIT_ROWS, 6), np.complex128)
    work = np.zeros((10, 11)), np.zeros((count, 13)), values, slopes, np.zeros(5, np.complex128)
    scratch = np.zeros((10, 11)), np.zeros((count, 13))
    z_step, turn_step = np.zeros(10), np.zeros(count)
    new_z, new_turns = np.zeros(5, np.complex128), np.zeros(count)
    for n in range(len(joints)):
        z, phi, weight, shift = joints[n], turns[n], weights[n], shifts[n]
        cost = _cost(goal, z, phi, weight, stiffness, shift, work, iterations > 0)
        damping, stalls = min(1e-2, cost), 0
        for _ in range(iterations):
            if not 1e-27 < cost < np.inf or damping > 1e8 or stalls > 3:
                break
            _step(goal, work, damping, scratch, z_step, turn_step)
            for i in range(5):
                new_z[i] = z[i] + complex(z_step[2 * i], z_step[2 * i + 1])
            for j in range(count):
                new_turns[j] = phi[j] + turn_step[j]
            trial = _cost(goal, new_z, new_turns, weight, stiffness, shift, work, iterations < 0)
            if trial < cost:
                stalls = stalls + 1 if trial > cost * (1 - 1e-7) else 0
                for i in range(5):
                    z[i] = new_z[i]
                for j in range(count):
                    phi[j] = new_turns[j]
                cost = _cost(goal, z, phi, weight, stiffness, shift, work, iterations > 0)
                damping = max(damping / 3, 1e-16)
            else:
                damping *= 4
        costs[n] = cost
        _limits(goal, z, phi[-1], values, slopes)
        for k in range(LIMIT_ROWS):
            on_line = k >= 13 and goal.regions[k - 13, 0] == 1
            shift[k] = 0.0 if on_line else max(shift[k] + values[k], 0.0)


@kernel("the four-bar's first guesses", fastmath=FAST)
def place_on_path(
    points: np.ndarray, draws: np.ndarray, turns: np.ndarray, joints: np.ndarray
) -> None:
    """Turn each random shape into the four-bar of that shape that lies best on the points.

    A row of `draws` is crank, coupler, rocker (frame 1), the first crank angle and the branch.
    P = c0 + c1·e^(iφ) + c2·e^(iθ) is linear in the c's. A shape that jams gives NaN.
    """
    count = len(points)
    cranks, couplers = np.zeros(count, np.complex128), np.zeros(count, np.complex128)
    middle = points.mean()
    for n in range(len(draws)):
        a, b, c, start, side = draws[n]
        for j in range(count):
            cranks[j] = complex(a * np.cos(start + turns[n, j]), a * np.sin(start + turns[n, j]))
            span = 1 - cranks[j]
            along = 0.5 + 0.5 * (b * b - c * c) / dot(span, span)
            couplers[j] = span * complex(along, side * np.sqrt(b * b / dot(span, span) - along**2))
        crank_mean, coupler_mean = cranks.mean(), couplers.mean()
        uu, vv, uv, up, vp = 1e-9, 1e-9, 0j, 0j, 0j
        for j in range(count):
            u, v, p = cranks[j] - crank_mean, couplers[j] - coupler_mean, points[j] - middle
            uu, vv, uv = uu + dot(u, u), vv + dot(v, v), uv + u.conjugate() * v
            up, vp = up + u.conjugate() * p, vp + v.conjugate() * p
        inverse = 1 / (uu * vv - dot(uv, uv))
        c1, c2 = (vv * up - uv * vp) * inverse, (uu * vp - uv.conjugate() * up) * inverse
        c0 = middle - c1 * crank_mean - c2 * coupler_mean
        pin = c0 + c1 * cranks[0]
        joints[n, 0], joints[n, 1], joints[n, 2] = c0, pin, pin + c1 * couplers[0]
        joints[n, 3], joints[n, 4] = c0 + c1, pin + c2 * couplers[0]
