"""Starting guesses: random linkages that move, each laid on the targets as well as it can be."""

import numpy as np

from cadlink.kinematics.plane import TURN
from cadlink.synthesis.fitting.starts import dyad_lengths, least_angle, timings
from cadlink.synthesis.multibar.setting import Rows, Setting
from cadlink.synthesis.multibar.topologies import FRAME, INPUT, Topology
from cadlink.synthesis.problem import Problem

_LOOKS = 10  # along the travel, at which a dyad's ends are measured
_TRIES_WITHOUT_DYADS = 2  # for each guess that is wanted, as most of them jam


def _scatter(rng: np.random.Generator, *shape: int) -> np.ndarray:
    return rng.standard_normal((*shape, 2)).view(complex)[..., 0]


def _lengths(
    problem: Problem, near: np.ndarray, far: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Of dyads whose ends go from `near` to `far` apart, which needs sin ½μ to grow as much."""
    least, growth = least_angle(problem), far / near
    low = least + rng.random(len(near)) * (2 * np.arcsin(np.cos(least / 2) / growth) - least)
    start = 2 * np.arcsin(np.sin(low / 2) * growth)
    high = start + rng.random(len(near)) * (np.pi - least - start)
    return dyad_lengths(near, far, np.where(low < least, np.nan, low), high, rng)


def _of_dyads(
    problem: Problem, topology: Topology, travel: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Dyad after dyad, each with lengths that keep its transmission angle. The input is at 0."""
    count = len(travel)
    joints = np.zeros((count, len(topology.pins) + 1), dtype=complex)
    spin = np.exp(
        1j * np.linspace(0, 1, _LOOKS).astype(np.float32)[:, None] * travel.astype(np.float32)
    )
    poses: dict[int, tuple[np.ndarray | float, np.ndarray | float]] = {
        FRAME: (1, 0),
        INPUT: (spin, 0),
    }
    roots = {FRAME: 0, INPUT: 0}
    for dyad in topology.dyads:
        ends = []
        for pin, host in ((dyad.first, dyad.first_host), (dyad.last, dyad.last_host)):
            reach = np.exp(rng.uniform(np.log(0.15), np.log(1.5), count))
            joints[:, pin] = joints[:, roots[host]] + reach * _scatter(rng, count)
            ends.append(poses[host][0] * joints[:, pin].astype(np.complex64) + poses[host][1])
        span = ends[1] - ends[0]
        squares = span.real**2 + span.imag**2
        near, far = _lengths(problem, np.sqrt(squares.min(0)), np.sqrt(squares.max(0)), rng)
        near2, far2, side = (np.float32(v) for v in (near**2, far**2, rng.choice([-1, 1], count)))
        along = 0.5 + 0.5 * (near2 - far2) / squares
        knee = ends[0] + span * (along + 1j * side * np.sqrt(near2 / squares - along**2))
        joints[:, dyad.knee] = knee[0]
        for link, pin, end in ((dyad.near, dyad.first, ends[0]), (dyad.far, dyad.last, ends[1])):
            if dyad is not topology.dyads[-1]:
                rotation = (knee - end) * (1 / (knee - end)[0])
                poses[link], roots[link] = (rotation, knee - rotation * knee[0]), pin
    return joints


def _blind(topology: Topology, travel: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The longer the travel, the shorter the crank."""
    joints = _scatter(rng, len(travel), len(topology.pins) + 1)
    crank = rng.uniform(0.3, 1, len(travel)) / np.maximum(abs(travel) / 2, 1)
    joints[:, topology.pins_of(INPUT)] *= crank[:, None]
    joints[:, 0] = 0
    return joints


def _turns(
    setting: Setting, chosen: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    if setting.timing is not None:
        return np.tile(setting.timing[chosen], (count, 1))
    problem = setting.problem
    if problem.kind == "path":
        return timings(problem, chosen, count, rng)[0]
    targets = setting.targets[chosen]
    ways = np.hypot(abs(np.diff(targets["point"])), abs(np.diff(targets["rotation"])))
    spent = np.cumsum(ways ** rng.random((count, 1)), axis=1)
    most = np.where(rng.random(count) < (0.5 if problem.full_turn else 0.1), 5.8, 3.0)
    travel = rng.uniform(0.6, most) * rng.choice([-1, 1], count)
    return np.c_[np.zeros(count), spent * (travel / spent[:, -1])[:, None]]


def _similar(places: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The offset and the factor that take each row of places nearest to those wanted."""
    middle, aim = places.mean(axis=1, keepdims=True), wanted.mean(axis=1, keepdims=True)
    spread = places - middle
    factor = (spread.conjugate() * (wanted - aim)).sum(1) / (abs(spread) ** 2).sum(1)
    return aim - factor[:, None] * middle, factor[:, None]


def _on_the_points(
    setting: Setting, rows: Rows, chosen: np.ndarray, pin: int
) -> tuple[Rows, np.ndarray, np.ndarray]:
    """P = c₀ + c₁·(the path of a pin of its link) + c₂·(that link's rotation) is linear in the c's.

    c₀ and c₁ move and scale the whole linkage. Gives the rows that move, their pin's paths, and
    the link's rotations.
    """
    rotation, shift = setting.traces(rows, chosen)
    moves = np.isfinite(rows.costs)
    rows, rotation = rows[moves], rotation[moves]
    path = rotation * rows.joints[:, [pin]] + shift[moves]
    points = setting.targets["point"][chosen]
    u, v = (each - each.mean(axis=1, keepdims=True) for each in (path, rotation))
    uu, vv, uv = np.vecdot(u, u).real + 1e-9, np.vecdot(v, v).real + 1e-9, np.vecdot(u, v)
    up, vp = np.vecdot(u, points), np.vecdot(v, points)
    inverse = 1 / (uu * vv - abs(uv) ** 2)
    c1, c2 = (vv * up - uv * vp) * inverse, (uu * vp - uv.conjugate() * up) * inverse
    c0 = points.mean() - c1 * path.mean(axis=1) - c2 * rotation.mean(axis=1)
    rows.joints[:] = c0[:, None] + c1[:, None] * rows.joints
    return rows, c0[:, None] + c1[:, None] * path, rotation


def _placed(
    setting: Setting, kind: int, rows: Rows, chosen: np.ndarray, rng: np.random.Generator
) -> Rows:
    """On the targets; or, for every other one, on the regions where there are some."""
    topology, regions = setting.topologies[kind], setting.regions[kind]
    point = len(topology.pins)
    held = [pin for pin in regions if pin != point]
    if not topology.guides:
        held = [pin for pin in held if regions[pin].dimension == 0]
    else:
        pin = topology.pins_of(topology.end)[0]
        rows, path, rotation = _on_the_points(setting, rows, chosen, pin)
    if len(held) > 1:
        some = slice(None, None, 2 if topology.guides else 1)
        count = len(rows.costs[some])
        wanted = np.transpose([rng.choice(setting.samples(regions[k]), count) for k in held])
        offset, factor = _similar(rows.joints[some][:, held], wanted)
        rows.joints[some] = offset + factor * rows.joints[some]
        if topology.guides:
            path[some] = offset + factor * path[some]
    if topology.guides:
        arm = np.vecdot(rotation, setting.targets["point"][chosen] - path) / len(chosen)
        rows.joints[:, point] = rows.joints[:, pin] + arm
    rows.joints[:, point + topology.guides :] = 0
    return rows


def with_fixed_joints(setting: Setting, rows: Rows) -> Rows:
    for kind, regions in enumerate(setting.regions):
        for joint, region in regions.items():
            if region.dimension == 0:
                rows.joints[rows.kinds == kind, joint] = setting.inward(region.corners[0])
    return rows


def guesses(
    setting: Setting, kind: int, chosen: np.ndarray, count: int, rng: np.random.Generator
) -> Rows:
    problem, topology = setting.problem, setting.topologies[kind]
    turns = _turns(setting, chosen, count * (1 if topology.dyads else _TRIES_WITHOUT_DYADS), rng)
    travel = np.copysign(TURN, turns[:, -1]) if problem.full_turn else turns[:, -1]
    with np.errstate(all="ignore"):
        joints = (
            _of_dyads(problem, topology, travel, rng)
            if topology.dyads
            else _blind(topology, travel, rng)
        )
        sound = np.isfinite(joints).all(axis=1)
        return _placed(setting, kind, Rows.of(kind, joints[sound], turns[sound]), chosen, rng)


def shaken(rows: Rows, count: int, rng: np.random.Generator) -> Rows:
    """Copies of these, with some or all of their joints moved by a share of the linkage's size."""
    copies = rows[rng.integers(len(rows), size=count)]
    size = abs(copies.joints[:, :7] - copies.joints[:, :7].mean(axis=1, keepdims=True)).mean(axis=1)
    reach = size * np.exp(rng.uniform(np.log(0.1), np.log(1.2), count))
    moved = rng.random(copies.joints.shape) < rng.uniform(0.15, 0.8, (count, 1))
    copies.joints += moved * (copies.joints != 0) * reach[:, None] * _scatter(rng, *moved.shape)
    return copies
