"""Heights for the layers that keep every rule, in as thin a stack as a short search finds.

A rule offers alternatives, each a set of orders "this level is not above that one". The orders
taken so far are kept as the longest path between every two layers. That shows at once which
alternatives have become impossible, and a rule with one left takes it. Only a rule that the lowest
heights still break is branched on, so most are never decided at all.
"""

import math
from collections.abc import Sequence

import numpy as np

from cadlink.layout.model.assembly import DATUM, Level, Rule

TOP = Level("top")  # what is to be kept low
_FIRST_BUDGET, _RESTARTS = 100, 7  # the budget of branches doubles with each restart


class Stacker:
    def __init__(self, rules: Sequence[Rule], grid: float) -> None:
        """Every rule has an alternative, and every alternative an order."""
        self.grid, self.layers = grid, {DATUM.layer: 0, TOP.layer: 1}
        alternatives = [orders for rule in rules for orders in rule]
        edges = [
            (
                self._index(low),
                self._index(high),
                math.ceil((low.offset - high.offset) / grid - 1e-6),
            )
            for orders in alternatives
            for low, high in orders
        ]
        self.below, self.above, self.rise = np.array(edges).T
        self.first_edge = np.cumsum([0, *map(len, alternatives)])
        self.first_alternative = np.cumsum([0, *map(len, rules)])
        self.failures = np.ones(len(rules))
        self.gave_up = False  # the last search ended by its budget, and proved nothing

    def _index(self, level: Level) -> int:
        return self.layers.setdefault(level.layer, len(self.layers))

    def _each_alternative(self, of_edges: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(of_edges, self.first_edge[:-1])

    def _each_rule(self, of_alternatives: np.ndarray) -> np.ndarray:
        return np.add.reduceat(of_alternatives, self.first_alternative[:-1], dtype=int)

    def _take(self, paths: np.ndarray, alternative: int) -> bool:
        edges = slice(*self.first_edge[alternative : alternative + 2])
        return all(
            _join(paths, *edge)
            for edge in zip(self.below[edges], self.above[edges], self.rise[edges])
        )

    def _propagate(self, paths: np.ndarray, active: np.ndarray) -> np.ndarray | None:
        """Take each rule's last alternative. Gives those still possible; None at a dead end."""
        while True:
            possible = self._each_alternative(paths[self.above, self.below] + self.rise) <= 0
            certain = self._each_alternative(self.rise - paths[self.below, self.above]) <= 0
            left, undecided = self._each_rule(possible), active & (self._each_rule(certain) == 0)
            if (broken := undecided & (left == 0)).any():
                self.failures += broken
                return None
            forced = np.flatnonzero(undecided & (left == 1))
            if not len(forced):
                return possible
            for rule in forced:
                first, end = self.first_alternative[rule : rule + 2]
                if not self._take(paths, first + int(possible[first:end].argmax())):
                    self.failures[rule] += 1
                    return None

    def _search(self, start: np.ndarray, active: np.ndarray, budget: int) -> np.ndarray | None:
        """Depth first, with the rules that have failed most decided first."""
        waiting, self.gave_up = [start.copy()], False
        for _ in range(budget):
            if not waiting:
                return None
            paths = waiting.pop()
            if (possible := self._propagate(paths, active)) is None:
                continue
            heights = paths[0]
            push = self._each_alternative(heights[self.below] + self.rise - heights[self.above])
            broken = active & (self._each_rule(push <= 0) == 0)
            if not broken.any():
                return heights
            rule = int((broken * self.failures / self._each_rule(possible).clip(1)).argmax())
            branches = []
            for alternative in range(*self.first_alternative[rule : rule + 2]):
                if possible[alternative] and self._take(branch := paths.copy(), alternative):
                    branches.append(branch)
            branches.sort(key=lambda branch: (branch[0, 1], branch[0].sum()))
            waiting += reversed(branches)
        self.gave_up = bool(waiting)
        return None

    def _start(self, active: np.ndarray) -> np.ndarray | None:
        paths = np.full((len(self.layers),) * 2, -np.inf)
        np.fill_diagonal(paths, 0)
        paths[0] = 0
        return None if self._propagate(paths, active) is None else paths

    def any_stack(self, active: np.ndarray) -> np.ndarray | None:
        """Heights, in steps of the grid, that keep the rules marked in `active`."""
        self.gave_up = False
        if (start := self._start(active)) is None:
            return None
        for restart in range(_RESTARTS):
            heights = self._search(start, active, _FIRST_BUDGET << restart)
            if not self.gave_up:
                break
        return heights

    def cause(self, groups: list[list[int]], doubted: int) -> list[list[int]]:
        """Groups of rules that no stack keeps, of which none can be left out (QuickXplain).

        Of the first `doubted` rules only those in the groups count; all later ones hold anyway.
        """

        def is_stuck(kept: list[list[int]]) -> bool:
            active = np.arange(len(self.failures)) >= doubted
            active[[index for group in kept for index in group]] = True
            return self.any_stack(active) is None

        def needed(kept: list[list[int]], rest: list[list[int]], changed: bool) -> list[list[int]]:
            if changed and is_stuck(kept):
                return []
            if len(rest) <= 1:
                return rest
            first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
            of_second = needed(kept + first, second, True)
            return needed(kept + of_second, first, bool(of_second)) + of_second

        return needed([], groups, True)

    def thinnest(self) -> dict[str, float] | None:
        active = np.ones(len(self.failures), dtype=bool)
        if (best := self.any_stack(active)) is None or (start := self._start(active)) is None:
            return None
        too_thin = start[0, 1] - 1
        while best[1] - too_thin > 1:
            limit, bounded = (best[1] + too_thin) // 2, start.copy()
            _join(bounded, 1, 0, -limit)
            heights = self._search(bounded, active, min(5 * len(self.layers), 200))
            best, too_thin = (best, limit) if heights is None else (heights, too_thin)
        return {layer: round(best[index] * self.grid, 6) for layer, index in self.layers.items()}


def _join(paths: np.ndarray, below: int, above: int, rise: float) -> bool:
    """Add the order that `above` is at least `rise` over `below`, if that can be."""
    if paths[above, below] + rise > 0:
        return False
    if paths[below, above] < rise:
        np.maximum(paths, paths[:, below, None] + (rise + paths[above]), out=paths)
    return True
