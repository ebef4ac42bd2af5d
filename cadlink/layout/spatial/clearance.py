"""The least gap between parts that move in space.

Each part is held in a block with a distance function, and covered by spheres. A gap is the least
distance from one's spheres to the other's block, less half of what a sphere moves between
positions.
"""

import math
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from cadlink.layout.model.assembly import Assembly, Prism
from cadlink.layout.model.pieces import placement
from cadlink.layout.verify.gaps import Gap


@dataclass(frozen=True, eq=False)
class Block:
    """A box about the origin of `frame`, grown by `pad` in its xy plane."""

    name: str
    link: str
    frame: np.ndarray
    half: tuple[float, float, float]
    pad: float
    owners: frozenset[str]

    @classmethod
    def around(cls, prism: Prism, assembly: Assembly, frame: np.ndarray) -> "Block":
        z = prism.shape.corners
        along = (z[1] - z[0]) / abs(z[1] - z[0]) if len(z) == 2 else 1 + 0j
        local = z / along
        middle = (
            complex(local.real.min() + local.real.max(), local.imag.min() + local.imag.max()) / 2
        )
        low, high = assembly.z(prism.low), assembly.z(prism.high)
        half = np.ptp(local.real) / 2, np.ptp(local.imag) / 2, (high - low) / 2
        own = frame @ placement(middle * along, (low + high) / 2, along)
        return cls(prism.name, prism.shape.link, own, half, prism.shape.pad, prism.owners)

    def distance(self, local: np.ndarray) -> np.ndarray:
        beyond = np.maximum(abs(local[..., :3]) - self.half, 0)
        return np.hypot(
            np.maximum(np.hypot(beyond[..., 0], beyond[..., 1]) - self.pad, 0), beyond[..., 2]
        )

    @cached_property
    def reach(self) -> float:
        return math.hypot(math.hypot(*self.half[:2]) + self.pad, self.half[2])

    @cached_property
    def spheres(self) -> tuple[np.ndarray, float]:
        """Centres, as rows of (x, y, z, 1) in the first position, and their one radius."""
        if self.half[:2] == (0, 0) and self.half[2] > self.pad:  # a slim cylinder: along its axis
            count = math.ceil(4 * self.half[2] / self.pad) + 1
            local = np.c_[np.zeros((count, 2)), np.linspace(-self.half[2], self.half[2], count)]
            radius = math.hypot(self.pad, self.half[2] / (count - 1))
        else:
            extent = np.add(self.half, [self.pad, self.pad, 0])
            counts = np.ceil(extent / (extent.prod() / 250) ** (1 / 3)).astype(int)
            cell = extent / counts
            axes = [(2 * np.arange(n) + 1 - n) * size for n, size in zip(counts, cell)]
            local = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
            radius = float(np.linalg.norm(cell))
            local = local[self.distance(local) < radius]
        return np.c_[local, np.ones(len(local))] @ self.frame.T, radius


def gaps_in_space(
    blocks: list[Block],
    turns: np.ndarray,
    motion: dict[str, np.ndarray],
    needed: float,
    suspects: Container[tuple[str, str]] = (),
) -> Iterator[Gap]:
    """The pairs named in `suspects` come first, so that a caller can stop at a clash."""
    pairs = [pair for pair in combinations(blocks, 2) if not pair[0].owners & pair[1].owners]
    for one, other in sorted(pairs, key=lambda pair: (pair[0].name, pair[1].name) not in suspects):
        small, large = sorted(
            (one, other),
            key=lambda block: block.spheres[1] * (0.1 if block.link == "coupler" else 1),
        )
        relative = np.linalg.inv(motion[large.link] @ large.frame) @ motion[small.link]
        middle = relative @ small.frame[:, 3]
        step = np.linalg.norm(np.diff(middle, axis=0), axis=1).max()
        if (apart := large.distance(middle) - small.reach - step).min() > 10 * needed:
            yield Gap(
                one.name, other.name, float(apart.min()), needed, float(turns[apart.argmin()])
            )
            continue
        near = np.flatnonzero(apart <= 10 * needed)
        span = slice(max(near[0] - 1, 0), near[-1] + 2)
        centres, radius = small.spheres
        places = centres @ relative[span].transpose(0, 2, 1)
        distances = large.distance(places)
        moved = np.linalg.norm(np.diff(places, axis=0), axis=2) * 1.01
        least = ((distances[1:] + distances[:-1] - moved) / 2).min(axis=1) - radius
        gap = least.min() if len(near) == len(turns) else min(least.min(), 10 * needed)
        yield Gap(one.name, other.name, float(gap), needed, float(turns[span][least.argmin()]))
