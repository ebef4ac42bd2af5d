"""The kinds of value in a spec: numbers, lengths with units, points and lists of them."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, Literal

import shapely
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictStr,
    WithJsonSchema,
)

from cadlink.spec import size_limits
from cadlink.spec.reading import current_reading
from cadlink.spec.units import MILLIMETRES, unit_named


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class NamedTable(Table):
    """A table whose keys are also the user's own names of joints or links."""

    model_config = ConfigDict(extra="allow")

    def entries(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in type(self).model_fields}
        given |= self.model_extra or {}
        return {name: value for name, value in given.items() if value is not None}


def _check_decimal_comma(value: Any) -> None:
    if isinstance(value, str) and re.fullmatch(r"\s*[-+−]?\d+,\d+\s*[^\d\s.,]*\s*", value):
        with_point = value.strip().replace(",", ".")
        mend = with_point if with_point[-1].isdigit() else f'"{with_point}"'
        raise ValueError(f"{value!r:.40} has a decimal comma; write {mend:.40}, without grouping")


def _number(value: Any) -> float:
    _check_decimal_comma(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(
            f"{value!r:.40} is not a number; write one with no unit or quotes, as 12.5"
        )
    if not abs(value) <= size_limits.LARGEST_NUMBER:  # type: ignore[operator]
        raise ValueError(f"{value!r:.40} is not usable; write a finite number within ±1e9")
    return float(value)


_WITH_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,]+)\s*")


def to_length(value: Any) -> float:
    state = current_reading()
    if not isinstance(value, str):
        return _number(value) * state.factor
    _check_decimal_comma(value)
    match = _WITH_UNIT.fullmatch(value.replace("−", "-"))
    unit = unit_named(match[2]) if match else None
    if not match or unit is None:
        raise ValueError(f'{value!r:.40} is not a length; write a number, or one like "1.5 in"')
    return _number(float(match[1])) * MILLIMETRES[unit] / MILLIMETRES[state.unit]


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError(f"{value:g} is too small; give a value above 0")
    return value


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError(f"{value:g} is negative; give 0 or more")
    return value


def _row_of(*names: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, list | tuple) or len(value) != len(names):
            is_long = isinstance(value, list | tuple) and len(names) < len(value) <= 2 * len(names)
            is_split = is_long and all(isinstance(number, int) for number in value)
            hint = ", with decimal points and no decimal commas" if is_split else ""
            raise ValueError(f"{value!r:.60} does not fit; write [{', '.join(names)}]{hint}")
        return value

    return BeforeValidator(check)


def _two_or_three(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        raise ValueError(f"{value!r:.60} does not fit; write [x, y] or [x, y, z]")
    return value


def _ascending(value: tuple[float, float]) -> tuple[float, float]:
    if value[0] >= value[1]:
        raise ValueError(f"{value[0]:g} is not below {value[1]:g}; write [least, greatest]")
    return value


def _rows(what: str, least: int, most: int) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if isinstance(value, str | Path):
            from cadlink.spec.readers.sources import (
                read_rows,  # the file readers are slow to import
            )

            value = read_rows(str(value), what, current_reading())
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, list | tuple):
            raise ValueError(f"give a list of {what}, or the name of a file that holds them")
        if not least <= len(value) <= most:
            raise ValueError(f"there are {len(value)} rows; give from {least} to {most}")
        return value

    return read


def _simple_polygon(corners: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    corners = tuple(p for p, q in zip(corners, corners[1:] + corners[:1]) if p != q)
    if len(corners) < 3 or not shapely.Polygon(corners).is_valid:
        raise ValueError("the outline crosses itself or has no area; list its corners in order")
    return corners


def _polyline(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    points = points[:1] + tuple(q for p, q in zip(points, points[1:]) if p != q)  # noqa: RUF007
    if len(points) < 2:
        raise ValueError("its points coincide; give two different points")
    return points


def _straight(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    points = _polyline(points)
    if shapely.LineString(points).length > math.dist(points[0], points[-1]) * (1 + 1e-9):
        raise ValueError("a face must be straight; give its two ends")
    return points[0], points[-1]


def number_as_text(value: Any) -> Any:
    """So that material = 5754 and revision = 1.10 mean what they say."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e40:
        return value
    return getattr(value, "digits", str(value))


def _one_line(text: str) -> str:
    if len(text) > size_limits.LONGEST_TEXT:
        raise ValueError(f"is {len(text)} characters long; keep it to {size_limits.LONGEST_TEXT}")
    if re.search("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
        raise ValueError(
            "holds a line break or another control character; write one plain line, "
            "in 'single quotes' if it has a backslash"
        )
    return text


def _name(text: str) -> str:
    if not text.strip() or len(text) > size_limits.LONGEST_NAME:
        raise ValueError(
            f"{text!r:.50} will not do as a name; use 1 to {size_limits.LONGEST_NAME} characters"
        )
    return text


def _steady(value: Any) -> Any:
    """One number holds for the whole travel."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return value
    value = _not_negative(_number(value))
    return [[0, value], [1, value]]


def _in_order(rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(one[0] > other[0] for one, other in pairwise(rows)):
        raise ValueError("the shares of the travel must rise from row to row; sort the rows")
    return rows


def _listing(what: str, row: Any, least: int, most: int) -> BeforeValidator:
    return BeforeValidator(_rows(what, least, most), json_schema_input_type=list[row] | str)


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, AfterValidator(_positive)]
NotNegative = Annotated[Number, AfterValidator(_not_negative)]
Length = Annotated[
    float, BeforeValidator(to_length), WithJsonSchema({"type": ["number", "string"]})
]
Size = Annotated[Length, AfterValidator(_positive)]
Gap = Annotated[Length, AfterValidator(_not_negative)]
Count = Annotated[int, Field(strict=True, ge=1)]
Text = Annotated[StrictStr, BeforeValidator(number_as_text), AfterValidator(_one_line)]
Name = Annotated[Text, AfterValidator(_name)]
Unit = Literal["mm", "cm", "m", "in"]

Point = Annotated[tuple[Length, Length], _row_of("x", "y")]
Vector = Annotated[tuple[Number, Number], _row_of("x", "y")]
Gravity = Annotated[tuple[Number, ...], BeforeValidator(_two_or_three)]
Pose = Annotated[tuple[Length, Length, Number], _row_of("x", "y", "angle")]
Output = Annotated[
    float,
    BeforeValidator(lambda v: to_length(v) if current_reading().slider_output else _number(v)),
]
Pair = Annotated[tuple[Number, Output], _row_of("input", "output")]
Span = Annotated[tuple[Number, Number], _row_of("first", "last")]
OutputSpan = Annotated[tuple[Output, Output], _row_of("first", "last")]
Range = Annotated[tuple[Length, Length], _row_of("least", "greatest"), AfterValidator(_ascending)]
Celsius = Annotated[Number, Field(ge=-60, le=150)]
Temperatures = Annotated[
    tuple[Celsius, Celsius], _row_of("coldest", "hottest"), AfterValidator(_ascending)
]
Share = Annotated[Number, Field(ge=0, le=1)]
Shares = Annotated[tuple[Share, Share], _row_of("from", "to"), AfterValidator(_ascending)]
ProfileRow = Annotated[tuple[Share, NotNegative], _row_of("share of the travel", "value")]
Profile = Annotated[
    tuple[ProfileRow, ...],
    Field(max_length=size_limits.MOST_TARGETS),
    BeforeValidator(_steady, json_schema_input_type=float | list[ProfileRow]),
    AfterValidator(_in_order),
]
Rates = Annotated[tuple[Number, Number, Number], _row_of("crank", "coupler", "rocker")]

Poses = Annotated[tuple[Pose, ...], _listing("poses", Pose, 2, size_limits.MOST_TARGETS)]
Points = Annotated[tuple[Point, ...], _listing("points", Point, 3, size_limits.MOST_TARGETS)]
Pairs = Annotated[tuple[Pair, ...], _listing("pairs", Pair, 2, size_limits.MOST_TARGETS)]
Waypoints = Annotated[tuple[Point, ...], _listing("polyline", Point, 1, 12)]
Polyline = Annotated[
    tuple[Point, ...],
    _listing("polyline", Point, 2, size_limits.MOST_VERTICES),
    AfterValidator(_polyline),
]
Face = Annotated[Polyline, AfterValidator(_straight)]
Polygon = Annotated[
    tuple[Point, ...],
    _listing("outline", Point, 3, size_limits.MOST_VERTICES),
    AfterValidator(_simple_polygon),
]
