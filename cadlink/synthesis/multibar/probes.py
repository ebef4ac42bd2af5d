"""Points that the fit keeps clear of the obstacles and the body, all through the travel.

They only steer it. The outlines are simplified, and the layout's own proof decides.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from cadlink.synthesis.multibar.records import spans
from cadlink.synthesis.multibar.topologies import FRAME, Topology
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.regions import Region

_MOST_CORNERS, _MOST_AREAS = 40, 4


class Probe(NamedTuple):
    """A bar between two joints of `link`, or else its point `fixed`, and an area of `holder`."""

    link: int
    holder: int
    area: Region
    gap: float
    room: float
    one: int = -1
    other: int = -1
    fixed: complex = 0j


def _simplified(shape: Any, span: float) -> Any:
    tolerance = span / 1000
    while shapely.get_num_coordinates(simple := shape.simplify(tolerance)) > _MOST_CORNERS:
        if tolerance > span / 10:
            nearest = sorted(shapely.get_parts(simple), key=lambda part: -part.area)
            return shapely.union_all(nearest[: _MOST_CORNERS // 4])
        tolerance *= 2
    return simple


class Surroundings:
    """Unless links `are_straight`, they may be bent round what is in their way."""

    def __init__(self, problem: Problem, are_straight: bool) -> None:
        self.are_straight = are_straight
        spec, span = problem.spec, problem.span
        self.problem, self.clearance = problem, spec.limits.clearance or 0.0
        # Half the width that a link of this size usually gets.
        typical = min(problem.search_lengths[1], 1.5 * span)
        stout = 1.6 if spec.parts.process == "print" else 1.0
        # Under a load the eyes will have to grow. Only the last resort leaves no room for that.
        stout *= 2 if are_straight and (spec.drive or spec.loads.forces) else 1
        self.eye = (spec.parts.width or stout * max(typical**0.7 / 4, 8)) / 2
        solid = shapely.union_all([outline for _, outline in problem.obstacles])
        parts = shapely.get_parts(solid := _simplified(solid, span))
        self.obstacles = [Region(part) for part in ([solid] if parts[_MOST_AREAS:].size else parts)]
        outline = spec.body.outline if spec.body else None
        self.body = Region(_simplified(shapely.Polygon(outline), span)) if outline else None

    def probes(self, topology: Topology) -> Iterator[Probe]:
        spec, numbers = self.problem.spec, {name: k for k, name in enumerate(topology.link_names)}
        names = self.problem.names_with(topology.links)
        body_link = numbers.get(names.body_link or "", topology.end)
        for area in self.obstacles:
            yield from self._of_links(topology, FRAME, area)
            yield from self._of_the_point(topology, area)
            for link, outline in spec.parts.shapes.entries().items():
                shape = Region(_simplified(shapely.Polygon(outline), self.problem.span))
                yield from self._of_corners(shape, numbers[link], area, FRAME, topology)
            if self.body:
                yield from self._of_corners(self.body, body_link, area, FRAME, topology)
                yield from self._of_corners(area, FRAME, self.body, body_link, topology)
        # On a face, the body lies across all layers.
        grounds, mounts = names.pins_of("frame"), names.mounts(spec.mounts)
        if self.body and any(mount.face for name, mount in mounts.items() if name not in grounds):
            yield from self._of_links(topology, body_link, self.body)

    def _of_links(self, topology: Topology, holder: int, area: Region) -> Iterator[Probe]:
        gap, regions = self.clearance + self.eye, self.problem.regions_with(topology.links)
        # Where the spec puts one of the holder's own pins close to its area, that is room enough.
        gaps = np.full(len(topology.pins), gap)
        for pin in topology.pins_of(holder):
            if region := regions.get(topology.pin_names[pin]):
                gaps[pin] = min(gap, 0.98 * area.distance(region.corners).max())
        eyes = [(pair[0], pin, pin) for pin, pair in enumerate(topology.pins)]
        bars = [span for span in spans(topology) if span[0] not in (FRAME, holder)]
        for link, one, other in bars if self.are_straight else eyes:
            least = min(gaps[one], gaps[other])
            yield Probe(link, holder, area, least, least + 2 * self.eye, one, other)

    def _of_the_point(self, topology: Topology, area: Region) -> Iterator[Probe]:
        if self.problem.kind == "path" and not self.problem.has_tip:
            gap = min(self.clearance + self.eye, area.distance(self.problem.points).min())
            yield Probe(topology.end, FRAME, area, gap, gap, len(topology.pins), len(topology.pins))

    def _of_corners(
        self, shape: Region, link: int, area: Region, holder: int, topology: Topology
    ) -> Iterator[Probe]:
        """No more is asked of a corner than the poses themselves leave it."""
        corners = np.unique(shape.corners)
        places = corners[:, None]
        if self.problem.kind == "motion" and topology.end in (link, holder):
            poses = self.problem.poses
            places = (poses if holder == FRAME else poses.inverse()).carry(corners)
        gaps = np.minimum(0.98 * area.distance(places).min(axis=1), self.clearance + self.eye / 5)
        for corner, gap in zip(corners, gaps - 1e-6 * self.problem.size):
            yield Probe(link, holder, area, gap, gap, fixed=corner)
