"""Four-bars that guide a body exactly through its poses."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cadlink.kinematics import Degenerate, FourBar
from cadlink.kinematics.plane import cross
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.exact.dyad_pairs import UNSOUND, Pairs, screen
from cadlink.synthesis.exact.dyads import dyad_from_moving, dyad_through, dyad_with_turns
from cadlink.synthesis.exact.dyads_in_regions import Family
from cadlink.synthesis.problem import Findings, Problem
from cadlink.synthesis.regions import Anywhere, Region

SIDES = (("A0", "A", "crank_turns"), ("B0", "B", "rocker_turns"))
_BY_POSE_COUNT = {2: "two-pose", 3: "three-pose", 4: "burmester-curves"}


def pose_equations(problem: Problem) -> DyadEquations:
    return DyadEquations.of(problem.poses, problem.points.mean(), problem.size).independent()


def is_pinned(problem: Problem) -> bool:
    """Whether the spec's own choices fix both dyads of two or three poses."""
    count = len(problem.points)
    for ground, moving, key in SIDES:
        fixed = [
            problem.regions[n].dimension == 0 for n in (ground, moving) if n in problem.regions
        ]
        turns = getattr(problem.task, key) or [0]
        if count > 3 or 2 * sum(fixed) + len(turns) - 1 < 5 - count:
            return False
    return True


def exact_motion(problem: Problem) -> Findings:
    if meaning := _meaning_of_special_poses(problem):
        return Findings(notes=[meaning])
    equations = pose_equations(problem)
    families = []
    for _, _, key in SIDES:
        turns = getattr(problem.task, key)
        chosen = np.radians(np.subtract(turns[1:], turns[0])) if turns else None
        families.append(Family(problem.poses, equations, chosen))
    if len(equations.rows) >= 4:
        return _five_or_more(problem, families[0])
    try:
        sides = [_fixed_dyad(problem, family, *side[:2]) for family, side in zip(families, SIDES)]
    except Degenerate as meaning:
        return Findings(notes=[str(meaning)])
    (crank, crank_method), (rocker, rocker_method) = sides
    if crank is not None and rocker is not None:
        method = crank_method if crank_method == rocker_method else "mixed-pivot"
        return _every_pair(problem, crank, rocker, method)
    return _search(problem, families, [crank, rocker])


def _meaning_of_special_poses(problem: Problem) -> str | None:
    poses, size = problem.poses, problem.size
    if len(poses) < 3:
        return None
    if abs(poses.rotation - 1).max() < 1e-12:
        if abs(cross(poses.shift[1], poses.shift)).max() < 1e-12 * size**2:
            return "these poses are translations along one line: they need a slider, not a four-bar"
        if len(poses) > 3 and len(pose_equations(problem).rows) > 2:
            return "these poses are translations, and no four-bar meets them unless on one circle"
        return None
    pole = poses.pole(0, int(abs(poses.rotation - 1).argmax()))
    assert pole is not None
    if abs(poses.carry(pole) - pole).max() < 1e-9 * size:
        return f"these poses are turns about {problem.place(pole)}: one hinge there does it"
    return None


def _fixed_dyad(
    problem: Problem, family: Family, ground: str, moving: str
) -> tuple[Dyads | None, str]:
    """The one dyad of three poses that a given pivot or two chosen turns fix, if they do."""
    if len(problem.poses) != 3:
        return None, ""
    at = {name: r.corners[0] for name, r in problem.regions.items() if r.dimension == 0}
    name = ground if ground in at else moving
    try:
        if family.turns is not None and len(family.turns) == 2:
            dyad, method = dyad_with_turns(problem.poses, *family.turns), "link-turns"
        elif family.turns is not None or name not in at or (ground in at and moving in at):
            return None, ""
        elif name == ground:
            dyad, method = dyad_through(problem.poses, at[name]), "ground-pivot"
        else:
            dyad, method = dyad_from_moving(problem.poses, at[name]), "moving-pivot"
    except Degenerate as meaning:
        if "pole" in str(meaning):
            return None, ""
        raise Degenerate(f"{name}: {meaning} at {name}") from None
    return Dyads(np.array([dyad.ground]), np.array([dyad.moving])), method


def _candidates(problem: Problem, joints: np.ndarray, method: str) -> list[Candidate]:
    """One for each row of A0, A, B, B0."""
    first, timed = complex(problem.points[0]), problem.timing is not None
    turns = Dyads(joints[:, 0], joints[:, 1]).turns(problem.poses)
    return [
        Candidate(
            FourBar(a0, a, b, b0, first),
            method,
            own if problem.timing is None else problem.timing,
            timed,
        )
        for (a0, a, b, b0), own in zip(joints.tolist(), turns)
    ]


def _every_pair(problem: Problem, cranks: Dyads, rockers: Dyads, method: str) -> Findings:
    i, j = np.indices((len(cranks), len(rockers))).reshape(2, -1)
    joints = np.stack(
        [cranks.ground[i], cranks.moving[i], rockers.moving[j], rockers.ground[j]], axis=1
    )
    apart = abs(joints - joints[:, [1, 2, 3, 0]]).min(axis=1) > 1e-7 * problem.size
    findings = Findings(_candidates(problem, joints[apart], method))
    if not findings.candidates and len(cranks) == len(rockers) == 1:
        findings.notes.append("two pivots of the exact solution coincide; move one of them")
    return findings


def _five_or_more(problem: Problem, family: Family) -> Findings:
    dyads = family.true_ones(family.equations.finite())
    findings = _every_pair(problem, dyads, dyads, "burmester")
    if len(problem.poses) == 5 and len(dyads) < 4:
        for point in family.equations.sliding_points():
            where = problem.place(point)
            findings.notes.append(f"a pivot is at infinity: these poses need a slider at {where}")
        if len(dyads) < 2:
            findings.notes.append(f"these poses have {len(dyads)} real dyads; a four-bar needs two")
    return findings


def search_regions(problem: Problem) -> dict[str, Region]:
    """The spec's regions and, for a free pivot, the neighbourhood of the task."""
    anywhere = Anywhere.around(problem.points.mean(), 2.5 * problem.span)
    return {name: problem.regions.get(name, anywhere) for name in ("A0", "A", "B", "B0")}


def _search(problem: Problem, families: list[Family], fixed: list[Dyads | None]) -> Findings:
    regions, removed = search_regions(problem), Counter[str]()
    method = _BY_POSE_COUNT.get(len(problem.poses), "translation")

    def dyads(side: int, count: int, around: np.ndarray | None = None, zoom: float = 1) -> Dyads:
        if (only := fixed[side]) is not None:
            return only
        ground, moving = (regions[name] for name in SIDES[side][:2])
        if around is not None:
            a0, a, b, b0 = around
            near_ground, near_moving = (a0, a) if side == 0 else (b0, b)
            ground = ground.near(near_ground, zoom * min(ground.extent, 2 * problem.span))
            moving = moving.near(near_moving, zoom * min(moving.extent, 2 * problem.span))
        return families[side].within(ground, moving, count)

    for count in (64, 200, 500):
        cranks, rockers = dyads(0, count), dyads(1, count)
        empty = [side for side, found in zip(SIDES, (cranks, rockers)) if not len(found)]
        if empty:
            notes = [f"no exact link has both {g} and {m} in their regions" for g, m, _ in empty]
            return Findings(searched=True, notes=notes, screened=Counter(mount=len(empty)))
        pairs = screen(problem, cranks, rockers, removed)
        if abs(problem.poses.rotation - 1).max() < 1e-12 and fixed[1] is None:
            pairs += _parallelograms(problem, cranks, regions)
        if not len(pairs.scores):
            continue
        for zoom in (0.12, 0.025):
            for joints in pairs.best(1 if pairs.scores.max() > UNSOUND else 4).joints:
                cranks, rockers = (dyads(side, 24, joints, zoom) for side in (0, 1))
                pairs += screen(problem, cranks, rockers, Counter())
        if pairs.scores.max() > UNSOUND:
            break
    return replace(_offer(problem, pairs, method), screened=+removed)


def _parallelograms(problem: Problem, cranks: Dyads, regions: dict[str, Region]) -> Pairs:
    """Level poses stay level on the way only with equal cranks, which sampling would not pair."""
    grounds, found = regions["B0"].samples(30), Pairs(np.empty((0, 4), dtype=complex), np.empty(0))
    for index in range(0, len(cranks), 1 + len(cranks) // 40):
        crank = cranks[[index]]
        arm = crank.moving - crank.ground
        ends = np.r_[grounds, regions["B"].samples(30) - arm]
        off = regions["B0"].distance(ends) + regions["B"].distance(ends + arm)
        if len(ends := ends[off <= 1e-9 * problem.size]):
            found += screen(problem, crank, Dyads(ends, ends + arm), Counter())
    return found


def _offer(problem: Problem, pairs: Pairs, method: str) -> Findings:
    # With surroundings, many designs will be lost to clashes later, so more are handed on.
    crowded = problem.spec.obstacles or problem.spec.body
    best = pairs.best(60 if crowded else 12)
    sound = best.scores > UNSOUND
    rows = best.joints[sound] if sound.any() else best.joints[:3]
    return Findings(_candidates(problem, rows, method), searched=True)
