"""What a value needs to know of the spec around it, while that is read."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Reading:
    folder: Path = Path()
    unit: str = "mm"
    factor: float = 1.0  # applied to bare lengths, when a spec changes its unit
    cad_unit: str | None = None
    slider_output: bool = False
    # Filled while reading: the name and extent of each shape that came from a CAD file.
    imported: list[tuple[str, list[list[float]]]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)  # one line for each file that was read


_reading: ContextVar[Reading | None] = ContextVar("reading", default=None)


def current_reading() -> Reading:
    return _reading.get() or Reading()


@contextmanager
def reading(**changes: Any) -> Iterator[Reading]:
    state = replace(current_reading(), **changes)
    token = _reading.set(state)
    try:
        yield state
    finally:
        _reading.reset(token)
