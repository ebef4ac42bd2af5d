"""Put a planar linkage's parts together, for given shapes and a given side at each pin."""

from dataclasses import dataclass, field

import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import as_points
from cadlink.layout.arrange.link_shapes import ENDS, bar_shape
from cadlink.layout.components import base_plates as frame
from cadlink.layout.components import pins as joints
from cadlink.layout.components.brackets import Stood
from cadlink.layout.components.flat_parts import bar, triangle_window
from cadlink.layout.components.gas_spring.fitting import gather_spring
from cadlink.layout.components.gas_spring.force import GasSpring, lug_radius
from cadlink.layout.components.slides import Guide, gather_block
from cadlink.layout.components.stop import Stop
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.geometry.outline import CentreLine, Outline, Pulley
from cadlink.layout.model.assembly import Kit, Level, Slab
from cadlink.layout.model.pieces import Hole, Plate
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import BOLTS


@dataclass(frozen=True)
class Scheme:
    """Everything that is decided in the plane."""

    site: Site
    sizes: Sizes
    lines: dict[str, CentreLine]
    brackets: dict[str, Stood]
    guide: Guide | None
    plates: dict[str, str] = field(default_factory=dict)  # the layer for each joint, and "slide"
    bolt_places: tuple[complex, complex] | None = None
    stop: Stop | None = None
    spring: GasSpring | None = None

    @property
    def open_sides(self) -> list[str]:
        """The pins whose runner may lie on either side, and the spring."""
        mounts = self.site.mounts
        return [
            joint
            for joint in (*self.site.mechanism.pins, *(["spring"] if self.spring else []))
            if (
                self.brackets[joint].piece.side
                if joint in self.brackets
                else joint not in mounts and joint not in self.plates
            )
        ]

    @property
    def spring_suffix(self) -> str:
        return f" {self.spring.fixed_end} {self.spring.moving_end}" if self.spring else ""

    def side_link(self, link: str) -> tuple[Plate, list[Shape]]:
        sizes, line, (ground, moving) = self.sizes, self.lines[link], ENDS[link]
        at = self.site.joints
        # A link holds the pin of a coupler plate, but turns on the pin of a body's bracket.
        far_end = sizes.bearing if moving in self.site.mounts else sizes.seat
        holes, radius = [sizes.bearing(at[ground], ground), far_end(at[moving], moving)], 0.0
        if self.spring and self.spring.link == link:
            holes.append(Hole(self.spring.moving_end, BOLTS[self.spring.size.thread].hole, "stud"))
            radius = max(
                lug_radius(self.spring.size),
                holes[2].diameter / 2 + sizes.process.web(sizes.thickness) + 0.5,
            )
        plate = bar(link, line, sizes.width, sizes.thickness, holes, sizes.material, radius)
        shapes = [bar_shape(link, line, sizes.width)]
        for lobe in (
            shapely.get_parts(plate.outline.polygon.difference(shapes[0].area.buffer(0.1)))
            if radius
            else ()
        ):
            if not lobe.is_empty:
                shapes.append(
                    Shape.of(link, as_points(lobe.simplify(0.05).exterior.coords), 0.2, filled=True)
                )
        return plate, shapes

    def coupler(self) -> tuple[Plate, list[Shape]] | None:
        site, sizes, at = self.site, self.sizes, self.site.joints
        if "A" in site.mounts:
            return None
        slide, eye = site.mechanism.slide, sizes.width / 2
        holes = [sizes.bearing(at["A"], "A")]
        if "B" in at:
            holes.append((sizes.seat if slide else sizes.bearing)(at["B"], "B"))
        rod = self.guide if slide and slide.host == "coupler" else None
        circles: list[Pulley] = [(hole.centre, eye) for hole in holes] + (rod.extent if rod else [])
        marker = Hole(at["P"], sizes.pin.diameter, "P")
        taken = [shapely.Point(h.centre.real, h.centre.imag).buffer(h.diameter / 2) for h in holes]
        taken += [rod.slot.polygon] if rod else []
        room = marker.diameter / 2 + max(sizes.process.web(sizes.thickness), eye / 2)
        if shapely.distance(shapely.Point(at["P"].real, at["P"].imag), taken).min() > room:
            holes.append(marker)
        if min(abs(at["P"] - centre) for centre, _ in circles) > 1e-3 * eye:
            circles.append((at["P"], eye))
        if rod and rod.slot.polygon.distance(taken[0]) < sizes.process.web(sizes.thickness):
            raise NoDesign(
                "the rod's slot runs into its eye at A: A passes too near B0 for these sizes"
            )
        outline = Outline.hull(circles)
        corners = [centre for centre, _ in outline.pulleys]
        plate = Plate(
            name="rod" if rod else "coupler",
            kind="link",
            material=sizes.material,
            description=f"{'Slotted rod' if rod else 'Coupler plate'}, {sizes.thickness:g} thick",
            outline=outline,
            thickness=sizes.thickness,
            holes=tuple(holes),
            windows=triangle_window(corners, sizes.width) if len(corners) == 3 and not rod else (),
            slot=rod.slot if rod else None,
            width=sizes.width,
        )
        return plate, [] if rod else [Shape.of("coupler", corners, eye, filled=True)]

    def frame_plates(self) -> list[tuple[str, list[Hole], Outline | None, list[Pulley]]]:
        plates = []
        for layer in dict.fromkeys(self.plates.values()):
            held = [name for name, on in self.plates.items() if on == layer]
            bores = [
                self.sizes.seat(self.site.joints[name], name) for name in held if name != "slide"
            ]
            if self.stop and ENDS[self.stop.link][0] in held:
                bores.append(self.sizes.seat(self.stop.at, "stop"))
            extent = [(bore.centre, self.sizes.width / 2) for bore in bores]
            guide = self.guide if "slide" in held else None
            for bore in bores if guide else ():
                centre = shapely.Point(bore.centre.real, bore.centre.imag)
                if guide and guide.slot.polygon.distance(centre) < self.sizes.width / 2:
                    raise NoDesign(f"the guide's slot runs into the bore at {bore.label}")
            plates.append(
                (
                    layer,
                    bores,
                    guide.slot if guide else None,
                    extent + (guide.extent if guide else []),
                )
            )
        return plates


def assemble(scheme: Scheme, sides: dict[str, int], heights: dict[str, float] | None = None) -> Kit:
    """Without `heights`, only the kit's prisms and orders mean anything."""
    site, sizes, mechanism = scheme.site, scheme.sizes, scheme.site.mechanism
    kit = Kit(heights) if heights else Kit()
    slabs = {link: Slab(link, Level(link), sizes.thickness) for link in (*scheme.lines, "coupler")}
    for link in scheme.lines:
        plate, shapes = scheme.side_link(link)
        owners = [link, *ENDS[link], f"stud {link}"]
        stopped = ["stop"] if scheme.stop and scheme.stop.link == link else []
        frame.gather_plate(kit, plate, link, Level(link), *owners, *stopped, shapes=shapes[:1])
        for lug in shapes[1:]:  # it is the bar that is made to meet the stop, not its lug
            kit.occupy(f"the {link}", lug, Level(link), Level(link, sizes.thickness), *owners)
    slide = mechanism.slide
    if coupler := scheme.coupler():
        owners = [hole.label for hole in coupler[0].holes] + (["slide"] if coupler[0].slot else [])
        frame.gather_plate(kit, coupler[0], "coupler", Level("coupler"), *owners, shapes=coupler[1])
    if slide and scheme.guide:
        host = Level(scheme.plates.get("slide", "coupler"))
        slabs[slide.block] = gather_block(kit, site, sizes, scheme.guide, host)
    if scheme.bolt_places:
        frame.gather_frame(kit, sizes, scheme.frame_plates(), scheme.bolt_places)
    for joint, links in mechanism.pins.items():
        _gather_joint(kit, scheme, joint, links, slabs, sides.get(joint, 0))
    if scheme.spring:
        arm = slabs[scheme.spring.link]
        gather_spring(
            kit,
            scheme.spring,
            scheme.brackets["spring"],
            arm,
            sides["spring"],
            scheme.spring_suffix,
        )
    return kit


def _gather_joint(
    kit: Kit, scheme: Scheme, joint: str, links: tuple[str, str], slabs: dict[str, Slab], side: int
) -> None:
    site, sizes = scheme.site, scheme.sizes
    pins = {joint: site.joints[joint]}
    if scheme.stop and ENDS[scheme.stop.link][0] == joint:
        pins["stop"] = scheme.stop.at
    if joint not in site.mounts and joint not in scheme.plates:
        carrier, runner = (slabs[link] for link in links[:: -1 if links[0] == "slider" else 1])
        joints.overhung(kit, sizes, joint, pins[joint], carrier, runner, side)
        return
    holder = site.holder(joint)
    runner, seat_size = slabs[next(link for link in links if link != holder)], f"sheet {joint}"
    if joint in scheme.plates:
        layer, seat_size = scheme.plates[joint], "thickness"
        carrier, side = Slab(holder, Level(layer), sizes.thickness), 1 if layer == "base" else -1
    elif joint not in scheme.brackets:
        carrier, side, seat_size = (
            frame.gather_boss(kit, site, sizes, joint),
            1 if holder == "frame" else -1,
            "pin",
        )
    elif side:
        angle = scheme.brackets[joint].toward(-side)
        carrier = Slab(holder, Level(f"bracket {joint}"), angle.piece.thickness)
        angle.gather(kit, carrier.low + carrier.thickness / 2, *pins)
    else:
        clevis = scheme.brackets[joint]
        clevis.gather(kit, runner.low + runner.thickness / 2, *pins)
        for name, at in pins.items():
            joints.in_clevis(kit, sizes, name, at, holder, clevis.piece, runner, seat_size)
        return
    for name, at in pins.items():
        joints.overhung(kit, sizes, name, at, carrier, runner, side, seat_size)
