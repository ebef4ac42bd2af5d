"""Linkages through up to five poses, built from the exact dyads (after Soh and McCarthy).

The frame's poses and the guided link's are known. Two links, with their three pins chosen freely,
can join any two known links, and are then known too. One link can join two only as an exact dyad
of their relative poses. Every topology is such a sequence.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cadlink.kinematics.plane import Poses, cross
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.multibar.setting import Rows, Setting
from cadlink.synthesis.multibar.topologies import FRAME, INPUT

MOST_POSES = 5
_DRAWS = 40  # of a free pair's pins, of which the first that closes well is taken


@dataclass(frozen=True)
class _Partial:
    poses: dict[int, Poses]
    joints: dict[int, complex]

    def with_link(self, link: int, pins: dict[int, np.ndarray]) -> "_Partial":
        """`pins` has the places of two of its pins in every pose."""
        one, other = pins.values()
        rotation = (other - one) / (other - one)[0]
        moved = Poses(rotation, one - rotation * one[0])
        return _Partial(
            self.poses | {link: moved}, self.joints | {k: z[0] for k, z in pins.items()}
        )


class _Builder:
    def __init__(self, setting: Setting, kind: int, rng: np.random.Generator) -> None:
        self.setting, self.problem, self.rng = setting, setting.problem, rng
        self.topology, self.regions = setting.topologies[kind], setting.regions[kind]
        corners = [region.corners for region in self.regions.values()]
        self.middle = np.concatenate(corners).mean()

    def _draw(self, pin: int, count: int) -> np.ndarray:
        if region := self.regions.get(pin):
            return self.setting.outward(self.rng.choice(self.setting.samples(region), count))
        return self.middle + self.problem.span * self.rng.normal(0, 0.8, (count, 2)) @ [1, 1j]

    def _ties(self, built: _Partial, link: int) -> dict[int, Poses]:
        """By pin: the poses of the known links that an unknown one is joined to."""
        hosts = {pin: self.topology.across(pin, link) for pin in self.topology.pins_of(link)}
        known = {pin: built.poses[host] for pin, host in hosts.items() if host in built.poses}
        return {} if link in built.poses else known

    def _dyads(self, ground: int, moving: int, poses: Poses) -> Dyads:
        """Five poses leave no choice. Each one fewer lets a pin be put on a line."""
        equations = DyadEquations.of(poses, self.middle, self.problem.size)
        start, end = self._draw(ground, 1), self._draw(moving, 1)
        across = self.problem.size * np.exp(2j * np.pi * self.rng.random())
        if len(poses) == 2:
            equations = equations.with_moving_on(end[0], end[0] + across)
        if len(poses) <= 3:
            return equations.partners(start)
        if len(poses) == 4:
            return equations.on_segments(start[:, None] + across * np.array([-2, 2]))
        return equations.finite()

    def _with_pair(self, built: _Partial, knee: int) -> Iterator[_Partial]:
        near, far = self.topology.pins[knee]
        (first, one), (last, other) = (
            next(iter(self._ties(built, k).items())) for k in (near, far)
        )
        start, end = one.carry(self._draw(first, _DRAWS)), other.carry(self._draw(last, _DRAWS))
        at, span = self._draw(knee, _DRAWS)[:, None], end - start
        u, v = at - start[:, :1], at - end[:, :1]
        along = 0.5 + 0.5 * (abs(u) ** 2 - abs(v) ** 2) / abs(span) ** 2
        across = np.sqrt(abs(u / span) ** 2 - along**2)
        places = start + span * (along + 1j * np.sign(cross(u, v)) * across)
        for k in np.flatnonzero(np.isfinite(places).all(axis=1))[:1]:
            half = built.with_link(near, {first: start[k], knee: places[k]})
            yield half.with_link(far, {last: end[k], knee: places[k]})

    def completed(self, built: _Partial) -> Iterator[_Partial]:
        ties = {link: self._ties(built, link) for link in range(self.topology.link_count)}
        steps: Iterator[_Partial] = iter(())
        if len(built.poses) == self.topology.link_count:
            yield built
        elif (link := max(ties, key=lambda k: len(ties[k]))) and len(ties[link]) == 2:
            (ground, one), (moving, other) = ties[link].items()
            dyads = self._dyads(ground, moving, other.seen_from(one))
            steps = (
                built.with_link(link, {ground: one.carry(g), moving: other.carry(m)})
                for g, m in zip(dyads.ground, dyads.moving)
                if abs(g - m) > self.problem.search_lengths[0] / 2
            )
        elif len(ties[link]) == 1:
            knees = [
                k for k, (one, other) in enumerate(self.topology.pins) if ties[one] and ties[other]
            ]
            steps = self._with_pair(built, self.rng.choice(knees)) if knees else steps
        for step in steps:
            yield from self.completed(step)


def constructed(setting: Setting, count: int) -> Rows:
    """From so many free choices in all, those whose input meets the poses in order.

    They may have branch defects, and break any limit.
    """
    problem, found = setting.problem, []
    still = Poses.of(0 * problem.points, np.zeros(len(problem.points)))
    rng = np.random.default_rng(problem.spec.seed)
    for kind, topology in enumerate(setting.topologies):
        builder, pins = _Builder(setting, kind, rng), range(len(topology.pins))
        start = _Partial({FRAME: still, topology.end: problem.poses}, {})
        with np.errstate(all="ignore"):
            tries = range(-(-count // len(setting.topologies)))
            built = [each for _ in tries for each in builder.completed(start)]
        joints = [[*(each.joints[pin] for pin in pins), problem.points[0]] for each in built]
        turns = np.unwrap(
            np.angle([each.poses[INPUT].rotation for each in built]).reshape(-1, len(still))
        )
        in_order = (np.diff(turns) * turns[:, -1:] > 0).all(axis=1)
        rows = setting.inward(np.reshape(joints, (-1, len(pins) + 1)))
        found.append(Rows.of(kind, rows[in_order], (turns - turns[:, :1])[in_order]))
    return Rows.join(*found)
