"""The words in which a reader says what it read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
import shapely

Content = TypeVar("Content")


@dataclass(frozen=True)
class Read(Generic[Content]):
    """What a file held, one line that says so, and any doubts. None of them names the file."""

    content: Content
    account: str
    doubts: Sequence[str] = ()


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(words: Sequence[str], most: int = 6) -> str:
    """As "a, b and c"."""
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def column_letter(index: int) -> str:
    """As a spreadsheet names it; 0 is A."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def extent_in_words(points: np.ndarray, unit: str) -> str:
    sizes = (
        np.format_float_positional(size, precision=5, fractional=False, trim="-")
        for size in np.ptp(points, axis=0).round(6)
    )
    return f"{' × '.join(sizes)} {unit}"


def outlines_in_words(area: shapely.Geometry, unit: str) -> str:
    parts = shapely.get_parts(area)
    holes = int(shapely.get_num_interior_rings(parts).sum())
    with_holes = f" with {counted(holes, 'hole')}" if holes else ""
    extent = extent_in_words(shapely.get_coordinates(area), unit)
    return f"{counted(len(parts), 'outline')}{with_holes}, {extent}"
