"""Pins, bushes, lugs, slides and ball studs."""

from collections.abc import Iterator

import numpy as np

from cadlink.layout.components.gas_spring.force import lug_radius
from cadlink.layout.components.hardware import stud_height
from cadlink.layout.components.slides import BLOCK_LENGTH
from cadlink.layout.model.assembly import Joint
from cadlink.layout.model.checks import Check, Remedy, worst
from cadlink.layout.stock.materials import BOLT_STEEL, PIN_STEEL
from cadlink.layout.stock.standards import BOLTS
from cadlink.layout.verify import stresses
from cadlink.layout.verify.forces import Demand

BUSH_MOVING, BUSH_STATIC, PLAIN_BEARING = 60.0, 250.0, 25.0  # MPa


def pin_checks(demand: Demand, joint: Joint) -> Iterator[Check]:
    sizes, name, turns = demand.sizes, f"pin {joint.name}", demand.turns
    force = abs(demand.each(lambda case: demand.held(case, joint.name, "frame")))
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

    bearing_limit = 0.6 * min(demand.yield_strength, PIN_STEEL.yield_strength)
    seat_mends = (
        Remedy(joint.seat_size, d if joint.seat_size == "pin" else joint.seat, 1 + joint.overhung),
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
    abuse = demand.each(lambda case: case.abuse) > 0
    pressure, mends = force / (d * joint.bearing), (demand.thicker, Remedy("pin", d))
    moving = BUSH_MOVING if sizes.bushed else min(PLAIN_BEARING, bearing_limit)
    what = "bush" if sizes.bushed else "bearing"
    yield worst(f"{what} {joint.name} pressure", pressure * ~abuse, turns, moving, "MPa", *mends)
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
        needed = formula(force, t, demand.yield_strength, hole)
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
            demand.thicker,
        )


def slide_checks(demand: Demand) -> Iterator[Check]:
    if not (guide := demand.scheme.guide):
        return
    length, t = BLOCK_LENGTH * guide.block_width * 0.8, demand.sizes.thickness
    force = abs(demand.each(lambda case: case.reactions.slide_force))
    couple = abs(demand.each(lambda case: case.reactions.slide_couple))
    pressure = (force + 6 * couple / length) / (length * t)
    limit = min(PLAIN_BEARING, 0.6 * demand.yield_strength)
    yield worst(
        "block pressure",
        pressure,
        demand.turns,
        limit,
        "MPa",
        demand.thicker,
        Remedy("pin", demand.sizes.pin.diameter),
    )
    # A rail is built in at both ends of the slot, and loaded at its middle.
    slot = max(edge.length for edge in guide.slot.edges)
    rail = stresses.bar_stress((force + 2 * couple / length) * slot / 8, 0, guide.rail, t)
    yield worst(
        "slot rail bending",
        rail,
        demand.turns,
        demand.yield_strength,
        "MPa",
        demand.wider,
        demand.thicker,
    )


def stud_checks(demand: Demand) -> Iterator[Check]:
    if not (spring := demand.scheme.spring):
        return
    force, screw = (
        abs(demand.each(lambda case: demand.held(case, "spring", "frame"))),
        BOLTS[spring.size.thread],
    )
    # The tightened collar takes about half of the moment off the thread.
    bending = stresses.pin_bending(force * stud_height(spring.size) / 2, screw.core)
    yield worst("ball stud bending", bending, demand.turns, BOLT_STEEL.yield_strength, "MPa")
    needed = stresses.tear_out_metal(
        force, demand.sizes.thickness, demand.yield_strength, screw.hole
    )
    metal = lug_radius(spring.size) - screw.hole / 2
    yield worst(
        "spring lug tear-out: metal needed", needed, demand.turns, metal, "mm", demand.thicker
    )
