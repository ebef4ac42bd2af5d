"""Function generators that meet their pairs exactly (Freudenstein's problem).

Seen from the output link, the crank moves through known poses, and the coupler is a dyad of those
poses. A given start angle puts one of its ends on a line. A0 is at the origin; B0, or the slider's
direction, is along +x.
"""

from collections.abc import Callable

import numpy as np

from cadlink.kinematics import FourBar, InvertedSlider, Poses, SliderCrank
from cadlink.kinematics.plane import cross, dot, unit
from cadlink.kinematics.single_loop import SingleLoop
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.exact.conics import meeting_points
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.exact.dyads_in_regions import Family
from cadlink.synthesis.judge import judge
from cadlink.synthesis.problem import Findings, Problem
from cadlink.synthesis.ranking import score
from cadlink.synthesis.regions import Region

Line = tuple[complex, complex]  # a point and a unit direction


def crank_seen_from_output(problem: Problem) -> Poses:
    turns, outputs = (problem.pairs - problem.pairs[0]).T
    crank = Poses.of(np.zeros(len(turns)), turns)
    if problem.angular:
        return crank.seen_from(Poses.of(np.full(len(turns), problem.size), outputs))
    return crank.seen_from(Poses.of(outputs, 0 * outputs))


def start_lines(
    problem: Problem, pair: np.ndarray | None = None
) -> tuple[Line | None, Line | None]:
    """The lines on which the given values put A and B, at the first pair or at another."""
    relative, (angle, output) = problem.task.relative, problem.pairs[0] if pair is None else pair
    a_line = None if relative in (True, "input") else (0j, np.exp(1j * angle))
    if relative in (True, "output") or problem.task.mechanism == "inverted-slider":
        return a_line, None
    if problem.angular:
        return a_line, (problem.size + 0j, np.exp(1j * output))
    return a_line, (output + 0j, 1j)


def generator(problem: Problem, a: complex, b: complex) -> SingleLoop:
    """The mechanism on these first places. For an inverted slider, `b` is the slide's direction."""
    a, b, b0 = complex(a), complex(b), complex(problem.size)
    if problem.task.mechanism == "inverted-slider":
        direction = unit(b) * (1 if dot(b, a - b0) >= 0 else -1)
        return InvertedSlider(0j, a, b0, direction, a - direction * dot(direction, a - b0) / 2)
    if problem.angular:
        return FourBar(0j, a, b, b0, (a + b) / 2)
    return SliderCrank(0j, a, b, 1 + 0j, (a + b) / 2)


def _candidates(problem: Problem, couplers: Dyads, method: str) -> list[Candidate]:
    assert problem.timing is not None
    a_line, b_line = start_lines(problem)
    candidates = []
    for b, a in zip(couplers.ground, couplers.moving):
        if abs(a) < 1e-6 * problem.size or abs(b) == 0:
            continue
        mechanism = generator(problem, a, b)
        if min(mechanism.lengths.values()) < 1e-6 * problem.size:
            continue
        notes = [
            f"the {link} points opposite to the given {angle} angle"
            for link, angle, line, end in (
                ("crank", "input", a_line, a),
                ("rocker", "output", b_line, b),
            )
            if line and link in mechanism.lengths and dot(line[1], end - line[0]) < 0
        ]
        candidates.append(Candidate(mechanism, method, problem.timing, notes=tuple(notes)))
    return candidates


def search_regions(problem: Problem) -> tuple[Region, Region]:
    """Where A and B are looked for."""
    reach = min(problem.search_lengths[1], 2.5 * problem.size)
    a_line, b_line = start_lines(problem)
    a = (
        Region.between(0j, a_line[1] * problem.search_lengths[1])
        if a_line
        else Region.around(0j, reach)
    )
    if not b_line:
        if problem.angular:  # round the rocker's pivot
            return a, Region.around(problem.size + 0j, reach)
        return a, Region.around(0j, 2 * reach)
    start, step = b_line[0], b_line[1] * problem.search_lengths[1]
    return a, Region.between(start if problem.angular else start - step, start + step)


def _best_of(
    problem: Problem, sample: Callable[[Region, Region, int], Dyads], method: str
) -> Findings:
    """Search a family for its best members, closing in on the best so far."""
    a_region, b_region = search_regions(problem)
    low, high = problem.search_lengths
    found: list[tuple[tuple[bool, float], complex, complex, Candidate]] = []

    def look(a_part: Region, b_part: Region, count: int) -> None:
        couplers = sample(a_part, b_part, count)
        for index in range(len(couplers)):
            for candidate in _candidates(problem, couplers[[index]], method):
                lengths = candidate.mechanism.lengths.values()
                if low <= min(lengths) and max(lengths) <= high:
                    design = judge(problem, candidate, searched=True)
                    worth = -len(design.defects) + design.transmission_angle / 2
                    rank = (not design.defects, worth if design.defects else score(problem, design))
                    found.append((rank, couplers.moving[index], couplers.ground[index], candidate))
        found.sort(key=lambda entry: entry[0], reverse=True)

    look(a_region, b_region, 120)
    if not any(sound for (sound, _), *_ in found):
        a_wide = a_region if a_region.dimension == 1 else Region.around(0j, high)
        look(a_wide, b_region if b_region.dimension == 1 else Region.around(0j, 2 * high), 600)
        look(a_region, b_region, 600)
    for reach in (0.3, 0.05, 0.008) if found else ():
        _, a, b, _ = found[0]
        look(a_region.near(a, reach * problem.size), b_region.near(b, 2 * reach * problem.size), 24)
    return Findings([entry[3] for entry in found[:150]], searched=True)


def exact_function(problem: Problem) -> Findings:
    if problem.task.mechanism == "inverted-slider":
        return _inverted_slider(problem)
    poses, task = crank_seen_from_output(problem), problem.task
    a_line, b_line = start_lines(problem)
    equations = free = DyadEquations.of(poses, 0j, problem.size).independent()
    if a_line:
        equations = equations.with_moving_on(a_line[0], sum(a_line))
    if b_line:
        equations = equations.with_ground_on(b_line[0], sum(b_line))
    family = Family(poses, free)
    if task.crank or task.rocker or task.coupler or task.coupler_angle is not None:
        assert a_line and b_line
        couplers = family.true_ones(_free_choice(problem, poses, equations, a_line, b_line))
        findings = Findings(_candidates(problem, couplers, "two-position"))
    elif len(equations.rows) < 4:
        method = "two-position" if len(poses) == 2 else "freudenstein"
        findings = _best_of(problem, lambda a, b, count: family.within(b, a, count), method)
    else:
        couplers = family.true_ones(equations.finite())
        for line, ends in ((a_line, "moving"), (b_line, "ground")):
            if line:
                off = abs(cross(line[1], getattr(couplers, ends) - line[0]))
                couplers = couplers[off < 1e-8 * problem.size]
        findings = Findings(_candidates(problem, couplers, "freudenstein"))
    if not findings.candidates and len(equations.rows) <= 4:
        findings.notes.append(f"no {task.mechanism} of finite size meets these pairs exactly")
    if task.frame and not problem.angular:
        findings.notes.append("frame is not used: the slider's places set the size")
    return findings


def _free_choice(
    problem: Problem, poses: Poses, equations: DyadEquations, a: Line, b: Line
) -> Dyads:
    """Two positions leave one unknown over; a length or the coupler's angle takes it up."""
    task = problem.task
    if task.crank:
        return equations.exchanged().partners(np.array([a[1] * task.crank])).exchanged()
    if task.rocker:
        return equations.partners(np.array([b[0] + b[1] * task.rocker]))
    if task.coupler is None:
        heading = np.exp(1j * np.radians(task.coupler_angle))
        found = equations.with_link_along(heading).finite()
        return found[dot(heading, found.ground - found.moving) > 0]
    # With A and B at distances s and t along their lines, each position gives a conic in (s, t).
    conics = []
    for rotation, shift in zip(poses.rotation, poses.shift):
        coupler = np.array([rotation * a[1], -b[1], (shift - b[0]) / task.coupler])
        conics.append(np.outer(coupler, coupler.conjugate()).real - np.diag([0, 0, 1]))
    s, t, scale = meeting_points(conics[0], conics[1]).T
    kept = abs(scale) > 1e-7
    s, t = (value[kept] / scale[kept] * task.coupler for value in (s, t))
    return Dyads(b[0] + t * b[1], s * a[1])


def sliding_points(problem: Problem) -> Dyads:
    """The crank pin whose places in the block are most nearly in line, and that line's direction.

    d × ((r − 1)·A + t) = 0 is linear in d and conj(d)·A, so four pairs fix both.
    """
    poses = crank_seen_from_output(problem)
    turn, shift = poses.rotation[1:] - 1, poses.shift[1:] / problem.size
    rows = np.c_[turn.imag, turn.real, shift.imag, -shift.real]
    product, direction = (
        np.linalg.svd(rows, full_matrices=len(rows) < 4)[2][-1].copy().view(complex)
    )
    if abs(direction) < 1e-7:
        return Dyads.join()
    return Dyads(np.array([direction]), np.array([product / direction.conjugate() * problem.size]))


def _inverted_slider(problem: Problem) -> Findings:
    poses, (a_line, _) = crank_seen_from_output(problem), start_lines(problem)
    turn, shift = poses.rotation[1:] - 1, poses.shift[1:]

    def through(pins: np.ndarray) -> Dyads:
        return Dyads(turn[0] * pins + shift[0], pins)

    def on_rays(rays: np.ndarray) -> Dyads:
        """Three places are in line where a quadratic in the crank's length vanishes."""
        u, v = turn[0] * rays, turn[1] * rays
        terms = cross(u, v), cross(u, shift[1]) + cross(shift[0], v), cross(*shift[:2]) + 0 * u.real
        roots = [(ray, np.roots(row)) for ray, row in zip(rays, np.transpose(terms))]
        return through(
            np.array([ray * x.real for ray, xs in roots for x in xs if not x.imag], complex)
        )

    def sample(region: Region, _: Region, count: int) -> Dyads:
        pins = region.samples(count)
        return through(pins) if len(poses) == 2 else on_rays(unit(pins[pins != 0]))

    method = "two-position" if len(poses) == 2 else "freudenstein"
    conditions = len(poses) + 1 if a_line else len(poses)
    if problem.task.crank and a_line:
        slides = through(np.array([a_line[1] * problem.task.crank]))
    elif conditions < 4:
        return _best_of(problem, sample, method)
    else:
        slides = on_rays(np.array([a_line[1]])) if a_line else sliding_points(problem)
    aside = cross(unit(slides.ground)[:, None], turn * slides.moving[:, None] + shift)
    slides = slides[(abs(aside) < 1e-9 * problem.size).all(axis=1)]
    findings = Findings(_candidates(problem, slides, method))
    if not findings.candidates:
        findings.notes.append("no inverted slider meets these pairs exactly")
    return findings
