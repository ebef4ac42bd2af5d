"""Curves, points and poses from one layer of a DXF file, R12 to R2018."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ezdxf.path
import ezdxf.recover
import ezdxf.units
import numpy as np
from ezdxf.document import Drawing
from ezdxf.enums import InsertUnits
from ezdxf.lldxf.tagger import binary_tags_loader

from cadlink.spec import size_limits
from cadlink.spec.readers.files import read_bytes

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_FINENESS = 2e-5  # a chord's error, as a share of the layer's size
_TOO_MANY = (
    f"has more than {size_limits.MOST_ENTITIES} entities, or twice as "
    "many vertices; export only the layers needed"
)
_IMPERIAL = {1: 25.4, 2: 304.8}


@dataclass(frozen=True)
class Layer:
    """In the file's own unit, in the order drawn."""

    millimetres: float | None  # per unit, where the file says
    curves: list[np.ndarray]
    curved: bool
    points: list[tuple[float, float]]
    markers: list[
        tuple[float, float, float, bool]
    ]  # a line's or a block's x, y, angle, and mirroring


def _open(path: Path) -> Any:
    data = read_bytes(path, size_limits.LARGEST_CAD_FILE)
    if data.startswith(b"AC10"):
        raise ValueError("is a DWG file; save it as DXF")
    # Counted in the bytes, since parsing so large a file would take long before it was refused.
    tags = data.replace(b"\r", b"").replace(b" ", b"")
    entities = len(re.findall(rb"\n0\n[A-Z]", tags))
    if (
        entities > size_limits.MOST_ENTITIES
        or tags.count(b"\n10\n") > 2 * size_limits.MOST_ENTITIES
    ):
        raise ValueError(_TOO_MANY)
    if data.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(data))
    if b"EOF" not in data[-200:]:
        raise ValueError("is not a whole DXF file; export it again")
    document, audit = ezdxf.recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))
    if audit.has_errors:
        raise ValueError(f"is damaged ({audit.errors[0].message}); export it again")
    return document


def _count(entities: Iterable[Any], known: dict[str, int], depth: int = 0) -> int:
    """The entities that exploding would give, without exploding."""
    if depth > size_limits.DEEPEST_BLOCK:
        raise ValueError(f"nests blocks more than {size_limits.DEEPEST_BLOCK} deep; explode them")
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT":
            if (name := entity.dxf.name) not in known:
                known[name] = _count(entity.block() or (), known, depth + 1)
            total += (1 + known[name]) * entity.mcount
        else:
            total += 1
    return total


def _exploded(entities: Iterable[Any], inherited: str = "0") -> Iterator[tuple[str, Any]]:
    for entity in entities:
        layer = entity.dxf.get("layer", "0")
        layer = inherited if layer == "0" else layer
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _exploded(copy.virtual_entities(), layer)
        elif entity.dxftype() in _CURVES or entity.dxftype() == "POINT":
            yield layer, entity


def _marker(entity: Any) -> tuple[float, float, float, bool]:
    if entity.dxftype() == "LINE":
        at, along, mirrored = entity.dxf.start, entity.dxf.end - entity.dxf.start, False
    else:
        matrix, at = entity.matrix44(), entity.ocs().to_wcs(entity.dxf.insert)
        along, mirrored = matrix.ux, matrix.ux.cross(matrix.uy).z < 0
    return at.x, at.y, math.degrees(math.atan2(along.y, along.x)), mirrored


def _flattened(entity: Any, path: Any, error: float) -> np.ndarray:
    exact = entity.dxftype() in ("ARC", "CIRCLE", "ELLIPSE", "SPLINE")
    return np.array([(v.x, v.y) for v in (entity if exact else path).flattening(error)])


def _millimetres(units: int) -> float | None:
    """Per unit, for the header's code; 0 says nothing."""
    if not units:
        return None
    if units in _IMPERIAL:
        return _IMPERIAL[units]
    return ezdxf.units.conversion_factor(InsertUnits(units), InsertUnits.Millimeters)


def _layer(document: Any, wanted: str) -> Layer:
    space = document.modelspace()
    if _count(space, {}) > size_limits.MOST_ENTITIES:
        raise ValueError(_TOO_MANY)
    everything = list(_exploded(space))
    names = sorted({name for name, _ in everything} | {e.dxf.layer for e in space.query("INSERT")})
    if not wanted and len(names) == 1:
        wanted = names[0]
    if wanted.casefold() not in map(str.casefold, names):
        problem = (
            f"has nothing on a layer {wanted!r}" if wanted else "needs a layer, as file.dxf#LAYER"
        )
        raise ValueError(f"{problem}; its layers are: {', '.join(names[:50]) or 'none'}")
    entities = [entity for name, entity in everything if name.casefold() == wanted.casefold()]
    paths = [(e, ezdxf.path.make_path(e)) for e in entities if e.dxftype() in _CURVES]
    paths = [(entity, path) for entity, path in paths if len(path)]
    if sum(len(path) for _, path in paths) > 4 * size_limits.MOST_VERTICES:
        raise ValueError(
            f"has more than {size_limits.MOST_VERTICES} vertices on that layer; simplify it"
        )
    size = ezdxf.path.bbox([path for _, path in paths], fast=True).size.magnitude if paths else 1
    if not 0 < size < 1e12:
        raise ValueError("has geometry of no size, or of no finite size; export it again")
    units = document.header.get("$INSUNITS", 0) if document.loaded_dxfversion > "AC1009" else 0
    return Layer(
        _millimetres(units),
        [_flattened(entity, path, _FINENESS * size) for entity, path in paths],
        any(path.has_curves for _, path in paths),
        [(e.dxf.location.x, e.dxf.location.y) for e in entities if e.dxftype() == "POINT"],
        [
            _marker(e)
            for e in space.query("LINE INSERT")
            if e.dxf.layer.casefold() == wanted.casefold()
        ],
    )


def read_layer(path: Path, layer: str) -> Layer:
    """Raises ValueError with the cause and the mend."""
    try:
        return _layer(_open(path), layer)
    except Exception as error:  # a damaged file raises whatever the parser happens to
        if type(error) is ValueError and "; " in str(error):
            raise
        raise ValueError(
            f"is not a readable DXF file ({str(error)[:80]}); export it again"
        ) from None
