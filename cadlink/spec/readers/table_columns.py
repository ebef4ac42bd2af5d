"""Which column holds what: by the header, and by position where that names nothing else."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from cadlink.spec.readers.account import column_letter, listed
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.headings import Heading, heading, headings
from cadlink.spec.readers.numerals import numeral
from cadlink.spec.readers.stand_ins import counts_rows, stand_ins
from cadlink.spec.readers.table_rows import Parts, is_value
from cadlink.spec.readers.unit_words import bare_unit

_FUNCTIONS = [
    ("x", "y"),
    ("x", "f"),
    ("θ2", "θ4"),
    ("theta2", "theta4"),
    *product(
        ("input", "crank", "crankangle", "angle", "phi", "φ", "theta", "θ"),
        ("s", "position", "travel", "stroke", "displacement"),
    ),
]
_ZERO = 1e-9  # of the largest number: what arithmetic leaves of a zero


@dataclass(frozen=True)
class Columns:
    indices: dict[str, int]  # of the wanted ones
    constant: dict[int, str] = field(default_factory=dict)  # z and tilts, which must not change
    units: dict[int, str] = field(default_factory=dict)
    headings: dict[int, Heading] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


def _is_index(column: list[tuple[float, str | None] | None]) -> bool:
    return any(column == [(n, None) for n, _ in enumerate(column, first)] for first in (0, 1))


def _by_position(parts: Parts, wanted: Sequence[str], mark: str) -> Columns:
    """A spare column must be plainly an index or a z of zeros."""
    data = parts.data
    width = max(len(row.cells) for row in data)
    filled = [k for k in range(width) if any(is_value(row.cell(k)) for row in data)]
    values = {k: [numeral(row.cell(k), mark) for row in data] for k in filled}
    largest = max((abs(value[0]) for k in filled for value in values[k] if value), default=0)
    spare, doubts = [], []
    if len(filled) > len(wanted):
        if _is_index(values[filled[0]]):
            spare.append(filled[0])
        has_index_and_z = len(filled) - len(wanted) > 1
        after_y = filled[3 if has_index_and_z else 2]
        is_zero = all(value and abs(value[0]) <= _ZERO * largest for value in values[after_y])
        if wanted[0] == "x" and is_zero:
            spare.append(after_y)
    if len(filled) - len(spare) != len(wanted):
        raise ReadError(
            f"{data[0].place}: there are {len(filled)} columns of numbers for {', '.join(wanted)}; "
            "add a header that names them (and with decimal commas, separate them by semicolons)"
        )
    indices = dict(zip(wanted, (k for k in filled if k not in spare)))
    if len(data) > 2 and _is_index(values[indices[wanted[0]]]):
        doubts.append(
            f"the first column counts the rows, yet is taken as {wanted[0]}; "
            "add a header that names the columns"
        )
    if _numbers_the_columns(parts):
        doubts.append(
            f"{data[0].place} counts the columns, yet is taken as data; "
            f"if it is a header, write {', '.join(wanted)} there"
        )
    return Columns(indices, doubts=doubts)


def _numbers_the_columns(parts: Parts) -> bool:
    """As pandas heads columns that have no names: 0, 1, 2 above fractions."""
    first, *rest = parts.data
    counts = first.cells == [str(k) for k in range(len(first.cells))]
    return counts and any("." in row.text for row in rest)


def _with_stand_ins(
    parts: Parts, found: list[Heading], wanted: Sequence[str], mark: str
) -> tuple[list[Heading], list[str]]:
    """Where just as many columns are left as names are missing, they are those; with a note."""
    if set(wanted) <= {each.name for each in found}:
        return found, []
    # Without x and y beside it, "a" is only the first letter.
    plain = [Heading(each.text) if each.text.lower() == "a" else each for each in found]
    missing = [name for name in wanted if name not in {each.name for each in plain}]
    values = {
        k: [numeral(row.cell(k), mark) for row in parts.data]
        for k, each in enumerate(plain)
        if not each.name and any(is_value(row.cell(k)) for row in parts.data)
    }
    left = list(values)
    # A first column that counts the rows is an index, unless all the columns are needed.
    could_be_spare = len(left) > len(missing) or len(missing) < len(wanted)
    if (
        left
        and could_be_spare
        and (counts_rows(plain[left[0]]) or _is_index(values.get(0, [None])))
    ):
        del left[0]
    could_have_z = missing[:2] == ["x", "y"] and len(left) == len(missing) + 1
    if could_have_z and all(value and value[0] == 0 for value in values[left[2]]):
        del left[2]
    taken = stand_ins({k: plain[k] for k in left}, missing)
    if not taken:
        return found, []
    told = []
    for name in missing:
        index = taken[name]
        text = plain[index].text
        told.append(f"{repr(text) if text else f'column {column_letter(index)}'} as {name}")
        plain[index] = replace(plain[index], name=name, strange=())
    return plain, [f"takes {listed(told)}; to be sure, name the columns {', '.join(wanted)}"]


def _by_name(parts: Parts, wanted: Sequence[str], mark: str) -> Columns:
    assert parts.header
    header, found = parts.header, headings(parts.header.cells, wanted)
    if "input" in wanted and not any(each.name == "output" for each in found):
        found = _as_function(found)
    for row in parts.data:
        if is_value(row.cell(len(found))):
            raise ReadError(
                f"{row.place} has more numbers than the header has names; "
                "name each column (and with decimal commas, separate them by semicolons)"
            )
    found, doubts = _with_stand_ins(parts, found, wanted, mark)
    indices = {}
    for name in wanted:
        named = [k for k, each in enumerate(found) if each.name == name]
        # A remark in the header's row has no numbers under it.
        named = [k for k in named if any(is_value(r.cell(k)) for r in parts.data)] or named[:1]
        if not named:
            raise ReadError(
                f"{header.place}: no column is named {name}; name the columns {', '.join(wanted)} "
                "(or start the line with # if it is no header)"
            )
        if len(named) > 1:
            one, other = (found[k].text for k in named[:2])
            raise ReadError(
                f"{header.place}: two columns are named as {name}, {one!r} and {other!r}; "
                "rename one"
            )
        if fault := found[named[0]].fault:
            raise ReadError(f"{header.place}: {fault}")
        indices[name] = named[0]
    return Columns(
        indices,
        constant={
            k: "z" if each.name == "z" else each.text
            for k, each in enumerate(found)
            if each.name in ("z", "tilt") and any(is_value(row.cell(k)) for row in parts.data)
        },
        units={k: each.unit for k, each in enumerate(found) if each.unit},
        headings=dict(enumerate(found)),
        doubts=doubts,
    )


def _as_function(found: list[Heading]) -> list[Heading]:
    """Pairs may be headed as a function's are, x and y, or as in the textbooks."""
    plain = [re.sub(r"[\[(].*|[\s_]", "", each.text.lower()) for each in found]
    for first, second in _FUNCTIONS:
        if first in plain and second in plain:
            names = {first: "input", second: "output"}
            return [
                Heading(each.text, names.get(word), unit=each.unit, fault=each.fault)
                for each, word in zip(found, plain)
            ]
    return found


def _check_alignment(parts: Parts, columns: Columns) -> None:
    """Between blanks, a name of two words would shift all the names after it."""
    width = max(len(row.cells) for row in parts.data)
    before_last = [columns.headings[k] for k in range(max(columns.indices.values()))]
    if len(columns.headings) > width and not all(each.name for each in before_last):
        assert parts.header
        raise ReadError(
            f"{parts.header.place} has {len(columns.headings)} words over {width} columns; "
            "give each column a name of one word, or separate them by commas"
        )


def _continues(cell: str, name: str, of_pairs: bool) -> Heading | None:
    """The second line of a heading, as "angle" under "Input", if all its words are known."""
    if not re.match(r"[^\W\d_]{2}", cell):
        return None
    whole = heading(f"{name} {cell}", of_pairs)
    is_same = whole.name == name and heading(cell, of_pairs).name is None
    return whole if is_same and not whole.fault and not whole.strange else None


def find_columns(parts: Parts, wanted: Sequence[str], mark: str, delimiter: str) -> Columns:
    columns = _by_name(parts, wanted, mark) if parts.header else _by_position(parts, wanted, mark)
    if parts.header and delimiter == " ":
        _check_alignment(parts, columns)
    for row in parts.under_header:
        again = headings(row.cells, wanted)
        for name, index in columns.indices.items():
            cell = row.cell(index)
            if not str(cell).strip("[]()-–=_:+ "):
                continue
            unit = bare_unit(cell)
            if not unit and again[index].name == name and not again[index].fault:
                unit = again[index].unit  # the header again, as in another language
            elif not unit and (whole := _continues(str(cell), name, "input" in wanted)):
                unit = whole.unit
            elif not unit:
                raise ReadError(
                    f"{row.place}: {name} {cell!r:.40} is not a number or a known unit; "
                    "use mm, cm, m, in, deg or rad, or start the line with # to skip it"
                )
            if unit and columns.units.setdefault(index, unit) != unit:
                raise ReadError(
                    f"{row.place}: {name} is in {unit} here, but in {columns.units[index]} "
                    "above; keep one"
                )
    return columns
