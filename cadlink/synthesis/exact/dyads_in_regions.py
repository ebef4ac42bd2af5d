"""The exact dyads whose pivots lie in given regions.

A family is intersected with each region's edges in closed form, so every stretch of it that
enters the regions is found, however thin they are. Cuts across the regions fill the stretches in.
"""

from dataclasses import dataclass

import numpy as np

from cadlink.kinematics.plane import Degenerate, Poses, dot
from cadlink.synthesis.exact.dyad_equations import DyadEquations, Dyads
from cadlink.synthesis.exact.dyads import (
    dyad_from_moving,
    dyad_through,
    dyads_with_turns,
    pivot_circles,
)
from cadlink.synthesis.regions import Anywhere, Region

_TRUE_DYAD = 1e-9
_MOST_CUTS = 200


@dataclass(frozen=True)
class Family:
    poses: Poses
    equations: DyadEquations
    turns: np.ndarray | None = None  # chosen link turns at the second pose, and perhaps the third

    @property
    def freedom(self) -> int:
        chosen = 0 if self.turns is None else len(self.turns)
        return 4 - len(self.equations.rows) - chosen

    def within(self, ground: Region, moving: Region, count: int) -> Dyads:
        """About `count` dyads spread over the family."""
        if self.turns is not None:
            found = self._with_turns(ground, moving, count)
        elif ground.dimension == moving.dimension == 0:
            found = Dyads(ground.corners, moving.corners)
        else:
            # Each region that binds is sampled; if neither does, the ground's square is.
            pieces = []
            if not isinstance(ground, Anywhere) or isinstance(moving, Anywhere):
                pieces.append(_from_ground(self.equations, ground, moving, count))
            if not isinstance(moving, Anywhere):
                pieces.append(
                    _from_ground(self.equations.exchanged(), moving, ground, count).exchanged()
                )
            found = Dyads.join(*pieces)
        found = self.true_ones(found)
        slack = _TRUE_DYAD * self.equations.size
        found = found[ground.distance(found.ground) <= slack]
        found = found[moving.distance(found.moving) <= slack]
        key = np.round((found.ground + np.pi * found.moving) / (slack * 1e3))
        found = found[np.sort(np.unique(key, return_index=True)[1])]
        return found[np.unique(np.linspace(0, len(found) - 1, min(count, len(found))).astype(int))]

    def true_ones(self, found: Dyads) -> Dyads:
        size, length = self.equations.size, abs(found.moving - found.ground)
        found = found[length > 1e-7 * size]
        return found[found.stretch(self.poses) <= _TRUE_DYAD * size]

    def _with_turns(self, ground: Region, moving: Region, count: int) -> Dyads:
        assert self.turns is not None
        if len(self.poses) == 2:
            spin, r, t = np.exp(1j * self.turns[0]), self.poses.rotation[1], self.poses.shift[1]
            g, m = ground.samples(count), moving.samples(count)
            with np.errstate(divide="ignore", invalid="ignore"):
                from_ground = Dyads(g, ((1 - spin) * g - t) / (r - spin))
                from_moving = Dyads(((r - spin) * m + t) / (1 - spin), m)
            found = Dyads.join(from_ground, from_moving)
            return found[np.isfinite(found.ground + found.moving)]
        if len(self.turns) == 2:
            return dyads_with_turns(self.poses, *self.turns)
        around = np.linspace(-np.pi, np.pi, 4 * count)
        pieces = [dyads_with_turns(self.poses, self.turns[0], around)]
        try:
            circles = pivot_circles(self.poses, self.turns[0])
        except Degenerate:  # the circles have opened into lines
            return pieces[0]
        for circle, region, partner in zip(
            circles, (ground, moving), (dyad_through, dyad_from_moving)
        ):
            for point in _on_circle(circle.centre, circle.radius, region, count // 8):
                try:
                    dyad = partner(self.poses, point)
                except Degenerate:
                    continue
                pieces.append(Dyads(np.array([dyad.ground]), np.array([dyad.moving])))
        return Dyads.join(*pieces)


def _on_circle(centre: complex, radius: float, region: Region, count: int) -> np.ndarray:
    if region.dimension == 0:
        return region.corners[abs(abs(region.corners - centre) - radius) < 1e-6 * radius]
    start, end = region.cuts(count).T
    step = end - start
    foot = dot(step, centre - start) / abs(step) ** 2
    with np.errstate(invalid="ignore"):
        half = np.sqrt(radius**2 - abs(start + foot * step - centre) ** 2) / abs(step)
    t = np.array([foot - half, foot + half])
    return (start + t * step)[(t >= 0) & (t <= 1)]


def _some(segments: np.ndarray) -> np.ndarray:
    return segments[:: 1 + len(segments) // _MOST_CUTS]


def _from_ground(equations: DyadEquations, ground: Region, moving: Region, count: int) -> Dyads:
    conditions = len(equations.rows)
    if moving.dimension == 0:
        return Dyads.join()  # the exchanged call finds these
    if ground.dimension == 0 and conditions >= 2:
        found = equations.partners(ground.corners)
        if len(found) and moving.distance(found.moving)[0] < 1e-6 * equations.size:
            return found
    if conditions >= 4:
        return equations.finite()
    if conditions == 3:
        return equations.on_segments(ground.cuts(count // 2)) if ground.dimension else Dyads.join()
    if conditions == 2 and ground.dimension:
        pieces = [
            equations.partners(ground.samples(count * (1 if isinstance(moving, Anywhere) else 2)))
        ]
        if (
            isinstance(moving, Anywhere)
            or (moving.distance(pieces[0].moving) == 0).sum() > count / 2
        ):
            return pieces[0]
        cuts = ground.cuts(count // 2 if moving.dimension == 1 else 2)
        for edge in _some(moving.edges):
            pieces.append(equations.with_moving_on(*edge).on_segments(cuts))
        return Dyads.join(*pieces)
    # One condition, or a ground pivot at a pole: its partner may be anywhere on a line.
    cuts = _some(moving.cuts(3 if ground.dimension else count // 4))
    samples = ground.samples(max(2 * count // len(cuts), 8))
    return Dyads.join(*(equations.with_moving_on(*cut).partners(samples) for cut in cuts))
