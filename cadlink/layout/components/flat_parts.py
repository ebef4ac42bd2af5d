"""Flat parts and the screws that hold them down."""

from collections.abc import Sequence
from dataclasses import replace

from cadlink.kinematics.plane import unit
from cadlink.layout.components import hardware
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.geometry.outline import CentreLine, Pulley
from cadlink.layout.geometry.skeleton import skeleton_outline
from cadlink.layout.model.assembly import Assembly, Level
from cadlink.layout.model.pieces import Hole, Plate, placement
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import BoltSize


def bar(
    name: str, line: CentreLine, holes: Sequence[Hole], sizes: Sizes, lugs: Sequence[Pulley] = ()
) -> Plate:
    """A link with a hole at each end of its centre line, and perhaps more on lugs."""
    centres, form = abs(line.corners[-1] - line.corners[0]), "Shaped" if line.radii else "Straight"
    return Plate(
        name=name,
        kind="link",
        material=sizes.material,
        description=f"{form} link {sizes.width:g}×{sizes.thickness:g}, centres {centres:.2f}",
        outline=skeleton_outline([line], sizes.width, lugs),
        thickness=sizes.thickness,
        holes=tuple(holes),
        centre_line=line,
        width=sizes.width,
    )


def add_plate(
    assembly: Assembly,
    plate: Plate,
    link: str,
    low: Level,
    *owners: str,
    shape: Shape | None = None,
) -> None:
    """Put in a plate drawn in the first position; its own frame starts at its first hole."""
    origin = plate.holes[0].centre
    if plate.slots:
        start, end = plate.slots[0].axis
        along = unit(end - start)
    elif len(plate.holes) > 1:
        along = unit(plate.holes[1].centre - origin)
    else:
        start, end = plate.outline.axis
        along = unit(end - start)
    own = replace(
        plate,
        outline=plate.outline.in_frame(origin, along),
        holes=tuple(replace(hole, centre=(hole.centre - origin) / along) for hole in plate.holes),
        windows=tuple(window.in_frame(origin, along) for window in plate.windows),
        slots=tuple(slot.in_frame(origin, along) for slot in plate.slots),
        centre_line=plate.centre_line and plate.centre_line.in_frame(origin, along),
    )
    assembly.add(own, link, placement(origin, assembly.z(low), along))
    shape = shape or Shape.of(link, plate.outline.points(0.05), 0.05, filled=True)
    assembly.occupy(f"the {plate.name}", shape, low, low + plate.thickness, *owners, main=True)


def screw_down(
    assembly: Assembly,
    screw: BoltSize,
    spot: Shape,
    top: Level,
    clamped: float,
    side: int,
    owner: str,
) -> None:
    """A screw and its washer at `spot`, with the head toward `side` of `top`."""
    link, (at,) = spot.link, spot.points
    assembly.thread(hardware.washer(screw.washer), link, at, top, side)
    assembly.thread(
        hardware.bolt(screw, clamped), link, at, top + side * screw.washer.thickness, side
    )
    head = replace(spot, pad=screw.washer.outside / 2)
    assembly.occupy(
        f"a bolt head of the {owner}", head, top, top + side * screw.height, owner, side=side
    )


def stand_off(
    assembly: Assembly,
    sizes: Sizes,
    screw: BoltSize,
    spot: Shape,
    low: Level,
    high: Level,
    owner: str,
) -> None:
    length = assembly.distance(low, high)
    tube = hardware.spacer(screw.hole, screw.washer.outside, length, sizes.material, "stand-off")
    assembly.keep_apart(low, high, 2 * sizes.gap, 1)
    assembly.thread(tube, spot.link, spot.points[0], low, 1)
    assembly.occupy("a stand-off", replace(spot, pad=tube.radius), low, high, owner)
