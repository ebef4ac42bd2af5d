"""What a design is laid out in: its travel, its surroundings, and what each pivot is mounted on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import shapely

from cadlink.errors import NoDesign, SpecError
from cadlink.kinematics.mechanism import PlanarMechanism
from cadlink.kinematics.plane import as_points, as_rows, cross, dot, unit
from cadlink.layout.geometry.clearance import Shape, Travel, travel_turns
from cadlink.layout.model.assembly import FAR, Level, Prism
from cadlink.spec import Spec
from cadlink.spec.model.tables import Mount, named_obstacles
from cadlink.synthesis.design import Design

T = TypeVar("T")
_TOUCHING = 0.01  # outlines that overlap by less than this only touch


@dataclass(frozen=True)
class Face:
    start: complex
    end: complex

    def frame(self, pivot: complex) -> tuple[complex, complex, float]:
        """The middle, the direction that has the pivot on its left, and half the length."""
        along = unit(self.end - self.start)
        along *= 1 if cross(along, pivot - self.start) > 0 else -1
        return (self.start + self.end) / 2, along, abs(self.end - self.start) / 2


class Site:
    """`spec` is in millimetres."""

    def __init__(self, spec: Spec, design: Design) -> None:
        assert isinstance(design.mechanism, PlanarMechanism)
        self.spec, self.design, self.mechanism = spec, design, design.mechanism
        self.joints = self.mechanism.joints
        self.longest = max(self.mechanism.lengths.values())
        turns = travel_turns(design.start, design.travel)
        self.travel = Travel(turns, self.mechanism.place(turns))
        self.body = shapely.Polygon(spec.body.outline) if spec.body and spec.body.outline else None
        self.mounts = self._mounts()
        self.solid = self._obstacles_and_body()
        self.faces = self._bare_faces()
        self._memory: dict[Any, Any] = {}

    def remember(self, key: Any, work: Callable[[], T]) -> T:
        """Do slow work once, though the layout is tried in many sizes and styles."""
        if key not in self._memory:
            try:
                self._memory[key] = work()
            except NoDesign as refusal:
                self._memory[key] = refusal
        if isinstance(self._memory[key], NoDesign):
            raise self._memory[key]
        return self._memory[key]

    def clearance(self, gap: float) -> float:
        given = self.spec.limits.clearance
        return gap if given is None else given

    def face(self, mount: str) -> Face:
        """Of a joint's mount, or of the "spring"."""
        table = self.spec.spring if mount == "spring" else self.mounts[mount]
        assert table and table.face
        return Face(*map(complex, as_points(table.face)))

    def holder(self, joint: str) -> str:
        """The link that a joint's mount belongs to."""
        return "coupler" if joint in ("A", "B") else "frame"

    def _mounts(self) -> dict[str, Mount]:
        mounts = {name: mount for name, mount in vars(self.spec.mounts).items() if mount}
        four_bar = self.mechanism.kind == "four-bar"
        for name in mounts:
            if name not in self.mechanism.pins or (name in ("A", "B") and not four_bar):
                raise SpecError(
                    f"mounts.{name}: a {self.mechanism.kind} has no bracket there; remove it"
                )
        if not four_bar or not (self.body or {"A", "B"} & set(mounts)):
            return mounts
        missing = [name for name in ("A", "B") if name not in mounts]
        beside = any(mounts[name].wall for name in ("A", "B") if name in mounts)
        if missing and not beside and not self.body:
            raise SpecError(
                f"mounts.{missing[0]}: is missing; mount both A and B, or give body.outline"
            )
        edges = {} if beside else {name: self._nearest_edge(name) for name in missing}
        for name in missing:
            on_edge = edges and all(edges.values())
            mounts[name] = Mount(face=edges[name]) if on_edge else Mount(wall=True)
        return mounts

    def _nearest_edge(self, joint: str) -> Any:
        """The edge of the body that faces a pivot from a distance that a bracket can span."""
        assert self.body
        pivot = self.joints[joint]
        if self.body.distance(shapely.Point(pivot.real, pivot.imag)) < self.longest / 50:
            return None
        z = as_points(shapely.orient_polygons(self.body.simplify(1e-6)).exterior.coords)
        along, length = unit(np.diff(z)), abs(np.diff(z))
        height, station = -cross(along, pivot - z[:-1]), dot(along, pivot - z[:-1])
        beyond = np.maximum(abs(station - length / 2) - length / 2, 0)
        usable = (height > beyond) & (length > self.longest / 10)
        best = int(np.where(usable, height + beyond, math.inf).argmin())
        return tuple(map(tuple, as_rows(z[best : best + 2]).tolist())) if usable.any() else None

    @property
    def body_is_beside(self) -> bool:
        """Whether the body lies in front of the linkage rather than across its layers."""
        on_body = [self.mounts.get(name) for name in ("A", "B")]
        return any(mount is None or mount.wall for mount in on_body)

    def _obstacles_and_body(self) -> list[Prism]:
        def prism(name: str, link: str, outline: Any, low: Level, high: Level) -> Prism:
            shrunk = outline.buffer(-_TOUCHING, join_style="mitre")
            whole = shrunk if shrunk.geom_type == "Polygon" and not shrunk.is_empty else outline
            shape = Shape.of(link, as_points(whole.exterior.coords)[:-1], filled=True)
            return Prism(name, shape, low, high, frozenset([f"in {link}"]), surrounding=True)

        prisms = []
        for name, item in named_obstacles(self.spec.obstacles):
            low, high = (Level("datum", z) for z in item.depth or (-FAR, FAR))
            prisms.append(
                prism(
                    name,
                    "frame",
                    shapely.Polygon(item.outline),
                    low,
                    high,
                )
            )
        if self.body and self.spec.body:
            low = Level("body", 0) if self.body_is_beside else Level("datum", -FAR)
            prisms.insert(
                0, prism(self.spec.body.name, "coupler", self.body, low, Level("datum", FAR))
            )
        return prisms

    def _bare_faces(self) -> list[Prism]:
        """A face that no outline accounts for is still a surface, and is kept clear of."""
        faces = [(name, mount.face) for name, mount in self.mounts.items() if mount.face]
        faces += [("spring", self.spec.spring.face)] if self.spec.spring else []
        prisms = []
        for name, ends in faces:
            shape = Shape.of(link := self.holder(name), as_points(ends))
            if not any(
                p.shape.link == link and p.shape.core.buffer(0.1).contains(shape.core)
                for p in self.solid
            ):
                levels = Level("datum", -FAR), Level("datum", FAR)
                prisms.append(
                    Prism(
                        f"the face of mount {name}", shape, *levels, frozenset([f"in {link}"]), True
                    )
                )
        return prisms

    def lift(self, link: str, origin: complex, along: complex, half: float) -> float:
        """How far rounding has left a solid's surface proud of its face, under a foot."""
        film = shapely.Polygon(
            as_rows(origin + along * np.array([-half, half, half + 0.2j, -half + 0.2j]))
        )
        items = self.spec.obstacles if link == "frame" else [self.spec.body]
        solids = [shapely.Polygon(item.outline) for item in items if item and item.outline]
        inside = shapely.get_coordinates(shapely.intersection(film, solids)) @ np.array([1, 1j])
        proud = float(cross(along, inside - origin).max(initial=0))
        return proud if proud < 0.1 else 0.0

    def clash(self, one: str, shape: Shape, other: str, against: Shape, needed: float) -> str:
        """The pair, the depth and the position, in words."""
        gap, turn = self.travel.deepest(shape, against)
        where = (
            "" if shape.link == against.link else f" at a crank turn of {math.degrees(turn):.1f}°"
        )
        if gap > 0:
            return f"{one} passes {gap:.2g} mm from {other}{where}, clearance {needed:g} mm"
        depth = f"cuts {-gap:.1f} mm into" if gap < -0.05 else "meets"
        return f"{one} {depth} {other}{where}"
