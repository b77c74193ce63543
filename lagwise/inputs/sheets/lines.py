"""The list of lines: its columns, and each cell parsed."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from lagwise.inputs.sheets.cell_reader import CellReader
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.deleted import deletion_marks
from lagwise.inputs.sheets.entries import Entry
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.idle_cells import spare_idle_cells
from lagwise.inputs.sheets.readings import Readings
from lagwise.inputs.sheets.rows import RowSorter
from lagwise.inputs.sheets.settling import settle
from lagwise.inputs.sheets.table import SheetTable
from lagwise.inputs.sheets.tag_sizes import add_sizes_from_tags
from lagwise.study.book import MAX_ROWS, too_many_rows
from lagwise.study.problems import Problem
from lagwise.study.study import Column, Row, Study


def read_lines(
    table: SheetTable, study: Study, own: OwnHeaders, layer_tags: Collection[str], problems: list[Problem]
) -> tuple[tuple[Column, ...], list[Row]]:
    """The columns as they were read, and the rows with their values but no line yet."""
    numbers, body = table.body()
    if len(body) > MAX_ROWS and sum(len(cells) - cells.count(None) > 1 for cells in body) > MAX_ROWS:
        raise too_many_rows(table.sheet.name)
    columns = list(zip(*body, strict=True)) or [() for _ in table.headings]
    contents = [Contents(cells, study) for cells in columns]
    layout = settle(table, study, own, contents, bool(layer_tags), problems)
    headings, readings = layout.headings, Readings(table, study, layout, contents)
    entries = [Entry(number, cells) for number, cells in zip(numbers, body, strict=True)]
    _read_cells(readings, entries)
    marks = deletion_marks(headings, contents)
    deleted = {place for place, mark in marks.items() if mark.deleted}
    problems += [_about(table, "warning", m.warning, [numbers[at]], m.letter) for at, m in marks.items() if m.warning]
    sorter = RowSorter(table, layer_tags)
    rows, passed_over = [], []
    for place, entry in enumerate(entries):
        if study.path and place not in deleted and not sorter.is_line(entry.number, entry.cells, entry.values):
            passed_over.append(entry.number)
            continue
        if overflow := sorter.overflow(entry.number):
            entry.faults["row"] = overflow
        rows.append(_row(entry, study, place in deleted))
        if place not in deleted:
            problems += [_about(table, "warning", text, [entry.number], at) for at, text in entry.warnings]
    if passed_over:
        problems.append(_about(table, "note", "Notes, totals and headings were passed over.", passed_over))
    if hidden := [row.number for row in rows if row.number in table.sheet.hidden]:
        problems.append(_about(table, "note", "Hidden and filtered rows were read like the others.", hidden))
    problems += [*readings.warnings, *readings.unit_warnings()]
    return tuple(map(readings.column, headings)), rows


def _read_cells(readings: Readings, entries: list[Entry]) -> None:
    reader = CellReader(readings)
    reader.read(entries)
    for entry in entries:
        if entry.faults:
            spare_idle_cells(entry, readings.study, reader.foreign)
    if "tag" in reader.places:
        add_sizes_from_tags(entries, readings.study, readings.layout.headings[reader.places["tag"]].letter)


def _row(entry: Entry, study: Study, deleted: bool) -> Row:
    own = entry.values.pop("tag", None)
    tag = study.overrides.get("tag") or own or study.settings.get("tag") or str(entry.number)
    return Row(entry.number, tag, entry.cells, entry.values, (), None, None, "", entry.faults, deleted)


def _about(table: SheetTable, level: Any, message: str, rows: list[int], letter: str = "A") -> Problem:
    return Problem(level, message, table.sheet.name, f"{letter}{rows[0]}", tuple(rows))
