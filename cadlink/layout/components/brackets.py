"""A bent bracket sized to its pivot and stood on its face."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cadlink.errors import NoDesign
from cadlink.layout.components import hardware
from cadlink.layout.geometry.clearance import Blocker, Shape
from cadlink.layout.model.assembly import Assembly, Footing, Level
from cadlink.layout.model.pieces import Bracket, Hole, placement, placement_on_face
from cadlink.layout.model.site import Face, Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.materials import DEEPEST_CHANNEL, HOLE_TO_BEND, PRINT
from cadlink.layout.stock.standards import BoltSize


@dataclass(frozen=True)
class Stood:
    """A bracket in the first position."""

    mount: str
    link: str
    piece: Bracket
    origin: complex
    along: complex
    screw: BoltSize

    def _strip(self, x: float, half: float, low: float, high: float) -> Shape:
        corners = x + np.array([-half, half, half, -half]) + 1j * np.repeat([low, high], 2)
        return Shape.of(self.link, self.origin + self.along * corners, filled=True)

    @property
    def foot(self) -> Shape:
        return self._strip(0, self.piece.length / 2, 0.02, self.piece.thickness)

    @property
    def heads(self) -> list[Shape]:
        low, half = self.piece.thickness, self.screw.washer.outside / 2
        return [
            self._strip(b.centre.real, half, low, low + self.screw.height) for b in self.piece.bolts
        ]

    @property
    def cheek(self) -> Shape:
        half = self.piece.length / 2
        rim = np.r_[self.piece.cheek.points(0.05), -half + 0.07j, half + 0.07j]
        return Shape.of(self.link, self.origin + self.along * rim, 0.05, filled=True)

    def with_bore(self, bore: Hole) -> "Stood":
        local = _bore(
            bore, (bore.centre - self.origin) / self.along, self.piece.root, self.piece.thickness
        )
        piece = replace(self.piece, bores=(*self.piece.bores, local))
        if not piece.side:
            piece = replace(piece, flat=max(piece.flat, _bendable(piece.height, piece.bend_radius)))
        return replace(self, piece=piece)

    def toward(self, side: int) -> "Stood":
        """An angle with its foot on the other hand."""
        if self.piece.side in (0, side):
            return self
        bolts = tuple(replace(bolt, centre=bolt.centre.conjugate()) for bolt in self.piece.bolts)
        return replace(self, piece=replace(self.piece, side=side, bolts=bolts))

    def in_layer(self, gap: float) -> list[Blocker]:
        """A clevis's foot and bolt heads lie in its links' layers."""
        shapes = [] if self.piece.side else [self.foot, *self.heads]
        return [Blocker(f"bracket {self.mount}", shape, gap) for shape in shapes]

    def add_to(
        self,
        assembly: Assembly,
        middle: Level,
        *owners: str,
        carries: tuple[tuple[str, str], ...] = (),
        arm: float = 0,
    ) -> None:
        """Put in the bracket and its bolts, with its z = 0 at `middle`."""
        piece, screw, own = self.piece, self.screw, f"mount {self.mount}"
        name, normal = f"bracket {self.mount}", 1j * self.along
        assembly.add(piece, self.link, placement(self.origin, assembly.z(middle), self.along))
        # Each bend is counted with its cheek, and the flat between them as the foot.
        bend = self._strip(0, piece.length / 2, 0.02, piece.root)
        for (low, high), (z, way) in zip(piece.cheek_spans, piece.bends):
            assembly.occupy(name, self.cheek, middle + low, middle + high, own, *owners)
            assembly.occupy(
                name,
                bend,
                middle + z,
                middle + (z + way * piece.bend_radius),
                own,
                *owners,
                side=way,
            )
        low, high = piece.foot_span
        assembly.occupy(f"the foot of {name}", self.foot, middle + low, middle + high, own)
        bolt, holes = hardware.bolt(screw, piece.thickness), []
        for hole, head in zip(piece.bolts, self.heads):
            level, at = middle + hole.centre.imag, self.origin + self.along * hole.centre.real
            seat = piece.thickness + screw.washer.thickness
            for part, rise in ((hardware.washer(screw.washer), piece.thickness), (bolt, seat)):
                assembly.add(
                    part,
                    self.link,
                    placement_on_face(at + normal * rise, assembly.z(level), normal),
                )
            radius, half = screw.washer.outside / 2, screw.diameter / 2
            assembly.occupy(f"a bolt head of {name}", head, level + -radius, level + radius, own)
            shank = self._strip(hole.centre.real, half, seat + bolt.z_span[0], 0)
            assembly.occupy(
                f"a bolt of {name}", shank, level + -half, level + half, own, f"in {self.link}"
            )
            holes.append((at, level))
        place = tuple(holes), self.origin, self.along
        assembly.footings.append(
            Footing(self.mount, self.link, screw.diameter, *place, piece, carries, arm)
        )


def _bore(hole: Hole, centre: complex, root: float, thickness: float) -> Hole:
    near_bend = centre.imag - hole.diameter / 2 - root < HOLE_TO_BEND * thickness
    return replace(hole, centre=centre, drilled=near_bend)


def _bendable(height: float, radius: float) -> float:
    return math.ceil(height / DEEPEST_CHANNEL) - 2 * radius


def _up(value: float) -> float:
    return math.ceil(value * 2 - 1e-9) / 2


def stand(
    mount: str,
    link: str,
    face: Face,
    bore: Hole,
    collar: float,
    clevis: bool,
    sizes: Sizes,
    also: complex | None = None,
    links: int = 1,
) -> Stood:
    """The bracket for a bore. `collar` is the diameter that seats against a cheek's inner face.

    Its foot also reaches under the point `also`, as far as the face allows. A clevis has room for
    this many `links`.
    """
    refusal = NoDesign()
    # An angle holds its pin in one cheek, so it is made thicker if there is room.
    for share in (0.25,) if clevis else (0.5, 0.25):
        for screw in sizes.bolts(mount):
            try:
                sheet = sizes.sheet(mount, share)
                return _stand(
                    mount, link, face, bore, collar, clevis, sizes, sheet, screw, also, links
                )
            except NoDesign as error:
                refusal = error
    raise refusal


def stand_on(
    site: Site,
    sizes: Sizes,
    mount: str,
    bore: Hole,
    collar: float,
    clevis: bool,
    also: complex | None = None,
) -> Stood:
    """On its mount's face or just above, where rounding has left a solid proud of that."""
    link, face, links = (
        site.holder(mount),
        site.face(mount),
        len(site.linkage.pins.get(mount, "")) - 1,
    )
    try:
        stood = stand(mount, link, face, bore, collar, clevis, sizes, also, links)
    except NoDesign as refusal:
        raise NoDesign(f"{site.mount_key(mount)}: {refusal}") from None
    lift = 1j * stood.along * site.lift(link, stood.origin, stood.along, stood.piece.length / 2)
    if not lift:
        return stood
    face = Face(face.start + lift, face.end + lift)
    return stand(mount, link, face, bore, collar, clevis, sizes, also, links)


def pivot_bracket(
    site: Site, sizes: Sizes, joint: str, clevis: bool, also: complex | None = None
) -> Stood:
    collar = sizes.pin.spacer if clevis else sizes.pin.head
    return stand_on(site, sizes, joint, sizes.seat(site.joints[joint], joint), collar, clevis, also)


def _stand(
    mount: str,
    link: str,
    face: Face,
    bore: Hole,
    collar: float,
    clevis: bool,
    sizes: Sizes,
    thickness: float,
    screw: BoltSize,
    also: complex | None,
    links: int,
) -> Stood:
    middle, along, room = face.frame(bore.centre)
    pivot = (bore.centre - middle) / along
    height, radius, link_eye = pivot.imag, thickness * sizes.material.bend_radius, sizes.width / 2
    root, web, seat = thickness + radius, sizes.process.web(thickness), screw.washer.outside / 2

    least = max(root + collar / 2, root + bore.diameter / 2 + web + 0.05)
    least = max(least, thickness + link_eye + sizes.gap) if clevis else least
    if height < least:
        raise NoDesign(
            f"the pivot is {height:.1f} mm from the face, and its bracket needs "
            f"{least:.1f} mm; move the face or the pivot"
        )
    eye = math.floor(min(max(bore.diameter, collar / 2 + 1), height - root - 0.01) * 20) / 20
    eye = max(eye, bore.diameter / 2 + web)

    # The bolts stand clear of the link's eye and of the pin, and a key comes straight down on them.
    over_bolts = height - max(link_eye, collar / 2) > thickness + screw.height + sizes.gap
    tightest = seat + 0.5 + (link_eye + sizes.gap if clevis and not over_bolts else 0)
    edge = max(seat, screw.hole / 2 + web)
    needed = _up(tightest) + _up(edge)
    if room < needed:
        raise NoDesign(
            f"the face is {2 * room:.1f} mm long, and a bracket with two {screw.name} bolts "
            f"needs {2 * needed:g} mm; lengthen the face or choose a smaller bolt"
        )
    edge = min(_up(max(1.2 * screw.hole, edge)), math.floor((room - _up(tightest)) * 2) / 2)
    aside = 0.0 if also is None else ((also - bore.centre) / along).real / 2
    wanted = max(tightest if over_bolts else tightest + abs(aside), abs(aside), 0.3 * height)
    pitch = min(_up(max(wanted, 2 * screw.diameter)), math.floor((room - edge) * 2) / 2)
    half = pitch + edge
    centre = min(max(pivot.real + aside, half - room), room - half)
    if abs(pivot.real - centre) > (
        max(height, half) if over_bolts or not clevis else pitch - tightest + 1e-9
    ):
        raise NoDesign(
            f"the bracket needs {half:g} mm of face on each side of the pivot, and the "
            f"face ends {half - room + abs(pivot.real):.1f} mm short of that; lengthen the face"
        )

    to_bolt = max(seat + 0.5, screw.hole / 2 + HOLE_TO_BEND * thickness)
    if clevis:
        spare = 0 if links == 1 else links  # their heights are rounded up
        inside = max(
            2 * (to_bolt + radius),
            links * (sizes.thickness + 2 * sizes.gap) + 2 * sizes.gap + spare,
        )
        flat, z = max(math.ceil(inside) - 2 * radius, _bendable(height + eye, radius)), 0.0
    else:
        # Beyond the pin's head, or the stud's nut.
        to_bolt = _up(max(to_bolt, seat + (0 if over_bolts else 1.6 * bore.diameter)))
        flat, z = to_bolt + edge, thickness / 2 + radius + to_bolt
    piece = Bracket(
        name=f"bracket-{mount}",
        kind="bracket",
        material=sizes.material,
        description=f"{'Clevis' if clevis else 'Angle'} bracket, {thickness:g} thick",
        thickness=thickness,
        bend_radius=radius,
        k_factor=sizes.k_factor,
        length=2 * half,
        flat=flat,
        side=0 if clevis else 1,
        eye=eye,
        bores=(_bore(bore, pivot - centre, root, thickness),),
        bolts=tuple(Hole(complex(x, z), screw.hole, "bolt") for x in (-pitch, pitch)),
        printed=sizes.process is PRINT,
    )
    return Stood(mount, link, piece, middle + along * centre, along, screw)
