"""Poses, points or pairs from a table, and an account of how it was read."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cadlink.spec.readers.account import Read, column_letter, counted, listed
from cadlink.spec.readers.cells import Row, read_grid
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.numerals import decimal_mark, numeral
from cadlink.spec.readers.table_columns import Columns, find_columns
from cadlink.spec.readers.table_rows import Parts, divide, is_value, worth
from cadlink.spec.readers.table_units import TableUnits
from cadlink.spec.readers.unit_words import IN_WORDS
from cadlink.spec.readers.workbook import Formula
from cadlink.spec.reading import Reading
from cadlink.spec.units import MILLIMETRES

_COLUMNS = {"poses": ("x", "y", "angle"), "pairs": ("input", "output")}
_NOUNS = {"poses": "pose", "pairs": "pair", "outline": "corner"}
_DEGREES = {"deg": 1.0, "rad": math.degrees(1)}
_Z_NOISE = 2e-4  # of the extent in x and y
_TILT_NOISE = 1e-3
_EXTREME = re.compile(r"(?i)(min|max)(?:imum)?\.?:?")


def _number(row: Row, index: int, name: str, mark: str) -> tuple[float, str | None]:
    cell = row.cell(index)
    if isinstance(cell, Formula):
        raise ReadError(
            f"{row.place}: {name} is the formula {cell:.40}, which was never calculated; "
            "open the file in a spreadsheet, calculate it and save it"
        )
    if (read := numeral(cell, mark)) is None or not math.isfinite(read[0]):
        found = "is empty" if cell == "" else f"{cell!r:.40} is not a number"
        raise ReadError(
            f"{row.place}: {name} {found}; mend it, or start the line with # to skip it"
        )
    return read


def _without_extremes(parts: Parts, columns: Columns, mark: str) -> Parts:
    """A row named max is a pose, unless it holds each column's greatest value of those above."""
    data = parts.data
    start = len(data)
    while start and _EXTREME.fullmatch(str(data[start - 1].first)):
        start -= 1
    if start < 2 or start == len(data):
        return parts
    values = np.array(
        [[_number(row, k, name, mark)[0] for name, k in columns.indices.items()] for row in data]
    )
    extremes = {"min": values[:start].min(axis=0), "max": values[:start].max(axis=0)}
    for row, own in zip(data[start:], values[start:]):
        if not np.allclose(own, extremes[str(row.first)[:3].lower()], rtol=1e-3):
            return parts
    return replace(parts, data=data[:start], skipped=parts.skipped + data[start:])


def _check_planar(data: list[Row], columns: Columns, mark: str) -> None:
    def values(index: int, name: str) -> np.ndarray:
        return np.array([_number(row, index, name, mark)[0] for row in data])

    for index, name in columns.constant.items():
        extent = max(np.ptp(values(columns.indices[axis], axis)) for axis in "xy")
        noise = _Z_NOISE * extent if name == "z" else _TILT_NOISE
        column = values(index, name)
        if len(changed := np.flatnonzero(abs(column - column[0]) > noise)):
            raise ReadError(
                f"{data[changed[0]].place}: {name} changes, but the task is planar; keep one {name}"
            )


def _units_in_words(units: dict[str, list[str]]) -> str:
    names_by_unit: dict[str, list[str]] = {}
    for name, used in units.items():
        words = " or ".join(IN_WORDS[unit] for unit in dict.fromkeys(used))
        names_by_unit.setdefault(words, []).append("angles" if name == "angle" else name)
    return ", ".join(f"{listed(names)} in {words}" for words, names in names_by_unit.items())


def _origin_in_words(parts: Parts, columns: Columns, used_besides: Sequence[int]) -> str:
    lines = parts.data[0].lines
    noun = "line" if lines else "column"

    def label(index: int) -> str:
        return str(lines[index]) if lines else column_letter(index)

    indices = list(columns.indices.values())
    in_a_run = len(indices) > 2 and indices == list(range(indices[0], indices[0] + len(indices)))
    labels = [label(index) for index in indices]
    text = f"from {noun}s " + (f"{labels[0]} to {labels[-1]}" if in_a_run else listed(labels))
    unused = [
        repr(heading.text) if (heading := columns.headings.get(k)) else f"{noun} {label(k)}"
        for k in range(max(len(row.cells) for row in parts.data))
        if k not in (*indices, *used_besides) and any(is_value(r.cell(k)) for r in parts.data)
    ]
    unused += [row.place for row in parts.skipped]
    return f"{text}; not used: {listed(unused)}" if unused else text


def _is_sum_of_the_rest(rows: list[list[float]]) -> bool:
    sums = np.sum(rows[:-1], axis=0)
    return len(rows) > 3 and bool(np.all(sums) and np.allclose(rows[-1], sums, rtol=1e-6, atol=0))


def _is_mean_of_the_rest(rows: list[list[float]]) -> bool:
    if len(rows) < 4:
        return False
    means = np.mean(rows[:-1], axis=0)
    return bool(np.all(means) and np.allclose(rows[-1], means, rtol=1e-4, atol=0))


def read_table(path: Path, sheet: str, what: str, state: Reading) -> Read[list[list[float]]]:
    """Rows in the spec's unit and degrees."""
    wanted = _COLUMNS.get(what, ("x", "y"))
    grid = read_grid(path, sheet, worth, any_code_page=True, with_brackets=True)
    parts = divide(grid, wanted)
    mark = decimal_mark(((r.line, cell) for r in parts.data for cell in r.cells), grid.delimiter)
    columns = find_columns(parts, wanted, mark, grid.delimiter)
    parts = _without_extremes(parts, columns, mark)
    numbers = [
        {name: _number(row, index, name, mark) for name, index in columns.indices.items()}
        for row in parts.data
    ]
    _check_planar(parts.data, columns, mark)

    doubts = parts.doubts + columns.doubts
    doubts += grid.doubts_about(parts.data, columns.indices.values())
    finder = TableUnits(grid, parts, columns, doubts)
    lengths = [n for n in wanted if n in ("x", "y") or (n == "output" and state.slider_output)]
    angles = [name for name in wanted if name not in lengths]
    per_unit = {unit: size / MILLIMETRES[state.unit] for unit, size in MILLIMETRES.items()}
    units: dict[str, list[str]] = {}
    for names, factors, default in ((lengths, per_unit, state.unit), (angles, _DEGREES, "deg")):
        if names:
            written = {name: [row[name][1] for row in numbers] for name in names}
            units |= finder.of(written, list(factors), default)
    finder.note_conventions(bool(angles))
    factors = per_unit | _DEGREES
    rows = [
        [row[name][0] * factors[units[name][k]] for name in wanted] for k, row in enumerate(numbers)
    ]

    if _is_sum_of_the_rest(rows):
        doubts.append(f"{parts.data[-1].place} is the sum of the others; if a total, name it Total")
    if _is_mean_of_the_rest(rows):
        doubts.append(f"{parts.data[-1].place} is the mean of the others; if no data, name it Mean")
    if what == "poses" and len(rows) > 2 and rows[0] == rows[-1]:
        doubts.append("the last pose repeats the first, and is dropped")
        rows.pop()
    account = [
        counted(len(rows), _NOUNS.get(what, "point"))
        + (f" on the sheet {grid.sheet}" if grid.sheet else ""),
        _units_in_words({name: units[name] for name in wanted}),
        _origin_in_words(parts, columns, finder.unit_columns),
    ]
    return Read(rows, ", ".join(account), doubts)
