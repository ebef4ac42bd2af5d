"""Brackets, bosses and their bolts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cadlink.kinematics.plane import cross
from cadlink.layout.model.assembly import Footing, Joint
from cadlink.layout.model.checks import Check, Remedy, worst
from cadlink.layout.model.pieces import Bracket, Turned
from cadlink.layout.stock.materials import BOLT_STEEL
from cadlink.layout.stock.standards import BOLTS
from cadlink.layout.verify import stresses
from cadlink.layout.verify.forces import Forces
from cadlink.layout.verify.joints import carried_force


def _loads(forces: Forces, footing: Footing, joints: Sequence[Joint]) -> tuple[np.ndarray, ...]:
    """In its link's frame: the force, its moment in the plane, and its moment out of the plane."""
    poses, sources = forces.poses(footing.link), [source for source, _ in footing.carries]
    force, moment = np.zeros(len(poses), dtype=complex), np.zeros(len(poses))
    for source, link in footing.carries:
        wrench, sign = forces.of(source, link), 1 if link == footing.link else -1
        force += sign * wrench.force * poses.rotation.conjugate()
        moment += sign * wrench.about(poses.carry(footing.origin))
    twist = abs(force) * footing.arm
    for joint in (joint for joint in joints if joint.overhung):
        for load in (load for load in (*joint.carried, *joint.beyond) if load.source in sources):
            twist += carried_force(forces, load) * (load.arm + joint.seat)
    return force, moment, twist


def footing_checks(forces: Forces, footing: Footing, joints: Sequence[Joint]) -> Iterator[Check]:
    piece, screw, name, turns = footing.piece, BOLTS[footing.bolt], footing.mount, forces.turns
    force, signed_moment, twist = _loads(forces, footing, joints)
    moment = abs(signed_moment)
    places = np.array([place for place, _ in footing.holes])
    pitch = abs(places[:, None] - places).max()
    if isinstance(piece, Bracket) and footing.along:
        t, local = piece.thickness, force / footing.along
        tension, shear = abs(local.imag) / 2 + moment / pitch, abs(local.real) / 2 + twist / pitch
        cheek = stresses.bar_stress(moment, abs(force), piece.length, t * len(piece.bends))
        if piece.side:
            lever = abs(piece.bolts[0].centre.imag)
            foot = stresses.strip_bending(tension * lever + twist / 2, piece.length / 2, t)
            tension = tension * (1 + lever / (piece.flat / 2)) + twist / piece.flat  # it pries
            cheek += stresses.strip_bending(twist, 4 * piece.eye, t)
        else:
            foot = stresses.strip_bending(tension * piece.inside / 4, piece.length / 2, t)
        limit, mend = piece.material.strength(t), Remedy(f"sheet {name}", t, 2)
        check = worst(f"bracket {name} bending", np.maximum(foot, cheek), turns, limit, "MPa", mend)
        yield replace(check, place="in its foot" if foot.max() > cheek.max() else "in its cheek")
    else:
        tension, shear = twist / pitch, abs(force) / len(places) + moment / pitch
        tension += shear * footing.height / screw.washer.outside  # stand-offs tip about their rims
    if isinstance(piece, Turned):
        flange = stresses.strip_bending(tension * screw.washer.outside / 2, pitch / 2, piece.flange)
        mend = Remedy(f"sheet {name}", piece.flange, 2)
        yield worst(
            f"boss {name} flange bending", flange, turns, forces.yield_strength, "MPa", mend
        )
    mend = Remedy(f"bolt {name}", screw.diameter, 2)
    usage = stresses.bolt_usage(tension, shear, screw.stress_area, BOLT_STEEL.tensile_strength)
    yield worst(f"bolts {name} load", usage, turns, 1, "", mend)
    # The cheek of a body's own bracket is bolted to the link's plate.
    if isinstance(piece, Bracket) and footing.along and name == "body":
        first, second = piece.bores
        turning = signed_moment - cross(footing.along * (first.centre + second.centre) / 2, force)
        shear = abs(force) / 2 + abs(turning) / abs(second.centre - first.centre)
        area = max(BOLTS.values(), key=lambda size: size.hole == first.diameter).stress_area
        usage = stresses.bolt_usage(0, shear, area, BOLT_STEEL.tensile_strength)
        yield worst("bolts body to link", usage, turns, 1, "", mend)
        pressure = shear / (first.diameter * min(piece.thickness, forces.sizes.thickness))
        mends = Remedy("sheet body", piece.thickness), forces.thicker
        yield worst(
            "bracket body bolt bearing", pressure, turns, forces.yield_strength, "MPa", *mends
        )
