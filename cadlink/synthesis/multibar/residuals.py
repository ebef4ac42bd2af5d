"""Compiled: the sum of squares of a linkage's misses and broken limits, and its normal equations.

A limit is a stiff one-sided spring. A wish is a weak one that starts sooner, and chooses among
linkages that fit equally well. A linkage that jams costs infinity.
"""

from typing import Any

import numpy as np

from cadlink.kinematics.compiled import inner_kernel
from cadlink.synthesis.fitting.plane import dot, norm, outside
from cadlink.synthesis.multibar.closure import add_residual, begin, close, invert
from cadlink.synthesis.multibar.records import (
    DIAGONAL,
    GRADIENT,
    MOST_LINKS,
    TIE,
    UNKNOWNS,
    WIDTH,
)

EYE = 1 / 20  # of the longest link: pins that are closer leave no room for their eyes
_ROOMY, _EASY_SINE = 1 / 4, 0.8  # what is wished of that share, and of the transmission angle
_OF_LENGTH = 0.25  # the weight of the wish for short links
_LEAST_STEP = 1e-3  # between neighbouring turns
_X, _Y, _ANGLE, _STRAYING, _TILT = range(5)  # the residuals of the guided link or the output
_OF_PACE = 3.0  # the weight of the wish for a straight and steady way between targets
_FRAME = np.int64(0)  # not a literal, for which a function would be compiled once more
_NO_TURN = np.int64(-1)


@inner_kernel
def _spring(excess: float, stiffness: float, wished: float, wish: float) -> tuple[float, float]:
    """Its residual and that residual's slope. `wished` is the excess over the wish."""
    hard, soft = (stiffness if excess > 0 else 0.0), (wish if wished > 0 else 0.0)
    return hard * max(excess, 0.0) + soft * wished, hard + soft


@inner_kernel
def _of_sizes(
    goal: Any, chain: Any, edges: Any, z: Any, state: Any, border: Any, linearise: bool
) -> float:
    """What does not depend on the motion: the links' lengths, and the pins' regions."""
    total, slope, longest, reach = 0.0, state.slope, 0, 0.0
    for k in range(chain.spans):
        length = norm(z[chain.span[k, 1]] - z[chain.span[k, 0]])
        if length > reach:
            longest, reach = k, length
    start, end = chain.span[longest, 0], chain.span[longest, 1]
    for k in range(chain.spans + goal.guides):
        one, other = chain.end_pin, chain.pins  # P's arm, after the spans
        if k < chain.spans:
            one, other = chain.span[k, 0], chain.span[k, 1]
        length = norm(z[other] - z[one]) + 1e-300
        for limit in range(3 if k < chain.spans else 1):
            by_reach = 0.0
            if limit == 0:
                ratio = goal.longest / goal.span
                excess, wish = length / goal.longest - 1, _OF_LENGTH * goal.wish * ratio
                value, rate = _spring(excess, goal.stiffness, excess + 1, wish)
                rate /= goal.longest
            elif limit == 1:
                value, rate = _spring(1 - length / goal.shortest, goal.stiffness, 0.0, 0.0)
                rate /= -goal.shortest
            else:
                ratio = length / reach
                value, rate = _spring(EYE - ratio, goal.stiffness, _ROOMY - ratio, 4 * goal.wish)
                rate, by_reach = -rate / reach, rate * ratio / reach**2
            total += value * value
            if value > 0 and linearise:
                slope[other] += (z[other] - z[one]) * (rate / length)
                slope[one] -= (z[other] - z[one]) * (rate / length)
                slope[end] += (z[end] - z[start]) * by_reach
                slope[start] -= (z[end] - z[start]) * by_reach
                add_residual(chain, state, border, value, _FRAME, _FRAME, 0j, _NO_TURN, 0.0)
    for pin in range(chain.pins):
        dimension = chain.region[pin, 0]
        if dimension > 0:
            first, last = chain.region[pin, 1], chain.region[pin, 2]
            distance, away = outside(z[pin], edges, first, last, dimension == 2)
            value = goal.stiffness * max(distance + (1e-4 if dimension == 2 else 1e-14), 0.0)
            total += value * value
            if value > 0 and linearise:
                slope[pin] = goal.stiffness * away
                add_residual(chain, state, border, value, _FRAME, _FRAME, 0j, _NO_TURN, 0.0)
    return total


@inner_kernel
def _of_play(
    goal: Any, chain: Any, of_point: bool, z: Any, state: Any, wish: float, linearise: bool
) -> float:
    """The residual of the most that a gap at one pin moves a joint; its slopes go in `state`.

    For P it is a wish: the same ratio is that of the pin forces to a load there. For links that
    close only together it is 1 / sin μ. A gap f moves a joint by αf + β·conj(f).
    """
    rotation, signs, lever, response = state.rotation, chain.signs, state.lever, state.response
    ratio, link, tip, worst_pin, alpha, beta = 1.0, 0, 0, 0, 1 + 0j, 1 + 0j
    for k in range(1 if of_point else chain.tips):
        on, joint = (chain.end, chain.pins) if of_point else (chain.tip[k, 0], chain.tip[k, 1])
        for loop in range(chain.loops):
            state.gap[loop] = state.mirrored[loop] = 0
            for other in range(2, chain.links):
                swing = -0.5j * (lever[on, other] + z[joint] * (other == on)) * rotation[other]
                state.gap[loop] += swing * response[other, loop].conjugate()
                state.mirrored[loop] += swing * response[other, loop]
        for pin in range(1, chain.pins):
            direct, mirrored = complex(signs[on, pin], 0), 0j
            for loop in range(chain.loops):
                direct += signs[MOST_LINKS + loop, pin] * state.gap[loop]
                mirrored += signs[MOST_LINKS + loop, pin] * state.mirrored[loop]
            moved = norm(direct) + norm(mirrored)
            if moved > ratio:
                ratio, link, tip, worst_pin, alpha, beta = moved, on, joint, pin, direct, mirrored
    if of_point:
        value, rate = _spring(0.0, 0.0, np.log(ratio), wish)
        rate /= ratio
    else:
        value, rate = _spring(goal.sine - 1 / ratio, goal.stiffness, _EASY_SINE - 1 / ratio, wish)
        rate /= ratio * ratio
    if value > 0 and linearise:
        twice = beta * alpha.conjugate()
        gap = twice + norm(twice) + 1e-300  # at half its angle
        gap *= 1 / norm(gap)
        pull = (alpha * gap + beta * gap.conjugate()) * (rate / ratio)
        turns, forces = (
            state.row,
            state.gap,
        )  # of the links for that gap; in the loops for that pull
        turns[0] = turns[1] = 0
        for loop in range(chain.loops):
            forces[loop] = 0
        for other in range(2, chain.links):
            arm = (lever[link, other] + z[tip] * (other == link)) * rotation[other]
            turns[other] = 0
            for loop in range(chain.loops):
                turns[other] -= dot(
                    response[other, loop], signs[MOST_LINKS + loop, worst_pin] * gap
                )
                forces[loop] -= dot(pull, 1j * arm) * response[other, loop]
            state.moment[other] = -turns[other] * dot(pull, arm)
        state.slope[tip] = pull * (1j * turns[link] * rotation[link]).conjugate()
        for pin in range(chain.pins):
            force = signs[link, pin] * pull
            for loop in range(chain.loops):
                force += signs[MOST_LINKS + loop, pin] * forces[loop]
            a, b = chain.joins[pin, 0], chain.joins[pin, 1]
            state.slope[pin] += (
                force * (1j * (turns[a] * rotation[a] - turns[b] * rotation[b])).conjugate()
            )
        for loop in range(chain.loops):
            for other in range(2, chain.links):
                arm = lever[MOST_LINKS + loop, other] * rotation[other]
                state.moment[other] -= turns[other] * dot(forces[loop], arm)
    return value


@inner_kernel
def _of_dyad(goal: Any, chain: Any, k: int, state: Any, wish: float, linearise: bool) -> float:
    """Likewise for a dyad."""
    row, near, far = chain.dyad, state.bars[k, 0], state.bars[k, 1]
    between = state.rotation[row[k, 4]] * near * (state.rotation[row[k, 5]] * far).conjugate()
    between *= 1 / norm(between)
    sine = abs(between.imag)
    value, rate = _spring(goal.sine - sine, goal.stiffness, _EASY_SINE - sine, wish)
    if value > 0 and linearise:
        rate *= between.real if between.imag < 0 else -between.real
        by_near, by_far = 1j * near * (rate / dot(near, near)), 1j * far * (rate / dot(far, far))
        state.moment[row[k, 4]], state.moment[row[k, 5]] = rate, -rate
        state.slope[row[k, 0]], state.slope[row[k, 2]] = -by_near, by_far
        state.slope[row[k, 1]] = by_near - by_far
    return value


@inner_kernel
def _nearest_share(start: complex, bar: complex, edges: Any, first: int, last: int) -> float:
    """Where along a bar it is nearest to an outline, or halfway through it."""
    share, nearest, enters, leaves = 0.0, np.inf, np.inf, -np.inf
    for k in range(first, last):
        corner, edge = edges[k, 0] - start, edges[k, 1] - edges[k, 0]
        beside = min(max(dot(bar, corner) / dot(bar, bar), 0.0), 1.0)
        for along in (beside, 0.0, 1.0):
            gap = along * bar - corner
            gap -= edge * min(max(dot(edge, gap) / dot(edge, edge), 0.0), 1.0)
            if dot(gap, gap) < nearest:
                share, nearest = along, dot(gap, gap)
        inverse = 1 / dot(1j * bar, edge)
        on_bar, on_edge = dot(1j * corner, edge) * inverse, dot(1j * corner, bar) * inverse
        if 0 <= on_bar <= 1 and 0 <= on_edge <= 1:
            enters, leaves = min(enters, on_bar), max(leaves, on_bar)
    return (enters + leaves) / 2 if enters <= leaves else share


@inner_kernel
def _of_probe(
    goal: Any, probe: Any, edges: Any, z: Any, state: Any, wish: float, linearise: bool
) -> tuple[float, complex]:
    """Likewise for what must keep outside an outline; and its slope by its nearest point."""
    rotation, turned = state.rotation[probe.link], state.rotation[probe.holder]
    first, last = (probe.fixed, probe.fixed) if probe.one < 0 else (z[probe.one], z[probe.other])
    apart = state.shift[probe.link] - state.shift[probe.holder]
    start = (rotation * first + apart) * turned.conjugate()
    end = (rotation * last + apart) * turned.conjugate()
    if not (
        probe.low.real < max(start.real, end.real)
        and probe.low.imag < max(start.imag, end.imag)
        and min(start.real, end.real) < probe.high.real
        and min(start.imag, end.imag) < probe.high.imag
    ):
        return 0.0, 0j
    share = 0.0
    if probe.one != probe.other:
        share = _nearest_share(start, end - start, edges, probe.first_edge, probe.last_edge)
    at = start + share * (end - start)
    distance, away = outside(at, edges, probe.first_edge, probe.last_edge, probe.last_edge > 0)
    wish /= max(probe.room, goal.span / 50)
    value, rate = _spring(probe.gap - distance, goal.stiffness, probe.room - distance, wish)
    force = -rate * away * turned
    if value > 0 and linearise:
        state.moment[probe.link] += dot(force, 1j * (at * turned - apart))
        state.moment[probe.holder] -= dot(force, 1j * at * turned)
        if probe.one >= 0:
            state.slope[probe.one] += (1 - share) * force * rotation.conjugate()
            state.slope[probe.other] += share * force * rotation.conjugate()
    return value, force


@inner_kernel
def _of_the_end(
    goal: Any,
    chain: Any,
    target: Any,
    following: Any,
    share: float,
    part: int,
    weight: float,
    z: Any,
    state: Any,
    linearise: bool,
) -> tuple[float, complex]:
    """Likewise for the guided link or the output, a `share` of the way to the following target."""
    rotation, line = state.rotation[chain.end], following.point - target.point
    arm = rotation * z[chain.pins]
    off = arm + state.shift[chain.end] - target.point
    force, couple, stiffness = 0j, 0.0, min(goal.stiffness, 30.0)
    if part <= _Y:
        force = complex(weight, 0) if part == _X else complex(0, weight)
        value = dot(force, off - share * line)
    elif part == _STRAYING:
        off -= line * min(max(dot(line, off) / (dot(line, line) + 1e-300), 0.0), 1.0)
        far = norm(off) + 1e-300
        value, rate = _spring(far - goal.stray, stiffness, far - target.slack, weight)
        force = off * (rate / far)
    else:
        twist = rotation * target.rotation.conjugate()
        angle = np.arctan2(twist.imag, twist.real)
        value, couple = weight * (angle - share * target.swing), weight
        if part == _TILT:
            tilt = angle - target.swing / 2
            value, rate = _spring(
                abs(tilt) - abs(target.swing) / 2 - goal.tilt, stiffness, 0.0, 0.0
            )
            couple = np.copysign(rate, tilt)
    if linearise and (value > 0 or part <= _ANGLE):
        state.moment[chain.end] = couple + dot(force, 1j * arm)
        state.slope[chain.pins] = force * rotation.conjugate()
    return value, force


@inner_kernel
def cost(
    goal: Any,
    chain: Any,
    targets: Any,
    weights: Any,
    probes: Any,
    edges: Any,
    z: Any,
    turns: Any,
    state: Any,
    border: Any,
    trace: Any,
    linearise: bool,
    ceiling: float,
) -> float:
    """It is given up once it passes `ceiling`. `trace` gets the end link's pose at each target."""
    count = len(turns)
    for i in range(UNKNOWNS if linearise else 0):
        for k in range(WIDTH):
            state.system[i, k] = 0
    for j in range(count if linearise else 0):
        for k in range(WIDTH):
            border[j, k] = 0
    begin(chain, z, state)
    total = _of_sizes(goal, chain, edges, z, state, border, linearise)
    way = 1.0 if turns[count - 1] > 0 else -1.0
    angles = max(chain.dyads, 1)
    limits = angles + (goal.wish > 0)
    passes = limits + chain.last_probe - chain.first_probe
    for leg in range(count):
        is_last = leg == count - 1
        ahead = (2 * np.pi * way if is_last else turns[leg + 1]) - turns[leg]
        excess = goal.stiffness * (_LEAST_STEP - way * ahead)
        if excess > 0 and not goal.timed:  # the turns rise, and end before a full one
            total += excess * excess
            for j in range(leg, min(leg + 2, count) if linearise else 0):
                border[j, GRADIENT] += (way if j == leg else -way) * goal.stiffness * excess
                border[j, DIAGONAL] += goal.stiffness**2
                border[j, TIE] -= goal.stiffness**2 if j > leg else 0
        pieces = int(min(abs(ahead), 7.0) / goal.step) + 1
        pieces = 1 if is_last and not goal.full_turn else pieces
        # Wishes are summed along the way, so each look has the weight of its share of it.
        part_of_way = np.sqrt(1 / (count * pieces))
        has_line = goal.closed or not is_last
        for piece in range(pieces):
            share = piece / pieces
            if not (total < ceiling and close(chain, z, state, turns[leg] + share * ahead)):
                return np.inf
            if piece == 0:
                trace[leg, 0], trace[leg, 1] = state.rotation[chain.end], state.shift[chain.end]
            for k in range(passes + (_ANGLE + 1 if piece == 0 else _TILT + 1 if has_line else 0)):
                link, holder, force, is_miss = chain.end, _FRAME, 0j, False
                wish = goal.wish * part_of_way
                if k >= passes:
                    part = k - passes
                    is_miss = part <= _ANGLE
                    if is_miss:
                        weight = weights[leg, part // 2] * (_OF_PACE * wish if piece else 1.0)
                        is_wanted = weight > 0
                    else:
                        weight = goal.hug * part_of_way
                        bound = goal.stray if part == _STRAYING else goal.tilt
                        is_wanted = bound < np.inf or (weight > 0 and part == _STRAYING)
                    if not is_wanted:
                        continue
                    following = targets[0 if is_last else leg + 1]
                    value, force = _of_the_end(
                        goal,
                        chain,
                        targets[leg],
                        following,
                        share,
                        part,
                        weight,
                        z,
                        state,
                        linearise,
                    )
                elif k >= limits:
                    probe = probes[chain.first_probe + k - limits]
                    link, holder = probe.link, probe.holder
                    value, force = _of_probe(goal, probe, edges, z, state, wish, linearise)
                elif k < chain.dyads:
                    value = _of_dyad(goal, chain, k, state, 2 * wish, linearise)
                else:
                    if not state.is_inverted:
                        invert(chain, state)
                    value = _of_play(goal, chain, k >= angles, z, state, 2 * wish, linearise)
                total += value * value
                if linearise and (is_miss or value > 0):
                    if not state.is_inverted:
                        invert(chain, state)
                    add_residual(chain, state, border, value, link, holder, force, leg, share)
    if goal.full_turn and not chain.dyads:  # it may come round in another assembly
        if not close(chain, z, state, 2 * np.pi * way):
            return np.inf
        for link in range(chain.links):
            if norm(state.rotation[link] - 1) > 1e-3:
                return np.inf
    return total if total < np.inf else np.inf
