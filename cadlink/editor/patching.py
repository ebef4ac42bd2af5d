"""Change a TOML text to hold other values, and leave all the rest of it as it was written."""

import datetime
import math
import tomllib
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import combinations, islice
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, Table

from cadlink.editor.comments import restored, riding
from cadlink.errors import SpecError

Tables = dict[str, Any]
_LONGEST_LINE = 90
_MOST_PAIRINGS = 2000


def as_json(value: Any) -> Any:
    """JSON has no dates and no infinity, so those become text."""
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _key(value: Any) -> Any:
    """Equal for equal values. The page cannot tell 5 from 5.0, but true is not 1."""
    if isinstance(value, dict):
        return frozenset((key, _key(item)) for key, item in value.items())
    if isinstance(value, list):
        return tuple(map(_key, value))
    return isinstance(value, bool), value


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        has_rows = any(isinstance(item, list | dict) for item in value)
        return array.multiline(has_rows and len(array.as_string()) > _LONGEST_LINE)
    return value


def _table(values: Tables) -> Any:
    table = tomlkit.table(is_super_table=False)
    table.update({key: _inline(item) for key, item in values.items()})
    return table


def _top_level(value: Any) -> Any:
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        tables = tomlkit.aot()
        tables.extend(map(_table, value))
        return tables
    return _table(value) if isinstance(value, dict) else _inline(value)


def _patch_item(holder: Any, key: Any, old: Any, new: Any, make: Any = _inline) -> None:
    if _key(old) == _key(new):
        return
    item = holder[key]
    if isinstance(old, dict) and isinstance(new, dict):
        _patch_table(item, old, new)
    elif isinstance(old, list) and isinstance(new, list) and old and new:
        _patch_list(item, old, new)
    else:
        holder[key] = make(new)


def _patch_table(table: Any, old: Tables, new: Tables, make: Any = _inline) -> None:
    for key in new:
        if key in old:
            _patch_item(table, key, old[key], new[key], make)
        else:
            is_heading = isinstance(table, Table) and table.is_super_table()  # as in [pivots.A0]
            table[key] = (_top_level if is_heading else make)(new[key])
    for key in old.keys() - new.keys():
        del table[key]


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)
    elif isinstance(value, int | float):
        yield value


def _nearest(few: list[Any], many: list[Any]) -> tuple[int, ...]:
    """The indices of those of `many` that the `few` are most like, in order."""
    ones, others = ([list(_numbers(row)) for row in rows] for rows in (few, many))

    def distance(chosen: tuple[int, ...]) -> float:
        return sum(abs(a - b) for row, k in zip(ones, chosen) for a, b in zip(row, others[k]))

    pairings = combinations(range(len(many)), len(few))
    return min(islice(pairings, 1 + _MOST_PAIRINGS // (1 + len(few))), key=distance)


def _patch_list(items: Array | AoT, old: list[Any], new: list[Any]) -> None:
    """Rows that stay keep their comments, also where others come and go before them."""
    make = _table if isinstance(items, AoT) else _inline
    steps = [("replace", 0, len(old), 0, len(new))]
    if len(old) != len(new) or isinstance(old[0], list | dict):
        before, after = (list(map(_key, rows)) for rows in (old, new))
        steps = list(SequenceMatcher(None, before, after, autojunk=False).get_opcodes())
    for _, start, end, first, last in reversed(steps):
        were, are = old[start:end], new[first:last]
        if len(were) > len(are):
            stay = _nearest(are, were)
            for index in sorted(set(range(len(were))) - set(stay), reverse=True):
                del items[start + index]
            were = [were[index] for index in stay]
        earlier = dict(zip(_nearest(were, are), were))
        for index, row in enumerate(are):
            if index in earlier:
                _patch_item(items, start + index, earlier[index], row, make)
            else:
                items.insert(start + index, make(row))


def _holds(text: str, tables: Tables) -> bool:
    try:
        return bool(_key(as_json(tomllib.loads(text))) == _key(tables))
    except tomllib.TOMLDecodeError:
        return False


def _rewritten(document: Any, old: Tables, new: Tables) -> None:
    """Each table that differs, afresh: for a layout in which a value cannot be put in its place."""
    for key in dict.fromkeys([*old, *new]):
        if _key(old.get(key)) != _key(new.get(key)):
            document.pop(key, None)
            if key in new:
                document[key] = _top_level(new[key])


def patched(text: str, tables: Tables) -> str:
    """The result is read back, and is given only if it holds exactly `tables`."""
    old = as_json(tomllib.loads(text))
    for change in (lambda document: _patch_table(document, old, tables, _top_level),
                   lambda document: _rewritten(document, old, tables)):  # fmt: skip
        try:
            change(document := tomlkit.parse(riding(text)))
        except (TOMLKitError, TypeError, ValueError, LookupError):
            continue
        if _holds(result := restored(document.as_string()), tables):
            return result
    raise SpecError(
        "these values cannot be written as TOML, so nothing was saved; undo the last edit"
    )
