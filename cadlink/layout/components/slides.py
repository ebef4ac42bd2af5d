"""A sliding joint: a block in a slot, kept in it by a disc on each side."""

import math
from dataclasses import dataclass

from cadlink.kinematics.plane import dot
from cadlink.layout.components import hardware
from cadlink.layout.components.base_plates import gather_plate
from cadlink.layout.components.pins import PLAY
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.geometry.outline import Outline, Pulley
from cadlink.layout.model.assembly import Kit, Level, Slab
from cadlink.layout.model.pieces import Plate
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import SHEETS, at_least

BLOCK_LENGTH = 1.5  # in its widths


@dataclass(frozen=True)
class Guide:
    slot: Outline
    extent: list[Pulley]  # what the plate round the slot must cover
    block_width: float
    rail: float


def guide(site: Site, sizes: Sizes) -> Guide:
    slide = site.mechanism.slide
    assert slide
    places = site.travel.relative(slide.block, slide.host).carry(slide.centre)
    stations = dot(slide.direction, places - slide.centre)
    bore = sizes.bearing(0j, "").diameter
    block = math.ceil(max(2 * bore, bore + 2 * sizes.process.web(sizes.thickness)))
    length = math.ceil(stations.max() - stations.min() + BLOCK_LENGTH * block + 4 * sizes.gap)
    centre = slide.centre + slide.direction * (stations.max() + stations.min()) / 2
    width, rail = (
        block + sizes.process.slide_play,
        math.ceil(max(0.6 * sizes.width, sizes.process.web(sizes.thickness))),
    )
    corners = Outline.box(centre, slide.direction, length, width, 0).pulleys
    slot = Outline.box(centre, slide.direction, length, width, block / 8)
    return Guide(slot, [(corner, float(rail)) for corner, _ in corners], block, rail)


def gather_block(kit: Kit, site: Site, sizes: Sizes, way: Guide, host: Level) -> Slab:
    slide = site.mechanism.slide
    assert slide
    width, thickness, at = way.block_width, sizes.thickness, slide.centre
    block = Plate(
        name="block",
        kind="link",
        material=sizes.material,
        description=f"Slide block {BLOCK_LENGTH * width:g}×{width:g}×{thickness:g}",
        outline=Outline.box(at, slide.direction, BLOCK_LENGTH * width, width, width / 8),
        thickness=thickness,
        holes=(sizes.bearing(at, slide.joint),),
        notes=("Dress the long sides until the block runs freely in its slot, and grease them.",),
    )
    gather_plate(kit, block, slide.block, host, "slide", slide.joint)
    disc, outside = at_least(SHEETS, thickness / 4), width + 2 * math.ceil(width / 5)
    keeper = hardware.spacer(
        round(sizes.pin.diameter + 0.2, 1), outside, disc, sizes.material, "keeper"
    )
    for side, face in ((-1, host + -PLAY), (1, host + (thickness + PLAY))):
        kit.thread(keeper, slide.block, at, face, side, slide.joint)
        shape = Shape(slide.block, (at,), outside / 2)
        kit.occupy(
            "a keeper of the block",
            shape,
            face,
            face + side * disc,
            "slide",
            slide.joint,
            side=side,
        )
    return Slab(slide.block, host + -(disc + PLAY), thickness + 2 * (disc + PLAY))
