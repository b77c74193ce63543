"""The small sheets beside the list, row by row, with each cell parsed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from lagwise.inputs.cells.cells import CellError, Reading, decimal_mark, quoted
from lagwise.inputs.cells.sizes import series_used
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.sheets.headers import match_stacked
from lagwise.inputs.sheets.near_misses import near_miss
from lagwise.inputs.sheets.table import Heading, SheetTable, find_table, is_blank
from lagwise.study.book import Book, Sheet
from lagwise.study.measures import Units
from lagwise.study.problems import Problem

SIDE_SHEETS = ("Settings", "Layers", "Materials", "Rules", "Prices", "Codes", "Columns", "Sweeps")


def kind_of(sheet: Sheet) -> str:
    """Which of our sheets this is by its name; "" for any other."""
    name = (sheet.kind or sheet.name).strip().lower()
    return next((kind for kind in ("Lines", *SIDE_SHEETS) if name in (kind.lower(), kind.lower()[:-1])), "")


@dataclass
class Record:
    """One row of a small sheet."""

    sheet: str
    number: int
    letters: Mapping[str, str]
    raw: dict[str, Any]  # the cells that are not blank, by field name
    readings: Mapping[str, tuple[Any, Reading]]
    problems: list[Problem]  # the whole study's
    errors: list[Problem] = field(default_factory=list)

    def cell(self, name: str) -> str:
        return f"{self.letters.get(name) or next(iter(self.letters.values()))}{self.number}"

    def say(self, level: Literal["error", "warning", "note"], name: str, message: str) -> None:
        problem = Problem(level, message, self.sheet, self.cell(name), (self.number,))
        (self.errors if level == "error" else self.problems).append(problem)

    def refuse(self, name: str, message: str) -> None:
        self.say("error", name, message)

    def parsed(self) -> dict[str, Any]:
        """The values by field name. A cell that cannot be read is left out, and added to `errors`."""
        values = {name: self.parse(name, *self.readings[name]) for name in self.raw}
        return {name: value for name, value in values.items() if value is not None}

    def parse(self, name: str, as_field: Any, reading: Reading) -> Any:
        warnings: list[str] = []
        try:
            value = parse_cell(as_field, self.raw.get(name), reading, warnings)
        except CellError as error:
            self.refuse(name, f"{as_field.name}: {error}")
            return None
        for warning in warnings:
            self.say("warning", name, f"{as_field.name}: {warning}")
        return value


def records(book: Book, kind: str, key: str, units: Units, problems: list[Problem]) -> Iterator[Record]:
    """The rows of the sheet of this kind, if the book has one. Its header must have the column `key`."""
    for sheet in book.sheets:
        if kind_of(sheet) != kind:
            continue
        table = find_table(
            sheet, lambda parts, _: match_stacked(parts, kind, units.currency), at_top=book.path is None, plain=True
        )
        if table is None or not table.headings:
            continue
        if key not in table.fields and kind == "Settings":
            table = _without_header(table)
        if key in table.fields and (len(table.fields) > 1 or len(table.headings) == 1):
            yield from table_records(table, kind, units, problems)
        else:
            message = f"This sheet was not used. It needs a column '{key}' and others as in the template."
            problems.append(Problem("warning", message, sheet.name, f"A{table.top + 1}"))


def _without_header(table: SheetTable) -> SheetTable:
    """Settings are often typed as names and values alone."""
    names = ("name", "value", "unit")
    headings = (Heading(index, name, match_stacked([name], "Settings", "")) for index, name in enumerate(names))
    return replace(table, top=0, bottom=-1, headings=tuple(headings))


def table_records(table: SheetTable, kind: str, units: Units, problems: list[Problem]) -> Iterator[Record]:
    numbers, body = table.body()
    used: dict[str, Heading] = {}
    for heading in table.headings:
        if heading.match and heading.match.field.name not in used:
            used[heading.match.field.name] = heading
        elif any(not is_blank(row[heading.index]) for row in body):
            problems.append(unused_column(table, heading, kind))
    sized = used["size"].index if "size" in used else None
    decimal = decimal_mark(
        {cell for row in body for index, cell in enumerate(row) if isinstance(cell, str) and index != sized}
    )
    series = series_used({row[sized] for row in body}) if sized is not None else ""
    readings = {
        name: (heading.match.field, Reading(units, heading.match.unit, decimal, series))
        for name, heading in used.items()
        if heading.match
    }
    letters = {name: heading.letter for name, heading in used.items()}
    for number, row in zip(numbers, body, strict=True):
        if raw := {name: row[h.index] for name, h in used.items() if not is_blank(row[h.index])}:
            yield Record(table.sheet.name, number, letters, raw, readings, problems)


def unused_column(table: SheetTable, heading: Heading, kind: str) -> Problem:
    """A warning where the column may have been meant for us; else a note."""
    start = f"The column {quoted(heading.text) if heading.text else heading.letter} was not used."
    place = (table.sheet.name, table.cell(heading))
    if heading.match:
        return Problem("warning", f"{start} Another column gives '{heading.match.field.name}' too. Keep one.", *place)
    if meant := near_miss(heading.text, kind):
        return Problem("warning", f"{start} If it means '{meant}', give it that name.", *place)
    remark = heading.text.lower().rstrip("s") in (
        "note",
        "remark",
        "comment",
        "description",
        "help",
        "source",
    )
    return Problem("note" if remark or kind == "Settings" else "warning", start, *place)
