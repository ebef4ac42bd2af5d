"""A plane section through the solids of a STEP file, in millimetres.

This uses the geometry kernel's bindings directly, and is imported only for a spec that names a
STEP.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
from OCP.GCPnts import GCPnts_QuasiUniformDeflection
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from cadlink.spec import size_limits
from cadlink.spec.readers.chains import enclosed, join
from cadlink.spec.readers.files import read_bytes

_KEPT_AXES = {"x": [1, 2], "y": [0, 2], "z": [0, 1]}
_CHORD_ERROR = 0.02


def _each(shape: Any, kind: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _points(edge: Any) -> np.ndarray:
    steps = GCPnts_QuasiUniformDeflection(BRepAdaptor_Curve(TopoDS.Edge(edge)), _CHORD_ERROR)
    return np.array([steps.Value(k + 1).Coord() for k in range(steps.NbPoints())])


def read_section(path: Path, plane: str, millimetres_per_unit: float) -> shapely.Geometry:
    """`plane` is as "z=120", in the spec's unit. The other two axes, in order, become x and y."""
    if not (found := re.fullmatch(r"\s*([xyz])\s*=\s*([-+]?\d{1,9}\.?\d*)\s*", plane.lower())):
        raise ValueError(f"needs a plane to cut at, as {path.name}#z=0")
    data = read_bytes(path, size_limits.LARGEST_CAD_FILE)
    reader = STEPControl_Reader()
    whole = b"ISO-10303-21" in data[:100] and b"END-ISO-10303-21" in data[-200:]
    if not whole or reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise ValueError("is not a readable STEP file; export it again")
    normal = np.eye(3)["xyz".index(found[1])]
    cut = gp_Pln(gp_Pnt(*normal * float(found[2]) * millimetres_per_unit), gp_Dir(*normal))
    areas = []
    for solid in _each(reader.OneShape(), TopAbs_SOLID):
        edges = _each(BRepAlgoAPI_Section(solid, cut).Shape(), TopAbs_EDGE)
        if curves := [_points(edge)[:, _KEPT_AXES[found[1]]] for edge in edges]:
            areas.append(enclosed(join(curves)))
    if not areas:
        raise ValueError(f"has no solid at {plane}; choose a plane that passes through one")
    return shapely.union_all(areas)
