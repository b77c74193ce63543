"""Finding a table in a sheet: under a title block, with a header that runs down to where the data begin."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from lagwise.inputs.cells.cells import Reading, as_text, is_empty, tidy
from lagwise.inputs.sheets.header_rows import HeaderRows, row_texts
from lagwise.inputs.sheets.header_words import is_heading, is_unit
from lagwise.inputs.sheets.headers import CHOSEN, Match
from lagwise.study.book import Sheet, column_letter

_SEARCHED_ROWS = 100  # that are not blank
_SAMPLED_ROWS = 30  # under those, to see what the columns hold

# From the rows of one column's header, and its letter, to what it stands for.
Matcher = Callable[[tuple[str, ...], str], Match | None]


@dataclass(frozen=True)
class Heading:
    index: int
    text: str  # as the user wrote it, with its rows joined
    match: Match | None
    reading: Reading | None = None  # where a result workbook has settled how the column is read
    parts: tuple[str, ...] = ()  # its text row by row, with a unit in brackets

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
        headers = {tuple(row_texts(row, width)) for row in rows[: self.bottom + 1]}
        header_starts = {next((text for text in header if text), "") for header in headers}
        numbers, body = [], []
        for index in range(self.bottom + 1, len(rows)):
            row = rows[index]
            first = next((cell for cell in row if not is_blank(cell)), None)
            if first is None or (tidy(first) in header_starts and tuple(row_texts(row, width)) in headers):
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
        return _table(sheet, [0], width, matcher, 0) if sheet.rows else None
    rows = HeaderRows(sheet, width, list(islice(_filled_rows(sheet), _SEARCHED_ROWS + _SAMPLED_ROWS)))
    best: SheetTable | None = None
    for index in rows.filled[:_SEARCHED_ROWS]:
        if best and (index <= best.bottom or rows.holds_data(index)):
            continue
        table = _starting_at(rows, index, matcher, plain)
        if best is None or _score(table) > _score(best):
            best = table
    return best if best is None or plain else _without_header(best, rows, matcher) or best


def _score(table: SheetTable) -> tuple[int, int, int]:
    """A column that the user has named shows where the header is. Named by its letter, it fits any row alike."""
    chosen = sum(bool(heading.match and heading.match.rank == CHOSEN) for heading in table.headings)
    unnamed = len(table.fields) <= chosen
    return chosen, len(table.fields), sum(bool(heading.text) for heading in table.headings) if unnamed else 0


def _without_header(table: SheetTable, rows: HeaderRows, matcher: Matcher) -> SheetTable | None:
    """Where the user names the columns by their letters and the first row is a line like the others."""
    by_letter = [Heading(h.index, f"column {h.letter}", matcher((), h.letter)) for h in table.headings]
    named = [heading.index for heading in by_letter if heading.match]
    first = next((index for index in rows.filled if rows.holds_data(index)), None)
    if not named or first is None or any(all(rows.texts(i)[c] for c in named) for i in rows.filled if i < first):
        return None
    return SheetTable(table.sheet, first, first - 1, tuple(by_letter))


def _width(sheet: Sheet) -> int:
    """Up to the last column that holds anything."""
    width = max(map(len, sheet.rows), default=0)
    while width and all(len(row) < width or is_blank(row[width - 1]) for row in sheet.rows):
        width -= 1
    return width


def _filled_rows(sheet: Sheet) -> Iterator[int]:
    return (index for index, row in enumerate(sheet.rows) if not all(map(is_blank, row)))


def _starting_at(rows: HeaderRows, top: int, matcher: Matcher, plain: bool) -> SheetTable:
    """The header that starts on this row, with the rows below that go on with it."""
    sheet, width = rows.sheet, rows.width
    levels = rows.header_from(top)
    table = _table(sheet, levels, width, matcher, rows.last_of(levels))
    if len(levels) == 1 or not rows.has_first_cell(top, levels[1]):
        return table
    if plain:
        return _table(sheet, [top], width, matcher, top)
    # The second row may say the same in a language that is not known, or be a first line that is all words.
    without = _table(sheet, [top, *levels[2:]], width, matcher, table.bottom)
    if len(without.fields) <= len(table.fields):
        return table
    return without if rows.has_words_over_numbers(levels[1]) else _table(sheet, [top], width, matcher, top)


def _table(sheet: Sheet, levels: list[int], width: int, matcher: Matcher, bottom: int) -> SheetTable:
    """`levels` are the rows that hold the header's words."""
    rows = [[" ".join(as_text(cell).split()) for cell in sheet.rows[index][:width]] for index in levels]
    rows = [row + [""] * (width - len(row)) for row in rows]
    for level in range(len(rows) - 1):
        _spread(sheet, levels[level], rows, level)
    of_units = [level > 0 and _is_row_of_units(row) for level, row in enumerate(rows)]
    headings = []
    for index, texts in enumerate(zip(*rows, strict=True)):
        filled = {text: in_units for text, in_units in zip(texts, of_units, strict=True) if not is_empty(text)}
        parts: list[str] = []
        for text, in_units in filled.items():
            if parts and text[0] not in "[(" and (in_units or (is_unit(tidy(text)) and not is_heading(text))):
                parts[-1] += f" {text}" if is_heading(text) and not _is_only_a_unit(text) else f" [{text}]"
            else:
                parts.append(text)
        match = matcher(tuple(parts), column_letter(index))
        headings.append(Heading(index, " ".join(filled), match, parts=tuple(parts)))
    return SheetTable(sheet, levels[0], bottom, tuple(headings))


def _is_only_a_unit(text: str) -> bool:
    """No. is the unit of a count, but far more often the end of Line No."""
    return is_unit(tidy(text)) and text.lower().rstrip(".") not in ("no", "#")


def _is_row_of_units(row: list[str]) -> bool:
    texts = [tidy(text) for text in row if not is_empty(text)]
    return 2 * sum(map(is_unit, texts)) > len(texts)


def _spread(sheet: Sheet, index: int, rows: list[list[str]], level: int) -> None:
    """Writes a heading over each column of its group. With no merged cells, it runs to the next."""
    row = rows[level]
    across = [(left, right) for top, left, bottom, right in sheet.merged if top <= index <= bottom and left < right]
    for left, right in across:
        if left < len(row):
            row[left : right + 1] = [row[left]] * len(row[left : right + 1])
    if across:
        return
    below = [[text for text in texts if not is_empty(text)] for texts in zip(*rows[level + 1 :], strict=True)]
    named_below = [not all(_is_only_a_unit(text) and text.lower() != "min" for text in texts) for texts in below]
    start = 0  # of the group
    for column in range(1, len(row)):
        same_group = all(upper[column] == upper[column - 1] for upper in rows[:level])
        # A heading with only a unit under it is a column's own, and heads no named columns.
        is_group = named_below[start] or not named_below[column]
        if not row[column] and below[column] and below[column - 1] and same_group and is_group:
            row[column] = row[column - 1]
        else:
            start = column
