"""The cells of a table, from CSV, TSV, text or xlsx, however it was saved."""

import csv
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cadlink.spec import size_limits
from cadlink.spec.readers.account import column_letter, listed
from cadlink.spec.readers.brackets import bracketed_rows
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.files import read_bytes, read_text
from cadlink.spec.readers.workbook import Formula, read_sheets

Cell = str | float
_COMMENT = ("#", "//", "%", "```")
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d]\S*[!?]|#N/?[AVD]|#{4,}")
_FORMULA_AS_TEXT = re.compile(r"=[-+(]*(?:\$?[A-Z]{1,3}\$?\d|[A-Z]+\(|\d).*")
# A unit stays with the word before it.
_WORD = re.compile(r'"[^"]*"|[^ \t]+(?: +(?:[\[(][^\])]*[\])]|(?:mm|cm|in|deg|rad|°)(?![^ \t])))?')
_DELIMITERS = ("\t", ";", ",", "|", " ")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[Cell]
    is_labelled: bool = False  # its # begins a label, and no comment
    lines: Sequence[int] = ()  # of its cells, where it is a column of the file

    @property
    def place(self) -> str:
        return f"column {column_letter(self.line - 1)}" if self.lines else f"line {self.line}"

    @property
    def first(self) -> Cell:
        return next((cell for cell in self.cells if cell != ""), "")

    @property
    def text(self) -> str:
        return "\t".join(str(cell) for cell in self.cells if cell != "")

    def sentence(self, delimiter: str) -> str:
        """As text, with tabs between cells unless only blanks parted them."""
        return self.text.replace("\t", " ") if delimiter == " " else self.text

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def is_numbered(self) -> bool:
        """It begins as "#1" or "#5 arm" does."""
        return len(self.cells) > 1 and bool(re.match(r"#\d|# \d+$", str(self.first)))

    @property
    def is_comment(self) -> bool:
        first = str(self.first)
        is_error = len(self.cells) > 1 and _SPREADSHEET_ERROR.fullmatch(first)
        return first.startswith(_COMMENT) and not is_error and not self.is_labelled


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # without the blank ones
    delimiter: str = ""
    sheet: str = ""
    elsewhere: Sequence[tuple[str, str]] = ()  # the file's name and its other sheets: place, text
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)  # as a Sheet's

    def doubts_about(self, rows: Sequence[Row], indices: Collection[int]) -> list[str]:
        """Who hides a cell, or strikes it through, may think it gone."""
        places: dict[str, dict[str, None]] = {}
        for row in rows:
            for index in indices:
                cell = (row.lines[index], row.line - 1) if row.lines else (row.line, index)
                if mark := self.marks.get(cell):
                    places.setdefault(mark, {})[row.place] = None
        return [
            f"cells in {listed(list(where))} are {mark}, but are read; delete what is not meant"
            for mark, where in places.items()
        ]


def _tidy(cell: Any) -> Cell:
    if isinstance(cell, Formula):
        return cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = (
        unicodedata.normalize("NFC", "" if cell is None else str(cell))
        .translate(_INVISIBLE)
        .strip()
    )
    if _FORMULA_AS_TEXT.fullmatch(text):
        return Formula(text)
    return found[1] if (found := re.fullmatch(r'="(.*)"', text)) else text


def _grid(numbered: Iterable[tuple[int, Iterable[Any]]], delimiter: str = "") -> Grid:
    rows = []
    for line, raw in numbered:
        cells = [_tidy(cell) for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > size_limits.MOST_COLUMNS and not delimiter:
            raise ReadError(
                f"line {line} has more than {size_limits.MOST_COLUMNS} columns; remove some"
            )
        if cells:
            rows.append(Row(line, cells))
        if len(rows) > size_limits.MOST_TABLE_ROWS:
            raise ReadError(f"has more than {size_limits.MOST_TABLE_ROWS} rows; thin it out")
    return Grid(rows, delimiter)


def words_of(line: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _split(lines: list[str], delimiter: str) -> Grid:
    if delimiter == " ":
        return _grid(enumerate(map(words_of, lines), 1), " ")
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return _grid(((reader.line_num, cells) for cells in reader), delimiter)
    except csv.Error as error:
        raise ReadError(
            f"line {reader.line_num} cannot be read ({error}); save it as CSV again"
        ) from None


def _check_quotes(grid: Grid) -> None:
    """A quote that is left open swallows the rows after it into one cell."""
    for row in grid.rows:
        for cell in row.cells:
            if re.search(rf"\n.*\d\s*{re.escape(grid.delimiter)}\s*-?\d", str(cell)):
                start = row.line - str(cell).count("\n")
                raise ReadError(f"line {start} opens a quote that takes in other rows; close it")


def _delimiter(lines: list[str], worth: Callable[[Grid], float]) -> str:
    worths = {mark: worth(_split(lines, mark)) for mark in _DELIMITERS}
    best = max(_DELIMITERS, key=worths.__getitem__)
    # Tabs are blanks too, but as blanks they would close up empty cells, and shift the columns.
    tabs = [line.count("\t") for line in lines if "\t" in line.strip()]
    is_grid_of_tabs = len(tabs) > 1 and len(set(tabs)) == 1 and worths["\t"] > 0
    return "\t" if best == " " and is_grid_of_tabs else best


def _from_text(text: str, worth: Callable[[Grid], float], with_brackets: bool) -> Grid:
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        grid = _split(["", *lines[1:]], declared[1])
    elif with_brackets and (rows := bracketed_rows(lines)):
        return _grid(rows, ",")
    else:
        grid = _split(lines, _delimiter(lines[:200], worth))
    _check_quotes(grid)
    return grid


def _from_workbook(data: bytes, name: str, sheet: str, worth: Callable[[Grid], float]) -> Grid:
    sheets = read_sheets(data, sheet)
    grids = {title: _grid(enumerate(each.rows, 1)) for title, each in sheets.items()}
    tables = [title for title, grid in grids.items() if worth(grid) > 0] or list(grids)[:1]
    if len(tables) > 1:
        raise ReadError(
            f"has tables on the sheets {', '.join(tables)}; name one, as {name}#{tables[0]}"
        )
    grid = grids.pop(tables[0])
    others = [(f"the sheet {title}", row.text) for title in grids for row in grids[title].rows]
    others += [("a cell's comment", text) for text in sheets[tables[0]].comments]
    return replace(grid, sheet=tables[0], elsewhere=others, marks=sheets[tables[0]].marks)


def read_grid(
    path: Path,
    sheet: str,
    worth: Callable[[Grid], float],
    *,
    any_code_page: bool,
    with_brackets: bool = False,
) -> Grid:
    """`worth` rates a reading, so that the delimiter or the sheet can be chosen."""
    data = read_bytes(path, size_limits.LARGEST_WORKBOOK)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ReadError("is an old or encrypted Excel file; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        grid = _from_workbook(data, path.name, sheet, worth)
    else:
        grid = _from_text(read_text(path, any_code_page=any_code_page), worth, with_brackets)
    return replace(grid, elsewhere=[("the file's name", path.stem), *grid.elsewhere])
