"""Pydantic's findings as lines that name the key and the mend."""

import difflib
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

_MOST_LINES = 8
_MENDS = {
    "missing": "is missing; add it",
    "model_type": "must be a table; write it as [{key}] or {{key = value}}",
    "model_attributes_type": "must be a table; write it as [{key}]",
    "dict_type": "must be a table; write it as [{key}]",
    "tuple_type": "must be a list; write it in square brackets",
    "string_type": "must be text; put it in quotes",
    "int_type": "must be a whole number; write one without quotes or a point",
    "bool_type": "must be true or false, without quotes",
    "list_type": "must be a list; write it in square brackets",
    "invalid_key": "has a key that is not text; put it in quotes",
    "string_unicode": "holds a broken character; type it again",
    "too_long": "has {actual_length} items, and at most {max_length} are taken; remove some",
    "too_short": "has {actual_length} items, and needs {min_length}; add the rest",
    "literal_error": "{value} is not allowed; it must be {expected}",
    "greater_than": "{value} is too small; give a value above {gt:g}",
    "greater_than_equal": "{value} is too small; give {ge:g} or more",
    "less_than": "{value} is too large; give a value below {lt:g}",
    "less_than_equal": "{value} is too large; give {le:g} or less",
}
_KINDS = "motion, path, function, rates, quick-return or given"


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from tables_in(argument)


def tables_under(table: type[BaseModel], key: str) -> list[type[BaseModel]]:
    """What a key holds, be it one of the table's own or a name of the user's."""
    if field := table.model_fields.get(key):
        return list(tables_in(field.annotation))
    return list(tables_in(table.__annotations__.get("__pydantic_extra__")))


def _follow(root: type[BaseModel], location: tuple[int | str, ...]) -> tuple[str, list[str]]:
    """The key as a user writes it (rows counted from 1), and the keys allowed beside it."""
    key, tables = "", [root]
    allowed: list[str] = []
    for step in location:
        if isinstance(step, int):
            key += f"[{step + 1}]"
        elif len(tables) > 1:  # the step is a task's kind
            tables = [t for t in tables if step in get_args(t.model_fields["kind"].annotation)]
        elif tables and step != "[key]":
            key += f".{step}"
            allowed = list(tables[0].model_fields)
            tables = tables_under(tables[0], step)
        elif step != "[key]":  # within a table of the user's own names
            key += f".{step}"
    return key.lstrip("."), allowed


def suggestion(word: str, allowed: list[str]) -> str:
    by_lower_case = {name.lower(): name for name in allowed}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    with_zeros = word.lower().replace("o", "0")
    close = [with_zeros] if with_zeros in by_lower_case else close
    return f"did you mean {by_lower_case[close[0]]}?" if close else f"use {', '.join(allowed)}"


def _mend_of_key(word: str, allowed: list[str], root: type[BaseModel]) -> str:
    """TOML gives a key to the table above it, so a top-level one is easily written too low."""
    if word in root.model_fields and not tables_under(root, word):
        return "if it is meant for the whole spec, move it above the first [table]"
    return suggestion(word, allowed)


def explain(error: ValidationError, root: type[BaseModel]) -> str:
    lines = []
    findings = sorted(error.errors(), key=lambda finding: finding["type"] != "extra_forbidden")
    for finding in findings[:_MOST_LINES]:
        key, allowed = _follow(root, finding["loc"])
        kind = finding["type"]
        if kind == "extra_forbidden":
            text = f"unknown key; {_mend_of_key(str(finding['loc'][-1]), allowed, root)}"
        elif kind in ("tuple_type", "list_type") and key == "obstacles":
            text = "must be a list of tables; head each with [[obstacles]], in double brackets"
        elif kind == "union_tag_not_found":
            key, text = "task.kind", f"is missing; write one of {_KINDS}"
        elif kind == "union_tag_invalid":
            key, text = "task.kind", f"{finding['ctx']['tag']!r} is unknown; use {_KINDS}"
        elif kind in _MENDS:
            value = f"{finding['input']!r:.40}"
            text = _MENDS[kind].format(key=key, value=value, **finding.get("ctx", {}))
        elif kind == "value_error":
            text = str(finding["ctx"]["error"])
        elif kind.startswith("date"):
            text = f"{finding['input']!s:.40} is not a date; write one as 2026-01-31"
        else:
            text = f"{finding['input']!r:.40} is not allowed here; see `cadlink schema` for what is"
        lines.append(f"{key}: {text}" if key else text)
    if len(findings) > _MOST_LINES:
        lines.append(f"and {len(findings) - _MOST_LINES} more")
    return "\n".join(dict.fromkeys(lines))
