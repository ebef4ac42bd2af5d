"""The classical constructions of a dyad, one by one."""

from dataclasses import dataclass

import numpy as np

from cadlink.kinematics.plane import Circle, Degenerate, Poses, circle_through
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads


@dataclass(frozen=True)
class Dyad:
    """A link from a ground pivot to a moving pivot, in the first pose."""

    ground: complex
    moving: complex


def _equations(poses: Poses) -> DyadEquations:
    """Conditioned about the body point that moves least, if the body turns enough to have one."""
    turn = poses.rotation - 1
    centre = -np.vdot(turn, poses.shift) / max(np.vdot(turn, turn).real, 0.01)
    size = abs(poses.carry(centre) - centre).max() or 1.0
    return DyadEquations.of(poses, complex(centre), float(size))


def dyad_through(poses: Poses, ground: complex) -> Dyad:
    """The dyad on `ground` that guides a body through three poses.

    The body sees the ground pivot in three places, and the moving pivot is the centre of their
    circle. Raises `Degenerate` where they are in line.
    """
    return Dyad(ground, _centre(poses.inverse(), ground, "a slot in the body"))


def dyad_from_moving(poses: Poses, moving: complex) -> Dyad:
    """The dyad whose ground pivot is the centre of the moving pivot's three places."""
    return Dyad(_centre(poses, moving, "a slider"), moving)


def _centre(poses: Poses, point: complex, otherwise: str) -> complex:
    places = poses.carry(point)
    sides = abs(places - np.roll(places, 1))
    if sides.min() <= 1e-10 * sides.max():
        raise Degenerate("it is at a pole, so its partner is not fixed; give the partner too")
    try:
        circle = circle_through(*places)
    except Degenerate:
        circle = None
    if circle is None or circle.radius > 1e7 * sides.max():
        raise Degenerate(f"its partner is at infinity: these poses need {otherwise}")
    return circle.centre


def dyads_with_turns(poses: Poses, second: np.ndarray, third: np.ndarray) -> Dyads:
    """For three poses: the dyad of each pair of link turns β2, β3; NaN where there is none.

    (r − e^(iβ))·M + (e^(iβ) − 1)·G = −t for each pose: two linear equations in M and G.
    """
    (r2, r3), (t2, t3) = poses.rotation[1:], poses.shift[1:]
    e2, e3 = np.exp(1j * np.atleast_1d(second)), np.exp(1j * np.atleast_1d(third))
    determinant = (r2 - e2) * (e3 - 1) - (r3 - e3) * (e2 - 1)
    with np.errstate(invalid="ignore"):
        inverse = 1 / np.where(abs(determinant) < 1e-10, np.nan, determinant)
    moving = (t3 * (e2 - 1) - t2 * (e3 - 1)) * inverse
    return Dyads((t2 * (r3 - e3) - t3 * (r2 - e2)) * inverse, moving)


def dyad_with_turns(poses: Poses, second: float, third: float) -> Dyad:
    """The dyad whose link turns by these angles (radians) to the second and third pose."""
    found = dyads_with_turns(poses, np.array(second), np.array(third))
    if np.isnan(found.ground[0]):
        raise Degenerate("these turns fix no dyad, as with a body that only translates")
    return Dyad(complex(found.ground[0]), complex(found.moving[0]))


def pivot_circles(poses: Poses, second: float) -> tuple[Circle, Circle]:
    """The centre-point and the circle-point circle of three poses, for a link turn β2.

    `dyad_through` and `dyad_from_moving` give the partner of a point on either.
    """
    found = dyads_with_turns(poses, np.array(second), np.array([0.4, 2.1, 3.9, 5.3]))
    found = found[~np.isnan(found.ground)][:3]
    if len(found) < 3:
        raise Degenerate("this turn fixes no circles, as with a body that only translates")
    return circle_through(*found.ground), circle_through(*found.moving)


def burmester_dyads(poses: Poses) -> list[Dyad]:
    """Every real dyad of five poses: none, two or four, less any at infinity."""
    found = _equations(poses).finite()
    return [Dyad(complex(g), complex(m)) for g, m in zip(found.ground, found.moving)]


def burmester_curves(poses: Poses, count: int = 720) -> list[Dyads]:
    """The centre-point (`ground`) and circle-point (`moving`) curves of four poses, whole.

    The three dyad equations agree when Δ1 + Δ2·e^(iβ2) + Δ3·e^(iβ3) + Δ4·e^(iβ4) = 0, the loop of
    a four-bar. One entry is returned for each of its circuits, in order along the curve. The curve
    passes through infinity, where points are far apart or NaN.
    """
    turn, shift = poses.rotation[1:] - 1, poses.shift[1:]
    delta = np.cross(turn, shift)
    links = np.r_[-delta.sum(), delta]
    if abs(delta).max() <= 1e-12 * abs(shift).max():
        raise Degenerate("the body only translates or only turns, so it has no Burmester curves")
    # Drive the shortest link of the loop: it turns fully if any does.
    driver, *others = np.argsort(abs(delta))
    b, c = abs(delta[others])
    angle = np.linspace(-np.pi, np.pi, count // 2)
    mean, amplitude = (
        abs(links[0]) ** 2 + abs(delta[driver]) ** 2,
        2 * abs(links[0] * delta[driver]),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        low, high = ((b - c) ** 2 - mean) / amplitude, ((b + c) ** 2 - mean) / amplitude
    near, far = np.arccos(np.clip([high, low], -1, 1))
    eased = np.sin(angle / 2)  # denser at the ends, where the curve turns back
    if low <= -1 and high >= 1:
        loops = [[(angle, 1)], [(angle, -1)]]
    else:
        if high >= 1 or low <= -1:
            arcs = [far * eased if high >= 1 else np.pi + (np.pi - near) * eased]
        else:
            arcs = [sign * ((far + near) / 2 + (far - near) / 2 * eased) for sign in (1, -1)]
        loops = [[(arc, 1), (arc[::-1], -1)] for arc in arcs]

    def dyads(arc: np.ndarray, side: int) -> Dyads:
        turns = np.empty((3, len(arc)))
        turns[driver] = arc + np.angle(links[0]) - np.angle(delta[driver])
        gap = -links[0] - delta[driver] * np.exp(1j * turns[driver])
        cosine = (abs(gap) ** 2 + b**2 - c**2) / (2 * b * abs(gap))
        middle = b * gap / abs(gap) * np.exp(1j * side * np.arccos(np.clip(cosine, -1, 1)))
        turns[others] = np.angle([middle / delta[others[0]], (gap - middle) / delta[others[1]]])
        return dyads_with_turns(poses[[0, others[0] + 1, others[1] + 1]], *turns[others])

    return [Dyads.join(*(dyads(*piece) for piece in loop)) for loop in loops]
