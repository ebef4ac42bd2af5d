"""Brackets, bosses and their bolts."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from cadlink.kinematics.plane import cross
from cadlink.layout.model.assembly import Footing
from cadlink.layout.model.checks import Check, Remedy, worst
from cadlink.layout.model.pieces import Bracket, Turned
from cadlink.layout.stock.materials import BOLT_STEEL
from cadlink.layout.stock.standards import BOLTS
from cadlink.layout.verify import stresses
from cadlink.layout.verify.forces import Demand


def footing_checks(demand: Demand, footing: Footing) -> Iterator[Check]:
    scheme, piece, screw = demand.scheme, footing.piece, BOLTS[footing.bolt]
    slide = demand.mechanism.slide
    places: dict[str, Any] = dict(demand.mechanism.joints)
    places |= {"stop": scheme.stop.at} if scheme.stop else {}
    places |= {"spring": scheme.spring.fixed_end} if scheme.spring else {}
    places |= {"slide": demand.poses[slide.block].carry(slide.centre)} if slide else {}
    back = demand.poses[footing.link].rotation.conjugate()
    forces = {
        name: demand.each(partial(demand.held, name=name, link=footing.link)) * back
        for name in footing.carries
    }
    force = sum(forces.values())
    moment = abs(sum(cross(places[name] - footing.origin, f) for name, f in forces.items()))
    arms = {
        joint.name: joint.gap + joint.seat + demand.sizes.thickness / 2
        for joint in demand.kit.joints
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
        cheek = cheek + stresses.bar_stress(moment, abs(force), piece.length, t * len(piece.bends))
        limit = piece.material.strength(t)
        yield worst(
            f"bracket {name} bending",
            np.maximum(foot, cheek),
            demand.turns,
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
                demand.turns,
                demand.yield_strength,
                "MPa",
                mend,
            )
        else:  # the stand-offs tip about their rims
            tension = (
                tension
                + shear
                * demand.kit.z(
                    max(
                        (p.high for p in demand.kit.prisms if "frame" in p.owners), key=demand.kit.z
                    )
                )
                / screw.washer.outside
            )
    usage = stresses.bolt_usage(tension, shear, screw.stress_area, BOLT_STEEL.tensile_strength)
    yield worst(
        f"bolts {name} load",
        usage,
        demand.turns,
        1,
        "",
        Remedy(f"bolt {name}", screw.diameter, 2),
    )
