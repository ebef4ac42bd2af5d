"""The gas spring with its ball studs, in the layer beside its link."""

from dataclasses import replace

from cadlink.kinematics.plane import Poses, unit
from cadlink.layout.components import hardware
from cadlink.layout.components.brackets import Stood
from cadlink.layout.components.gas_spring.force import GasSpring
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import Kit, Slab
from cadlink.layout.model.pieces import Strut, placement
from cadlink.layout.stock.materials import BOUGHT_STEEL
from cadlink.layout.stock.standards import BOLTS

_HOLLOW = replace(BOUGHT_STEEL, density=4.5e-6)


def spring_poses(spring: GasSpring, link: Poses) -> dict[str, Poses]:
    """The poses of the half at the fixed end and of the half at the link."""
    span = spring.span(link)
    rotation = unit(span) / unit(spring.moving_end - spring.fixed_end)
    return {
        "spring fixed": Poses(rotation, spring.fixed_end * (1 - rotation)),
        "spring moving": Poses(rotation, spring.fixed_end + span - rotation * spring.moving_end),
    }


def gather_spring(
    kit: Kit, spring: GasSpring, bracket: Stood, arm: Slab, side: int, suffix: str
) -> None:
    """`suffix` tells this spring's poses in the travel from those of others that were tried."""
    size, screw = spring.size, BOLTS[spring.size.thread]
    face, sheet = arm.face(side), bracket.piece.thickness
    bracket.toward(-side).gather(kit, face + -side * sheet / 2, "spring")
    axis = face + side * hardware.stud_height(size)
    for link, at, plate in (
        ("frame", spring.fixed_end, sheet),
        (arm.link, spring.moving_end, arm.thickness),
    ):
        stud, back = hardware.ball_stud(size, plate), face + -side * plate
        kit.thread(stud, link, at, face, side, "spring")
        kit.thread(hardware.nut(screw), link, at, back, -side, "spring")
        room = Shape(link, (at,), screw.nut * 0.58)
        kit.occupy(
            "a ball stud",
            room,
            face + side * stud.z_span[0],
            axis,
            "spring",
            f"stud {link}",
            side=side,
        )

    # The rod points down when closed, so that oil wets its seal.
    ends = [("spring fixed", spring.fixed_end), ("spring moving", spring.moving_end)]
    (tube_link, start), (rod_link, end) = sorted(ends, key=lambda entry: -entry[1].imag)
    along, eye = unit(end - start), size.ball + 7
    tube_end, rod_length = (
        spring.extended - spring.stroke - eye,
        min(spring.stroke + eye, abs(end - start)),
    )
    strut = Strut(
        name="gas-spring",
        kind="spring",
        material=_HOLLOW,
        description=(
            f"Gas spring {size.rod:g}/{size.tube:g}, F1 "
            f"{spring.force:g} N, stroke {spring.stroke:g}, "
            f"{spring.extended:g} extended between ball sockets Ø{size.ball:g}"
        ),
        made=False,
        eyes=(0, abs(end - start)),
        body=(
            (size.rod, eye),
            (size.tube, min(tube_end, abs(end - start) - eye)),
            (size.rod, abs(end - start)),
        ),
        eye=eye,
        eye_bore=size.ball + 0.2,
        eye_width=size.ball,
    )
    kit.add(strut, "spring", placement(start, kit.z(axis), along), "spring")
    for link, ends_of, radius in (
        (tube_link, (start, start + along * tube_end), size.tube / 2),
        (rod_link, (end - along * rod_length, end), eye / 2),
    ):
        shape = Shape(link + suffix, ends_of, max(radius, eye / 2))
        kit.occupy("the gas spring", shape, axis + -size.tube / 2, axis + size.tube / 2, "spring")
