"""What synthesis hands on: candidates, judged designs, and the answer to a spec."""

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from cadlink.kinematics import RSSR, InvertedSlider, Linkage, SliderCrank
from cadlink.kinematics.mechanism import Mechanism
from cadlink.kinematics.plane import Poses, as_points
from cadlink.spec.model.spec import FORMAT, Spec
from cadlink.synthesis.stick_figure import stick_figure


@dataclass(frozen=True)
class Convergence:
    """A dissipative run: the energy and each dimension's mean, at each recorded step."""

    steps: np.ndarray
    energy: np.ndarray
    dimensions: dict[str, np.ndarray]
    restarts: tuple[int, ...]


@dataclass(frozen=True)
class Candidate:
    """A method's proposal. It makes no claim to work: the judge decides."""

    mechanism: Mechanism
    method: str
    turns: np.ndarray  # the crank's, at each target
    timed: bool = True  # False: the turns are known only up to whole turns
    exact: bool = True  # it meets the targets in one assembly or the other
    travel: float | None = None
    notes: tuple[str, ...] = ()
    convergence: Convergence | None = None


@dataclass(frozen=True)
class Defect:
    code: str
    reason: str


@dataclass(frozen=True)
class Goal:
    """A miss or a straying against its limit. If it `binds`, a design beyond it is rejected."""

    name: str
    value: float
    limit: float
    angular: bool
    turn: float
    table: str  # the task's key that bounds it
    binds: bool
    finding: str = ""  # how it is not met
    mend: str = ""  # the key that would allow that, where the limit is a default

    @property
    def reason(self) -> str:
        return f"{self.finding}; {self.mend}" if self.mend else self.finding

    @property
    def entry(self) -> str:
        return "angle" if self.angular else "position"

    @property
    def is_met(self) -> bool:
        return self.value <= self.limit * (1 + 1e-9)


@dataclass(frozen=True, eq=False)
class Design:
    """A judged mechanism, in millimetres and radians. `to_dict` gives the user's units."""

    mechanism: Mechanism
    method: str
    crank_turns: np.ndarray
    travel: float
    misses: np.ndarray  # at each target: a length, or an angle where the output is one
    twists: np.ndarray | None  # the body's angular miss at each pose
    angular: bool
    transmission_angle: float
    defects: tuple[Defect, ...] = ()
    notes: tuple[str, ...] = ()
    structural_error: float | None = None
    convergence: Convergence | None = None
    start: float = 0.0  # a formula's range begins before its first precision point
    goals: tuple[Goal, ...] = ()
    between: float | None = None  # how far P strays from the lines between the targets
    between_angle: float | None = None
    swivel: float | None = None  # the most that an RSSR's rod ends tilt

    @property
    def shortfalls(self) -> list[Goal]:
        return [goal for goal in self.goals if not goal.is_met]

    @property
    def meets_task(self) -> bool:
        return not self.defects and not self.shortfalls

    @property
    def linkage(self) -> Linkage | None:
        """A planar mechanism as the one general value; None for a spatial one."""
        return getattr(self.mechanism, "linkage", None)

    def to_dict(self, millimetres_per_unit: float = 1.0) -> dict[str, Any]:
        mechanism, unit = self.mechanism, millimetres_per_unit
        miss_unit = np.radians(1) if self.angular else unit

        def coordinates(point: Any) -> list[float]:
            row = point if isinstance(point, tuple) else (point.real, point.imag)
            return [float(value) / unit for value in row]

        error = {
            "max": _finite(self.misses.max() / miss_unit),
            "rms": _finite(np.sqrt(np.mean(self.misses**2)) / miss_unit),
        }
        if self.twists is not None:
            error["angle"] = _finite(np.degrees(self.twists.max()))
        if self.structural_error is not None:
            error["structural"] = _finite(self.structural_error / miss_unit)
        if self.between is not None:
            error["between"] = _finite(self.between / unit)
        if self.between_angle is not None:
            error["between_angle"] = _finite(np.degrees(self.between_angle))
        record: dict[str, Any] = {
            "mechanism": mechanism.kind,
            "method": self.method,
            "joints": {name: coordinates(point) for name, point in mechanism.joints.items()},
            "lengths": {name: float(length) / unit for name, length in mechanism.lengths.items()},
            "crank_turns": (np.degrees(self.crank_turns) + 0.0).tolist(),
            "travel": float(np.degrees(self.travel)),
            "error": error,
            "transmission_angle": float(np.degrees(self.transmission_angle)),
            "meets_task": self.meets_task,
            "defects": list(dict.fromkeys(defect.code for defect in self.defects)),
            "reasons": list(dict.fromkeys(defect.reason for defect in self.defects)),
            "notes": list(self.notes),
        }
        if self.start:
            record["travel_from"] = float(np.degrees(self.start))
        if linkage := self.linkage:
            record["links"] = {link: list(own) for link, own in linkage.links.items()}
            record["slides"] = [
                vars(slide) | {"direction": [slide.direction.real, slide.direction.imag]}
                for slide in linkage.slides
            ]
            record |= {"input": linkage.input_link, "output": linkage.output_link}
        if isinstance(mechanism, SliderCrank | InvertedSlider):
            record["slide"] = {
                "direction": [float(mechanism.direction.real), float(mechanism.direction.imag)],
                "offset": float(mechanism.offset) / unit,
            }
        if isinstance(mechanism, RSSR):
            record["axes"] = {
                name: {"point": coordinates(axis.point), "direction": list(axis.direction)}
                for name, axis in (("input", mechanism.input), ("output", mechanism.output_axis))
            }
            record["swivel"] = self.swivel and _finite(np.degrees(self.swivel))
            record["shaft_angle"] = float(np.degrees(mechanism.shaft_angle))
            record["shaft_distance"] = mechanism.shaft_distance / unit
        return record

    def _repr_svg_(self) -> str:
        return stick_figure(self.mechanism, self.crank_turns, self.travel)


def _finite(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


@dataclass(frozen=True)
class Suggestion:
    """A change to the spec that was tried and gave a design. Values are in the spec's unit."""

    reason: str
    key: str
    value: Any


@dataclass(frozen=True)
class Solutions:
    """The accepted designs, best first, and why the others were not."""

    spec: Spec
    designs: list[Design]
    rejected: list[Design]
    notes: list[str] = field(default_factory=list)
    rejections: dict[str, int] = field(default_factory=dict)  # by reason, unlisted ones included
    suggestions: list[Suggestion] = field(default_factory=list)
    passed_over: tuple[str, ...] = ()  # why `build` did not take the designs that led the list
    on_the_choice: tuple[str, ...] = ()  # those of the notes that hold for the parts too
    is_kept: bool = False  # the first design is the one that [near] stays with

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.spec.warnings, *self.passed_over)

    def to_dict(self) -> dict[str, Any]:
        unit = self.spec.millimetres_per_unit
        return {
            "format": FORMAT,
            "name": self.spec.name,
            "units": self.spec.units,
            "designs": [design.to_dict(unit) for design in self.designs],
            "rejected": [design.to_dict(unit) for design in self.rejected],
            "rejections": dict(self.rejections),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "poles": self._poles(),
            "suggestions": [vars(suggestion).copy() for suggestion in self.suggestions],
        }

    def _poles(self) -> dict[str, list[float] | None]:
        """Of up to five poses, by their numbers; None for a translation."""
        rows = getattr(self.spec.task, "poses", ())
        if not 0 < len(rows) <= 5:
            return {}
        poses = Poses.of(as_points(rows), np.radians([row[2] for row in rows]))
        poles = {f"{i + 1}-{j + 1}": poses.pole(i, j) for i, j in combinations(range(len(rows)), 2)}
        return {key: None if z is None else [z.real, z.imag] for key, z in poles.items()}

    def why_none(self) -> list[str]:
        """Lines that explain an empty `designs`."""
        nearest = min(self.rejected, key=lambda design: len(design.defects), default=None)
        lines = list(dict.fromkeys(d.reason for d in nearest.defects)) if nearest else []
        if sum(self.rejections.values()) > 1:
            counts = sorted(self.rejections.items(), key=lambda item: -item[1])
            lines.append("candidates removed: " + ", ".join(f"{n} by {why}" for why, n in counts))
        return lines + self.notes + [f"what would work: {s.reason}" for s in self.suggestions]
