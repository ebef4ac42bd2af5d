"""What the engine is told: vertices, prescribed coordinates, and terms of the energy.

A term is a function of the vertices, each an array of shape (..., N, 2 or 3). It treats every one
of the N positions on its own, and returns shape (..., N) or (..., N, k), in units of length.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Vertices = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class Agree:
    """A dimension that must be the same in every position."""

    name: str
    value: Callable[[Vertices], np.ndarray]


@dataclass(frozen=True)
class Objective:
    """Adds ½·(weight·miss)² in each position."""

    miss: Callable[[Vertices], np.ndarray]
    weight: float = 1.0


@dataclass(frozen=True)
class InOrder:
    """`vertex` goes round `pivot` one way from position to position, by less than a turn in all."""

    pivot: str
    vertex: str


@dataclass(frozen=True)
class Description:
    """`vertices` maps each name to its N rows of coordinates, NaN where free, or to None for all
    free.

    `size` is a length typical of the task.
    """

    vertices: Mapping[str, Any]
    terms: Sequence[Agree | Objective | InOrder]
    size: float


def _norm(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt((vectors**2).sum(axis=-1) + 1e-300)


def planar(vectors: np.ndarray) -> np.ndarray:
    return vectors[..., 0] + 1j * vectors[..., 1]


def _pair(z: np.ndarray) -> np.ndarray:
    return np.stack([z.real, z.imag], axis=-1)


def length(one: str, other: str) -> Agree:
    return Agree(f"{one}-{other}", lambda at: _norm(at[other] - at[one]))


def ground(vertex: str) -> Agree:
    return Agree(vertex, lambda at: at[vertex])


def attached(vertex: str, origin: str, toward: str) -> Agree:
    """A third point of a rigid link in the plane."""

    def place(at: Vertices) -> np.ndarray:
        along = planar(at[toward] - at[origin])
        return _pair(planar(at[vertex] - at[origin]) * along.conjugate() / abs(along))

    return Agree(f"{vertex} on {origin}-{toward}", place)


def angle(one: str, corner: str, other: str, radius: float) -> Agree:
    """The angle at a corner, weighed as an arc of this radius. In the plane it has a sign."""

    def arc(at: Vertices) -> np.ndarray:
        u, v = at[one] - at[corner], at[other] - at[corner]
        scale = radius / (_norm(u) * _norm(v))
        sine = (
            (planar(u).conjugate() * planar(v)).imag if u.shape[-1] == 2 else _norm(np.cross(u, v))
        )
        return np.stack([(u * v).sum(axis=-1) * scale, sine * scale], axis=-1)

    return Agree(f"angle {one}-{corner}-{other}", arc)


def turning(pivot: str, vertex: str, turns: Any, axis_end: str | None = None) -> Agree:
    """A lever that has turned by these radians; in space, about the line to `axis_end`."""
    back = np.exp(-1j * np.asarray(turns))

    def first_place(at: Vertices) -> np.ndarray:
        arm = at[vertex] - at[pivot]
        if axis_end is None:
            return _pair(planar(arm) * back)
        axis = at[axis_end] - at[pivot]
        axis = axis / _norm(axis)[..., None]
        along = axis * (arm * axis).sum(axis=-1, keepdims=True)
        return along + (arm - along) * back.real[:, None] + np.cross(axis, arm) * back.imag[:, None]

    return Agree(f"{pivot}-{vertex}", first_place)


def _beyond(value: np.ndarray, low: Any, high: Any) -> np.ndarray:
    return value - np.clip(value, low, high)


def length_limits(one: str, other: str, low: float, high: float) -> Objective:
    return Objective(lambda at: _beyond(_norm(at[other] - at[one]), low, high))


def inside(vertex: str, low: Sequence[float], high: Sequence[float]) -> Objective:
    """Built-up space: the vertex stays in the box between two corners."""
    return Objective(lambda at: _beyond(at[vertex], low, high))


def transmission(one: str, corner: str, other: str, least: float, radius: float) -> Objective:
    """The angle at a corner stays `least` radians from flat, and in the plane on one side of it."""
    arc = angle(one, corner, other, radius).value

    def shortfall(at: Vertices) -> np.ndarray:
        sine = arc(at)[..., 1]
        side = np.where(sine.sum(axis=-1, keepdims=True) < 0, -1, 1)
        return np.maximum(radius * math.sin(least) - side * sine, 0)

    return Objective(shortfall)
