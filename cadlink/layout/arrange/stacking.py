"""The thinnest stack of layers in which no two prisms meet.

Two prisms that overlap in the plane at any time must lie one above the other. For a given choice
of which is above, the lowest heights are longest paths; the choices are branched on and bounded.
"""

import math
from collections.abc import Sequence

from cadlink.layout.model.assembly import FAR, Level, Prism

Order = tuple[Level, Level]
Conflict = tuple[Prism, Prism, float]  # and the gap that they need


def _lowest(orders: Sequence[Order], layers: set[str], grid: float) -> dict[str, float] | None:
    heights = dict.fromkeys(layers, -FAR / 2) | {"datum": 0.0}
    for _ in range(len(layers) + 2):
        settled = True
        for low, high in orders:
            needed = heights[low.layer] + low.offset - high.offset
            if needed > heights[high.layer] + 1e-6:
                if high.layer in ("datum", low.layer):
                    return None
                heights[high.layer], settled = (
                    round(math.ceil(needed / grid - 1e-6) * grid, 6),
                    False,
                )
        if settled:
            return heights
    return None


def stack(
    prisms: Sequence[Prism], orders: Sequence[Order], conflicts: Sequence[Conflict], grid: float
) -> tuple[float, dict[str, float]] | Conflict | tuple[()]:
    """The stack's thickness and each layer's height, or a conflict that no stack resolves.

    Empty if the orders contradict each other.
    """
    parts = [prism for prism in prisms if not prism.surrounding]
    layers = {level.layer for prism in prisms for level in (prism.low, prism.high)}
    layers |= {level.layer for order in orders for level in order}
    floor: dict[str, float] = {}
    for prism in parts:
        floor[prism.low.layer] = min(floor.get(prism.low.layer, math.inf), prism.low.offset)
    base = [(Level("datum"), Level(name, low)) for name, low in floor.items() if name != "datum"]
    best: tuple[float, dict[str, float]] | None = None
    stuck: list[Conflict] = []

    def descend(chosen: list[Order], cause: Conflict | None) -> None:
        nonlocal best
        if (heights := _lowest(chosen, layers, grid)) is None:
            stuck.extend([cause] if cause else [])
            return

        def z(level: Level) -> float:
            return heights[level.layer] + level.offset

        top = max(z(prism.high) for prism in parts)
        if best and top >= best[0] - 1e-9:
            return
        for conflict in conflicts:
            one, other, gap = conflict
            if z(one.high) + gap > z(other.low) + 1e-6 and z(other.high) + gap > z(one.low) + 1e-6:
                for below, above in ((one, other), (other, one)):
                    if below.high.offset < FAR and above.low.offset > -FAR:
                        descend([*chosen, (below.high + gap, above.low)], conflict)
                    else:
                        stuck.append(conflict)
                return
        best = top, heights

    descend([*base, *orders], None)
    return best or (stuck[-1] if stuck else ())
