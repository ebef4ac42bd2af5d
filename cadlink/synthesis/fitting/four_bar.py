"""The best-fitting four-bar for any number of poses, points or pairs, within the limits.

Thousands of guesses are screened, and fewer and fewer are polished for longer and longer. Such
rounds repeat until the fit is exact or stops improving. Nothing depends on the clock.
"""

from dataclasses import dataclass

import numpy as np

from cadlink.kinematics import FourBar
from cadlink.kinematics.compiled import needs_compiling, on_all_cores
from cadlink.kinematics.plane import TURN
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.exact import function
from cadlink.synthesis.first_use import compile_six_bar_beside
from cadlink.synthesis.fitting import kernel as fit_kernel
from cadlink.synthesis.fitting.kernel import Goal
from cadlink.synthesis.fitting.starts import Starts, some_of, starts
from cadlink.synthesis.judge import is_degenerate, judge
from cadlink.synthesis.problem import DEFAULT_MISS, DEFAULT_TWIST, Findings, Problem
from cadlink.synthesis.ranking import WELL_WITHIN, alike
from cadlink.synthesis.regions import Region, solid_obstacles

_GUESSES = 3000
_STAGES = ((240, 14, 0.3), (60, 50, 1.0), (14, 300, 2.0))  # rows, iterations, stiffness of limits
_MOST_ROUNDS, _PATIENCE = 24, 10
_MARGIN = 3e-6  # limits are aimed at from just inside
_EXACT = 1e-18
_FEW_POINTS = 6  # so few that many linkages meet them exactly
_HOPELESS = 1.5  # times the tolerance, as a root mean square: no shift of weight mends that
_SHARE_OF_STRAYING = 0.96  # it is measured at steps, and peaks between them


@dataclass
class _Rows:
    joints: np.ndarray
    turns: np.ndarray
    costs: np.ndarray

    def __getitem__(self, index: np.ndarray | list[int]) -> "_Rows":
        index = np.asarray(index, dtype=int)
        return _Rows(self.joints[index], self.turns[index], self.costs[index])

    def __add__(self, other: "_Rows") -> "_Rows":
        return _Rows(
            *(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values()))
        )

    def best(self, count: int, distinct: bool) -> "_Rows":
        order = np.argsort(self.costs, kind="stable")[: int(np.isfinite(self.costs).sum())]
        chosen: list[int] = []
        while distinct and len(order) and len(chosen) < count:
            chosen.append(order[0])
            joints = self.joints[order[0]]
            order = order[1:][
                ~alike(joints, self.joints[order[1:]], abs(np.diff(joints[:4])).max())
            ]
        return self[chosen if distinct else order[:count]]


class _Fit:
    """A problem about the origin and of size 1, as the kernel takes it."""

    def __init__(self, problem: Problem, bounds_straying: bool) -> None:
        self.problem = problem
        self.stray, self.tilt = (
            _SHARE_OF_STRAYING * (problem.allowed("between", entry) or np.inf)
            if bounds_straying
            else np.inf
            for entry in ("position", "angle")
        )
        self.centre = problem.points.mean() if len(problem.points) else 0j
        self.count = len(problem.points) or len(problem.pairs)
        self.regions = [problem.regions.get(name) for name in ("A0", "A", "B", "B0")]
        if problem.obstacles and problem.kind != "function":
            anywhere = Region.around(self.centre, 2 * problem.search_lengths[1]).shape
            free = Region(anywhere.difference(solid_obstacles(problem.spec)))
            self.regions = [region or free for region in self.regions]
        if problem.kind == "function":
            a, b = (r if r.dimension == 1 else None for r in function.search_regions(problem))
            self.regions = [None, a, b, None]

    def inward(self, points: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray((points - self.centre) / self.problem.size)

    def goal(self, chosen: np.ndarray) -> Goal:
        problem = self.problem
        edges, table = np.empty((0, 2), dtype=complex), np.zeros((4, 3), dtype=np.int64)
        free = np.ones(5)  # A0, A, B, B0 and P
        if problem.kind != "path":
            free[4] = 0
        for index, region in enumerate(self.regions):
            if region and region.dimension:
                table[index] = region.dimension, len(edges), len(edges) + len(region.edges)
                edges = np.r_[edges, region.edges]
            elif region:
                free[index] = 0
        if problem.kind == "function":
            mode, free[[0, 3]] = fit_kernel.FUNCTION, 0
            points = rotations = np.exp(1j * (problem.pairs[:, 1] - problem.pairs[0, 1]))
        elif problem.kind == "motion":
            mode, points, rotations = fit_kernel.MOTION, problem.points, problem.poses.rotation
        else:
            mode, points, rotations = fit_kernel.PATH, problem.points, problem.points
        low, high = (length / problem.size for length in problem.search_lengths)
        return Goal(
            mode,
            self.inward(points[chosen]),
            rotations[chosen],
            free,
            problem.timing is not None,
            bool(problem.full_turn),
            float(np.cos(max(problem.least_transmission(True), 0.02)) - _MARGIN),
            low * (1 + _MARGIN),
            high * (1 - _MARGIN),
            self.inward(edges),
            table,
            problem.is_closed,
            self.stray / problem.size,
            self.tilt,
        )

    def weights(self, rows: _Rows) -> np.ndarray:
        kind = self.problem.kind
        on_position = 0.0 if kind == "function" else 1.0
        on_angle = 0.0 if kind == "path" else self.problem.twist_weight
        pair = [on_position, on_angle]
        return np.ascontiguousarray(np.broadcast_to(np.array(pair, float), (*rows.turns.shape, 2)))

    def polish(
        self,
        goal: Goal,
        rows: _Rows,
        schedule: list[tuple[int, float]],
        weights: np.ndarray | None = None,
    ) -> None:
        """Run (iterations, stiffness) in turn, carrying the limits' shifts from one to the next."""
        weights = self.weights(rows) if weights is None else weights
        shifts = np.zeros((len(rows.costs), fit_kernel.LIMIT_ROWS))

        def work(part: slice) -> None:
            before = schedule[0][1]
            for iterations, stiffness in schedule:
                shifts[part] *= (before / stiffness) ** 2
                arrays = (
                    array[part] for array in (rows.joints, rows.turns, weights, shifts, rows.costs)
                )
                fit_kernel.polish(goal, *arrays, iterations, stiffness)
                before = stiffness

        on_all_cores(work, len(rows.costs), 2)

    def search(self, chosen: np.ndarray) -> _Rows:
        goal, rng = self.goal(chosen), np.random.default_rng(self.problem.spec.seed)
        pool, best, stale = None, np.inf, 0
        hasty_rounds = 2 if self.problem.kind == "path" else 1  # the others start from exact dyads
        for _ in range(hasty_rounds if self.problem.hasty else _MOST_ROUNDS):
            joints, turns = starts(self.problem, chosen, _GUESSES, rng)
            rows = _Rows(self.inward(joints), np.ascontiguousarray(turns), np.empty(len(joints)))
            self.polish(goal, rows, [(0, 0.1)])
            for count, iterations, stiffness in _STAGES:
                rows = rows.best(count, distinct=count < 20)
                self.polish(goal, rows, [(iterations, stiffness)])
            pool = rows if pool is None else pool + rows
            lowest = pool.costs.min(initial=np.inf)
            best, stale = (lowest, 0) if lowest < 0.98 * best else (best, stale + 1)
            if lowest < _EXACT or stale >= _PATIENCE:
                break
        assert pool is not None
        return pool

    def candidate(self, joints: np.ndarray, turns: np.ndarray) -> Candidate:
        joints = joints * self.problem.size + self.centre
        for index, region in enumerate(self.regions):
            if region:
                joints[index] = region.nearest(joints[[index]])[0]
        if self.problem.kind != "path":
            joints[4] = self.problem.points[0] if len(self.problem.points) else joints[1:3].mean()
        if self.problem.timing is None:
            sign, rise = np.copysign(1, turns[-1]), 1e-9 * np.arange(len(turns))
            steady = np.maximum.accumulate(np.clip(sign * turns, 0, TURN - 1e-5))
            turns = sign * (steady + rise)
        return Candidate(FourBar(*map(complex, joints)), "fit", turns, exact=False)

    def straying_less(self, goal: Goal, rows: _Rows, shares: tuple[float, ...]) -> list[Candidate]:
        """For where the targets leave a choice: the best rows, held to each share of the size."""
        found = []
        for share in (share for share in shares if share < goal.stray):
            closer, tight = rows[np.arange(min(len(rows.costs), 8))], goal._replace(stray=share)
            self.polish(tight, closer, [(60, 2.0), (30, 5.0), (20, 30.0), (15, 1000.0)])
            found += [self.candidate(*row) for row in zip(closer.joints, closer.turns)]
        return found

    def meet_tolerance(self, goal: Goal, rows: _Rows) -> None:
        """Shift weight to the worst targets (Lawson's method) until they are within tolerance."""
        problem = self.problem
        allowed = np.array([problem.allowed("tolerance", entry) for entry in ("position", "angle")])
        weights = self.weights(rows)
        beyond = list(range(len(rows.costs)))
        for _ in range(10 if problem.hasty else 25):
            unmet, beyond = beyond, []
            for index in unmet:
                candidate = self.candidate(rows.joints[index], rows.turns[index])
                if is_degenerate(problem, candidate.mechanism):
                    continue
                misses, twists = problem.misses(candidate.mechanism, candidate.turns)
                twists = 0 * misses if twists is None else twists
                if problem.angular:  # a function's misses are themselves angles
                    of_position, of_angle = twists[0], misses[0]
                else:
                    of_position, of_angle = misses[0], twists[0]
                share = np.c_[of_position, of_angle] / allowed
                is_hopeless = np.sqrt(np.mean(share**2)) > _HOPELESS
                if share.max() > WELL_WITHIN and not (problem.hasty and is_hopeless):
                    weights[index] *= np.sqrt(share / share.max() + 0.02)
                    weights[index] /= weights[index].max()
                    beyond.append(index)
            if not beyond:
                return
            part = rows[beyond]
            self.polish(goal, part, [(15, 5.0), (15, 5.0), (8, 300.0)], weights[beyond])
            rows.joints[beyond], rows.turns[beyond] = part.joints, part.turns


def _fitted(problem: Problem, bounds_straying: bool, start: Starts | None) -> list[Candidate]:
    """The best in least squares first."""
    fit = _Fit(problem, bounds_straying)
    every, chosen = np.arange(fit.count), some_of(fit.count)
    if start:
        rows = _Rows(fit.inward(start[0]), start[1].copy(), np.zeros(1))
    else:
        crowded = (problem.spec.obstacles or problem.spec.body) and not problem.hasty
        rows = fit.search(chosen).best(40 if crowded else 14, distinct=True)
        rows.turns = np.array([np.interp(every, chosen, turns) for turns in rows.turns])
    if not len(rows.costs):
        return []
    if problem.timing is not None:
        rows.turns = np.tile(problem.timing, (len(rows.costs), 1))
    goal = fit.goal(every)
    fit.polish(goal, rows, [(120, 2.0), (40, 2.0), (30, 5.0), (20, 30.0), (15, 1000.0)])
    rows = rows.best(len(rows.costs), distinct=False)
    plain = []
    if problem.position_tolerance or problem.angle_tolerance:
        fit.meet_tolerance(goal, rows)
        if problem.is_outline:
            plain = fit.straying_less(goal, rows, (0.1, 0.07, 0.05, 0.03))
    else:
        # Where least squares just fails the default, evening out the misses may meet it.
        plain = [fit.candidate(*row) for row in zip(rows.joints, rows.turns)]
        if problem.is_closed and problem.timing is None and fit.count <= _FEW_POINTS:
            plain += fit.straying_less(goal, rows, (0.2, 0.12, 0.07))
        rows = rows[[k for k, each in enumerate(plain[:3]) if _just_misses(problem, each)]]
        fit.meet_tolerance(goal, rows)
    candidates = [*plain, *(fit.candidate(*row) for row in zip(rows.joints, rows.turns))]
    return [each for each in candidates if not is_degenerate(problem, each.mechanism)]


def _just_misses(problem: Problem, candidate: Candidate) -> bool:
    if is_degenerate(problem, candidate.mechanism):
        return False
    misses, twists = problem.misses(candidate.mechanism, candidate.turns)
    shares = misses[0] / (DEFAULT_TWIST if problem.angular else DEFAULT_MISS * problem.size)
    shares = shares if twists is None else np.maximum(shares, twists[0] / DEFAULT_TWIST)
    return bool(np.sqrt(np.mean(shares**2)) < 1 < shares.max())


def _strays(problem: Problem, candidate: Candidate) -> bool:
    return any(g.table == "between" and not g.is_met for g in judge(problem, candidate, True).goals)


def fit_four_bar(problem: Problem, start: Starts | None = None) -> Findings:
    """With a `start`, from that one linkage and with no search."""
    if needs_compiling(fit_kernel.polish):
        compile_six_bar_beside()
    # Bounding the straying is slower, so a default bound waits until a free fit breaks it.
    is_stated = problem.kind != "function" and problem.task.between is not None
    candidates = _fitted(problem, is_stated, start)
    is_bounded = problem.allowed("between", "position") is not None
    if is_bounded and not is_stated and any(_strays(problem, each) for each in candidates[:1]):
        candidates += _fitted(problem, True, start)
    if not candidates:
        note = "no four-bar within the regions and limits runs through the travel without jamming"
        return Findings(searched=True, notes=[note])
    return Findings(candidates, searched=True)
