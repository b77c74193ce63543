"""The rows of several sheets as one list. Each sheet is read by its own header, in its own units."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import quoted
from lagwise.inputs.lists.continuation import Part
from lagwise.inputs.lists.struck import with_struck
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.lines import read_lines
from lagwise.inputs.sheets.table import Heading, SheetTable, is_blank
from lagwise.study.book import MAX_ROWS, too_many_rows
from lagwise.study.problems import InputError, Problem
from lagwise.study.study import Column, ListSheet, Row, Study

_MARKED_NUMBER = re.compile(r"[.,]\d")


def read_parts(
    parts: Sequence[Part], study: Study, own: OwnHeaders, layer_tags: Collection[str], problems: list[Problem]
) -> tuple[Study, list[Row]]:
    """The study with its columns, and the rows with their values but no line yet."""
    if len(parts) == 1 and not parts[0].continued:
        columns, rows = _read(parts[0].table, study, own, layer_tags, problems)
        return replace(study, sheet=parts[0].table.sheet.name, columns=columns), rows
    shared = _SharedColumns()
    read = []
    for part in parts:
        columns, rows = _read_part(part, study, own, layer_tags, problems)
        read.append((columns, rows, shared.add(columns, rows)))
    sheets, joined = [], list[Row]()
    for columns, rows, places in read:
        sources = [places.index(place) if place in places else None for place in range(len(shared.columns))]
        letters = tuple("" if source is None else columns[source].letter for source in sources)
        sheets += [ListSheet(name, letters) for name in dict.fromkeys(row.sheet for row in rows)]
        joined += [replace(row, cells=tuple(None if at is None else row.cells[at] for at in sources)) for row in rows]
        if len(joined) > MAX_ROWS:
            raise too_many_rows(joined[-1].sheet)
    name = sheets[0].name if sheets else parts[0].table.sheet.name
    problems += _about_the_sheets(parts, joined)
    return replace(study, sheet=name, columns=tuple(shared.columns), list_sheets=tuple(sheets)), joined


def _read(
    table: SheetTable, study: Study, own: OwnHeaders, layer_tags: Collection[str], problems: list[Problem]
) -> tuple[tuple[Column, ...], list[Row]]:
    """What is said of the cells of one column is of one kind, whatever each holds."""
    found: list[Problem] = []
    columns, rows = read_lines(table, study, own, layer_tags, found)
    fields = {column.letter: column.field for column in columns}
    for problem in found:
        name = fields.get(problem.cell.rstrip("0123456789"))
        of_cells = problem.level == "warning" and problem.rows and not problem.kind and not problem.far_reaching
        problems.append(replace(problem, field=name, kind=name) if name and of_cells else problem)
    return columns, with_struck(table.sheet, columns, rows, study, problems)


def _read_part(
    part: Part, study: Study, own: OwnHeaders, layer_tags: Collection[str], problems: list[Problem]
) -> tuple[tuple[Column, ...], list[Row]]:
    found: list[Problem] = []
    try:
        columns, rows = _read(part.joined(), study, own, layer_tags, found)
    except InputError as error:
        raise InputError(one for problem in error.problems for one in part.placed(problem)) from None
    problems += [one for problem in found for one in part.placed(problem)]
    tags = [index for index, column in enumerate(columns) if column.field == "tag"]

    def placed(row: Row) -> Row:
        sheet, number = part.place(row.number)
        untagged = row.tag == str(row.number) and not any(row.tag in str(row.cells[index]) for index in tags)
        faults = {name: next(part.placed(fault)) for name, fault in row.faults.items()}
        return replace(row, sheet=sheet, number=number, faults=faults, tag=f"{sheet}!{number}" if untagged else row.tag)

    return columns, list(map(placed, rows))


def _about_the_sheets(parts: Sequence[Part], rows: Sequence[Row]) -> Iterator[Problem]:
    counts = dict.fromkeys((row.sheet for row in rows), 0)
    for row in rows:
        counts[row.sheet] += 1
    if len(counts) > 1:
        each = ", ".join(f"{count:,} on {quoted(name)}" for name, count in counts.items())
        yield Problem("note", f"The lines of several sheets were read as one list: {each}. Choose fewer with --sheet.")
    for part in parts:
        message = (
            f"This sheet has no header, so it was read under that of {quoted(part.table.sheet.name)}. "
            "Check that it has the same columns and units."
        )
        yield from (Problem("warning", message, sheet.name, far_reaching=True) for sheet in part.continued)


class _SharedColumns:
    """Sheets share a column where it has the same header and is read in the same way. All share the tags."""

    def __init__(self) -> None:
        self.columns: list[Column] = []
        self._open: list[set[str]] = []  # for each, the parts of its reading on which no cell has depended
        self._layouts: dict[tuple[str, ...], list[int]] = {}

    def add(self, columns: Sequence[Column], rows: Sequence[Row]) -> list[int]:
        """The place of each of a sheet's columns."""
        layout = tuple(column.header for column in columns)
        # A column of units serves its neighbour, so such a sheet's columns must stay side by side.
        whole = any(not column.field and column.unit for column in columns)
        places: list[int] = []
        for index, column in enumerate(columns):
            open_ = _open_parts(column, index, rows)
            within = self._layouts.get(layout, []) if whole and column.field != "tag" else range(len(self.columns))
            place = next((at for at in within if at not in places and self._takes(at, column, open_)), None)
            if place is None:
                self.columns.append(column)
                self._open.append(open_)
            elif before := self.columns[place].reading:
                settled = {name: (column.reading or {}).get(name) for name in self._open[place] - open_}
                self.columns[place] = replace(self.columns[place], reading={**before, **settled})
                self._open[place] &= open_
            places.append(len(self.columns) - 1 if place is None else place)
        self._layouts.setdefault(layout, places)
        return places

    def _takes(self, place: int, column: Column, open_: set[str]) -> bool:
        other = self.columns[place]
        if column.field == other.field == "tag":
            return True
        ours, theirs = column.reading or {}, other.reading or {}
        compared = (ours.keys() | theirs.keys()) - open_ - self._open[place]
        same_header = column.header.casefold() == other.header.casefold()
        return same_header and column.field == other.field and all(ours.get(n) == theirs.get(n) for n in compared)


def _open_parts(column: Column, index: int, rows: Sequence[Row]) -> set[str]:
    if not column.reading:
        return set()
    cells: set[Any] = {row.cells[index] for row in rows}
    marked = any(isinstance(cell, str) and _MARKED_NUMBER.search(cell) for cell in cells)
    unsized = not column.reading.get("sizes") and not any("size" in row.faults for row in rows)
    parts = {"decimal": not marked, "sizes": unsized, "size_hint": not column.reading.get("size_hint")}
    return {name for name, is_open in parts.items() if is_open}


def read_side_by_side(
    table: SheetTable, study: Study, own: OwnHeaders, layer_tags: Collection[str], problems: list[Problem]
) -> tuple[Study, list[Row]]:
    """The Lines of a result workbook that was made from several sheets, where a field may have a column for each.

    The rows that fill the same ones of those columns are read together, as if the others were not there.
    """
    fields = [heading.match.field.name if heading.match else None for heading in table.headings]
    rivals = [index for index, name in enumerate(fields) if name and fields.count(name) > 1]
    groups: dict[tuple[bool, ...], dict[int, tuple[Any, ...]]] = {}
    for number, cells in zip(*table.body(), strict=True):
        groups.setdefault(tuple(is_blank(cells[index]) for index in rivals), {})[number] = cells
    columns = [Column(heading.letter, heading.text, None, "") for heading in table.headings]
    rows: list[Row] = []
    for group in groups.values():
        doubled = (heading for heading in table.headings if heading.index in rivals or not heading.match)
        empty = {heading.index for heading in doubled if all(is_blank(row[heading.index]) for row in group.values())}
        headings = tuple(Heading(h.index, "", None) if h.index in empty else h for h in table.headings)
        kept = [row if at <= table.bottom or at + 1 in group else [] for at, row in enumerate(table.sheet.rows)]
        part = replace(table, sheet=replace(table.sheet, rows=kept), headings=headings)
        found, more = _read(part, study, own, layer_tags, problems)
        columns = [new if new.field else old for old, new in zip(columns, found, strict=True)]
        rows += more
    return replace(study, sheet=table.sheet.name, columns=tuple(columns)), sorted(rows, key=lambda row: row.number)
