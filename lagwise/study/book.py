"""Sheets of cells, and the limits on their size."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lagwise.study.problems import InputError, Problem

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ROWS = 200_000
MAX_SHEET_ROWS = MAX_ROWS + 200  # with room for a title block and notes
MAX_COLUMNS = 1000
MAX_CELLS = 30_000_000


@dataclass(frozen=True)
class Sheet:
    """Cells from A1 on. Rows may differ in length.

    A blank is None or "". An error is its text, a formula with no saved result is "=…", and a number
    whose format adds to its meaning is text such as "80%", "0012" or "350 °F".
    """

    name: str
    rows: list[list[Any]]
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom and right, from 0 and inclusive
    hidden: frozenset[int] = frozenset()  # row numbers, from 1
    separator: str = ""  # of a CSV file
    kind: str = ""  # which of our sheets it is, where its name does not tell
    # By row and column, from 0, the cells with struck-through text, and whether that is all of their text.
    struck: Mapping[tuple[int, int], bool] = field(default_factory=dict)
    visible: bool = True


@dataclass(frozen=True)
class Book:
    name: str
    path: Path | None  # None for data in memory, whose first row is always the header
    sheets: tuple[Sheet, ...]
    problems: tuple[Problem, ...] = ()
    checksum: int | None = None  # of an .xlsx file, which can be filled as long as it stays the same


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def require_size(sheet: str, rows: int, columns: int = 1, most_rows: int = MAX_SHEET_ROWS) -> None:
    if rows > most_rows:
        raise too_many_rows(sheet)
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        message = (
            f"The sheet is too wide: the limits are {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. "
            "Delete the columns that are not needed."
        )
        raise InputError([Problem("error", message, sheet)])


def too_many_rows(sheet: str) -> InputError:
    message = f"There are more than {MAX_ROWS:,} rows, which is the limit. Split the list into several files."
    return InputError([Problem("error", message, sheet)])


def stray_cells(sheet: str, cells: list[str]) -> Problem:
    listed = ", ".join(cells[:8]) + (", …" if len(cells) > 8 else "")
    return Problem("warning", f"Stray cells far from the table were passed over: {listed}.", sheet, cells[0])
