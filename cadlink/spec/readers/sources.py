"""A list of points that is given as a file's name: "poses.csv", "body.dxf#LAYER",
"bus.step#z=0".
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from cadlink.spec.importing import import_whole
from cadlink.spec.readers.account import Content, Read
from cadlink.spec.readers.areas import without_holes
from cadlink.spec.readers.errors import ReadError, errors_of
from cadlink.spec.readers.table_file import read_table
from cadlink.spec.reading import Reading
from cadlink.spec.units import MILLIMETRES

Rows = list[list[float]]


@dataclass(frozen=True)
class _Source:
    path: Path
    part: str  # a sheet, a layer or a plane
    state: Reading

    @property
    def is_step(self) -> bool:
        return self.path.suffix.lower() in (".step", ".stp")

    @property
    def is_table(self) -> bool:
        return not self.is_step and self.path.suffix.lower() not in (".dxf", ".dwg")

    def noted(self, read: Read[Content]) -> Content:
        name = f"{self.path.name}#{self.part}" if self.part else self.path.name
        self.state.sources.append(f"{name}: {read.account}")
        self.state.warnings.extend(f"{name}: {doubt}" for doubt in read.doubts)
        return read.content

    def table(self, what: str) -> Rows:
        return self.noted(read_table(self.path, self.part, what, self.state))

    def measured(self, rows: np.ndarray) -> Rows:
        """Kept so that a drawing's size can be held against the rest of the spec."""
        if not self.is_step:
            self.state.imported.append((self.path.name, rows.tolist()))
        return rows.tolist()

    def area(self) -> shapely.Geometry:
        # ezdxf and the geometry kernel are slow to import.
        if not self.is_step:
            from cadlink.spec.readers.dxf_file import read_area

            return self.noted(read_area(self.path, self.part, self.state))
        try:
            import_whole("OCP")
        except ImportError as error:
            raise ReadError(
                f"needs the geometry kernel, which does not load ({error}); on Debian or Ubuntu, "
                "run: apt-get install libgl1 libx11-6 libexpat1"
            ) from None
        from cadlink.spec.readers.step_section import read_section

        return self.noted(read_section(self.path, self.part, MILLIMETRES[self.state.unit]))

    def drawn(self, what: str) -> np.ndarray:
        from cadlink.spec.readers.dxf_file import read_chain, read_poses

        if what == "poses":
            return self.noted(read_poses(self.path, self.part, self.state))
        return self.noted(read_chain(self.path, self.part, self.state, as_path=what == "points"))


def file_meant(text: str, folder: Path) -> tuple[str, str, Path]:
    """The file's name, the part of it that is wanted, and its path."""
    if os.path.isfile(folder / text) or "#" not in text:
        name, part = text, ""
    else:
        name, _, part = text.rpartition("#")
    return name, part, folder / name.replace("\\", "/")


@contextmanager
def _opened(text: str, state: Reading) -> Iterator[_Source]:
    if re.search(r"[\x00-\x1f]", text):  # TOML has read the \t of "data\table.csv" as a tab
        with errors_of(repr(text)):
            raise ReadError(
                "a backslash in double quotes has become a control character; "
                "write the path with / or in 'single quotes'"
            )
    name, part, path = file_meant(text, state.folder)
    with errors_of(name):
        yield _Source(path, part, state)


def read_rows(text: str, what: str, state: Reading) -> Rows:
    """In the spec's unit. `what` is poses, points, pairs, polyline or outline."""
    with _opened(text, state) as source:
        if source.is_table:
            return source.table(what)
        if what == "pairs" or (source.is_step and what != "outline"):
            raise ReadError(f"cannot give {what}; use a table")
        if what != "outline":
            return source.measured(source.drawn(what))
        areas = shapely.get_parts(source.area())
        if len(areas) > 1:
            raise ReadError(f"has {len(areas)} separate outlines; keep one on that layer")
        if areas[0].interiors:
            state.warnings.append(f"{text}: only the outer outline is used, not the holes in it")
        return source.measured(shapely.get_coordinates(areas[0].exterior)[:-1])


def read_areas(text: str, state: Reading) -> list[Rows]:
    """Every area of a layer or a section, as simple outlines."""
    with _opened(text, state) as source:
        if source.is_table:
            return [source.table("outline")]
        return [
            source.measured(shapely.get_coordinates(area.exterior)[:-1])
            for area in without_holes(source.area())
        ]
