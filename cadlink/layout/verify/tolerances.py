"""Will it still meet its targets once made?

Every error is a small gap at one joint: along a link for its length, along x or y for a mount, in
any direction for a fit. By virtual work, the pin forces that a unit load on the result raises are
the sensitivities to those gaps. The crank is taken to stand at its nominal angle.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cadlink.kinematics import FourBar, InvertedSlider, SliderCrank
from cadlink.kinematics.forces import Load, reactions
from cadlink.kinematics.mechanism import PlanarMechanism
from cadlink.kinematics.plane import cross, dot, unit
from cadlink.layout.model.checks import Check
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import deviations, general_tolerance
from cadlink.layout.verify.load_cases import NEAR_DEAD_POINT

GRADES = (2.0, 1.2, 0.8, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02)
SAMPLES = 2000
_DIRECTIONS = np.exp(1j * np.pi * np.arange(24) / 24)


@dataclass(frozen=True)
class Source:
    """A gap at `joint` of up to ±`tolerance` along `direction` of `link`; any way for a fit."""

    name: str
    joint: str
    link: str
    direction: complex | None
    tolerance: float


@dataclass(frozen=True)
class Spread:
    """Errors at each turn: of P's place (or the slider's) in mm, and of the angle in radians."""

    turns: np.ndarray
    position: np.ndarray
    angle: np.ndarray


@dataclass(frozen=True)
class ToleranceStudy:
    sources: list[Source]
    shares: dict[str, float]  # of the worst case, largest first
    worst_case: Spread
    monte_carlo: Spread  # three standard deviations
    band: Spread  # the worst case over the whole travel
    checks: list[Check]

    def tolerance_of(self, name: str) -> float | None:
        return next((source.tolerance for source in self.sources if source.name == name), None)


def error_sources(site: Site, sizes: Sizes) -> list[Source]:
    mechanism, at, parts = site.mechanism, site.joints, site.spec.parts
    d = sizes.pin.diameter
    lower = deviations(d, "f7")[1]
    if sizes.bushed:
        play = sizes.pin.bush_play + deviations(d, "H7")[0] - lower
    else:
        play = (
            sizes.process.running_play + deviations(d, "H8")[0] + deviations(d, "H7")[0] - 2 * lower
        )
    sources = [Source(f"fit {joint}", joint, "frame", None, play / 2) for joint in mechanism.pins]
    spans = {
        "crank": ("A0", "A"),
        "rocker": ("B0", "B"),
        "coupler": ("A", "B"),
        "frame": ("A0", "B0"),
    }
    for link, (one, other) in spans.items():
        mounted = link in ("coupler", "frame") and {one, other} & set(site.mounts)
        if one in at and other in at and not mounted:
            tolerance = parts.link_tolerance or general_tolerance(abs(at[other] - at[one]))
            sources.append(Source(link, other, link, unit(at[other] - at[one]), tolerance))
    mounting = (
        min(0.5, general_tolerance(site.longest))
        if parts.mounting_tolerance is None
        else parts.mounting_tolerance
    )
    for joint in mechanism.pins:
        if joint in site.mounts or (
            site.holder(joint) == "frame" and {"A0", "B0"} & set(site.mounts)
        ):
            for axis, direction in (("x", 1), ("y", 1j)):
                sources.append(
                    Source(f"mount {joint} {axis}", joint, site.holder(joint), direction, mounting)
                )
    if slide := mechanism.slide:
        tolerance = general_tolerance(site.longest) / 2 + sizes.process.slide_play
        sources.append(Source("slot", "slide", slide.host, 1j * slide.direction, tolerance))
    return sources


class Errors:
    """The linear and the exact effect of gaps. The angle is `turning`'s; the place is `point`'s."""

    def __init__(self, mechanism: PlanarMechanism, turns: np.ndarray, of_output: bool) -> None:
        self.mechanism, self.turns, self.poses = mechanism, turns, mechanism.place(turns)
        self.turning = mechanism.output_link if of_output else "coupler"
        self.point = mechanism.joints["B"] if self.turning == "slider" else mechanism.P
        probes = (
            Load("coupler", self.point, 1),
            Load("coupler", self.point, 1j),
            Load(self.turning, couple=1),
        )
        self.slopes: dict[str, list[np.ndarray]] = {}
        for probe in probes:
            result = reactions(mechanism, turns, [probe])
            forces = dict(result.pins)
            if (slide := mechanism.slide) and result.slide_force is not None:
                forces["slide"] = (
                    1j * slide.direction * self.poses[slide.host].rotation * result.slide_force
                )
            for joint, force in forces.items():
                self.slopes.setdefault(joint, []).append(-force)

    def _gap(self, source: Source) -> np.ndarray:
        """A unit error, as the step from a joint's first link to its second."""
        second = source.joint != "slide" and self.mechanism.pins[source.joint][1] == source.link
        return (source.direction or 1) * self.poses[source.link].rotation * (-1 if second else 1)

    def contributions(self, sources: list[Source]) -> tuple[np.ndarray, np.ndarray]:
        """Each source's most (rows) at each turn: to the place along its worst line, and to the
        angle.
        """
        along, angle = [], []
        for source in sources:
            x, y, spin = self.slopes[source.joint]
            slope = x[:, None] * _DIRECTIONS.real + y[:, None] * _DIRECTIONS.imag
            if source.direction is not None:
                slope, spin = dot(slope, self._gap(source)[:, None]), dot(spin, self._gap(source))
            along.append(abs(slope) * source.tolerance)
            angle.append(abs(spin) * source.tolerance)
        line = np.sum(along, axis=0).argmax(axis=1)
        # The true worst line lies within half a step of one that was tried.
        return np.array(along)[:, np.arange(len(line)), line] / math.cos(math.pi / 48), np.array(
            angle
        )

    def worst_case(self, sources: list[Source]) -> Spread:
        position, angle = self.contributions(sources)
        return Spread(self.turns, position.sum(axis=0), angle.sum(axis=0))

    def draw(self, sources: list[Source], seed: int) -> dict[str, Any]:
        """The gaps of many linkages (rows): sizes even within tolerance, pins anywhere on their
        play.
        """
        rng = np.random.default_rng(seed)
        gaps: dict[str, Any] = dict.fromkeys(("A0", "A", "B", "B0", "slide"), 0j)
        for source in sources:
            share = rng.uniform(-1, 1, (SAMPLES, 1))
            share = np.exp(1j * np.pi * share) if source.direction is None else share
            gaps[source.joint] = gaps[source.joint] + share * source.tolerance * self._gap(source)
        return gaps

    def linear(self, gaps: dict[str, Any]) -> tuple[Any, Any]:
        x, y, spin = (
            sum(dot(slopes[k], gaps[joint]) for joint, slopes in self.slopes.items())
            for k in range(3)
        )
        return x + 1j * y, spin

    def exact(self, gaps: dict[str, Any]) -> tuple[np.ndarray, np.ndarray]:
        """Close each faulty loop again."""
        mechanism, coupler = self.mechanism, self.poses["coupler"]
        nominal = coupler.carry(mechanism.A)
        a = nominal + gaps["A0"] + gaps["A"]
        with np.errstate(invalid="ignore"):
            if isinstance(mechanism, InvertedSlider):
                reach = a - (mechanism.B0 + gaps["B0"] - gaps["slide"])
                heading = coupler.rotation * mechanism.direction
                slid = np.sqrt(abs(reach) ** 2 - mechanism.offset**2) * np.sign(dot(heading, reach))
                twist = spin = reach / (slid + 1j * mechanism.offset) / heading
            elif isinstance(mechanism, SliderCrank):
                rod = coupler.carry(mechanism.B) - nominal
                aside = cross(mechanism.direction, mechanism.B + gaps["slide"] + gaps["B"] - a)
                along = np.sqrt(abs(rod) ** 2 - aside**2) * np.sign(dot(mechanism.direction, rod))
                twist = (along + 1j * aside) * mechanism.direction / rod
                spin = twist if self.turning == "coupler" else 1 + 0 * twist
            else:
                assert isinstance(mechanism, FourBar)
                b = coupler.carry(mechanism.B)
                span = mechanism.B0 + gaps["B0"] + gaps["B"] - a
                reach, rocker = abs(b - nominal) / abs(span), abs(b - mechanism.B0) / abs(span)
                along = (1 + reach**2 - rocker**2) / 2
                side = np.sign(cross(mechanism.B0 - nominal, b - nominal))
                link = span * (along + 1j * side * np.sqrt(reach**2 - along**2))
                twist = link / (b - nominal)
                spin = twist if self.turning == "coupler" else (link - span) / (b - mechanism.B0)
        arm = coupler.carry(self.point) - nominal
        return a - nominal + arm * (twist - 1), np.angle(spin)


def _tightened(source: Source) -> Source | None:
    finest = 0.1 if source.name.startswith(("mount", "slot")) else GRADES[-1]
    finer = [grade for grade in GRADES if finest <= grade < source.tolerance]
    return replace(source, tolerance=finer[0]) if finer and source.direction is not None else None


def study(site: Site, sizes: Sizes) -> ToleranceStudy | None:
    """None where every target is at a dead point, at which errors have no bound."""
    design, mechanism, task = site.design, site.mechanism, site.spec.task
    of_output = task.kind not in ("motion", "path")

    def errors_at(turns: np.ndarray) -> tuple[Errors, np.ndarray]:
        usable = mechanism.transmission(turns) > NEAR_DEAD_POINT
        return Errors(mechanism, turns[usable], of_output), usable

    if (mechanism.transmission(design.crank_turns) <= NEAR_DEAD_POINT).all():
        return None
    targets, usable = errors_at(design.crank_turns)
    sources = error_sources(site, sizes)
    asked = getattr(task, "tolerance", None)
    twists = design.misses if design.twists is None else design.twists
    goals = []  # which error, its limit, and what the nominal design already uses of it
    if asked and asked.position:
        goals.append((0, asked.position, design.misses[usable]))
    if asked and asked.angle:
        goals.append((1, math.radians(asked.angle), twists[usable]))
    checks = []
    for which, limit, nominal in goals:
        while (
            total := (parts := targets.contributions(sources)[which]).sum(axis=0) + nominal
        ).max() > limit:
            order = np.argsort(-parts[:, total.argmax()], kind="stable")
            fixed = site.spec.parts
            free = [
                i
                for i in order
                if (
                    fixed.mounting_tolerance
                    if sources[i].name.startswith("mount")
                    else fixed.link_tolerance
                )
                is None
            ]
            if (index := next((i for i in free if _tightened(sources[i])), None)) is None:
                break
            sources[index] = _tightened(sources[index]) or sources[index]
        name, unit_name, scale = (("position", "mm", 1.0), ("angle", "°", math.degrees(1)))[which]
        position = math.degrees(targets.turns[total.argmax()])
        checks.append(
            Check(
                f"{name} error as made, worst case",
                total.max() * scale,
                limit * scale,
                unit_name,
                position,
            )
        )

    main = targets.contributions(sources)[int(design.angular)]
    column = main[:, main.sum(axis=0).argmax()]
    shares = {
        sources[i].name: float(column[i] / (column.sum() or 1))
        for i in np.argsort(-column, kind="stable")
    }
    step = 1 + len(targets.turns) // 50
    sampled = Errors(mechanism, targets.turns[::step], of_output)
    place, angle = sampled.exact(sampled.draw(sources, site.spec.seed))
    # Three standard deviations along the line in which the place scatters most.
    widest = (np.nanmean(abs(place) ** 2, axis=0) + abs(np.nanmean(place**2, axis=0))) / 2
    scatter = Spread(sampled.turns, 3 * np.sqrt(widest), 3 * np.sqrt(np.nanmean(angle**2, axis=0)))
    band = errors_at(np.union1d(np.linspace(design.start, design.travel, 61), targets.turns[:1]))[
        0
    ].worst_case(sources)
    return ToleranceStudy(sources, shares, targets.worst_case(sources), scatter, band, checks)
