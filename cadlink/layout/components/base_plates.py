"""Plates and bosses that carry ground pivots on a wall parallel to the motion, at z = 0."""

from collections.abc import Sequence

import numpy as np
import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import unit
from cadlink.layout.components import hardware
from cadlink.layout.components.flat_parts import in_own_frame
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.geometry.outline import Outline, Pulley
from cadlink.layout.model.assembly import Footing, Kit, Level, Slab
from cadlink.layout.model.pieces import Hole, Plate, placement
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import BoltSize


def gather_plate(
    kit: Kit, plate: Plate, link: str, low: Level, *owners: str, shapes: Sequence[Shape] = ()
) -> None:
    """Put in a plate drawn in the first position; its own frame starts at its first hole."""
    origin = plate.holes[0].centre
    along = unit(plate.holes[1].centre - origin) if len(plate.holes) > 1 else 1 + 0j
    if plate.slot or len(plate.holes) == 1:  # square to the slide
        first, second, *_ = (plate.slot or plate.outline).pulleys
        along = -1j * unit(second[0] - first[0])
    kit.add(in_own_frame(plate, origin, along), link, placement(origin, kit.z(low), along))
    for shape in shapes or [Shape.of(link, plate.outline.points(0.05), 0.05, filled=True)]:
        kit.occupy(f"the {plate.name}", shape, low, low + plate.thickness, *owners)


def _screw_down(
    kit: Kit,
    screw: BoltSize,
    link: str,
    at: complex,
    top: Level,
    clamped: float,
    side: int,
    *owners: str,
) -> None:
    kit.thread(hardware.washer(screw.washer), link, at, top, side, "")
    kit.thread(
        hardware.bolt(screw, clamped), link, at, top + side * screw.washer.thickness, side, ""
    )
    head = Shape(link, (at,), screw.washer.outside / 2)
    kit.occupy(
        f"a bolt head of the {owners[0]}", head, top, top + side * screw.height, *owners, side=side
    )


def gather_boss(kit: Kit, site: Site, sizes: Sizes, joint: str) -> Slab:
    """A boss on the wall or on the body; gives the length of it that holds the pin."""
    link, at, screw = site.holder(joint), site.joints[joint], sizes.bolts(joint)[0]
    foot, side = (Level("datum"), 1) if link == "frame" else (Level("body"), -1)
    flange = sizes.sheet(joint, 0.5)
    boss = hardware.boss(
        f"boss-{joint}", sizes.seat(0j, joint), sizes.pin, screw, flange, sizes.material
    )
    (hub, top), sunk, own = boss.profile[4], boss.profile[-1][1], f"boss {joint}"
    kit.thread(boss, link, at, foot, side, joint)
    kit.occupy(
        own, Shape(link, (at,), boss.radius), foot, foot + side * flange, own, joint, side=side
    )
    kit.occupy(own, Shape(link, (at,), hub), foot, foot + side * top, own, joint, side=side)
    for hole in boss.holes:
        _screw_down(kit, screw, link, at + hole.centre, foot + side * flange, flange, side, own)
    holes = tuple((at + hole.centre, foot) for hole in boss.holes)
    kit.footings.append(Footing(joint, link, screw.diameter, holes, at, None, boss, (joint,)))
    return Slab(link, foot + (sunk if side > 0 else -top), top - sunk)


def bolt_places(
    site: Site, sizes: Sizes, held: Sequence[Pulley], moving: Sequence[Shape]
) -> tuple[complex, complex]:
    """Two places for the frame's bolts, out of the obstacles and out of the way of `moving`."""
    seat = sizes.bolts("frame")[0].washer.outside / 2 + sizes.gap
    centres = np.array([centre for centre, _ in held])
    spread = abs(centres[:, None] - centres)
    first, last = centres[list(np.unravel_index(spread.argmax(), spread.shape))]
    along = unit(last - first) if spread.max() else 1 + 0j
    step = max(radius for _, radius in held) + seat
    solid = [p.shape.core for p in site.solid if p.shape.link == "frame" and p.endless]

    def usable(pair: tuple[complex, complex]) -> bool:
        plate = Outline.hull([*held, *((place, seat + step / 4) for place in pair)]).polygon
        return not shapely.intersects(plate, solid).any() and all(
            site.travel.is_clear(Shape("frame", (place,), seat), shape, 2 * sizes.gap)
            for place in pair
            for shape in moving
        )

    if not moving:
        pairs = [(first - along * step, last + along * step)]
        pairs += [
            (first + way * along * step - along * seat, last + way * along * step + along * seat)
            for way in (1j, -1j)
        ]
        pairs += [
            (first + 1j * along * step, last - 1j * along * step),
            (first - 1j * along * step, last + 1j * along * step),
        ]
    else:
        middle, headings = (first + last) / 2, along * 1j * np.exp(2j * np.pi * np.arange(12) / 12)
        pairs = [
            (
                middle + heading * complex(distance, half),
                middle + heading * complex(distance, -half),
            )
            for distance in np.geomspace(2 * step, 6 * site.longest + 4 * step, 40)
            for half in [max(0.12 * distance, 1.2 * seat)]
            for heading in headings
            if all(
                abs(middle + heading * complex(distance, y) - c) > r + seat
                for y in (half, -half)
                for c, r in held
            )
        ]
    for pair in pairs:
        if usable(pair):
            return complex(pair[0]), complex(pair[1])
    raise NoDesign("the frame's plate finds no room for its bolts; give the ground pivots [mounts]")


def gather_frame(
    kit: Kit,
    sizes: Sizes,
    plates: Sequence[tuple[str, list[Hole], Outline | None, list[Pulley]]],
    places: tuple[complex, complex],
) -> None:
    """A base on stand-offs and perhaps a cover beyond it, each as (layer, bores, slot, extent)."""
    screw, thickness = sizes.bolts("frame")[0], sizes.thickness
    rim = max(1.2 * screw.hole, screw.hole / 2 + sizes.process.web(thickness), sizes.width / 2)
    bolts = [Hole(place, screw.hole, "bolt") for place in places]
    below, carried = Level("datum"), list[str]()
    for layer, bores, slot, extent in plates:
        name = "guide" if slot else layer
        plate = Plate(
            name=name,
            kind="bracket",
            material=sizes.material,
            description=f"{name.capitalize()} plate, {thickness:g} thick",
            outline=Outline.hull([*extent, *((place, float(np.ceil(rim))) for place in places)]),
            thickness=thickness,
            holes=(*bores, *bolts),
            slot=slot,
        )
        labels = [bore.label for bore in bores] + (["slide"] if slot else [])
        gather_plate(kit, plate, "frame", Level(layer), "frame", *labels)
        kit.keep_apart(below, Level(layer), 2 * sizes.gap, 1)
        length = kit.z(Level(layer)) - kit.z(below)
        for place in places:
            tube = hardware.spacer(
                screw.hole, screw.washer.outside, length, sizes.material, "stand-off"
            )
            kit.thread(tube, "frame", place, below, 1, "")
            kit.occupy(
                "a stand-off", Shape("frame", (place,), tube.radius), below, Level(layer), "frame"
            )
        below, carried = Level(layer, thickness), carried + labels
    for place in places:
        _screw_down(kit, screw, "frame", place, below, kit.z(below), 1, "frame")
    holes = tuple((place, Level("datum")) for place in places)
    middle = (places[0] + places[1]) / 2
    kit.footings.append(
        Footing("frame", "frame", screw.diameter, holes, middle, None, plate, tuple(carried))
    )
