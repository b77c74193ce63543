"""A sheet with no header, which goes on where the sheet before it ends."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, islice
from typing import Any

from lagwise.inputs.cells.cells import CellError, Reading, tidy
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.sheets.table import Heading, SheetTable, is_blank
from lagwise.study.book import Sheet
from lagwise.study.measures import Units
from lagwise.study.problems import Problem
from lagwise.study.study import Extent

_SAMPLED_ROWS = 200
_TELLING = ("size", "outer diameter", "temperature", "steam pressure")


@dataclass(frozen=True)
class Part:
    """A table of lines, with the sheets that go on under its header."""

    table: SheetTable
    continued: tuple[Sheet, ...] = ()

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        return (self.table.sheet, *self.continued)

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(sheet.rows) for sheet in self.sheets[:-1])]

    def extents(self) -> dict[str, Extent]:
        table, width = self.table, len(self.table.headings)
        further = {sheet.name: Extent(range(0), width) for sheet in self.continued}
        return {table.sheet.name: Extent(range(table.top + 1, table.bottom + 2), width), **further}

    def joined(self) -> SheetTable:
        """As one long sheet, so that a column is judged by all its cells and read in one way."""
        if not self.continued:
            return self.table
        placed = list(zip(self._starts, self.sheets, strict=True))
        whole = replace(
            self.table.sheet,
            rows=[row for sheet in self.sheets for row in sheet.rows],
            merged=tuple((a + start, b, c + start, d) for start, sheet in placed for a, b, c, d in sheet.merged),
            hidden=frozenset(start + number for start, sheet in placed for number in sheet.hidden),
            struck={(start + a, b): all_ for start, sheet in placed for (a, b), all_ in sheet.struck.items()},
        )
        return replace(self.table, sheet=whole)

    def place(self, number: int) -> tuple[str, int]:
        """The sheet and the row that a row of the joined sheet came from."""
        index = max(bisect_left(self._starts, number) - 1, 0)
        return self.sheets[index].name, number - self._starts[index]

    def placed(self, problem: Problem) -> Iterator[Problem]:
        """A problem of the joined sheet, once for each sheet that it touches."""
        if not self.continued or not problem.cell or problem.sheet != self.table.sheet.name:
            yield problem
            return
        letter = problem.cell.rstrip("0123456789")
        by_sheet: dict[str, list[int]] = {}
        for name, number in map(self.place, problem.rows or [int(problem.cell[len(letter) :])]):
            by_sheet.setdefault(name, []).append(number)
        for name, numbers in by_sheet.items():
            yield replace(problem, sheet=name, cell=f"{letter}{numbers[0]}", rows=problem.rows and tuple(numbers))


def continues(sheet: Sheet, table: SheetTable, units: Units) -> bool:
    """Whether the sheet starts with lines at once, whose cells are like those under the table's header."""
    above = {_texts(row) for row in table.sheet.rows[: table.bottom + 1]}
    rows = [row for row in _filled_rows(sheet) if _texts(row) not in above]
    width = len(table.headings)
    if not rows or not all(is_blank(cell) for row in rows for cell in row[width:]):
        return False
    known = table.body()[1][:_SAMPLED_ROWS]
    kinds = [{_kind(cell) for cell in column} - {""} for column in zip(*known, strict=True)] or [set()] * width
    telling = [heading for heading in table.headings if heading.match and heading.match.field.name in _TELLING]

    def is_like(row: Sequence[Any]) -> bool:
        alike = [_kind(cell) in seen for cell, seen in zip(row, kinds, strict=False) if seen and not is_blank(cell)]
        read = sum(_is_read(heading, row, units) for heading in telling)
        return read >= max(min(len(telling), 2), 1) and sum(alike) >= 0.75 * len(alike)

    has_own_header = len(_texts(rows[0])) > width / 2 and not any(re.search(r"\d", text) for text in _texts(rows[0]))
    return not has_own_header and 2 * sum(map(is_like, rows)) >= len(rows)


def holds_figures(sheet: Sheet) -> bool:
    """Whether most of its rows could be lines, unlike those of a cover or a log of revisions."""
    rows = _filled_rows(sheet)
    return 2 * sum(sum(_kind(cell) == "figure" for cell in row) > 1 for row in rows) >= max(len(rows), 1)


def _filled_rows(sheet: Sheet) -> list[list[Any]]:
    """A row of one cell is a title or a note."""
    return list(islice((row for row in sheet.rows if len(_texts(row)) > 1), _SAMPLED_ROWS))


def _texts(row: Sequence[Any]) -> tuple[str, ...]:
    return tuple(tidy(cell) for cell in row if not is_blank(cell))


def _kind(cell: Any) -> str:
    if is_blank(cell):
        return ""
    is_figure = isinstance(cell, int | float) or re.fullmatch(r"(?:DN|NPS|[-−Ø])? ?[\d.,/ ]+\D{0,5}", tidy(cell))
    return "figure" if is_figure else "words"


def _is_read(heading: Heading, row: Sequence[Any], units: Units) -> bool:
    if heading.match is None or heading.index >= len(row) or is_blank(cell := row[heading.index]):
        return False
    try:
        return parse_cell(heading.match.field, cell, Reading(units, heading.match.unit, ".", "NPS"), []) is not None
    except CellError:
        return False
