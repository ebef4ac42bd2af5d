"""A link's centre line from eye to eye, round what it must not touch: few lines, generous arcs."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import shapely

from cadlink.kinematics.plane import TURN, as_rows, cross
from cadlink.layout.geometry.outline import CentreLine

_RAYS = 360
_SHARPEST = np.radians(135)
_RADII = (8, 5, 3, 2, 1.5, 1, 0.75)  # in link widths; the last leaves an inner radius of a quarter
_GENEROUS = 1.5


def _lines(*corners: np.ndarray | complex) -> np.ndarray:
    return shapely.linestrings(as_rows(np.stack(np.broadcast_arrays(*corners), axis=-1)))


def rounded(corners: np.ndarray, radius: float, width: float) -> CentreLine | None:
    """The polyline with bends of this radius, if its straights are long enough for them."""
    legs = np.diff(corners)
    turns = abs(np.angle(legs[1:] * legs[:-1].conjugate()))
    used = np.r_[width / 2, radius * np.tan(turns / 2), width / 2]
    if (used[:-1] + used[1:] > abs(legs)).any() or (turns < 1e-3).any():
        return None
    return CentreLine(tuple(map(complex, corners)), (radius,) * len(turns))


def smoothed(
    corners: np.ndarray, width: float, blocked: shapely.Geometry, least: float = 0
) -> CentreLine | None:
    """The polyline with the largest bends that stay clear."""
    for share in (share for share in _RADII if share >= least):
        line = rounded(corners, float(np.ceil(share * width)), width)
        if line and not blocked.intersects(shapely.linestrings(as_rows(line.points(0.05)))):
            return line
    return None


def _sight(origin: complex, directions: np.ndarray, edges: np.ndarray, reach: float) -> np.ndarray:
    """How far each ray runs before it meets an edge."""
    start, step = edges[:, 0] - origin, edges[:, 1] - edges[:, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        slant = cross(directions[:, None], step)
        distance, share = cross(start, step) / slant, cross(start, directions[:, None]) / slant
    return np.where((distance > 0) & (share >= 0) & (share <= 1), distance, reach).min(
        axis=1, initial=reach
    )


def _shortest_first(paths: np.ndarray) -> np.ndarray:
    legs = np.diff(paths)
    gentle = (abs(np.angle(legs[:, 1:] * legs[:, :-1].conjugate())) < _SHARPEST).all(axis=1)
    return paths[gentle][np.argsort(abs(legs[gentle]).sum(axis=1), kind="stable")]


def _thinned(paths: np.ndarray, count: int) -> np.ndarray:
    """The shortest, then ever more sparsely the rest: a longer way leaves room for its bends."""
    return (
        paths[np.unique(np.geomspace(1, len(paths), count).astype(int) - 1)]
        if len(paths)
        else paths
    )


def _polylines(
    start: complex, end: complex, width: float, blocked: shapely.Geometry
) -> Iterator[np.ndarray]:
    """Batches of clear polylines: with one corner, with two, and with more."""
    reach = 2 * abs(end - start) + 4 * width
    points, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(blocked)), return_index=True
    )
    z = points @ np.array([1, 1j])
    edges = np.c_[z[:-1], z[1:]][ring[1:] == ring[:-1]]
    rays = (end - start) / abs(end - start) * np.exp(1j * (np.arange(_RAYS) + 0.5) * TURN / _RAYS)
    from_start, from_end = _sight(start, rays, edges, reach), _sight(end, rays, edges, reach)

    with np.errstate(divide="ignore", invalid="ignore"):
        slant = cross(rays[:, None], rays)
        s, t = cross(end - start, rays) / slant, cross(end - start, rays[:, None]) / slant
    i, j = np.nonzero((s > width) & (s < from_start[:, None]) & (t > width) & (t < from_end))
    corners = start + rays[i] * s[i, j]
    yield _thinned(_shortest_first(np.c_[start + 0 * i, corners, end + 0 * i]), 60)

    rng = np.random.default_rng(0)
    seen = []
    for origin, sight in ((start, from_start), (end, from_end)):
        room = np.maximum(np.minimum(sight, 0.7 * reach) - width, 0) + 1e-9
        chosen = rng.choice(_RAYS, 6000, p=room / room.sum())
        seen.append(
            origin
            + rays[chosen]
            * (np.minimum(width, 0.9 * sight[chosen]) + room[chosen] * rng.random(6000))
        )
    clear = ~shapely.intersects(blocked, _lines(*seen))
    first, second = seen[0][clear], seen[1][clear]
    yield _thinned(_shortest_first(np.c_[start + 0 * first, first, second, end + 0 * first]), 60)

    yield from _through_maze(start, end, width, blocked, reach)


def _through_maze(
    start: complex, end: complex, width: float, blocked: shapely.Geometry, reach: float
) -> Iterator[np.ndarray]:
    from scipy.sparse.csgraph import dijkstra

    for stand_off in (0.8, 0.4, 0.15):
        rim = blocked.buffer(stand_off * width, join_style="mitre", mitre_limit=1.5)
        nodes = shapely.get_coordinates(rim.simplify(stand_off * width / 2)) @ np.array([1, 1j])
        nodes = nodes[np.argsort(abs(nodes - start) + abs(nodes - end))[:120]]
        nodes = np.r_[start, end, nodes[abs(nodes - start) < reach]]
        i, j = np.triu_indices(len(nodes), 1)
        usable = (abs(nodes[i] - nodes[j]) > width) & ~shapely.intersects(
            blocked, _lines(nodes[i], nodes[j])
        )
        graph = np.zeros((len(nodes), len(nodes)))
        graph[i[usable], j[usable]] = abs(nodes[i] - nodes[j])[usable] + 3 * width  # few corners
        before = dijkstra(graph, directed=False, indices=1, return_predecessors=True)[1]
        path = [0]
        while before[path[-1]] >= 0:
            path.append(before[path[-1]])
        if len(path) > 2:
            yield nodes[path][None]


def route(
    start: complex, end: complex, width: float, forbidden: shapely.Geometry
) -> CentreLine | None:
    """A centre line outside `forbidden`, which already allows for the width and the clearance."""
    eyes = shapely.multipoints(as_rows([start, end]))
    slack = forbidden.distance(eyes)
    window = shapely.Point(start.real, start.imag).buffer(3 * abs(end - start) + 5 * width)
    free = shapely.get_parts(window.difference(forbidden))
    if not shapely.contains(free, eyes).any():
        return None
    # First with room to spare and generous bends, then with whatever will pass.
    for spare, least, batches in ((min(0.15 * width, 0.5 * slack), _GENEROUS, 2), (0.0, 0.0, 5)):
        blocked = forbidden.buffer(spare).simplify(spare / 4) if spare else forbidden
        shapely.prepare(blocked)
        for paths in islice(_polylines(start, end, width, blocked), batches):
            for corners in paths:
                if line := smoothed(corners, width, blocked, least):
                    return line
    return None
