"""The unit of each number in a table: from its cell, its row, its column, or a remark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cadlink.spec.readers.cells import Grid, Row
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.headings import says_clockwise
from cadlink.spec.readers.table_columns import Columns
from cadlink.spec.readers.table_rows import Parts, is_value
from cadlink.spec.readers.unit_words import IN_WORDS, Remark, bare_unit, is_unit_label, units_in

Written = dict[str, list[str | None]]  # by column, the unit beside each number
_SCALE = re.compile(r"(?i)\b(?:scale|ma(?:ß|ss)stab)\W*(?!1\s*:\s*1(?![\d.,])|1\s*$)\d")


@dataclass(frozen=True)
class TableUnits:
    grid: Grid
    parts: Parts
    columns: Columns
    doubts: list[str]

    @cached_property
    def _spare(self) -> list[int]:
        width = max(len(row.cells) for row in [*self.parts.data, *self._heads])
        return [k for k in range(width) if k not in self.columns.indices.values()]

    @property
    def _heads(self) -> list[Row]:
        return ([self.parts.header] if self.parts.header else []) + self.parts.under_header

    def _is_about_ours(self, index: int) -> bool:
        """Units under "depth unit", or with no heading after "depth", are another column's."""
        if not self.parts.header:
            return True
        if title := self.parts.header.cell(index):
            return is_unit_label(title)
        before = self.columns.headings.get(index - 1)
        return not before or bool(before.name) or not before.text

    @cached_property
    def unit_columns(self) -> list[int]:
        """Those that give a unit in every row."""
        found = []
        for index in self._spare:
            cells = [row.cell(index) for row in self.parts.data]
            if all(map(bare_unit, cells)) and self._is_about_ours(index):
                found.append(index)
            elif self.parts.header and is_unit_label(self.parts.header.cell(index)):
                for row, cell in zip(self.parts.data, cells):
                    if cell != "" and not units_in(f"units: {cell}").stated:
                        raise ReadError(
                            f"{row.place}: the unit {cell!r:.40} is unknown; "
                            "use mm, cm, m, in, deg or rad"
                        )
        return found

    @cached_property
    def _texts(self) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
        """With their places: remarks on the whole table, and words that are about other things."""
        parts, grid = self.parts, self.grid
        remarks = [(row.place, row.sentence(grid.delimiter)) for row in parts.remarks]
        remarks += [("the sheet's name", grid.sheet)] if grid.sheet else []
        asides = list(grid.elsewhere)
        spare = [k for k in self._spare if k not in self.unit_columns]
        of_numbers = {k for k in spare if any(is_value(row.cell(k)) for row in parts.data)}
        of_labels = {
            k
            for k in spare
            if all(row.cell(k) != "" for row in parts.data)
            or (parts.header and parts.header.cell(k) != "")
        }
        if parts.header:
            of_labels -= {k for k in spare if is_unit_label(parts.header.cell(k))}
        for row in self._heads:
            words = [str(row.cell(k)) for k in spare if k not in of_numbers]
            remarks.append((row.place, "\t".join(words).strip()))
            asides += [(row.place, str(row.cell(k))) for k in of_numbers]
        for row in parts.data:
            beside = [str(row.cell(k)) for k in spare if k not in of_numbers | of_labels]
            remarks.append((row.place, "\t".join(beside).strip()))
            labels = [row.cell(k) for k in of_labels - of_numbers]
            # One letter is a label, even if it is m.
            asides += [(row.place, str(label)) for label in labels if len(str(label)) > 1]
        return [each for each in remarks if each[1]], asides

    @cached_property
    def _remarks(self) -> list[tuple[str, Remark]]:
        return [(place, units_in(text)) for place, text in self._texts[0]]

    def note_conventions(self, has_angles: bool) -> None:
        """A scale, or angles the other way round, would change every number."""
        for place, text in self._texts[0]:
            if _SCALE.search(text):
                self.doubts.append(f"{place} gives a scale, but the numbers are taken as full size")
            if has_angles and says_clockwise(text) and re.search("(?i)angle|positive", text):
                self.doubts.append(
                    f"{place} says clockwise, but angles are taken as counter-clockwise"
                )

    def _of_row(self, row: Row, index: int, allowed: Sequence[str]) -> str | None:
        units = {k: bare_unit(row.cell(k)) for k in self.unit_columns}
        suitable = {k: unit for k, unit in units.items() if unit in allowed}
        if len(set(suitable.values())) < 2:
            return next(iter(suitable.values()), None)
        if index + 1 not in suitable:
            raise ReadError(f"{row.place} has several units; put each after its number")
        return suitable[index + 1]

    def _for_the_rest(self, given: Written, allowed: Sequence[str], default: str) -> str:
        """The unit of the numbers that have none in their cell, row or column."""
        lacking = next(name for name, units in given.items() if None in units)
        others = {unit for units in given.values() for unit in units if unit}
        stated = {u: place for place, r in self._remarks for u in r.stated if u in allowed}
        unknown = [(place, word) for place, remark in self._remarks for word in remark.unknown]
        if len(stated) > 1:
            (one, first), (other, second) = list(stated.items())[:2]
            raise ReadError(
                f"{first} says {IN_WORDS[one]} and {second} says {IN_WORDS[other]}; "
                f"write each column's unit in its heading, as {lacking} [{one}]"
            )
        if unknown and not stated and not others:
            raise ReadError(
                f"{unknown[0][0]}: the unit {unknown[0][1]!r:.40} is unknown; "
                f"write each column's unit in its heading, as {lacking} [{default}]"
            )
        unit = next(iter(stated), default)
        if others - {unit}:
            return self._beside_another_unit(given, lacking, unit, bool(stated))
        if not stated and not others:
            self._doubt_the_default(list(given), allowed, default)
        return unit

    def _beside_another_unit(self, given: Written, lacking: str, unit: str, stated: bool) -> str:
        others = sorted({each for units in given.values() for each in units if each})
        headed = {self.columns.units.get(self.columns.indices[name]) for name in given} - {None}
        if stated and not headed:
            return unit  # a remark gives the rule, and some cells an exception
        if stated or len(others) > 1 or not headed:
            row = self.parts.data[given[lacking].index(None)]
            raise ReadError(
                f"{row.place}: {lacking} has no unit, but other numbers are in "
                f"{' and '.join(others)}; write its unit in its heading, as {lacking} [{unit}]"
            )
        self.doubts.append(
            f"{lacking} has no unit, and is taken in {IN_WORDS[others[0]]} like its neighbour"
        )
        return others[0]

    def _doubt_the_default(self, names: list[str], allowed: Sequence[str], default: str) -> None:
        asides = [(place, units_in(text)) for place, text in self._texts[1]]
        hints = [
            f"{place} mentions {IN_WORDS[unit]}"
            for place, remark in self._remarks + asides
            for unit in remark.stated + remark.mentioned
            if unit in allowed and unit != default
        ]
        for name in names:
            heading = self.columns.headings.get(self.columns.indices[name])
            if heading and heading.strange:
                hints.append(f"{heading.strange[0]!r} in {heading.text!r} is no known unit")
        if hints:
            self.doubts.append(
                f"{hints[0]}; {' and '.join(names)} {'is' if len(names) == 1 else 'are'} taken in "
                f"{IN_WORDS[default]}; write the unit in the heading, as {names[0]} [{default}]"
            )

    def of(self, written: Written, allowed: Sequence[str], default: str) -> dict[str, list[str]]:
        """The unit of every number in these columns, which are all lengths or all angles."""
        given: Written = {}
        for name, units in written.items():
            index = self.columns.indices[name]
            given[name] = [
                unit or self._of_row(row, index, allowed) or self.columns.units.get(index)
                for row, unit in zip(self.parts.data, units)
            ]
            for row, unit in zip(self.parts.data, given[name]):
                if unit and unit not in allowed:
                    raise ReadError(
                        f"{row.place}: {name} cannot be in {unit}; use {', '.join(allowed)}"
                    )
        lacks_some = any(None in units for units in given.values())
        rest = self._for_the_rest(given, allowed, default) if lacks_some else default
        result = {name: [unit or rest for unit in units] for name, units in given.items()}
        self._check_against_remarks({u for units in result.values() for u in units}, allowed)
        return result

    def _check_against_remarks(self, used: set[str], allowed: Sequence[str]) -> None:
        unused = set(allowed) - used
        for row in self.parts.between:
            if other := unused.intersection(units_in(row.sentence(self.grid.delimiter)).stated):
                raise ReadError(
                    f"{row.place} says {IN_WORDS[min(other)]} in the middle of the table; "
                    "use one unit throughout, and write it in the header"
                )
        for place, remark in self._remarks:
            if other := unused.intersection(remark.stated):
                self.doubts.append(
                    f"{place} says {IN_WORDS[min(other)]}, but the columns' own unit is taken"
                )
