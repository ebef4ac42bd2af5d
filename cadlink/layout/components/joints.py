"""Each joint of a draft: which part holds its pin, and which parts turn on it."""

from collections.abc import Iterator
from dataclasses import replace

from cadlink.layout.components.base_plates import LAYERS
from cadlink.layout.components.bosses import add_boss
from cadlink.layout.components.draft import Draft
from cadlink.layout.components.pins import Pin, Seat
from cadlink.layout.components.slides import Guide
from cadlink.layout.model.assembly import Assembly, Carried, Level, Slab


def holder(draft: Draft, joint: str) -> str:
    """The link in which a pin is fixed: the frame, the body, or the plate nearest the frame."""
    site, links = draft.site, draft.site.linkage.pins[joint]
    if "frame" in links or joint in site.mounts:
        return site.holder(joint)

    def fitness(link: str) -> tuple[int, int]:
        leaves = sum(joint in leaf.points for leaf in draft.leaves.get(link, ()))
        return -leaves, site.linkage.steps_from_frame[link]

    return min(links, key=fitness)


def block_level(draft: Draft, guide: Guide) -> Level:
    if guide.slide.host != "frame":
        return Level(draft.leaves[guide.slide.host][-1].layer)
    return Level(guide.source) if draft.covered else LAYERS[1]


def slabs_at(draft: Draft, joint: str) -> list[Slab]:
    leaves = [leaf for own in draft.leaves.values() for leaf in own if joint in leaf.points]
    blocks = [guide for guide in draft.guides if joint in guide.pins]
    return [
        *(draft.slab(leaf) for leaf in leaves),
        *(guide.slab(draft.sizes, block_level(draft, guide)) for guide in blocks),
    ]


def seats(assembly: Assembly, draft: Draft, joint: str) -> Iterator[Seat]:
    """What holds a pin in a bracket or in the base plates, on each side that is still open."""
    link, owner, own = draft.site.holder(joint), f"seat {joint}", Level(f"mount {joint}")
    if joint not in draft.brackets:
        assert draft.base
        for side in draft.base.sides(assembly, owner):
            yield Seat(Slab(link, LAYERS[side], draft.sizes.thickness), owner, side=side)
        return
    piece, size = draft.brackets[joint].piece, f"sheet {joint}"
    if piece.side:
        for side in assembly.sides(owner):
            yield Seat(Slab(link, own, piece.thickness), owner, size, side)
    else:
        slabs, outside = slabs_at(draft, joint), piece.inside + 2 * piece.thickness
        middle = slabs[0].middle if len(slabs) == 1 else own
        yield Seat(Slab(link, middle + -outside / 2, outside), owner, size, clevis=piece)


def _hung_beyond(assembly: Assembly, draft: Draft, joint: str, seat: Slab) -> tuple[Carried, ...]:
    """The loads on the webs or outriggers that a pin bears, each at its greatest arm."""
    leaves, pins = draft.leaves.get(seat.link, ()), draft.site.linkage.pins
    starting = [k for k, leaf in enumerate(leaves) if joint == next(iter(leaf.points), None)]
    if seat.link == "frame":
        webs = [leaves[k] for k in starting]
    else:
        webs = [leaf for k in starting if k for leaf in leaves[k:]]
    further = dict.fromkeys(j for web in webs for j in web.points if j in pins and j != joint)

    def arm(slabs: list[Slab]) -> float:
        return max(assembly.distance(seat.middle, s.middle) for s in slabs) - seat.thickness / 2

    loads = [Carried(f"pin {j}", seat.link, arm(slabs_at(draft, j))) for j in further]
    if webs and seat.link != "frame":
        loads.append(Carried("others", seat.link, arm([draft.slab(web) for web in webs])))
    return tuple(loads)


def _add_joint(assembly: Assembly, draft: Draft, joint: str) -> None:
    site, sizes, source = draft.site, draft.sizes, f"pin {joint}"
    slabs, link = slabs_at(draft, joint), holder(draft, joint)
    slides = tuple(guide.source for guide in draft.guides if joint in guide.pins)

    def add(seat: Seat, beyond: tuple[Carried, ...] = ()) -> None:
        links = [slab for slab in slabs if slab is not seat.slab]
        Pin(joint, site.joints[joint], source, seat, links, slides, beyond=beyond).add_to(
            assembly, sizes
        )

    if joint in site.mounts and site.mounts[joint].wall:
        add(add_boss(assembly, site, sizes, joint))
    elif joint in draft.outriggers:
        add(Seat(next(slab for slab in slabs if slab.low.layer == f"arm to {joint}"), source))
    elif link == "frame" or joint in site.mounts:
        carries = ((source, link), *((b.source, b.link) for b in draft.bores_beside(joint)))
        for seat in seats(assembly, draft, joint):
            if bracket := draft.brackets.get(joint):
                bracket = bracket.toward(-seat.side) if seat.side else bracket
                bracket.add_to(assembly, seat.slab.middle, source, seat.owner, carries=carries)
            add(seat, _hung_beyond(assembly, draft, joint, seat.slab))
    else:
        own = next(slab for slab in slabs if slab.link == link)
        add(Seat(own, source), _hung_beyond(assembly, draft, joint, own))


def _add_slide(assembly: Assembly, draft: Draft, guide: Guide) -> None:
    sizes, level = draft.sizes, block_level(draft, guide)
    if level.layer == guide.source and draft.base:
        for side in draft.base.sides(assembly, guide.source):
            assembly.require(((level, LAYERS[side]), (LAYERS[side], level)))
    is_held = guide.is_shoe or holder(draft, guide.slide.at) == guide.slide.block
    guide.add_to(assembly, sizes, level, is_held)
    if guide.is_shoe:
        plate, shoe = draft.slab(draft.leaves[guide.slide.block][-1]), guide.slab(sizes, level)
        arm = assembly.distance(plate.middle, shoe.middle) - plate.thickness / 2
        half = Carried(guide.source, shoe.link, arm, 0.5, guide.length - guide.width)
        for name, at in guide.pins.items():
            pin = Pin(name, at, f"pin {name}", Seat(plate, f"pin {name}"), [shoe], (guide.source,))
            replace(pin, loads=(half,)).add_to(assembly, sizes)


def add_joints(assembly: Assembly, draft: Draft) -> None:
    for guide in draft.guides:
        _add_slide(assembly, draft, guide)
    for joint in draft.site.linkage.pins:
        _add_joint(assembly, draft, joint)
