"""The factored forces on an arrangement, over all its load cases, as the checks ask for them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cadlink.kinematics.forces import Load
from cadlink.layout.arrange.search import Arrangement
from cadlink.layout.model.checks import Remedy
from cadlink.layout.verify.load_cases import Case, Loading


class Demand:
    def __init__(self, arrangement: Arrangement, loading: Loading) -> None:
        self.scheme, self.kit, self.loading = arrangement.scheme, arrangement.kit, loading
        self.sizes, self.mechanism = self.scheme.sizes, loading.mechanism
        self.cases = loading.cases()
        self.turns = np.concatenate([case.turns for case in self.cases])
        self.factor = loading.spec.loads.safety_factor
        self.poses = self.mechanism.place(self.turns)
        self.yield_strength = self.sizes.material.strength(self.sizes.thickness)
        self.wider = Remedy("width", self.sizes.width, 2)
        self.thicker = Remedy("thickness", self.sizes.thickness)

    def each(self, value: Callable[[Case], Any]) -> np.ndarray:
        """A value over all cases, times the safety factor."""
        return self.factor * np.concatenate([value(case) + 0 * case.turns for case in self.cases])

    def on(self, case: Case, link: str) -> list[Load]:
        """All that acts on a link, pins and slide included."""
        loads = [load for load in case.loads if load.link == link]
        for joint, links in self.mechanism.pins.items():
            if link in links:
                sign = 1 if link == links[1] else -1
                loads.append(
                    Load(link, self.mechanism.joints[joint], sign * case.reactions.pins[joint])
                )
        return loads

    def held(self, case: Case, name: str, link: str) -> np.ndarray | complex:
        """The force that a pin, the stop or the spring puts on the link that holds it."""
        stop, spring = self.scheme.stop, self.scheme.spring
        if name in self.mechanism.pins:
            return case.reactions.pins[name] * (1 if self.mechanism.pins[name][1] == link else -1)
        if name == "slide" and (slide := self.mechanism.slide):
            return -1j * slide.direction * case.reactions.slide_force  # type: ignore[operator]
        source = (
            (stop.link, stop.contact)
            if name == "stop" and stop
            else spring and (spring.link, spring.moving_end)
        )
        return -sum((load.force for load in case.loads if (load.link, load.at) == source), 0j)
