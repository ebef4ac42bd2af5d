"""A plane section through the bodies of a STEP file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
from OCP.BRepBndLib import BRepBndLib
from OCP.GCPnts import GCPnts_QuasiUniformDeflection
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopoDS import TopoDS

from cadlink.spec.readers.account import Read, counted, listed, outlines_in_words
from cadlink.spec.readers.areas import enclosed, filled, nested, without_slivers
from cadlink.spec.readers.chains import is_closed, join
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.step_bodies import each, read_bodies
from cadlink.spec.units import MILLIMETRES, unit_named

_PLANE = re.compile(r"\s*([xyz])\s*=\s*([-+]?(?:\d{1,9}\.?\d*|\.\d+))\s*([a-z]*)\s*")
# In millimetres.
_CHORD_ERROR = 0.02
_BESIDE = 1e-3, 0.02  # the least and the greatest distance of a cut beside the plane
_SLIVER = 0.25  # a gap below this is a fit, and no room
_WALL = 0.1  # the thickness given to an open surface


@dataclass(frozen=True)
class _Plane:
    axis: int
    level: float

    def reach(self, shape: Any) -> tuple[float, float]:
        """How far the shape's box lies from the plane, on its two sides."""
        box = Bnd_Box()
        BRepBndLib.Add_s(shape, box, False)
        if box.IsVoid():
            return np.inf, np.inf
        low, high = box.CornerMin().Coord(), box.CornerMax().Coord()
        return low[self.axis] - self.level, high[self.axis] - self.level

    def meets(self, shape: Any) -> bool:
        low, high = self.reach(shape)
        return low <= _BESIDE[1] and high >= -_BESIDE[1]

    def edges(self, shape: Any) -> list[np.ndarray]:
        curves = []
        for edge in each(shape, TopAbs_EDGE):
            curve = BRepAdaptor_Curve(TopoDS.Edge(edge))
            steps = GCPnts_QuasiUniformDeflection(curve, _CHORD_ERROR)
            points = [steps.Value(k + 1).Coord() for k in range(steps.NbPoints())]
            curves.append(np.delete(points, self.axis, axis=1))
        return curves

    def cut(self, shape: Any) -> list[np.ndarray]:
        normal = np.eye(3)[self.axis]
        section = BRepAlgoAPI_Section(shape, gp_Pln(gp_Pnt(*normal * self.level), gp_Dir(*normal)))
        if not section.IsDone():
            raise ReadError("has a body that cannot be cut there; move the plane a little")
        curves = self.edges(section.Shape())
        return join(curves) if curves else []


def _alike(one: shapely.Geometry, other: shapely.Geometry) -> bool:
    if one.is_empty or other.is_empty:
        return False
    margin = 3 * _CHORD_ERROR
    return one.buffer(margin).covers(other) and other.buffer(margin).covers(one)


def _on_both_sides(
    plane: _Plane, shapes: list[Any], area_at: Callable[[_Plane], shapely.Geometry]
) -> shapely.Geometry:
    """A cut along a face or a tangent has no one answer, so cuts just beside it are united."""
    tolerance = max(ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1) for shape in shapes)
    step = float(np.clip(3 * tolerance, *_BESIDE))
    below, above = (area_at(replace(plane, level=plane.level + way)) for way in (-step, step))
    if not _alike(below, above):
        return below.union(above)
    try:
        exact = area_at(plane)
    except ReadError:  # the plane runs along an edge
        return above
    return exact if _alike(exact, above) else above


def _of_solid(solid: Any, plane: _Plane) -> shapely.Geometry:
    def area_at(place: _Plane) -> shapely.Geometry:
        chains = place.cut(solid)
        if loose := [chain for chain in chains if not is_closed(chain)]:
            x, y = loose[0][0]
            raise ReadError(
                f"a solid's section does not close near ({x:.6g}, {y:.6g}) mm; "
                "move the plane a little, or heal the solid"
            )
        return nested([filled(chain) for chain in chains])

    return _on_both_sides(plane, [solid], area_at)


def _of_surfaces(surfaces: list[Any], plane: _Plane) -> tuple[shapely.Geometry, bool]:
    """What they enclose, a thin wall where they do not, and whether there is such a wall."""
    walls: list[np.ndarray] = []

    def area_at(place: _Plane) -> shapely.Geometry:
        cuts = [place.cut(surface) for surface in surfaces]
        areas = [nested([filled(c) for c in chains if is_closed(c)]) for chains in cuts]
        # A body may be stored face by face.
        pieces = [chain for chains in cuts for chain in chains if not is_closed(chain)]
        chains = join(pieces) if pieces else []
        areas.append(nested([filled(chain) for chain in chains if is_closed(chain)]))
        loose = [chain for chain in chains if not is_closed(chain)]
        walls.extend(loose)
        areas += [shapely.LineString(chain).buffer(_WALL / 2, quad_segs=1) for chain in loose]
        return shapely.union_all(areas)

    in_plane = [
        enclosed(join(plane.edges(face)))
        for surface in surfaces
        for face in each(surface, TopAbs_FACE)
        if max(map(abs, plane.reach(face))) < _BESIDE[0]
    ]
    return shapely.union_all([_on_both_sides(plane, surfaces, area_at), *in_plane]), bool(walls)


def read_section(path: Path, plane: str, millimetres_per_unit: float) -> Read[shapely.Geometry]:
    """`plane` is as "z=120". The other two axes, in order, become x and y. In the spec's unit."""
    if not (found := _PLANE.fullmatch(plane.lower())):
        raise ReadError(f"needs a plane to cut at, as {path.name}#z=0")
    own_unit = unit_named(found[3])
    if found[3] and not own_unit:
        raise ReadError(f"the unit in {plane!r} is unknown; use {', '.join(MILLIMETRES)}")
    scale = MILLIMETRES[own_unit] if own_unit else millimetres_per_unit
    cut = _Plane("xyz".index(found[1]), float(found[2]) * scale)
    bodies = read_bodies(path)
    doubts = list(bodies.doubts)
    areas = [_of_solid(solid, cut) for solid in bodies.solids if cut.meets(solid)]
    areas = [area for area in areas if not area.is_empty]
    origin = [f"{len(areas)} of {counted(len(bodies.solids), 'solid')}"] if bodies.solids else []
    if surfaces := [surface for surface in bodies.surfaces if cut.meets(surface)]:
        area, has_walls = _of_surfaces(surfaces, cut)
        areas.append(area)
        origin.append(counted(len(surfaces), "surface"))
        if has_walls:
            doubts.append(
                f"an open surface is taken as a wall {_WALL:g} mm thick, with nothing behind it; "
                "make it a solid if it bounds material"
            )
    area = shapely.union_all(areas)
    if area.is_empty:
        raise ReadError(f"has no solid at {plane}; choose a plane that passes through one")
    area = shapely.transform(without_slivers(area, _SLIVER), lambda xy: xy / millimetres_per_unit)
    unit = next(name for name, size in MILLIMETRES.items() if size == millimetres_per_unit)
    account = f"{outlines_in_words(area, unit)}, from {listed(origin)}"
    if bodies.loose_edges:
        account += f"; not used: {counted(bodies.loose_edges, 'loose curve')}"
    return Read(area, account, doubts)
