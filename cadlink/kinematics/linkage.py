"""Any planar linkage of one freedom, as a value."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from cadlink.kinematics import mobility
from cadlink.kinematics.continuation import Continuation
from cadlink.kinematics.dyad_sequence import DyadSequence
from cadlink.kinematics.dyads import Groups, groups
from cadlink.kinematics.equations import Equations
from cadlink.kinematics.forces import Load, Reactions, Statics
from cadlink.kinematics.jet import Jet, as_jet
from cadlink.kinematics.mechanism import LinkRates, Mechanism
from cadlink.kinematics.plane import TURN, Degenerate, Poses, dot, unit
from cadlink.kinematics.scanning import last_positive, minima
from cadlink.kinematics.solver import Solver
from cadlink.kinematics.structure import Slide, Structure
from cadlink.kinematics.transmission import core_transmission

_LEAST_MOTION = math.radians(2)  # a redundant linkage that moves less is only shaky


class _Names(dict[str, Any]):
    """A mapping that cannot be changed, so that a linkage can be hashed and its results kept."""

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("a linkage cannot be changed; make a new one")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Names, (dict(self),)


def _as_turns(turns: Any) -> np.ndarray:
    return np.atleast_1d(np.asarray(turns, dtype=float))


@dataclass(frozen=True, init=False)
class Linkage(Structure, Mechanism):
    """Named points in the first position, and the links that carry them; one link is `frame`.

    A point on two or more links is a pin, and on one a traced point. The `input` is pinned to the
    frame. Raises `Degenerate` if the whole is floppy, locked or in pieces.
    """

    output_link: str
    # A four-bar or a slider that answers for this linkage, and does so faster.
    closed_form: Any = field(default=None, compare=False, repr=False)

    def __init__(
        self,
        joints: Mapping[str, complex],
        links: Mapping[str, Iterable[str]],
        slides: Iterable[Slide] = (),
        input: str = "crank",
        output: str | None = None,
        *,
        closed_form: Any = None,
    ) -> None:
        slides = tuple(slides)
        if not all(slide.direction for slide in slides):
            raise Degenerate("a slide's direction has no length; give one such as [1, 0]")
        vars(self).update(
            joints=_Names({name: complex(point) for name, point in joints.items()}),
            links=_Names({name: tuple(own) for name, own in links.items()}),
            slides=tuple(replace(s, direction=complex(unit(s.direction))) for s in slides),
            input_link=input,
            output_link=output,
            closed_form=closed_form,
        )
        if not closed_form:
            mobility.check_names(self)
            vars(self).update(output_link=output or self._likely_output())
            self._check()

    def _likely_output(self) -> str:
        on_frame = [link for link in self.moving_links if "frame" in self.neighbours(link)]
        driven = [link for link in on_frame if link != self.input_link] or on_frame
        return "rocker" if "rocker" in driven else driven[-1]

    def _check(self) -> None:
        if self.output_link not in self.moving_links:
            choice = mobility.listed(self.moving_links)
            raise Degenerate(
                f"the output, {self.output_link}, is no moving link; those are {choice}"
            )
        mobility.check_freedoms(self.equations)
        behind, ahead = self.reach
        if self.redundant_links and ahead - behind < _LEAST_MOTION:
            raise mobility.locked(self.equations)
        poses = self.place(self._solver.grid[:: 1 + len(self._solver.grid) // 20])
        still = [
            link
            for link in self.moving_links
            if abs(poses[link].rotation - 1).max() + abs(poses[link].shift).max() / self.size < 1e-9
        ]
        if still:
            raise Degenerate(
                f"it has 1 freedom, but {mobility.listed(still)} cannot move: locked to the "
                "frame; give the frame their joints, and remove them"
            )

    @cached_property
    def equations(self) -> Equations:
        return Equations(self)

    @cached_property
    def redundant_links(self) -> list[str]:
        """Those that share their loads in a way that equilibrium alone does not decide."""
        spare = self.equations.rows > self.equations.unknowns
        return mobility.redundant_links(self.equations) if spare else []

    @cached_property
    def _groups(self) -> Groups:
        return groups(self, self.redundant_links)

    @cached_property
    def _solver(self) -> Solver:
        if self._groups.core or self.redundant_links:
            return Continuation(self.equations)
        return DyadSequence(self, self._groups.leading)

    @property
    def linkage(self) -> "Linkage":
        """Itself, as a closed form's `linkage` is its general value."""
        return self

    @property
    def kind(self) -> str:  # type: ignore[override]
        return self.closed_form.kind if self.closed_form else "linkage"

    @cached_property
    def lengths(self) -> dict[str, float]:
        """Each link's longest span: between its pins or, if it has but one, to its points."""
        if self.closed_form:
            return self.closed_form.lengths
        lengths = {}
        for link, own in self.links.items():
            reaches = [abs(self.joints[joint] - self.joints[own[0]]) for joint in own]
            if longest := max(self.spans(link).values() or reaches, default=0):
                lengths[link] = longest
        return lengths or {"frame": self.size}

    @cached_property
    def guided_link(self) -> str:
        """The link with P; else the one with the first traced point; else the output."""
        for joint in ("P", *self.traced_points):
            if on := [link for link in self.links_at(joint) if link != "frame"]:
                return on[0]
        return self.output_link

    @cached_property
    def guided_point(self) -> str:
        """P, or what stands for it on the guided link."""
        own = self.links[self.guided_link] or [self.slides_of(self.guided_link)[0].at]
        return next((joint for joint in ("P", *self.traced_points) if joint in own), own[-1])

    def part_name(self, link: str) -> str:
        return self.closed_form.part_names.get(link, link) if self.closed_form else link

    @property
    def reach(self) -> tuple[float, float]:
        return (self.closed_form or self._solver).reach

    @property
    def grashof(self) -> str:
        return self.closed_form.grashof if self.closed_form else super().grashof

    def place(self, turns: Any) -> dict[str, Poses]:
        """Every link's poses; NaN beyond a jam."""
        if self.closed_form:
            return self.closed_form.place(turns)
        motion = self._solver.motion(_as_turns(turns))
        return {link: Poses(*motion[link]) for link in self.links}

    def paths(self, turns: Any) -> dict[str, np.ndarray]:
        """Every joint's and traced point's places."""
        poses = self.place(turns)
        return {name: poses[self.links_at(name)[0]].carry(at) for name, at in self.joints.items()}

    def rates(self, turns: Any) -> dict[str, LinkRates]:
        if self.closed_form:
            return self.closed_form.rates(_as_turns(turns))
        motion = self._solver.motion(_as_turns(turns), with_rates=True)
        return {link: LinkRates(*map(as_jet, motion[link])) for link in self.links}

    def statics(self, turns: Any) -> Statics:
        return Statics(self.equations, self.place(turns))

    def forces(self, turns: Any, loads: Sequence[Load], drive: Load | None = None) -> Reactions:
        """The joints' forces under `loads`. The effort is in N·mm on the input, or in `drive`s."""
        return self.statics(turns).balance(loads, drive)

    def output(self, turns: Any, branch: int = 1) -> np.ndarray:
        """A general linkage has no one other assembly, so any other `branch` gives NaN."""
        turns = _as_turns(turns)
        if self.closed_form:
            return self.closed_form.output(turns, branch)
        if branch != 1:
            return np.full(len(turns), np.nan)
        poses, solver = self.place(turns)[self.output_link], self._solver
        if slide := self.frame_slide(self.output_link):
            return dot(slide.direction, poses.shift)
        # Whole turns of the output are counted along the way there.
        way = np.unwrap(np.angle(self.place(solver.grid)[self.output_link].rotation))
        way -= way[abs(solver.grid).argmin()]
        counted = np.interp(solver.on_grid(turns), solver.grid, way)
        if solver.period:
            counted += way[-1] * (turns // solver.period)
        wrapped = np.angle(poses.rotation)
        return wrapped + TURN * np.round((counted - wrapped) / TURN)

    def output_rates(self, turns: Any) -> Jet:
        if self.closed_form:
            return self.closed_form.output_rates(_as_turns(turns))
        rates = self.rates(turns)[self.output_link]
        if slide := self.frame_slide(self.output_link):
            return dot(slide.direction, rates.shift)
        with np.errstate(invalid="ignore"):
            return replace(rates.turn, value=self.output(turns))

    def limit_turns(self) -> list[float]:
        if self.closed_form:
            return self.closed_form.limit_turns()
        grid = self._solver.grid
        rate = self.output_rates(grid).first
        moving = abs(rate) > 1e-9 * (self.size if self.frame_slide(self.output_link) else 1)
        grid, way = grid[moving], np.sign(rate[moving])
        if self._solver.period:
            grid, way = np.r_[grid, grid[:1] + self._solver.period], np.r_[way, way[:1]]
        return [
            last_positive(
                lambda turns, k=k: way[k] * self.output_rates(turns).first,  # type: ignore[misc]
                grid[k],
                grid[k + 1],
            )
            for k in np.flatnonzero(way[1:] != way[:-1])
        ]

    def transmission_angles(self, turns: Any) -> dict[str, np.ndarray]:
        """At each dyad, by its middle joint; and of links that close only together, by theirs."""
        poses, (leading, core, trailing) = self.place(turns), self._groups
        motion = {link: (moved.rotation, moved.shift) for link, moved in poses.items()}
        with np.errstate(invalid="ignore"):
            angles = {dyad.name: dyad.transmission(motion) for dyad in (*leading, *trailing)}
            if core:
                angles[mobility.listed(core)] = core_transmission(self, self._groups, poses)
        return {name: np.nan_to_num(angle) for name, angle in angles.items()}

    def transmission(self, turns: Any) -> np.ndarray:
        """The least of `transmission_angles`; a right angle for a plain hinge."""
        turns = _as_turns(turns)
        if self.closed_form:
            return self.closed_form.transmission(turns)
        angles = list(self.transmission_angles(turns).values())
        return np.min(angles, axis=0) if angles else np.full(len(turns), np.pi / 2)

    @cached_property
    def _extremes(self) -> list[float]:
        grid = self._solver.grid
        return [
            turn
            for name in self.transmission_angles(0.0)
            for turn in minima(
                lambda turns, name=name: self.transmission_angles(turns)[name],  # type: ignore[misc]
                grid,
            ).tolist()
        ]

    def extreme_turns(self) -> list[float]:
        return self.closed_form.extreme_turns() if self.closed_form else self._extremes


class TypedLinkage(Linkage):
    """One of a known type, such as "watt-1", found for a task."""

    _kind: str

    def __init__(
        self, kind: str, joints: Mapping[str, complex], links: Mapping[str, Iterable[str]]
    ) -> None:
        vars(self).update(_kind=kind)
        super().__init__(joints, links)

    @property
    def kind(self) -> str:  # type: ignore[override]
        return self._kind

    @property
    def P(self) -> complex:
        return self.joints["P"]

    def coupler_poses(self, turns: np.ndarray, branch: Any = 1) -> Poses:
        """The guided link's, as a single loop gives them. It has no one other assembly."""
        poses, own = self.place(turns)[self.guided_link], np.where(np.equal(branch, 1), 1, np.nan)
        return Poses(poses.rotation * own, poses.shift * own)
