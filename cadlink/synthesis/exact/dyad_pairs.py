"""Join two families of exact dyads into the most promising four-bars.

All pairs are screened at once with the judge's closed forms. This only orders the work: whatever
is offered still goes before the judge.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from cadlink.kinematics.plane import TURN, Poses, as_rows, cross
from cadlink.synthesis.exact.dyad_equations import Dyads
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.ranking import alike, merit, straying_cost
from cadlink.synthesis.straying import off_line, outside_range

_EYE = 1 / 28  # an eye's usual radius, as a share of its link
UNSOUND = -1e3  # scores below this belong to pairs with a defect, the nearest misses highest


@dataclass(frozen=True)
class Pairs:
    joints: np.ndarray  # rows of A0, A, B, B0
    scores: np.ndarray

    def __add__(self, other: "Pairs") -> "Pairs":
        return Pairs(np.r_[self.joints, other.joints], np.r_[self.scores, other.scores])

    def best(self, count: int) -> "Pairs":
        """The best that really differ."""
        order = np.argsort(-self.scores, kind="stable")[: 60 * count]
        chosen: list[int] = []
        while len(order) and len(chosen) < count:
            chosen.append(order[0])
            joints = self.joints[order[0]]
            longest = abs(joints - joints[[1, 2, 3, 0]]).max()
            order = order[1:][~alike(joints, self.joints[order[1:]], longest)]
        return Pairs(self.joints[chosen], self.scores[chosen])


def travels(cranks: Dyads, poses: Poses) -> tuple[np.ndarray, np.ndarray]:
    """The index and travel of each way in which a crank meets the poses in order."""
    turns = cranks.turns(poses)
    indices, found = [], []
    for sign in (1, -1):
        way = np.c_[np.zeros(len(turns)), sign * turns[:, 1:] % TURN]
        ordered = np.flatnonzero((np.diff(way) > 1e-9).all(axis=1))
        indices.append(ordered)
        found.append(sign * way[ordered, -1])
    return np.concatenate(indices), np.concatenate(found)


@dataclass(frozen=True)
class Closure:
    """Of each crank (rows) with each rocker (columns)."""

    lengths: tuple[np.ndarray, ...]  # frame, crank, coupler, rocker
    one_branch: np.ndarray
    cosine: np.ndarray  # of the least transmission angle; 1 or more where it jams

    @classmethod
    def of(
        cls, poses: Poses, cranks: Dyads, rockers: Dyads, travel: np.ndarray, full_turn: bool
    ) -> "Closure":
        a0, a, b0, b = (
            cranks.ground[:, None],
            cranks.moving[:, None],
            rockers.ground,
            rockers.moving,
        )
        a_places, b_places = poses.carry(cranks.moving), poses.carry(b)
        frame, crank, coupler, rocker = abs(b0 - a0), abs(a - a0), abs(b - a), abs(b - b0)
        sides = [cross(b0 - a_j[:, None], b_j - b0) > 0 for a_j, b_j in zip(a_places.T, b_places.T)]
        ends = abs(b0 - a), abs(b0 - a_places[:, -1:])
        toward = np.angle((b0 - a0) * (a - a0).conjugate()) * np.sign(travel[:, None])
        sweep = TURN if full_turn else abs(travel[:, None])
        shortest = np.where(toward % TURN <= sweep, abs(frame - crank), np.minimum(*ends))
        longest = np.where((toward + np.pi) % TURN <= sweep, frame + crank, np.maximum(*ends))
        squares = coupler**2 + rocker**2
        cosine = np.maximum(squares - shortest**2, longest**2 - squares) / (
            2 * coupler * rocker + 1e-30
        )
        return cls(
            (frame, crank, coupler, rocker), np.all([s == sides[0] for s in sides], axis=0), cosine
        )


def _clear(problem: Problem, dyads: Dyads) -> Dyads:
    """Those whose pivots leave room for a link's eye in every pose; failing that, any room."""
    if not problem.obstacles:
        return dyads
    places = shapely.points(as_rows(np.c_[dyads.ground, problem.poses.carry(dyads.moving)]))
    room = np.min(
        [shapely.distance(outline, places) for _, outline in problem.obstacles], axis=(0, 2)
    )
    roomy = room > _EYE * abs(dyads.moving - dyads.ground) + (problem.spec.limits.clearance or 0)
    return dyads[roomy if roomy.any() else room > 0]


def _depth(problem: Problem, dyads: Dyads, names: tuple[str, str]) -> np.ndarray:
    depth = np.ones(len(dyads))
    for name, points in zip(names, (dyads.ground, dyads.moving)):
        if name in problem.regions:
            depth = np.minimum(depth, problem.regions[name].depth(points))
    return depth


def _straying(
    problem: Problem, joints: np.ndarray, cranks: Dyads, travel: np.ndarray, closely: bool
) -> np.ndarray:
    """What each pair's straying costs it, judged at a few turns between each two poses."""
    way = np.sign(travel)[:, None]
    turns = way * np.c_[0 * travel, way * cranks.turns(problem.poses)[:, 1:] % TURN]
    shares = np.array([0.25, 0.5, 0.75] if closely else [0.5])
    spin = np.exp(1j * (turns[:, :-1, None] + np.diff(turns)[..., None] * shares))
    a0, a, b, b0 = joints.T[..., None, None]
    pin = a0 + (a - a0) * spin
    span, near, far = b0 - pin, abs(b - a) ** 2, abs(b - b0) ** 2
    square = span.real**2 + span.imag**2
    along = 0.5 + 0.5 * (near - far) / square
    across = np.sign(cross(b0 - a, b - a)) * np.sqrt(np.maximum(near / square - along**2, 0))
    rotation = span * (along + 1j * across) / (b - a)
    points, wanted = problem.points[:, None], problem.poses.rotation[:, None]
    places = pin + rotation * (points[0] - a)
    position = off_line(places, points[:-1, None], points[1:, None]).max(axis=(1, 2), initial=0)
    angle = outside_range(rotation, wanted[:-1], wanted[1:]).max(axis=(1, 2), initial=0)
    cost = straying_cost(problem, position, angle)
    for entry, values in (("position", position), ("angle", angle)):
        if limit := problem.allowed("between", entry):
            cost += np.where(values > 0.97 * limit, 3 + np.minimum(values / limit, 50), 0)
    return cost


def screen(problem: Problem, cranks: Dyads, rockers: Dyads, removed: Counter[str]) -> Pairs:
    every = len(cranks) * len(rockers)
    cranks, rockers = _clear(problem, cranks), _clear(problem, rockers)
    removed["obstacle"] += every - len(cranks) * len(rockers)
    if problem.timing is None:
        index, travel = travels(cranks, problem.poses)
    else:
        index, travel = np.arange(len(cranks)), np.full(len(cranks), problem.timing[-1])
    removed["order"] += (len(cranks) - len(set(index))) * len(rockers)
    cranks = cranks[index]
    a0, a, b0, b = cranks.ground[:, None], cranks.moving[:, None], rockers.ground, rockers.moving
    closure = Closure.of(problem.poses, cranks, rockers, travel, problem.full_turn)
    (frame, crank, coupler, rocker), one_branch, cosine = vars(closure).values()

    low, high = problem.search_lengths
    reach = abs(problem.points[0] - a)
    least = np.minimum(np.minimum(frame, coupler), np.minimum(crank, rocker))
    most = np.maximum(np.maximum(frame, coupler), np.maximum(np.maximum(crank, reach), rocker))
    excess = np.maximum(np.maximum(1 - least / low, most / high - 1), 0)
    shortfall = np.maximum(cosine - min(np.cos(problem.least_transmission(True)), 1 - 1e-9), 0)
    left = np.ones_like(one_branch)
    for reason, failed in (
        ("branch", ~one_branch),
        ("full-turn" if problem.full_turn else "jam", cosine >= 1),
        ("link-length", excess > 0),
        ("transmission-angle", shortfall > 0),
    ):
        removed[reason] += int((left & failed).sum())
        left &= ~failed

    depth = np.minimum(
        _depth(problem, cranks, ("A0", "A"))[:, None], _depth(problem, rockers, ("B0", "B"))
    )
    bulk = frame + crank + coupler + rocker + reach
    scores = np.where(
        left,
        merit(problem, np.arccos(np.minimum(cosine, 1)), bulk, depth),
        2 * UNSOUND - np.minimum(shortfall, 2) - np.minimum(excess, 2) - 4 * ~one_branch,
    )
    i, j = np.nonzero(least > 1e-7 * problem.size)
    # Straying weighs most, and so reorders most, where it is bounded or the poses are only two.
    is_close = problem.task.between is not None or len(problem.poses) == 2
    is_crowded = problem.spec.obstacles or problem.spec.body
    if len(i) > (kept := 3000 if is_close or is_crowded else 800):
        top = np.sort(np.argpartition(-scores[i, j], kept)[:kept])
        i, j = i[top], j[top]
    pairs = Pairs(np.c_[a0[i, 0], a[i, 0], b[j], b0[j]], scores[i, j])
    sound = pairs.scores > UNSOUND
    pairs.scores[sound] -= _straying(
        problem, pairs.joints[sound], cranks[i[sound]], travel[i[sound]], is_close
    )
    return pairs
