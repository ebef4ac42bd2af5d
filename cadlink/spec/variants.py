"""A table of variants: one row a variant, one column a key of the spec."""

import copy
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from cadlink.errors import SpecError
from cadlink.spec import size_limits
from cadlink.spec.model.error_messages import suggestion, tables_in
from cadlink.spec.model.spec import Spec
from cadlink.spec.readers.cells import Cell, Grid, Row, read_grid
from cadlink.spec.readers.numerals import decimal_mark, numeral

_TEXT_KEYS = {
    "name",
    "material",
    "title",
    "number",
    "owner",
    "creator",
    "approver",
    "revision",
    "finish",
}


def _names_keys(row: Row) -> bool:
    return any(str(cell).split(".")[0].lower() in Spec.model_fields for cell in row.cells)


def _worth(grid: Grid) -> float:
    plain = [
        sum(bool(re.fullmatch(r"[\w.]+", str(cell))) for cell in row.cells)
        for row in grid.rows
        if _names_keys(row)
    ]
    if not plain:
        return 0
    # Spaces lose a tie with any other delimiter.
    return plain[0] - 0.5 if grid.delimiter == " " else plain[0]


def _key(heading: Cell, line: int) -> str:
    """The heading as the spec spells it. A number in it counts the items of a list from 1."""
    steps: list[str] = []
    tables: list[type[BaseModel]] = [Spec]
    for step in str(heading).split("."):
        fields = {name: field for table in tables for name, field in table.model_fields.items()}
        name = {known.lower(): known for known in fields}.get(step.strip().lower())
        if name is None and not (steps and step.isdecimal() and int(step) > 0):
            mend = suggestion(step, list(fields)) if fields else "remove that part of it"
            raise ValueError(f"line {line}: the column {heading!r} is no key of a spec; {mend}")
        steps.append(name or step)
        tables = list(tables_in(fields[name].annotation)) if name else tables
    return ".".join(steps)


def _value(key: str, cell: Cell, mark: str) -> Any:
    if key.rpartition(".")[2] in _TEXT_KEYS:
        return f"{cell:.15g}" if isinstance(cell, float) else cell
    if read := numeral(cell, mark):
        number, unit = read
        if unit and unit != "deg":
            return f"{number!r} {unit}"
        return int(number) if abs(number) < 1e15 and number.is_integer() else number
    text = str(cell).lower() if str(cell).isalpha() else str(cell)  # TRUE is true
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return cell


def read_variants(path: Path) -> list[dict[str, Any]]:
    """Each row's values by key. An empty cell leaves the spec's own value."""
    try:
        grid = read_grid(path, "", _worth, any_code_page=False)
        rows = [row for row in grid.rows if not row.is_comment]
        start = next((k for k, row in enumerate(rows) if _names_keys(row)), 0)
        if len(rows) - start < 2:
            raise ValueError(
                "needs a header of spec keys, such as name and body.mass, and a row under it"
            )
        header, *rows = rows[start:]
        if len(rows) > size_limits.MOST_VARIANTS:
            raise ValueError(f"has more than {size_limits.MOST_VARIANTS} rows; split it")
        keys = [_key(cell, header.line) for cell in header.cells]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise ValueError(f"line {header.line}: the column {twice[0]} stands twice; remove one")
        if wide := [row for row in rows if len(row.cells) > len(keys)]:
            raise ValueError(
                f"line {wide[0].line} has more cells than the header; "
                "put quotes round a value with a comma"
            )
        numbers = (
            (row.line, cell)
            for row in rows
            for key, cell in zip(keys, row.cells)
            if key.rpartition(".")[2] not in _TEXT_KEYS
        )
        mark = decimal_mark(numbers, grid.delimiter)
        return [
            {key: _value(key, cell, mark) for key, cell in zip(keys, row.cells) if cell != ""}
            for row in rows
        ]
    except ValueError as error:
        raise SpecError(f"{path}: {error}") from None


def with_changes(tables: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A copy of a spec's tables with each dotted key set."""
    result = copy.deepcopy(tables)
    for key, value in changes.items():
        *way, last = (int(step) - 1 if step.isdecimal() else step for step in key.split("."))
        try:
            place: Any = result
            for step in way:
                place = place[step] if isinstance(step, int) else place.setdefault(step, {})
            place[last] = value
        except (LookupError, TypeError, AttributeError):
            raise SpecError(
                f"{key}: the spec has nothing there to change; check the column's name"
            ) from None
    return result
