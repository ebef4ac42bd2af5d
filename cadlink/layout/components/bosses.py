"""A flange boss, which holds a pin on a wall parallel to the motion: the ground's or the body's."""

from cadlink.layout.components import hardware
from cadlink.layout.components.flat_parts import screw_down
from cadlink.layout.components.pins import Seat
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import BODY_WALL, DATUM, Assembly, Footing, Slab
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes


def add_boss(assembly: Assembly, site: Site, sizes: Sizes, joint: str) -> Seat:
    link, at, screw = site.holder(joint), site.joints[joint], sizes.bolts(joint)[0]
    foot, side = (DATUM, 1) if link == "frame" else (BODY_WALL, -1)
    flange, own, pin = sizes.sheet(joint, 0.5), f"boss {joint}", f"pin {joint}"
    boss = hardware.boss(
        f"boss-{joint}", sizes.seat(0j, joint), sizes.pin, screw, flange, sizes.material
    )
    (hub, top), sunk = boss.profile[4], boss.profile[-1][1]
    assembly.thread(boss, link, at, foot, side)
    for radius, height in ((boss.radius, flange), (hub, top)):
        assembly.occupy(
            own, Shape(link, (at,), radius), foot, foot + side * height, own, pin, side=side
        )
    for hole in boss.holes:
        spot = Shape(link, (at + hole.centre,))
        screw_down(assembly, screw, spot, foot + side * flange, flange, side, own)
    holes = tuple((at + hole.centre, foot) for hole in boss.holes)
    assembly.footings.append(
        Footing(joint, link, screw.diameter, holes, at, None, boss, ((pin, link),))
    )
    return Seat(Slab(link, foot + (sunk if side > 0 else -top), top - sunk), own, "pin", side)
