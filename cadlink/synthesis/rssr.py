"""RSSR function generators.

The input shaft is the z axis. The output shaft passes through (d, 0, 0), along (0, −sin α, cos α).
The rod's constant length is one linear equation in the nine products of (1, cos φ, sin φ) and
(1, cos ψ, sin ψ), so eight pairs fix the factors up to scale, and the dimensions follow from them
in closed form. Other counts, and fixed dimensions, start from that and go to least squares.
"""

import math
from dataclasses import astuple, dataclass, fields, replace

import numpy as np

from cadlink.kinematics import RSSR, Axis
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.judge import is_degenerate, judge
from cadlink.synthesis.problem import Findings, Problem


@dataclass(frozen=True)
class Dimensions:
    """Lever angles are from the common normal of the shafts (+x), and offsets along each shaft."""

    shaft_angle: float
    shaft_distance: float
    crank: float
    rocker: float
    crank_offset: float
    rocker_offset: float
    crank_angle: float
    rocker_angle: float

    def mechanism(self) -> RSSR:
        angle, distance, crank, rocker, s_a, s_b, phi, psi = map(float, astuple(self))
        sin, cos = math.sin(angle), math.cos(angle)
        side = rocker * math.sin(psi)
        return RSSR(
            Axis((0.0, 0.0, 0.0), (0.0, 0.0, 1.0)),
            Axis((distance, 0.0, 0.0), (0.0, -sin, cos)),
            (crank * math.cos(phi), crank * math.sin(phi), s_a),
            (distance + rocker * math.cos(psi), side * cos - s_b * sin, side * sin + s_b * cos),
        )

    def scaled(self, factor: float) -> "Dimensions":
        return replace(self, **{name: getattr(self, name) * factor for name in LENGTHS})


LENGTHS = ("shaft_distance", "crank", "rocker", "crank_offset", "rocker_offset")


def fixed_dimensions(problem: Problem) -> dict[str, float]:
    """What the task prescribes. One length is always among them, or all could shrink to nothing."""
    task = problem.task
    fixed = {name: getattr(task, name) for name in ("shaft_distance", "crank", "rocker")}
    fixed["shaft_distance"] = task.frame if task.shaft_distance is None else task.shaft_distance
    if not any(fixed.values()):
        fixed["crank"] = problem.size / 2
    if task.shaft_angle is not None:
        fixed["shaft_angle"] = math.radians(task.shaft_angle)
    if task.relative not in (True, "input"):
        fixed["crank_angle"] = problem.pairs[0, 0]
    if task.relative not in (True, "output"):
        fixed["rocker_angle"] = problem.pairs[0, 1]
    return {name: value for name, value in fixed.items() if value is not None}


def _from_factors(k: np.ndarray) -> Dimensions | None:
    """The linkage, of crank 1, for which (1, cos φ, sin φ)·k·(1, cos ψ, sin ψ) = 0."""
    # The 2×2 block is crank·rocker·R(φ0)ᵀ·diag(1, cos α)·R(ψ0).
    left, (large, small), right = np.linalg.svd(k[1:, 1:])
    cosine = small / large * np.linalg.det(left) * np.linalg.det(right)
    phi, psi = -math.atan2(left[1, 0], left[0, 0]), -math.atan2(right[0, 1], right[0, 0])
    by_crank = complex(k[1, 0], k[2, 0]) * np.exp(1j * phi) / large  # (d − i·s_b·sin α) / rocker
    by_rocker = complex(k[0, 1], k[0, 2]) * np.exp(1j * psi) / large  # (−d + i·s_a·sin α) / crank
    sine = math.sqrt(max(1 - cosine**2, 0))
    if min(sine, abs(by_crank.real), abs(by_rocker.real)) < 1e-7:
        return None
    distance = -by_rocker.real
    rocker = distance / by_crank.real
    s_a, s_b = by_rocker.imag / sine, -by_crank.imag * rocker / sine
    angle = math.acos(cosine)
    if rocker < 0:  # it points the other way
        psi += math.pi
    found = Dimensions(angle, distance, 1.0, abs(rocker), s_a, s_b, phi, psi)
    if distance < 0:  # half a turn of the whole about z, then mirrored: the function is the same
        found = replace(
            found,
            shaft_distance=-distance,
            crank_offset=-s_a,
            rocker_offset=-s_b,
            crank_angle=phi + math.pi,
            rocker_angle=found.rocker_angle + math.pi,
        )
    return found


def _algebraic(problem: Problem, rng: np.random.Generator) -> list[Dimensions]:
    turns, outputs = (problem.pairs - problem.pairs[0]).T
    one, other = (np.c_[np.ones(len(t)), np.cos(t), np.sin(t)] for t in (turns, outputs))
    products = (one[:, :, None] * other[:, None, :]).reshape(-1, 9)
    _, strengths, basis = np.linalg.svd(products, full_matrices=len(turns) < 9)
    free = max(9 - int((strengths > 1e-14 * strengths[0]).sum()), 1)
    exact = rng.normal(size=(1 if free == 1 else 150, free)) @ basis[-free:]
    nearby = (
        rng.normal(size=(80, free + 2)) @ basis[-min(free + 2, 9) :][: free + 2]
        if free <= 7
        else []
    )
    fixed = fixed_dimensions(problem)
    name = next(name for name in LENGTHS if fixed.get(name))
    found = (_from_factors(k.reshape(3, 3)) for k in (*exact, *nearby))
    return [d.scaled(fixed[name] / getattr(d, name)) for d in found if d]


def exact_rssr(problem: Problem) -> Findings:
    assert problem.timing is not None
    if len(fixed_dimensions(problem)) > 1:
        return Findings()
    candidates = []
    for dimensions in _algebraic(problem, np.random.default_rng(problem.spec.seed)):
        mechanism = dimensions.mechanism()
        toward, r, _ = mechanism.closure_terms(problem.timing)
        turned = np.exp(1j * (problem.pairs[:, 1] - problem.pairs[0, 1]))
        if abs((toward.conjugate() * turned).real - r).max() < 1e-9 * abs(toward).max():
            candidates.append(Candidate(mechanism, "linear", problem.timing))
    if len(problem.pairs) < 8:
        low, high = problem.search_lengths
        lengths = (c.mechanism.lengths.values() for c in candidates)
        candidates = [
            c for c, each in zip(candidates, lengths) if low <= min(each) <= max(each) <= high
        ]
    return Findings(candidates, searched=len(problem.pairs) < 8)


def fit_rssr(problem: Problem) -> Findings:
    from cadlink.synthesis.fitting.function import fit_dimensions

    rng, fixed = np.random.default_rng(problem.spec.seed), fixed_dimensions(problem)
    free = [field.name for field in fields(Dimensions) if field.name not in fixed]
    scale = np.array([problem.size if name in LENGTHS else 1.0 for name in free])

    def make(values: np.ndarray) -> RSSR:
        return Dimensions(**fixed, **dict(zip(free, values * scale))).mechanism()

    guesses = [
        np.array([getattr(d, name) for name in free]) / scale for d in _algebraic(problem, rng)
    ]
    guesses += list(rng.normal(size=(300, len(free))) * np.where(scale == 1, 2, 1))
    candidates = fit_dimensions(problem, make, guesses)
    best = [
        judge(problem, each, True)
        for each in candidates
        if not is_degenerate(problem, each.mechanism)
    ]
    if not any(map(problem.will_do, best)):
        limit = math.radians(problem.spec.limits.swivel) - 0.003

        def excess(mechanism: RSSR, travel: float) -> float:
            return float(mechanism.swivels(np.linspace(0, travel, 25)).max()) - limit

        candidates += fit_dimensions(problem, make, guesses, excess)
    return Findings(candidates, searched=True)
