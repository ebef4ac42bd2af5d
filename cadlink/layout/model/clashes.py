"""Two shapes that meet: in words for a refusal, and as areas for whoever wants to draw it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import shapely

from cadlink.layout.geometry.clearance import Shape, Travel
from cadlink.synthesis.design import Design


@dataclass(frozen=True)
class Clash:
    one: str
    shape: Shape
    other: str
    against: Shape
    needed: float
    travel: Travel

    @cached_property
    def deepest(self) -> tuple[float, float]:
        """The gap, and the turn."""
        return self.travel.deepest(self.shape, self.against)

    @property
    def words(self) -> str:
        gap, turn = self.deepest
        is_still = self.shape.link == self.against.link
        where = "" if is_still else f" at a crank turn of {math.degrees(turn):.1f}°"
        if gap > 0:
            passes = f"{self.one} passes {gap:.2g} mm from {self.other}"
            return f"{passes}{where}, clearance {self.needed:g} mm"
        depth = f"cuts {-gap:.1f} mm into" if gap < -0.05 else "meets"
        return f"{self.one} {depth} {self.other}{where}"

    def areas(self) -> tuple[Any, Any]:
        """At the worst turn: the shapes that move, and where the two lack their gap."""
        index = [int(abs(self.travel.turns - self.deepest[1]).argmin())]
        both = [
            each.geometry(self.travel.poses[each.link][index].carry(each.corners)[:, 0]).buffer(
                each.pad + 1e-6
            )
            for each in (self.shape, self.against)
        ]
        margin = max(self.needed, shapely.distance(*both)) / 2 + 0.05
        overlap = shapely.intersection(*(area.buffer(margin) for area in both))
        links = self.shape.link, self.against.link
        return shapely.union_all([a for a, link in zip(both, links) if link != "frame"]), overlap


_listener: ContextVar[list[tuple[Design, Clash]] | None] = ContextVar("clashes", default=None)


def report(design: Design, clash: Clash) -> None:
    if (seen := _listener.get()) is not None:
        seen.append((design, clash))


@contextmanager
def clashes_reported() -> Iterator[list[tuple[Design, Clash]]]:
    """Every clash that is put into words meanwhile, since a refusal carries only the words."""
    seen: list[tuple[Design, Clash]] = []
    token = _listener.set(seen)
    try:
        yield seen
    finally:
        _listener.reset(token)
