"""Where else a ground pivot would work, while the other link stays as it is."""

import numpy as np

from cadlink.kinematics import FourBar
from cadlink.synthesis.design import Design
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.exact.dyad_pairs import Closure, travels
from cadlink.synthesis.problem import Problem

_CELLS = 56
_NEAR_ENOUGH = 0.02


def pivot_map(problem: Problem, design: Design, name: str) -> tuple[np.ndarray, np.ndarray]:
    """A grid of places for `name`, and the least transmission angle at each; NaN where it fails.

    Each place gets the moving pivot that best keeps the coupler in the design's own poses.
    """
    mechanism = design.mechanism
    assert isinstance(mechanism, FourBar)
    pick = np.unique(np.linspace(0, len(design.crank_turns) - 1, 10).round().astype(int))
    poses = mechanism.place(design.crank_turns[pick])["coupler"]
    steps = np.linspace(-0.8, 0.8, _CELLS) * max(mechanism.lengths.values())
    places = mechanism.joints[name] + steps + 1j * steps[:, None]
    own = {"A0": (mechanism.A0, mechanism.A), "B0": (mechanism.B0, mechanism.B)}
    equations = DyadEquations.of(poses, mechanism.P, problem.size)
    if len(poses) == 2:  # any point of a line would do; take the one nearest the present pivot
        moving = own[name][1]
        seen = poses.inverse().carry(places.ravel())
        normal = seen[:, 1] - seen[:, 0]
        tried = Dyads(
            places.ravel(), moving + normal * ((seen.mean(axis=1) - moving) / normal).real
        )
    else:
        tried = equations.partners(places.ravel())
    tried = tried[tried.stretch(poses) < _NEAR_ENOUGH * problem.size]
    kept = Dyads(*(np.array([point]) for point in own["B0" if name == "A0" else "A0"]))
    if name == "A0":
        index, travel = travels(tried, poses)
        tried = tried[index]
        closure = Closure.of(poses, tried, kept, travel, problem.full_turn)
    else:
        closure = Closure.of(poses, kept, tried, np.array([design.travel]), problem.full_turn)
    works = (closure.one_branch & (closure.cosine < 1)).ravel()
    offset = (tried.ground[works] - places[0, 0]) / (steps[1] - steps[0])
    angles = np.full(places.shape, np.nan)
    np.fmax.at(
        angles,
        (offset.imag.round().astype(int), offset.real.round().astype(int)),
        np.arccos(closure.cosine.ravel()[works]),
    )
    return places, angles
