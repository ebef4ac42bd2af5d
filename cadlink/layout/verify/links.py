"""Bending, buckling and sag of the links."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cadlink.kinematics import Load
from cadlink.kinematics.plane import diameter, unit
from cadlink.layout.model.assembly import Beam
from cadlink.layout.model.checks import Check, worst
from cadlink.layout.verify import stresses
from cadlink.layout.verify.bar_frame import BarFrame, Inner
from cadlink.layout.verify.forces import Forces, loads_on
from cadlink.layout.verify.load_cases import Case

SAG_SHARE = 1 / 200  # of the longest link
# Two bars that meet at a sharp angle share metal. As one tapered bar there, they have up to this
# many times the stress of the two chords.
_SHARED_CORNER = 1.5


class _Link:
    def __init__(self, forces: Forces, beam: Beam) -> None:
        self.forces, self.beam = forces, beam
        loads = [load for case in forces.cases for load in case.loads if load.link == beam.link]
        self.frame = BarFrame(beam.lines, forces.sizes.width, list({load.at for load in loads}))
        self.inner = [self.under(case) for case in forces.cases]

    def under(self, case: Case) -> Inner:
        loads = loads_on(self.forces.linkage, case, self.beam.link)
        loads = [load for load in loads if self.beam.only in (None, load.source)]
        return self.frame.inner(loads, case.poses[self.beam.link].rotation, self.beam.body_at)

    def _place(self, point: complex, bend_radius: float) -> str:
        """In words, by what is there or near."""
        if bend_radius:
            return "at its elbow"
        linkage, link = self.forces.linkage, self.beam.link
        marks = {joint: linkage.joints[joint] for joint in linkage.links[link]}
        marks |= {"the body's bolts": self.beam.body_at} if self.beam.body_at is not None else {}
        for load in (load for case in self.forces.cases for load in case.loads):
            if load.link == link and load.source not in ("", "body", "drive"):
                marks[f"the {load.source}"] = load.at
        name = min(marks, key=lambda name: abs(marks[name] - point), default=None)
        if name is None:
            return "along its slot"
        distance = abs(marks[name] - point)
        return (
            f"at {name}"
            if distance < self.forces.sizes.width / 2
            else f"{distance:.0f} mm from {name}"
        )

    def checks(self) -> Iterator[Check]:
        forces, beam, frame, link = self.forces, self.beam, self.frame, self.beam.name
        w, t, turns = forces.sizes.width, forces.sizes.thickness, forces.turns
        at_start, at_end, tension = forces.factor * np.concatenate(self.inner, axis=2)
        moment, mends = np.maximum(abs(at_start), abs(at_end)), (forces.wider, forces.thicker)
        direct = tension * _SHARED_CORNER if frame.loops else tension
        stress = np.empty(moment.shape)
        for radius in set(frame.radii):
            own = frame.radii == radius
            stress[own] = stresses.bar_stress(moment[own], direct[own], w, t, radius)
        # A stud's hole may lie at the edge of the bar, where it takes most from the section.
        limit = forces.yield_strength * (1 - min(1.5 * beam.lug_hole / w, 0.6))
        piece, turn = np.unravel_index(np.nan_to_num(stress, nan=np.inf).argmax(), stress.shape)
        is_at_start = abs(at_start[piece, turn]) > abs(at_end[piece, turn])
        place = self._place(
            (frame.starts if is_at_start else frame.ends)[piece], frame.radii[piece]
        )
        name = f"{link} bending {place}" if frame.radii.any() else f"{link} bending"
        yield replace(worst(name, stress.max(axis=0), turns, limit, "MPa", *mends), place=place)

        for hole in {hole.centre: hole for hole in beam.holes if hole.diameter < w}.values():
            leaving, arriving = (abs(z - hole.centre) < 1e-6 for z in (frame.starts, frame.ends))
            if leaving.sum() + arriving.sum() > 1:
                moments, pulls = (
                    np.r_[at_start[leaving], at_end[arriving]],
                    np.r_[tension[leaving], tension[arriving]],
                )
                net = stresses.pierced_bar_stress(moments, pulls, w, t, hole.diameter).max(axis=0)
                yield worst(
                    f"{link} section at {hole.label}",
                    net,
                    turns,
                    forces.yield_strength,
                    "MPa",
                    *mends,
                )

        length = max(diameter(frame.vertices), *(line.length for line in beam.lines))
        critical = stresses.buckling_load(forces.sizes.material.modulus, length, w, t)
        mends = replace(forces.thicker, power=3), replace(forces.wider, power=1)
        squeeze = np.maximum(-tension, 0).max(axis=0)
        yield worst(
            f"{link} buckling", squeeze, turns, critical / 2, "N", *mends
        )  # no bar is straight


def _sag_check(forces: Forces, links: Sequence[_Link]) -> Check:
    """By the unit-load method, with whatever drives the linkage held still."""
    loading, linkage, sizes = forces.loading, forces.linkage, forces.sizes
    gravity, guided = complex(*loading.spec.loads.gravity), linkage.guided_link
    point, source = (
        linkage.joints[linkage.guided_point],
        "body" if guided == loading.body_link else "",
    )
    down = Load(guided, point, unit(gravity) if gravity else -1j, source=source)
    works = []
    for index, case in enumerate(forces.cases):
        probe, work = loading.balanced(case.turns, [down], case.drive), np.zeros(len(case.turns))
        for link in [] if case.abuse else links:
            work += (
                link.frame.strains(link.inner[index]) * link.frame.strains(link.under(probe))
            ).sum(axis=0)
        works.append(work)
    sag = abs(np.concatenate(works)) / (sizes.material.modulus * sizes.width * sizes.thickness)
    arms = [abs(point - linkage.joints[joint]) for joint in linkage.pins_of(guided)[:1]]
    limit = SAG_SHARE * max(*linkage.lengths.values(), *arms, 0)
    mends = replace(forces.wider, power=3), forces.thicker
    return worst(f"sag at {linkage.guided_point}", sag, forces.turns, limit, "mm", *mends)


def link_checks(forces: Forces, beams: Sequence[Beam]) -> Iterator[Check]:
    links = [_Link(forces, beam) for beam in beams if beam.lines]
    for link in links:
        yield from link.checks()
    yield _sag_check(forces, links)
