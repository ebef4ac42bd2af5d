"""Least squares on a function generator's few dimensions, for mechanisms without a compiled fit."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from cadlink.kinematics.mechanism import Mechanism
from cadlink.kinematics.plane import TURN, dot
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.exact import function
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.problem import Findings, Problem

_STIFFNESS = 30.0
_MARGIN = 1e-3
_POLISHED = 6


def fit_dimensions(
    problem: Problem,
    make: Callable[[np.ndarray], Mechanism],
    guesses: Iterable[np.ndarray],
    further_excess: Callable[[Any, float], float] = lambda mechanism, travel: -1.0,
) -> list[Candidate]:
    """Polish the best guesses, with the limits as one-sided springs.

    `further_excess` is one more limit, of a mechanism and its travel.
    """
    assert problem.timing is not None
    turns, wanted = problem.timing, problem.pairs[:, 1] - problem.pairs[0, 1]
    travel = np.copysign(TURN, turns[-1]) if problem.full_turn else turns[-1]
    (low, high), limit = problem.search_lengths, max(problem.least_transmission(True), 0.03)

    def residuals(dimensions: np.ndarray) -> np.ndarray:
        mechanism = make(dimensions)
        lengths = np.array(list(mechanism.lengths.values()))
        if lengths.min() <= 0 or (least := mechanism.least_transmission(travel)[0]) <= 0:
            return np.full(len(turns) + 2 * len(lengths) + 2, 1e3)
        misses = (mechanism.output(turns) - wanted) / (1 if problem.angular else problem.size)
        further = further_excess(mechanism, travel)
        excess = np.r_[limit - least, 1 - lengths / low, lengths / high - 1, further] + _MARGIN
        return np.nan_to_num(np.r_[misses, _STIFFNESS * np.maximum(excess, 0)], nan=1e3)

    rated = sorted(((np.sum(residuals(g) ** 2), tuple(g)) for g in guesses), key=lambda e: e[0])
    candidates = []
    for cost, guess in rated[:_POLISHED]:
        if cost < 1e6:
            best = least_squares(
                residuals, guess, xtol=1e-14, ftol=1e-10, gtol=1e-14, max_nfev=40
            ).x
            candidates.append(Candidate(make(best), "fit", turns, exact=False))
    return candidates


def fit_slider(problem: Problem) -> Findings:
    """The best slider-crank or inverted slider for more pairs than it can meet exactly."""
    size, lines = problem.size, function.start_lines(problem)
    inverted = problem.task.mechanism == "inverted-slider"

    def make(dimensions: np.ndarray) -> Mechanism:
        free = iter(dimensions * size)
        a, b = (
            line[0] + line[1] * next(free) if line else complex(next(free), next(free))
            for line in (lines[0], (0j, 1 + 0j) if inverted else lines[1])
        )
        return function.generator(problem, a, np.exp(1j * b.real / size) if inverted else b)

    def dimensions_of(a: complex, b: complex) -> np.ndarray:
        a_part, b_part = (
            [dot(line[1], z - line[0]) / size] if line else [z.real / size, z.imag / size]
            for line, z in zip(lines, (a, b))
        )
        return np.array(a_part + ([np.angle(b)] if inverted else b_part))

    poses = function.crank_seen_from_output(problem)
    pins = function.search_regions(problem)[0].samples(150)
    pins = pins[pins != 0]
    if inverted:
        found = Dyads.join(
            function.sliding_points(problem), Dyads(poses.carry(pins)[:, -1] - pins, pins)
        )
    else:
        equations = DyadEquations.of(poses, 0j, size).condensed()
        found = equations.exchanged().partners(pins).exchanged()
        found = (
            Dyads.join(found, equations.finite(nearly=1.0)) if len(equations.rows) >= 4 else found
        )
    guesses = (dimensions_of(a, b) for b, a in zip(found.ground, found.moving))
    return Findings(fit_dimensions(problem, make, guesses), searched=True)
