"""The loads on one linkage, and the forces that they raise through the travel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from cadlink.errors import SpecError
from cadlink.kinematics.forces import CRANK_TORQUE, Load, Mass, Reactions, mass_loads, reactions
from cadlink.kinematics.mechanism import PlanarMechanism
from cadlink.kinematics.plane import unit
from cadlink.layout.components.gas_spring.force import HOT, ROOM, Effort, GasSpring, friction
from cadlink.layout.components.stop import Stop
from cadlink.layout.geometry.outline import centre_and_gyration
from cadlink.layout.model.pieces import Bracket, Instance, Plate
from cadlink.spec import Spec
from cadlink.spec.model.tables import Force
from cadlink.synthesis.design import Design

# Nearer a dead point than this, a rigid linkage's forces say nothing about a real one's.
NEAR_DEAD_POINT = np.radians(3)


def linkage_count(spec: Spec) -> int:
    return spec.body.linkages if spec.body else 1


def body_mass(spec: Spec, mechanism: PlanarMechanism) -> list[Mass]:
    """One linkage's share of the body, taken as evenly spread over its outline."""
    body = spec.body
    if not body or not body.mass:
        return []
    centre, gyration = mechanism.P, 0.0
    if body.outline:
        centre, gyration = centre_and_gyration(shapely.Polygon(body.outline))
    centre = complex(*body.centre_of_mass) if body.centre_of_mass else centre
    share = body.mass / body.linkages
    return [Mass("coupler", share, centre, share * gyration)]


def part_masses(instances: Sequence[Instance]) -> list[Mass]:
    """The moving parts, summed for each link."""
    each: dict[str, list[tuple[float, complex, float]]] = {}
    for instance in instances:
        piece, centre, gyration = instance.piece, 0j, 0.0
        if isinstance(piece, Plate):
            centre, gyration = centre_and_gyration(piece.polygon)
        elif isinstance(piece, Bracket):
            centre = 1j * piece.height / 3
        if instance.link not in ("frame", "spring"):
            each.setdefault(instance.link, []).append(
                (piece.mass, complex(instance.in_plane(centre)), gyration)
            )
    masses = []
    for link, rows in each.items():
        mass, centres, gyrations = (np.array(column) for column in zip(*rows))
        centre = complex(mass @ centres / mass.sum())
        masses.append(
            Mass(
                link,
                float(mass.sum()),
                centre,
                float(mass @ (gyrations + abs(centres - centre) ** 2)),
            )
        )
    return masses


@dataclass(frozen=True)
class Case:
    """Loads in balance at some turns. `loads` includes whatever drives or holds the linkage."""

    turns: np.ndarray
    loads: list[Load]
    reactions: Reactions
    drive: Load
    abuse: bool = False


@dataclass(frozen=True)
class Loading:
    """`spec` is in millimetres; a couple in it is in N·m."""

    spec: Spec
    design: Design
    parts: Sequence[Mass] = ()
    spring: GasSpring | None = None
    stop: Stop | None = None

    @property
    def mechanism(self) -> PlanarMechanism:
        assert isinstance(self.design.mechanism, PlanarMechanism)
        return self.design.mechanism

    @property
    def masses(self) -> list[Mass]:
        return [*body_mass(self.spec, self.mechanism), *self.parts]

    @property
    def turns(self) -> np.ndarray:
        turns = np.linspace(self.design.start, self.design.travel, 181)
        turns = np.union1d(
            turns, [self.mechanism.least_transmission(self.design.travel, self.design.start)[1]]
        )
        usable = turns[self.mechanism.transmission(turns) > NEAR_DEAD_POINT]
        return (usable if len(usable) else turns)[:: 1 if self.design.travel > 0 else -1]

    @property
    def handle(self) -> complex | None:
        """Where a hand moves the body: as given, or at its centre of mass."""
        if self.spec.loads.handle:
            return complex(*self.spec.loads.handle)
        body = body_mass(self.spec, self.mechanism)
        if not self.spec.spring and (not body or self.spec.loads.speed is not None):
            return None
        centre = body[0].centre if body else self.mechanism.P
        speed = abs(self.mechanism.rates(self.turns)["coupler"].point(centre).first)
        return (
            centre
            if self.spec.spring
            or speed.min() > 0.1 * max(speed.max(), self.mechanism.lengths["crank"] / 5)
            else None
        )

    def _applied(self, force: Force, key: str) -> Load:
        mechanism = self.mechanism
        if force.link not in ("crank", "coupler", mechanism.output_link):
            raise SpecError(
                f"loads.{key}: a {mechanism.kind} has no {force.link}; name another link"
            )
        joint = {"crank": "A", "coupler": "P"}.get(
            force.link, "B" if "B" in mechanism.joints else "B0"
        )
        at = complex(*force.at) if force.at else mechanism.joints[joint]
        return Load(force.link, at, complex(*force.force) / linkage_count(self.spec))

    def loads(
        self,
        turns: np.ndarray,
        celsius: float | None = ROOM,
        rubbing: float = 0,
        moving: bool = True,
    ) -> list[Load]:
        """All but the drive.

        `rubbing` is the share of the spring's friction that adds to its thrust.
        """
        given = self.spec.loads
        rates = (given.speed or 0, given.acceleration) if moving else (0, 0)
        loads = mass_loads(self.mechanism, turns, self.masses, complex(*given.gravity), *rates)
        loads += [self._applied(force, "forces") for force in given.forces]
        if given.output_torque:
            couple = 1000 * given.output_torque / linkage_count(self.spec)
            loads.append(Load(self.mechanism.output_link, couple=couple))
        if self.spring and celsius is not None:
            span = self.spring.span(self.mechanism.place(turns)[self.spring.link])
            thrust = self.spring.thrust(abs(span), celsius) + rubbing * friction(self.spring.force)
            loads.append(Load(self.spring.link, self.spring.moving_end, thrust * unit(span)))
        return loads

    def by_hand(self, turns: np.ndarray) -> Load | None:
        """A newton at the handle, along its path toward the end of the travel."""
        if (handle := self.handle) is None:
            return None
        velocity = self.mechanism.rates(turns)["coupler"].point(handle).first
        with np.errstate(invalid="ignore"):
            return Load("coupler", handle, unit(velocity) * np.sign(self.design.travel))

    def balanced(self, turns: np.ndarray, loads: list[Load], drive: Load) -> Case:
        result = reactions(self.mechanism, turns, loads, drive)
        held = replace(
            drive, force=drive.force * result.effort, couple=drive.couple * result.effort
        )
        return Case(turns, [*loads, held], result, drive)

    def service(self, turns: np.ndarray, celsius: float | None = ROOM, rubbing: float = 0) -> Case:
        return self.balanced(
            turns, self.loads(turns, celsius, rubbing), self.by_hand(turns) or CRANK_TORQUE
        )

    def hand_force(
        self, turns: np.ndarray, celsius: float | None = ROOM, rubbing: float = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        """On the whole body, toward open: while opening, and while closing."""
        count = linkage_count(self.spec)
        less, more = (
            self.service(turns, celsius, way).reactions.effort * count
            for way in (-rubbing, rubbing)
        )
        return np.maximum(less, more), np.minimum(less, more)

    def effort(self) -> Effort:
        """What a spring has to balance."""
        turns, handle = self.turns, self.handle
        assert handle is not None
        torque = reactions(self.mechanism, turns, self.loads(turns, None, moving=False)).effort
        speed = abs(self.mechanism.rates(turns)["coupler"].point(handle).first)
        return Effort(turns, torque * np.sign(self.design.travel), speed, self.spring)

    def cases(self) -> list[Case]:
        """Every case that parts are sized for."""
        turns = self.turns
        cases = [self.service(turns)]
        if self.spring:  # at its strongest, and with its gas lost
            cases += [self.service(turns, HOT, 1), self.service(turns, None)]
        end = turns[-1:]
        stop = (
            Load(self.stop.link, self.stop.contact, self.stop.push) if self.stop else CRANK_TORQUE
        )
        resting = self.loads(end, HOT, moving=False)
        # Once the hand lets go, the links carry the body: on the stop, or on a stay at the crank.
        cases.append(self.balanced(end, resting, stop))
        if self.spec.loads.abuse:
            pushed = [*resting, self._applied(self.spec.loads.abuse, "abuse")]
            cases.append(replace(self.balanced(end, pushed, stop), abuse=True))
        return cases
