"""Dyads: two links, joined to each other and each to a link whose place is known.

Each of the three joints is a pin or a slide, which makes five kinds. All close in one step. The
same lines take arrays or a `Jet`, and then give exact rates.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from cadlink.kinematics.jet import root
from cadlink.kinematics.mechanism import ROUNDING
from cadlink.kinematics.plane import cross, dot
from cadlink.kinematics.structure import Structure

Motion = Mapping[str, tuple[Any, Any]]  # each link's rotation and shift

_PARALLEL = 1e-3  # two slides that cross at a smaller sine have run off to infinity


class Tie(NamedTuple):
    """A joint to the link `to`: a pin, or with a `direction` a slide."""

    to: str
    name: str
    at: complex
    direction: complex = 0j


def _carried(known: Motion, link: str, point: complex) -> Any:
    rotation, shift = known[link]
    return rotation * point + shift


def _through(rotation: Any, first_place: complex, place: Any) -> tuple[Any, Any]:
    return rotation, place - rotation * first_place


@dataclass(frozen=True)
class Dyad(ABC):
    links: tuple[str, str]
    first: Tie
    knee: Tie
    last: Tie

    @property
    def name(self) -> str:
        return f"slide at {self.knee.name}" if self.knee.direction else self.knee.name

    @abstractmethod
    def margin(self, known: Motion) -> Any:
        """Of the order of 1, and negative where the dyad cannot close."""

    @abstractmethod
    def close(self, known: Motion, side: Any) -> Motion:
        """Both links' motion. `side` is 1 for the first position's assembly, −1 for the other."""

    def transmission(self, known: Motion) -> np.ndarray:
        """Unless a kind says otherwise, its margin is the square of this angle's sine."""
        return np.arcsin(np.sqrt(np.clip(self.margin(known), 0, 1)))

    def _ends(self, known: Motion) -> tuple[Any, Any]:
        first, last = self.first, self.last
        return _carried(known, first.to, first.at), _carried(known, last.to, last.at)


class ThreePins(Dyad):
    def _arms(self) -> tuple[complex, complex]:
        return self.knee.at - self.first.at, self.knee.at - self.last.at

    def margin(self, known: Motion) -> Any:
        (start, end), (near, far) = self._ends(known), map(abs, self._arms())
        square = dot(end - start, end - start)
        return (square - (near - far) ** 2) * ((near + far) ** 2 - square) / (2 * near * far) ** 2

    def close(self, known: Motion, side: Any) -> Motion:
        (start, end), (near, far) = self._ends(known), self._arms()
        span = end - start
        along = dot(span, span) + (abs(near) ** 2 - abs(far) ** 2)
        height = side * np.copysign(2 * abs(near * far), cross(near, far))
        across = root(self.margin(known), ROUNDING) * height
        knee = start + (along + across * 1j) / (span.conjugate() * 2)
        return {
            self.links[0]: _through((knee - start) / near, self.knee.at, knee),
            self.links[1]: _through((knee - end) / far, self.knee.at, knee),
        }


class RodAndSlider(Dyad):
    """Pin, pin, slide."""

    def _rail(self, known: Motion) -> tuple[Any, Any, Any]:
        """The rod's start, the rail's direction, and the sine of the rod's angle to the rail."""
        start = _carried(known, self.first.to, self.first.at)
        along = known[self.last.to][0] * self.last.direction
        aside = cross(along, _carried(known, self.last.to, self.knee.at) - start)
        return start, along, aside / abs(self.knee.at - self.first.at)

    def margin(self, known: Motion) -> Any:
        sine = self._rail(known)[2]
        return 1 - sine * sine

    def close(self, known: Motion, side: Any) -> Motion:
        (start, along, sine), arm = self._rail(known), self.knee.at - self.first.at
        ahead = side * np.copysign(1, dot(self.last.direction, arm))
        rod = along * (root(1 - sine * sine, ROUNDING) * ahead + sine * 1j) * abs(arm)
        return {
            self.links[0]: _through(rod / arm, self.first.at, start),
            self.links[1]: _through(known[self.last.to][0], self.knee.at, start + rod),
        }


class SlottedLever(Dyad):
    """Pin, slide, pin."""

    @property
    def _first_span(self) -> complex:
        """From pin to pin: along the slide, and across it."""
        return (self.last.at - self.first.at) / self.knee.direction

    def margin(self, known: Motion) -> Any:
        (start, end), first = self._ends(known), self._first_span
        return (dot(end - start, end - start) - first.imag**2) / abs(first) ** 2

    def close(self, known: Motion, side: Any) -> Motion:
        (start, end), first = self._ends(known), self._first_span
        slid = root(self.margin(known), ROUNDING) * (side * np.copysign(abs(first), first.real))
        rotation = (end - start) / ((slid + 1j * first.imag) * self.knee.direction)
        return {
            self.links[0]: _through(rotation, self.first.at, start),
            self.links[1]: _through(rotation, self.last.at, end),
        }

    def transmission(self, known: Motion) -> np.ndarray:
        slid = np.sqrt(np.maximum(self.margin(known) - ROUNDING, 0)) * abs(self._first_span)
        return np.arctan2(slid, abs(self._first_span.imag))


class TwoSliders(Dyad):
    """Slide, pin, slide."""

    def _rails(self, known: Motion) -> list[Any]:
        return [known[tie.to][0] * tie.direction for tie in (self.first, self.last)]

    def margin(self, known: Motion) -> Any:
        at_first = cross(self.first.direction, self.last.direction)
        return cross(*self._rails(known)) * np.sign(at_first) - _PARALLEL

    def close(self, known: Motion, side: Any) -> Motion:
        one, other = self._rails(known)
        start, end = (_carried(known, tie.to, self.knee.at) for tie in (self.first, self.last))
        knee = start + one * (cross(end - start, other) / cross(one, other))
        return {
            link: _through(known[tie.to][0], self.knee.at, knee)
            for link, tie in zip(self.links, (self.first, self.last))
        }

    def transmission(self, known: Motion) -> np.ndarray:
        return np.arcsin(np.minimum(abs(cross(*self._rails(known))), 1))


class ScotchYoke(Dyad):
    """Pin, slide, slide."""

    def margin(self, known: Motion) -> Any:
        sine = cross(self.last.direction, self.knee.direction)
        return np.full(np.shape(known[self.last.to][0]), sine**2)

    def close(self, known: Motion, side: Any) -> Motion:
        rotation, shift = known[self.last.to]
        block = _through(rotation, self.first.at, self._ends(known)[0])
        rail, slot = rotation * self.last.direction, rotation * self.knee.direction
        slid = cross(block[1] - shift, slot) / cross(rail, slot)
        return {self.links[0]: block, self.links[1]: (rotation, shift + rail * slid)}


_KINDS: dict[tuple[bool, ...], Any] = {  # by which of the three joints are slides
    (False, False, False): ThreePins,
    (False, False, True): RodAndSlider,
    (False, True, False): SlottedLever,
    (True, False, True): TwoSliders,
    (False, True, True): ScotchYoke,
}


def _ties(structure: Structure, link: str, others: Collection[str]) -> Iterator[Tie]:
    for joint in structure.pins_of(link):
        if to := next((other for other in structure.pins[joint] if other in others), None):
            yield Tie(to, joint, structure.joints[joint])
    for slide in structure.slides_of(link):
        if (to := slide.host if slide.block == link else slide.block) in others:
            yield Tie(to, slide.at, structure.joints[slide.at], slide.direction)


def _as_dyad(structure: Structure, pair: tuple[str, str], known: Collection[str]) -> Dyad | None:
    for one, other in (pair, (pair[1], pair[0])):
        first, knee, last = (
            list(_ties(structure, link, to))
            for link, to in ((one, known), (one, [other]), (other, known))
        )
        if not len(first) == len(knee) == len(last) == 1:
            return None
        ties = first[0], knee[0], last[0]
        if not knee[0].direction and set(structure.pins[knee[0].name]) & set(known):
            return None
        if kind := _KINDS.get(tuple(bool(tie.direction) for tie in ties)):
            return kind((one, other), *ties)
    return None


class Groups(NamedTuple):
    """The order of solving: some dyads, then links that close only together, then more dyads."""

    leading: list[Dyad]
    core: list[str]
    trailing: list[Dyad]


def groups(structure: Structure, redundant: Collection[str] = ()) -> Groups:
    """Links that share their loads with a `redundant` one close together, and make no dyad."""
    known = ["frame", structure.input_link]
    rest = [link for link in structure.links if link not in known]
    leading: list[Dyad] = []
    trailing: list[Dyad] = []

    def take_dyad(hanging_from: list[str]) -> Dyad | None:
        for pair in combinations((link for link in rest if link not in redundant), 2):
            others = [link for link in hanging_from if link not in pair]
            if dyad := _as_dyad(structure, pair, others):
                rest[:] = [link for link in rest if link not in pair]
                return dyad
        return None

    while dyad := take_dyad(known):
        leading.append(dyad)
        known += dyad.links
    while dyad := take_dyad(known + rest):
        trailing.insert(0, dyad)
    return Groups(leading, rest, trailing)
