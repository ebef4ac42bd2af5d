"""A quick look at whether a design can pass its surroundings, for the search."""

from itertools import product

from cadlink.errors import NoDesign
from cadlink.layout.arrange.drafts import side_links
from cadlink.layout.arrange.link_shapes import Blocker, centre_line
from cadlink.layout.arrange.search import blockers_in
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes, starting_sizes
from cadlink.spec import Spec
from cadlink.synthesis.design import Defect, Design


def check_body(site: Site) -> None:
    """Raise `NoDesign` if the body itself meets an obstacle."""
    needed = site.spec.limits.clearance or 0.0
    for body, obstacle in product(site.solid, repeat=2):
        is_pair = (body.shape.link, obstacle.shape.link) == ("coupler", "frame")
        if (
            is_pair
            and (obstacle.endless or body.endless)
            and not site.travel.is_clear(body.shape, obstacle.shape, needed)
        ):
            raise NoDesign(site.clash(body.name, body.shape, obstacle.name, obstacle.shape, needed))


def check_coupler_plate(site: Site, sizes: Sizes, blockers: list[Blocker]) -> None:
    """Raise `NoDesign` if a coupler plate, which is never routed, meets an obstacle."""
    if "A" in site.mounts:
        return
    corners = [site.joints[name] for name in ("A", "B", "P") if name in site.joints]
    plate = Shape.of("coupler", corners, sizes.width / 2, filled=True)
    for name, shape, gap in blockers:
        if not site.travel.is_clear(plate, shape, gap):
            raise NoDesign(site.clash("the coupler", plate, name, shape, gap))


def clash(spec: Spec, design: Design) -> Defect | None:
    """For the search: does the body meet an obstacle, or a link find no way round?"""
    if design.mechanism.kind == "rssr" or not (spec.obstacles or (spec.body and spec.body.outline)):
        return None
    site = Site(spec, design)
    try:
        check_body(site)
    except NoDesign as refusal:
        return Defect("clash", str(refusal))
    through, reason = [prism for prism in site.solid if prism.endless], ""
    ladder = list(starting_sizes(spec, site.longest))
    for sizes in ladder[:1] + ladder[1:][-1:]:
        try:
            blockers = blockers_in(site, sizes, through)
            check_coupler_plate(site, sizes, blockers)
            for link in side_links(site):
                centre_line(site, link, sizes.width, blockers)
        except NoDesign as refusal:
            reason = str(refusal)
        else:
            return None
    return Defect("clash", reason)
