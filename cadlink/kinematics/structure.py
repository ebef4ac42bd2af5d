"""What a planar linkage is made of: named points, the links that carry them, and slides."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from cadlink.kinematics.plane import diameter


@dataclass(frozen=True)
class Slide:
    """`block` runs in `host` along `direction`, and is at the joint named `at`."""

    host: str
    block: str
    at: str
    direction: complex


@dataclass(frozen=True)
class Structure:
    """A linkage's first position, and the questions that need no motion to answer."""

    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    slides: tuple[Slide, ...]
    input_link: str

    def links_at(self, joint: str) -> tuple[str, ...]:
        return tuple(link for link, joints in self.links.items() if joint in joints)

    @cached_property
    def pins(self) -> dict[str, tuple[str, ...]]:
        """The links that meet at each joint of two or more."""
        return {joint: on for joint in self.joints if len(on := self.links_at(joint)) > 1}

    @cached_property
    def moving_links(self) -> tuple[str, ...]:
        return tuple(link for link in self.links if link != "frame")

    @cached_property
    def traced_points(self) -> tuple[str, ...]:
        """The points on one moving link alone; and P, wherever it is."""
        alone = [j for j in self.joints if j not in self.pins and j not in self.links["frame"]]
        return tuple(joint for joint in self.joints if joint in alone or joint == "P")

    def pins_of(self, link: str) -> list[str]:
        return [joint for joint in self.links[link] if joint in self.pins]

    def slides_of(self, link: str) -> list[Slide]:
        return [slide for slide in self.slides if link in (slide.host, slide.block)]

    def ground_pivot(self, link: str) -> str | None:
        return next((joint for joint in self.links[link] if joint in self.links["frame"]), None)

    def frame_slide(self, link: str) -> Slide | None:
        return next((s for s in self.slides_of(link) if "frame" in (s.host, s.block)), None)

    def neighbours(self, link: str) -> set[str]:
        pinned = {other for joint in self.pins_of(link) for other in self.pins[joint]}
        sliding = {other for slide in self.slides_of(link) for other in (slide.host, slide.block)}
        return (pinned | sliding) - {link}

    @cached_property
    def steps_from_frame(self) -> dict[str, int]:
        """How many joints lie between each link and the frame. One that is not joined is absent."""
        steps, queue = {"frame": 0}, ["frame"]
        for link in queue:
            for other in sorted(self.neighbours(link) - set(steps)):
                steps[other] = steps[link] + 1
                queue.append(other)
        return steps

    def spans(self, link: str) -> dict[tuple[str, str], float]:
        """The distance between each two pins of a link."""
        pairs = combinations(self.pins_of(link), 2)
        return {(one, other): abs(self.joints[other] - self.joints[one]) for one, other in pairs}

    @cached_property
    def size(self) -> float:
        return diameter(np.array(list(self.joints.values()), dtype=complex))
