"""Closed chains as areas, and areas as the simple outlines that a spec holds."""

from collections.abc import Sequence

import numpy as np
import shapely

from cadlink.spec.readers.chains import is_closed
from cadlink.spec.readers.errors import ReadError


def nested(polygons: Sequence[shapely.Geometry]) -> shapely.Geometry:
    """Their area, where one inside another is a hole."""
    area = shapely.Polygon()
    for polygon in sorted(polygons, key=lambda polygon: -polygon.area):
        area = area.difference(polygon) if area.contains_properly(polygon) else area.union(polygon)
    return area


def enclosed(chains: Sequence[np.ndarray]) -> shapely.Geometry:
    """What closed chains enclose."""
    polygons = []
    for chain in chains:
        if not is_closed(chain):
            x, y = chain[0]
            raise ReadError(
                f"the outline is open or forks near ({x:.6g}, {y:.6g}); "
                "close it, and remove stray lines"
            )
        if not (polygon := shapely.Polygon(chain)).is_valid:
            raise ReadError(
                f"the outline crosses itself ({shapely.is_valid_reason(polygon)}); redraw it there"
            )
        polygons.append(polygon)
    return nested(polygons)


def filled(loop: np.ndarray) -> shapely.Geometry:
    """What a fill covers. Its loop closes by itself, and may touch or cross itself."""
    if len(loop) < 3:
        return shapely.Polygon()
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapely.Polygon(loop))))
    return shapely.union_all([part for part in parts if part.area] or [shapely.Polygon()])


def _pieces_and_holes(area: shapely.Geometry) -> tuple[int, int]:
    parts = shapely.get_parts(area)
    return len(parts), int(shapely.get_num_interior_rings(parts).sum())


def without_slivers(area: shapely.Geometry, width: float) -> shapely.Geometry:
    """With gaps below `width` filled, if any of them parts the area or leaves a hole in it."""
    closed = area.buffer(width / 2, join_style="mitre").buffer(-width / 2, join_style="mitre")
    if _pieces_and_holes(closed) == _pieces_and_holes(area):
        return area
    if not closed.buffer(width / 100).covers(area):  # a sharp tip was cut off
        closed = closed.union(area)
    return closed.simplify(width / 1000)


def without_holes(area: shapely.Geometry) -> list[shapely.Polygon]:
    """The same area as simple polygons: each is cut through its holes."""
    simple, waiting = [], list(shapely.get_parts(area))
    while waiting:
        if (polygon := waiting.pop()).geom_type != "Polygon" or polygon.is_empty:
            continue
        if not polygon.interiors:
            simple.append(polygon)
            continue
        left, bottom, right, top = polygon.bounds
        x = shapely.Polygon(polygon.interiors[0]).representative_point().x
        for half in (shapely.box(left, bottom, x, top), shapely.box(x, bottom, right, top)):
            waiting += list(shapely.get_parts(polygon.intersection(half)))
    return simple
