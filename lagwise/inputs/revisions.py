"""Two revisions of a line list, read for `compare`: each a list to design, or a result workbook as it stands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from lagwise.inputs.cells.cells import as_text
from lagwise.inputs.lists.choosing import SheetNames
from lagwise.inputs.read import read_book
from lagwise.inputs.result_workbook.edits import StoredSheet
from lagwise.inputs.result_workbook.stored import is_stored
from lagwise.inputs.sheets.layers import tag_key
from lagwise.study import workbook_format as names
from lagwise.study.book import Book, column_letter
from lagwise.study.problems import InputError, Problem
from lagwise.study.study import Row, Study

_HEADER_ROWS = 100


@dataclass(frozen=True)
class Revision:
    study: Study
    tags: tuple[str, ...]  # one for each row; "" where the row's number only stands in for a tag
    undesigned: frozenset[int] = frozenset()  # the places of the rows for which a result workbook has no build-up


def read_revisions(
    old: Book,
    new: Book,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: SheetNames = None,
    old_sheet: SheetNames = None,
) -> tuple[Revision, Revision]:
    """`settings` hold for both. `columns` and `sheet` are for line lists: a result workbook knows its own."""
    revisions, problems = [], []
    for age, book, other, wanted in (("old", old, new, old_sheet or sheet), ("new", new, old, sheet)):
        own = {
            header: name
            for header, name in (columns or {}).items()
            if _has_header(book, header) or not _has_header(other, header)
        }
        try:
            revisions.append(_stored(book, settings) if is_stored(book) else _listed(book, settings, own, wanted))
        except InputError as error:
            problems += [in_revision(age, problem) for problem in error.problems]
    if problems:
        raise InputError(problems)
    before, after = revisions
    currencies = before.study.units.currency, after.study.units.currency
    if currencies[0].casefold() != currencies[1].casefold():
        raise InputError(
            f"The old revision's money is in {currencies[0]} and the new one's in {currencies[1]}, so their costs "
            "cannot be compared. Give both the same 'currency', with their prices in it."
        )
    return before, after


def in_revision(age: str, problem: Problem) -> Problem:
    """Its place goes into the words, where it cannot be taken for a cell of the other file."""
    return Problem(problem.level, f"In the {age} revision: {problem}")


def _has_header(book: Book, header: str) -> bool:
    cells = (cell for sheet in book.sheets for row in sheet.rows[:_HEADER_ROWS] for cell in row)
    return any(isinstance(cell, str) and tag_key(cell) == tag_key(str(header)) for cell in cells)


def _listed(book: Book, settings: Mapping[str, Any] | None, columns: Mapping[str, str], sheet: SheetNames) -> Revision:
    study = read_book(book, "design", settings=settings, columns=columns, sheet=sheet)
    places = [place for place, column in enumerate(study.columns) if column.field == "tag"]
    tags = (row.tag if any(as_text(row.cells[place]) for place in places) else "" for row in study.rows)
    return Revision(study, tuple(tags))


def _stored(book: Book, settings: Mapping[str, Any] | None) -> Revision:
    study = read_book(book, "check", settings=settings)
    undesigned = frozenset(place for place, row in enumerate(study.rows) if _has_no_build_up(study, row))
    # `check` would rate these as the list has them, and warns of that in a column of ours. Here they stay unrated.
    numbers = {study.rows[place].number for place in undesigned}
    theirs = {column.letter for column in study.columns}
    problems = tuple(
        problem
        for problem in study.problems
        if not (problem.rows and set(problem.rows) <= numbers and problem.cell.rstrip("0123456789") not in theirs)
    )
    return Revision(replace(study, problems=problems), _stored_tags(book, study), undesigned)


def _has_no_build_up(study: Study, row: Row) -> bool:
    line = row.line
    if line is None or line.bare or not study.typed.chosen_by:
        return False
    return not line.layers or any(spec.material is None or spec.thickness is None for spec in line.layers)


def _stored_tags(book: Book, study: Study) -> tuple[str, ...]:
    """For a list with no tags, the workbook has a column of them that only repeats each line's row in the input."""
    lines = StoredSheet(next(sheet for sheet in book.sheets if sheet.name == names.LINES), names.KEY)
    input_rows = lines.keys()
    letters = {column.letter for column in study.columns if column.field == "tag"}
    places = [place for place in range(len(lines.headers)) if column_letter(place) in letters]
    if all(row.tag == input_rows[row.number] for row in study.rows):
        return ("",) * len(study.rows)
    return tuple(
        row.tag if any(as_text(lines.cell(row.number, place)) for place in places) else "" for row in study.rows
    )
