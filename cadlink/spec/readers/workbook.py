"""The cells of an xlsx workbook, with what their formulas and formats add."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from cadlink.spec import size_limits
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.unit_words import FOREIGN, known_unit

_LAST_ROW = 1_048_576


class Formula(str):
    """A formula whose result the file does not hold."""


@dataclass(frozen=True)
class Sheet:
    rows: list[list[Any]]
    marks: dict[tuple[int, int], str]  # by line and index: hidden, or struck through
    comments: list[str]  # of the whole workbook


def _hidden(source: bytes) -> tuple[set[int], list[range]]:
    """Lines, and spans of column indices. Read-only openpyxl does not tell them."""
    lines, spans, line = set(), [], 0
    for _, element in ElementTree.iterparse(io.BytesIO(source)):
        tag = element.tag.rpartition("}")[2]
        is_hidden = element.get("hidden") in ("1", "true")
        if tag == "row":
            line = int(float(element.get("r", line + 1)))
            if is_hidden:
                lines.add(line)
        elif tag == "col" and is_hidden:
            spans.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        element.clear()
    return lines, spans


def _comments(archive: zipfile.ZipFile) -> list[str]:
    return [
        "".join(comment.itertext())
        for name in archive.namelist()
        if re.fullmatch(r"xl/(?:comments/)?comments?\d*\.xml", name)
        for comment in ElementTree.fromstring(archive.read(name)).findall(".//{*}comment")
    ]


def _shown(cell: Any) -> Any:
    """The value, with the unit that its format shows beside it, as in 0.00" in"."""
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        positive = (cell.number_format or "").partition(";")[0]
        literals = re.findall(r'\\(.)|"([^"]*)"|([°″])', positive)
        suffix = "".join("".join(parts) for parts in literals).strip()
        if known_unit(suffix) or FOREIGN.fullmatch(suffix):
            return f"{cell.value:.16e} {suffix}"
    return cell.value


def _sheet(
    values: Any, formulas: Any, wants_calculation: bool, source: bytes, comments: list[str]
) -> Sheet:
    hidden_lines, hidden_spans = _hidden(source)
    marks: dict[tuple[int, int], str] = {}
    rows: list[list[Any]] = []
    results: dict[tuple[int, int], tuple[Any, Formula]] = {}
    filled = 0
    for page in (values, formulas):
        page.reset_dimensions()
    for cells, sources in islice(zip(values.iter_rows(), formulas.iter_rows()), _LAST_ROW):
        row = [_shown(cell) for cell in cells]
        line = len(rows) + 1
        for index, (cell, written) in enumerate(zip(cells, sources)):
            if cell.value is not None:
                if line in hidden_lines or any(index in span for span in hidden_spans):
                    marks[line, index] = "hidden"
                elif cell.font.strike:
                    marks[line, index] = "struck through"
            is_empty_text = cell.value is None and cell.data_type in ("str", "s")
            if written.data_type == "f" and not is_empty_text:
                text = getattr(written.value, "text", written.value)
                results[len(rows), index] = cell.value, Formula(text)
        while row and row[-1] is None and (len(rows), len(row) - 1) not in results:
            row.pop()
        rows.append(row)
        filled += bool(row)
        if filled > size_limits.MOST_TABLE_ROWS:
            break  # enough for the caller to refuse it
    # Some libraries write 0 for every result, and ask the spreadsheet to calculate on opening.
    are_placeholders = wants_calculation and not any(value for value, _ in results.values())
    for (line, index), (value, formula) in results.items():
        if value is None or are_placeholders:
            rows[line][index] = formula
    return Sheet(rows, marks, comments)


def _sheets(data: bytes, wanted: str) -> Iterator[tuple[str, Sheet]]:
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(item.file_size for item in archive.infolist()) > size_limits.LARGEST_WORKBOOK:
        raise ReadError(
            f"unpacks to more than {size_limits.LARGEST_WORKBOOK / 1e6:g} MB; "
            "save the one table alone"
        )
    if "content.xml" in archive.namelist():
        raise ReadError("is an OpenDocument file; save it as xlsx or CSV")
    wants_calculation = any(
        re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(name))
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
        for data_only in (True, False)
    )
    pages = [
        page
        for page in values.worksheets
        if page.title.casefold() == wanted.casefold()
        or (not wanted and page.sheet_state == "visible")
    ]
    if not pages:
        names = ", ".join(page.title for page in values.worksheets)
        raise ReadError(f"has no sheet {wanted!r}; its sheets are {names}")
    comments = _comments(archive)
    for page in pages:
        source = archive.read(page._worksheet_path)
        yield page.title, _sheet(page, formulas[page.title], wants_calculation, source, comments)


def read_sheets(data: bytes, wanted: str) -> dict[str, Sheet]:
    """The sheet so named, or else each visible one."""
    try:
        return dict(_sheets(data, wanted))
    except (ReadError, Warning):  # the caller may have made warnings errors
        raise
    except Exception:  # a damaged workbook raises whatever its parsers happen to
        raise ReadError("is not a readable xlsx workbook; save it again as xlsx or CSV") from None
