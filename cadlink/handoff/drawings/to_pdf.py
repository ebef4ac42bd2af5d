"""Sheets as one PDF, each page the size of its paper, with text that can be searched."""

import cmath
import datetime
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from cadlink.handoff.drawings.figure import Figure, Stroke
from cadlink.handoff.drawings.lettering import CAP_HEIGHT, font
from cadlink.handoff.drawings.pens import HATCH_PITCH, PENS
from cadlink.handoff.drawings.sheet import Sheet
from cadlink.kinematics.plane import as_rows
from cadlink.layout.geometry.outline import Edge


def _trace(path: Any, points: Iterable[complex]) -> None:
    for index, point in enumerate(points):
        if index == 0:
            path.moveTo(point.real, point.imag)
        else:
            path.lineTo(point.real, point.imag)


def _hatching(polygon: shapely.Polygon, angle: int) -> list[Stroke]:
    along = cmath.exp(1j * math.radians(angle))
    z = shapely.get_coordinates(polygon) @ np.array([1, 1j]) / along
    levels = (
        1j
        * np.arange(math.ceil(z.imag.min() / HATCH_PITCH), z.imag.max() / HATCH_PITCH)
        * HATCH_PITCH
    )
    lines = shapely.linestrings(
        as_rows(np.c_[z.real.min() + levels, z.real.max() + levels] * along)
    )
    inside = shapely.get_parts(shapely.intersection(polygon, lines))
    return [
        Stroke(tuple(complex(*xy) for xy in line.coords), "THIN") for line in inside if line.length
    ]


def _draw(canvas: Canvas, figure: Figure) -> None:
    strokes = figure.strokes + [stroke for d in figure.dimensions for stroke in d.strokes]
    strokes += [stroke for hatch in figure.hatches for stroke in _hatching(*hatch)]
    for layer, (thickness, dashes) in PENS.items():
        if not (own := [stroke.path for stroke in strokes if stroke.layer == layer]):
            continue
        path = canvas.beginPath()
        for item in own:
            if isinstance(item, Edge) and item.sweep:
                (x, y), r = (item.centre.real, item.centre.imag), item.radius
                path.arc(
                    x - r,
                    y - r,
                    x + r,
                    y + r,
                    math.degrees(cmath.phase(item.start - item.centre)),
                    math.degrees(item.sweep),
                )
            else:
                _trace(path, (item.start, item.end) if isinstance(item, Edge) else item)
        canvas.setLineWidth(thickness)
        canvas.setDash(list(dashes))
        canvas.drawPath(path)
    for corners in figure.arrows + [corners for d in figure.dimensions for corners in d.arrows]:
        _trace(path := canvas.beginPath(), corners)
        canvas.drawPath(path, stroke=0, fill=1)
    for text in figure.texts + [d.text for d in figure.dimensions if d.text]:
        line = canvas.beginText()
        line.setFont(font(), text.height / CAP_HEIGHT)
        c, s = text.along.real, text.along.imag
        line.setTextTransform(c, s, -s, c, text.at.real, text.at.imag)
        line.textOut(text.text)
        canvas.drawText(line)


def sheets_pdf(sheets: Sequence[Sheet], title: str, date: datetime.date) -> bytes:
    stream = io.BytesIO()
    canvas = Canvas(stream, invariant=1, pageCompression=1, initialFontName=font())
    canvas.setTitle(title)
    canvas.setAuthor("")
    canvas.setSubject("Drawings; print at 100 %")
    canvas.setCreator("cadlink")
    canvas.setDateFormatter(lambda *_: f"D:{date:%Y%m%d}000000Z")
    canvas.setViewerPreference("PrintScaling", "None")
    for sheet in sheets:
        canvas.setPageSize((sheet.size[0] * mm, sheet.size[1] * mm))
        canvas.bookmarkPage(sheet.name)
        canvas.addOutlineEntry(sheet.name, sheet.name)
        canvas.scale(mm, mm)
        canvas.setLineJoin(1)
        for figure, shift in sheet.figures:
            canvas.saveState()
            canvas.translate(shift.real, shift.imag)
            _draw(canvas, figure)
            canvas.restoreState()
        canvas.showPage()
    canvas.save()
    return stream.getvalue()
