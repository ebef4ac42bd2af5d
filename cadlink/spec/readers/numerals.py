"""Numbers as people write them. The decimal mark is decided for a whole table, never guessed."""

import re
from collections.abc import Iterable

from cadlink.spec.readers.cells import Cell
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.unit_words import known_unit

_SIGNS = str.maketrans({"−": "-", "–": "-", "‑": "-", "‐": "-", "º": "°", "˚": "°"})
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in b"0123456789.,+-"}
_NUMERAL = re.compile(
    r"'?([-+]?) ?"  # the sign
    r"((?:\d{1,3}(?:[ \u00a0\u202f\u2009'’]\d{3})+|\d+)(?:[.,]\d*)*|[.,]\d+)"  # the digits
    r"([eE][-+]?\d+)?\s*(\D*)"  # the exponent and the unit
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}


def _parts(cell: str) -> re.Match[str] | None:
    found = _NUMERAL.fullmatch(cell.translate(_SIGNS | _FULL_WIDTH)) if len(cell) < 60 else None
    if found and (not found[4] or known_unit(found[4])) and not found[2].endswith(","):
        return found
    return None


def is_numeral(cell: Cell) -> bool:
    if isinstance(cell, float):
        return True
    found = _parts(cell)
    return bool(found and any(_plain(found[2], mark) for mark in ".,"))


def _plain(digits: str, mark: str) -> str | None:
    """With a point for this decimal mark and no grouping; None if they cannot be read so."""
    other = "," if mark == "." else "."
    whole, _, fraction = re.sub(r"[^\d.,]", "", digits).partition(mark)
    if (other in whole and not _GROUPED[other].fullmatch(whole)) or (
        fraction and not fraction.isdigit()
    ):
        return None
    return f"{whole.replace(other, '')}.{fraction}"


def decimal_mark(cells: Iterable[tuple[int, Cell]], delimiter: str) -> str:
    """The mark that every numeral agrees on. Raises ReadError, with the line, if they
    leave doubt.
    """
    proof: dict[str, tuple[int, Cell]] = {}
    doubt: dict[str, tuple[int, Cell]] = {}
    for line, cell in cells:
        if isinstance(cell, str) and (found := _parts(cell)):
            possible = [mark for mark in ".," if _plain(found[2], mark)]
            if len(possible) == 1:
                proof.setdefault(possible[0], (line, cell))
            else:
                doubt |= {
                    mark: (line, cell) for mark in ".," if mark in found[2] and mark not in doubt
                }
    if len(proof) == 2:
        (_, one), (line, other) = sorted(proof.values())
        raise ReadError(
            f"line {line}: {other!r} and {one!r} have different decimal marks; use one throughout"
        )
    unclear = doubt.get(",")
    if not unclear and delimiter == ";":
        unclear = doubt.get(".")
    if not proof and unclear:
        line, cell = unclear
        raise ReadError(
            f"line {line}: {cell!r} may be a fraction or thousands; "
            "write it with another digit after the mark, or without grouping"
        )
    return next(iter(proof), ".")


def numeral(cell: Cell, mark: str) -> tuple[float, str | None] | None:
    """The value, and the unit written beside it."""
    if isinstance(cell, float):
        return cell, None
    if not (found := _parts(cell)) or not (digits := _plain(found[2], mark)):
        return None
    return float(found[1] + digits + (found[3] or "")), known_unit(found[4])
