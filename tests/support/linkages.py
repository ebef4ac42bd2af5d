"""Random working linkages and a plain simulation of them, sharing no code with cadlink."""

import numpy as np


def xy(points):
    return np.stack([np.real(points), np.imag(points)], axis=-1).tolist()


def joints_of(design):
    return {name: complex(*point) for name, point in design["joints"].items()}


def simulate(joints, degrees):
    """A, B, P and the coupler's turn, by the law of cosines. NaN where it jams."""
    a0, a1, b1, b0 = (joints[name] for name in ("A0", "A", "B", "B0"))
    a = a0 + (a1 - a0) * np.exp(1j * np.radians(degrees))
    coupler, rocker, diagonal = abs(b1 - a1), abs(b1 - b0), abs(b0 - a)
    with np.errstate(invalid="ignore"):
        corner = np.arccos((coupler**2 + diagonal**2 - rocker**2) / (2 * coupler * diagonal))
    heading = np.angle(b0 - a) + np.copysign(corner, np.angle((b1 - a1) / (b0 - a1)))
    turn = heading - np.angle(b1 - a1)
    spin = np.exp(1j * turn)
    return a, a + (b1 - a1) * spin, a + (joints["P"] - a1) * spin, turn


def least_transmission(joints, travel):
    """In degrees, by dense sampling; NaN if it jams."""
    a, b, _, _ = simulate(joints, np.linspace(0, travel, 4001))
    return np.degrees(np.arcsin(abs(np.sin(np.angle(a - b) - np.angle(joints["B0"] - b))))).min()


def random_linkage(rng, travel, size=100.0):
    """The joints of a four-bar that keeps 25° through this travel in degrees."""
    while True:
        a0, b0, a, b, p = size * (rng.uniform(-1, 1, 5) + 1j * rng.uniform(-1, 1, 5))
        joints = {"A0": a0, "A": a, "B": b, "B0": b0, "P": p}
        lengths = abs(np.array([a - a0, b - a, b0 - b, a0 - b0]))
        turns = np.linspace(0, travel, 9)
        moves = lengths.min() > 0.3 * size and np.isfinite(simulate(joints, turns)[1]).all()
        if moves and least_transmission(joints, travel) > 25:
            return joints


def planted(seed, count, travel=110.0, size=100.0):
    """A linkage, and uneven crank turns over its travel."""
    rng = np.random.default_rng(seed)
    steps = np.cumsum(np.r_[0, rng.uniform(0.6, 1.4, count - 1)])
    travel *= rng.choice([-1, 1])
    last = travel if abs(travel) < 360 else travel * (1 - 1 / count)
    return random_linkage(rng, travel, size), steps / steps[-1] * last


def poses_of(joints, turns):
    _, _, p, turn = simulate(joints, turns)
    return np.c_[p.real, p.imag, np.degrees(np.unwrap(turn))].tolist()


def pairs_of(joints, turns):
    """Crank and rocker angles from the frame's direction."""
    dense = np.union1d(turns, np.linspace(turns[0], turns[-1], 50))
    a, b, _, _ = simulate(joints, dense)
    frame = joints["B0"] - joints["A0"]
    angles = np.unwrap(np.angle([(a - joints["A0"]) / frame, (b - joints["B0"]) / frame]))
    return np.degrees(angles[:, np.searchsorted(dense, turns)]).T.tolist()


def miss(design, targets):
    """The greatest distance of P from its targets."""
    p = simulate(joints_of(design), np.array(design["crank_turns"]))[2]
    return abs(p - np.array(targets)[:, :2] @ [1, 1j]).max()


def given(joints, travel, **tables):
    return {
        "task": {
            "kind": "given",
            "joints": {k: xy(z) for k, z in joints.items()},
            "travel": travel,
        },
        **tables,
    }
