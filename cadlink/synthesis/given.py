"""A mechanism that exists already, from its joints or its lengths."""

import cmath
import math

import numpy as np

from cadlink.errors import SpecError
from cadlink.kinematics import Degenerate, FourBar, InvertedSlider, Linkage, Slide, SliderCrank
from cadlink.kinematics.four_bar import apex
from cadlink.kinematics.mobility import listed
from cadlink.kinematics.plane import TURN, unit
from cadlink.kinematics.single_loop import SingleLoop
from cadlink.spec.model.tasks import Given
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.problem import Findings, Problem, degrees


def _from_joints(task: Given) -> SingleLoop:
    assert task.joints
    at = {name: complex(*point) for name, point in task.joints.entries().items()}
    p = at.get("P", (at["A"] + at.get("B", at.get("B0", 0))) / 2)
    if task.mechanism == "four-bar":
        return FourBar(at["A0"], at["A"], at["B"], at["B0"], p)
    direction = cmath.exp(1j * math.radians(task.slide or 0))
    if task.mechanism == "slider-crank":
        return SliderCrank(at["A0"], at["A"], at["B"], direction, p)
    direction = unit(at["A"] - at["B0"]) if task.slide is None else direction
    return InvertedSlider(at["A0"], at["A"], at["B0"], direction, p)


def _from_lengths(task: Given, start: float) -> SingleLoop:
    frame, crank, coupler, rocker = (length or 0.0 for length in vars(task.lengths).values())
    a, b0 = crank * cmath.exp(1j * math.radians(start)), complex(frame)
    offset, sign = task.offset or 0.0, -1 if task.crossed else 1

    def point(toward: complex) -> complex:
        return a + complex(*task.point) * unit(toward - a) if task.point else (a + toward) / 2

    def leg(hypotenuse: float, other: float) -> float:
        if hypotenuse <= abs(other):
            raise Degenerate("the links cannot be joined")
        return sign * math.sqrt(hypotenuse**2 - other**2)

    if task.mechanism == "four-bar":
        b = apex(b0, a, rocker, coupler) if task.crossed else apex(a, b0, coupler, rocker)
        return FourBar(0j, a, b, b0, point(b))
    if task.mechanism == "slider-crank":
        b = complex(a.real + leg(coupler, offset - a.imag), offset)
        return SliderCrank(0j, a, b, 1 + 0j, point(b))
    slid = leg(abs(a - b0), offset)
    direction = (a - b0) / complex(slid, offset)
    return InvertedSlider(0j, a, b0, direction, point(a - direction * slid))


def _general(task: Given) -> Linkage:
    assert task.joints and task.links
    given = task.joints.entries()
    # In the order in which the links name them, since the table keeps none.
    order = [*(joint for own in task.links.values() for joint in own if joint in given), *given]
    joints = {name: complex(*given[name]) for name in order}
    slides = [Slide(row.host, row.block, row.at, complex(*row.direction)) for row in task.slides]
    try:
        return Linkage(joints, task.links, slides, task.input or "crank", task.output)
    except Degenerate as fault:
        raise SpecError(f"task.links: {fault}") from None


def _assemble(task: Given) -> SingleLoop | Linkage:
    if task.mechanism == "linkage":
        return _general(task)
    if task.joints:
        return _from_joints(task)
    starts = []
    for start in range(360):
        try:
            mechanism = _from_lengths(task, start if task.start is None else task.start)
        except Degenerate:
            if task.start is None:
                continue
            break
        if task.start is not None or (start == 0 and mechanism.turns_fully):
            return mechanism
        starts.append((float(mechanism.transmission(np.zeros(1))[0]), mechanism))
    if starts:
        return max(starts, key=lambda entry: entry[0])[1]
    where = "any crank angle" if task.start is None else f"start = {task.start:g}°"
    raise SpecError(
        f"task.lengths: the links cannot be joined at {where}; change a length or start"
    )


def _before_it_binds(problem: Problem, mechanism: SingleLoop | Linkage, jam: float) -> float:
    """The turn at which the transmission angle falls below its limit on the way to a jam.

    It may start below the limit and rise. If it never reaches that, its first value stands for it.
    """
    turns = np.linspace(0, jam, 721)
    angles, limit = mechanism.transmission(turns), problem.least_transmission(True)
    if angles.max() < limit or problem.spec.limits.transmission_angle:
        limit = min(limit, angles[0])
    good, bad = float(turns[(angles >= limit).argmax()]), jam
    start = good
    for _ in range(30):
        middle = (good + bad) / 2
        if mechanism.least_transmission(middle, start)[0] >= limit:
            good = middle
        else:
            bad = middle
    return good


def usable_travel(
    problem: Problem, mechanism: SingleLoop | Linkage, wanted: float | None
) -> tuple[float, tuple[str, ...]]:
    """The crank's travel in radians, from the one wanted in degrees, and a note if it was cut."""
    behind, ahead = mechanism.reach
    if wanted is not None:
        travel = float(np.clip(math.radians(wanted), behind, ahead))
        note = f"the travel of {wanted:g}° is cut at {degrees(travel)}, where the linkage jams"
        return travel, (note,) if travel != math.radians(wanted) else ()
    if mechanism.turns_fully:
        return TURN, ()
    ends = np.clip([ahead, behind], -TURN, TURN)
    good = 0.0
    for end in sorted(ends, key=abs, reverse=True):
        if abs(end) > abs(good):
            good = max(good, _before_it_binds(problem, mechanism, end), key=abs)
    if abs(good) < math.radians(1):
        good = 0.9 * max(ends, key=abs)
    note = (
        f"the crank jams at {degrees(behind)} and {degrees(ahead)}; "
        f"its travel is taken as {degrees(good)}, short of the jam (set travel to change that)"
    )
    return good, (note,)


def given(problem: Problem) -> Findings:
    mechanism = _assemble(problem.task)
    linkages: list[tuple[str, SingleLoop | Linkage, float | None]] = [
        ("given", mechanism, problem.task.travel)
    ]
    notes = []
    if problem.task.cognates:
        assert isinstance(mechanism, FourBar)
        try:
            first, second = mechanism.cognates()
            linkages += [("cognate", first, None), ("cognate", second, problem.task.travel)]
        except Degenerate as meaning:
            notes.append(str(meaning))
    candidates = []
    for method, linkage, wanted in linkages:
        travel, cut = usable_travel(problem, linkage, wanted)
        if isinstance(linkage, Linkage) and (redundant := linkage.redundant_links):
            cut += (
                f"{listed(redundant)} are redundant: they bind unless their centres match within "
                "the pins' play, and their loads are taken as shared between them",
            )
        candidates.append(Candidate(linkage, method, np.zeros(1), travel=travel, notes=cut))
    return Findings(candidates, notes=notes)
