"""The condition that a body point M keeps its distance from a ground point G through some poses.

With rotation r and shift t, |rM + t − G|² = |M − G|² is linear in M, G and the product M·conj(G):

    (r̄t)·M − t·G − conj(r − 1)·(M conj G) + |t|²/2 = 0,    where a·b = Re(ā b).

"On a line" is one more equation of that form. Two equations give M for any G, three a cubic curve
(Burmester's), and four at most four dyads. Motion, timed paths and functions all come down to it.
"""

from dataclasses import dataclass, replace

import numpy as np

from cadlink.kinematics.plane import Poses, cross, dot, unit
from cadlink.synthesis.exact.conics import meeting_points

_FAR = 1e6  # in task sizes: a pivot beyond this is at infinity
_RANK = 1e-11
_NODES = np.linspace(0, 1, 4)
_TO_CUBIC = np.linalg.inv(np.vander(_NODES)).T  # from its values at the nodes


@dataclass(frozen=True)
class Dyads:
    """Ground pivots, and their moving pivots in the first pose."""

    ground: np.ndarray
    moving: np.ndarray

    @classmethod
    def join(cls, *several: "Dyads") -> "Dyads":
        none = np.empty(0, dtype=complex)
        return cls(
            np.concatenate([none, *(dyads.ground for dyads in several)]),
            np.concatenate([none, *(dyads.moving for dyads in several)]),
        )

    def __len__(self) -> int:
        return len(self.ground)

    def __getitem__(self, index: np.ndarray | slice | list[int]) -> "Dyads":
        return Dyads(self.ground[index], self.moving[index])

    def exchanged(self) -> "Dyads":
        return Dyads(self.moving, self.ground)

    def turns(self, poses: Poses) -> np.ndarray:
        """Each link's turn (rows) at each pose (columns), within ±π."""
        link = poses.carry(self.moving) - self.ground[:, None]
        turns = np.angle(link * link[:, :1].conjugate())
        turns[:, 0] = 0  # exactly, whatever the rounding
        return turns

    def stretch(self, poses: Poses) -> np.ndarray:
        """The greatest change in each link's length over the poses; 0 for a true dyad."""
        lengths = abs(poses.carry(self.moving) - self.ground[:, None])
        return abs(lengths - lengths[:, :1]).max(axis=1)


@dataclass(frozen=True)
class DyadEquations:
    rows: np.ndarray  # the factors of M, G and M·conj(G), two each, and the constant
    centre: complex
    size: float

    @classmethod
    def of(cls, poses: Poses, centre: complex, size: float) -> "DyadEquations":
        """`centre` and `size` only condition the numbers."""
        r = poses.rotation[1:]
        t = (poses.shift[1:] + (r - 1) * centre) / size
        pairs = np.stack([r.conjugate() * t, -t, (1 - r).conjugate()], axis=1)
        return cls(np.c_[pairs.view(float), abs(t) ** 2 / 2], centre, size)

    def independent(self) -> "DyadEquations":
        """The same conditions without repeats, such as translations on one circle give."""
        _, strengths, basis = np.linalg.svd(self.rows, full_matrices=False)
        kept = strengths > _RANK * strengths[0]
        return self if kept.all() else replace(self, rows=basis[kept])

    def condensed(self) -> "DyadEquations":
        """At most seven equations with the same sum of squares."""
        return replace(self, rows=np.asarray(np.linalg.qr(self.rows, mode="r")))

    def exchanged(self) -> "DyadEquations":
        """With the roles of ground and body exchanged."""
        return replace(self, rows=self.rows[:, [2, 3, 0, 1, 4, 5, 6]] * [1, 1, 1, 1, 1, -1, 1])

    def with_moving_on(self, start: complex, end: complex) -> "DyadEquations":
        normal = 1j * unit(end - start)
        row = [normal.real, normal.imag, 0, 0, 0, 0, -dot(normal, self._inward(start))]
        return replace(self, rows=np.vstack([self.rows, row]))

    def with_ground_on(self, start: complex, end: complex) -> "DyadEquations":
        return self.exchanged().with_moving_on(start, end).exchanged()

    def with_link_along(self, direction: complex) -> "DyadEquations":
        normal = np.array([-direction.imag, direction.real])
        return replace(self, rows=np.vstack([self.rows, np.r_[normal, -normal, 0, 0, 0]]))

    def _inward(self, points: np.ndarray | complex) -> np.ndarray:
        return (np.asarray(points) - self.centre) / self.size

    def _for_moving(self, ground: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each equation as normal·M + constant = 0, along the last axis."""
        a, b, w = np.ascontiguousarray(self.rows[:, :6]).view(complex).T
        return a + w * ground[..., None], dot(b, ground[..., None]) + self.rows[:, 6]

    def partners(self, ground: np.ndarray) -> Dyads:
        """The moving pivot of each ground pivot (least squares), leaving out any at infinity."""
        normal, constant = self._for_moving(self._inward(ground))
        # Σ n (n·M + c) = 0, solved by pairs of equations to keep the precision of Cramer's rule.
        n1, n2 = normal[:, :, None], normal[:, None, :]
        area = cross(n1, n2)
        pull = (area * (constant[:, :, None] * n2 - constant[:, None, :] * n1)).sum(axis=(1, 2))
        with np.errstate(divide="ignore", invalid="ignore"):
            moving = 1j * pull / (area**2).sum(axis=(1, 2))
        return Dyads(ground, moving * self.size + self.centre)[abs(moving) < _FAR]

    def on_segments(self, segments: np.ndarray) -> Dyads:
        """Of three equations: every dyad whose ground pivot is on a segment. A cubic for each."""
        start, step = segments[:, :1], segments[:, 1:] - segments[:, :1]
        normal, constant = self._for_moving(self._inward(start + step * _NODES))
        values = (constant * cross(normal[..., [1, 2, 0]], normal[..., [2, 0, 1]])).sum(-1)
        cubic = values @ _TO_CUBIC
        scale = abs(cubic).max(axis=1)
        # A segment that lies in the curve has no single crossing: take its ends and middle.
        inside = scale <= 1e-13 * abs(normal).max() ** 2 * abs(constant).max()
        cubic = np.where(inside[:, None], [1, -1.5, 0.5, 0], cubic / (scale[:, None] + 1e-300))
        companion = np.zeros((len(cubic), 3, 3))
        lead = np.where(abs(cubic[:, :1]) < 1e-9, 1e-9, cubic[:, :1])
        companion[:, 0], companion[:, 1, 0], companion[:, 2, 1] = -cubic[:, 1:] / lead, 1, 1
        roots = np.linalg.eigvals(companion)
        which, _ = found = np.nonzero((abs(roots.imag) < 1e-7) & (abs(roots.real - 0.5) < 0.5001))
        t, (c3, c2, c1, c0) = roots.real[found], cubic[which].T
        with np.errstate(divide="ignore", invalid="ignore"):
            t = t - np.nan_to_num(
                (((c3 * t + c2) * t + c1) * t + c0) / ((3 * c3 * t + 2 * c2) * t + c1)
            )
        return self.partners(start[which, 0] + step[which, 0] * np.clip(t, 0, 1))

    def _solutions(self, nearly: float) -> tuple[np.ndarray, ...]:
        """M, G, their product and the homogeneous scale, where two conics in the null
        space meet.
        """
        null = np.linalg.svd(self.rows, full_matrices=len(self.rows) < 7)[2][-3:]
        m, g, w = np.ascontiguousarray(null[:, :6]).view(complex).T
        mismatch = np.outer(w, null[:, 6]) - np.outer(m, g.conjugate())
        mix = meeting_points(mismatch.real, mismatch.imag, nearly)
        return mix @ m, mix @ g, mix @ w, mix @ null[:, 6]

    def finite(self, nearly: float = 1e-6) -> Dyads:
        """Of four equations: every real dyad. Of more: the best algebraic fits."""
        m, g, _, scale = self._solutions(nearly)
        kept = np.maximum(abs(m), abs(g)) < _FAR * abs(scale)
        m, g = m[kept] / scale[kept], g[kept] / scale[kept]
        a, b, w = np.ascontiguousarray(self.rows[:, :6]).view(complex).T
        for _ in range(10):  # Newton steps restore the digits that the quartic lost
            by_m, by_g = a + w * g[:, None], b + w.conjugate() * m[:, None]
            residual = dot(by_m, m[:, None]) + dot(b, g[:, None]) + self.rows[:, 6]
            if not len(m) or abs(residual).max() < 1e-14:
                break
            slopes = np.stack([by_m, by_g], axis=2).view(float)
            step = (np.linalg.pinv(slopes) @ residual[..., None])[..., 0].view(complex)
            m, g = m - step[:, 0], g - step[:, 1]
        order = np.lexsort((g.imag, g.real))
        m, g = m[order], g[order]
        fresh = np.r_[True, abs(np.diff(m)) + abs(np.diff(g)) > 1e-7][: len(m)]
        return Dyads(g * self.size + self.centre, m * self.size + self.centre)[fresh]

    def sliding_points(self) -> np.ndarray:
        """Of four equations: the body points that move on a straight line."""
        _, g, w, scale = self._solutions(1e-6)
        sliding = abs(g) >= _FAR * abs(scale)
        points = w[sliding] / g[sliding].conjugate()
        return points[abs(points) < _FAR] * self.size + self.centre
