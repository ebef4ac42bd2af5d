"""Four-bars through three to five path points with prescribed crank turns (Freudenstein and
Sandor).

z1(λ − 1) + z2(ν − 1) = δ is the dyad equation with the roles exchanged: a body that turns as the
crank does and carries P has a dyad whose link is z2. Each such dyad gives the crank and the
coupler's turns ν. The poses are then known, and any other dyad of theirs is a rocker.
"""

import numpy as np

from cadlink.kinematics import FourBar, Poses
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.families import Family
from cadlink.synthesis.motion import search_regions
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
    exchanged, first = _family(problem, problem.timing), problem.points[0]
    searched = exchanged.freedom > 0
    findings = Findings(searched=searched)
    regions = search_regions(problem)
    if searched:
        anywhere = Region.around(first, 2.5 * problem.span)
        roots = exchanged.within(regions["A0"], anywhere, 200)
        allowed = regions["A"].distance(roots.ground + first - roots.moving) < 1e-9 * problem.size
        roots = roots[allowed]
        roots = roots[np.argsort(abs(roots.ground - first) + abs(roots.moving - first))]
        roots = roots[: len(roots) * 2 // 3 + 1][:: 1 + len(roots) // 20]
    else:
        roots = exchanged.true_ones(exchanged.equations.finite())
    for a0, corner, coupler_turns in zip(roots.ground, roots.moving, roots.turns(exchanged.poses)):
        family = _family(problem, coupler_turns)
        if family.freedom > 0:
            rockers = family.within(regions["B0"], regions["B"], 16)
        else:
            rockers = family.true_ones(family.equations.finite())
        findings.candidates += _linkages(problem, a0, a0 + first - corner, rockers)
    if not findings.candidates:
        findings.notes.append("no real four-bar meets these points exactly with this timing")
    return findings
