"""Columns whose headings are none of our names, such as a, b, c: which may stand for x or y."""

import re
from collections.abc import Sequence
from string import ascii_lowercase

from cadlink.spec.readers.headings import DIRECTIONS, Heading, is_other_quantity, plain_words

_INDEX = re.compile(
    r"n|no|nr|num|number|nummer|n[uú]m[eé]ro|id|idx|index|row|pose|point|punkt|punto"
)
# Measures of something else, in the languages whose headings are read.
_NO_COORDINATE = re.compile(
    r"t|time|zeit|temps|tiempo|tempo|sec|seconds|ms|date|datum|mass|masse|masa|weight|gewicht"
    r"|poids|peso|kg|load|last|charge|carga|kraft|fuerza|drehmoment|couple|geschwindigkeit|vitesse"
    r"|velocidad|rpm|omega|ω|r|radius|rayon|radio|rho|ρ|lat|latitude|lon|longitude"
    r"|[dδvaf][xyz]|delta[xyz]"
)
_MAY_BE_THE_ANGLE = re.compile(
    r"[^\Whls]?|col|column|spalte|colonne|columna|field|var|unnamed"
    r"|delta|opening|öffnung|ouverture|apertura|lage|stellung"
)
# Dx and "F y" are a point's, where dx is a step and vy a speed.
_OF_A_POINT = re.compile(
    r"(?:[A-Z]\d?[ _.]?|[bceg-u]\d?[ _.]?)([xy])|[A-Z]\d?[ _.]([XY])|[ABCEG-U]\d?([XY])"
    r"|([xyXY])[ _.]?[A-Z]\d?|([xy])[a-u]"
)


def counts_rows(heading: Heading) -> bool:
    words = plain_words(heading.text)
    return bool(words) and all(map(_INDEX.fullmatch, words))


def _axis(heading: Heading) -> str | None:
    """The axis that a heading suggests, which goes before its position."""
    label = re.split(r"\s*[\[(]|[ _](?:mm|cm|in)\b", heading.text)[0]
    if found := _OF_A_POINT.fullmatch(label):
        return "".join(found.groups("")).lower()
    words = plain_words(heading.text)
    return next((axis for axis, way in DIRECTIONS.items() if any(map(way.fullmatch, words))), None)


def _are_a_series(found: Sequence[Heading]) -> bool:
    """In "u, v", "p, q, r" and R's "V1, V2" there is no speed and no radius."""
    if all(re.fullmatch(r"V\d", each.text) for each in found):
        return len(found) > 1
    letters = ["".join(plain_words(each.text)) for each in found]
    run = "".join(letters)
    return len(run) == len(letters) > 1 and run in ascii_lowercase and "t" not in run


def _is_something_else(heading: Heading, of_pairs: bool) -> bool:
    words = plain_words(heading.text)
    if words in (["delta"], ["δ"]):  # alone it is a Greek letter, and no difference
        return False
    has_capital = re.search("[A-W]", heading.text)
    if not of_pairs and len(words) < 3 and _axis(heading) and has_capital:
        words = [word for word in words if len(word) > 2]  # a point's letter means nothing
    is_figure = heading.unit and heading.text[0].isdigit()  # as "2 inch", in a title
    return bool(is_figure or counts_rows(heading)) or any(
        _NO_COORDINATE.fullmatch(word) or is_other_quantity(word, of_pairs) for word in words
    )


def stand_ins(unnamed: dict[int, Heading], missing: Sequence[str]) -> dict[str, int]:
    """A column for each missing name, or none at all if that would be a guess."""
    of_pairs = bool({"input", "output"} & set(missing))
    found = list(unnamed.values())
    if len(found) != len(missing):
        return {}
    if not _are_a_series(found) and any(_is_something_else(h, of_pairs) for h in found):
        return {}
    # Any quantity may follow x and y, so a word there must be known to mean the angle.
    if list(missing) == ["angle"] and not _MAY_BE_THE_ANGLE.fullmatch(
        "".join(plain_words(found[0].text))
    ):
        return {}
    axes = {} if of_pairs else {k: axis for k, each in unnamed.items() if (axis := _axis(each))}
    taken = {axis: k for k, axis in axes.items()}
    if len(taken) < len(axes) or not set(taken) <= set(missing):
        return {}
    rest = [name for name in missing if name not in taken]
    return taken | dict(zip(rest, (k for k in unnamed if k not in axes)))
