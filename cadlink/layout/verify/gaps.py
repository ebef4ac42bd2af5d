"""The least gap of each pair that shares a layer, measured afresh on the finished stack."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from cadlink.layout.arrange.search import Arrangement, needed_gap
from cadlink.layout.model.checks import Check


@dataclass(frozen=True)
class Gap:
    one: str
    other: str
    gap: float
    needed: float
    turn: float
    surroundings: int = 0  # how many of the two are the body or an obstacle
    place: complex | None = None


def least_gaps(arrangement: Arrangement) -> list[Gap]:
    """Tightest first. Parts that stay a link's width or more apart are left out."""
    site, sizes, kit = arrangement.scheme.site, arrangement.scheme.sizes, arrangement.kit
    found: dict[tuple[str, str], Gap] = {}
    for one, other in combinations(kit.prisms + arrangement.surroundings, 2):
        needed = needed_gap(site, sizes, one, other)
        if needed is None or one.shape.link == other.shape.link:
            continue
        if (
            max(kit.z(one.low) - kit.z(other.high), kit.z(other.low) - kit.z(one.high))
            >= needed - 1e-6
        ):
            continue
        if not other.surrounding and site.travel.is_clear(one.shape, other.shape, sizes.width):
            continue
        gap, turn = site.travel.gap(one.shape, other.shape)
        if (key := (one.name, other.name)) not in found or gap < found[key].gap:
            index = [int(abs(site.travel.turns - turn).argmin())]
            shapes = [
                s.geometry(site.travel.poses[s.link][index].carry(s.corners)[:, 0])
                for s in (one.shape, other.shape)
            ]
            start, end = shapely.get_coordinates(shapely.shortest_line(*shapes)) @ np.array([1, 1j])
            place = start + (end - start) * min(
                (one.shape.pad + gap / 2) / (abs(end - start) or 1), 1
            )
            found[key] = Gap(
                *key, gap, needed, turn, one.surrounding + other.surrounding, complex(place)
            )
    return sorted(found.values(), key=lambda gap: gap.gap)


def gap_checks(gaps: list[Gap]) -> list[Check]:
    """The tightest of the parts, and of the body, at each surrounding; and of the parts
    together.
    """
    tightest: dict[tuple[str, int], Gap] = {}
    for gap in sorted(gaps, key=lambda gap: gap.gap - gap.needed):
        tightest.setdefault((gap.other if gap.surroundings else "", gap.surroundings), gap)
    return [
        Check(
            f"clearance of {gap.one} from {gap.other}",
            gap.gap,
            gap.needed,
            "mm",
            math.degrees(gap.turn),
            True,
        )
        for gap in tightest.values()
    ]
