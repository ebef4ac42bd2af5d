"""A problem as the compiled fit takes it: about the origin, of size 1, for several topologies."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cadlink.kinematics.compiled import on_all_cores
from cadlink.spec import Spec
from cadlink.spec.model.tasks import Path
from cadlink.synthesis.exact import function
from cadlink.synthesis.multibar import kernel, records
from cadlink.synthesis.multibar.probes import Surroundings
from cadlink.synthesis.multibar.topologies import Topology, topologies
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.ranking import MORE_DIFFERENT, alike
from cadlink.synthesis.regions import Region

# Limits are aimed at from just inside: they are springs, and are looked at in steps.
_LENGTH_MARGIN, _ANGLE_MARGIN, _SHARE_OF_STRAYING = 1e-4, math.radians(0.1), 0.97
_FORMULA_PAIRS, _OF_THE_FIRST_PAIR = 24, 30.0
_SLACK = 0.2  # of the lines beside it: a smooth curve bulges no further from a line


class Stage(NamedTuple):
    iterations: int
    stiffness: float
    wish: float = 0.0
    step: float = 0.4
    hug: float = 1.0


@dataclass
class Rows:
    """Linkages: each one's topology, its joints, its input's turns, and its cost."""

    kinds: np.ndarray
    joints: np.ndarray
    turns: np.ndarray
    costs: np.ndarray

    @classmethod
    def of(cls, kind: int, joints: np.ndarray, turns: np.ndarray) -> "Rows":
        padded = np.zeros((len(joints), records.JOINTS), dtype=complex)
        padded[:, : joints.shape[1]] = joints
        return cls(np.full(len(joints), kind), padded, turns.copy(), np.full(len(joints), np.inf))

    @classmethod
    def join(cls, *several: "Rows") -> "Rows":
        return cls(*(np.concatenate([getattr(r, f.name) for r in several]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, index: Any) -> "Rows":
        """A copy."""
        index = np.arange(len(self))[index]
        return Rows(*(array[index] for array in vars(self).values()))

    def best(self, count: int | None = None) -> "Rows":
        order = np.argsort(self.costs, kind="stable")[: int(np.isfinite(self.costs).sum())]
        return self[order[:count]]

    def of_every_kind(self, count: int) -> "Rows":
        """The best, with a third of the places shared among the topologies."""
        rows = self.best()
        kinds = np.unique(rows.kinds)
        is_kept = np.zeros(len(rows), dtype=bool)
        for kind in kinds:
            is_kept[np.flatnonzero(rows.kinds == kind)[: count // (3 * len(kinds))]] = True
        return rows[np.sort(np.argsort(~is_kept, kind="stable")[:count])]

    def distinct(self, count: int, of_a_kind: int | None = None) -> "Rows":
        """The best that really differ."""
        rows, chosen = self.best(), list[int]()
        left = np.ones(len(rows), dtype=bool)
        while left.any() and len(chosen) < count:
            chosen.append(first := int(left.argmax()))
            same = np.flatnonzero(left & (rows.kinds == rows.kinds[first]))
            joints = rows.joints[first]
            if (rows.kinds[chosen] == rows.kinds[first]).sum() != of_a_kind:
                size = MORE_DIFFERENT * abs(joints[:7] - joints[:7].mean()).max() * 1.5
                same = same[alike(joints, rows.joints[same], size)]
            left[same] = False
        return rows[chosen]


class Setting:
    def __init__(self, problem: Problem, topologies: list[Topology], straight: bool = True) -> None:
        self.problem, self.topologies = problem, topologies
        self.centre = problem.points.mean() if len(problem.points) else 0j
        self.regions = [self._regions(topology) for topology in topologies]
        self._edges: dict[int, tuple[Region, int, int]] = {}
        self._samples: dict[int, np.ndarray] = {}
        self.chains = np.array([records.chain_of(each) for each in topologies], records.CHAIN)
        for chain, regions in zip(self.chains, self.regions):
            for joint, region in regions.items():
                chain["free"][joint] = region.dimension > 0
                if region.dimension:
                    chain["region"][joint] = region.dimension, *self._edges_of(region)
            chain["free"][chain["pins"]] = problem.kind == "path" and not problem.has_tip
        self.probes = self._probes(Surroundings(problem, straight))
        every_edge = [region.edges for region, _, _ in self._edges.values()]
        self.edges = self.inward(np.concatenate([np.empty((0, 2), dtype=complex), *every_edge]))
        self.timing, self.targets, self.weights = self._targets()

    def inward(self, points: Any) -> Any:
        return (points - self.centre) / self.problem.size

    def outward(self, points: Any) -> Any:
        return points * self.problem.size + self.centre

    def samples(self, region: Region) -> np.ndarray:
        if id(region) not in self._samples:
            self._samples[id(region)] = self.inward(region.samples(300))
        return self._samples[id(region)]

    def _regions(self, topology: Topology) -> dict[int, Region]:
        """By the number of the joint. A place that is fixed is a point."""
        problem = self.problem
        named = dict(problem.regions_with(topology.links))
        if problem.kind == "function":
            # A point of the output, by whose play that of its angle is measured.
            named |= {
                name: Region.at(k * problem.size + 0j) for k, name in enumerate(("A0", "B0", "P"))
            }
            for name, line in zip("AB", function.start_lines(problem, self.pairs[0])):
                if line:
                    reach = problem.search_lengths[1]
                    named[name] = Region.between(line[0], line[0] + reach * line[1])
        elif problem.kind == "motion" or problem.has_tip:
            named["P"] = Region.at(problem.points[0])
        return {
            k: named[name] for k, name in enumerate([*topology.pin_names, "P"]) if name in named
        }

    def _edges_of(self, region: Region) -> tuple[int, int]:
        first = max((last for _, _, last in self._edges.values()), default=0)
        return self._edges.setdefault(id(region), (region, first, first + len(region.edges)))[1:]

    def _probes(self, surroundings: Surroundings) -> np.ndarray:
        size, rows = self.problem.size, list[Any]()
        for chain, topology in zip(self.chains, self.topologies):
            chain["first_probe"] = len(rows)
            for probe in surroundings.probes(topology):
                low, high = np.array(probe.area.shape.bounds).view(complex)
                margin = max(probe.gap, probe.room, 0) * (1 + 1j)
                rows.append(
                    (
                        *(probe.link, probe.one, probe.other, self.inward(probe.fixed)),
                        *(probe.holder, *self._edges_of(probe.area)),
                        *(self.inward(low - margin), self.inward(high + margin)),
                        *(probe.gap / size, probe.room / size),
                    )
                )
            chain["last_probe"] = len(rows)
        return np.array(rows, records.PROBE)

    def _targets(self) -> tuple[np.ndarray | None, np.ndarray, np.ndarray]:
        """Their turns, if those are given; themselves; and the weights of position and angle."""
        problem = self.problem
        if problem.kind == "function":
            return self._function_targets()
        targets = np.zeros(len(problem.points), records.TARGET)
        targets["point"] = self.inward(problem.points)
        targets["rotation"] = problem.poses.rotation if problem.kind == "motion" else 1
        lines = abs(np.roll(targets["point"], -1) - targets["point"])
        targets["slack"] = _SLACK * np.max([np.roll(lines, k) for k in (-1, 0, 1)], axis=0)
        on_angle = problem.twist_weight if problem.kind == "motion" else 0.0
        return problem.timing, targets, np.tile([1.0, on_angle], (len(targets), 1))

    @cached_property
    def pairs(self) -> np.ndarray:
        """A formula is fitted over its whole range, and at the pair where a design starts."""
        problem = self.problem
        if not problem.task.formula:
            return problem.pairs
        shares = (1 - np.cos(np.linspace(0, np.pi, _FORMULA_PAIRS))) / 2
        pairs = np.r_[problem.in_radians(problem.task.curve(shares)), problem.pairs[:1]]
        return pairs[np.argsort(abs(pairs[:, 0] - pairs[0, 0]), kind="stable")]

    def _function_targets(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        problem, pairs = self.problem, self.pairs
        targets, weights = (
            np.zeros(len(pairs), records.TARGET),
            np.tile([0.0, 1.0], (len(pairs), 1)),
        )
        targets["rotation"] = np.exp(1j * (pairs[:, 1] - pairs[0, 1]))
        weights[pairs[:, 0] == problem.pairs[0, 0]] *= _OF_THE_FIRST_PAIR
        return pairs[:, 0] - pairs[0, 0], targets, weights

    def goal(self, stage: Stage) -> np.ndarray:
        problem, goal = self.problem, np.zeros(1, records.GOAL)
        low, high = np.divide(problem.search_lengths, problem.size)
        stray, tilt = (
            problem.allowed("between", entry) or np.inf for entry in ("position", "angle")
        )
        for name, value in {
            "guides": problem.kind != "function",
            "timed": self.timing is not None,
            "full_turn": problem.full_turn,
            "closed": problem.is_closed,
            "sine": math.sin(max(problem.least_transmission(True), 0.05) + _ANGLE_MARGIN),
            "shortest": low * (1 + _LENGTH_MARGIN),
            "longest": high * (1 - _LENGTH_MARGIN),
            "span": problem.span / problem.size,
            "stray": _SHARE_OF_STRAYING * stray / problem.size,
            "tilt": _SHARE_OF_STRAYING * tilt,
            "hug": stage.hug * problem.is_outline * math.sqrt(_FORMULA_PAIRS) * 2,
            "step": stage.step,
            "stiffness": stage.stiffness,
            "wish": stage.wish,
        }.items():
            goal[name] = value
        return goal

    def polish(
        self,
        rows: Rows,
        stage: Stage,
        chosen: np.ndarray,
        weights: np.ndarray | None = None,
        traces: np.ndarray | None = None,
    ) -> None:
        """In place, on the targets of index `chosen`. Weights and traces have a row for each."""
        goal, targets, count = self.goal(stage), self.targets[chosen], len(chosen)
        targets["slack"] *= len(self.targets) / count
        targets["swing"] = np.angle(np.roll(targets["rotation"], -1) / targets["rotation"])

        def work(part: slice) -> None:
            kernel.polish(
                *(goal, self.chains, targets, self.probes, self.edges),
                *(rows.kinds[part], rows.joints[part], rows.turns[part]),
                self.weights[chosen][None] if weights is None else weights[part],
                rows.costs[part],
                np.empty((1, count, 2), dtype=complex) if traces is None else traces[part],
                stage.iterations,
                records.scratch(records.STATE, 2),
                records.scratch(float, 3, count, records.WIDTH),
                np.zeros(records.JOINTS, dtype=complex),
                np.zeros(count),
            )

        on_all_cores(work, len(rows))

    def traces(self, rows: Rows, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The end link's rotations and shifts at the targets. A row that jams costs infinity."""
        traces = np.zeros((len(rows), len(chosen), 2), dtype=complex)
        self.polish(rows, Stage(0, 0.0, hug=0.0), chosen, traces=traces)
        return traces[..., 0], traces[..., 1]


def compile_kernel() -> None:
    """By running it on nothing."""
    problem = Problem(Spec(task=Path(kind="path", points=((0, 0), (1, 0), (0, 1)))))
    rows = Rows.of(0, np.empty((0, 1)), np.empty((0, 3)))
    Setting(problem, list(topologies(6, True)[:1])).polish(rows, Stage(0, 0.0), np.arange(3))
