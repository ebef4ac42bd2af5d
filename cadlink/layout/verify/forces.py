"""The factored forces on a linkage, over all its load cases, as the checks ask for them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cadlink.kinematics import Linkage, Load, Poses
from cadlink.kinematics.plane import cross
from cadlink.layout.model.checks import Remedy
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.verify.load_cases import Case, Loading


class Wrench(NamedTuple):
    """In the frame. `moment` is about the origin; `couple` leaves out the forces' own."""

    force: np.ndarray
    moment: np.ndarray
    couple: np.ndarray

    def about(self, point: Any) -> np.ndarray:
        return self.moment - cross(point, self.force)


def loads_on(linkage: Linkage, case: Case, link: str) -> list[Load]:
    """All that acts on a link. A joint's source is "pin NAME" or "slide NUMBER"."""
    loads, reactions = [load for load in case.loads if load.link == link], case.reactions
    for joint in linkage.pins_of(link):
        loads.append(
            Load(link, linkage.joints[joint], reactions.pins[joint][link], source=f"pin {joint}")
        )
    for index, slide in enumerate(linkage.slides):
        if link in (slide.host, slide.block):
            sign, block = 1 if link == slide.block else -1, case.poses[slide.block]
            at = block.seen_from(case.poses[link]).carry(linkage.joints[slide.at])
            force = sign * reactions.slide_forces[index] * 1j * slide.direction * block.rotation
            loads.append(
                Load(link, at, force, sign * reactions.slide_couples[index], f"slide {index + 1}")
            )
    return loads


class Forces:
    def __init__(self, loading: Loading, sizes: Sizes) -> None:
        self.loading, self.sizes, self.linkage = loading, sizes, loading.linkage
        self.cases, self.factor = loading.cases(), loading.spec.loads.safety_factor
        self.turns = np.concatenate([case.turns for case in self.cases])
        self.abuse = np.concatenate([np.full(len(case.turns), case.abuse) for case in self.cases])
        self.yield_strength = sizes.material.strength(sizes.thickness)
        self.wider = Remedy("width", sizes.width, 2)
        self.thicker = Remedy("thickness", sizes.thickness)

    def each(self, value: Callable[[Case], Any]) -> np.ndarray:
        """A value over all cases, times the safety factor."""
        return self.factor * np.concatenate([value(case) + 0 * case.turns for case in self.cases])

    def poses(self, link: str) -> Poses:
        each = [case.poses[link] for case in self.cases]
        return Poses(
            np.concatenate([p.rotation for p in each]), np.concatenate([p.shift for p in each])
        )

    def of(self, source: str, link: str) -> Wrench:
        """What a source puts on a link. "others" is all but its pins and the drive."""

        def is_meant(load: Load) -> bool:
            if source == "others":
                return load.source != "drive" and not load.source.startswith("pin ")
            return load.source == source

        sums = []
        for case in self.cases:
            total, poses = np.zeros((3, len(case.turns)), dtype=complex), case.poses[link]
            for load in filter(is_meant, loads_on(self.linkage, case, link)):
                total[0] += load.force
                total[1] += cross(poses.rotation * load.at + poses.shift, load.force) + load.couple
                total[2] += load.couple
            sums.append(total)
        force, moment, couple = self.factor * np.concatenate(sums, axis=1)
        return Wrench(force, moment.real, couple.real)
