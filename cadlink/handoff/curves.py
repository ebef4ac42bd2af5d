"""Which columns of an analysis share a plot, and how each curve is named and drawn."""

from collections.abc import Sequence

import numpy as np

from cadlink.handoff.column import Column

BOX = 0.15, 0.16, 0.82, 0.73  # the axes' left, bottom, width and height in their figure
GRID_COLOUR = "#e3e7eb"
_COLOURS = (
    *("#1f4e79", "#d9730d", "#3d9970", "#a23b72", "#7d8b99"),
    *("#b5892b", "#3fb0e0", "#d62728", "#8a63d2", "#111111"),
)
_DASHES = ((), (4, 1.5), (1, 1), (5, 1, 1, 1), (3, 1, 1, 1, 1, 1), (2, 3))

# What a plot's title already says: the words before and after each curve's own name.
_SAID_BY_TITLE = {
    "Angles": ("", " angle"),
    "First transfer functions": ("", " first transfer"),
    "Second transfer functions": ("", " second transfer"),
    "Angular velocities": ("", " angular velocity"),
    "Angular accelerations": ("", " angular acceleration"),
    "Transmission angle": ("transmission angle at ", ""),
    "Speeds": ("", " speed"),
    "Accelerations": ("", " acceleration"),
    "Pin forces": ("", " force"),
    "Hand force": ("hand force ", ""),
    "Actuator force": ("actuator force ", ""),
}


def pen(number: int) -> tuple[str, tuple[float, ...]]:
    """A curve's colour and dashes. When the colours run out, they start again with other dashes."""
    lap, colour = divmod(number, len(_COLOURS))
    return _COLOURS[colour], _DASHES[lap % len(_DASHES)]


def drawn(column: Column) -> np.ndarray:
    values = np.where(np.isfinite(column.values), column.values, np.nan)
    # A pole, as at a dead point, would flatten the rest of the curve.
    typical = np.nanpercentile(abs(values), 85) if np.isfinite(values).any() else 0
    return np.where(abs(values) > 8 * typical + 1e-9, np.nan, np.round(values, 9))


def value_label(columns: Sequence[Column]) -> str:
    return f"{columns[0].name if len(columns) == 1 else ''} [{columns[0].unit}]"


def short_name(column: Column) -> str:
    before, after = _SAID_BY_TITLE.get(column.plot, ("", ""))
    return column.name.removeprefix(before).removesuffix(after)


def groups(columns: Sequence[Column]) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    for column in columns:
        if column.plot:
            found.setdefault(column.plot, []).append(column)
    return found


def turns_of(columns: Sequence[Column]) -> np.ndarray:
    return next(column.values for column in columns if column.name == "crank turn")
