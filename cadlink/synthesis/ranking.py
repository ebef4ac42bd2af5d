"""Which of two sound designs is better, and whether they really differ."""

from typing import Any

import numpy as np

from cadlink.spec.model.tasks import MULTIBARS
from cadlink.synthesis.design import Design
from cadlink.synthesis.problem import Problem

_AS_GOOD_AS_EXACT = 1e-8
WELL_WITHIN = 0.7  # of a tolerance; the rest is left for manufacture, where it can be
_OF_TOLERANCE = 0.2
_REALLY_DIFFERENT = 0.08  # of the longest link
MORE_DIFFERENT = 3  # times that, for six links and more: they vary more with no new character
_OF_THE_NEAREST = 0.6  # of that again, as each joint is held against the nearest of any name


def straying_cost(problem: Problem, position: Any, angle: Any) -> Any:
    """The root makes a body that does not tilt at all win over one that nearly does not."""
    weight = 3.0 if problem.is_closed else 0.3
    return problem.spec.ranking.straying * (weight * position / problem.size + 2 * np.sqrt(angle))


def merit(problem: Problem, transmission: Any, bulk: Any, depth: Any) -> Any:
    """The score without accuracy. `bulk` is the sum of the lengths; each term is at most 1."""
    weights = problem.spec.ranking
    compactness = 1 / (1 + bulk / (4 * problem.span))
    return (
        weights.transmission_angle * transmission / (np.pi / 2)
        + weights.compactness * compactness
        + weights.edge_distance * depth
    )


def score(problem: Problem, design: Design) -> float:
    """Higher is better. At the default weights, all else is worth about 1.5 % of the error."""
    joints, lengths = design.mechanism.joints, design.mechanism.lengths
    shares = problem.relative_miss(design.misses, design.twists)
    error = shares.max() if problem.is_multibar else np.sqrt(np.mean(shares**2))
    if design.structural_error is not None:
        error = problem.relative_miss(np.array(design.structural_error), None)
    inaccuracy = 5 * np.log1p((np.nan_to_num(error, nan=10) / _AS_GOOD_AS_EXACT) ** 2)
    misses = [goal for goal in design.goals if goal.table == "tolerance"]
    if problem.is_multibar and any(goal.binds for goal in misses):
        # The tolerance says what will do. Within it, being easy to make is worth more.
        inaccuracy = _OF_TOLERANCE * max(goal.value / goal.limit for goal in misses) ** 2
    bulk = sum(lengths.values()) + (
        abs(joints["P"] - joints["A"]) if {"P", "A"} <= set(joints) else 0
    )
    if problem.kind not in ("motion", "path"):
        # Their scale is given, so it is the proportions that can be unwieldy.
        bulk = problem.span * sum(lengths.values()) / min(lengths.values()) / 2
    regions = problem.regions_of(design.mechanism)
    depths = [region.depth(joints[name]) for name, region in regions.items()]
    rest = merit(problem, design.transmission_angle, bulk, min(depths, default=1.0))
    rest -= straying_cost(problem, design.between or 0, design.between_angle or 0)
    return float(rest - problem.spec.ranking.accuracy * inaccuracy)


def rank(problem: Problem, design: Design, cost: float = 0.0) -> tuple[bool, bool, float, float]:
    """Lower is better. What meets the task comes first, and of that what can be made.

    An outline that is well within a stated tolerance is then judged by its straying.
    """
    straying, tolerance = np.inf, problem.position_tolerance
    if (
        problem.is_outline
        and tolerance
        and not problem.is_multibar
        and design.misses.max() <= WELL_WITHIN * tolerance
    ):
        straying = design.between or 0.0
    can_be_made = problem.allows_swivel(design.swivel)
    return not design.meets_task, not can_be_made, straying, cost - score(problem, design)


def alike(joints: np.ndarray, others: np.ndarray, longest: Any) -> np.ndarray:
    """Whether each row of `others` has nearly these joints."""
    return abs(others - joints).max(axis=-1) < _REALLY_DIFFERENT * longest


def joint_row(design: Design) -> np.ndarray:
    return np.ravel(list(design.mechanism.joints.values()))


def are_alike(design: Design, other: Design) -> bool:
    one, two = design.mechanism, other.mechanism
    own, others, longest = joint_row(design), joint_row(other), max(one.lengths.values())
    if one.kind != two.kind or own.shape != others.shape:
        return False
    if one.kind not in MULTIBARS:
        return bool(alike(own, others, longest))
    # The same linkage may come with another input, or with two like links exchanged.
    gaps = abs(own[:, None] - others)
    return bool(
        alike(
            np.r_[gaps.min(axis=0), gaps.min(axis=1)],
            np.zeros(1),
            MORE_DIFFERENT * longest * _OF_THE_NEAREST,
        )
    )
