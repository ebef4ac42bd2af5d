"""A sheet as DXF. The part is at true size, and the frame and lettering are scaled round it.

Some programs draw dimensions afresh and ignore their style's scale factor. At true size they still
show the right number, and a dimension in a view of another scale carries its number as text.
"""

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
from cadlink.layout.geometry.outline import Edge

_TYPES = {"linear": 0, "diameter": 3, "radius": 4}
_OWN_BLOCK, _TEXT_MOVED = 32, 128
_LINE_TYPES = {"CENTRE": "CENTER", "BEND": "DASHDOT"}  # the names that CAD programs know
_STYLE = {"dimtxt": HEIGHT, "dimasz": ARROW, "dimexe": 1.5, "dimexo": 0.8, "dimgap": 1.0}
_NUMBERS = {"dimtad": 1, "dimdec": 2, "dimzin": 8, "dimdsep": ord("."), "dimtih": 0, "dimtoh": 0}


class _Writer:
    """Takes paper millimetres within the figure at `shift`."""

    def __init__(self, sheet: Sheet) -> None:
        self.scale, self.shift = sheet.scale, 0j
        self.document: Any = new_document()
        self.space, header = self.document.modelspace(), self.document.header
        self.document.styles.add(FONT, font=FONT_FILE)
        self.style = _STYLE | _NUMBERS | {"dimscale": 1 / sheet.scale}
        for name, value in (self.style | {"ltscale": 1 / sheet.scale, "lwdisplay": 1}).items():
            header[f"${name.upper()}"] = value
        for name, (thickness, dashes) in (
            PENS | dict.fromkeys(("TEXT", "DIMENSIONS"), PENS["THIN"])
        ).items():
            line_type = _LINE_TYPES.get(name, name) if dashes else "Continuous"
            if dashes:
                signed = np.array(dashes) * np.resize([1, -1], len(dashes))
                self.document.linetypes.add(line_type, [sum(dashes), *signed])
            self.document.layers.add(name, linetype=line_type, lineweight=round(100 * thickness))
        across, up = self.space.dxf.limmax = self.xy(complex(*sheet.size))
        self.document.set_modelspace_vport(up * 1.1, (across / 2, up / 2))

    def at(self, point: complex) -> complex:
        return (point + self.shift) / self.scale

    def xy(self, point: complex) -> tuple[float, float]:
        return round(float(self.at(point).real), 6), round(float(self.at(point).imag), 6)

    def marks(
        self,
        space: Any,
        strokes: Iterable[Stroke],
        arrows: Iterable[tuple[complex, ...]],
        texts: Iterable[Text],
    ) -> None:
        for stroke in strokes:
            path, layer = stroke.path, {"layer": stroke.layer}
            if not isinstance(path, Edge):
                if len(path) == 2:
                    space.add_line(*map(self.xy, path), layer)
                else:
                    space.add_lwpolyline(map(self.xy, path), "xy", dxfattribs=layer)
            elif path.sweep == TURN:
                space.add_circle(self.xy(path.centre), path.radius / self.scale, layer)
            else:
                placed = Edge(
                    self.at(path.start), self.at(path.end), self.at(path.centre), path.sweep
                )
                add_edge(space, placed, stroke.layer)
        for corners in arrows:  # a solid's last two corners are stored crosswise
            space.add_solid(list(map(self.xy, corners[:2] + corners[:1:-1])), {"layer": "THIN"})
        for text in texts:
            space.add_text(
                plain(text.text),
                height=text.height / self.scale,
                rotation=math.degrees(cmath.phase(text.along)),
                dxfattribs={"layer": "TEXT", "style": FONT, "insert": self.xy(text.at)},
            )

    def dimension(self, dimension: Dimension) -> None:
        assert dimension.text
        factor, points = self.scale / dimension.scale, dimension.points
        if (style := f"ISO-x{factor:g}") not in self.document.dimstyles:
            self.document.dimstyles.new(style, self.style | {"dimlfac": factor, "dimtxsty": FONT})
        # The block is drawn here, not by ezdxf, so that its text is where it was found to be clear.
        block = self.document.blocks.new_anonymous_block(type_char="D")
        self.marks(block, dimension.strokes, dimension.arrows, [dimension.text])
        if dimension.kind == "linear":
            foot = points[2] + dimension.along * dot(dimension.along, points[1] - points[2])
            defining = {"defpoint": foot, "defpoint2": points[0], "defpoint3": points[1]}
        else:
            centre, tip = points
            start = centre if dimension.kind == "radius" else 2 * centre - tip
            defining = {"defpoint": start, "defpoint4": tip}
        defining["text_midpoint"] = complex(dimension.text.corners.mean())
        attributes = {key: self.xy(point) for key, point in defining.items()} | {
            "layer": "DIMENSIONS",
            "dimstyle": style,
            "geometry": block.name,
            "dimtype": _TYPES[dimension.kind] | _OWN_BLOCK | _TEXT_MOVED,
            "text": dimension.pattern if factor == 1 else dimension.wording,
            "angle": math.degrees(cmath.phase(dimension.along)),
        }
        self.space.new_entity("DIMENSION", attributes)

    def hatch(self, polygon: shapely.Polygon, angle: int) -> None:
        hatch = self.space.add_hatch(256, {"layer": "THIN"})
        hatch.set_pattern_fill(
            "ANSI31", 256, angle=angle - 45, scale=HATCH_PITCH / 3.175 / self.scale
        )
        for ring in shapely.get_rings(polygon):
            hatch.paths.add_polyline_path([self.xy(complex(*xy)) for xy in ring.coords[:-1]])


def sheet_dxf(sheet: Sheet) -> bytes:
    writer = _Writer(sheet)
    for figure, shift in sheet.figures:
        writer.shift = shift
        writer.marks(writer.space, figure.strokes, figure.arrows, figure.texts)
        for dimension in figure.dimensions:
            writer.dimension(dimension)
        for polygon, angle in figure.hatches:
            writer.hatch(polygon, angle)
    return to_bytes(writer.document)


def sheet_files(sheets: Iterable[Sheet]) -> dict[str, bytes]:
    return {f"drawings/{sheet.name}.dxf": sheet_dxf(sheet) for sheet in sheets}
