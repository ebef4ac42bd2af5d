"""Bending, buckling and sag of the links."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cadlink.kinematics.forces import Load
from cadlink.kinematics.plane import cross, dot, unit
from cadlink.layout.arrange.link_shapes import ENDS
from cadlink.layout.model.checks import Check, worst
from cadlink.layout.stock.standards import BOLTS
from cadlink.layout.verify import stresses
from cadlink.layout.verify.forces import Demand
from cadlink.layout.verify.load_cases import Case

SAG_SHARE = 1 / 200  # of the longest link


def _sections(
    demand: Demand, link: str, case: Case
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Moment and direct force (rows: stations; columns: turns), and each station's bend and
    length.
    """
    edges = [(edge, (k + 0.5) / 12) for edge in demand.scheme.lines[link].edges for k in range(12)]
    stations = np.array([edge.at(share) for edge, share in edges])
    headings = unit(np.array([edge.at(share + 0.01) for edge, share in edges]) - stations)
    back = demand.mechanism.place(case.turns)[link].rotation.conjugate()
    moment, force = (
        np.zeros((len(edges), len(back))),
        np.zeros((len(edges), len(back)), complex),
    )
    ground = demand.mechanism.joints[ENDS[link][0]]
    for load in demand.on(case, link):
        # A torque comes in at the ground pivot; each station carries what acts beyond it.
        if load.at != ground and np.any(load.force):
            nearest = int(abs(stations - load.at).argmin()) + 1
            moment[:nearest] += (
                cross((load.at - stations[:nearest])[:, None], load.force * back) + load.couple
            )
            force[:nearest] += load.force * back
    radii = np.array([edge.radius if edge.sweep else 0 for edge, _ in edges])
    return (
        moment,
        dot(headings[:, None], force),
        radii,
        np.array([edge.length / 12 for edge, _ in edges]),
    )


def bar_checks(demand: Demand, link: str) -> Iterator[Check]:
    w, t, line = demand.sizes.width, demand.sizes.thickness, demand.scheme.lines[link]
    spring = demand.scheme.spring

    def stress(case: Case) -> np.ndarray:
        moment, force, radii, _ = _sections(demand, link, case)
        # Stations lie within their stretches; the moment at a stretch's end is extrapolated.
        moment = abs(moment) + abs(np.gradient(moment, axis=0)) / 2
        return np.max(
            [
                stresses.bar_stress(moment[radii == r], force[radii == r], w, t, r).max(axis=0)
                for r in set(radii)
            ],
            axis=0,
        )

    # The stud's hole may lie at the edge of the bar, where it takes most from the section.
    weakened = (
        1 - min(1.5 * BOLTS[spring.size.thread].hole / w, 0.6)
        if spring and spring.link == link
        else 1
    )
    name = f"{link} bending" + (" at its elbow" if line.radii else "")
    yield worst(
        name,
        demand.each(stress),
        demand.turns,
        demand.yield_strength * weakened,
        "MPa",
        demand.wider,
        demand.thicker,
    )
    length = sum(edge.length for edge in line.edges)
    squeeze = demand.each(lambda case: np.maximum(-_sections(demand, link, case)[1], 0).max(axis=0))
    yield _buckling(demand, link, squeeze, length)


def _buckling(demand: Demand, link: str, squeeze: np.ndarray, length: float) -> Check:
    sizes = demand.sizes
    critical = stresses.buckling_load(sizes.material.modulus, length, sizes.width, sizes.thickness)
    mends = replace(demand.thicker, power=3), replace(demand.wider, power=1)
    return worst(
        f"{link} buckling", squeeze, demand.turns, critical / 2, "N", *mends
    )  # halved: no bar is straight


def coupler_checks(demand: Demand) -> Iterator[Check]:
    """As one bar along its longest side: what lies off that side only adds metal."""
    sizes, joints = demand.sizes, demand.mechanism.joints
    a, far = joints["A"], joints.get("B", joints["B0"] if "B0" in joints else joints["P"])
    slide = demand.mechanism.slide
    span = max(abs(far - a), abs(joints["P"] - a), abs(joints["P"] - far))

    def stress(case: Case) -> np.ndarray:
        loads = demand.on(case, "coupler")
        back = demand.mechanism.place(case.turns)["coupler"].rotation.conjugate()
        force = sum(abs(load.force) for load in loads) / 2
        if slide and slide.host == "coupler":
            block = demand.mechanism.place(case.turns)["coupler"].inverse().carry(slide.centre)
            return stresses.bar_stress(
                force * abs(block - a) / 2, force, sizes.width, sizes.thickness
            )
        points = np.array([load.at for load in loads])
        along = unit(far - a)
        stations = dot(along, points - a)
        height = abs(cross(along, joints["P"] - a))
        worst_stress = 0 * case.turns
        for station in stations:
            cut = a + along * station
            moment = sum(
                cross(load.at - cut, load.force * back) + load.couple
                for load, s in zip(loads, stations)
                if s > station
            )
            # Two chords a `height` apart carry a moment as a couple, if that is the stiffer
            # way.
            alone = stresses.bar_stress(moment, force, sizes.width, sizes.thickness)
            paired = stresses.bar_stress(
                0, force + abs(moment) * 2 / max(height, 1e-9), sizes.width, sizes.thickness
            )
            worst_stress = np.maximum(worst_stress, np.minimum(alone, paired))
        return worst_stress

    yield worst(
        "coupler bending",
        demand.each(stress),
        demand.turns,
        demand.yield_strength,
        "MPa",
        demand.wider,
        demand.thicker,
    )
    yield _buckling(
        demand, "coupler", abs(demand.each(lambda case: case.reactions.pins["A"])), span
    )


def _sag(demand: Demand, case: Case) -> np.ndarray:
    """The unit-load method on the side links, with whatever drives the linkage held still."""
    sizes, gravity = demand.sizes, complex(*demand.loading.spec.loads.gravity)
    down = Load("coupler", demand.mechanism.P, unit(gravity) if gravity else -1j)
    probe = demand.loading.balanced(case.turns, [down], case.drive)
    work = 0 * case.turns
    for link in demand.scheme.lines:
        moment, force, _, lengths = _sections(demand, link, case)
        unit_moment, unit_force, _, _ = _sections(demand, link, probe)
        work = work + lengths @ (12 * moment * unit_moment / sizes.width**2 + force * unit_force)
    return abs(work) / (sizes.material.modulus * sizes.width * sizes.thickness)


def sag_check(demand: Demand) -> Check:
    sag = np.concatenate([_sag(demand, case) * (not case.abuse) for case in demand.cases])
    arm = abs(demand.mechanism.P - demand.mechanism.A)
    limit = SAG_SHARE * max(demand.scheme.site.longest, arm)
    mends = replace(demand.wider, power=3), demand.thicker
    return worst("sag at P", sag, demand.turns, limit, "mm", *mends)
