"""Path, motion and function tasks as descriptions for the dissipative engine."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cadlink.kinematics import FourBar
from cadlink.kinematics.plane import as_rows, cross, unit
from cadlink.synthesis import dissipative as engine
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.dissipative import Agree, Description, InOrder, Objective
from cadlink.synthesis.dissipative.description import Vertices, planar
from cadlink.synthesis.exact import function
from cadlink.synthesis.judge import judge
from cadlink.synthesis.problem import Findings, Problem
from cadlink.synthesis.rssr import Dimensions, fixed_dimensions

Reader = Callable[[Vertices], Candidate]
_METHOD = "dissipative"
_MARGIN = 1.02  # one-sided springs give a little, so limits are aimed at from inside


def _limits(problem: Problem, *links: tuple[str, str]) -> list[Any]:
    low, high = problem.search_lengths
    return [engine.length_limits(*ends, low * _MARGIN, high / _MARGIN) for ends in links]


def _four_bar_limits(problem: Problem) -> list[Any]:
    least = max(problem.least_transmission(True), 0.05) * _MARGIN
    terms = [
        *_limits(problem, ("A0", "A"), ("A", "B"), ("B", "B0"), ("B0", "A0")),
        engine.transmission("A", "B", "B0", least, problem.size),
    ]

    def in_line(at: Vertices) -> np.ndarray:
        """The transmission angles with the crank along the frame, which a full turn passes."""
        a0, a, b, b0 = (planar(at[name]) for name in ("A0", "A", "B", "B0"))
        diagonals = abs(b0 - a0)[..., None] + abs(a - a0)[..., None] * [-1, 1]
        coupler, rocker = abs(b - a)[..., None], abs(b - b0)[..., None]
        cosine = (coupler**2 + rocker**2 - diagonals**2) / (2 * coupler * rocker)
        return problem.size * np.maximum(abs(cosine) - math.cos(least), 0)

    return [*terms, Objective(in_line, 0.3)] if problem.full_turn else terms


def _long_arm(at: Vertices) -> np.ndarray:
    """Far out on a short coupler, P would miss widely at almost no energy."""
    return np.maximum(abs(planar(at["P"] - at["A"])) - 2.5 * abs(planar(at["B"] - at["A"])), 0)


def _guiding(problem: Problem) -> tuple[Description, Reader]:
    points, size = problem.points, problem.size
    vertices: dict[str, Any] = dict.fromkeys(("A0", "A", "B", "B0")) | {"P": as_rows(points)}
    terms = [
        engine.ground("A0"),
        engine.ground("B0"),
        engine.length("B0", "B"),
        *_four_bar_limits(problem),
    ]
    terms.append(engine.length_limits("A", "P", 0, problem.search_lengths[1] / _MARGIN))
    if problem.timing is None:
        terms += [engine.length("A0", "A"), InOrder("A0", "A")]
    else:
        terms.append(engine.turning("A0", "A", problem.timing))
    if problem.kind == "motion":
        vertices["Q"] = as_rows(points + size * problem.poses.rotation)
        terms += [engine.attached(name, "P", "Q") for name in ("A", "B")]
    else:
        terms += [
            engine.length("A", "B"),
            engine.attached("P", "A", "B"),
            Objective(_long_arm, 0.3),
        ]
    for name, region in problem.regions.items():

        def outside(at: Vertices, name: str = name, region: Any = region) -> np.ndarray:
            first = planar(at[name][..., 0, :])
            miss = np.zeros(at[name].shape)
            miss[..., 0, :] = as_rows(first - region.nearest(first.ravel()).reshape(first.shape))
            return miss

        terms.append(Objective(outside, 3))

    def read(at: Vertices) -> Candidate:
        joints = {name: planar(rows) for name, rows in at.items()}
        first = {name: places[:1] for name, places in joints.items()}
        first |= {name: region.nearest(first[name]) for name, region in problem.regions.items()}
        mechanism = FourBar(*(complex(first[name][0]) for name in ("A0", "A", "B", "B0", "P")))
        turns = np.unwrap(np.angle(joints["A"] - joints["A0"]))
        return Candidate(
            mechanism,
            _METHOD,
            turns - turns[0] if problem.timing is None else problem.timing,
            exact=False,
        )

    return Description(vertices, terms, size), read


def _held(count: int, *coordinates: float) -> np.ndarray:
    return np.tile(np.array(coordinates, dtype=float), (count, 1))


def _planar_function(problem: Problem) -> tuple[Description, Reader]:
    turns, outputs = (problem.pairs - problem.pairs[0]).T
    count, size, kind = len(turns), problem.size, problem.task.mechanism
    vertices = {"A0": _held(count, 0, 0), "A": None, "B": None, "B0": _held(count, size, 0)}
    terms: list[Any] = [engine.turning("A0", "A", turns)]
    if kind == "four-bar":
        terms += [
            engine.turning("B0", "B", outputs),
            engine.length("A", "B"),
            *_four_bar_limits(problem),
        ]
    elif kind == "slider-crank":
        terms += [
            Agree("B", lambda at: at["B"] - as_rows(outputs)),
            engine.length("A", "B"),
            *_limits(problem, ("A0", "A"), ("A", "B")),
        ]
    else:  # B only marks the slide's direction from B0
        offset = Agree(
            "offset", lambda at: cross(unit(planar(at["B"] - at["B0"])), planar(at["A"] - at["B0"]))
        )
        terms += [
            engine.turning("B0", "B", outputs),
            offset,
            engine.length_limits("B0", "B", size, size),
            *_limits(problem, ("A0", "A")),
        ]
    lines = dict(zip("AB", function.start_lines(problem)))
    is_first = np.arange(count) == 0

    def off_line(name: str, line: function.Line) -> Objective:
        return Objective(lambda at: cross(line[1], planar(at[name]) - line[0]) * is_first, 3)

    terms += [off_line(name, line) for name, line in lines.items() if line]

    def read(at: Vertices) -> Candidate:
        a, b = (complex(planar(at[name][0])) for name in "AB")
        a, b = (
            line[0] + line[1] * ((z - line[0]) / line[1]).real if line else z
            for z, line in zip((a, b), lines.values())
        )
        if kind == "inverted-slider":
            b -= size  # the slide's direction, from B0
        mechanism = function.generator(problem, a, b)
        return Candidate(mechanism, _METHOD, turns, exact=False)

    return Description(vertices, terms, size), read


def _rssr(problem: Problem) -> tuple[Description, Reader]:
    turns, outputs = (problem.pairs - problem.pairs[0]).T
    count, size, fixed = len(turns), problem.size, fixed_dimensions(problem)
    distance, tilt = fixed.get("shaft_distance", np.nan), fixed.get("shaft_angle", np.nan)
    # The shafts run from A0 toward A1 and from B0 toward B1; A0-B0 is their common normal.
    vertices = {"A0": _held(count, 0, 0, 0), "A1": _held(count, 0, 0, size), "A": None, "B": None}
    vertices |= {
        "B0": _held(count, distance, 0, 0),
        "B1": _held(count, distance, -size * math.sin(tilt), size * math.cos(tilt)),
    }

    def levers(at: Vertices) -> dict[str, Any]:
        along = unit(at["B1"][..., 2] - 1j * at["B1"][..., 1])
        arm = at["B"] - at["B0"]
        turned = (arm[..., 1] + 1j * arm[..., 2]) / along
        return {
            "crank": planar(at["A"]),
            "rocker": arm[..., 0] + 1j * turned.real,
            "offset": turned.imag,
            "along": along,
        }

    low, high = problem.search_lengths
    terms: list[Any] = [
        engine.ground("B0"),
        engine.ground("B1"),
        engine.length("A", "B"),
        *_limits(problem, ("A", "B")),
    ]
    terms += [engine.turning("A0", "A", turns, "A1"), engine.turning("B0", "B", outputs, "B1")]
    terms += [
        engine.length_limits("B0", "B1", size, size),
        Objective(lambda at: (at["B1"] - at["B0"])[..., 0]),
    ]
    for link, spins in (("crank", turns), ("rocker", outputs)):

        def miss(at: Vertices, link: str = link, spins: np.ndarray = spins) -> np.ndarray:
            lever = levers(at)[link]
            wanted = fixed.get(link, np.clip(abs(lever), 3 * low, high))
            heading = (
                np.exp(1j * (fixed[f"{link}_angle"] + spins))
                if f"{link}_angle" in fixed
                else unit(lever)
            )
            return as_rows(lever - wanted * heading)

        terms.append(Objective(miss))

    def read(at: Vertices) -> Candidate:
        first = {name: rows[0] for name, rows in at.items()}
        crank, rocker, offset, along = levers(first).values()
        found = Dimensions(
            np.angle(along),
            first["B0"][0],
            abs(crank),
            abs(rocker),
            first["A"][2],
            offset,
            np.angle(crank),
            np.angle(rocker),
        )
        return Candidate(replace(found, **fixed).mechanism(), _METHOD, turns, exact=False)

    return Description(vertices, terms, size), read


def dissipative(problem: Problem) -> Findings:
    if problem.kind != "function":
        description, read = _guiding(problem)
    elif problem.task.mechanism == "rssr":
        description, read = _rssr(problem)
    else:
        description, read = _planar_function(problem)

    def sound(at: Vertices) -> bool:
        candidate = read(at)
        return (
            min(candidate.mechanism.lengths.values()) > 0
            and not judge(problem, candidate, searched=True).defects
        )

    count = len(problem.points) or len(problem.pairs)
    rests = engine.relax(
        description, seed=problem.spec.seed, systems=max(min(16, 400 // count), 2), accept=sound
    )
    return Findings(
        [replace(read(rest.vertices), convergence=rest.history) for rest in rests], searched=True
    )
