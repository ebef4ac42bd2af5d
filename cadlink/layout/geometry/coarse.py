"""A finely drawn outline with fewer corners, for searches and pictures. No proof uses it."""

from typing import Any

import numpy as np
import shapely

MOST_CORNERS = 200


def enclosing(outline: Any) -> Any:
    """A polygon of about `MOST_CORNERS` corners at the most that covers this one.

    Long edges stay where they are, since brackets stand on them.
    """
    if outline.geom_type != "Polygon" or shapely.get_num_coordinates(outline) <= MOST_CORNERS:
        return outline
    solid = shapely.Polygon(outline.exterior).simplify(0)
    corners = shapely.get_coordinates(solid)
    edges = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
    long_edges = edges[shapely.length(edges) > 4 * solid.length / MOST_CORNERS]
    error = solid.length * 1e-6
    while shapely.get_num_coordinates(rough := solid.simplify(error)) > MOST_CORNERS:
        error *= 1.5
    while not (grown := rough.buffer(error, join_style="mitre", mitre_limit=2)).covers(solid):
        error *= 1.2
    strips = shapely.union_all(shapely.buffer(long_edges, 4 * error, cap_style="flat"))
    parts = shapely.get_parts(grown.difference(strips.difference(solid)))
    return shapely.Polygon(max(parts, key=lambda part: part.area).exterior)


def pictured(corners: Any) -> Any:
    """The corners of a spec's outline as it is shown."""
    if len(corners) <= MOST_CORNERS:
        return corners
    return list(enclosing(shapely.Polygon(corners)).exterior.coords)[:-1]
