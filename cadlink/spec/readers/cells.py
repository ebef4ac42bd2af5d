"""The cells of a table, from CSV, TSV, text or xlsx, however it was saved."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cadlink.spec import size_limits
from cadlink.spec.readers.files import read_bytes, read_text

Cell = str | float
_COMMENT = ("#", "//", "%", "```")
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d]\S*[!?]|#N/?[AVD]|#{4,}")
_DELIMITERS = ("\t", ";", ",", "|", " ")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[Cell]

    @property
    def is_comment(self) -> bool:
        first = str(next(cell for cell in self.cells if cell != ""))
        return first.startswith(_COMMENT) and not (
            len(self.cells) > 1 and _SPREADSHEET_ERROR.fullmatch(first)
        )


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # without the blank ones
    delimiter: str = ""


def _tidy(cell: Any) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = (
        unicodedata.normalize("NFC", "" if cell is None else str(cell))
        .translate(_INVISIBLE)
        .strip()
    )
    return found[1] if (found := re.fullmatch(r'="(.*)"', text)) else text


def _grid(numbered: Iterable[tuple[int, Iterable[Any]]], delimiter: str = "") -> Grid:
    rows = []
    for line, raw in numbered:
        cells = [_tidy(cell) for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > size_limits.MOST_COLUMNS and not delimiter:
            raise ValueError(
                f"line {line} has more than {size_limits.MOST_COLUMNS} columns; remove some"
            )
        if cells:
            rows.append(Row(line, cells))
        if len(rows) > size_limits.MOST_TABLE_ROWS:
            raise ValueError(f"has more than {size_limits.MOST_TABLE_ROWS} rows; thin it out")
    return Grid(rows, delimiter)


def _split(lines: list[str], delimiter: str) -> Grid:
    if delimiter == " ":  # a unit stays with the word before it
        word = r'"[^"]*"|[^ \t]+(?:[ \t]+(?:[\[(][^\])]*[\])]|(?:mm|cm|in|deg|rad|°)(?![^ \t])))?'
        return _grid(
            (
                (n, [w.strip('"') for w in re.findall(word, line)])
                for n, line in enumerate(lines, 1)
            ),
            " ",
        )
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return _grid(((reader.line_num, cells) for cells in reader), delimiter)
    except csv.Error as error:
        raise ValueError(
            f"line {reader.line_num} cannot be read ({error}); save it as CSV again"
        ) from None


def _from_text(path: Path, worth: Callable[[Grid], float], any_code_page: bool) -> Grid:
    lines = read_text(path, any_code_page=any_code_page).split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        return _split(["", *lines[1:]], declared[1])
    return _split(
        lines, max(_DELIMITERS, key=lambda delimiter: worth(_split(lines[:200], delimiter)))
    )


def _from_workbook(path: Path, sheet: str, worth: Callable[[Grid], float]) -> Grid:
    import openpyxl

    data = io.BytesIO(read_bytes(path, size_limits.LARGEST_WORKBOOK))
    grids: dict[str, Grid] = {}
    try:
        if (
            sum(item.file_size for item in zipfile.ZipFile(data).infolist())
            > size_limits.LARGEST_WORKBOOK
        ):
            raise ValueError(
                "unpacks to more than "
                f"{size_limits.LARGEST_WORKBOOK / 1e6:g} MB; "
                "save the one table alone"
            )
        book = openpyxl.load_workbook(data, read_only=True, data_only=True)
        names = [page.title for page in book.worksheets]
        for page in book.worksheets:
            if page.title.casefold() == sheet.casefold() or (
                not sheet and page.sheet_state == "visible"
            ):
                page.reset_dimensions()
                grids[page.title] = _grid(enumerate(page.iter_rows(values_only=True), 1))
    except Warning:  # the caller has made warnings errors; the workbook may be sound
        raise
    except Exception as error:  # a damaged workbook raises whatever its parsers happen to
        if type(error) is ValueError and "; " in str(error):
            raise
        raise ValueError("is not a readable xlsx workbook; save it again as xlsx or CSV") from None
    if not grids:
        raise ValueError(f"has no sheet {sheet!r}; its sheets are {', '.join(names)}")
    tables = [name for name, grid in grids.items() if worth(grid) > 0] or list(grids)[:1]
    if len(tables) > 1:
        raise ValueError(
            f"has tables on the sheets {', '.join(tables)}; name one, as {path.name}#{tables[0]}"
        )
    return grids[tables[0]]


def read_grid(
    path: Path, sheet: str, worth: Callable[[Grid], float], *, any_code_page: bool
) -> Grid:
    """`worth` rates a reading, so that the delimiter or the sheet can be chosen."""
    start = read_bytes(path, size_limits.LARGEST_WORKBOOK)[:4]
    if start == b"\xd0\xcf\x11\xe0":
        raise ValueError("is an old or encrypted Excel file; save it as xlsx or CSV")
    return (
        _from_workbook(path, sheet, worth)
        if start == b"PK\x03\x04"
        else _from_text(path, worth, any_code_page)
    )
