"""The least gap between two outlines over the whole travel.

Two polygons are nearest at a corner of one of them. So the least gap over all positions is the
distance from each polygon to the paths that the other's corners draw in its frame. Those paths are
unbroken lines, which nothing can slip through, however thin; the little by which their chords cut
the true curves is measured and taken off.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from cadlink.kinematics.plane import Poses, as_rows
from cadlink.layout.geometry.coarse import enclosing

_STEP = math.radians(0.75)
CHORD_ERROR = 0.02
_MANY_CORNERS = 64
_STRIDE = 8


@dataclass(frozen=True)
class Shape:
    """All within `pad` of a point, a polyline or, if `filled`, a polygon; fixed in a link."""

    link: str
    points: tuple[complex, ...]
    pad: float = 0.0
    filled: bool = False

    @classmethod
    def of(cls, link: str, points: Any, pad: float = 0.0, filled: bool = False) -> "Shape":
        return cls(link, tuple(map(complex, np.ravel(points))), pad, filled and np.size(points) > 2)

    @cached_property
    def corners(self) -> np.ndarray:
        return np.array(self.points)

    @cached_property
    def key(self) -> tuple[str, bytes, bool]:
        return self.link, self.corners.tobytes(), self.filled

    @cached_property
    def core(self) -> Any:
        core = self.geometry(self.corners)
        shapely.prepare(core)
        return core

    @cached_property
    def rim(self) -> Any:
        rim = self.core.exterior if self.filled else self.core
        shapely.prepare(rim)
        return rim

    def distance(self, others: Any) -> np.ndarray:
        """From the core, for geometries that do not lie wholly inside it."""
        if len(self.points) <= _MANY_CORNERS:
            return shapely.distance(self.core, others)
        # Unlike `distance`, this uses the prepared line's index.
        return shapely.length(shapely.shortest_line(self.rim, others))

    def geometry(self, corners: np.ndarray) -> Any:
        """The core with its corners moved; an array of them for more axes before the last."""
        rows = as_rows(corners)
        if len(self.points) == 1:
            return shapely.points(rows[..., 0, :])
        return shapely.polygons(rows) if self.filled else shapely.linestrings(rows)

    @cached_property
    def circle(self) -> tuple[complex, float]:
        left, bottom, right, top = self.core.bounds
        centre = complex(left + right, bottom + top) / 2
        return centre, float(abs(self.corners - centre).max())

    @property
    def area(self) -> Any:
        return self.core.buffer(self.pad) if self.pad else self.core


class Blocker(NamedTuple):
    """Something to keep clear of, by `gap`."""

    name: str
    shape: Shape
    gap: float


def travel_turns(start: float, travel: float) -> np.ndarray:
    """An odd number of turns: every other one is a corner of the paths, and the rest test them."""
    return np.linspace(start, travel, 2 * max(math.ceil(abs(travel - start) / _STEP), 40) + 1)


def _is_small_and_convex(part: Any, motion: Poses, error: float) -> bool:
    """Whether the hull of two of its positions is hardly more than what it sweeps between them."""
    bulge = part.length / 6 * abs(np.diff(motion.rotation)).max()
    return bool(bulge < 10 * error and part.convex_hull.area - part.area < error * part.length)


class Travel:
    def __init__(self, turns: np.ndarray, poses: dict[str, Poses]) -> None:
        self.turns, self.poses = turns, poses
        self._relative: dict[tuple[str, str], Poses] = {}
        self._gaps: dict[Any, tuple[float, float]] = {}
        self._bounds: dict[Any, float] = {}

    def relative(self, link: str, seen_from: str) -> Poses:
        if (link, seen_from) not in self._relative:
            self._relative[link, seen_from] = self.poses[link].seen_from(self.poses[seen_from])
        return self._relative[link, seen_from]

    def rough_gap(self, one: Shape, other: Shape) -> float:
        """A quick lower bound, from the circles round them."""
        key = one.key, other.key
        if key not in self._bounds:
            (centre, radius), (other_centre, other_radius) = one.circle, other.circle
            path = self.relative(one.link, other.link).carry(centre)
            nearest = abs(path - other_centre).min() - abs(np.diff(path)).max()
            self._bounds[key] = nearest - radius - other_radius
        return self._bounds[key] - one.pad - other.pad

    def rough_gaps(self, shapes: Sequence[Shape]) -> np.ndarray:
        """Such bounds between each two of many shapes at once, from fewer positions."""
        circles = dict.fromkeys((shape.link, *shape.circle) for shape in shapes)
        paths = np.array([self.poses[link].carry(centre) for link, centre, _ in circles])
        reach = np.array([radius for *_, radius in circles])
        # No position is more than half a stride from one that is looked at.
        reach += (_STRIDE / 2 + 1) * abs(np.diff(paths)).max(axis=1)
        paths = np.c_[paths[:, ::_STRIDE], paths[:, -1]]
        apart = np.array([abs(paths - path).min(axis=1) for path in paths]) - reach - reach[:, None]
        number = {circle: k for k, circle in enumerate(circles)}
        own = [number[shape.link, *shape.circle] for shape in shapes]
        pads = np.array([shape.pad for shape in shapes])
        return apart[np.ix_(own, own)] - pads - pads[:, None]

    def is_clear(self, one: Shape, other: Shape, needed: float) -> bool:
        if self.rough_gap(one, other) > needed:
            return True
        gap = self.gap(one, other)[0]
        return gap >= needed and gap + one.pad + other.pad > 0

    def gap(self, one: Shape, other: Shape) -> tuple[float, float]:
        """A lower bound on the gap, not above 0 where they meet, and its turn."""
        key = one.key, other.key
        if key not in self._gaps:
            small, large = sorted((one, other), key=lambda shape: len(shape.points))
            self._gaps[key] = self._between_cores(small, large)
        gap, turn = self._gaps[key]
        return gap - one.pad - other.pad, turn

    def _between_cores(self, small: Shape, large: Shape) -> tuple[float, float]:
        if small.link == large.link:
            meet = large.core.intersects(small.core)
            return 0.0 if meet else float(large.distance(small.core)), 0.0
        motion = self.relative(small.link, large.link)
        if large.core.intersects(small.geometry(motion[:1].carry(small.corners)[:, 0])):
            return 0.0, float(self.turns[0])
        best = self._to_corners(large, motion, small.corners)
        if len(small.points) == 1 or best[0] <= 0:
            return best
        centre, radius = small.circle
        track = shapely.linestrings(as_rows(motion[::2].carry(centre)))
        within = (
            shapely.distance(track, shapely.points(as_rows(large.corners))) < best[0] + radius + 1
        )
        if not within.any():
            return best
        return min(best, self._to_corners(small, motion.inverse(), large.corners[within], best[0]))

    def _to_corners(
        self, shape: Shape, motion: Poses, corners: np.ndarray, known: float = math.inf
    ) -> tuple[float, float]:
        """The least gap to the corners' paths and its turn, wherever that is below `known`.

        Two corners' gaps differ by no more than their distance, so a few rule out most of many.
        """
        best = math.inf, 0.0
        while len(corners):
            tried = corners[:: math.ceil(len(corners) / _MANY_CORNERS)]
            gaps, turn = self._to_paths(shape, motion.carry(tried))
            best = min(best, (max(float(gaps.min()), 0.0), turn))
            if len(tried) == len(corners) or best[0] <= 0:
                break
            least = (gaps - abs(corners[:, None] - tried)).max(axis=1)
            corners = corners[least < min(best[0], known)]
        return best

    def _to_paths(self, shape: Shape, paths: np.ndarray) -> tuple[np.ndarray, float]:
        """Each path's gap, and the turn of the least."""
        corners = paths[:, ::2]
        chords = np.diff(corners)
        aside = (paths[:, 1::2] - corners[:, :-1]) * chords.conjugate() / (abs(chords) + 1e-300)
        cut = 1.25 * np.hypot(aside.imag, aside.real - np.clip(aside.real, 0, abs(chords))).max(
            axis=1
        )
        # A corner on a pivot stands still, and a line of no length can crash GEOS.
        lines = np.where(
            abs(chords).sum(axis=1) > 1e-6,
            shapely.linestrings(as_rows(corners)),
            shapely.points(as_rows(corners[:, 0])),
        )
        gaps = shape.distance(lines) - cut
        worst = int(gaps.argmin())
        nearest = shape.distance(shapely.points(as_rows(corners[worst]))).argmin()
        return gaps, float(self.turns[2 * nearest])

    def deepest(self, one: Shape, other: Shape) -> tuple[float, float]:
        """For a message: the most negative gap at the sampled positions, and its turn."""
        worst = self.gap(one, other)
        step = 1 + len(self.turns) // 60
        for shape, solid in ((one, other), (other, one)):
            if solid.filled:
                rim = shape.core.boundary if shape.filled else shape.core
                dense = shapely.get_coordinates(shapely.segmentize(rim, rim.length / 150 or 1))
                places = self.relative(shape.link, solid.link)[::step].carry(
                    dense @ np.array([1, 1j])
                )
                inside = shapely.contains_xy(solid.core, places.real, places.imag)
                if inside.any():
                    depths = shapely.distance(
                        solid.core.boundary, shapely.points(as_rows(places[inside]))
                    )
                    turn = self.turns[::step][np.nonzero(inside)[1][depths.argmax()]]
                    worst = min(worst, (-float(depths.max()) - one.pad - other.pad, float(turn)))
        return worst

    def swept(self, shape: Shape, seen_from: str, window: Any = None, error: float = 0.05) -> Any:
        """The area that the shape's core covers in another link's frame, to within `error`."""
        motion = self.relative(shape.link, seen_from)
        if len(shape.points) == 1:
            return shapely.linestrings(as_rows(motion.carry(shape.points[0])))
        motion = motion[np.unique(np.r_[0 : len(motion) : 8, len(motion) - 1])]
        core = shape.core if window is None else shape.core.intersection(window)
        pieces = []
        for part in shapely.get_parts(core.simplify(error)):
            rim = enclosing(part).exterior if part.geom_type == "Polygon" else part
            if rim.is_empty:
                continue
            places = motion.carry(shapely.get_coordinates(rim) @ np.array([1, 1j]))
            if len(places) == 1:
                pieces.append(shapely.linestrings(as_rows(places[0])))
                continue
            if len(places) > 8 and _is_small_and_convex(part, motion, error):
                steps = np.r_[places[:, :-1], places[:, 1:]].T
                pieces.extend(shapely.convex_hull(shapely.linestrings(as_rows(steps))))
                continue
            if part.geom_type == "Polygon":
                pieces.append(shapely.make_valid(shapely.polygons(as_rows(places[:, 0]))))
            quads = np.stack(
                [places[:-1, :-1], places[1:, :-1], places[1:, 1:], places[:-1, 1:]], -1
            )
            pieces.extend(shapely.make_valid(shapely.polygons(as_rows(quads.reshape(-1, 4)))))
        try:
            return shapely.union_all(pieces)
        except shapely.errors.GEOSException:  # slivers that nearly coincide
            return shapely.union_all(shapely.buffer(pieces, error / 100, quad_segs=1))
