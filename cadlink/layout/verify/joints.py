"""Pins, bushes, lugs and slides."""

from collections.abc import Iterator

import numpy as np

from cadlink.layout.model.assembly import Carried, Joint, Track
from cadlink.layout.model.checks import Check, Remedy, worst
from cadlink.layout.stock.materials import PIN_STEEL
from cadlink.layout.verify import stresses
from cadlink.layout.verify.forces import Forces

BUSH_MOVING, BUSH_STATIC, PLAIN_BEARING = 60.0, 250.0, 25.0  # MPa


def carried_force(forces: Forces, load: Carried) -> np.ndarray:
    wrench = forces.of(load.source, load.link)
    return load.share * abs(wrench.force) + abs(wrench.couple) / load.lever


def pin_checks(forces: Forces, joint: Joint) -> Iterator[Check]:
    """The forces of several links are added as if all pulled the same way."""
    sizes, name, turns = forces.sizes, f"pin {joint.name}", forces.turns
    d, t = sizes.pin.diameter, sizes.thickness
    loads = [(carried_force(forces, load), load.arm) for load in (*joint.carried, *joint.beyond)]
    force = np.sum([each for each, _ in loads], axis=0)
    bearing_limit = 0.6 * min(forces.yield_strength, PIN_STEEL.yield_strength)
    seat = d if joint.seat_size == "pin" else joint.seat
    if joint.overhung:
        moment, planes = sum(each * arm for each, arm in loads), 1
        pressure = np.sum([stresses.seat_pressure(f, d, joint.seat, arm) for f, arm in loads], 0)
        what, limit, mend = "seat pressure", bearing_limit / 0.6, Remedy(joint.seat_size, seat, 2)
    else:
        moment = sum(stresses.fork_moment(each, t, arm - t / 2, joint.seat) for each, arm in loads)
        planes, pressure = 2, force / (2 * d * joint.seat)
        what, limit, mend = "cheek bearing", bearing_limit, Remedy(joint.seat_size, seat)
    shear, bending = stresses.pin_shear(force, d, planes), stresses.pin_bending(moment, d)
    shear_limit = 0.6 * PIN_STEEL.tensile_strength / stresses.GAMMA_M2
    bending_limit = 0.8 * PIN_STEEL.yield_strength
    yield worst(f"{name} shear", shear, turns, shear_limit, "MPa", Remedy("pin", d, 2))
    yield worst(f"{name} bending", bending, turns, bending_limit, "MPa", Remedy("pin", d, 3))
    both = np.hypot(shear / shear_limit, bending / bending_limit)
    yield worst(f"{name} shear with bending", both, turns, 1, "", Remedy("pin", d, 3))
    yield worst(f"{name} {what}", pressure, turns, limit, "MPa", mend, Remedy("pin", d))
    if joint.beyond:
        place = forces.poses(joint.beyond[0].link).carry(joint.at)
        torque = abs(sum(forces.of(load.source, load.link).about(place) for load in joint.beyond))
        bond, mends = (
            stresses.bond_shear(torque, d, joint.bond),
            [Remedy("pin", d, 3), forces.thicker],
        )
        # Thicker webs add far less weight than larger pins, which widen every link.
        if joint.bond == sizes.web_thickness < 1.5 * d and "thickness" not in sizes.fixed:
            mends.insert(0, Remedy("sheet of webs", joint.bond))
        yield worst(f"{name} bond shear", bond, turns, sizes.process.bond_shear, "MPa", *mends)
    for link, length in joint.bearings.items():
        where = joint.name if len(joint.bearings) == 1 else f"{joint.name} in {link}"
        yield from _eye_checks(
            forces, where, abs(forces.of(name, link).force), length, bearing_limit
        )


def _eye_checks(
    forces: Forces, where: str, force: np.ndarray, length: float, limit: float
) -> Iterator[Check]:
    sizes, turns = forces.sizes, forces.turns
    d, t, hole = sizes.pin.diameter, sizes.thickness, sizes.bearing(0j, "").diameter
    pressure, mends = force / (d * length), (forces.thicker, Remedy("pin", d))
    moving, abused = np.where(forces.abuse, 0, pressure), np.where(forces.abuse, pressure, 0)
    if not sizes.bushed:
        yield worst(
            f"bearing {where} pressure", moving, turns, min(PLAIN_BEARING, limit), "MPa", *mends
        )
    else:
        yield worst(f"bush {where} pressure", moving, turns, BUSH_MOVING, "MPa", *mends)
        if forces.abuse.any():
            yield worst(
                f"bush {where} pressure under abuse", abused, turns, BUSH_STATIC, "MPa", *mends
            )
    yield worst(f"lug {where} bearing", force / (hole * t), turns, limit, "MPa", *mends)
    metal = (sizes.width - hole) / 2
    for rule, formula in (
        ("tear-out", stresses.tear_out_metal),
        ("net section", stresses.net_section_metal),
    ):
        needed, power = formula(force, t, forces.yield_strength, hole), 1.0
        if 0 < metal < needed.max():  # the power that leads straight to the width that it needs
            power = np.log(needed.max() / metal) / np.log((2 * needed.max() + hole) / sizes.width)
        mends = Remedy("width", sizes.width, power), forces.thicker
        yield worst(f"lug {where} {rule}: metal needed", needed, turns, metal, "mm", *mends)


def slide_checks(forces: Forces, track: Track, is_only: bool) -> Iterator[Check]:
    sizes, turns, prefix = forces.sizes, forces.turns, "" if is_only else f"{track.source} "
    wrench, length, t = (
        forces.of(track.source, track.block),
        0.8 * track.block_length,
        sizes.thickness,
    )
    force, couple = abs(wrench.force), abs(wrench.couple)
    pressure = (force + 6 * couple / length) / (length * t)
    limit, mends = (
        min(PLAIN_BEARING, 0.6 * forces.yield_strength),
        (forces.thicker, Remedy("pin", sizes.pin.diameter)),
    )
    yield worst(f"{prefix}block pressure", pressure, turns, limit, "MPa", *mends)
    # A rail is built in at both ends of the slot, and loaded at its middle.
    rail = stresses.bar_stress(
        (force + 2 * couple / length) * track.slot_length / 8, 0, track.rail, t
    )
    yield worst(
        f"{prefix}slot rail bending",
        rail,
        turns,
        forces.yield_strength,
        "MPa",
        forces.wider,
        forces.thicker,
    )
