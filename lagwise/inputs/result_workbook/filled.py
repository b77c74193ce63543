"""A filled copy of the user's own workbook, read again as input. Our columns in it must not pass for theirs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from lagwise.optimizer.outcome import Status
from lagwise.study.book import Book, Sheet, column_letter
from lagwise.study.problems import Problem
from lagwise.study.workbook_format import FILLED, FILLED_PREFIX

_HEADER = re.compile(rf"{FILLED_PREFIX}({'|'.join(FILLED)})(?: \[[^\]]*\])?")
_STATUSES = get_args(Status)
_SEARCHED_ROWS = 300


class Answers(NamedTuple):
    """Where a sheet holds ours. Rows and columns count from 0."""

    top: int
    columns: dict[int, str]  # each with its name in FILLED


def find_answers(rows: Sequence[Sequence[Any]]) -> Answers | None:
    for top, row in enumerate(rows[:_SEARCHED_ROWS]):
        named = ((at, cell) for at, cell in enumerate(row) if isinstance(cell, str) and cell.startswith(FILLED_PREFIX))
        if columns := {at: found[1] for at, cell in named if (found := _HEADER.fullmatch(cell))}:
            return Answers(top, columns)
    return _without_header(rows)


def _without_header(rows: Sequence[Sequence[Any]]) -> Answers | None:
    """On a sheet that goes on from another, ours show by a column of statuses, each with its notes."""

    def cell(row: Sequence[Any], at: int) -> Any:
        return row[at] or None if at < len(row) else None

    for first in sorted({at for row in rows[:20] for at, text in enumerate(row) if text in _STATUSES}):
        pairs = ((cell(row, first), cell(row, first + len(FILLED) - 1)) for row in rows)
        if all(status in _STATUSES and notes for status, notes in pairs if status or notes):
            return Answers(0, dict(enumerate(FILLED, first)))
    return None


def without_answers(book: Book, rates: bool) -> Book:
    """`rates`: the command rates what the list gives, which its user might take to be our answers."""
    sheets, problems = [], list(book.problems)
    for sheet in book.sheets:
        if found := find_answers(sheet.rows):
            message = "The columns that Lagwise filled in were not read."
            if rates:
                message += " What is rated is the list's own insulation. To rate a design, use its result workbook."
            cell = f"{column_letter(min(found.columns))}{found.top + 1}"
            problems.append(Problem("warning" if rates else "note", message, sheet.name, cell))
        sheets.append(_blanked(sheet, found) if found else sheet)
    return replace(book, sheets=tuple(sheets), problems=tuple(problems))


def _blanked(sheet: Sheet, found: Answers) -> Sheet:
    below = [[None if at in found.columns else cell for at, cell in enumerate(row)] for row in sheet.rows[found.top :]]
    return replace(sheet, rows=[*sheet.rows[: found.top], *below])
