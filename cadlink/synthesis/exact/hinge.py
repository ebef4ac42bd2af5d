"""A plain hinge through poses: the one pivot that misses them least."""

import numpy as np

from cadlink.kinematics.linkage import TypedLinkage
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.problem import Findings, Problem


def hinge(problem: Problem) -> Findings:
    """About c, pose k puts P at c + R(p₁ − c), so each miss is linear in c.

    Their squares grow alike in every direction from the best c, which for two poses is their pole.
    So within a region the nearest point to that is best.
    """
    rotation, points = problem.poses.rotation, problem.points
    lever, shift = 1 - rotation, points - rotation * points[0]
    pivot = complex(np.vdot(lever, shift) / np.vdot(lever, lever))
    notes: tuple[str, ...] = ()
    if region := problem.regions.get("A0"):
        best, pivot = pivot, complex(region.nearest(np.array([pivot]))[0])
        if abs(pivot - best) > 1e-6 * problem.size:
            notes = (f"the best pivot, {problem.place(best)}, is outside the place for A0",)
    if abs(pivot - points[0]) < 1e-6 * problem.size:
        return Findings(notes=["P lies on the hinge; give the poses of another point of the body"])
    turns = np.radians([pose[2] for pose in problem.task.poses])
    links = {"frame": ["A0"], "crank": ["A0", "P"]}
    mechanism = TypedLinkage("hinge", {"A0": pivot, "P": points[0]}, links)
    return Findings([Candidate(mechanism, "pole", turns - turns[0], exact=False, notes=notes)])
