"""Comments above a heading or a row belong to it, but tomlkit gives them to what comes before.

So while a text is changed, they ride at the end of that line.
"""

import re

_MARK = "\ue000"  # a character for private use
_ABOVE = re.compile(
    r"(?P<comments>(?:^[ \t]*#.*\n)+)"
    r"(?P<line>[ \t]*(?:\[\[?[^\[\]\n]*\]\]?|\{.*\}),?[ \t]*(?:#.*)?)$",
    re.MULTILINE,
)
_RIDING = re.compile(f"^(.*?) #{_MARK}(.*)$", re.MULTILINE)


def riding(text: str) -> str:
    """Those at the top of the file stay there. `restored` undoes it."""

    def folded(found: re.Match[str]) -> str:
        if found.start() == 0 or _MARK in text:
            return found[0]
        return f"{found['line']} #{_MARK}" + found["comments"].replace("\n", _MARK)

    return _ABOVE.sub(folded, text)


def restored(text: str) -> str:
    return _RIDING.sub(lambda found: found[2].replace(_MARK, "\n") + found[1], text)
