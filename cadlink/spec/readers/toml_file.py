"""A spec's TOML, and the cause in plain words where it is not valid."""

import re
import tomllib
from pathlib import Path
from typing import Any

from cadlink.spec import size_limits
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.files import read_text
from cadlink.spec.units import unit_named

_STRING_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|#.*""")
_NUMBER_AND_WORD = re.compile(
    r"(?<=[=\[,])\s*([-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?+)\s*([^\W\d_][^\s,\]}#]*|[°%″\"])"
)


class Written(float):
    """A number that remembers its digits, for where text is meant: revision 1.10 is not 1.1."""

    digits: str


def _written(digits: str) -> Written:
    number = Written(digits)
    number.digits = digits
    return number


def _cause(line: str) -> str | None:
    """What people type that TOML does not take."""
    outside = _STRING_OR_COMMENT.sub(lambda found: "" if found[0][0] == "#" else "''", line)
    if curly := re.search("[“”„‟‘’‚«»]", outside):
        return f'{curly[0]} is a curly quote, as word processors write; type straight ones (")'
    if re.search(r'=[^\'#]*"[^"]*\\', line):
        return (
            "a backslash in double quotes is an escape; write the path with / or in 'single quotes'"
        )
    if comma := re.search(r"=\s*([-+]?\d+),(\d+)|[\[,]\s*([-+]?\d+),(0\d+)", outside):
        whole, fraction = filter(None, comma.groups())
        return f"{whole},{fraction} has a decimal comma; write {whole}.{fraction}"
    if found := _NUMBER_AND_WORD.search(outside):
        number, word = found.groups()
        if unit := unit_named(word):
            return f'a length with its unit needs quotes; write "{number} {unit}"'
        return f"{word} cannot follow a number; write {number} alone, or put text in quotes"
    if "−" in outside or "–" in outside:
        return "a dash stands for the minus sign; type -"
    if "\u00a0" in outside:
        return "it holds a no-break space, as web pages do; type ordinary ones"
    if bare := re.search(r"=\s*([-+]?)\.(\d+)", outside):
        return f"a number needs a digit before its point; write {bare[1]}0.{bare[2]}"
    if word := re.fullmatch(r"[^=]+=\s*([^\W\d][^=]*?)\s*", outside):
        if word[1].lower() in ("true", "false"):
            return f"{word[1]} is written in lower case; write {word[1].lower()}"
        text = word[1].replace("\\", "/")
        return f'text needs quotes; write "{text}"'
    return None


def _explained(error: tomllib.TOMLDecodeError, text: str) -> str:
    lines = text.rstrip().split("\n")
    place = re.search(r"at line (\d+)", str(error))
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1][:2000]
    is_repeated = re.search("twice|overwrite|Duplicate", str(error))
    if not is_repeated and (cause := _cause(line)):
        return f"not valid TOML: line {number}: {cause}"
    return f"not valid TOML: {error}; mend that line"


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, any_code_page=True)
    if text.count("[") > size_limits.MOST_SPEC_ROWS:  # counted first, since parsing is slow
        raise ReadError(f"has more than {size_limits.MOST_SPEC_ROWS} points; thin them out")
    try:
        tables = tomllib.loads(text, parse_float=_written)
    except tomllib.TOMLDecodeError as error:
        message = _explained(error, text)
        if message.endswith("mend that line"):
            read_text(path)  # the encoding, if it is wrong, is the likelier cause
        raise ReadError(message) from None
    except RecursionError:
        raise ReadError("brackets are nested too deeply; remove some") from None
    except ValueError:  # Python's own limit on digits
        raise ReadError("holds a number of thousands of digits; shorten it") from None
    if not text.isascii() and not repr(tables).isascii():
        read_text(path)  # outside the comments, a guessed code page will not do
    return tables
