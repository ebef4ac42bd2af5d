"""The choices in the plane, plainest first: bracket styles, link shapes, stop, spring and frame."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import as_points
from cadlink.layout.arrange.link_shapes import ENDS, Blocker, bar_shape, centre_line
from cadlink.layout.components import base_plates as frame
from cadlink.layout.components.brackets import Stood, stand
from cadlink.layout.components.gas_spring.fitting import spring_poses
from cadlink.layout.components.gas_spring.force import Effort
from cadlink.layout.components.gas_spring.search import find_spring
from cadlink.layout.components.joints import Scheme
from cadlink.layout.components.slides import guide
from cadlink.layout.components.stop import find_stop
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.pieces import Hole
from cadlink.layout.model.site import Face, Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import BOLTS


def side_links(site: Site) -> list[str]:
    return ["crank", "rocker"] if site.mechanism.kind == "four-bar" else ["crank"]


def schemes(
    site: Site,
    sizes: Sizes,
    blockers: list[Blocker],
    effort: Effort | None,
    refuse: Callable[[NoDesign], None],
) -> Iterator[Scheme]:
    try:
        options = [
            _bracket_options(site, sizes, joint)
            for joint, mount in site.mounts.items()
            if mount.face
        ]
    except NoDesign as refusal:
        refuse(refusal)
        return
    way = guide(site, sizes) if (slide := site.mechanism.slide) else None
    held: list[str] = [
        joint for joint in ("A0", "B0") if joint in site.joints and joint not in site.mounts
    ]
    held += ["slide"] if slide and slide.host == "frame" else []
    frames = [dict.fromkeys(held, "base")] + (
        [dict(zip(held, ("base", "cover")))] if len(held) == 2 else []
    )
    for chosen in sorted(product(*options), key=lambda each: sum(abs(b.piece.side) for b in each)):
        brackets = {stood.mount: stood for stood in chosen}
        for plates in frames:
            try:
                lines = {
                    link: centre_line(
                        site, link, sizes.width, blockers + _own_feet(link, brackets, sizes)
                    )
                    for link in side_links(site)
                }
                scheme = Scheme(site, sizes, lines, brackets, way, plates)
                if _wants_stop(site):
                    scheme = _with_stop(scheme, blockers)
                if effort:
                    scheme = _with_spring(scheme, effort, blockers)
                yield _with_frame(scheme) if plates else scheme
            except NoDesign as refusal:
                refuse(refusal)


def _stand(
    site: Site,
    sizes: Sizes,
    mount: str,
    face: Face,
    bore: Hole,
    collar: float,
    clevis: bool,
    also: complex | None = None,
) -> Stood:
    link = site.holder(mount)
    stood = stand(mount, link, face, bore, collar, clevis, sizes, also)
    if (
        lift := 1j
        * stood.along
        * site.lift(link, stood.origin, stood.along, stood.piece.length / 2)
    ):
        return stand(
            mount, link, Face(face.start + lift, face.end + lift), bore, collar, clevis, sizes, also
        )
    return stood


def _pivot_bracket(
    site: Site, sizes: Sizes, joint: str, clevis: bool, also: complex | None = None
) -> Stood:
    bore, collar = (
        sizes.seat(site.joints[joint], joint),
        sizes.pin.spacer if clevis else sizes.pin.head,
    )
    return _stand(site, sizes, joint, site.face(joint), bore, collar, clevis, also)


def _bracket_options(site: Site, sizes: Sizes, joint: str) -> list[Stood]:
    asked, options, refusal = site.mounts[joint].bracket, [], NoDesign()
    for style in [asked] if asked else ["clevis", "angle"]:
        try:
            options.append(_pivot_bracket(site, sizes, joint, style == "clevis"))
        except NoDesign as error:
            refusal = error
    if not options:
        raise refusal
    return options


def _own_feet(link: str, brackets: dict[str, Stood], sizes: Sizes) -> list[Blocker]:
    """A clevis's foot and bolt heads lie in its link's layer."""
    clevises = [
        brackets[joint]
        for joint in ENDS[link]
        if joint in brackets and not brackets[joint].piece.side
    ]
    return [
        (f"bracket {b.mount}", shape, sizes.gap) for b in clevises for shape in (b.foot, *b.heads)
    ]


def _wants_stop(site: Site) -> bool:
    spec = site.spec
    if spec.parts.stop is not None:
        return spec.parts.stop
    return bool(spec.spring or spec.loads.abuse) and abs(site.design.travel) < 6


def _with_stop(scheme: Scheme, blockers: list[Blocker]) -> Scheme:
    site, sizes = scheme.site, scheme.sizes
    radius = max(sizes.pin.washer.outside / 2, sizes.pin.diameter + 1)
    for link, line in scheme.lines.items():
        joint = ENDS[link][0]
        stood = scheme.brackets.get(joint)
        if not stood and joint not in scheme.plates:
            continue

        def fits(at: complex, stood: Stood | None = stood) -> bool:
            shape = Shape("frame", (at,), radius)
            if stood:
                local = (at - stood.origin) / stood.along
                if (
                    local.imag
                    < max(stood.piece.root, stood.piece.thickness + stood.screw.height)
                    + radius
                    + 0.5
                ):
                    return False
            return all(site.travel.is_clear(shape, other, gap) for _, other, gap in blockers)

        shape = bar_shape(link, line, sizes.width)
        if stop := find_stop(site, sizes, shape, fits):
            brackets = dict(scheme.brackets)
            if stood:
                brackets[joint] = _under_stop(scheme, stood, shape, stop.at).with_bore(
                    sizes.seat(stop.at, "stop")
                )
            return replace(scheme, stop=stop, brackets=brackets)
    raise NoDesign(
        "no room for an end stop beside A0 or B0; set parts.stop = false and provide your own"
    )


def _under_stop(scheme: Scheme, stood: Stood, bar: Shape, stop: complex) -> Stood:
    """The bracket with a longer foot, if the face and the link leave room for one."""
    site, sizes, joint = scheme.site, scheme.sizes, stood.mount
    try:
        longer = _pivot_bracket(site, sizes, joint, not stood.piece.side, stop)
    except NoDesign:
        return stood
    clear = all(
        site.travel.is_clear(bar, shape, gap)
        for _, shape, gap in _own_feet(bar.link, {joint: longer}, sizes)
    )
    return longer if clear and longer.screw == stood.screw else stood


def _with_spring(scheme: Scheme, effort: Effort, blockers: list[Blocker]) -> Scheme:
    site, sizes = scheme.site, scheme.sizes
    own = {
        link: [scheme.brackets[joint].cheek for joint in ENDS[link] if joint in scheme.brackets]
        + [Shape("frame", (site.joints[ENDS[link][0]],), sizes.width / 2)]
        + (
            [Shape("frame", (scheme.stop.at,), sizes.width / 2)]
            if scheme.stop and scheme.stop.link == link
            else []
        )
        for link in scheme.lines
    }
    key = (
        "spring",
        effort.work.tobytes(),
        sizes.width,
        *scheme.lines.values(),
        *(s.key for v in own.values() for s in v),
    )
    spring = site.remember(
        key, lambda: find_spring(site, effort, scheme.lines, sizes.width, blockers, own)
    )
    screw, face = BOLTS[spring.size.thread], site.face("spring")
    bore = Hole(spring.fixed_end, screw.hole, "stud")
    bracket = _stand(site, sizes, "spring", face, bore, screw.nut * 1.16, clevis=False)
    scheme = replace(scheme, spring=spring, brackets=scheme.brackets | {"spring": bracket})
    for name, poses in spring_poses(spring, site.travel.poses[spring.link]).items():
        site.travel.poses[name + scheme.spring_suffix] = poses
    return scheme


def _with_frame(scheme: Scheme) -> Scheme:
    site, sizes = scheme.site, scheme.sizes
    held = [circle for *_, extent in scheme.frame_plates() for circle in extent]
    moving: list[Shape] = []
    if "cover" in scheme.plates.values():
        # The bolts then pass through every layer.
        moving = [shape for link in scheme.lines for shape in scheme.side_link(link)[1]]
        if coupler := scheme.coupler():
            rim = shapely.get_coordinates(coupler[0].outline.polygon.simplify(0.5))
            moving += coupler[1] or [Shape.of("coupler", as_points(rim), 0.6, filled=True)]
        moving = [replace(shape, pad=shape.pad + sizes.pin.washer.outside / 4) for shape in moving]
        moving += [
            prism.shape for prism in site.solid if prism.shape.link == "coupler" and prism.endless
        ]
        moving += [stood.cheek for stood in scheme.brackets.values()]
    return replace(scheme, bolt_places=frame.bolt_places(site, sizes, held, moving))
