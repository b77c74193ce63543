"""Finding a table in a sheet: under a title block, with a header of one to three rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from lagwise.inputs.cells.cells import Reading, as_text, is_empty, tidy
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.cells.units import is_any_unit
from lagwise.inputs.sheets.headers import Match, is_heading
from lagwise.study.book import Sheet, column_letter

_SEARCHED_ROWS = 100  # that are not blank
_NUMBER = re.compile(r"[-+−]?[.,]?\d")

# From the rows of one column's header, and its letter, to what it stands for.
Matcher = Callable[[tuple[str, ...], str], Match | None]


@dataclass(frozen=True)
class Heading:
    index: int
    text: str  # as the user wrote it, with its rows joined
    match: Match | None
    reading: Reading | None = None  # where a result workbook has settled how the column is read

    @property
    def letter(self) -> str:
        return column_letter(self.index)


@dataclass(frozen=True)
class SheetTable:
    sheet: Sheet
    top: int  # the header's first and last rows, from 0
    bottom: int
    headings: tuple[Heading, ...]
    lines: frozenset[int] = frozenset()  # the rows that a result workbook knows to be lines

    @property
    def fields(self) -> set[str]:
        return {heading.match.field.name for heading in self.headings if heading.match}

    @property
    def foreign(self) -> bool:
        """Whether the list was drawn up without our names in mind."""
        return any(h.text and not (h.match and h.match.rank == 0) for h in self.headings)

    def cell(self, heading: Heading) -> str:
        """The address of a header."""
        rows = range(self.bottom, self.top - 1, -1)
        row = next((row for row in rows if any(self.sheet.rows[row][heading.index : heading.index + 1])), self.top)
        return f"{heading.letter}{row + 1}"

    def body(self) -> tuple[list[int], list[tuple[Any, ...]]]:
        """The number and cells of each row below the header that is not blank, nor the title or header again."""
        rows, width = self.sheet.rows, len(self.headings)
        shared = self._merged_down()
        headers = {tuple(_texts(row, width)) for row in rows[: self.bottom + 1]}
        header_starts = {next((text for text in header if text), "") for header in headers}
        numbers, body = [], []
        for index in range(self.bottom + 1, len(rows)):
            row = rows[index]
            first = next((cell for cell in row if not is_blank(cell)), None)
            if first is None or (tidy(first) in header_starts and tuple(_texts(row, width)) in headers):
                continue
            cells = [None if cell == "" else cell for cell in row[:width]] + [None] * (width - len(row))
            for column, value in shared.get(index, ()):
                cells[column] = value
            numbers.append(index + 1)
            body.append(tuple(cells))
        return numbers, body

    def _merged_down(self) -> dict[int, list[tuple[int, Any]]]:
        """A cell that is merged over several rows holds for each of them."""
        rows = self.sheet.rows
        shared: dict[int, list[tuple[int, Any]]] = {}
        for top, left, bottom, right in self.sheet.merged:
            if self.bottom < top < len(rows) and left == right < min(len(rows[top]), len(self.headings)):
                for index in range(top + 1, min(bottom + 1, len(rows))):
                    shared.setdefault(index, []).append((left, None if rows[top][left] == "" else rows[top][left]))
        return shared


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def find_table(sheet: Sheet, matcher: Matcher, *, at_top: bool = False, plain: bool = False) -> SheetTable | None:
    """The table whose header names the most fields; None for an empty sheet.

    A `plain` table is one of our own, whose rows are often words too: only units may go under its header.
    """
    width = _width(sheet)
    if at_top:
        return _table(sheet, 0, 0, width, matcher) if sheet.rows else None
    best: SheetTable | None = None
    for index in islice(_filled_rows(sheet), _SEARCHED_ROWS):
        texts = [text for text in _texts(sheet.rows[index], width) if text]
        if best and (index <= best.bottom or 2 * sum(bool(_NUMBER.match(text)) for text in texts) > len(texts)):
            continue
        table = _around(sheet, index, width, matcher, plain)
        if best is None or _score(table) > _score(best):
            best = table
    return best


def _score(table: SheetTable) -> tuple[int, int]:
    fields = table.fields
    return len(fields), 0 if fields else sum(bool(heading.text) for heading in table.headings)


def _width(sheet: Sheet) -> int:
    """Up to the last column that holds anything."""
    width = max(map(len, sheet.rows), default=0)
    while width and all(len(row) < width or is_blank(row[width - 1]) for row in sheet.rows):
        width -= 1
    return width


def _filled_rows(sheet: Sheet) -> Iterator[int]:
    return (index for index, row in enumerate(sheet.rows) if not all(map(is_blank, row)))


def _texts(row: list[Any], width: int) -> list[str]:
    return [tidy(cell) for cell in row[:width]] + [""] * (width - len(row))


def _around(sheet: Sheet, top: int, width: int, matcher: Matcher, plain: bool) -> SheetTable:
    """The header that starts on this row, with the rows below that go on with it."""
    bottom = top
    if sum(not is_blank(cell) for cell in sheet.rows[top]) > 1 or _continues_alone(sheet, top, width):
        while bottom - top < 2 and bottom + 1 < len(sheet.rows) and _continues(sheet, bottom, width):
            bottom += 1
    table = _table(sheet, top, bottom, width, matcher)
    if bottom > top:
        # A first line that happens to be all words shows itself by its tag, and spoils the header.
        alone = _table(sheet, top, top, width, matcher)
        first = next(heading.index for heading in alone.headings if heading.text or heading is alone.headings[-1])
        tagged = not is_empty(_texts(sheet.rows[top + 1], width)[first])
        if tagged and (plain or len(alone.fields) > len(table.fields)):
            return alone
    return table


def _continues_alone(sheet: Sheet, index: int, width: int) -> bool:
    """One cell in a row is a title, unless it heads a group of columns."""
    texts = _texts(sheet.rows[index], width)
    return width == 1 or (not texts[0] and is_heading(" ".join(texts)))


def _is_unit(text: str) -> bool:
    text = text.strip("[]() ") if text[0] in "[(" else text
    return len(text) < 30 and (is_any_unit(text) or bool(series_named(text) and len(text) < 8))


def _continues(sheet: Sheet, index: int, width: int) -> bool:
    """Whether the next row is a row of units, or the lower half of a header."""
    above, below = (_texts(row, width) for row in sheet.rows[index : index + 2])
    texts = [text for text in below if not is_empty(text)]
    if not texts or any(_NUMBER.match(text) or re.search(r"(?:DN|NPS) ?\d|-\d\d", text) for text in texts):
        return False
    units = sum(map(_is_unit, texts))
    known = sum(_is_unit(text) or is_heading(text) for text in texts)
    if 2 * units > len(texts):
        return True
    staggered = any(bool(upper) != bool(lower) for upper, lower in zip(above, below, strict=True))
    untagged = not next((lower for upper, lower in zip(above, below, strict=True) if upper), "")
    return (known == len(texts) and (known > 2 or untagged)) or (staggered and known > 1 and 2 * known >= len(texts))


def _table(sheet: Sheet, top: int, bottom: int, width: int, matcher: Matcher) -> SheetTable:
    rows = [[" ".join(as_text(cell).split()) for cell in row[:width]] for row in sheet.rows[top : bottom + 1]]
    rows = [row + [""] * (width - len(row)) for row in rows]
    for level in range(len(rows) - 1):
        below = ["".join(texts) for texts in zip(*rows[level + 1 :], strict=True)]
        _spread(sheet, top + level, rows[level], below, rows[0] if level else None)
    last = [text for text in rows[-1] if not is_empty(text)]
    units_row = len(rows) > 1 and 2 * sum(_is_unit(tidy(text) or "-") for text in last) > len(last)
    headings = []
    for index, texts in enumerate(zip(*rows, strict=True)):
        parts = [text for text in dict.fromkeys(texts) if not is_empty(text)]
        shown = " ".join(parts)
        if units_row and len(parts) > 1 and parts[-1] == texts[-1] and parts[-1][0] not in "[(":
            unit = parts.pop()
            parts[-1] += f" {unit}" if is_heading(unit) and not _is_unit(tidy(unit)) else f" [{unit}]"
        headings.append(Heading(index, shown, matcher(tuple(parts), column_letter(index))))
    return SheetTable(sheet, top, bottom, tuple(headings))


def _spread(sheet: Sheet, index: int, row: list[str], below: list[str], groups: list[str] | None) -> None:
    """Writes a heading over each column of its group. With no merged cells, it runs to the next."""
    across = [(left, right) for top, left, bottom, right in sheet.merged if top <= index <= bottom and left < right]
    for left, right in across:
        if left < len(row):
            row[left : right + 1] = [row[left]] * len(row[left : right + 1])
    if not across:
        for column in range(1, len(row)):
            same_group = groups is None or groups[column] == groups[column - 1]
            if not row[column] and below[column] and below[column - 1] and same_group:
                row[column] = row[column - 1]
