"""The files that a spec names: which the page may name, and their rows, read once."""

import copy
import os
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from cadlink.editor.patching import Tables
from cadlink.errors import SpecError
from cadlink.spec.readers.sources import Rows, file_meant, read_areas, read_rows
from cadlink.spec.reading import reading
from cadlink.spec.units import unit_named

# What a file gives: by the key that names it, or for a link's entry by the key's table.
BY_KEY = {"poses": "poses", "points": "points", "pairs": "pairs", "along": "polyline"}
BY_KEY |= {"face": "polyline", "outline": "outline", "within": "outline"}
BY_TABLE = {"waypoints": "polyline", "shapes": "outline"}


class Reference(NamedTuple):
    way: tuple[str | int, ...]
    text: str
    what: str

    @property
    def key(self) -> str:
        steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in self.way)
        return "".join(steps).lstrip(".")


def references(value: Any, way: tuple[Any, ...] = ()) -> Iterator[Reference]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from references(item, (*way, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from references(item, (*way, index)) if isinstance(item, dict) else ()
    elif isinstance(value, str) and len(way) > 1:
        what = BY_TABLE.get(way[-2]) or BY_KEY.get(way[-1])
        yield from [Reference(way, value, what)] if what else ()


def _path(reference: Reference, folder: Path) -> Path:
    """With links followed. A name that no system takes is the readers' to refuse."""
    try:
        return Path(os.path.realpath(file_meant(reference.text, folder)[2]))
    except ValueError:
        return Path(os.path.realpath(folder))


def time_of(path: Path) -> int:
    """Of its last change; 0 while there is no such file."""
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0


def paths_named(tables: Tables, folder: Path) -> set[Path]:
    return {_path(reference, folder) for reference in references(tables)}


def check_within_reach(tables: Tables, on_disk: Tables, folder: Path) -> None:
    """The page may name what lies in the spec's folder, and what the file itself names."""
    for reference in references(tables):
        path = _path(reference, folder)
        is_inside = path.is_relative_to(os.path.realpath(folder))
        if not is_inside and path not in paths_named(on_disk, folder):
            raise SpecError(
                f"{reference.key}: {reference.text!r:.80} is outside the spec's folder; "
                "copy it there, or write its path into the file with a text editor"
            )


@lru_cache(maxsize=64)
def _read(
    text: str, what: str, folder: Path, units: tuple[str, str | None], slides: bool, changed: int
) -> list[Rows]:
    with reading(folder=folder, unit=units[0], cad_unit=units[1], slider_output=slides) as state:
        return read_areas(text, state) if what == "areas" else [read_rows(text, what, state)]


def contents(tables: Tables, folder: Path) -> Iterator[tuple[Reference, list[Rows]]]:
    """One list of rows for each reference; for an obstacle, one for each of its areas."""
    units = unit_named(str(tables.get("units"))) or "mm", unit_named(str(tables.get("cad_units")))
    task = tables.get("task")
    slides = isinstance(task, dict) and task.get("mechanism") == "slider-crank"
    for reference in references(tables):
        changed = time_of(_path(reference, folder))
        what = "areas" if reference.way[0] == "obstacles" else reference.what
        try:
            yield reference, _read(reference.text, what, folder, units, slides, changed)
        except ValueError as error:
            raise SpecError(f"{reference.key}: {error}") from None


def inlined(tables: Tables, folder: Path) -> Tables:
    """With rows in place of files. Of an obstacle's areas the first stays, and the rest follow."""
    found = list(contents(tables, folder))
    result = copy.deepcopy(tables) if found else tables
    for (way, _, _), (first, *others) in found:
        holder: Any = result
        for step in way[:-1]:
            holder = holder[step]
        holder[way[-1]] = first
        if others:
            result["obstacles"] += [holder | {"outline": area} for area in others]
    return result
