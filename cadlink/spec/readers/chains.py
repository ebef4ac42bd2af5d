"""Loose curves, in any order and direction and with small gaps, joined into chains."""

from collections.abc import Sequence

import numpy as np
import shapely

GAP = 1e-3  # of the drawing's size


def join(curves: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Each curve is rows of (x, y). A closed chain ends on its first point."""
    # SciPy is slow to load, and a file that is refused should be refused at once.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    size = float(np.hypot(*np.ptp(np.concatenate(curves), axis=0)))
    lines = np.array([shapely.LineString(curve) for curve in curves])
    lines = lines[shapely.length(lines) > 1e-9 * size]
    if not len(lines):
        return []
    # A curve that was drawn twice would make a fork.
    _, first = np.unique(
        [shapely.normalize(shapely.set_precision(line, 1e-7 * size)).wkb for line in lines],
        return_index=True,
    )
    curves = [shapely.get_coordinates(line) for line in lines[np.sort(first)]]
    ends = np.array([curve[[0, -1]] for curve in curves]).reshape(-1, 2)
    # Each end joins the nearest end of another curve, or of its own if it is long enough to close.
    distances, nearest = KDTree(ends).query(ends, k=min(4, len(ends)))
    own, short = (
        np.arange(len(ends))[:, None],
        np.repeat([len(curve) < 3 for curve in curves], 2)[:, None],
    )
    distances[(nearest == own) | (short & (nearest == own ^ 1))] = np.inf
    partner = nearest[own[:, 0], distances.argmin(axis=1)]
    close = np.flatnonzero(distances.min(axis=1) <= GAP * size)
    _, node = connected_components(
        coo_array((np.ones(len(close)), (close, partner[close])), shape=(len(ends),) * 2)
    )
    place = ends[np.unique(node, return_index=True)[1]][node]
    for index, curve in enumerate(curves):
        curve[[0, -1]] = place[2 * index : 2 * index + 2]
    merged = shapely.line_merge(
        shapely.multilinestrings([shapely.LineString(curve) for curve in curves])
    )
    chains = [shapely.get_coordinates(line) for line in shapely.get_parts(merged)]
    return [_as_drawn(chain, curves[0]) for chain in chains]


def _as_drawn(chain: np.ndarray, first: np.ndarray) -> np.ndarray:
    """In the direction of the first curve and, if closed, from its start."""
    for way in (chain, chain[::-1]):
        along_first = (way[:-1] == first[0]).all(axis=1) & (way[1:] == first[1]).all(axis=1)
        at = np.flatnonzero(along_first)
        if len(at):
            return np.r_[way[at[0] : -1], way[: at[0] + 1]] if is_closed(way) else way
    return chain


def is_closed(chain: np.ndarray) -> bool:
    return len(chain) > 3 and bool((chain[0] == chain[-1]).all())
