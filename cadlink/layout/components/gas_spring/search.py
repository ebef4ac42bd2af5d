"""A gas spring's ends, stroke and force, for the least hand force that still holds the door."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from cadlink.errors import SpecError
from cadlink.kinematics.plane import as_points, as_rows, dot, unit
from cadlink.layout.components.draft import Draft
from cadlink.layout.components.gas_spring.force import (
    HOLDING_FRICTION,
    RESERVE,
    GasSpring,
    force_rise,
    friction,
    lug_radius,
    warmth,
)
from cadlink.layout.geometry.clearance import Blocker, Shape
from cadlink.layout.geometry.outline import CentreLine
from cadlink.layout.geometry.skeleton import lug_room
from cadlink.layout.model.site import Site
from cadlink.layout.stock.standards import SPRINGS, SpringSize
from cadlink.layout.verify.load_cases import COLD, HOT, Effort, Loading

_POSITIONS = 21
_STRIDES = np.array([2, 4, 0.4, 0.7])  # the lug's place matters far more than the fixed end's
_HALF_FOOT, _STAND_OFF = 32, (26, 80)  # of the fixed end's bracket, in mm
_LUG_REACH = 2.5  # in link widths from the centre line
_TYPICAL_GRIP = 0.045  # holding friction over force, for a first guess at the force


class _Search:
    def __init__(
        self,
        site: Site,
        effort: Effort,
        width: float,
        blockers: Sequence[Blocker],
        earlier: GasSpring | None,
        bracket_avoids: Sequence[Shape],
    ) -> None:
        assert site.spec.spring
        self.site, self.asked, self.width, self.blockers = site, site.spec.spring, width, blockers
        pick = np.linspace(0, len(effort.turns) - 1, _POSITIONS).round().astype(int)
        self.turns, self.work, self.speed = (
            values[pick] for values in (effort.turns, effort.work, effort.handle_speed)
        )
        self.earlier = earlier  # found for slightly different parts
        self.bracket_avoids = bracket_avoids
        self.way = np.sign(site.design.travel)
        self.rates, self.poses = site.linkage.rates(self.turns), site.linkage.place(self.turns)

    def ends(self, draws: np.ndarray, lines: Sequence[CentreLine]) -> tuple[np.ndarray, np.ndarray]:
        """Both ends for each row of four numbers from 0 to 1; NaN where a lug will not fit."""
        start, end = as_points(self.asked.face)
        along, middle = unit(end - start), (start + end) / 2
        inward = np.sign(((self.site.anchors(self.site.body_link)[0] - middle) / along).imag)
        half = max(abs(end - start) / 2 - _HALF_FOOT, 0)
        fixed = middle + along * (
            (2 * draws[:, 0] - 1) * half
            + 1j * inward * np.round(np.interp(draws[:, 1], [0, 1], _STAND_OFF))
        )
        straights = [edge for line in lines for edge in line.edges if not edge.sweep]
        lengths = np.array([edge.length for edge in straights])
        station = draws[:, 2] * lengths.sum()
        which = np.minimum(np.searchsorted(np.cumsum(lengths), station), len(lengths) - 1)
        station -= np.r_[0, np.cumsum(lengths)][which]
        offset = (2 * draws[:, 3] - 1) * _LUG_REACH * self.width
        room = lug_room(offset, lug_radius(SPRINGS[-1]), self.width) + self.width / 2
        origin, heading = np.array(
            [(edge.start, unit(edge.end - edge.start)) for edge in straights]
        )[which].T
        moving = np.where(
            (station > room) & (station < lengths[which] - room),
            origin + heading * (station + 1j * offset),
            np.nan,
        )
        if self.asked.fixed_end:
            fixed = np.full(len(draws), complex(*self.asked.fixed_end))
        if self.asked.moving_end:
            moving = np.full(len(draws), complex(*self.asked.moving_end))
        return fixed, moving

    def rate(
        self, link: str, fixed: np.ndarray, moving: np.ndarray, size: SpringSize
    ) -> tuple[np.ndarray, ...]:
        """The hand force (with a penalty where the door is not held), force, stroke and length."""
        lug = self.rates[link].point(moving[:, None])
        span = lug.value - fixed[:, None]
        length = abs(span)
        growth = dot(span, lug.first) / length * self.way
        longest, used = length.max(axis=1), np.ptp(length, axis=1)
        extended = np.ceil(longest + RESERVE)
        extended = np.full(len(used), self.asked.extended) if self.asked.extended else extended
        # The longest stroke that fits: the less of it is used, the less the force rises.
        roomy = np.minimum(np.floor((extended - size.dead_length) / 20) * 10, size.longest_stroke)
        stroke = np.maximum(np.ceil((used + 2 * RESERVE + 1) / 10) * 10, roomy)
        stroke = np.full(len(used), self.asked.stroke) if self.asked.stroke else stroke
        short = np.maximum(2 * stroke + size.dead_length - extended, 0) + np.maximum(
            stroke - size.longest_stroke, 0
        )
        short += np.maximum(extended - length.min(axis=1) + RESERVE - stroke, 0)
        short += np.maximum(longest + RESERVE - extended, 0)
        lift = growth * force_rise(extended[:, None] - length, stroke[:, None], size.progression)
        if self.asked.force:
            forces = np.full((len(used), 1), self.asked.force)
        else:
            with np.errstate(divide="ignore"):
                holds_open = self.work[-1] / (
                    warmth(COLD) * lift[:, -1] + _TYPICAL_GRIP * growth[:, -1]
                )
            holds_open = np.maximum(holds_open, 0.85 * (lift @ self.work) / (lift**2).sum(axis=1))
            forces = np.ceil(holds_open[:, None] * np.array([1, 1.02, 1.05, 1.12]) / 10) * 10
            forces = np.clip(np.nan_to_num(forces), size.least_force, size.most_force)
        force = forces[..., None]
        hand = (
            abs(self.work - force * lift[:, None]) + friction(force) * abs(growth[:, None])
        ) / self.speed
        grip = HOLDING_FRICTION * friction(forces)
        opens = forces * warmth(HOT) * lift[:, :1] - grip * abs(growth[:, :1]) - self.work[0]
        falls = self.work[-1] - forces * warmth(COLD) * lift[:, -1:] - grip * abs(growth[:, -1:])
        opens, falls = opens / self.speed[0], falls / self.speed[-1]
        faults = np.maximum(opens + 0.5, 0) + np.maximum(falls + 0.5, 0) + short[:, None]
        # A stronger spring needs heavier parts, so it has to earn its place.
        cost = hand.max(axis=2) + forces / 150 + 20 * faults + 50 * (faults > 0)
        cost = np.nan_to_num(cost, nan=np.inf)
        best = np.arange(len(cost)), cost.argmin(axis=1)
        return cost[best], forces[best], stroke, extended

    def clear(self, link: str, fixed: np.ndarray, moving: np.ndarray, radius: float) -> np.ndarray:
        lug = self.poses[link].carry(moving)
        ok = np.ones(len(fixed), dtype=bool)
        for _, shape, gap in self.blockers:
            if not ok.any():
                break
            back = self.poses[shape.link].inverse()
            ends = np.stack([back.carry(fixed[ok]), back.rotation * lug[ok] + back.shift], axis=-1)
            lines = shapely.linestrings(as_rows(ends))
            ok[ok] = ~shapely.dwithin(shape.core, lines, radius + shape.pad + gap + 1).any(axis=1)
        return ok

    def has_room(self, fixed: np.ndarray) -> np.ndarray:
        """For a bracket from the face to each fixed end."""
        start, end = as_points(self.asked.face)
        feet = start + unit(end - start) * dot(unit(end - start), fixed - start)
        ok = np.ones(len(fixed), dtype=bool)
        for shape in self.bracket_avoids:
            ends = self.poses[shape.link].inverse().carry(np.c_[feet, fixed]).swapaxes(1, 2)
            lines = shapely.linestrings(as_rows(ends))
            ok &= ~shapely.dwithin(shape.core, lines, shape.pad + _HALF_FOOT).any(axis=1)
        return ok

    def best(self, link: str, lines: Sequence[CentreLine]) -> tuple[float, GasSpring] | None:
        rng = np.random.default_rng(self.site.spec.seed)
        sizes = [
            s
            for s in SPRINGS
            if not self.asked.force or s.least_force <= self.asked.force <= s.most_force
        ]
        if not sizes:
            raise SpecError("spring.force: no standard spring has it; give 50 to 1600 N")
        given = bool(self.asked.fixed_end and self.asked.moving_end)
        if self.earlier:  # stay near it, or the sizes and the spring would chase each other
            seeds, spreads = np.array([self.earlier.draw]), [0.0, 0.02, 0.008, 0.003]
        else:
            seeds, spreads = rng.random((1200, 4)), [0.0, 0.1, 0.05, 0.025, 0.012, 0.005]
        kept: list[tuple[float, GasSpring]] = []
        for spread in spreads[: 1 if given else None]:
            draws = seeds[:1] if given else seeds
            if spread:
                parents = np.array([spring.draw for _, spring in kept]) if kept else seeds
                draws = parents[rng.integers(len(parents), size=360)]
                draws = np.clip(draws + spread * _STRIDES * rng.normal(size=draws.shape), 0, 1)
            fixed, moving = self.ends(draws, lines)
            usable = np.isfinite(moving) & (given | self.has_room(fixed))
            draws, fixed, moving = (values[usable] for values in (draws, fixed, moving))
            if not len(draws):
                continue
            # Each size keeps its own few best, since each has its own best place.
            for size in sizes:
                cost, *facts = self.rate(link, fixed, moving, size)
                order = np.argsort(cost, kind="stable")[: 8 if spread else 40]
                if not given:
                    order = order[
                        self.clear(link, fixed[order], moving[order], lug_radius(SPRINGS[-1]) + 2)
                    ]
                for i in order[:3]:
                    force, stroke, extended = (float(values[i]) for values in facts)
                    ends = complex(fixed[i]), complex(moving[i])
                    kept.append(
                        (
                            cost[i],
                            GasSpring(link, *ends, size, force, stroke, extended, tuple(draws[i])),
                        )
                    )
            kept.sort(key=lambda entry: entry[0])
            if kept and spread:
                sizes = [
                    s for s in sizes if any(g.size == s and c < 1.5 * kept[0][0] for c, g in kept)
                ]
            kept = [entry for size in sizes for entry in [e for e in kept if e[1].size == size][:3]]
        return min(kept, key=lambda entry: entry[0], default=None)


def _in_own_layer(draft: Draft, link: str) -> list[Blocker]:
    """What lies in a link's layer, so that its spring cannot step round it."""
    site, pins = draft.site, draft.site.linkage.pins_of(link)
    shapes = [draft.brackets[joint].cheek for joint in pins if joint in draft.brackets]
    if pivot := site.linkage.ground_pivot(link):
        beside = [bore.hole.centre for bore in draft.bores_beside(pivot) if bore.link == link]
        shapes += [
            Shape("frame", (at,), draft.sizes.width / 2) for at in (site.joints[pivot], *beside)
        ]
    return [Blocker("", shape, 2.0) for shape in shapes]


def find_springs(draft: Draft, loading: Loading, earlier: GasSpring | None) -> Iterator[GasSpring]:
    """On the link that was asked for or found earlier, or else on each pivoted one, best first.

    Then afresh, with the fixed end's bracket kept out of the way of every link.
    """
    site, width, effort = draft.site, draft.sizes.width, loading.effort()
    assert site.spec.spring
    links = [link for link in draft.leaves if link != "frame" and site.linkage.ground_pivot(link)]
    if asked := site.spec.spring.link:
        if asked not in draft.leaves:
            raise SpecError(
                f"spring.link: {asked} has no plate for a lug; use {', '.join(draft.leaves)}"
            )
        links = [asked]
    every = [leaf.shape for leaves in draft.leaves.values() for leaf in leaves]
    for bracket_avoids, near in (([], earlier), (every, None)):
        found = []
        for link in [near.link] if near else links:
            lines, blockers = (
                draft.leaves[link][0].lines,
                [*draft.blockers, *_in_own_layer(draft, link)],
            )
            shapes = [*(blocker.shape for blocker in blockers), *bracket_avoids]
            key = "spring", link, effort.work.tobytes(), width, lines, *(s.key for s in shapes)
            search = _Search(site, effort, width, blockers, near, bracket_avoids)
            found.append(site.remember(key, partial(search.best, link, lines)))
        yield from (spring for _, spring in sorted(filter(None, found), key=lambda e: e[0]))
