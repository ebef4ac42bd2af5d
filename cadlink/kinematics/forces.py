"""Joint forces of a planar mechanism, from the equilibrium of each link. Newtons and
millimetres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadlink.kinematics.mechanism import PlanarMechanism
from cadlink.kinematics.plane import cross


@dataclass(frozen=True)
class Load:
    """A force and a couple on a link. `at` is in the first position; `force` is in the frame."""

    link: str
    at: complex = 0j
    force: Any = 0j
    couple: Any = 0.0


@dataclass(frozen=True)
class Mass:
    """Kilograms at `centre`, and the moment of inertia about it in kg·mm²."""

    link: str
    mass: float
    centre: complex
    inertia: float = 0.0


CRANK_TORQUE = Load("crank", couple=1.0)


@dataclass(frozen=True)
class Reactions:
    pins: dict[str, np.ndarray]  # the force on the second link of each of `mechanism.pins`
    effort: np.ndarray  # the multiple of the driving load that keeps the balance
    slide_force: np.ndarray | None = None  # on the block, square to the slide
    slide_couple: np.ndarray | None = None


def mass_loads(
    mechanism: PlanarMechanism,
    turns: np.ndarray,
    masses: Sequence[Mass],
    gravity: complex,
    speed: float = 0.0,
    acceleration: float = 0.0,
) -> list[Load]:
    """Weight and inertia (d'Alembert): m(g − a) and −Jα. Gravity is in m/s², speed in rad/s."""
    if not speed and not acceleration:
        return [Load(mass.link, mass.centre, mass.mass * gravity) for mass in masses]
    rates, loads = mechanism.rates(turns), []
    for mass in masses:
        centre, turn = rates[mass.link].point(mass.centre), rates[mass.link].turn
        linear = (centre.second * speed**2 + centre.first * acceleration) / 1000
        angular = turn.second * speed**2 + turn.first * acceleration
        force, couple = mass.mass * (gravity - linear), -mass.inertia * angular / 1000
        loads.append(Load(mass.link, mass.centre, force, couple))
    return loads


def reactions(
    mechanism: PlanarMechanism,
    turns: np.ndarray,
    loads: Sequence[Load],
    drive: Load = CRANK_TORQUE,
) -> Reactions:
    """Solve ΣF = 0 and ΣM = 0 for the three moving links, without friction.

    The nine unknowns are two for each joint and the size of `drive`. At a dead point they have no
    finite value, and come out as NaN.
    """
    poses = mechanism.place(turns)
    rows = {link: 3 * index for index, link in enumerate(p for p in poses if p != "frame")}

    def column(load: Load, against: str = "frame") -> np.ndarray:
        arm = poses[load.link].carry(load.at) - mechanism.A0
        force = load.force + np.zeros(len(turns), dtype=complex)
        wrench = np.stack([force.real, force.imag, cross(arm, force) + load.couple], axis=1)
        result = np.zeros((len(turns), 9))
        for link, sign in ((load.link, 1), (against, -1)):
            if link in rows:
                result[:, rows[link] : rows[link] + 3] += sign * wrench
        return result

    unknowns = [
        column(Load(second, mechanism.joints[joint], direction), first)
        for joint, (first, second) in mechanism.pins.items()
        for direction in (1, 1j)
    ]
    if slide := mechanism.slide:
        normal = 1j * slide.direction * poses[slide.host].rotation
        unknowns.append(column(Load(slide.block, slide.centre, normal), slide.host))
        unknowns.append(column(Load(slide.block, couple=1.0), slide.host))
    matrix = np.stack([*unknowns, column(drive)], axis=2)
    applied = sum((column(load) for load in loads), np.zeros((len(turns), 9)))
    size = max(mechanism.lengths.values())
    scale = np.tile([1, 1, 1 / size], 3)
    matrix, applied = matrix * scale[:, None], applied * scale
    matrix = np.nan_to_num(matrix)
    norms = np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-300)
    regular = abs(np.linalg.det(matrix / norms)) > 1e-11
    values = np.full((len(turns), 9), np.nan)
    values[regular] = np.linalg.solve(matrix[regular], -applied[regular, :, None])[..., 0]
    pins = {
        joint: values[:, 2 * index] + 1j * values[:, 2 * index + 1]
        for index, joint in enumerate(mechanism.pins)
    }
    return Reactions(pins, values[:, 8], *((values[:, 6], values[:, 7]) if slide else ()))
