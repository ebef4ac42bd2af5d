"""A gas spring on a linkage: its bracket and ball studs beside its link, its loads and checks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cadlink.errors import NoDesign
from cadlink.kinematics import Load, Poses
from cadlink.kinematics.plane import unit
from cadlink.layout.components import hardware
from cadlink.layout.components.brackets import Stood, stand_on
from cadlink.layout.components.draft import Draft, Fitting, Lug, Series, Telescope
from cadlink.layout.components.gas_spring.force import (
    HOLDING_FRICTION,
    RESERVE,
    GasSpring,
    friction,
    lug_radius,
)
from cadlink.layout.components.gas_spring.search import find_springs
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import Assembly, Level
from cadlink.layout.model.checks import Check, worst
from cadlink.layout.model.pieces import Hole, Strut, placement
from cadlink.layout.model.site import Site
from cadlink.layout.stock.materials import BOLT_STEEL, BOUGHT_STEEL
from cadlink.layout.stock.standards import BOLTS
from cadlink.layout.verify import stresses
from cadlink.layout.verify.forces import Forces
from cadlink.layout.verify.load_cases import COLD, HOT, UNASSISTED, Condition, Loading

_HOLLOW = replace(BOUGHT_STEEL, density=4.5e-6)


@dataclass(frozen=True)
class FittedSpring(Fitting):
    spring: GasSpring
    bracket: Stood
    lug: Lug

    conditions = (Condition(HOT, 1), UNASSISTED)  # at its strongest, and with its gas lost

    @classmethod
    def is_wanted(cls, site: Site) -> bool:
        return site.spec.spring is not None

    @classmethod
    def places(cls, draft: Draft, earlier: Loading | None) -> Iterator[Draft]:
        if earlier is None:
            yield draft
            return
        before = next((f.spring for f in earlier.fittings if isinstance(f, FittedSpring)), None)
        spring = None
        for spring in find_springs(draft, earlier, before):
            yield cls._fitted(draft, spring)
        if spring is None:
            raise NoDesign(
                "spring: no place on its face gives a spring a clear way to a link; "
                "offer another face"
            )

    @classmethod
    def _fitted(cls, draft: Draft, spring: GasSpring) -> Draft:
        site, sizes, screw = draft.site, draft.sizes, BOLTS[spring.size.thread]
        bore = Hole(spring.fixed_end, screw.hole, "stud")
        bracket = stand_on(site, sizes, "spring", bore, screw.nut * 1.16, clevis=False)
        radius = max(
            lug_radius(spring.size), screw.hole / 2 + sizes.process.web(sizes.thickness) + 0.5
        )
        fitted = cls(
            spring, bracket, Lug(spring.link, replace(bore, centre=spring.moving_end), radius)
        )
        site.travel.poses |= fitted.poses(site.travel.poses)
        return replace(draft, fittings=(*draft.fittings, fitted))

    @property
    def lugs(self) -> tuple[Lug, ...]:
        return (self.lug,)

    @property
    def _ends(self) -> list[complex]:
        """The tube's, and the rod's, which points down when closed so that oil wets its seal."""
        return sorted((self.spring.fixed_end, self.spring.moving_end), key=lambda end: -end.imag)

    @property
    def _halves(self) -> list[str]:
        # The site keeps the poses of every spring that was tried, so each has names of its own.
        return [f"spring {self.spring.link} {self._ends} {half}" for half in ("tube", "rod")]

    @property
    def telescopes(self) -> dict[str, Telescope]:
        tube, rod = self._halves
        return {"spring": Telescope(tube, rod, self.spring.size.rod, self.spring.stroke)}

    def poses(self, links: dict[str, Poses]) -> dict[str, Poses]:
        spring, span = self.spring, self.spring.span(links[self.spring.link])
        rotation = unit(span) / unit(spring.moving_end - spring.fixed_end)
        places = {spring.fixed_end: spring.fixed_end, spring.moving_end: spring.fixed_end + span}
        return {
            half: Poses(rotation, places[end] - rotation * end)
            for half, end in zip(self._halves, self._ends)
        }

    def loads(self, poses: dict[str, Poses], condition: Condition) -> list[Load]:
        if not condition.assisted:
            return []
        spring, span = self.spring, self.spring.span(poses[self.spring.link])
        thrust = spring.thrust(abs(span), condition.celsius) + condition.rubbing * friction(
            spring.force
        )
        return [Load(spring.link, spring.moving_end, thrust * unit(span), source="spring")]

    def add_to(self, assembly: Assembly, draft: Draft) -> None:
        spring, size, sheet = self.spring, self.spring.size, self.bracket.piece.thickness
        arm, screw = draft.slab(draft.leaves[spring.link][0]), BOLTS[size.thread]
        for side in assembly.sides("spring"):
            face, carries = arm.face(side), (("spring", spring.link),)
            self.bracket.toward(-side).add_to(
                assembly, face + -side * sheet / 2, "spring", carries=carries, arm=size.tube
            )
            axis = face + side * hardware.stud_height(size)
            for link, at, plate in (
                ("frame", spring.fixed_end, sheet),
                (arm.link, spring.moving_end, arm.thickness),
            ):
                stud = hardware.ball_stud(size, plate)
                assembly.thread(stud, link, at, face, side)
                assembly.thread(hardware.nut(screw), link, at, face + -side * plate, -side)
                room, tip = Shape(link, (at,), screw.nut * 0.58), face + side * stud.z_span[0]
                assembly.occupy("a ball stud", room, tip, axis, "spring", f"lug {link}", side=side)
            self._add_strut(assembly, axis)
        assembly.steps.append(
            "Fit the gas spring last, with the linkage open, and its rod as drawn."
        )

    def _add_strut(self, assembly: Assembly, axis: Level) -> None:
        spring, size, (start, end) = self.spring, self.spring.size, self._ends
        along, length, eye = unit(end - start), abs(end - start), size.ball + 7
        tube_end, rod_length = (
            spring.extended - spring.stroke - eye,
            min(spring.stroke + eye, length),
        )
        strut = Strut(
            name="gas-spring",
            kind="spring",
            material=_HOLLOW,
            description=(
                f"Gas spring {size.rod:g}/{size.tube:g}, F1 {spring.force:g} N, stroke "
                f"{spring.stroke:g}, {spring.extended:g} extended "
                f"between ball sockets Ø{size.ball:g}"
            ),
            made=False,
            eyes=(0, length),
            body=((size.rod, eye), (size.tube, min(tube_end, length - eye)), (size.rod, length)),
            eye=eye,
            eye_bore=size.ball + 0.2,
            eye_width=size.ball,
        )
        assembly.add(strut, "spring", placement(start, assembly.z(axis), along))
        tube, rod = self._halves
        for shape in (
            Shape(tube, (start, start + along * tube_end), max(size.tube, eye) / 2),
            Shape(rod, (end - along * rod_length, end), eye / 2),
        ):
            low, high = axis + -size.tube / 2, axis + size.tube / 2
            assembly.occupy("the gas spring", shape, low, high, "spring", main=True)

    def _lengths(self, loading: Loading, turns: np.ndarray) -> np.ndarray:
        return abs(self.spring.span(loading.statics(turns).poses[self.spring.link]))

    def checks(self, forces: Forces) -> Iterator[Check]:
        spring, loading, turns = self.spring, forces.loading, forces.loading.turns
        mend = "offer the spring another face or link, or leave more of [spring] to be chosen"
        shut = loading.hand_force(turns[:1], Condition(HOT, HOLDING_FRICTION))[0][0]
        opened = loading.hand_force(turns[-1:], Condition(COLD, HOLDING_FRICTION))[1][0]
        for name, value, turn in (
            ("shut at +60", shut, turns[0]),
            ("open at −20", -opened, turns[-1]),
        ):
            name = f"stays {name} °C: force to start it"
            yield Check(
                name, float(value), 0, "N", math.degrees(turn), True, group="task", advice=mend
            )
        lengths = self._lengths(loading, turns)
        used, least = spring.extended - lengths.min(), 2 * spring.stroke + spring.size.dead_length
        for name, value, limit, at_least in (
            ("length needed", lengths.max(), spring.extended - RESERVE, False),
            ("stroke used", used, spring.stroke - RESERVE, False),
            ("stroke", spring.stroke, spring.size.longest_stroke, False),
            ("extended length", spring.extended, least, True),
        ):
            yield Check(
                f"spring {name}", value, limit, "mm", None, at_least, group="fits", advice=mend
            )
        force, screw = abs(forces.of("spring", spring.link).force), BOLTS[spring.size.thread]
        # The tightened collar takes about half of the moment off the thread.
        bending = stresses.pin_bending(force * hardware.stud_height(spring.size) / 2, screw.core)
        yield worst("ball stud bending", bending, forces.turns, BOLT_STEEL.yield_strength, "MPa")
        needed = stresses.tear_out_metal(
            force, forces.sizes.thickness, forces.yield_strength, screw.hole
        )
        metal = lug_radius(spring.size) - screw.hole / 2
        yield worst(
            "spring lug tear-out: metal needed", needed, forces.turns, metal, "mm", forces.thicker
        )

    def series(self, loading: Loading, turns: np.ndarray) -> Iterator[Series]:
        for name, values in (
            ("closing", loading.hand_force(turns)[1]),
            ("opening at -20 C", loading.hand_force(turns, Condition(COLD, 1))[0]),
            ("closing at 60 C", loading.hand_force(turns, Condition(HOT, 1))[1]),
            ("unassisted", loading.hand_force(turns, UNASSISTED)[0]),
        ):
            yield Series(f"hand force {name}", "N", values, "Hand force")
        lengths = self._lengths(loading, turns)
        yield Series("spring length", "mm", lengths)
        yield Series("spring force", "N", self.spring.thrust(lengths), "Pin forces")

    def record(self) -> dict[str, Any]:
        facts = vars(self.spring)
        ends = {key: [facts[key].real, facts[key].imag] for key in ("fixed_end", "moving_end")}
        sizes = {key: facts[key] for key in ("force", "stroke", "extended")}
        return {"spring": {"link": self.spring.link, **ends, **sizes}}
