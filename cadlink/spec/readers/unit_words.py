"""Units in a table: their spellings, and the sentences in which people state them."""

import re
from dataclasses import dataclass, field

from cadlink.spec.units import unit_named

ANGLE_UNITS = ("deg", "rad")
IN_WORDS = {
    "mm": "mm",
    "cm": "cm",
    "m": "metres",
    "in": "inches",
    "ft": "feet",
    "deg": "degrees",
    "rad": "radians",
}
_SPELLINGS = {
    "deg": "° º ˚ deg degs degree degrees grad grado grados gradi graus graden grader degré degrés "
    "stopnie град градусы градусах 度",
    "rad": "rad rads radian radians radiant radianti radianes bogenmaß bogenmass рад радианы 弧度",
    "mm": "мм 毫米 ㎜ millimètre millimètres millimetri milímetros millimetern",
    "cm": "см 厘米 ㎝ centimètre centimètres centimetri centímetros zentimeter zentimetern",
    "m": "м 米 mètre mètres metri metros metern",
    "in": "ins ” '' zoll pouce pouces pulgada pulgadas pulg pollici polegadas tum tommer "
    "дюйм дюймы дюймах 英寸 インチ",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Units that are not converted. To know them is to refuse them, and not to take them for a label.
FOREIGN = re.compile(
    r"[µμudnk]m|microns?|(?:micro|deci|kilo)met(?:er|re)s?|yds?|yards?|thou|mils?|pixels?"
    r"|gons?|grads|gradians?|mrad|milliradians?|revs|revolutions|arcmin|arcsec"
)
# Also ordinary words, which are units only where the sentence says so.
_EVERYDAY = re.compile(r"in|ins|m|м|米|度|foot|feet|met(?:er|re)|rad|grad|radiant|tum|degree|\W+")
_UNIT_LABEL = r"(?:units?|uom|einheit(?:en)?|unités?|unidad(?:es)?|unità)"
_WORD = re.compile(r"[^\W\d_]+|°|[\"″”]")
_LEADS_A_UNIT = re.compile(rf"(?:\b(?:in|en|are|{_UNIT_LABEL})\s|[:=(\[{{,;/\t–-]|^[#%\s]*)\s*$")
_ENDS_A_UNIT = re.compile(r"\.?\s*(?:$|[)\]},;/\t&]|(?:and|und|et)\b)|\.\s")
_AFTER_PREPOSITION = re.compile(rf"\b(?:in|{_UNIT_LABEL}\s*[:=]?)\s*$")
_NO_STATEMENT = re.compile(r"(?:\d[ -]?|\b(?:from|not|per|no|was|were)\s+(?:in\s+)?)$")
_RATE = re.compile(r"\s*(?:/|per\s)\s*(?:s|sec|second|min|minute)\b|[²³]|\^")
_DECLARATION = re.compile(rf"\b{_UNIT_LABEL}\s*[:=\t]\s*([^\t]+)")


def known_unit(word: str) -> str | None:
    word = word.strip().lower()
    return unit_named(word) or _UNITS.get(word.rstrip("."))


def bare_unit(cell: object) -> str | None:
    """The unit of a cell that holds nothing else, as "[mm]" or "in degrees"."""
    return known_unit(re.sub(r"(?i)^(?:in|en) (?=\S)", "", str(cell).strip("[](){}#% ")))


def is_unit_label(cell: object) -> bool:
    return bool(re.fullmatch(rf"(?:\w+[ _])?{_UNIT_LABEL}:?", str(cell).lower()))


@dataclass
class Remark:
    """What one title, comment or footer says about units."""

    stated: list[str] = field(default_factory=list)  # "all dimensions in inches"
    mentioned: list[str] = field(default_factory=list)  # "hinge for 2 inch tube"
    unknown: list[str] = field(default_factory=list)  # "units: furlongs"


def units_in(text: str) -> Remark:
    """Tabs part the cells of a row."""
    text, remark = text.lower(), Remark()
    for found in _WORD.finditer(text):
        word = found[0]
        before, after = text[max(found.start() - 40, 0) : found.start()], text[found.end() :][:40]
        unit = known_unit(word)
        if word == "imperial":
            remark.mentioned.append("in")
        if not (unit or FOREIGN.fullmatch(word)) or _RATE.match(after):
            continue
        introduced = bool(_AFTER_PREPOSITION.search(before))
        stands_alone = bool(_LEADS_A_UNIT.search(before) and _ENDS_A_UNIT.match(after))
        if _NO_STATEMENT.search(before):
            is_preposition = word == "in" and not _ENDS_A_UNIT.match(after)
            remark.mentioned += [unit] if unit and not is_preposition else []
        elif not unit:
            remark.unknown += [word] if introduced or stands_alone else []
        elif introduced or stands_alone or not _EVERYDAY.fullmatch(word):
            remark.stated.append(unit)
        elif word in ("feet", "rad") or (word == "in" and not after.strip(". ")):
            remark.mentioned.append(unit)
    for declared in _DECLARATION.findall(text):
        if not any(map(known_unit, _WORD.findall(declared))):
            remark.unknown.append(declared.strip())
    return remark
