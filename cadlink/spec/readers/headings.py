"""What a header cell says: which column it is, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cadlink.spec.readers.cells import Cell
from cadlink.spec.readers.unit_words import (
    ANGLE_UNITS,
    FOREIGN,
    could_be_unit,
    is_unit_label,
    known_unit,
    unquoted,
)

_PLACE = "p|pt|pos|position|point|coord|coordinate|loc|val|value|wert|koordinate"
_AXIS = re.compile(rf"(?:{_PLACE})?([xyz])(?:{_PLACE}|s|c)?")
_NAMES = {
    "angle": re.compile(
        r"angles?|theta|θ|ϑ|phi|φ|ϕ|alpha|α|rotation|rot|orientation|\w*winkel|rz|rotz|drehung"
        r"|[aá]ngulo|ângulo|angolo|hoek|vinkel|kąt|úhel|kulma|угол|角度"
    ),
    "input": re.compile(
        r"input|in|crank|phi|φ|ϕ|driver|antrieb\w*|eingang\w*|kurbel\w*"
        r"|entr[ée]e|entrada|ingresso|manivelle|manivela"
    ),
    "output": re.compile(
        r"output|out|rocker|slider|follower|psi|ψ|abtrieb\w*|ausgang\w*|driven|schwinge\w*"
        r"|sortie|salida|sa[ií]da|uscita|balancier|balanc[ií]n"
    ),
}
# These are the angle only where no other column is.
_MAYBE_ANGLE = re.compile(
    r"a|ang|th|beta|β|gamma|γ|psi|ψ|heading|yaw|tilt|pitch|direction|dir|attitude|inclination"
    r"|orient|neigung|richtung|inclinaison|inclinaci[oó]n|rotaci[oó]n|orientaci[oó]n|giro"
    r"|orientierung|rotazione|turn|swing|slope"
)
# These suggest an axis only where no column is named as it.
DIRECTIONS = {
    "x": re.compile(
        r"hori[zs]\w*|across|east(?:ing)?|rechtswert|waage?recht|abs[cz]iss?[ae]|ascissa|横坐标|х"
    ),
    "y": re.compile(
        r"vert(?:i[ck]ale?)?|up|north(?:ing)?|hochwert|senkrecht|ordinat[ae]|ordonn[ée]e|ordenada"
        r"|height|höhe|hauteur|altura|纵坐标|у"
    ),
}
# With one of these, "x" or "angle" is some other quantity.
_OTHER_QUANTITY = re.compile(
    r"d|δ|delta|diff|increment|step|v|vel|velocity|speed|rate|dot|acc|accel|acceleration|f|force"
    r"|torque|moment|err|error|tol|tolerance|dev|deviation|sigma|std|normal|tangent|transmission"
    r"|pressure|temp|temperature|sin|cos|tan"
)
_OTHER_ANGLE = re.compile(r"crank|input|rocker|motor|servo|kurbel\w*|antrieb\w*")
_CLOCKWISE = re.compile(r"(?<!counter.)(?<!anti.)\b(?:clockwise|cw)\b")
_HARMLESS = re.compile(
    rf"{_PLACE}|\w|in|en|of|the|axis|achse|abs|absolute|world|global|target|body|coupler|door|lid"
    r"|cent(?:er|re)|origin|ref|measured|nominal|ccw|(?:counter|anti)?(?:clockwise)?|angle|travel"
    r"|stroke|displacement|length|distance|horizontal|vertical|winkel|[aá]ngulo|rotation|weg"
    r"|länge|longueur|longitud|de"
)
_WORD = re.compile(r"[^\W\d_º]+|[°º˚\"″”]")
_BRACKETED = re.compile(r"[\[({<]([^\])}>]*)[\])}>]")


@dataclass(frozen=True)
class Heading:
    text: str
    name: str | None = None  # x, y, z, angle, tilt (about x or y), input or output
    certain: bool = True
    unit: str | None = None
    fault: str = ""  # why the column cannot be used
    strange: tuple[str, ...] = ()  # words after the name, which might be a unit


def says_clockwise(text: str) -> bool:
    return bool(_CLOCKWISE.search(text.lower()))


def _words(text: str) -> list[str]:
    """Also those run together, as in PosX, xInches and Xmm."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[xyzXYZ])(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"\b[dl]['’](?=\w)", "", text)  # the d of "angle d'entrée" is no difference
    return _WORD.findall(re.sub(r"(?i)\b([xyz])(in|inch|mm|cm)\b", r"\1 \2", text))


def plain_words(text: str) -> list[str]:
    """In lower case, without units and brackets."""
    words = [word.lower() for word in _words(_BRACKETED.sub(" ", text))]
    return [word for word in words if not known_unit(word)]


def is_other_quantity(word: str, of_pairs: bool) -> bool:
    return bool(_OTHER_QUANTITY.fullmatch(word) or (not of_pairs and _OTHER_ANGLE.fullmatch(word)))


def _name(words: Sequence[str], unit: str | None, of_pairs: bool) -> tuple[str | None, bool]:
    def has(pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.fullmatch, words))

    if has(_OTHER_QUANTITY):
        return None, True
    if of_pairs:
        named = [name for name in ("input", "output") if has(_NAMES[name])]
        if len(named) == 2:  # "phi out": the Greek letter gives way
            named = ["output"] if {"out", "output"} & set(words) else named
        return next(iter(named), None), True
    axis = next((found[1] for found in map(_AXIS.fullmatch, words) if found), None)
    if {"rx", "ry", "rotx", "roty"} & set(words) or (has(_NAMES["angle"]) and axis in ("x", "y")):
        return "tilt", True
    if has(_OTHER_ANGLE) and not axis:
        return None, True
    if has(_NAMES["angle"]):
        return "angle", True
    if axis:
        return axis, True
    if unit in ANGLE_UNITS or (has(_MAYBE_ANGLE) and not unit):
        return "angle", False
    return None, True


def heading(cell: Cell, of_pairs: bool) -> Heading:
    text = unquoted(str(cell).lstrip("#%/ "))
    if is_unit_label(text):
        return Heading(text)
    outside = _BRACKETED.sub(" ", text)
    words = [word.lower() for word in _words(outside)]
    inside = [word.lower() for part in _BRACKETED.findall(text) for word in _words(part)]
    units = [word for word in words + inside if known_unit(word)]
    if of_pairs and "in" in words and not _name([w for w in words if w != "in"], None, True)[0]:
        units.remove("in")  # it is the input's name
    elif "in" in units and len(units) > 1:  # "x in mm"
        units.remove("in")
        words = [word for word in words if word != "in"]
    elif "in" in words[1:-1]:  # "x in world axes"
        units.remove("in")
    # "Foot x" is no length in feet, and a quote before a name is no inch.
    leading = words[:1] if len(words) > 1 and words[0] in ("foot", "feet", "m") else []
    leading += re.findall(r'["”](?=\w)', outside)
    units = [word for word in units if word not in (*leading, "foot") or word in inside]
    found = {known_unit(word) for word in units}
    unit = next(iter(found), None)
    words, inside = ([word for word in part if word not in units] for part in (words, inside))
    name, certain = _name(words, unit, of_pairs)
    if not name and not any(map(_OTHER_QUANTITY.fullmatch, words)):  # "position (x)"
        name, certain = _name(words + inside, unit, of_pairs)

    def is_strange(word: str) -> bool:
        return not _HARMLESS.fullmatch(word) and not _name([word], None, of_pairs)[0]

    names_at = [k for k, word in enumerate(words) if _name([word], None, of_pairs)[0]]
    after_name = words[names_at[0] + 1 :] if names_at else words[1:]
    scaled = re.search(r"[*×^]|\b10+\b|\d\s*[eE][-+]?\d|[xyzXYZ]\s*/\s*\d|^\s*[-−]", text)
    if says_clockwise(text):
        fault = f"{text!r} is clockwise; give angles counter-clockwise"
    elif (
        len(found) > 1
        or scaled
        or any(FOREIGN.fullmatch(word) or word == "px" for word in after_name)
        or (not unit and any(map(could_be_unit, after_name[-1:])))
        or any(is_strange(word) or word in ("s", "px") for word in inside)
        or re.search(r"[\[({][^\])}]*(?:[%'′]|\d\s*[^\W\d])", text)
        or re.search(r"/\s*(?:s|sec|min)\b", text)
        or (not unit and "/" in outside and any(map(is_strange, after_name)))
    ):
        fault = f"the unit in {text!r} is unknown; use mm, cm, m, in, deg or rad"
    else:
        fault = ""
    return Heading(text, name, certain, unit, fault, tuple(filter(is_strange, after_name)))


def headings(cells: Sequence[Cell], wanted: Sequence[str]) -> list[Heading]:
    """A doubtful angle gives way to a certain one."""
    found = [heading(cell, "input" in wanted) for cell in cells]
    if any(each.name == "angle" and each.certain for each in found):
        return [each if each.certain else Heading(each.text, unit=each.unit) for each in found]
    return found


def names_in(cells: Sequence[Cell], wanted: Sequence[str]) -> list[str]:
    """The wanted columns that these cells name, in their order."""
    return [each.name for each in headings(cells, wanted) if each.name and each.name in wanted]
