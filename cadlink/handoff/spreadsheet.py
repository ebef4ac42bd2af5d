"""CSV that a spreadsheet opens as UTF-8, and in which text is never a formula."""

import csv
import io
import math
from collections.abc import Iterable, Sequence


def _cell(value: object) -> object:
    if isinstance(value, str):
        return "'" + value if value.lstrip()[:1] in ("=", "+", "-", "@") else value
    if isinstance(value, float):
        return f"{value + 0.0:.10g}" if math.isfinite(value) else ""
    return value


def csv_bytes(rows: Iterable[Sequence[object]], *, with_mark: bool = True) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows([_cell(value) for value in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig" if with_mark else "utf-8")
