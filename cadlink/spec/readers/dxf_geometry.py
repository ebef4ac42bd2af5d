"""One DXF entity as rows of (x, y, z) in the model space."""

import math
from itertools import pairwise
from typing import Any

import ezdxf.path
import numpy as np
from ezdxf.entities import EdgePath, Spline, SplineEdge
from ezdxf.lldxf import const
from ezdxf.math import Vec3

from cadlink.spec.readers.dxf_entities import Kind, Placed

FINENESS = 2e-5  # a chord's error, as a share of the layer's size
_EXACT = ("ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_MOST_STEPS = 1024  # between two knots


def _is_closed_by_fit_points(entity: Any) -> bool:
    is_spline = entity.dxftype() == "SPLINE"
    return is_spline and entity.closed and not len(entity.control_points)


def _round_fit_points(entity: Any, error: float) -> np.ndarray:
    """The periodic cubic with knots spaced as the chords. ezdxf would leave it open."""
    from scipy.interpolate import CubicSpline

    points = np.array([*entity.fit_points, entity.fit_points[0]], dtype=float)
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    points = points[np.r_[True, chords > 1e-9 * chords.sum()]]
    points[-1] = points[0]
    knots = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    curve = CubicSpline(knots, points, bc_type="periodic")
    # A chord over a step h errs by at most h² |c''| / 8, and c'' is greatest at a knot.
    bend = np.linalg.norm(curve(knots, 2), axis=1)
    steps = np.diff(knots) * np.sqrt(np.maximum(bend[:-1], bend[1:]) / (8 * error))
    places = [
        np.linspace(start, end, min(math.ceil(count), _MOST_STEPS) + 1, endpoint=False)
        for start, end, count in zip(knots, knots[1:], steps)
    ]
    return np.r_[curve(np.concatenate(places)), points[:1]]


def _is_unclamped(entity: Any) -> bool:
    if entity.dxftype() != "SPLINE" or not len(entity.control_points) or not len(entity.knots):
        return False
    knots, degree = list(entity.knots), entity.dxf.degree
    return knots[0] != knots[degree] or knots[-1] != knots[-1 - degree]


def _over_its_domain(entity: Any, error: float) -> np.ndarray:
    """A periodic spline holds only between its inner knots. ezdxf would go on beyond them."""
    from scipy.interpolate import BSpline

    knots, degree = np.array(entity.knots), entity.dxf.degree
    points = np.array(entity.control_points)
    weights = np.array(entity.weights if len(entity.weights) else np.ones(len(points)))[:, None]
    curve = BSpline(knots, np.c_[points * weights, weights], degree)
    spans = np.unique(knots[degree : len(knots) - degree])
    steps = 4
    while True:
        values = curve(np.r_[np.linspace(spans[:-1], spans[1:], steps, False).T.flat, spans[-1]])
        rows = values[:, :3] / values[:, 3:]
        # Half the steps would miss these middles by four times what all of them miss the curve.
        miss = np.linalg.norm(rows[1::2] - (rows[:-1:2] + rows[2::2]) / 2, axis=1).max()
        if miss <= 4 * error or steps >= _MOST_STEPS:
            return rows
        steps *= 2


def _without_control_frame(polyline: Any) -> Any:
    """A spline-fit polyline stores its frame among the points of its curve."""
    on_curve = [
        vertex
        for vertex in polyline.vertices
        if not vertex.dxf.flags & const.VTX_SPLINE_FRAME_CONTROL_POINT
    ]
    if len(on_curve) < len(polyline.vertices):
        if not on_curve:
            raise ValueError("it holds a spline's frame, but not its curve")
        polyline.vertices[:] = on_curve
    return polyline


def _periodic(entity: Any, error: float) -> np.ndarray | None:
    """The splines that ezdxf does not evaluate rightly; None for any other entity."""
    if _is_closed_by_fit_points(entity):
        return _round_fit_points(entity, error)
    return _over_its_domain(entity, error) if _is_unclamped(entity) else None


def _safe_edges(edge: Any) -> list[Any]:
    """An edge of a hatch's boundary; as chords, if it is a periodic spline."""
    if not isinstance(edge, SplineEdge):
        return [edge]
    spline = Spline.new(dxfattribs={"degree": edge.degree})
    spline.control_points = Vec3.list(edge.control_points)
    spline.fit_points = Vec3.list(edge.fit_points)
    spline.knots, spline.weights, spline.closed = (
        edge.knot_values,
        edge.weights,
        bool(edge.periodic),
    )
    size = np.ptp([*spline.control_points, *spline.fit_points], axis=0).max()
    if (rows := _periodic(spline, FINENESS * size)) is None:
        return [edge]
    chords = EdgePath()
    for start, end in pairwise(rows[:, :2]):
        chords.add_line(start, end)
    return chords.edges


def paths_of(item: Placed) -> list[Any]:
    """A curve's one path, or the loops of a fill."""
    entity, name = item.entity, item.entity.dxftype()
    if name in ("HATCH", "MPOLYGON"):
        # The blank round a text is no hole in the material.
        entity.paths.paths = [
            loop for loop in entity.paths if not loop.path_type_flags & const.BOUNDARY_PATH_TEXTBOX
        ]
        for loop in entity.paths:
            if isinstance(loop, EdgePath):
                loop.edges = [safe for edge in loop.edges for safe in _safe_edges(edge)]
        paths = [loop for path in ezdxf.path.from_hatch(entity) for loop in path.sub_paths()]
        if len(paths) < max(len(entity.paths), 1):
            raise ValueError("a boundary is missing")
    elif item.kind is Kind.FILL:
        paths = [ezdxf.path.from_vertices(entity.wcs_vertices(), close=True)]
    elif name == "POLYLINE":
        paths = [ezdxf.path.make_path(_without_control_frame(entity))]
    else:
        paths = [ezdxf.path.make_path(entity)]
    return [path.transform(item.matrix) for path in paths if len(path)]


def _scale(item: Placed) -> float:
    return max(item.matrix.ux.magnitude, item.matrix.uy.magnitude) or 1.0


def flattened(item: Placed, path: Any, error: float) -> np.ndarray:
    """Chords within `error` of the curve."""
    entity = item.entity
    if (rows := _periodic(entity, error / _scale(item))) is not None:
        points = item.matrix.transform_vertices(rows)
    elif entity.dxftype() in _EXACT:
        points = item.matrix.transform_vertices(entity.flattening(error / _scale(item)))
    else:
        points = path.flattening(error)
    return np.array([point.xyz for point in points])


def pen_width(item: Placed) -> float:
    """The greatest width of a polyline."""
    entity, widths = item.entity, [0.0]
    if entity.dxftype() == "LWPOLYLINE":
        widths += [entity.dxf.const_width, *(max(pair) for pair in entity.get_points("se"))]
    elif entity.dxftype() == "POLYLINE":
        widths += [entity.dxf.default_start_width, entity.dxf.default_end_width]
        widths += [max(v.dxf.start_width, v.dxf.end_width) for v in entity.vertices]
    return max(widths) * _scale(item)
