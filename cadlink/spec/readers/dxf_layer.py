"""What lies on one layer of a DXF file, as plane geometry in the file's own unit."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import ezdxf.path
import numpy as np
import shapely

from cadlink.spec import size_limits
from cadlink.spec.readers.account import listed
from cadlink.spec.readers.areas import filled, nested
from cadlink.spec.readers.dxf_entities import Kind, Placed
from cadlink.spec.readers.dxf_geometry import FINENESS, flattened, paths_of, pen_width
from cadlink.spec.readers.errors import ReadError

_FLATNESS = 2e-3  # an entity's rise in z, as a share of its extent
_WIDE = 5e-3  # a polyline's width, as a share of the layer's size, above which it is no mere pen
_IGNORES_ISLANDS = 2  # a hatch's style
_GEOMETRY = (Kind.CURVE, Kind.FILL, Kind.POINT, Kind.UNREADABLE)


@dataclass(frozen=True)
class Shapes:
    curves: list[np.ndarray]
    curved: bool
    fills: list[shapely.Geometry]
    size: float
    doubts: list[str]


@dataclass(frozen=True)
class Marker:
    x: float
    y: float
    angle: float
    mirrored: bool


def by_type(items: Sequence[Placed]) -> str:
    """As "2 TEXT and 1 DIMENSION"."""
    counts = Counter(item.entity.dxftype() for item in items)
    return listed([f"{count} {name}" for name, count in counts.items()])


def on_layer(everything: list[Placed], wanted: str) -> list[Placed]:
    """Without a name, the file's one layer of lines, and any fills beside it."""
    drawn = [
        i for i in everything if i.kind in _GEOMETRY or (i.kind is Kind.BLOCK and not i.within)
    ]
    names = sorted({item.layer for item in drawn})
    with_lines = {item.layer for item in drawn if item.kind is not Kind.FILL}
    if not wanted and (len(names) == 1 or len(with_lines) == 1):
        return everything
    if wanted.casefold() not in map(str.casefold, names):
        if not names:
            raise ReadError("has no visible geometry in its model space; draw it there")
        problem = (
            f"has nothing on a layer {wanted!r}" if wanted else "needs a layer, as file.dxf#LAYER"
        )
        raise ReadError(f"{problem}; its layers are: {', '.join(names[:50])}")
    return [item for item in everything if item.layer.casefold() == wanted.casefold()]


def left_in_blocks(everything: list[Placed], wanted: str) -> list[Placed]:
    """What the layer's blocks hold on other layers. A CAD program selects it with them."""
    return [
        item
        for item in everything
        if item.kind in _GEOMETRY
        and item.layer.casefold() != wanted.casefold()
        and wanted.casefold() in map(str.casefold, item.within)
    ]


@contextmanager
def _naming(item: Placed) -> Iterator[None]:
    try:
        yield
    except ReadError:
        raise
    except Exception as error:  # ezdxf raises whatever its mathematics happens to
        raise ReadError(
            f"has a {item.entity.dxftype()} on the layer {item.layer} that gives no shape "
            f"({str(error)[:80]}); redraw it"
        ) from None


def _in_plane(rows: np.ndarray, what: str, noise: float = 0.0) -> np.ndarray:
    if not np.isfinite(rows).all():
        raise ReadError(f"has {what} with a number that is not finite; redraw it")
    extent = np.ptp(rows, axis=0)
    if extent[2] > max(_FLATNESS * np.linalg.norm(extent), noise):
        x, y, z = rows[0]
        raise ReadError(
            f"has {what} in a tilted plane, or in none, near ({x:.6g}, {y:.6g}, {z:.6g}); "
            "turn or flatten the drawing into the XY plane"
        )
    return rows[:, :2]


def shapes(items: list[Placed]) -> Shapes:
    drawn: list[tuple[Placed, list[Any]]] = []
    for item in items:
        if item.kind in (Kind.CURVE, Kind.FILL):
            with _naming(item):
                drawn.append((item, paths_of(item)))
    paths = [path for _, own in drawn for path in own]
    if sum(map(len, paths)) > 4 * size_limits.MOST_VERTICES:
        raise ReadError(
            f"has more than {size_limits.MOST_VERTICES} vertices on that layer; simplify it"
        )
    size = ezdxf.path.bbox(paths, fast=True).size.magnitude if paths else 1.0
    if not 0 < size < 1e12:
        raise ReadError("has geometry of no size, or of no finite size; check its blocks' scales")
    curves, fills, error = [], [], FINENESS * size
    for item, own in drawn:
        with _naming(item):
            what = f"a {item.entity.dxftype()}"
            loops = [_in_plane(flattened(item, path, error), what, error) for path in own]
            if item.kind is Kind.CURVE:
                curves += loops
                continue
            areas = [filled(loop) for loop in loops]
            is_solid = what == "a HATCH" and item.entity.dxf.hatch_style == _IGNORES_ISLANDS
            fills.append(shapely.union_all(areas) if is_solid else nested(areas))
    doubts = []
    if wide := [item for item, _ in drawn if pen_width(item) > _WIDE * size]:
        doubts.append(f"of {by_type(wide)} with a width, only the centre line is used")
    curved = any(p.has_curves for item, own in drawn if item.kind is Kind.CURVE for p in own)
    return Shapes(curves, curved, [fill for fill in fills if fill.area], size, doubts)


def points(items: list[Placed]) -> np.ndarray:
    places = [item.matrix.transform(item.entity.dxf.location).xyz for item in items]
    return _in_plane(np.array(places), "points")


def marker(item: Placed) -> Marker | None:
    """The pose that a block reference or one straight line gives."""
    entity = item.entity
    if entity.dxftype() == "INSERT":
        matrix, at = entity.matrix44(), entity.ocs().to_wcs(entity.dxf.insert)
        along, mirrored = matrix.ux, matrix.ux.cross(matrix.uy).z < 0
        _in_plane(np.array([at.xyz, (at + along).xyz, (at + matrix.uy).xyz]), "a block")
    elif entity.dxftype() == "LINE":
        at, along, mirrored = entity.dxf.start, entity.dxf.end - entity.dxf.start, False
    elif item.kind is Kind.CURVE:
        with _naming(item):
            paths = paths_of(item)
        if len(paths) != 1 or len(paths[0]) != 1 or paths[0].has_curves:
            return None
        at, along, mirrored = paths[0].start, paths[0].end - paths[0].start, False
    else:
        return None
    _in_plane(np.array([at.xyz, (at + along).xyz]), "a line")
    if along.is_null:
        raise ReadError(f"has a pose with no direction at ({at.x:.6g}, {at.y:.6g}); redraw it")
    return Marker(at.x, at.y, math.degrees(math.atan2(along.y, along.x)), mirrored)
