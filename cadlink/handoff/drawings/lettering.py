"""The drawing font, and the room that a text takes in it."""

import importlib.util
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

FONT, FONT_FILE = "DejaVuSans", "DejaVuSans.ttf"
_REGISTERED = "cadlink-DejaVuSans"
CAP_HEIGHT = 0.729  # of the em; a drawing's text height is that of its capitals
HEIGHT = 2.5


@cache
def font() -> str:
    """The font's name in ReportLab, whose canvas takes only registered fonts.

    Matplotlib ships the font, so no system font is needed.
    """
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    own = TTFont(_REGISTERED, Path(spec.origin).parent / "mpl-data/fonts/ttf" / FONT_FILE)
    # Of fonts with one face name, ReportLab keeps the first and gives it out for them all.
    own.face.name = _REGISTERED.encode()
    pdfmetrics.registerFont(own)
    return _REGISTERED


def lacking(text: str) -> str:
    """The letters of a text that the font cannot draw, each once."""
    glyphs = pdfmetrics.getFont(font()).face.charToGlyph
    return "".join(c for c in dict.fromkeys(text) if ord(c) not in glyphs and not c.isspace())


def width(text: str, height: float = HEIGHT) -> float:
    return pdfmetrics.stringWidth(text, font(), height / CAP_HEIGHT)


def number(value: float, places: int = 2) -> str:
    text = f"{round(value, places) + 0.0:.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def wrapped(text: str, room: float, height: float = HEIGHT) -> list[str]:
    lines = [""]
    for word in text.split():
        if lines[-1] and width(f"{lines[-1]} {word}", height) > room:
            lines.append("")
        if lines[-1]:
            lines[-1] += " "
        for letter in word if width(word, height) > room else [word]:
            if lines[-1] and width(lines[-1] + letter, height) > room:
                lines.append("")
            lines[-1] += letter
    return lines


@dataclass(frozen=True)
class Text:
    """`at` is the left end of the baseline."""

    text: str
    at: complex
    height: float = HEIGHT
    along: complex = 1

    @property
    def corners(self) -> np.ndarray:
        return self.at + self.along * box(width(self.text, self.height), self.height)


def box(length: float, height: float) -> np.ndarray:
    """Round a text that starts at 0, with room for descenders and accents."""
    low, high = -0.34j * height, 1.3j * height
    return np.array([low - 0.4, low + length + 0.4, high + length + 0.4, high - 0.4])
