"""Struck-through text. It may mean deleted, superseded or done, so only a setting leaves its rows out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lagwise.inputs.sheets.table import is_blank
from lagwise.study.book import Sheet
from lagwise.study.problems import Problem
from lagwise.study.study import Column, Row, Study

STRUCK_ROWS = "struck rows"  # the setting, and the kind of its warning
_OPTION = f'--set "{STRUCK_ROWS}=skip"'
_REMEDY = f"If they are deleted, leave them out with {_OPTION}."


def struck_warning(share: str = "") -> str:
    return f"Struck-through rows were read like any other{share}. {_REMEDY}"


def with_struck(
    sheet: Sheet, columns: Sequence[Column], rows: list[Row], study: Study, problems: list[Problem]
) -> list[Row]:
    """A row is struck through where its whole tag is, or most of the cells that are read."""
    if not sheet.struck:
        return rows
    read = [index for index, column in enumerate(columns) if column.field]
    skips = {**study.settings, **study.overrides}.get(STRUCK_ROWS) == "skip"
    whole: dict[int, str] = {}  # by row, the letter of its first such cell
    in_part: dict[int, str] = {}
    for row in rows:
        filled = [index for index in read if not is_blank(row.cells[index])]
        marked = [index for index in filled if (row.number - 1, index) in sheet.struck]
        wholly = [index for index in marked if sheet.struck[row.number - 1, index]]
        if marked and not row.deleted:
            is_whole = 2 * len(wholly) > len(filled) or any(columns[index].field == "tag" for index in wholly)
            (whole if is_whole else in_part)[row.number] = columns[marked[0]].letter

    def placed(problem: Problem, found: dict[int, str]) -> list[Problem]:
        first = [f"{letter}{number}" for number, letter in found.items()][:1]
        return [replace(problem, sheet=sheet.name, cell=cell, rows=tuple(found)) for cell in first]

    if skips:
        problems += placed(Problem("note", f"Struck-through rows were skipped, as '{STRUCK_ROWS}' says."), whole)
    else:
        warning = Problem("warning", struck_warning(), kind=STRUCK_ROWS, option=_OPTION, far_reaching=True)
        problems += placed(warning, whole)
    message = "Struck-through text in a line that still stands was read like any other. Delete what no longer holds."
    problems += placed(Problem("warning", message), in_part)
    reason = "The row is struck through." if skips else ""
    return [replace(row, struck=True, left_out=reason) if row.number in whole else row for row in rows]
