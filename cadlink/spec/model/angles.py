"""Lists of angles as people write them, wrapped into one turn or not."""

from collections.abc import Sequence

import numpy as np

from cadlink.spec.reading import current_reading


def _is_steady(turns: np.ndarray) -> bool:
    return bool((np.diff(turns) > 0).all() or (np.diff(turns) < 0).all())


def _say_how_read(key: str, written: np.ndarray, read: np.ndarray) -> None:
    changes = [f"{old:g} as {new:g}" for old, new in zip(written, read) if abs(old - new) > 1]
    if changes:
        more = " and so on" if changes[4:] else ""
        current_reading().warnings.append(f"task.{key}: read {', '.join(changes[:4])}{more}")


def steady_turns(key: str, turns: Sequence[float]) -> tuple[float, ...]:
    """Angles that rise or fall all the way within a turn, if need be by the shorter steps."""
    written = np.array(turns, dtype=float)
    read = written if _is_steady(written) else np.unwrap(written, period=360)
    if not _is_steady(read):
        steps = np.sign(np.diff(read))
        k = int(np.flatnonzero((steps != steps[0]) | (steps == 0))[0])
        raise ValueError(
            f"{key} must rise all the way or fall all the way, but entry {k + 2} "
            f"({written[k + 1]:g}) "
            f"does not go on from entry {k + 1} ({written[k]:g}); put the targets in the order in "
            "which they are met"
        )
    if abs(read[-1] - read[0]) > 360:
        raise ValueError(f"{key} span more than one turn; keep them within 360°")
    _say_how_read(key, written, read)
    return tuple(read.round(10).tolist() if read is not written else turns)


def note_long_way(key: str, span: tuple[float, float]) -> None:
    """Two ends cannot tell which way round is meant, so they are taken as written."""
    first, last = span
    if abs(last - first) > 180 and min(span) > 0 and max(span) < 360:
        other = last - np.copysign(360, last - first)
        current_reading().warnings.append(
            f"task.{key}: {first:g} to {last:g} is a turn of {last - first:g}°; "
            f"for {other - first:g}°, write [{first:g}, {other:g}]"
        )


def unwrapped_outputs(inputs: Sequence[float], outputs: Sequence[float]) -> tuple[float, ...]:
    """An output that outruns its input by half a turn in one step has only passed 0° or 360°."""
    written, steps = np.array(outputs, dtype=float), np.diff(outputs)
    wraps = np.where(abs(steps) > abs(np.diff(inputs)) + 180, np.round(steps / 360), 0)
    read = written - 360 * np.r_[0, np.cumsum(wraps)]
    _say_how_read("pairs", written, read)
    return tuple(read.tolist())
