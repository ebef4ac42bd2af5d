"""Four-bars through three to five path points with prescribed crank turns (Freudenstein and
Sandor).

z1(λ − 1) + z2(ν − 1) = δ is the dyad equation with the roles exchanged: a body that turns as the
crank does and carries P has a dyad whose link is z2. Each such dyad gives the crank and the
coupler's turns ν. The poses are then known, and any other dyad of theirs is a rocker.
"""

import numpy as np

from cadlink.kinematics import FourBar, Poses
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.exact.dyads import dyads_with_turns
from cadlink.synthesis.exact.dyads_in_regions import Family
from cadlink.synthesis.exact.motion import search_regions
from cadlink.synthesis.problem import Findings, Problem
from cadlink.synthesis.regions import Region

_METHOD = "timed-path"


def _family(problem: Problem, angles: np.ndarray) -> Family:
    poses = Poses.of(problem.points, angles)
    equations = DyadEquations.of(poses, problem.points.mean(), problem.size)
    return Family(poses, equations.independent())


def _linkages(problem: Problem, a0: complex, a: complex, rockers: Dyads) -> list[Candidate]:
    assert problem.timing is not None
    apart = np.minimum(abs(rockers.ground - a0), abs(rockers.moving - a)) > 1e-6 * problem.size
    return [
        Candidate(
            FourBar(*map(complex, (a0, a, b, b0, problem.points[0]))), _METHOD, problem.timing
        )
        for b0, b in zip(rockers.ground[apart], rockers.moving[apart])
    ]


def exact_timed_path(problem: Problem) -> Findings:
    assert problem.timing is not None
    exchanged = _family(problem, problem.timing)
    findings = _search(problem, exchanged) if exchanged.freedom > 0 else _every(problem, exchanged)
    if not findings.candidates:
        findings.notes.append("no real four-bar meets these points exactly with this timing")
    return findings


def _every(problem: Problem, exchanged: Family) -> Findings:
    """Of any two roots, one gives the coupler's turns and the other the rocker's."""
    roots, findings = exchanged.true_ones(exchanged.equations.finite()), Findings()
    turns = roots.turns(exchanged.poses)
    for index, (a0, corner) in enumerate(zip(roots.ground, roots.moving)):
        others = turns[np.arange(len(roots)) != index]
        poses = Poses.of(problem.points, turns[index])[[0, 2, 4]]
        rockers = dyads_with_turns(poses, others[:, 2], others[:, 4])
        findings.candidates += _linkages(problem, a0, a0 + problem.points[0] - corner, rockers)
    return findings


def _search(problem: Problem, exchanged: Family) -> Findings:
    findings, first, regions = Findings(searched=True), problem.points[0], search_regions(problem)
    roots = exchanged.within(regions["A0"], Region.around(first, 2.5 * problem.span), 200)
    roots = roots[regions["A"].distance(roots.ground + first - roots.moving) < 1e-9 * problem.size]
    # A spread of the more compact ones.
    roots = roots[np.argsort(abs(roots.ground - first) + abs(roots.moving - first))]
    roots = roots[: len(roots) * 2 // 3 + 1][:: 1 + len(roots) // 20]
    for a0, corner, coupler_turns in zip(roots.ground, roots.moving, roots.turns(exchanged.poses)):
        rockers = _family(problem, coupler_turns).within(regions["B0"], regions["B"], 16)
        findings.candidates += _linkages(problem, a0, a0 + first - corner, rockers)
    return findings
