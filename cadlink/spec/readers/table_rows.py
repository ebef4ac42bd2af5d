"""Which rows of a table are its header, its data, and the remarks around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cadlink.spec import size_limits
from cadlink.spec.readers.cells import Cell, Grid, Row, words_of
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.headings import headings, names_in
from cadlink.spec.readers.numerals import is_numeral
from cadlink.spec.readers.unit_words import bare_unit, is_unit_label, units_in
from cadlink.spec.readers.workbook import Formula

TOTAL = re.compile(
    r"(?i)(?:grand |sub-?)?(?:total|sum|summe|gesamt|somme|suma|soma|somma|totale|σ|∑)s?"
    r"(?: \(.*\))?\s*:?"
)
STATISTIC = re.compile(
    r"(?i)(?:average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|median|count|anzahl"
    r"|st(?:d\.? ?)?dev)s?:?"
)
# A formula that sums up one column.
_SUMMARY = re.compile(r"=(?:SUM|AVERAGE)\(\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)")
_RULE = re.compile(r"[-=_*:+| ]*")
_MARK = re.compile(r"^(?:#|//|%)+\s*")


@dataclass(frozen=True)
class Parts:
    header: Row | None
    under_header: list[Row]  # units, column by column
    data: list[Row]
    remarks: list[Row]  # titles, footers, and comments above or below the data
    between: list[Row]  # comments within the data
    skipped: list[Row]  # totals, footers, and rows of numbers that are commented out
    doubts: list[str]


def is_value(cell: Cell) -> bool:
    return is_numeral(cell) or isinstance(cell, Formula)


def _values(row: Row) -> int:
    return sum(map(is_value, row.cells))


def worth(grid: Grid) -> float:
    """How much like a table of numbers this reading of a file is."""
    return sum(
        _values(row) / len(row.cells)
        for row in grid.rows
        if (row.is_numbered or not row.is_comment) and _values(row) > 1
    )


def _with_numbered_rows(rows: list[Row]) -> list[Row]:
    """#1 is a label, unless other rows begin with a number: then it is one commented out."""
    plain = [row for row in rows if not row.is_comment and _values(row) > 1]
    if any(is_value(row.first) for row in plain):
        return rows
    return [
        replace(row, is_labelled=True) if row.is_numbered and _values(row) else row for row in rows
    ]


def _is_header(row: Row, wanted: Sequence[str]) -> bool:
    return not row.is_comment and _values(row) < 2 and len(set(names_in(row.cells, wanted))) > 1


def _turned(rows: list[Row], wanted: Sequence[str]) -> tuple[list[Row], list[Row]] | None:
    """A table with its names down the side, turned upright, and the rows around it."""
    block = [row for row in rows if not row.is_comment and _values(row) > 1]
    names = set(names_in([row.first for row in block[:50]], wanted))
    if len(names) < 2 or any(_is_header(row, wanted) for row in rows):
        return None
    width = max(len(row.cells) for row in block)
    block = [
        row
        for row in rows
        if not row.is_comment
        and len(row.cells) > 1
        and (len(row.cells) == width or _values(row) > 1 or names_in([row.first], wanted))
    ]
    if len(block) > size_limits.MOST_COLUMNS:
        return None
    width = max(len(row.cells) for row in block)
    columns = [
        Row(index + 1, [row.cell(index) for row in block], lines=[row.line for row in block])
        for index in range(width)
    ]
    filled = [column for column in columns if any(cell != "" for cell in column.cells)]
    return _with_numbered_rows(filled), [row for row in rows if row not in block]


def _first_of_data(rows: list[Row], wanted: Sequence[str]) -> int:
    header = next((k for k, row in enumerate(rows) if _is_header(row, wanted)), -1)
    for index, row in enumerate(rows):
        # Even one number among several cells makes it data, so that a damaged row is not skipped.
        if row.is_comment or not _values(row) or index == header:
            continue
        if index < header:
            is_title = not is_numeral(row.first) or _values(row) < len(wanted)
        elif header >= 0:
            is_title = False
        else:
            below = rows[index + 1 : index + 2]
            is_title = len(row.cells) < len(wanted) - 1 or (
                not is_numeral(row.cells[0])
                and _values(row) == 1
                and any(len(row.cells) != len(each.cells) for each in below)
            )
        if not is_title:
            return index
    raise ReadError(f"holds no rows of numbers; give one row of {', '.join(wanted)} for each")


def _fitted(row: Row, width: int, delimiter: str) -> Row:
    """A row above the data, split so that it has a cell for each column, if it can be."""
    cells = row.cells
    if cells[0] in ("#", "%", "//") and (len(cells) > width or delimiter == " "):
        cells = cells[1:]
    if len(cells) == width or not cells:
        return replace(row, cells=cells or row.cells)
    if delimiter == " " or row.is_comment or len(cells) == 1:
        text = _MARK.sub("", (delimiter or " ").join(map(str, cells)))
        text = re.sub(r"^\w+( \w+)?:\s*", "", text)  # "columns: x, y"
        by_marks = [cell.strip() for cell in re.split(r"[,;\t|]", text)]
        for split in (by_marks, words_of(text), text.split()):
            if len(split) == width:
                return replace(row, cells=list(split))
    return replace(row, cells=cells)


def _is_row_of_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell not in ("", "-")]
    return len(cells) > 1 and all(map(bare_unit, cells))


def _header_index(above: list[Row], fitted: list[Row], width: int, wanted: Sequence[str]) -> int:
    """The row that names most columns, or else words that stand over them; -1 if there is none."""
    best, most = -1, 0
    for index, (row, fit) in enumerate(zip(above, fitted)):
        fits = len(fit.cells) == width
        if len(fit.cells) < 2 or _is_row_of_units(fit):
            continue
        named = len(set(names_in(fit.cells, wanted)))
        if named > 1 and (fits or not row.is_comment):
            score = 2 * named + fits
        elif is_unit_label(fit.first):
            score = 0
        else:
            is_prose = any(len(str(cell).split()) > 2 for cell in fit.cells) or bool(
                re.search(r"\w in\t", row.text) and units_in(row.sentence(" ")).stated
            )
            is_whole = len(row.cells) == width and not row.is_comment and not _values(row)
            is_rule = _RULE.fullmatch(row.text.replace("\t", ""))
            score = int(is_whole and not is_rule and (named > 0 or not is_prose))
        if score and score >= most:
            best, most = index, score
    return best


def _check_order(remarks: list[Row], wanted: Sequence[str]) -> None:
    """Without a header, a title such as "y and x of the door" must not contradict the order."""
    for row in remarks:
        found = headings(re.split(r"[\s,;|/()]+", row.text), wanted)
        names = [h.name for h in found if h.certain and h.name in wanted and h.text != "in"]
        order = list(dict.fromkeys(names))
        if set(wanted[:2]) <= set(order) and order != [n for n in wanted if n in order]:
            raise ReadError(
                f"{row.place} seems to name the columns, but not one for one; "
                "put one name above each column"
            )


def _is_footer(row: Row, first: Row, delimiter: str) -> bool:
    label = str(row.first)
    if STATISTIC.fullmatch(label) or (_RULE.fullmatch(row.text) and len(row.text) > 2):
        return True
    if len(row.cells) > 1 and all(_SUMMARY.fullmatch(str(c)) for c in row.cells if c != ""):
        return True
    if any(isinstance(cell, Formula) for cell in row.cells[1:]):
        return False
    if not _values(row) and (units_in(row.sentence(delimiter)).stated or is_unit_label(label)):
        return True
    labelled = not is_numeral(first.cells[0])  # then words may begin a row of data too
    most_numerals = 0 if labelled else 1
    in_words = re.match(r"\W*[^\W\d]{3}|\(\d+ rows?\)", label) and _values(row) <= most_numerals
    return bool(in_words) and len(row.cells) != len(first.cells)


def divide(grid: Grid, wanted: Sequence[str]) -> Parts:
    rows = _with_numbered_rows(grid.rows)
    rows, around = _turned(rows, wanted) or (rows, [])
    start = _first_of_data(rows, wanted)
    above, below = rows[:start], rows[start:]
    repeats = {tuple(row.cells) for row in above}  # headers repeat where files were joined
    body = [row for row in below if not row.is_comment and tuple(row.cells) not in repeats]
    data = [row for row in body if not TOTAL.fullmatch(str(row.first))]
    footers: list[Row] = []
    while len(data) > 1 and _is_footer(data[-1], data[0], grid.delimiter):
        footers.insert(0, data.pop())
    if not data:
        raise ReadError(f"holds no rows of numbers; give one row of {', '.join(wanted)} for each")

    width = min(len(row.cells) for row in data[:3])
    fitted = [_fitted(row, width, grid.delimiter) for row in above]
    at = _header_index(above, fitted, width, wanted)
    under = [
        index
        for index in range(at + 1, len(above))
        if _is_row_of_units(fitted[index])
        or (
            at >= 0
            and sum(cell != "" for cell in above[index].cells) > 1
            and not above[index].is_comment
            and not is_unit_label(above[index].first)
            and (grid.delimiter != " " or len(fitted[index].cells) == width)
        )
    ]
    under = [index for index in under if at >= 0 or len(fitted[index].cells) == width]
    titles = [row for index, row in enumerate(above) if index != at and index not in under]
    if at < 0:
        _check_order(titles, wanted)
    comments = [row for row in below if row.is_comment]
    totals = [row for row in body if TOTAL.fullmatch(str(row.first))]
    # A title or a footer that could be a row of data, were it whole.
    least = 1 if at < 0 else len(wanted)
    doubtful = [row for row in titles + around if not row.is_comment and _values(row) >= least]
    doubtful += [row for row in footers if _values(row) and not STATISTIC.fullmatch(str(row.first))]
    commented_out = [row for row in titles + comments if row.is_comment and _values(row) > 1]
    return Parts(
        header=fitted[at] if at >= 0 else None,
        under_header=[fitted[index] for index in under],
        data=data,
        remarks=around + titles + footers + [r for r in comments if r.line > data[-1].line],
        between=[row for row in comments if row.line < data[-1].line],
        skipped=sorted(totals + footers + commented_out, key=lambda row: row.line),
        doubts=[
            f"{row.place} holds a number, but is taken for a remark; if it is data, complete it"
            for row in doubtful
        ],
    )
