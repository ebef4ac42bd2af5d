"""The parts of one arrangement as they are gathered, with the room that each takes."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.pieces import Instance, Piece, Turned, placement

FAR = 1e6


@dataclass(frozen=True)
class Level:
    """A height, as an offset from a layer whose own height is still to be found."""

    layer: str
    offset: float = 0.0

    def __add__(self, rise: float) -> "Level":
        return Level(self.layer, self.offset + rise)


@dataclass(frozen=True)
class Prism:
    """A plane shape between two levels. Prisms that share an owner are made to fit each other."""

    name: str
    shape: Shape
    low: Level
    high: Level
    owners: frozenset[str]
    surrounding: bool = False

    @property
    def endless(self) -> bool:
        return self.low.offset == -FAR and self.high.offset == FAR


@dataclass(frozen=True)
class Slab:
    """What a pin passes through: part of a link, in its layer."""

    link: str
    low: Level
    thickness: float

    def face(self, side: int) -> Level:
        return self.low + self.thickness * (side > 0)


@dataclass(frozen=True)
class Joint:
    """A pin as the strength checks see it."""

    name: str
    at: complex
    bearing: float  # the length that carries the runner
    seat: float  # the thickness of each plate that holds it
    gap: float  # from that plate to the runner
    overhung: bool
    seat_size: str  # the size that sets `seat`


@dataclass(frozen=True)
class Footing:
    """Where something is bolted down: the drilling pattern that the installer needs."""

    mount: str
    link: str
    bolt: float
    holes: tuple[tuple[complex, Level], ...]
    origin: complex
    along: complex | None  # None on a wall
    piece: Piece
    carries: tuple[str, ...]


@dataclass
class Kit:
    heights: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    instances: list[Instance] = field(default_factory=list)
    prisms: list[Prism] = field(default_factory=list)
    orders: list[tuple[Level, Level]] = field(
        default_factory=list
    )  # the first is not above the second
    joints: list[Joint] = field(default_factory=list)
    footings: list[Footing] = field(default_factory=list)

    def z(self, level: Level) -> float:
        return self.heights[level.layer] + level.offset

    def add(self, piece: Piece, link: str, matrix: np.ndarray, joint: str = "") -> None:
        self.instances.append(Instance(piece, link, matrix, joint))

    def thread(
        self, piece: Turned, link: str, at: complex, level: Level, side: int, joint: str
    ) -> None:
        """Put a turned piece on an axis, running from `level` toward `side`."""
        self.add(piece, link, placement(at, self.z(level), up=side), joint)

    def occupy(
        self, name: str, shape: Shape, one: Level, other: Level, *owners: str, side: int = 1
    ) -> None:
        """Reserve the room from one level toward `side` to the other."""
        low, high = (one, other)[::side]
        self.prisms.append(Prism(name, shape, low, high, frozenset(owners)))

    def keep_apart(self, one: Level, other: Level, distance: float, side: int) -> None:
        low, high = (one, other)[::side]
        self.orders.append((low + distance, high))
