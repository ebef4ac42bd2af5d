"""Will it hold? Each check over every load case and position, with the sizes that would mend it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cadlink.kinematics.forces import Load
from cadlink.kinematics.plane import cross, dot, unit
from cadlink.layout import stresses
from cadlink.layout.arranging import Arrangement
from cadlink.layout.checks import Check, Remedy, worst
from cadlink.layout.hardware import stud_height
from cadlink.layout.kit import Footing, Joint
from cadlink.layout.loading import Case, Loading
from cadlink.layout.materials import BOLT_STEEL, PIN_STEEL
from cadlink.layout.pieces import Bracket, Turned
from cadlink.layout.shaping import ENDS
from cadlink.layout.slides import BLOCK_LENGTH
from cadlink.layout.spring import lug_radius
from cadlink.layout.standards import BOLTS

BUSH_MOVING, BUSH_STATIC, PLAIN_BEARING = 60.0, 250.0, 25.0  # MPa
SAG_SHARE = 1 / 200  # of the longest link


class Strength:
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

    def checks(self) -> Iterator[Check]:
        for joint in self.kit.joints:
            yield from self._pin(joint)
        for link in self.scheme.lines:
            yield from self._bar(link)
        if self.scheme.coupler():
            yield from self._coupler()
        yield from self._slide()
        yield from self._stud()
        yield self._sag()
        for footing in self.kit.footings:
            yield from self._footing(footing)

    def _on(self, case: Case, link: str) -> list[Load]:
        """All that acts on a link, pins and slide included."""
        loads = [load for load in case.loads if load.link == link]
        for joint, links in self.mechanism.pins.items():
            if link in links:
                sign = 1 if link == links[1] else -1
                loads.append(
                    Load(link, self.mechanism.joints[joint], sign * case.reactions.pins[joint])
                )
        return loads

    def _held(self, case: Case, name: str, link: str) -> np.ndarray | complex:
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

    def _pin(self, joint: Joint) -> Iterator[Check]:
        sizes, name, turns = self.sizes, f"pin {joint.name}", self.turns
        force = abs(self.each(lambda case: self._held(case, joint.name, "frame")))
        d, t = sizes.pin.diameter, sizes.thickness
        arm = joint.gap + t / 2
        moment = (
            force * arm if joint.overhung else stresses.fork_moment(force, t, joint.gap, joint.seat)
        )
        shear, bending = (
            stresses.pin_shear(force, d, 1 if joint.overhung else 2),
            stresses.pin_bending(moment, d),
        )
        shear_limit = 0.6 * PIN_STEEL.tensile_strength / stresses.GAMMA_M2
        bending_limit = 0.8 * PIN_STEEL.yield_strength
        yield worst(f"{name} shear", shear, turns, shear_limit, "MPa", Remedy("pin", d, 2))
        yield worst(f"{name} bending", bending, turns, bending_limit, "MPa", Remedy("pin", d, 3))
        both = np.hypot(shear / shear_limit, bending / bending_limit)
        yield worst(f"{name} shear with bending", both, turns, 1, "", Remedy("pin", d, 3))

        bearing_limit = 0.6 * min(self.yield_strength, PIN_STEEL.yield_strength)
        seat_mends = (
            Remedy(
                joint.seat_size, d if joint.seat_size == "pin" else joint.seat, 1 + joint.overhung
            ),
            Remedy("pin", d),
        )
        if joint.overhung:
            pressure = stresses.seat_pressure(force, d, joint.seat, arm)
            yield worst(
                f"{name} seat pressure", pressure, turns, bearing_limit / 0.6, "MPa", *seat_mends
            )
        else:
            yield worst(
                f"{name} cheek bearing",
                force / (2 * d * joint.seat),
                turns,
                bearing_limit,
                "MPa",
                *seat_mends,
            )
        if joint.name == "stop":
            return
        abuse = self.each(lambda case: case.abuse) > 0
        pressure, mends = force / (d * joint.bearing), (self.thicker, Remedy("pin", d))
        moving = BUSH_MOVING if sizes.bushed else min(PLAIN_BEARING, bearing_limit)
        what = "bush" if sizes.bushed else "bearing"
        yield worst(
            f"{what} {joint.name} pressure", pressure * ~abuse, turns, moving, "MPa", *mends
        )
        if abuse.any() and sizes.bushed:
            yield worst(
                f"bush {joint.name} pressure under abuse",
                pressure * abuse,
                turns,
                BUSH_STATIC,
                "MPa",
                *mends,
            )
        hole = sizes.bearing(0j, "").diameter
        yield worst(
            f"lug {joint.name} bearing", force / (hole * t), turns, bearing_limit, "MPa", *mends
        )
        metal = (sizes.width - hole) / 2
        for rule, formula in (
            ("tear-out", stresses.tear_out_metal),
            ("net section", stresses.net_section_metal),
        ):
            needed = formula(force, t, self.yield_strength, hole)
            eye = Remedy(
                "width",
                sizes.width,
                np.log(needed.max() / metal) / np.log((2 * needed.max() + hole) / sizes.width)
                if 0 < metal < needed.max()
                else 1,
            )
            yield worst(
                f"lug {joint.name} {rule}: metal needed",
                needed,
                turns,
                metal,
                "mm",
                eye,
                self.thicker,
            )

    def _sections(
        self, link: str, case: Case
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Moment and direct force (rows: stations; columns: turns), and each station's bend and
        length.
        """
        edges = [
            (edge, (k + 0.5) / 12) for edge in self.scheme.lines[link].edges for k in range(12)
        ]
        stations = np.array([edge.at(share) for edge, share in edges])
        headings = unit(np.array([edge.at(share + 0.01) for edge, share in edges]) - stations)
        back = self.mechanism.place(case.turns)[link].rotation.conjugate()
        moment, force = (
            np.zeros((len(edges), len(back))),
            np.zeros((len(edges), len(back)), complex),
        )
        ground = self.mechanism.joints[ENDS[link][0]]
        for load in self._on(case, link):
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

    def _bar(self, link: str) -> Iterator[Check]:
        w, t, line = self.sizes.width, self.sizes.thickness, self.scheme.lines[link]
        spring = self.scheme.spring

        def stress(case: Case) -> np.ndarray:
            moment, force, radii, _ = self._sections(link, case)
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
            self.each(stress),
            self.turns,
            self.yield_strength * weakened,
            "MPa",
            self.wider,
            self.thicker,
        )
        length = sum(edge.length for edge in line.edges)
        squeeze = self.each(lambda case: np.maximum(-self._sections(link, case)[1], 0).max(axis=0))
        yield self._buckling(link, squeeze, length)

    def _buckling(self, link: str, squeeze: np.ndarray, length: float) -> Check:
        sizes = self.sizes
        critical = stresses.buckling_load(
            sizes.material.modulus, length, sizes.width, sizes.thickness
        )
        mends = replace(self.thicker, power=3), replace(self.wider, power=1)
        return worst(
            f"{link} buckling", squeeze, self.turns, critical / 2, "N", *mends
        )  # halved: no bar is straight

    def _coupler(self) -> Iterator[Check]:
        """As one bar along its longest side: what lies off that side only adds metal."""
        sizes, joints = self.sizes, self.mechanism.joints
        a, far = joints["A"], joints.get("B", joints["B0"] if "B0" in joints else joints["P"])
        slide = self.mechanism.slide
        span = max(abs(far - a), abs(joints["P"] - a), abs(joints["P"] - far))

        def stress(case: Case) -> np.ndarray:
            loads = self._on(case, "coupler")
            back = self.mechanism.place(case.turns)["coupler"].rotation.conjugate()
            force = sum(abs(load.force) for load in loads) / 2
            if slide and slide.host == "coupler":
                block = self.mechanism.place(case.turns)["coupler"].inverse().carry(slide.centre)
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
                on_side = 0 <= station <= abs(far - a)
                # Two chords a `height` apart carry a moment as a couple, if that is the stiffer
                # way.
                alone = stresses.bar_stress(moment, force, sizes.width, sizes.thickness)
                paired = stresses.bar_stress(
                    0, force + abs(moment) * 2 / max(height, 1e-9), sizes.width, sizes.thickness
                )
                worst_stress = np.maximum(
                    worst_stress, np.minimum(alone, paired) if on_side or height else alone
                )
            return worst_stress

        yield worst(
            "coupler bending",
            self.each(stress),
            self.turns,
            self.yield_strength,
            "MPa",
            self.wider,
            self.thicker,
        )
        yield self._buckling("coupler", abs(self.each(lambda case: case.reactions.pins["A"])), span)

    def _slide(self) -> Iterator[Check]:
        if not (guide := self.scheme.guide):
            return
        length, t = BLOCK_LENGTH * guide.block_width * 0.8, self.sizes.thickness
        force = abs(self.each(lambda case: case.reactions.slide_force))
        couple = abs(self.each(lambda case: case.reactions.slide_couple))
        pressure = (force + 6 * couple / length) / (length * t)
        limit = min(PLAIN_BEARING, 0.6 * self.yield_strength)
        yield worst(
            "block pressure",
            pressure,
            self.turns,
            limit,
            "MPa",
            self.thicker,
            Remedy("pin", self.sizes.pin.diameter),
        )
        # A rail is built in at both ends of the slot, and loaded at its middle.
        slot = max(edge.length for edge in guide.slot.edges)
        rail = stresses.bar_stress((force + 2 * couple / length) * slot / 8, 0, guide.rail, t)
        yield worst(
            "slot rail bending",
            rail,
            self.turns,
            self.yield_strength,
            "MPa",
            self.wider,
            self.thicker,
        )

    def _stud(self) -> Iterator[Check]:
        if not (spring := self.scheme.spring):
            return
        force, screw = (
            abs(self.each(lambda case: self._held(case, "spring", "frame"))),
            BOLTS[spring.size.thread],
        )
        core = screw.diameter - 0.9382 * screw.pitch
        # The tightened collar takes about half of the moment off the thread.
        bending = stresses.pin_bending(force * stud_height(spring.size) / 2, core)
        yield worst("ball stud bending", bending, self.turns, BOLT_STEEL.yield_strength, "MPa")
        needed = stresses.tear_out_metal(
            force, self.sizes.thickness, self.yield_strength, screw.hole
        )
        metal = lug_radius(spring.size) - screw.hole / 2
        yield worst(
            "spring lug tear-out: metal needed", needed, self.turns, metal, "mm", self.thicker
        )

    def _sag(self) -> Check:
        """The unit-load method on the side links, with whatever drives the linkage held still."""
        sizes, case = self.sizes, self.cases[0]
        gravity = complex(*self.loading.spec.loads.gravity)
        down = Load("coupler", self.mechanism.P, unit(gravity) if gravity else -1j)
        probe = self.loading.balanced(case.turns, [down], case.drive)
        area, modulus = sizes.width * sizes.thickness, sizes.material.modulus
        sag = 0 * case.turns
        for link in self.scheme.lines:
            moment, force, _, lengths = self._sections(link, case)
            unit_moment, unit_force, _, _ = self._sections(link, probe)
            sag = sag + lengths @ (
                12 * moment * unit_moment / sizes.width**2 + force * unit_force
            ) / (modulus * area)
        limit = SAG_SHARE * max(self.scheme.site.longest, abs(self.mechanism.P - self.mechanism.A))
        return worst(
            "sag at P",
            abs(sag),
            case.turns,
            limit,
            "mm",
            replace(self.wider, power=3),
            self.thicker,
        )

    def _footing(self, footing: Footing) -> Iterator[Check]:
        scheme, piece, screw = self.scheme, footing.piece, BOLTS[footing.bolt]
        slide = self.mechanism.slide
        places: dict[str, Any] = dict(self.mechanism.joints)
        places |= {"stop": scheme.stop.at} if scheme.stop else {}
        places |= {"spring": scheme.spring.fixed_end} if scheme.spring else {}
        places |= {"slide": self.poses[slide.block].carry(slide.centre)} if slide else {}
        back = self.poses[footing.link].rotation.conjugate()
        forces = {
            name: self.each(partial(self._held, name=name, link=footing.link)) * back
            for name in footing.carries
        }
        force = sum(forces.values())
        moment = abs(sum(cross(places[name] - footing.origin, f) for name, f in forces.items()))
        arms = {
            joint.name: joint.gap + joint.seat + self.sizes.thickness / 2
            for joint in self.kit.joints
            if joint.overhung
        }
        arms["spring"] = scheme.spring.size.tube if scheme.spring else 0
        twist = sum(abs(f) * arms.get(name, 0) for name, f in forces.items())
        pitch = max(abs(a[0] - b[0]) for a in footing.holes for b in footing.holes)
        count, name, sheet = len(footing.holes), footing.mount, f"sheet {footing.mount}"
        if isinstance(piece, Bracket) and footing.along:
            t, local = piece.thickness, force / footing.along
            tension, shear = (
                abs(local.imag) / 2 + moment / pitch,
                abs(local.real) / 2 + twist / pitch,
            )
            if piece.side:
                lever = abs(piece.bolts[0].centre.imag)
                foot = stresses.strip_bending(tension * lever + twist / 2, piece.length / 2, t)
                tension = (
                    tension * (1 + lever / (piece.flat / 2)) + twist / piece.flat
                )  # the foot pries
                cheek = stresses.strip_bending(twist, 4 * piece.eye, t)
            else:
                foot, cheek = (
                    stresses.strip_bending(tension * piece.inside / 4, piece.length / 2, t),
                    0,
                )
            cheek = cheek + stresses.bar_stress(
                moment, abs(force), piece.length, t * len(piece.bends)
            )
            limit = piece.material.strength(t)
            yield worst(
                f"bracket {name} bending",
                np.maximum(foot, cheek),
                self.turns,
                limit,
                "MPa",
                Remedy(sheet, t, 2),
            )
        else:
            tension, shear = twist / pitch, abs(force) / count + moment / pitch
            if isinstance(piece, Turned):
                flange = stresses.strip_bending(
                    tension * screw.washer.outside / 2, pitch / 2, piece.flange
                )
                mend = Remedy(sheet, piece.flange, 2)
                yield worst(
                    f"boss {name} flange bending",
                    flange,
                    self.turns,
                    self.yield_strength,
                    "MPa",
                    mend,
                )
            else:  # the stand-offs tip about their rims
                tension = (
                    tension
                    + shear
                    * self.kit.z(
                        max(
                            (p.high for p in self.kit.prisms if "frame" in p.owners), key=self.kit.z
                        )
                    )
                    / screw.washer.outside
                )
        usage = stresses.bolt_usage(tension, shear, screw.stress_area, BOLT_STEEL.tensile_strength)
        yield worst(
            f"bolts {name} load",
            usage,
            self.turns,
            1,
            "",
            Remedy(f"bolt {name}", screw.diameter, 2),
        )
