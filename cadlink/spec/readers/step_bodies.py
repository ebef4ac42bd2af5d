"""The solids and surfaces of a STEP file, in millimetres.

This uses the geometry kernel's bindings directly, and is imported only for a spec that names a
STEP.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from OCP.BRep import BRep_Tool
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHAPE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from cadlink.spec import size_limits
from cadlink.spec.readers.account import counted, listed
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.files import read_bytes

_REFERENCE = re.compile(r"\b(?:DOCUMENT(?:_FILE)?|\w*EXTERNAL_(?:SOURCE|IDENT\w+))\s*\(([^;]*);")
_MODEL_FILE = re.compile(
    r"(?i)'([^']*\.(?:ste?p[xz]?|p21|jt|catpart|catproduct|prt|asm|sldprt|sldasm|ipt|iam|x_t))'"
)
_BODY = re.compile(r"=\s*(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)\s*\(")


@dataclass(frozen=True)
class Bodies:
    solids: list[Any]
    surfaces: list[Any]  # shells and faces that belong to no solid
    loose_edges: int
    doubts: list[str]


def each(shape: Any, kind: Any, outside: Any = TopAbs_SHAPE) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _check_text(text: str) -> None:
    if "ISO-10303-21" not in text[:4000]:
        raise ReadError("is not a readable STEP file; check that it was saved as one, unpacked")
    if "END-ISO-10303-21" not in text:
        raise ReadError("is not a whole STEP file, as it stops before its end; copy it again")
    references = " ".join(_REFERENCE.findall(text)).replace("\r", "").replace("\n", "")
    if files := list(dict.fromkeys(_MODEL_FILE.findall(references))):
        raise ReadError(
            f"is an assembly whose parts are in other files ({listed(files)}); "
            "save it as one STEP file, without external references"
        )


def read_bodies(path: Path) -> Bodies:
    text = read_bytes(path, size_limits.LARGEST_CAD_FILE).decode("latin-1")
    _check_text(text)
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone:
        raise ReadError("is not a readable STEP file, as its text is damaged; copy it again")
    reader.SetSystemLengthUnit(1.0)  # for this reader alone, whatever the kernel was told before
    if not reader.TransferRoots() or (shape := reader.OneShape()).IsNull():
        raise ReadError("holds no solid or surface that can be read; save the bodies themselves")
    if any(BRep_Tool.Surface_s(TopoDS.Face(face)) is None for face in each(shape, TopAbs_FACE)):
        raise ReadError("holds a mesh, which is not read; save it with exact faces")
    solids = list(each(shape, TopAbs_SOLID))
    surfaces = [*each(shape, TopAbs_SHELL, TopAbs_SOLID), *each(shape, TopAbs_FACE, TopAbs_SHELL)]
    doubts = []
    if (lost := len(_BODY.findall(text)) - len(solids)) > 0:
        doubts.append(f"{counted(lost, 'solid')} in the file could not be read whole; check it")
    if "LENGTH_UNIT" not in text:
        doubts.append("names no unit, and is taken in mm")
    return Bodies(solids, surfaces, len(list(each(shape, TopAbs_EDGE, TopAbs_FACE))), doubts)
