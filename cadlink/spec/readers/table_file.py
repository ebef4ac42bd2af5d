"""Poses, points or pairs from a table of cells: find the data, its header and its units."""

import math
import re
from pathlib import Path

from cadlink.spec.readers.cells import Cell, Grid, Row, read_grid
from cadlink.spec.readers.numerals import decimal_mark, is_numeral, known_unit, numeral
from cadlink.spec.reading import Reading
from cadlink.spec.units import MILLIMETRES

_COLUMNS = {"poses": ("x", "y", "angle"), "pairs": ("input", "output")}
_WORDS = {
    "x": "x px",
    "y": "y py",
    "z": "z pz",
    "angle": "angle theta θ phi φ alpha α rotation rot orientation winkel rz",
    "input": "input in crank phi φ",
    "output": "output out rocker slider follower psi ψ",
}
_TOTAL = re.compile(r"(grand )?(total|sum|summe|average|mean)s?:?", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"\b(?:units?\s*[:=]|in)\s+(\w+)|\bunits?[:=](\w+)", re.IGNORECASE)


def _numerals(row: Row) -> int:
    return sum(map(is_numeral, row.cells))


def _worth(grid: Grid) -> float:
    return sum(
        _numerals(row) / len(row.cells)
        for row in grid.rows
        if not row.is_comment and _numerals(row) > 1
    )


def _heading(cell: Cell, names: tuple[str, ...], line: int) -> tuple[str | None, str | None]:
    """The column that a header cell names, and its unit."""
    text, unit = str(cell).lower().lstrip("#%/ "), None
    bracketed = re.search(r"[\[({]([^\])}]*)[\])}]", text)
    words = re.findall(r"[^\W\d_]+|°", text.replace(bracketed[0], " ") if bracketed else text)
    if len(words) > 1 and known_unit(words[-1]):
        unit, words = (
            known_unit(words[-1]),
            [word for word in words[:-1] if word != "in" or len(words) == 2],
        )
    name = next((name for name in names if set(words) & set(_WORDS[name].split())), None)
    if bracketed and not (unit := known_unit(bracketed[1])) and name:
        raise ValueError(
            f"line {line}: the unit in {cell!r} is unknown; use mm, cm, m, in, deg or rad"
        )
    return name, unit


def _is_index(column: list[tuple[float, str | None] | None]) -> bool:
    return any(column == [(n, None) for n, _ in enumerate(column, first)] for first in (0, 1))


def _by_position(data: list[Row], wanted: tuple[str, ...], mark: str) -> dict[str, int]:
    """Without a header, a spare column must be plainly an index or a z of zeros."""
    width = max(len(row.cells) for row in data)
    values = {
        k: [numeral(row.cells[k], mark) if k < len(row.cells) else None for row in data]
        for k in range(width)
    }
    columns = [k for k in range(width) if any(values[k])]

    def column(k: int) -> list[float | None]:
        return [value[0] if value else None for value in values[columns[k]]]

    spare = []
    if len(columns) > len(wanted):
        if _is_index(values[columns[0]]):
            spare.append(columns[0])
        has_index_and_z = len(columns) - len(wanted) > 1
        after_y = 3 if has_index_and_z else 2
        if wanted[0] == "x" and set(column(after_y)) == {0}:
            spare.append(columns[after_y])
    if len(columns) - len(spare) != len(wanted):
        raise ValueError(
            f"line {data[0].line}: there are {len(columns)} columns of "
            f"numbers for {', '.join(wanted)}; "
            "add a header that names them (and with decimal commas, separate them by semicolons)"
        )
    return dict(zip(wanted, (k for k in columns if k not in spare)))


def _columns(
    above: list[Row], data: list[Row], wanted: tuple[str, ...], mark: str
) -> tuple[dict[str, int], dict[int, str | None]]:
    """Each wanted column's index, and each column's unit."""
    names = (*wanted, "z") if wanted[0] == "x" else wanted
    units: dict[int, str | None] = {}
    for row in reversed(above):
        mark_has_own_cell = row.cells[0] == "#" and len(row.cells) > len(data[0].cells)
        cells = row.cells[1:] if mark_has_own_cell else row.cells
        bare = [known_unit(str(cell).strip("[]() ")) for cell in cells]
        if len(cells) > 1 and all(unit or cell in ("", "-") for unit, cell in zip(bare, cells)):
            units = dict(enumerate(bare))  # a row of units under the names
            continue
        headings = [_heading(cell, names, row.line) for cell in cells]
        named = [name for name, _ in headings if name]
        if len(cells) < len(wanted) or (
            len(named) < 2 and (row.is_comment or len(cells) != len(data[0].cells))
        ):
            continue
        units = {k: unit or units.get(k) for k, (_, unit) in enumerate(headings)}
        if twice := [name for name in named if named.count(name) > 1]:
            raise ValueError(f"line {row.line}: two columns are named as {twice[0]}; rename one")
        if wide := [
            each
            for each in data
            if len(each.cells) > len(cells) and is_numeral(each.cells[len(cells)])
        ]:
            raise ValueError(
                f"line {wide[0].line} has more numbers than the header has names; "
                "with decimal commas, separate them by semicolons"
            )
        found = {name: k for k, (name, _) in enumerate(headings) if name}
        if not found:
            break
        unnamed = [
            k
            for k, cell in enumerate(data[0].cells)
            if is_numeral(cell) and k not in found.values()
        ]
        missing = [name for name in wanted if name not in found]
        spare_is_index = 0 in unnamed and _is_index([numeral(r.cells[0], mark) for r in data])
        if missing and (len(missing) != len(unnamed) or spare_is_index):
            raise ValueError(
                f"line {row.line}: no column is named {missing[0]}; "
                f"name the columns {', '.join(wanted)}"
            )
        return found | dict(zip(missing, unnamed)), units
    return _by_position(data, wanted, mark), units


def _divide(grid: Grid, wanted: tuple[str, ...]) -> tuple[list[Row], list[Row]]:
    """The rows above the data, and the data."""
    rows = grid.rows
    for first, row in enumerate(rows):
        # Even one number among several cells makes it data, so that a damaged row is not skipped.
        could_be = not row.is_comment and _numerals(row) and len(row.cells) >= len(wanted) - 1
        if could_be and not _is_title(row, rows[first + 1 : first + 9]):
            break
    else:
        raise ValueError(f"holds no rows of numbers; give one row of {', '.join(wanted)} for each")
    headers = {tuple(row.cells) for row in rows[:first]}  # they repeat where files were joined
    data = [row for row in rows[first:] if not row.is_comment and tuple(row.cells) not in headers]
    while len(data) > 1 and _is_footer(data[-1], data[0]):
        data.pop()
    return rows[:first], data


def _is_title(row: Row, below: list[Row]) -> bool:
    """Words with a number among them, above the header or on a line of another length."""
    if is_numeral(row.cells[0]):
        return False
    if any(not _numerals(each) and len(each.cells) > 1 and not each.is_comment for each in below):
        return True
    return _numerals(row) == 1 and bool(below) and len(row.cells) != len(below[0].cells)


def _is_footer(row: Row, first: Row) -> bool:
    label = str(next(cell for cell in row.cells if cell != ""))
    if _TOTAL.fullmatch(label):
        return True
    labelled = not is_numeral(first.cells[0])  # then words may begin a row of data too
    most_numerals = 0 if labelled else 1
    in_words = re.match(r"\W*[^\W\d]{3}|\(\d+ rows?\)", label) and _numerals(row) <= most_numerals
    return bool(in_words) and len(row.cells) != len(first.cells)


def read_table(path: Path, sheet: str, what: str, state: Reading) -> list[list[float]]:
    """Rows in the spec's unit and degrees. Raises ValueError with the cause and the line."""
    wanted = _COLUMNS.get(what, ("x", "y"))
    grid = read_grid(path, sheet, _worth, any_code_page=True)
    above, data = _divide(grid, wanted)
    mark = decimal_mark(((row.line, cell) for row in data for cell in row.cells), grid.delimiter)
    columns, units = _columns(above, data, wanted, mark)
    titles = " ".join(str(cell) for row in above for cell in row.cells)
    stated = [known_unit(one or other) for one, other in _UNIT_IN_TITLE.findall(titles)]

    def value(row: Row, name: str) -> float:
        index = columns[name]
        cell = row.cells[index] if index < len(row.cells) else ""
        if (read := numeral(cell, mark)) is None or not math.isfinite(read[0]):
            found = "is empty" if cell == "" else f"{cell!r:.40} is not a number"
            raise ValueError(
                f"line {row.line}: {name} {found}; mend it, or start the line with # to skip it"
            )
        is_length = name in "xyz" or (name == "output" and state.slider_output)
        factors = (
            {unit: size / MILLIMETRES[state.unit] for unit, size in MILLIMETRES.items()}
            if is_length
            else {"deg": 1.0, "rad": math.degrees(1)}
        )
        unit = (
            read[1] or units.get(index) or next((unit for unit in stated if unit in factors), None)
        )
        if unit and unit not in factors:
            raise ValueError(
                f"line {row.line}: {name} cannot be in {unit}; use {', '.join(factors)}"
            )
        return read[0] * factors[unit] if unit else read[0]

    if "z" in columns:
        for row in data:
            if value(row, "z") != value(data[0], "z"):
                raise ValueError(f"line {row.line}: z changes, but the task is planar; keep one z")
    rows = [[value(row, name) for name in wanted] for row in data]
    if what == "poses" and len(rows) > 2 and rows[0] == rows[-1]:
        state.warnings.append(f"{path.name}: the last pose repeats the first, and is dropped")
        rows.pop()
    return rows
