"""Find an arrangement in which nothing meets: bracket styles, link shapes, sides and layers."""

from dataclasses import dataclass
from itertools import combinations, product

from cadlink.errors import NoDesign
from cadlink.layout.arrange.drafts import schemes
from cadlink.layout.arrange.link_shapes import Blocker
from cadlink.layout.arrange.stacking import Conflict, stack
from cadlink.layout.components.gas_spring.force import Effort
from cadlink.layout.components.joints import Scheme, assemble
from cadlink.layout.model.assembly import Kit, Level, Prism
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes


@dataclass(frozen=True)
class Arrangement:
    scheme: Scheme
    kit: Kit
    surroundings: list[Prism]
    notes: tuple[str, ...] = ()


def needed_gap(site: Site, sizes: Sizes, one: Prism, other: Prism) -> float | None:
    """The room that two prisms must keep; None if they are made to fit."""
    if one.owners & other.owners:
        return None
    if one.shape.link == other.shape.link:
        # A bracket may stand right against a wall, and its outline is padded by a chord's error.
        return -0.06 if other.surrounding else 0.0
    if one.surrounding and other.surrounding:
        return site.spec.limits.clearance or 0.0
    return site.clearance(sizes.gap) if one.surrounding or other.surrounding else sizes.gap


def blockers_in(site: Site, sizes: Sizes, prisms: list[Prism]) -> list[Blocker]:
    return [(prism.name, prism.shape, site.clearance(sizes.gap)) for prism in prisms]


def arrange(site: Site, sizes: Sizes, effort: Effort | None = None) -> Arrangement:
    """The first arrangement that works, plainest first. Raises `NoDesign` with the first reason.

    With `effort`, a gas spring is fitted to balance it.
    """
    refusals: list[NoDesign] = []
    for faces in [site.faces, []] if site.faces else [[]]:
        surroundings = site.solid + faces
        through = [prism for prism in surroundings if prism.endless]
        # Obstacles of limited depth are passed in the plane if they can be, else in another layer.
        shallow = [
            prism for prism in site.solid if not prism.endless and prism.shape.link == "frame"
        ]
        for in_the_way in [through + shallow, through] if shallow else [through]:
            for scheme in schemes(
                site, sizes, blockers_in(site, sizes, in_the_way), effort, refusals.append
            ):
                try:
                    kit = _layered(scheme, surroundings)
                except NoDesign as refusal:
                    refusals.append(refusal)
                    continue
                note = (
                    "the linkage passes the plane of a mount's face beside "
                    "its bracket: the mount must end there"
                )
                return Arrangement(
                    scheme, kit, surroundings, (note,) if len(faces) < len(site.faces) else ()
                )
    raise refusals[0]


def _layered(scheme: Scheme, surroundings: list[Prism]) -> Kit:
    site, sizes = scheme.site, scheme.sizes
    walls = {site.holder(joint) for joint, mount in site.mounts.items() if mount.wall}
    walls |= {"frame"} if scheme.plates else set()
    best, stuck = None, []
    for choice in product((1, -1), repeat=len(scheme.open_sides)):
        sides = dict(zip(scheme.open_sides, choice))
        kit = assemble(scheme, sides)
        prisms, orders = kit.prisms + surroundings, list(kit.orders)
        for prism in kit.prisms:
            if "frame" in walls:
                orders.append(
                    (Level("datum", sizes.gap * (prism.shape.link != "frame")), prism.low)
                )
            if "coupler" in walls or (site.body and site.body_is_beside):
                orders.append(
                    (prism.high + sizes.gap * (prism.shape.link != "coupler"), Level("body"))
                )
        conflicts: list[Conflict] = [
            (one, other, gap)
            for one, other in combinations(prisms, 2)
            if (gap := needed_gap(site, sizes, one, other)) is not None
            and not _apart_in_height(one, other, gap)
            and not site.travel.is_clear(one.shape, other.shape, gap)
        ]
        conflicts.sort(key=lambda conflict: not (conflict[0].endless or conflict[1].endless))
        found = stack(prisms, orders, conflicts, 0.5 if sizes.gap >= 0.5 else 0.1)
        if len(found) == 3:
            stuck.append(found)
            if found[0].endless or found[1].endless:
                break
        elif found and (best is None or found[0] < best[0] - 1e-9):
            best = found[0], sides, found[1]
    if best:
        return assemble(scheme, *best[1:])
    if not stuck:
        raise NoDesign(
            "the brackets and the walls leave no order for the layers; mount all pivots alike"
        )
    one, other, gap = stuck[0]
    words = site.clash(one.name, one.shape, other.name, other.shape, gap)
    raise NoDesign(
        words if one.endless or other.endless else f"{words}, in any order of the layers"
    )


def _apart_in_height(one: Prism, other: Prism, gap: float) -> bool:
    return any(
        low.high.layer == high.low.layer and low.high.offset + gap <= high.low.offset + 1e-9
        for low, high in ((one, other), (other, one))
    )
