"""Flat parts: bars along a centre line, and plates that wrap round their holes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import cross, dot, unit
from cadlink.layout.geometry.outline import CentreLine, Edge, Outline, Pulley
from cadlink.layout.model.pieces import Hole, Plate
from cadlink.layout.stock.materials import Material


def lug_room(offset: Any, radius: float, width: float) -> Any:
    """Half the length of straight edge that a lug takes, at this offset from the centre line."""
    return radius + width / 2 + 0.6 * np.maximum(abs(offset) + radius - width / 2, 0)


def _lug(straight: Edge, lug: Hole, radius: float, width: float) -> list[Pulley]:
    """The pulleys of a lug on the right of a straight, if it stands there."""
    along = unit(straight.end - straight.start)
    station, offset = (
        dot(along, lug.centre - straight.start),
        -cross(along, lug.centre - straight.start),
    )
    room = lug_room(offset, radius, width)
    if offset <= 0 or offset + radius <= width / 2 or not room <= station <= straight.length - room:
        return []
    fillets = [straight.start + along * complex(station + way * room, -width) for way in (-1, 1)]
    return [(fillets[0], -width / 2), (lug.centre, radius), (fillets[1], -width / 2)]


def bar_outline(
    line: CentreLine, width: float, lug: Hole | None = None, lug_radius: float = 0
) -> Outline:
    """A bar of constant width with round eyes, and a lobe for a hole that lies off it."""
    pulleys: list[Pulley] = []
    carried = lug is None
    for way in (line, CentreLine(line.corners[::-1], line.radii[::-1])):
        pulleys.append((way.corners[0], width / 2))
        for edge in way.edges:
            if edge.sweep:
                pulleys.append(
                    (edge.centre, float(np.copysign(edge.radius, edge.sweep)) + width / 2)
                )
            elif lug and not carried and (lobe := _lug(edge, lug, lug_radius, width)):
                pulleys += lobe
                carried = True
    outline = Outline(tuple(pulleys))
    if lug and not carried:
        hole = shapely.Point(lug.centre.real, lug.centre.imag).buffer(lug.diameter * 0.6)
        carried = outline.polygon.contains(hole)
    if not carried or not outline.polygon.is_valid:
        raise NoDesign(
            "the link cannot carry that shape or lug; move the lug beside a straight stretch"
        )
    return outline


def in_own_frame(plate: Plate, origin: complex, along: complex) -> Plate:
    return replace(
        plate,
        outline=plate.outline.in_frame(origin, along),
        holes=tuple(replace(hole, centre=(hole.centre - origin) / along) for hole in plate.holes),
        windows=tuple(window.in_frame(origin, along) for window in plate.windows),
        slot=plate.slot and plate.slot.in_frame(origin, along),
        centre_line=plate.centre_line and plate.centre_line.in_frame(origin, along),
    )


def bar(
    name: str,
    line: CentreLine,
    width: float,
    thickness: float,
    holes: Sequence[Hole],
    material: Material,
    lug_radius: float = 0,
) -> Plate:
    """A link with a hole at each end of its centre line, and perhaps a third on a lug."""
    centres = abs(line.corners[-1] - line.corners[0])
    return Plate(
        name=name,
        kind="link",
        material=material,
        description=(
            f"{'Shaped' if line.radii else 'Straight'} link "
            f"{width:g}×{thickness:g}, centres {centres:.2f}"
        ),
        outline=bar_outline(line, width, holes[2] if len(holes) > 2 else None, lug_radius),
        thickness=thickness,
        holes=tuple(holes),
        centre_line=line,
        width=width,
    )


def triangle_window(corners: Sequence[complex], width: float) -> tuple[Outline, ...]:
    """The opening that leaves a large triangular plate as three bars of this width."""
    z = np.array(corners)
    opposite = abs(np.roll(z, 1) - np.roll(z, -1))
    inradius = abs(cross(z[1] - z[0], z[2] - z[0])) / opposite.sum()
    if inradius < 1.5 * width:
        return ()
    centre = (opposite * z).sum() / opposite.sum()
    return (
        Outline.hull(
            (complex(centre + (p - centre) * (1 - width / inradius)), width / 2) for p in z
        ),
    )
