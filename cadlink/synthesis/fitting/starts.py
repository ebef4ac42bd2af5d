"""Starting guesses for the fit: rows of joints (A0, A, B, B0, P) and of crank turns."""

import numpy as np

from cadlink.kinematics.plane import TURN
from cadlink.synthesis.exact import function, motion
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.fitting.kernel import place_on_path
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.regions import Region

_SCREENING_TARGETS = 24
Starts = tuple[np.ndarray, np.ndarray]


def some_of(count: int) -> np.ndarray:
    """The indices of the targets on which a search starts."""
    return np.unique(np.linspace(0, count - 1, _SCREENING_TARGETS).round().astype(int))


def starts(problem: Problem, chosen: np.ndarray, count: int, rng: np.random.Generator) -> Starts:
    """Guesses for the targets of index `chosen`."""
    make = {"path": _for_path, "motion": _for_motion, "function": _for_function}[problem.kind]
    joints, turns = make(problem, chosen, count, rng)
    sound = np.isfinite(joints).all(axis=1)
    joints, turns = joints[sound], turns[sound]
    for column, name in enumerate(("A0", "A", "B", "B0")):
        if name in problem.regions:
            joints[:, column] = problem.regions[name].nearest(joints[:, column])
    return joints, turns


def _draw(region: Region, count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(region.samples(500), count)


def least_angle(problem: Problem) -> float:
    """Of transmission, in a guess."""
    return max(problem.least_transmission(True) * 0.8, 0.15)


def dyad_lengths(
    near: np.ndarray, far: np.ndarray, low: np.ndarray, high: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Of dyads that open to `low` and `high` when their ends are `near` and `far` apart; or NaN."""
    product = (far**2 - near**2) / (np.cos(low) - np.cos(high))
    squares = near**2 + product * np.cos(low)
    with np.errstate(invalid="ignore"):
        total, difference = np.sqrt(squares + product), np.sqrt(squares - product)
    difference *= rng.choice([-1, 1], len(near))
    return (total + difference) / 2, (total - difference) / 2


def _shapes(problem: Problem, travel: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Proportions of every Grashof class, built so that the transmission angle starts in bounds."""
    count = len(travel)
    crank = np.exp(rng.uniform(np.log(0.08), np.log(4), count))
    start = rng.uniform(0, TURN, count)
    sweep = TURN if problem.full_turn else abs(travel)
    ends = abs(1 - crank * np.exp(1j * np.array([start, start + travel])))
    toward = -start * np.sign(travel)
    near = np.where(toward % TURN <= sweep, abs(1 - crank), ends.min(axis=0))
    far = np.where((toward + np.pi) % TURN <= sweep, 1 + crank, ends.max(axis=0))
    least = least_angle(problem)
    low, high = np.sort(rng.uniform(least, np.pi - least, (2, count)), axis=0)
    coupler, rocker = dyad_lengths(near, far, low, high, rng)
    return np.c_[crank, coupler, rocker, start, rng.choice([-1, 1], count)]


def timings(
    problem: Problem, chosen: np.ndarray, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Guesses of the crank's turns at the chosen points, and of its whole travel."""
    if problem.timing is not None:
        return np.tile(problem.timing[chosen], (count, 1)), np.full(count, problem.timing[-1])
    # Points may be spaced evenly in time or along the curve: try timings between the two.
    points = problem.points
    chords = abs(np.diff(points, append=points[0])) + 1e-9 * problem.size
    spent = np.cumsum(chords ** np.linspace(0, 1, 5)[:, None], axis=1)
    kind = rng.integers(5, size=count)
    share = (np.c_[np.zeros(5), spent][:, chosen] / spent[:, -2:-1])[kind]
    closing = (TURN * spent[:, -2] / spent[:, -1])[kind]
    if problem.is_closed:
        chance_of_full_turn = 0.9
    elif chords[-1] < 3 * chords[:-1].max():  # nearly closed
        chance_of_full_turn = 0.5
    else:
        chance_of_full_turn = 0.0
    around = rng.random(count) < chance_of_full_turn
    travel = np.where(around, closing, rng.uniform(0.5, 6, count)) * rng.choice([-1, 1], count)
    return share * travel[:, None], travel


def _for_path(problem: Problem, chosen: np.ndarray, count: int, rng: np.random.Generator) -> Starts:
    turns, travel = timings(problem, chosen, 2 * count, rng)
    shapes = _shapes(problem, travel, rng)
    sound = np.isfinite(shapes).all(axis=1)
    shapes, turns = shapes[sound], np.ascontiguousarray(turns[sound])
    joints = np.empty((len(shapes), 5), dtype=complex)
    place_on_path(problem.points[chosen], shapes, turns, joints)
    return _onto_ground_regions(problem, joints), turns


def _onto_ground_regions(problem: Problem, joints: np.ndarray) -> np.ndarray:
    """Carry every other guess whole onto the ground regions, which keeps it from jamming."""
    if not {"A0", "B0"} & set(problem.regions):
        return joints
    moved = np.flatnonzero(np.isfinite(joints).all(axis=1))[::2]
    old = joints[moved][:, [0, 3]].T
    new = [
        problem.regions[n].nearest(z) if n in problem.regions else z
        for n, z in zip(("A0", "B0"), old)
    ]
    joints[moved, :4] = (
        new[0][:, None]
        + (joints[moved, :4] - old[0][:, None]) * ((new[1] - new[0]) / (old[1] - old[0]))[:, None]
    )
    return joints


def _rough_dyads(
    equations: DyadEquations, ground: Region, moving: Region, count: int, rng: np.random.Generator
) -> Dyads:
    """Dyads that nearly keep their length, and some drawn blindly from the regions."""
    pieces = [Dyads(_draw(ground, count // 4, rng), _draw(moving, count // 4, rng))]
    equations = equations.condensed()
    if len(equations.rows) >= 2:
        pieces.append(equations.partners(_draw(ground, count // 2, rng)))
        pieces.append(equations.exchanged().partners(_draw(moving, count // 2, rng)).exchanged())
    if len(equations.rows) >= 4:
        pieces += [equations.finite(nearly=1.0)] * (count // 16)
    found = Dyads.join(*pieces)
    return found[rng.integers(len(found), size=count)]


def _for_motion(
    problem: Problem, chosen: np.ndarray, count: int, rng: np.random.Generator
) -> Starts:
    equations, regions = motion.pose_equations(problem), motion.search_regions(problem)
    cranks = _rough_dyads(equations, regions["A0"], regions["A"], count, rng)
    rockers = _rough_dyads(equations, regions["B0"], regions["B"], count, rng)
    cranks = Dyads(regions["A0"].nearest(cranks.ground), regions["A"].nearest(cranks.moving))
    if problem.timing is not None:
        turns = np.tile(problem.timing, (count, 1))
    else:
        turns = np.unwrap(cranks.turns(problem.poses[chosen]))
        sign = np.where(turns[:, -1:] < 0, -1, 1)
        turns = sign * np.minimum(np.maximum.accumulate(sign * turns, axis=1), 6.2)
    first = np.full(count, problem.points[0])
    return np.c_[cranks.ground, cranks.moving, rockers.moving, rockers.ground, first], turns


def _for_function(
    problem: Problem, chosen: np.ndarray, count: int, rng: np.random.Generator
) -> Starts:
    assert problem.timing is not None
    equations = DyadEquations.of(function.crank_seen_from_output(problem), 0j, problem.size)
    a_region, b_region = function.search_regions(problem)
    couplers = _rough_dyads(equations, b_region, a_region, count, rng)
    a, b = (
        region.nearest(z) if region.dimension == 1 else z
        for region, z in ((a_region, couplers.moving), (b_region, couplers.ground))
    )
    return np.c_[0 * a, a, b, 0 * a + problem.size, a], np.tile(problem.timing[chosen], (count, 1))
