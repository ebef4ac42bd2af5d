"""Two bolts between a link's plate and a body that cannot be that link itself.

They hold an angle bracket that stands on the body's face, or go through stand-offs into its wall.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import as_points, dot
from cadlink.layout.components import hardware
from cadlink.layout.components.brackets import Stood, stand_on
from cadlink.layout.components.flat_parts import screw_down, stand_off
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import BODY_WALL, Assembly, Footing, Slab
from cadlink.layout.model.pieces import Hole
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import BoltSize
from cadlink.layout.verify.attachment import EDGE_DISTANCE


@dataclass(frozen=True)
class BodyFixing:
    screw: BoltSize
    holes: tuple[Hole, ...]
    bracket: Stood | None

    def add_to(self, assembly: Assembly, sizes: Sizes, plate: Slab) -> None:
        carries = (("body", plate.link),)
        if self.bracket:
            sheet = self.bracket.piece.thickness
            for side in assembly.sides("body"):
                middle, arm = plate.face(side) + side * sheet / 2, (sheet + plate.thickness) / 2
                self.bracket.toward(side).add_to(assembly, middle, carries=carries, arm=arm)
                for hole in self.holes:
                    self._bolt_through(assembly, plate, hole.centre, sheet, side)
            return
        length, places = assembly.distance(plate.low, BODY_WALL), [h.centre for h in self.holes]
        for spot in (Shape(plate.link, (at,)) for at in places):
            stand_off(
                assembly, sizes, self.screw, spot, plate.face(1), BODY_WALL, "in " + plate.link
            )
            screw_down(assembly, self.screw, spot, plate.low, length, -1, "body")
        holes, centre = tuple((at, BODY_WALL) for at in places), complex(np.mean(places))
        assembly.footings.append(
            Footing(
                "body",
                plate.link,
                self.screw.diameter,
                holes,
                centre,
                None,
                None,
                carries,
                0,
                length,
            )
        )

    def _bolt_through(
        self, assembly: Assembly, plate: Slab, at: complex, sheet: float, side: int
    ) -> None:
        screw, link, outer = self.screw, plate.link, plate.face(-side)
        bolt, seat = (
            hardware.bolt(screw, plate.thickness + sheet),
            outer + -side * screw.washer.thickness,
        )
        assembly.thread(hardware.washer(screw.washer), link, at, outer, -side)
        assembly.thread(bolt, link, at, seat, -side)
        assembly.thread(hardware.nut(screw), link, at, plate.face(side) + side * sheet, side)
        room = Shape(link, (at,), max(screw.washer.outside / 2, 0.58 * screw.nut))
        head, tip = outer + -side * screw.height, seat + -side * bolt.z_span[0]
        assembly.occupy(
            "a bolt of the body", room, head, tip, plate.low.layer, "mount body", side=side
        )


def _on_face(site: Site, sizes: Sizes, screw: BoltSize, pins: np.ndarray) -> BodyFixing:
    face, sheet = site.face("body"), sizes.sheet("body", 0.5)
    middle, along, room = face.frame(complex(pins.mean()))
    height = math.ceil(
        max(
            sheet * (2.5 + sizes.material.bend_radius) + screw.hole / 2,
            sheet + screw.height + screw.nut,
            sizes.width / 2 + site.clearance(sizes.gap) + sizes.gap,
        )
    )
    half = math.ceil(max(min(1.5 * sizes.width, room / 2), screw.washer.outside))
    spare = max(room - half - 2 * screw.washer.outside, 0)
    nearest = float(np.clip(dot(along, pins.mean() - middle), -spare, spare))
    for station in sorted(
        [nearest, *np.linspace(-spare, spare, 41)], key=lambda x: abs(x - nearest)
    ):
        places = middle + along * (station + np.array([-half, half]) + 1j * height)
        if abs(places[:, None] - pins).min() > sizes.width + screw.washer.outside:
            break
    first, second = (Hole(complex(at), screw.hole, "bolt") for at in places)
    bracket = stand_on(site, sizes, "body", first, screw.washer.outside, False, second.centre)
    return BodyFixing(screw, (first, second), bracket.with_bore(second))


def _on_wall(site: Site, sizes: Sizes, screw: BoltSize, pins: np.ndarray) -> BodyFixing:
    assert site.body
    inside = site.body.buffer(-EDGE_DISTANCE * screw.hole - 0.05)
    near = inside.intersection(
        shapely.Point(pins.mean().real, pins.mean().imag).buffer(site.longest)
    )
    rings = [
        area.buffer(-k * sizes.width / 2).boundary for area in (near, inside) for k in range(6)
    ]
    spacing = max(sizes.width / 4, inside.length / 2000)
    places = as_points(shapely.get_coordinates(shapely.segmentize(rings, spacing)))
    places = places[
        abs(places[:, None] - pins).min(axis=1, initial=np.inf) > sizes.width + screw.washer.outside
    ]
    places = places[np.argsort(abs(places - pins.mean()), kind="stable")]
    for pitch in (3 * sizes.width, 0):
        apart = places[abs(places - places[:1]) > max(pitch, 1.5 * screw.washer.outside)]
        if len(apart):
            holes = tuple(Hole(complex(at), screw.hole, "bolt") for at in (places[0], apart[0]))
            return BodyFixing(screw, holes, None)
    raise NoDesign(
        f"body.outline: it has no room for two {screw.name} bolts beside the "
        f"pins of its link, {site.body_link}; enlarge it, or choose a smaller bolt"
    )


def body_fixing(site: Site, sizes: Sizes) -> BodyFixing | None:
    if not site.is_bolted:
        return None
    find = _on_wall if site.mounts["body"].wall else _on_face
    return find(site, sizes, sizes.bolts("body")[0], site.anchors(site.body_link))
