"""Alt's dead-centre design: a swing or stroke and a time ratio, at the best transmission angle.

Between the dead centres the crank turns φ = 180° ± θ, with θ = 180°·(Q − 1)/(Q + 1). That leaves
one free choice, λ = coupler/crank, whose best value is the root of a cubic.
"""

import cmath
import math

import numpy as np

from cadlink.kinematics import Degenerate, FourBar, SliderCrank
from cadlink.kinematics.four_bar import apex
from cadlink.kinematics.plane import TURN, unit
from cadlink.kinematics.single_loop import SingleLoop
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.problem import Findings, Problem

# At a time ratio of 1 the angle improves without end as the coupler grows; little is gained here.
_LONG_ENOUGH = 5.0


def _positive_roots(factors: list[float]) -> list[float]:
    return [float(x.real) for x in np.roots(factors) if abs(x.imag) < 1e-9 and x.real > 0]


def _crank_rocker(turn: float, swing: float, ratio: float, size: float) -> FourBar:
    """In the extended dead centre. From |B0 − A0| and |B − B0| in both dead centres."""
    crank = math.sin(swing / 2)
    frame = math.hypot(math.sin((turn - swing) / 2), ratio * math.cos((turn - swing) / 2))
    rocker = math.hypot(math.sin(turn / 2), ratio * math.cos(turn / 2))
    crank, rocker = crank * size / frame, rocker * size / frame
    b = apex(0j, complex(size), crank * (1 + ratio), rocker)
    a = unit(b) * crank
    return FourBar(0j, a, b, complex(size), (a + b) / 2)


def _slider_crank(excess: float, stroke: float, ratio: float) -> SliderCrank:
    crank = stroke / 2 / math.hypot(ratio * math.sin(excess / 2), math.cos(excess / 2))
    offset = crank**2 * (ratio**2 - 1) * math.sin(excess) / stroke
    a = crank * cmath.exp(-1j * math.asin(min(offset / (crank * (1 + ratio)), 1)))
    return SliderCrank(0j, a, a * (1 + ratio), 1 + 0j, a * (1 + ratio / 2))


def _best_ratios(turn: float, swing: float | None) -> list[float]:
    if abs(turn - math.pi) < 1e-9:
        return [_LONG_ENOUGH]
    t2 = math.tan(turn / 2) ** 2
    if swing is None:  # with R² = λ² + t², the derivative of (crank + offset)/coupler vanishes at:
        c = math.sin(turn / 2)
        roots = _positive_roots([1, -c * (t2 + 2), 0, c * t2 * (t2 + 1)])
        return [math.sqrt(r * r - t2) for r in roots if r * r > t2]
    # Freudenstein and Primrose's cubic, in t²/λ².
    cotangent2 = math.tan((math.pi - turn + swing) / 2) ** 2
    return [math.sqrt(t2 / q) for q in _positive_roots([1, 2, -t2, -t2 * (1 + t2) * cotangent2])]


def quick_return(problem: Problem) -> Findings:
    task = problem.task
    excess = math.pi * (task.time_ratio - 1) / (task.time_ratio + 1)
    swing = math.radians(task.swing) if task.swing else None
    # Limits on the lengths may exclude the best ratio; then the rest of the family is searched.
    searched = bool(problem.spec.limits.link_length)
    others = np.geomspace(1.02, 30, 80).tolist() if searched else []
    findings = Findings(searched=searched)
    for turn in dict.fromkeys(
        [math.pi + excess, math.pi - excess] if swing else [math.pi + excess]
    ):
        for ratio in _best_ratios(turn, swing) + others:
            try:
                mechanism: SingleLoop = (
                    _crank_rocker(turn, swing, ratio, problem.size)
                    if swing
                    else _slider_crank(excess, task.stroke, ratio)
                )
            except Degenerate:
                continue
            if not mechanism.turns_fully or len(limits := mechanism.limit_turns()) != 2:
                continue
            back = max(limits, key=lambda t: abs(math.sin(t / 2)))
            if abs(abs(back - math.pi) - excess) < 1e-6:
                slow = back if back >= math.pi - 1e-9 else back - TURN  # the slow stroke is first
                travel = math.copysign(TURN, slow)
                findings.candidates.append(
                    Candidate(mechanism, "alt", np.array([0, slow]), travel=travel)
                )
    if not findings.candidates:
        findings.notes.append(
            f"no crank that turns fully gives a time ratio of {task.time_ratio:g}; lower it"
        )
    if task.stroke and task.frame:
        findings.notes.append("frame is not used: the stroke sets the size")
    return findings
