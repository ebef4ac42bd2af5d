"""Settle sizes, shapes and layers together: grow what fails, lay out again, until all holds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cadlink.errors import NoDesign, SpecError
from cadlink.kinematics.plane import dot
from cadlink.layout.arrange.search import Arrangement, arrange
from cadlink.layout.arrange.veto import check_body
from cadlink.layout.components.gas_spring.fitting import spring_poses
from cadlink.layout.components.gas_spring.force import COLD, HOLDING_FRICTION, HOT, RESERVE
from cadlink.layout.model.checks import Check, motion_checks, worst
from cadlink.layout.model.pieces import Instance, Plate, placement, placement_on_face
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import SERIES, Sizes, starting_sizes
from cadlink.layout.result import Drilling, Layout, named
from cadlink.layout.stock.standards import at_least
from cadlink.layout.verify.gaps import Gap, gap_checks, least_gaps
from cadlink.layout.verify.load_cases import NEAR_DEAD_POINT, Loading, part_masses
from cadlink.layout.verify.shop_rules import shop_checks
from cadlink.layout.verify.strength import strength_checks
from cadlink.layout.verify.tolerances import ToleranceStudy, study
from cadlink.spec import Spec
from cadlink.synthesis.design import Design

_MOST_ROUNDS = 16


@dataclass(frozen=True)
class _Trial:
    arrangement: Arrangement
    instances: list[Instance]
    loading: Loading
    checks: list[Check]

    @property
    def sizes(self) -> Sizes:
        return self.arrangement.scheme.sizes


def _try(site: Site, sizes: Sizes, before: _Trial | None = None) -> _Trial:
    """With `before`, the spec's gas spring is fitted, for the masses of that trial."""
    effort = before.loading.effort() if before and site.spec.spring else None
    arrangement = arrange(site, sizes, effort)
    scheme = arrangement.scheme
    instances = list(_with_drilled_holes(arrangement.kit.instances, sizes))
    loading = Loading(site.spec, site.design, part_masses(instances), scheme.spring, scheme.stop)
    pieces = {instance.piece.name: instance.piece for instance in instances}
    checks = [*strength_checks(arrangement, loading), *shop_checks(pieces.values(), sizes)]
    return _Trial(arrangement, instances, loading, checks)


def _first_fit(site: Site) -> _Trial:
    refusals, fallback = [], None
    for sizes in starting_sizes(site.spec, site.longest):
        try:
            trial = _try(site, sizes)
        except NoDesign as refusal:
            refusals.append(refusal)
            continue
        # A shop rule that no larger size mends means that the holes crowd each other.
        if all(check.passed or not check.at_least for check in trial.checks):
            return trial
        fallback = fallback or trial
    if fallback:
        return fallback
    raise refusals[-1]


def _grown(sizes: Sizes, checks: list[Check], barred: set[str], gently: bool) -> Sizes:
    for check in checks:
        mends = [r for r in check.remedies if r.size not in sizes.fixed and r.size not in barred]
        mends = [r for r in mends if r.now < sizes.largest(r.size)]
        if not check.passed and mends and math.isfinite(check.usage):
            mend = mends[0]
            wanted = mend.now * max(1.001, 1 if gently else min(check.usage ** (1 / mend.power), 2))
            wanted = at_least(SERIES[mend.size.split()[0]], wanted)
            sizes = sizes.raised(mend.size, min(wanted, sizes.largest(mend.size)))
    return sizes


def _settle(site: Site) -> tuple[_Trial, list[str]]:
    trial, notes = _first_fit(site), []
    barred: set[str] = set()
    gently, springs_wanted = False, 2 if site.spec.spring else 0
    for _ in range(_MOST_ROUNDS):
        sizes = _grown(trial.sizes, trial.checks, barred, gently)
        sprung = trial.loading.spring is not None
        if sizes == trial.sizes:
            if not springs_wanted or (
                sprung and all(c.passed for c in _spring_checks(trial.loading))
            ):
                break
            springs_wanted -= 1
            trial = _try(site, sizes, trial)
            continue
        try:
            trial = _try(site, sizes, trial if sprung else None)
        except NoDesign as refusal:
            if gently:  # even one step finds no room, so the next remedy has its turn
                changed = [
                    key for key in sizes.wanted if sizes.wanted[key] != trial.sizes.wanted.get(key)
                ]
                barred.add(next((key for key in ("width", "pin") if key in changed), changed[0]))
                notes.append(f"larger parts find no room: {refusal}")
            gently = True
    if site.spec.spring and not trial.loading.spring:
        trial = _try(site, trial.sizes, trial)
    return trial, notes[:1] if any(not check.passed for check in trial.checks) else []


def _spring_checks(loading: Loading) -> Iterator[Check]:
    turns, limit = loading.turns, loading.spec.limits.hand_force
    if limit:
        if loading.handle is None:
            raise SpecError(
                "limits.hand_force: there is no handle to measure it at; give loads.handle"
            )
        opening, closing = loading.hand_force(turns)
        yield worst(
            "hand force at 20 °C", np.maximum(abs(opening), abs(closing)), turns, limit, "N"
        )
    if not (spring := loading.spring):
        return
    shut = loading.hand_force(turns[:1], HOT, HOLDING_FRICTION)[0][0]
    opened = loading.hand_force(turns[-1:], COLD, HOLDING_FRICTION)[1][0]
    yield Check(
        "stays shut at +60 °C: force to start it", float(shut), 0, "N", math.degrees(turns[0]), True
    )
    yield Check(
        "stays open at −20 °C: force to start it",
        float(-opened),
        0,
        "N",
        math.degrees(turns[-1]),
        True,
    )
    lengths = abs(spring.span(loading.mechanism.place(turns)[spring.link]))
    yield Check("spring length needed", lengths.max(), spring.extended, "mm")
    yield Check(
        "spring stroke used", spring.extended - lengths.min(), spring.stroke - RESERVE + 1, "mm"
    )
    yield Check("spring stroke", spring.stroke, spring.size.longest_stroke, "mm")
    least = 2 * spring.stroke + spring.size.dead_length
    yield Check("spring extended length", spring.extended, least, "mm", at_least=True)


def _with_drilled_holes(instances: list[Instance], sizes: Sizes) -> Iterator[Instance]:
    """A hole too small for the beam in this thickness is left to the drill."""
    for instance in instances:
        if isinstance(piece := instance.piece, Plate):
            least = sizes.process.least_hole * piece.thickness
            holes = tuple(replace(h, drilled=h.diameter - h.allowance < least) for h in piece.holes)
            instance = (
                replace(instance, piece=replace(piece, holes=holes))
                if holes != piece.holes
                else instance
            )
        yield instance


def _toleranced(instances: list[Instance], tolerances: ToleranceStudy | None) -> Iterator[Instance]:
    for instance in instances:
        value = tolerances.tolerance_of(instance.link) if tolerances else None
        if value and isinstance(instance.piece, Plate):
            instance = replace(instance, piece=replace(instance.piece, centre_tolerance=value))
        yield instance


def _error_beside_gap(tolerances: ToleranceStudy | None, gaps: list[Gap]) -> Iterator[str]:
    """Gaps are proved on nominal sizes, so say where manufacture could use one up."""
    if not tolerances:
        return
    band = tolerances.band
    for gap in (gap for gap in gaps if gap.surroundings == 2):
        if (error := band.position[abs(band.turns - gap.turn).argmin()]) > gap.gap:
            yield (
                f"as made, P may be {error:.1f} mm off where {gap.one} "
                f"passes {gap.gap:.1f} mm from "
                f"{gap.other}; adjust the brackets on site, or set task.tolerance"
            )
            return


def _drillings(arrangement: Arrangement) -> Iterator[Drilling]:
    site, kit = arrangement.scheme.site, arrangement.kit
    for footing in kit.footings:
        if footing.along is None:
            datum = footing.mount if footing.mount in site.joints else "A0"
            origin, frame = (
                site.joints[datum],
                placement(site.joints[datum], kit.z(footing.holes[0][1])),
            )
            holes = [at - origin for at, _ in footing.holes]
            yield Drilling(footing.mount, footing.bolt, tuple(holes), frame, f"the axis of {datum}")
            continue
        face = site.face(footing.mount)
        origin = min(face.start, face.end, key=partial(dot, -footing.along))
        holes = [
            complex(dot(-footing.along, at - origin), kit.z(level)) for at, level in footing.holes
        ]
        datum = f"the face's end at ({origin.real:.1f}, {origin.imag:.1f}) and z = 0"
        yield Drilling(
            footing.mount,
            footing.bolt,
            tuple(holes),
            placement_on_face(origin, 0, 1j * footing.along),
            datum,
        )


def lay_out_planar(spec: Spec, design: Design) -> Layout:
    site = Site(spec, design)
    check_body(site)
    trial, notes = _settle(site)
    sizes, arrangement, spring = trial.sizes, trial.arrangement, trial.loading.spring
    tolerances, gaps = study(site, sizes), least_gaps(arrangement)
    notes += _error_beside_gap(tolerances, gaps)
    if design.transmission_angle < NEAR_DEAD_POINT:
        notes.append("the travel includes a dead point; forces within 3° of it are not checked")

    def motion(turns: np.ndarray) -> dict[str, np.ndarray]:
        poses = site.mechanism.place(turns)
        poses |= spring_poses(spring, poses[spring.link]) if spring else {}
        matrices = {}
        for link, moved in poses.items():
            matrix = matrices[link] = np.tile(np.eye(4), (len(turns), 1, 1))
            columns = np.stack([moved.rotation, 1j * moved.rotation, moved.shift], axis=1)
            matrix[:, 0, [0, 1, 3]], matrix[:, 1, [0, 1, 3]] = columns.real, columns.imag
        return matrices

    return Layout(
        spec,
        design,
        sizes,
        named(_toleranced(trial.instances, tolerances)),
        [
            *motion_checks(spec, design),
            *gap_checks(gaps),
            *_spring_checks(trial.loading),
            *(tolerances.checks if tolerances else ()),
            *trial.checks,
        ],
        motion,
        gaps,
        (*arrangement.notes, *notes),
        list(_drillings(arrangement)),
        {joint.name: placement(joint.at, 0) for joint in arrangement.kit.joints},
        arrangement,
        trial.loading,
        tolerances,
    )
