"""Units in a table: their spellings, and the sentences in which people state them."""

import difflib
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
    r"[µμudk]m|microns?|(?:micro|deci|kilo)met(?:er|re)s?|yds?|yards?|thou|mils?|pixels?"
    r"|gons?|grads|gradians?|mrad|milliradians?|revs|revolutions|arcmin|arcsec"
    r"|furlongs?|fathoms?|[aå]ngstr[oö]ms?|(?:nano|pico|hecto|de[ck]a|dezi|mikro)m[eè]t(?:er|re)s?"
    r"|microinch(?:es)?|cubits?|parsecs?|twips?|picas?|neugrad|arc(?:minute|second)s?"
)
# Units in a heading, where a title may mean something else by them.
_FOREIGN_IN_HEADING = re.compile(
    r"px|pts|nm|hm|mi|miles?|chains|leagues?|tenths|hundredths|thousandths|sixteenths|steps"
    r"|counts|ticks|percent|pct|rev|turns|pi|dms|minutes|fu(?:ß|ss)|pieds?|pies"
)
_OFTEN_MISSPELT = ("millimeter", "centimeter", "meters", "metres", "inches", "degrees", "radians")
_UNIT_LABEL = r"(?:units?|uom|einheit(?:en)?|unités?|unidad(?:es)?|unità)"
_QUANTITY = r"(?:[xyz]|lengths?|linear|dim\w*|coord\w*|positions?|values?|angles?|angular|winkel)"
_WORD = re.compile(r"[^\W\d_]+|°|[\"″”]")
# Ordinary words too, which are units only where they stand as units do.
_EVERYDAY = re.compile(r"in|m|м|米|度|feet|rad|grad|\W+")
# More often something else: a walking foot, a size M, the German for wheel.
_SELDOM = re.compile(r"(?i:foot|met(?:er|re)|ins|tum|degree|radiant)|M|Rad|Feet")
_LABEL_BEFORE = re.compile(rf"\b{_UNIT_LABEL}\W*$|\b{_QUANTITY}\s*[:=(\[{{\t]\s*$")
_PREPOSITION_BEFORE = re.compile(r"\b(?:in|en|are)\s+$")
_BREAK_BEFORE = re.compile(r"(?:[:=(\[{,;/\t&–-]|\b(?:and|und|et)\s|^[#%\s]*)\s*$")
_BREAK_AFTER = re.compile(r"\.?\s*(?:$|[)\]},;/\t&]|(?:and|und|et)\b)|\.\s")
# The unit of one figure, as in "2 inch tube" or "height (m): 2.1", says nothing of the table.
_FIGURE_BEFORE = re.compile(
    r"(?:\d[ -]?|\t[-\d.,]+\t|\b(?:from|not|per|no|was|were)\s+(?:in\s+)?)$"
)
_FIGURE_AFTER = re.compile(r"[)\]]?\s*[:=\t]\s*[-+±]?\d")
_NOUN_AFTER = re.compile(
    rf"[ -](?!(?:{_UNIT_LABEL}|{_QUANTITY}|and|und|et|deg\w*|rad\w*)\b)[^\W\d]"
)
_RATE = re.compile(r"\s*(?:/|per\s)\s*(?:s|sec|second|min|minute)\b|[²³]|\^")
_DECLARATION = re.compile(rf"(?:^\W*|[\t,;(]\s*|\b{_QUANTITY} ){_UNIT_LABEL}\s*[:=\t]\s*([^\t]+)")


def known_unit(word: str) -> str | None:
    word = word.strip().lower()
    return unit_named(word) or _UNITS.get(word.rstrip("."))


def could_be_unit(word: str) -> bool:
    """Whether a word that is no known unit is another one, or a misspelt one, and so no label."""
    if FOREIGN.fullmatch(word) or _FOREIGN_IN_HEADING.fullmatch(word):
        return True
    alike = [unit for unit in _OFTEN_MISSPELT if unit[0] == word[0]]
    is_short_slip = re.fullmatch(r"mmm|mms|cms|mn|inc|inh|ich|dg|dgr|mtrs?", word)
    return bool(is_short_slip or difflib.get_close_matches(word, alike, cutoff=0.8))


def unquoted(text: str) -> str:
    """Without quotes round words, which would be taken for inches."""
    return re.sub(r'(?<!\w)["“„](\w[^"“”]*)["”“]', r"\1", text)


def bare_unit(cell: object) -> str | None:
    """The unit of a cell that holds nothing else, as "[mm]" or "in degrees"."""
    return known_unit(re.sub(r"(?i)^(?:in|en) (?=\S)", "", str(cell).strip("[](){}#% ")))


def is_unit_label(cell: object) -> bool:
    return bool(re.fullmatch(rf"(?:{_QUANTITY}[ _])?{_UNIT_LABEL}:?", str(cell).lower()))


@dataclass
class Remark:
    """What one title, comment or footer says about units."""

    stated: list[str] = field(default_factory=list)  # "all dimensions in inches"
    mentioned: list[str] = field(default_factory=list)  # "hinge for 2 inch tube"
    unknown: list[str] = field(default_factory=list)  # "units: furlongs"


def _is_stated(word: str, before: str, after: str) -> bool:
    if _FIGURE_BEFORE.search(before) or _FIGURE_AFTER.match(after):
        return False
    if _LABEL_BEFORE.search(before):
        return True
    if _SELDOM.fullmatch(word):
        return False
    if _PREPOSITION_BEFORE.search(before):
        return bool(_BREAK_AFTER.match(after)) or not _EVERYDAY.fullmatch(word.lower())
    if word in ("in", "m") and before.endswith("\t"):  # "status, in" is no row of units
        return bool(bare_unit(before.split("\t")[-2]) and _BREAK_AFTER.match(after))
    if _BREAK_BEFORE.search(before) and _BREAK_AFTER.match(after):
        return True
    is_plain = known_unit(word) and not _EVERYDAY.fullmatch(word.lower())
    return bool(is_plain) and not _NOUN_AFTER.match(after)


def _is_mentioned(word: str, before: str, after: str) -> bool:
    """Whether a word that states nothing is likely to be a unit all the same."""
    if not (_SELDOM.fullmatch(word) or _EVERYDAY.fullmatch(word.lower())):
        return True
    if word.isupper() and not _PREPOSITION_BEFORE.search(before):
        return bool(re.search(r"[(\[]$", before))
    if word.lower() == "foot":
        return bool(_PREPOSITION_BEFORE.search(before))
    is_last = bool(_BREAK_AFTER.match(after) or _FIGURE_AFTER.match(after))
    return is_last if word.isalpha() else before[-1:].isdigit()


def units_in(text: str) -> Remark:
    """Tabs part the cells of a row."""
    text, remark = unquoted(text), Remark()
    for found in _WORD.finditer(text):
        word, unit = found[0], known_unit(found[0])
        before = text[max(found.start() - 40, 0) : found.start()].lower()
        after = text[found.end() : found.end() + 40].lower()
        if word.lower() == "imperial":
            remark.mentioned.append("in")
        if not (unit or FOREIGN.fullmatch(word.lower())) or _RATE.match(after):
            continue
        if _is_stated(word, before, after):
            (remark.stated if unit else remark.unknown).append(unit or word)
        elif unit and _is_mentioned(word, before, after):
            remark.mentioned.append(unit)
    for declared in _DECLARATION.findall(text.lower()):
        if not any(map(known_unit, _WORD.findall(declared))):
            remark.unknown.append(declared.strip())
    return remark
