"""What calamine leaves out of an Excel sheet, gathered by a scan of the sheet and laid over calamine's values.

It shows an error cell and a formula with no saved result as blanks, and knows nothing of number formats,
strike-through or hidden rows. It would also allocate every cell up to a stray one, so those are cut out first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lagwise.inputs.files.formats import NumberFormat, number_format
from lagwise.study.book import MAX_SHEET_ROWS, Sheet, column_letter, require_size, stray_cells, too_many_rows
from lagwise.study.problems import Problem
from lagwise.study.workbook_format import RECORD, is_read_back

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_EXCEL_ROWS = 1_048_576
# A few cells this far beyond all the others are no part of the table.
ROW_GAP, _COLUMN_GAP, _MOST_STRAYS = 5000, 100, 50
NEAR_COLUMNS = 104  # A to CZ, which are never stray


@dataclass(frozen=True)
class Looks:
    """What a workbook says of the cells of all its sheets."""

    formats: Mapping[int, NumberFormat]  # by style, for those that add to a number's meaning
    struck_styles: Collection[int]
    struck_strings: Mapping[int, bool]  # the shared strings with struck-through text, and whether that is all of it
    # The workbook asks to be calculated on opening. Programs that cannot calculate save 0 for each formula.
    uncalculated: bool


def style_formats(codes: Mapping[int, str], format_of_styles: Iterable[int]) -> dict[int, NumberFormat]:
    """`codes` are the workbook's own format codes, by their ids."""
    known = _BUILT_IN_FORMATS | dict(codes)
    return {style: form for style, key in enumerate(format_of_styles) if (form := number_format(known.get(key, "")))}


def row_limits(names: Collection[str]) -> dict[str, int]:
    """The sheets to load, and the most rows for each. A result has several layers for each of its lines."""
    if RECORD in names:
        return {name: _EXCEL_ROWS for name in names if is_read_back(name)}
    return dict.fromkeys(names, MAX_SHEET_ROWS)


@dataclass
class Overlay:
    """Rows and columns count from 0."""

    name: str
    visible: bool
    most_rows: int
    looks: Looks
    texts: dict[tuple[int, int], str] = field(default_factory=dict)  # errors, and formulas with no result
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    struck: dict[tuple[int, int], bool] = field(default_factory=dict)  # whether all of the cell's text is
    problems: list[Problem] = field(default_factory=list)
    _formatted: list[tuple[int, int, NumberFormat]] = field(default_factory=list)
    _in_row: Counter[int] = field(default_factory=Counter)
    _in_far_column: Counter[int] = field(default_factory=Counter)
    _last_row: int = 0
    _since_gap: int = _MOST_STRAYS
    _far: list[tuple[int, int, int, int]] = field(default_factory=list)  # row, column, and first and last byte

    def add_cell(self, row: int, column: int, style: int, start: int, end: int) -> None:
        """Takes note of a cell that holds something. `start` and `end` are its place in the sheet's bytes."""
        if form := self.looks.formats.get(style):
            self._formatted.append((row, column, form))
        if style in self.looks.struck_styles:
            self.struck.setdefault((row, column), True)
        if row != self._last_row:
            self._since_gap = 0 if abs(row - self._last_row) > ROW_GAP else self._since_gap
            self._last_row = row
            if len(self._in_row) > self.most_rows:
                raise too_many_rows(self.name)
        self._in_row[row] += 1
        self._since_gap += 1
        if column >= NEAR_COLUMNS:
            self._in_far_column[column] += 1
        if self._since_gap <= _MOST_STRAYS or (column >= NEAR_COLUMNS and self._in_far_column[column] <= _MOST_STRAYS):
            self._far.append((row, column, start, end))

    def take_strays(self) -> list[tuple[str, int, int]]:
        """The address and place of each cell to cut out. Raises InputError if the rest is still too large."""
        last_row, last_column = _end(self._in_row, 0, ROW_GAP), _end(self._in_far_column, NEAR_COLUMNS, _COLUMN_GAP)
        strays = [cell for cell in self._far if cell[0] > last_row or cell[1] > last_column]
        if sum(cell[0] > last_row for cell in strays) < sum(n for row, n in self._in_row.items() if row > last_row):
            last_row = max(self._in_row)  # the rows are out of order, so they cannot all be cut out
        require_size(self.name, last_row + 1, last_column + 1 if last_column > NEAR_COLUMNS else 1, self.most_rows)
        for row, column, _, _ in strays:
            self.texts.pop((row, column), None)
        cut = [(f"{column_letter(column)}{row + 1}", start, end) for row, column, start, end in strays]
        self.problems += [stray_cells(self.name, [address for address, _, _ in cut])] if cut else []
        return cut

    def laid_over(self, rows: list[list[Any]]) -> Sheet:
        for row, column, form in self._formatted:
            if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
                rows[row][column] = form.shown(rows[row][column])
        for (row, column), text in self.texts.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        hidden = frozenset(row + 1 for row in self.hidden)
        return Sheet(self.name, rows, tuple(self.merged), hidden, struck=self.struck, visible=self.visible)


def spliced(data: bytes, edits: Iterable[tuple[int, int, bytes]]) -> bytes:
    """The data with other bytes from each start to each end."""
    pieces, position = [], 0
    for start, end, other in sorted(edits):
        if start >= position:
            pieces += [data[position:start], other]
            position = end
    return b"".join([*pieces, data[position:]]) if pieces else data


def _end(counts: Mapping[int, int], first: int, gap: int) -> int:
    """The last row or column before a wide gap that only a few cells lie beyond."""
    beyond, previous = sum(counts.values()), first
    for place in sorted(counts):
        if place - previous > gap and beyond <= _MOST_STRAYS:
            break
        beyond, previous = beyond - counts[place], place
    return previous
