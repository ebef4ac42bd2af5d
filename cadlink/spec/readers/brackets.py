"""Points written in brackets, as programs print them: (127, 254) or [[127, 254], [190, 304]]."""

import re
from collections.abc import Sequence

_ITEM = r"[-+−]?[\d.][\d.eE+-]*+(?: ?(?:°|[a-z]{1,3}\b))?+"
_POINT = re.compile(rf"[(\[{{<]\s*({_ITEM}(?:[,;\s]++{_ITEM})++)[,\s]*[)\]}}>]")
_TWO_NUMBERS = re.compile(r'\d[,;|\s"]+[-+−]?\d')
_COMMENT = re.compile(r"\s*(?:#(?!\d)|//|%)")
_OPENS_A_LIST = re.compile(r"[(\[{]\s*[(\[{]")


def _items(text: str, delimiters: str) -> list[str]:
    delimiter = next((mark for mark in delimiters if mark in text), None)
    items = (item.strip(' \t"=:') for item in text.split(delimiter))
    return [item for item in items if item.strip("()[]{}<>,; ")]


def _point(text: str) -> list[str]:
    """A comma with a blank after it parts numbers; one without may then be a decimal mark."""
    if ";" not in text and ", " in text:
        return _items(text.replace(", ", ";"), ";")
    return _items(text, ";,")


def bracketed_rows(lines: Sequence[str]) -> list[tuple[int, list[str]]] | None:
    """Each row with its line; None unless most lines with numbers hold such points."""
    in_use = [line for line in lines if not _COMMENT.match(line)]
    # After two plain numbers, a bracket is a remark in an ordinary table.
    with_points = sum(
        bool(found and not _TWO_NUMBERS.search(found.string[: found.start()]))
        for found in map(_POINT.search, in_use)
    )
    with_numbers = sum(bool(_TWO_NUMBERS.search(line)) for line in in_use)
    if not with_points or 2 * with_points <= with_numbers:
        return None
    is_one_list = with_points == 1 or bool(_OPENS_A_LIST.search("\n".join(in_use)))
    rows = []
    for number, line in enumerate(lines, 1):
        pieces = _POINT.split(line)
        points, around = pieces[1::2], pieces[::2]
        if _COMMENT.match(line):
            rows.append((number, [line]))
        elif not points:
            enclosed = re.fullmatch(r"\s*[(\[{]([^()\[\]{}]*,.*)[)\]}]\s*", line)  # (x, y)
            text = enclosed[1] if enclosed else line
            rows.append((number, _items(text, "\t;,") if re.search("[\t;,]", text) else [text]))
        elif is_one_list and not re.search(r"\d", "".join(around)):
            if name := around[0].strip("([{ =:,"):
                rows.append((number, [name]))
            rows += [(number, _point(point)) for point in points]
            if remark := around[-1].strip(")]} ,;"):
                rows.append((number, [remark]))
        else:
            cells = _items(around[0], "\t;,")
            for point, after in zip(points, around[1:]):
                cells += _point(point) + _items(after, "\t;,")
            rows.append((number, cells))
    return rows
