"""Units of length, and the ways in which people spell them."""

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}

_SPELLINGS = {
    "mm": ("millimetre", "millimeter"),
    "cm": ("centimetre", "centimeter"),
    "m": ("metre", "meter"),
    "in": ("inch", "inche", '"', "″"),
    "ft": ("foot", "feet"),
}


def unit_named(word: str) -> str | None:
    word = word.strip().lower().rstrip(".")
    for unit, spellings in _SPELLINGS.items():
        if word == unit or word.removesuffix("s") in spellings:
            return unit
    return None
