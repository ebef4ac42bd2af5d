"""The parts along each pin, from its head to its circlip."""

from cadlink.layout.components import hardware
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import Joint, Kit, Level, Slab
from cadlink.layout.model.pieces import Bracket, Turned
from cadlink.layout.model.sizes import Sizes

PLAY = 0.1  # on each side of a link


def least_spacer(sizes: Sizes) -> float:
    return 2 * sizes.gap


def _spacer(sizes: Sizes, length: float, role: str = "spacer") -> Turned:
    size = sizes.pin
    return hardware.spacer(round(size.diameter + 0.2, 1), size.spacer, length, sizes.material, role)


def _pin(
    kit: Kit, sizes: Sizes, name: str, at: complex, link: str, head: Level, end: Level, side: int
) -> None:
    """The pin, with a washer and a circlip that leave `PLAY` beyond `end`."""
    size = sizes.pin
    ring = end + side * (PLAY + size.washer.thickness)
    kit.thread(hardware.pin(size, abs(kit.z(ring) - kit.z(head))), link, at, head, side, name)
    kit.thread(hardware.washer(size.washer), link, at, end + side * PLAY, side, name)
    kit.thread(hardware.ring(size), link, at, ring, side, name)
    top, tip = head + -side * size.head_height, ring + side * hardware.pin_end(size)
    kit.occupy(
        f"the head of pin {name}", Shape(link, (at,), size.head / 2), top, head, name, side=side
    )
    radius = max(size.washer.outside, size.ring_room) / 2
    kit.occupy(f"the circlip of pin {name}", Shape(link, (at,), radius), end, tip, name, side=side)


def _bearing(kit: Kit, sizes: Sizes, name: str, at: complex, runner: Slab) -> float:
    """Put in the bush, if there is one, and give the length that bears."""
    if not sizes.bushed:
        return sizes.thickness
    bush = hardware.bush(sizes.pin, sizes.thickness)
    length = bush.z_span[1]
    kit.thread(bush, runner.link, at, runner.low + (runner.thickness - length) / 2, 1, name)
    return length


def overhung(
    kit: Kit,
    sizes: Sizes,
    name: str,
    at: complex,
    carrier: Slab,
    runner: Slab,
    side: int,
    seat_size: str = "thickness",
) -> None:
    """A pin held in one plate, with the runner toward `side` of it. A stop has a sleeve instead."""
    near, far, stop = carrier.face(side), runner.face(-side), name == "stop"
    kit.keep_apart(near, far, least_spacer(sizes), side)
    gap = abs(kit.z(far) - kit.z(near))
    end = runner.face(side) + side * sizes.gap * stop
    _pin(kit, sizes, name, at, carrier.link, carrier.face(-side), end, side)
    reach = end if stop else far
    length = abs(kit.z(reach) - kit.z(near)) - PLAY * (not stop)
    kit.thread(
        _spacer(sizes, length, "sleeve" if stop else "spacer"), carrier.link, at, near, side, name
    )
    shape = Shape(carrier.link, (at,), sizes.pin.spacer / 2)
    kit.occupy(f"pin {name}", shape, near, reach, name, side=side)
    bearing = runner.thickness if stop else _bearing(kit, sizes, name, at, runner)
    gap += (runner.thickness - sizes.thickness) / 2
    kit.joints.append(Joint(name, at, bearing, carrier.thickness, gap, True, seat_size))


def in_clevis(
    kit: Kit,
    sizes: Sizes,
    name: str,
    at: complex,
    link: str,
    clevis: Bracket,
    runner: Slab,
    seat_size: str,
) -> None:
    """A pin through both cheeks, with the runner held midway by two spacers."""
    middle, inside = runner.low + runner.thickness / 2, clevis.inside / 2
    outside, gap = inside + clevis.thickness, inside - runner.thickness / 2
    slack = 0.4  # a bent channel comes out up to this much wider than drawn
    _pin(kit, sizes, name, at, link, middle + -outside, middle + (outside + slack), 1)
    if name == "stop":
        kit.thread(
            _spacer(sizes, 2 * inside - 2 * PLAY, "sleeve"),
            link,
            at,
            middle + (PLAY - inside),
            1,
            name,
        )
    else:
        for side in (1, -1):
            kit.thread(_spacer(sizes, gap - PLAY), link, at, middle + -side * inside, side, name)
    kit.occupy(
        f"pin {name}",
        Shape(link, (at,), sizes.pin.spacer / 2),
        middle + -inside,
        middle + inside,
        name,
    )
    bearing = runner.thickness if name == "stop" else _bearing(kit, sizes, name, at, runner)
    kit.joints.append(Joint(name, at, bearing, clevis.thickness, gap, False, seat_size))
