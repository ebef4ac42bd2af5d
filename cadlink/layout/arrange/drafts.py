"""The choices in the plane, plainest first: brackets, link shapes, fittings and base plates."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations, islice

from cadlink.errors import NoDesign
from cadlink.layout.arrange.link_shapes import flat_links, shape_link
from cadlink.layout.components.base_plates import Held, base_plates
from cadlink.layout.components.body_fixing import body_fixing
from cadlink.layout.components.brackets import Stood, pivot_bracket
from cadlink.layout.components.draft import Draft, Fitting
from cadlink.layout.components.gas_spring.fitting import FittedSpring
from cadlink.layout.components.slides import guide
from cadlink.layout.components.stop import Stop
from cadlink.layout.geometry.clearance import Blocker, Shape
from cadlink.layout.model.assembly import Prism
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.verify.load_cases import Loading

FITTINGS: tuple[type[Fitting], ...] = (Stop, FittedSpring)  # in the order in which they are placed
_MOST_PLACES = 4  # of each fitting
_MOST_MIXES = 15  # of clevises and angles, before angles throughout


def bare_draft(site: Site, sizes: Sizes, in_the_way: list[Prism]) -> Draft:
    """What leaves no choice: the slides, and the body's bolts."""
    blockers = [Blocker(p.name, p.shape, site.clearance(sizes.gap)) for p in in_the_way]
    guides = tuple(guide(site, sizes, k, slide) for k, slide in enumerate(site.linkage.slides, 1))
    return Draft(site, sizes, blockers, {}, guides, body_fixing(site, sizes))


def _bracket_styles(site: Site, sizes: Sizes, joint: str) -> list[Stood]:
    asked, styles, refusal = site.mounts[joint].bracket, [], NoDesign()
    for style in [asked] if asked else ["clevis", "angle"]:
        try:
            styles.append(pivot_bracket(site, sizes, joint, style == "clevis"))
        except NoDesign as error:
            refusal = error
    if not styles:
        raise refusal
    return styles


def bracket_mixes(site: Site, sizes: Sizes) -> Iterator[dict[str, Stood]]:
    """With ever more angle brackets in place of clevises."""
    on_faces = [joint for joint, mount in site.mounts.items() if mount.face and joint != "body"]
    styles = {joint: _bracket_styles(site, sizes, joint) for joint in on_faces}
    free = [joint for joint in reversed(on_faces) if len(styles[joint]) > 1]
    mixes = chain.from_iterable(combinations(free, count) for count in range(len(free)))
    for angles in [*islice(mixes, _MOST_MIXES), free]:
        yield {joint: each[-1] if joint in angles else each[0] for joint, each in styles.items()}


def with_links(draft: Draft) -> Draft:
    return replace(draft, leaves={link: shape_link(draft, link) for link in flat_links(draft)})


def held_by_base(draft: Draft) -> list[Held]:
    site, sizes, held = draft.site, draft.sizes, []
    for joint in site.linkage.pins_of("frame"):
        if joint not in site.mounts and joint not in draft.outriggers:
            beside = draft.bores_beside(joint)
            bores = sizes.seat(site.joints[joint], joint), *(bore.hole for bore in beside)
            ends = [end for end, root in draft.outriggers.items() if root == joint]
            bores += tuple(sizes.seat(site.joints[end], f"on {end}") for end in ends)
            extent = tuple((bore.centre, sizes.width / 2) for bore in bores)
            carries = (f"pin {joint}", "frame"), *((bore.source, bore.link) for bore in beside)
            carries += tuple((f"pin {end}", "frame") for end in ends)
            held.append(Held(f"the bore at {joint}", f"seat {joint}", extent, carries, bores))
    for way in draft.guides:
        if way.slide.host == "frame":
            name, carries = f"the slot of the {way.name}", ((way.source, "frame"),)
            held.append(Held(name, way.source, tuple(way.extent), carries, slot=way.slot))
    return held


def _across_the_layers(draft: Draft) -> list[Shape]:
    site = draft.site
    shapes = [leaf.shape for leaves in draft.leaves.values() for leaf in leaves]
    lugs = [lug for fitting in draft.fittings for lug in fitting.lugs]
    shapes += [Shape(lug.link, (lug.hole.centre,), lug.radius) for lug in lugs]
    shapes += [
        Shape.of(g.slide.block, g.block.points(0.5), g.width / 4, True) for g in draft.guides
    ]
    shapes += [p.shape for p in site.solid if p.shape.link != "frame" and p.endless]
    return shapes + [bracket.cheek for bracket in draft.brackets.values()]


def completed(draft: Draft, earlier: Loading | None, fitted: int = 0) -> Iterator[Draft]:
    """A draft whose links are shaped, with its base plates, for each place of its fittings."""
    wanted = [kind for kind in FITTINGS if kind.is_wanted(draft.site)]
    if fitted < len(wanted):
        for placed in islice(wanted[fitted].places(draft, earlier), _MOST_PLACES):
            yield from completed(placed, earlier, fitted + 1)
    elif held := held_by_base(draft):
        moving = _across_the_layers(draft) if draft.covered else []
        yield replace(draft, base=base_plates(draft.site, draft.sizes, held, moving))
    else:
        yield draft
