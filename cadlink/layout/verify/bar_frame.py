"""The forces within a flat link, taken as bars of one section that are joined rigidly.

In a tree of bars, each cut carries the loads that lie beyond it. Each closed loop is cut open
once, and the three forces at that cut are those of least strain energy (Menabrea).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadlink.kinematics import Load
from cadlink.kinematics.plane import cross, dot, unit
from cadlink.layout.geometry.outline import CentreLine

_PIECES = 12  # of each straight or arc


class Inner(NamedTuple):
    """Rows are the pieces of bar, and columns the turns."""

    start_moment: np.ndarray
    end_moment: np.ndarray
    tension: np.ndarray


class BarFrame:
    def __init__(
        self, lines: Sequence[CentreLine], width: float, loaded: Sequence[complex] = ()
    ) -> None:
        """The bars are also parted beside each of the `loaded` points, where moments peak."""
        self.width = width
        # Piece k runs from vertex parents[k] to vertex k + 1.
        vertices, parents, radii, self.loops = [lines[0].corners[0]], [], [], []
        ends, waiting = {vertices[0]: 0}, list(lines)
        while waiting:
            line = next(line for line in waiting if {line.corners[0], line.corners[-1]} & set(ends))
            waiting.remove(line)
            line = line if line.corners[0] in ends else line.reversed
            before = ends[line.corners[0]]
            for edge in line.edges:
                beside = [((z - edge.start) / (edge.end - edge.start)).real for z in loaded]
                shares = np.union1d(np.linspace(0, 1, _PIECES + 1), np.clip(beside, 0, 1).round(4))
                for share in shares[1:][np.diff(shares) > 1e-6]:
                    vertices.append(edge.at(share))
                    parents.append(before)
                    radii.append(edge.radius if edge.sweep else 0.0)
                    before = len(parents)
            if ends.setdefault(line.corners[-1], before) != before:
                self.loops.append((before, ends[line.corners[-1]]))
        self.vertices, self.radii = np.array(vertices), np.array(radii)
        self.starts, self.ends = self.vertices[parents], self.vertices[1:]
        self._beyond = np.eye(len(parents), len(vertices), 1)
        for piece, parent in reversed(list(enumerate(parents))):
            if parent:
                self._beyond[parent - 1] += self._beyond[piece]

    def _cut_open(self, forces: np.ndarray, moments: np.ndarray) -> Inner:
        """For each vertex's force, and moment about the origin."""
        force, moment = self._beyond @ forces, self._beyond @ moments
        start, end = self.starts[:, None], self.ends[:, None]
        return Inner(
            moment - cross(start, force), moment - cross(end, force), dot(unit(end - start), force)
        )

    def strains(self, inner: Inner) -> np.ndarray:
        """Rows whose products, summed and divided by E·A, are the work of one load on another."""
        root = np.sqrt(abs(self.ends - self.starts))[:, None]
        mean, rise = (
            (inner.start_moment + inner.end_moment) / 2,
            inner.end_moment - inner.start_moment,
        )
        return np.r_[
            root * inner.tension, root * mean * 12**0.5 / self.width, root * rise / self.width
        ]

    def inner(self, loads: Sequence[Load], rotation: np.ndarray, body_at: complex | None) -> Inner:
        """Each load comes in at the vertex nearest to it; the body's, nearest to `body_at`."""
        turns, back = np.arange(len(rotation)), rotation.conjugate()
        forces = np.zeros((len(self.vertices), len(turns)), dtype=complex)
        moments = np.zeros(forces.shape)
        for load in loads:
            entry = body_at if load.source == "body" and body_at is not None else load.at
            nearest = abs(self.vertices[:, None] - np.atleast_1d(entry)).argmin(axis=0)
            forces[nearest, turns] += load.force * back
            moments[nearest, turns] += cross(load.at, load.force * back) + load.couple
        inner = self._cut_open(forces, moments)
        if not self.loops:
            return inner
        forces = np.zeros((len(self.vertices), 3 * len(self.loops)), dtype=complex)
        moments = np.zeros(forces.shape)
        for index, pair in enumerate(self.loops):
            for vertex, sign in zip(pair, (1, -1)):
                unknowns, force = slice(3 * index, 3 * index + 3), sign * np.array([1, 1j, 0])
                forces[vertex, unknowns] += force
                moments[vertex, unknowns] += cross(self.vertices[vertex], force) + np.array(
                    [0, 0, sign]
                )
        units = self._cut_open(forces, moments)
        amounts = -np.linalg.pinv(self.strains(units)) @ self.strains(inner)
        return Inner(*(own + each @ amounts for own, each in zip(inner, units)))
