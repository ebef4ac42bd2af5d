"""A sheet as DXF, in paper millimetres. Each DIMENSION carries its scale and its own geometry."""

import cmath
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from cadlink.handoff.cut_file import add_edge
from cadlink.handoff.drawings.figure import ARROW, Dimension, Stroke
from cadlink.handoff.drawings.lettering import FONT, FONT_FILE, HEIGHT, Text
from cadlink.handoff.drawings.pens import HATCH_PITCH, PENS
from cadlink.handoff.drawings.sheet import Sheet
from cadlink.handoff.dxf_file import new_document, plain, to_bytes
from cadlink.kinematics.plane import TURN, dot
from cadlink.layout.outline import Edge

_TYPES = {"linear": 0, "diameter": 3, "radius": 4}
_OWN_BLOCK, _TEXT_MOVED = 32, 128


def _xy(point: complex) -> tuple[float, float]:
    return round(float(point.real), 6), round(float(point.imag), 6)


def _add(
    space: Any,
    shift: complex,
    strokes: Iterable[Stroke],
    arrows: Iterable[tuple[complex, ...]],
    texts: Iterable[Text],
) -> None:
    for stroke in strokes:
        path = stroke.path
        attributes: dict[str, Any] = {"layer": stroke.layer}
        if not isinstance(path, Edge):
            points = [_xy(point + shift) for point in path]
            if len(points) == 2:
                space.add_line(*points, attributes)
            else:
                space.add_lwpolyline(points, "xy", dxfattribs=attributes)
        elif path.sweep == TURN:
            space.add_circle(_xy(path.centre + shift), path.radius, attributes)
        else:
            add_edge(
                space,
                Edge(path.start + shift, path.end + shift, path.centre + shift, path.sweep),
                stroke.layer,
            )
    for corners in arrows:
        space.add_solid(
            [_xy(corners[k] + shift) for k in ((0, 1, 3, 2) if len(corners) == 4 else range(3))],
            {"layer": "THIN"},
        )
    for text in texts:
        attributes = {"layer": "TEXT", "style": FONT, "insert": _xy(text.at + shift)}
        space.add_text(
            plain(text.text),
            height=text.height,
            rotation=math.degrees(cmath.phase(text.along)),
            dxfattribs=attributes,
        )


def _add_dimension(document: Any, dimension: Dimension, shift: complex) -> None:
    assert dimension.text
    style = f"ISO-x{dimension.scale:g}"
    if style not in document.dimstyles:
        settings = {
            "dimtxt": HEIGHT,
            "dimasz": ARROW,
            "dimexe": 1.5,
            "dimexo": 0.8,
            "dimgap": 1,
            "dimtad": 1,
        }
        settings |= {"dimdec": 2, "dimzin": 8, "dimdsep": ord("."), "dimtih": 0, "dimtoh": 0}
        document.dimstyles.new(style, settings | {"dimlfac": 1 / dimension.scale, "dimtxsty": FONT})
    # The block is drawn here, not by ezdxf, so that its text is where it was found to be clear.
    block = document.blocks.new_anonymous_block(type_char="D")
    _add(block, shift, dimension.strokes, dimension.arrows, [dimension.text])
    points = [point + shift for point in dimension.points]
    if dimension.kind == "linear":
        foot = points[2] + dimension.along * dot(dimension.along, points[1] - points[2])
        defining = {"defpoint": foot, "defpoint2": points[0], "defpoint3": points[1]}
    else:
        centre, tip = points
        defining = {
            "defpoint": centre if dimension.kind == "radius" else 2 * centre - tip,
            "defpoint4": tip,
        }
    attributes = {key: _xy(point) for key, point in defining.items()} | {
        "layer": "DIMENSIONS",
        "dimstyle": style,
        "geometry": block.name,
        "dimtype": _TYPES[dimension.kind] | _OWN_BLOCK | _TEXT_MOVED,
        "text": dimension.pattern,
        "text_midpoint": _xy(complex(dimension.text.corners.mean()) + shift),
        "angle": math.degrees(cmath.phase(dimension.along)),
    }
    document.modelspace().new_entity("DIMENSION", attributes)


def sheet_dxf(sheet: Sheet) -> bytes:
    document = new_document()
    document.styles.add(FONT, font=FONT_FILE)
    document.header["$LWDISPLAY"] = 1
    for name, (thickness, dashes) in (
        PENS | {"TEXT": PENS["THIN"], "DIMENSIONS": PENS["THIN"]}
    ).items():
        if dashes:
            document.linetypes.add(
                name, [sum(dashes), *(np.array(dashes) * np.resize([1, -1], len(dashes)))]
            )
        document.layers.add(
            name, linetype=name if dashes else "Continuous", lineweight=round(100 * thickness)
        )
    space = document.modelspace()
    space.dxf.limmin, space.dxf.limmax = (0, 0), sheet.size
    document.set_modelspace_vport(sheet.size[1] * 1.1, (sheet.size[0] / 2, sheet.size[1] / 2))
    for figure, shift in sheet.figures:
        _add(space, shift, figure.strokes, figure.arrows, figure.texts)
        for dimension in figure.dimensions:
            _add_dimension(document, dimension, shift)
        for polygon, angle in figure.hatches:
            hatch = space.add_hatch(256, {"layer": "THIN"})
            hatch.set_pattern_fill("ANSI31", 256, angle=angle - 45, scale=HATCH_PITCH / 3.175)
            for ring in shapely.get_rings(polygon):
                hatch.paths.add_polyline_path(
                    [_xy(complex(x, y) + shift) for x, y in ring.coords[:-1]]
                )
    return to_bytes(document)
