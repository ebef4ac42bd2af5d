"""The visible entities of a DXF file's model space, out of their blocks and sorted by kind."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ezdxf.math import Matrix44
from ezdxf.xclip import XClip

from cadlink.spec import size_limits
from cadlink.spec.readers.dxf_document import TOO_MANY
from cadlink.spec.readers.errors import ReadError


class Kind(Enum):
    CURVE = auto()
    FILL = auto()
    POINT = auto()
    BLOCK = auto()
    ANNOTATION = auto()
    PICTURE = auto()
    UNREADABLE = auto()


_TYPES = {
    Kind.CURVE: "LINE ARC CIRCLE ELLIPSE SPLINE LWPOLYLINE POLYLINE",
    Kind.FILL: "HATCH MPOLYGON SOLID TRACE 3DFACE",
    Kind.POINT: "POINT",
    Kind.BLOCK: "INSERT",
    Kind.ANNOTATION: "TEXT MTEXT RTEXT ARCALIGNEDTEXT ATTDEF ATTRIB DIMENSION ARC_DIMENSION "
    "LARGE_RADIAL_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE XLINE RAY VIEWPORT "
    "LIGHT SECTIONOBJECT GEOPOSITIONMARKER",
    Kind.PICTURE: "IMAGE WIPEOUT OLEFRAME OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY",
}
_KINDS = {name: kind for kind, names in _TYPES.items() for name in names.split()}


@dataclass(frozen=True)
class Placed:
    entity: Any
    kind: Kind
    layer: str
    matrix: Matrix44  # from its block into the model space
    within: tuple[str, ...]  # the layers of the block references that hold it
    problem: str = ""  # what it is, and the mend, if it is unreadable


def _count(entities: Iterable[Any], known: dict[str, int], depth: int = 0) -> int:
    """The entities that exploding would give, without exploding."""
    if depth > size_limits.DEEPEST_BLOCK:
        raise ReadError(f"nests blocks more than {size_limits.DEEPEST_BLOCK} deep; explode them")
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT":
            if (name := entity.dxf.name) not in known:
                known[name] = _count(entity.block() or (), known, depth + 1)
            total += (1 + known[name]) * entity.mcount
        else:
            total += 1
    return total


def _problem_of_block(reference: Any) -> str:
    name, block = reference.dxf.name, reference.block()
    if block is None:
        return f"the block {name!r}, which the file does not define; insert it again"
    if block.block.is_xref or block.block.is_xref_overlay:
        file = block.block.dxf.get("xref_path") or name
        return f"an external reference (xref) to {file!r}; bind it into the drawing"
    clip = XClip(reference)
    if clip.has_clipping_path and clip.is_clipping_enabled:
        return f"the block {name!r}, clipped; explode and trim it"
    return ""


def _problem(entity: Any) -> str:
    name = entity.dxftype()
    if name == "INSERT":
        return _problem_of_block(entity)
    if name == "MESH" or (
        name == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    ):
        return f"a mesh ({name}), which is not read; draw its outline, or cut a STEP file"
    if name == "REGION":
        return "a REGION, which is not read; explode it into lines and arcs"
    if name in ("3DSOLID", "BODY") or name.endswith("SURFACE"):
        return f"a 3D body ({name}), which is not read; draw its outline, or cut a STEP file"
    if name not in _KINDS:
        return f"an entity {name}, which is not read; explode it, or move it to another layer"
    return ""


def _placed(entities: Iterable[Any], matrix: Matrix44, within: tuple[str, ...]) -> Iterator[Placed]:
    for entity in entities:
        # ezdxf keeps a type that it does not know as raw tags.
        is_raw = hasattr(entity, "xtags")
        common = entity.graphic_properties() if is_raw else entity.dxf.all_existing_dxf_attribs()
        if common.get("invisible"):
            continue
        layer = common.get("layer", "0")
        layer = within[-1] if within and layer == "0" else layer
        problem = _problem(entity)
        kind = Kind.UNREADABLE if problem else _KINDS[entity.dxftype()]
        if entity.dxftype() != "INSERT":
            yield Placed(entity, kind, layer, matrix, within, problem)
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield Placed(copy, kind, layer, matrix, within, problem)
            # Matrices, since ezdxf's own exploding drops what it cannot transform.
            yield from _placed(entity.block() or (), copy.matrix44() @ matrix, (*within, layer))


def placed_entities(document: Any) -> list[Placed]:
    """In the order drawn."""
    space = document.modelspace()
    if _count(space, {}) > size_limits.MOST_ENTITIES:
        raise ReadError(TOO_MANY)
    return list(_placed(space, Matrix44(), ()))
