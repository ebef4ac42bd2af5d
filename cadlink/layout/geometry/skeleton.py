"""Flat parts as bars of one width: the outline of a tree of bars, and the bars within a plate."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import as_points, as_rows, cross, dot, unit
from cadlink.layout.geometry.outline import CentreLine, Edge, Outline, Pulley


def lug_room(offset: Any, radius: float, width: float) -> Any:
    """Half the length of straight edge that a lug takes, at this offset from the centre line."""
    return radius + width / 2 + 0.6 * np.maximum(abs(offset) + radius - width / 2, 0)


def _lobe(straight: Edge, lug: Pulley, width: float) -> list[Pulley]:
    """The pulleys of a lug on the right of a straight, if it stands there."""
    (centre, radius), along = lug, unit(straight.end - straight.start)
    station, offset = dot(along, centre - straight.start), -cross(along, centre - straight.start)
    room = lug_room(offset, radius, width)
    if offset <= 0 or offset + radius <= width / 2 or not room <= station <= straight.length - room:
        return []
    fillets = [straight.start + along * complex(station + way * room, -width) for way in (-1, 1)]
    return [(fillets[0], -width / 2), lug, (fillets[1], -width / 2)]


def _turn(arriving: CentreLine, leaving: CentreLine) -> float:
    """Positive to the left; half a turn to go back."""
    if leaving == arriving.reversed:
        return math.pi
    before, after = arriving.corners[-1] - arriving.corners[-2], np.diff(leaving.corners)[0]
    return cmath.phase(after / before)


def _tour(lines: Sequence[CentreLine]) -> Iterator[tuple[CentreLine, CentreLine]]:
    """Each line there and back, keeping to the right, with the line before it."""
    ways, tour = [*lines, *(line.reversed for line in lines)], [lines[0]]
    for _ in ways[1:]:
        onward = [way for way in ways if way.corners[0] == tour[-1].corners[-1]]
        tour.append(min(onward, key=lambda way: _turn(tour[-1], way)))
    return zip([tour[-1], *tour], tour)


def skeleton_outline(
    lines: Sequence[CentreLine], width: float, lugs: Sequence[Pulley] = ()
) -> Outline:
    """Bars that meet at their ends in a tree, with round eyes, fillets, and a lobe for each lug."""
    pulleys: list[Pulley] = []
    for before, line in _tour(lines):
        node, turn = line.corners[0], _turn(before, line)
        if turn > 1e-6:
            pulleys.append((node, width / 2))
        elif turn < -1e-6:
            heading, aside = unit(node - before.corners[-2]), 0.75 * width
            pulleys.append((node + heading * aside * complex(math.tan(turn / 2), -1), -width / 4))
        for edge in line.edges:
            if edge.sweep:
                pulleys.append((edge.centre, math.copysign(edge.radius, edge.sweep) + width / 2))
            elif lobe := next(
                (p for g in lugs if g not in pulleys and (p := _lobe(edge, g, width))), None
            ):
                pulleys += lobe
    outline = Outline(tuple(pulleys))
    if not _encloses(outline, lines, width, lugs):
        raise NoDesign(
            "the link cannot carry that shape or lug; move the lug beside a straight stretch"
        )
    return outline


def _encloses(
    outline: Outline, lines: Sequence[CentreLine], width: float, lugs: Sequence[Pulley]
) -> bool:
    # A fillet that finds no room winds the belt nearly a whole turn round a pulley.
    if any(edge.sweep < -math.pi for edge in outline.edges) or not outline.polygon.is_valid:
        return False
    cores = [(shapely.LineString(as_rows(line.points())), 0.49 * width - 0.02) for line in lines]
    cores += [(shapely.Point(as_rows(centre)), 0.44 * radius) for centre, radius in lugs]
    rim = outline.polygon.exterior
    return all(outline.polygon.contains(core) and rim.distance(core) > room for core, room in cores)


def _triangles(points: Sequence[complex]) -> list[np.ndarray]:
    mesh = shapely.delaunay_triangles(shapely.multipoints(as_rows(points)))
    return [as_points(triangle.exterior.coords)[:3] for triangle in shapely.get_parts(mesh)]


def bars_within(points: Sequence[complex], width: float) -> tuple[CentreLine, ...]:
    """Bars that a plate round these points is sure to contain, and that do not overlap lengthwise.

    They are the shortest tree that joins the points, and the other sides of their triangles but
    for those that run through a third point's eye.
    """
    sides = {frozenset(pair) for corners in _triangles(points) for pair in combinations(corners, 2)}
    groups, bars = {point: {point} for point in points}, []
    for one, other in sorted(combinations(points, 2), key=lambda pair: abs(pair[1] - pair[0])):
        rest = shapely.points(as_rows([z for z in points if z not in (one, other)]).reshape(-1, 2))
        clear = not shapely.dwithin(shapely.LineString(as_rows([one, other])), rest, width).any()
        if other not in groups[one] or (clear and frozenset((one, other)) in sides):
            bars.append(CentreLine((one, other)))
            joined = groups[one] | groups[other]
            groups |= dict.fromkeys(joined, joined)
    return tuple(bars)


def windows(points: Sequence[complex], width: float) -> tuple[Outline, ...]:
    """The openings that leave each large triangle of a plate as three bars of this width."""
    found = []
    for z in _triangles(points):
        opposite = abs(np.roll(z, 1) - np.roll(z, -1))
        inradius = abs(cross(z[1] - z[0], z[2] - z[0])) / opposite.sum()
        if inradius >= 1.5 * width:
            centre = (opposite * z).sum() / opposite.sum()
            corners = centre + (z - centre) * (1 - width / inradius)
            found.append(Outline.hull((complex(corner), width / 2) for corner in corners))
    return tuple(found)
