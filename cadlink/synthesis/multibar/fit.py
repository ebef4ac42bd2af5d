"""The best six-bars or eight-bars for any number of poses, points or pairs, within the limits."""

from dataclasses import replace

import numpy as np

from cadlink.errors import SpecError
from cadlink.kinematics import Degenerate
from cadlink.kinematics.plane import TURN
from cadlink.synthesis.design import Candidate
from cadlink.synthesis.first_use import wait_for_six_bar
from cadlink.synthesis.multibar.construction import MOST_POSES, constructed
from cadlink.synthesis.multibar.search import search
from cadlink.synthesis.multibar.setting import Rows, Setting, Stage
from cadlink.synthesis.multibar.topologies import Topology, topologies
from cadlink.synthesis.problem import Findings, Problem

_SCREENING_TARGETS = 24
_CONSTRUCTIONS = 150
_CLOSE = 5e-5  # of the task's size, or radians: no part is made as exactly
_AMPLY_WITHIN = 0.5  # of a tolerance: good proportions are not given up to miss by less
_EVENINGS = 8
_EXACT = 1e-20
_FINE = 0.02  # radians of the input between two looks at the limits
_SETTLING = (Stage(80, 2.0, step=0.2), Stage(25, 10.0, step=0.1), Stage(15, 60.0, step=0.04))
_LAST = Stage(10, 600.0, step=_FINE)
_WISHES = (0.06, 0.03, 0.02, 0.013, 0.008, 0.005, 0.002, 0.0)


def _usable(problem: Problem) -> list[Topology]:
    name, is_eight = problem.mechanism, problem.mechanism == "eight-bar"
    every = topologies(8 if is_eight else 6, problem.kind != "function")
    # Another timing of a four-bar's curve helps only if there is a timing, or a crank, to keep.
    retimes = problem.timing is not None or problem.full_turn or name != "six-bar"
    usable = [
        each
        for each in every
        if name in (each.kind, "six-bar")
        and (retimes or not each.only_retimes)
        and problem.suits(each.links)
    ]
    if not usable:
        raise SpecError(
            f"task.mechanism: no {name} has just the pivots and links that the spec names; "
            "place and mount its pivots by the groups frame and body"
        )
    return usable


class _Fit:
    def __init__(self, problem: Problem, setting: Setting) -> None:
        self.problem, self.setting = problem, setting
        self.every = np.arange(len(setting.targets))
        self.allowed = np.array(
            [problem.allowed("tolerance", entry) for entry in ("position", "angle")]
        ) / [problem.size, 1]
        stated = np.array([problem.position_tolerance, problem.angle_tolerance], dtype=bool)
        self.close = np.where(stated, _AMPLY_WITHIN * self.allowed, _CLOSE)
        self.has_tolerance = stated.any()
        self.matters = np.array([problem.kind != "function", problem.kind != "path"])

    def misses(self, rows: Rows) -> np.ndarray:
        """By row and target: of the position, and of the angle."""
        rotation, shift = self.setting.traces(rows[:], self.every)
        targets, points = self.setting.targets, self.setting.chains["pins"][rows.kinds]
        places = rotation * rows.joints[np.arange(len(rows)), points][:, None] + shift
        twists = np.angle(rotation * targets["rotation"].conjugate())
        return abs(np.stack([places - targets["point"], twists], axis=-1)) * self.matters

    def are_close(self, rows: Rows, times: float = 1) -> np.ndarray:
        return (self.misses(rows) <= times * self.close).all(axis=(1, 2)) & np.isfinite(rows.costs)

    def searched(self, seeds: Rows | None, count: int) -> Rows:
        """On some of the targets; then given turns for all."""
        every, timing = self.every, self.setting.timing
        chosen = np.unique(np.linspace(0, every[-1], _SCREENING_TARGETS).round().astype(int))
        weighed = (self.close * [1, self.problem.twist_weight])[self.matters]
        rows = search(self.setting, chosen, len(chosen) * weighed.min() ** 2 / 2, count, seeds)
        if timing is not None:
            return replace(rows, turns=np.tile(timing, (len(rows), 1)))
        before = np.minimum(np.searchsorted(chosen, every, "right") - 1, len(chosen) - 2)
        share = (every - chosen[before]) / np.diff(chosen)[before]
        rows = rows.distinct(60)
        turns = rows.turns[:, before] * (1 - share) + rows.turns[:, before + 1] * share
        return replace(rows, turns=np.ascontiguousarray(turns))

    def settled(self, rows: Rows, wish: float = 0.0, hug: float = 1.0) -> Rows:
        """Within the limits."""
        rows = rows[:]
        for stage in (*_SETTLING, _LAST):
            self.setting.polish(rows, stage._replace(wish=wish, hug=hug), self.every)
        return rows

    def improved(self, rows: Rows, count: int) -> Rows:
        """Where the targets leave a choice: as near to the wishes as stays close to the targets."""
        rows, done = rows[:], [rows[:0]]
        for wish in _WISHES if self.has_tolerance else _WISHES[::2]:
            self.setting.polish(rows, Stage(40, 2.0, wish, 0.25), self.every)
            if wish == _WISHES[2]:
                rows = rows.distinct(2 * count if self.has_tolerance else count, count // 2 + 1)
            if wish <= _WISHES[2] and self.has_tolerance:
                close = self.are_close(rows)
                done.append(self.settled(rows[close], wish))
                rows = rows[~close]
        rows = Rows.join(*done, self.settled(rows))
        return rows[self.are_close(rows, 1.5)][:count]

    def evened_out(self, rows: Rows) -> Rows:
        """With weight shifted to the worst targets (Lawson's method), for a lesser worst miss."""
        rows = rows[~self.are_close(rows)]
        weights = np.tile(self.setting.weights, (len(rows), 1, 1))
        for _ in range(_EVENINGS if len(rows) else 0):
            misses = self.misses(rows) / self.allowed
            worst = misses.max(axis=(1, 2), keepdims=True)
            weights *= np.sqrt(misses / worst + 0.05)
            weights /= weights.max(axis=(1, 2), keepdims=True)
            self.setting.polish(rows, Stage(12, 3.0, step=0.1), self.every, weights)
        for stage in (_SETTLING[-1], _LAST):
            self.setting.polish(rows, stage, self.every, weights)
        return rows.best()

    def candidates(self, rows: Rows, method: str) -> list[Candidate]:
        found, problem, setting = [], self.problem, self.setting
        for kind, joints, turns in zip(rows.kinds, setting.outward(rows.joints), rows.turns):
            for joint, region in setting.regions[kind].items():
                joints[joint] = region.nearest(joints[[joint]])[0]
            if setting.timing is None:
                way, rise = np.copysign(1, turns[-1]), 1e-12 * np.arange(len(turns))
                turns = way * (np.maximum.accumulate(np.clip(way * turns, 0, TURN - 1e-5)) + rise)
            topology = setting.topologies[kind]
            try:
                linkage = topology.linkage(joints)
                if getattr(problem.task, "formula", None):  # to start at the first pair
                    at = linkage.paths(problem.pairs[0, 0] - setting.pairs[0, 0])
                    linkage = topology.linkage(np.array([at[pin][0] for pin in topology.pin_names]))
            except Degenerate:
                continue
            own = turns if problem.timing is None else problem.timing
            found.append(Candidate(linkage, method, own, exact=False))
        return found


def fit_multibar(problem: Problem, straight: bool) -> Findings:
    """Links that need not be `straight` may have to be bent round what is in their way."""
    setting = Setting(problem, _usable(problem), straight)
    wait_for_six_bar()
    fit, spec, seeds, candidates = _Fit(problem, setting), problem.spec, None, []
    # With surroundings, many designs will be lost to clashes later, so more are handed on.
    is_crowded = bool(spec.obstacles or spec.body)
    count = (24 if is_crowded else 10) // (2 if problem.hasty else 1)
    if problem.kind == "motion" and len(problem.points) <= MOST_POSES and problem.timing is None:
        seeds = constructed(setting, _CONSTRUCTIONS)
        setting.polish(seeds, _LAST._replace(iterations=0), fit.every)
        candidates = fit.candidates(seeds[seeds.costs < _EXACT].distinct(3, 1), "exact-dyads")
    pool = fit.searched(seeds, count if is_crowded else 1)
    rows = fit.improved(pool[fit.are_close(pool, 3)].distinct(100, 25), count)
    plain = fit.settled(pool.distinct(max(count - len(rows), 2), count // 3)).best()
    if problem.is_outline and len(plain):  # a curve that meets the points may bulge between them
        freed = fit.settled(plain[:2], hug=0.0)
        plain = Rows.join(freed[fit.are_close(freed)], plain)
    evened = fit.evened_out(plain[:4])
    rows = Rows.join(rows, evened, plain[fit.are_close(plain) | (np.arange(len(plain)) >= 4)])
    if not (candidates := candidates + fit.candidates(rows, "fit")):
        note = f"no {problem.mechanism} within the regions and limits runs through the travel"
        return Findings(searched=True, notes=[note])
    return Findings(candidates, searched=True)
