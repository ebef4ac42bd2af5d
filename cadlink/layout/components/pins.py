"""The parts along a pin, from its head to its circlip, for any number of links."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from cadlink.layout.components import hardware
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import Assembly, Carried, Joint, Level, Slab
from cadlink.layout.model.pieces import Bracket
from cadlink.layout.model.sizes import Sizes

PLAY = 0.1  # on each side of a link
_BEND_SLACK = 0.4  # a bent channel comes out up to this much wider than drawn


@dataclass(frozen=True)
class Seat:
    """What holds a pin. For a clevis, the slab reaches over both cheeks."""

    slab: Slab
    owner: str
    size: str = "thickness"  # the size that makes it thicker
    side: int | None = None  # where the other links must lie
    clevis: Bracket | None = None


@dataclass(frozen=True)
class Pin:
    name: str
    at: complex
    source: str  # of its loads; its parts and its links have this as an owner too
    seat: Seat
    links: Sequence[Slab]  # what turns on it or, if of the seat's own link, is fixed to it
    slides: tuple[str, ...] = ()  # the owners of the slots through which it passes
    sleeved: bool = False  # it lies beside its one link, for that to strike
    touches: tuple[str, ...] = ()  # the owners of what it is made to meet
    loads: tuple[Carried, ...] = ()  # in place of its links' forces
    beyond: tuple[Carried, ...] = ()

    def add_to(self, assembly: Assembly, sizes: Sizes) -> None:
        for one, other in combinations(self.links, 2):
            assembly.require(
                ((one.face(1) + 2 * sizes.gap, other.low),),
                ((other.face(1) + 2 * sizes.gap, one.low),),
            )
        if self.seat.clevis:
            self._reserve_in_clevis(assembly, sizes, self.seat.clevis)
        else:
            self._reserve_overhung(assembly, sizes)
        if assembly.heights is not None:
            self._add_pieces(assembly, sizes)

    def _circle(self, diameter: float) -> Shape:
        return Shape(self.seat.slab.link, (self.at,), diameter / 2)

    def _reserve_head(self, assembly: Assembly, sizes: Sizes, face: Level, side: int) -> None:
        top, shape = face + side * sizes.pin.head_height, self._circle(sizes.pin.head)
        owners = self.source, self.seat.owner
        assembly.occupy(f"the head of pin {self.name}", shape, face, top, *owners, side=side)

    def _reserve_end(
        self, assembly: Assembly, sizes: Sizes, face: Level, side: int, *owners: str
    ) -> None:
        """For a washer and a circlip; or for the head, which is smaller."""
        size = sizes.pin
        length = PLAY + max(size.washer.thickness + hardware.pin_end(size), size.head_height)
        shape = self._circle(max(size.washer.outside, size.ring_room))
        name = f"the circlip of pin {self.name}"
        assembly.occupy(name, shape, face, face + side * length, self.source, *owners, side=side)

    def _reserve_shank(
        self, assembly: Assembly, sizes: Sizes, start: Level, end: Level, side: int
    ) -> None:
        owners = self.source, self.seat.owner, *self.slides, *self.touches
        assembly.occupy(
            f"pin {self.name}", self._circle(sizes.pin.spacer), start, end, *owners, side=side
        )

    def _far_face(self, link: Slab, sizes: Sizes, side: int) -> Level:
        return link.face(side) + side * sizes.gap if self.sleeved else link.face(side)

    def _reserve_overhung(self, assembly: Assembly, sizes: Sizes) -> None:
        holder = self.seat.slab
        for link in self.links:
            option = f"{self.source} in {link.low.layer}"
            for side in [self.seat.side] if self.seat.side else assembly.sides(option):
                far = self._far_face(link, sizes, side)
                assembly.keep_apart(holder.face(side), link.face(-side), 2 * sizes.gap, side)
                self._reserve_shank(assembly, sizes, holder.face(side), far, side)
                self._reserve_end(
                    assembly, sizes, far, side, *(self.slides if link.in_slot else ())
                )
                if link is self.links[0]:
                    self._reserve_head(assembly, sizes, holder.face(-side), -side)

    def _reserve_in_clevis(self, assembly: Assembly, sizes: Sizes, clevis: Bracket) -> None:
        slab = self.seat.slab
        low, high = slab.face(-1) + clevis.thickness, slab.face(1) + -clevis.thickness
        for link in self.links:
            assembly.keep_apart(low, link.face(-1), sizes.gap, 1)
            assembly.keep_apart(link.face(1), high, sizes.gap, 1)
        self._reserve_head(assembly, sizes, slab.face(-1), -1)
        self._reserve_shank(assembly, sizes, low, high, 1)
        self._reserve_end(assembly, sizes, slab.face(1) + _BEND_SLACK, 1)

    def _add_pieces(self, assembly: Assembly, sizes: Sizes) -> None:
        holder, clevis = self.seat.slab, self.seat.clevis
        plates = [holder]
        if clevis:
            lows = holder.low, holder.face(1) + -clevis.thickness
            plates = [Slab(holder.link, low, clevis.thickness) for low in lows]
        row = sorted([*plates, *self.links], key=lambda slab: assembly.z(slab.low))
        way = -1 if row[-1] is holder else 1  # the head lies on the seat, if that is at an end
        if way < 0:
            row.reverse()
        head = row[0].face(-way) if row[0] in plates else row[0].face(-way) + -way * PLAY
        end = holder.face(1) + _BEND_SLACK if clevis else self._far_face(row[-1], sizes, way)
        self._add_pin(assembly, sizes, head, end, way)
        if self.sleeved and clevis:
            self._add_tube(assembly, sizes, row[0].face(1) + PLAY, row[-1].low + -PLAY, 1)
        elif self.sleeved:
            self._add_tube(assembly, sizes, holder.face(way), end, way)
        else:
            for one, other in pairwise(row):
                near, far, side = (other, one, -way) if other in plates else (one, other, way)
                self._add_tube(
                    assembly, sizes, near.face(side), far.face(-side) + -side * PLAY, side
                )
        assembly.joints.append(self._record(assembly, sizes, plates))

    def _add_pin(self, assembly: Assembly, sizes: Sizes, head: Level, end: Level, way: int) -> None:
        """With a washer and a circlip that leave `PLAY` beyond `end`."""
        size, ring = sizes.pin, end + way * (PLAY + sizes.pin.washer.thickness)
        for piece, level in (
            (hardware.pin(size, assembly.distance(head, ring)), head),
            (hardware.washer(size.washer), end + way * PLAY),
            (hardware.ring(size), ring),
        ):
            assembly.thread(piece, self.seat.slab.link, self.at, level, way)

    def _add_tube(
        self, assembly: Assembly, sizes: Sizes, start: Level, end: Level, side: int
    ) -> None:
        size, role = sizes.pin, "sleeve" if self.sleeved else "spacer"
        bore, length = round(size.diameter + 0.2, 1), assembly.distance(start, end)
        tube = hardware.spacer(bore, size.spacer, length, sizes.material, role)
        assembly.thread(tube, self.seat.slab.link, self.at, start, side)

    def _bearing(self, assembly: Assembly, sizes: Sizes, link: Slab) -> float:
        """Put in the bush, if there is one, and give the length that bears."""
        if not sizes.bushed:
            return sizes.thickness
        bush = hardware.bush(sizes.pin, sizes.thickness)
        length = bush.z_span[1]
        assembly.thread(bush, link.link, self.at, link.middle + -length / 2, 1)
        return length

    def _record(self, assembly: Assembly, sizes: Sizes, plates: list[Slab]) -> Joint:
        seat = plates[0].thickness
        turning = [link for link in self.links if link.link != self.seat.slab.link]
        carried = [
            # In a clevis each load is taken at the middle, where it bends the pin most.
            Carried(self.source, link.link, assembly.distance(plates[0].middle, middle) - seat / 2)
            for link in turning
            for middle in [self.seat.slab.middle if self.seat.clevis else link.middle]
        ]
        bearings = {
            link.link: self._bearing(assembly, sizes, link) for link in turning if not self.sleeved
        }
        bonded = min(slab.thickness for slab in (plates[0], *self.links) if slab not in turning)
        return Joint(
            self.name,
            self.at,
            self.loads or tuple(carried),
            bearings,
            seat,
            self.seat.size,
            not self.seat.clevis,
            self.beyond,
            bonded,
        )
