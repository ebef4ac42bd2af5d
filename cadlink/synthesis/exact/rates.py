"""A four-bar from the angular velocities and accelerations of its links (Bloch's method)."""

from collections.abc import Sequence

import numpy as np

from cadlink.kinematics import Degenerate, FourBar
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.given import usable_travel
from cadlink.synthesis.problem import Findings, Problem


def four_bar_with_rates(omega: Sequence[float], alpha: Sequence[float]) -> FourBar:
    """The four-bar whose crank, coupler and rocker have these rates (rad/s, rad/s²), A0 at 0.

    Σ ±a·ω = 0 and Σ ±a·(α + iω²) = 0 fix the link vectors a up to scale, as a cross product
    (Hartenberg and Denavit, Kinematic Synthesis of Linkages, ch. 11).
    """
    w, a = np.array(omega, dtype=float), np.array(alpha, dtype=float)
    crank, coupler, rocker = map(complex, np.cross(a + 1j * w**2, w) * [1, 1, -1])
    vectors = {"crank": crank, "coupler": coupler, "rocker": rocker}
    vectors["frame"] = crank + coupler - rocker
    for name, vector in vectors.items():
        if abs(vector) <= 1e-12 * max(map(abs, vectors.values())):
            raise Degenerate(f"these rates give a {name} of no length, so no four-bar has them")
    return FourBar(0j, crank, crank + coupler, vectors["frame"], crank + coupler / 2)


def from_rates(problem: Problem) -> Findings:
    task = problem.task
    try:
        shape = four_bar_with_rates(task.omega, task.alpha)
    except Degenerate as meaning:
        return Findings(notes=[str(meaning)])
    scale = task.frame / shape.lengths["frame"] if task.frame else problem.millimetres_per_unit
    mechanism = FourBar(*(joint * scale for joint in shape.joints.values()))
    travel, notes = usable_travel(problem, mechanism, task.travel)
    return Findings([Candidate(mechanism, "rates", np.zeros(1), travel=travel, notes=notes)])
