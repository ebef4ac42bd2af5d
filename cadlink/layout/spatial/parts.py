"""The parts of an RSSR: each lever on a shaft in a clevis, and a rod between two rod ends."""

import math
from dataclasses import replace

import numpy as np

from cadlink.layout.components import hardware
from cadlink.layout.components.brackets import Stood, stand
from cadlink.layout.components.flat_parts import add_plate, bar
from cadlink.layout.components.pins import PLAY
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.geometry.outline import CentreLine
from cadlink.layout.model.assembly import Assembly, Level
from cadlink.layout.model.pieces import Hole, Strut, Turned
from cadlink.layout.model.site import Face
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.materials import BOUGHT_STEEL, PIN_STEEL
from cadlink.layout.stock.standards import BoltSize

# A rod end's proportions, in bore diameters, after ISO 12240-4 series K.
HOUSING, HOUSING_WIDTH, SHANK, SHANK_END, THREAD_DEPTH, BALL_FACE = 3.0, 1.125, 1.6, 4.5, 1.5, 1.6


def rod_end(screw: BoltSize) -> Strut:
    d = screw.diameter
    return Strut(
        name=f"rod-end-{d:g}",
        kind="rod end",
        material=BOUGHT_STEEL,
        description=(
            f"Rod end ISO 12240-4, bore {d:g}, female {screw.name}; lock with thread locker"
        ),
        made=False,
        body=((HOUSING_WIDTH * d * 0.95, 2 * d), (SHANK * d, SHANK_END * d)),
        eyes=(0,),
        eye=HOUSING * d,
        eye_bore=2 * d + 0.1,
        eye_width=HOUSING_WIDTH * d,
        tapped=(d, (THREAD_DEPTH + 0.5) * d),
    )


def _ball(screw: BoltSize) -> Turned:
    d, face = screw.diameter, BALL_FACE * screw.diameter
    sphere = [(d * math.cos(a), d * math.sin(a)) for a in np.radians(np.linspace(-52, 52, 9))]
    neck = sphere[0][0]
    return Turned(
        name=f"rod-end-ball-{d:g}",
        kind="bush",
        material=BOUGHT_STEEL,
        description=f"Ball of the rod end with two misalignment spacers, {2 * face:g} overall",
        made=False,
        profile=((d / 2, -face), (neck, -face), *sphere, (neck, face), (d / 2, face)),
    )


def tie_rod(screw: BoltSize, centres: float) -> Turned:
    d = screw.diameter
    length = round(centres - 2 * (SHANK_END - THREAD_DEPTH) * d, 1)
    return Turned(
        name="rod",
        kind="link",
        material=PIN_STEEL,
        description=f"Tie rod Ø{d:g}×{length:g}",
        notes=(
            f"Thread both ends {screw.name}, {2.5 * d:g} long.",
            f"Set the ball centres to {centres:.2f} at assembly.",
        ),
        profile=((0, 0), (d / 2, 0), (d / 2, length), (0, length)),
    )


def add_shaft(
    assembly: Assembly,
    sizes: Sizes,
    screw: BoltSize,
    link: str,
    ball: complex,
    wall: float,
    side: int,
    lift: float,
) -> Stood:
    """About the z axis, with the ball's centre at z = 0 and all else toward `side`.

    The bracket stands on the plane x = `wall`. `lift` is a spacer between ball and lever.
    """
    ground, moving = ("A0", "A") if link == "crank" else ("B0", "B")
    size, t, centre = sizes.pin, sizes.thickness, Level("datum")
    front = centre + side * (BALL_FACE * screw.diameter + lift)
    back = front + side * t
    holes = sizes.seat(0j, ground), Hole(ball, screw.diameter, moving, "H8")
    lever = bar(link, CentreLine((0j, ball)), holes, sizes)
    lever = replace(
        lever, notes=(f"Bond to its shaft at {ground} with a high-strength retaining compound.",)
    )
    add_plate(
        assembly,
        lever,
        link,
        front if side > 0 else back,
        ground,
        f"bolt {moving}",
        shape=Shape(link, (0j, ball), sizes.width / 2),
    )

    outer = centre + -side * BALL_FACE * screw.diameter
    bolt = hardware.bolt(screw, abs(back.offset - outer.offset))
    assembly.thread(_ball(screw), link, ball, centre, 1)
    assembly.thread(bolt, link, ball, outer, -side)
    assembly.thread(hardware.nut(screw), link, ball, back, side)
    if lift:
        tube = hardware.spacer(screw.diameter + 0.2, screw.head, lift, sizes.material)
        assembly.thread(tube, link, ball, front, -side)
    tip = outer + -side * bolt.z_span[0]
    assembly.occupy(
        f"the bolt at {moving}",
        Shape(link, (ball,), screw.nut * 0.58),
        outer + -side * screw.diameter,
        tip,
        f"bolt {moving}",
        moving,
        side=side,
    )

    face = Face(complex(wall, -1e4), complex(wall, 1e4))
    thick = sizes.raised(
        f"sheet {ground}", size.bush_lengths[0] if sizes.bushed else size.diameter / 2
    )
    stood = stand(ground, "frame", face, sizes.bearing(0j, ground), size.spacer, True, thick)
    stood = replace(
        stood, piece=replace(stood.piece, flat=max(stood.piece.flat, 3 * size.diameter))
    )
    sheet, half = stood.piece.thickness, stood.piece.inside / 2 + stood.piece.thickness
    spacing = math.ceil(
        abs(tip.offset - back.offset) + 3 * sizes.gap + 2
    )  # the nut passes the cheek
    middle = back + side * (spacing + PLAY + half)
    stood.add_to(assembly, middle, ground)
    assembly.thread(
        hardware.spacer(size.diameter + 0.2, size.spacer, spacing, sizes.material),
        link,
        0j,
        back,
        side,
    )
    if sizes.bushed:
        for low, _ in stood.piece.cheek_spans:
            assembly.thread(hardware.bush(size, sheet), "frame", 0j, middle + low, 1)
    washer = middle + side * (half + PLAY)
    ring = washer + side * size.washer.thickness
    shaft = hardware.pin(size, abs(ring.offset - front.offset), tail=3 * size.diameter)
    assembly.thread(shaft, link, 0j, front, side)
    assembly.thread(hardware.washer(size.washer), link, 0j, washer, side)
    assembly.thread(hardware.ring(size), link, 0j, ring, side)
    room = Shape(link, (0j,), max(size.washer.outside, size.head) / 2)
    assembly.occupy(
        f"shaft {ground}",
        room,
        front + -side * size.head_height,
        front + side * shaft.z_span[1],
        ground,
        side=side,
    )
    return stood
