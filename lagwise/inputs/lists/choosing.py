"""Which sheets hold the lines."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from lagwise.inputs.cells.cells import quoted, tidy
from lagwise.inputs.lists.continuation import Part, continues, holds_figures
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.records import SIDE_SHEETS, kind_of
from lagwise.inputs.sheets.table import SheetTable, find_table
from lagwise.materials.names import nearest_names
from lagwise.study.book import Book, Sheet
from lagwise.study.problems import InputError, Problem

SheetNames = str | Sequence[str] | None

_TEMPERATURES = {"temperature", "design temperature", "steam pressure"}
_SIZES = {"size", "outer diameter", "inner diameter", "shape"}
_OF_TEMPLATE = ("Help", "Lists")
_SET_ASIDE = re.compile(
    r"\b(?:deleted|void(?:ed)?|cancell?ed|demolished|removed|superseded|obsolete|archived?|backup|examples?)\b", re.I
)
_REVISION = re.compile(r"\b(?:rev(?:ision)?|issue|version)(?:[ ._-]+[a-z]\b|[ ._-]*\d+)|\brev[a-z]\b", re.I)


def sheet_names(given: SheetNames) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, names))


def find_lines(book: Book, headers: OwnHeaders, wanted: Sequence[str], problems: list[Problem]) -> list[Part]:
    """The tables of lines, in the order of their sheets; none where no sheet has one."""
    if wanted:
        return _named(book, headers, wanted)
    tables = _tables(book, headers, (sheet for sheet in book.sheets if kind_of(sheet) in ("", "Lines")))
    ours = [table for table in tables if kind_of(table.sheet) and table.fields]
    fitting = [table for table in tables if _fits(table)]
    fitting = [table for table in fitting if table.body()[0]] if len(fitting) > 1 else fitting
    chosen = ours[:1] or [table for table in fitting if not _why_set_aside(table.sheet)] or fitting[:1]
    if len(fitting) > 1 and not ours:
        _require_one_list(fitting if _why_set_aside(chosen[0].sheet) else chosen)
    if not chosen and tables:
        best = max(tables, key=lambda table: len(table.fields))
        chosen = [table for table in tables if table is best or (best.fields and _headers(table) == _headers(best))]
    parts: list[Part] = []
    for table in tables:
        if any(table is one for one in chosen):
            parts.append(Part(table))
        elif parts and not _why_set_aside(table.sheet) and _goes_on(book, table, parts[-1].table, headers):
            parts[-1] = replace(parts[-1], continued=(*parts[-1].continued, table.sheet))
        elif table.sheet.name not in _OF_TEMPLATE or (not ours and table.fields & _TEMPERATURES) or _fits(table):
            problems.append(_not_read(book, table, chosen))
    return parts


def _tables(book: Book, headers: OwnHeaders, sheets: Iterable[Sheet]) -> list[SheetTable]:
    return [table for sheet in sheets if (table := find_table(sheet, headers.match, at_top=book.path is None))]


def _named(book: Book, headers: OwnHeaders, wanted: Sequence[str]) -> list[Part]:
    by_key = {tidy(sheet.name).casefold(): sheet for sheet in reversed(book.sheets)}
    if unknown := [name for name in wanted if tidy(name).casefold() not in by_key]:
        names = listed(sheet.name for sheet in book.sheets)
        raise InputError(f"There is no sheet {quoted(unknown[0])}. The sheets are {names}.")
    named = {by_key[tidy(name).casefold()].name for name in wanted}
    tables = _tables(book, headers, (sheet for sheet in book.sheets if sheet.name in named))
    if all(map(_fits, tables)):
        return list(map(Part, tables))
    parts: list[Part] = []
    headed: SheetTable | None = None
    for table in _tables(book, headers, book.sheets):
        if table.sheet.name in named and headed and _goes_on(book, table, headed, headers):
            if not parts or parts[-1].table.sheet.name != headed.sheet.name:
                # The sheet that has the header was not named, and lends no more than that.
                header = replace(headed.sheet, rows=headed.sheet.rows[: headed.bottom + 1], struck={}, merged=())
                parts.append(Part(replace(headed, sheet=replace(header, hidden=frozenset()))))
            parts[-1] = replace(parts[-1], continued=(*parts[-1].continued, table.sheet))
        elif table.sheet.name in named:
            parts.append(Part(table))
        headed = table if _fits(table) else headed
    return parts


def _fits(table: SheetTable) -> bool:
    return bool(table.fields & _TEMPERATURES and table.fields & (_SIZES | {"tag"}))


def _headers(table: SheetTable) -> set[str]:
    return {heading.text.casefold() for heading in table.headings if heading.text}


def _goes_on(book: Book, table: SheetTable, headed: SheetTable, headers: OwnHeaders) -> bool:
    return book.path is not None and not _fits(table) and continues(table.sheet, headed, headers.units)


def _why_set_aside(sheet: Sheet) -> str:
    if not sheet.visible:
        return "it is hidden"
    return "its name sets it aside" if _SET_ASIDE.search(sheet.name.replace("_", " ")) else ""


def _require_one_list(tables: Sequence[SheetTable]) -> None:
    """Sheets are joined unasked only where nothing speaks against that."""
    names, first = [table.sheet.name for table in tables], tables[0].fields
    revisions = [_REVISION.sub("", name.replace("_", " ")).strip().casefold() for name in names]
    if len(set(revisions)) < len(names):
        doubt = "their names are those of revisions"
    elif any(_why_set_aside(table.sheet) for table in tables):
        doubt = "each is hidden or set aside"
    elif any(
        2 * len(table.fields & first) < len(table.fields | first) or bool(table.fields & _SIZES) != bool(first & _SIZES)
        for table in tables
    ):
        doubt = "their columns differ"
    else:
        return
    raise InputError(
        f"Several sheets look like a line list: {listed(names)}. They were not joined, since {doubt}. "
        "Choose one or more with --sheet."
    )


def _not_read(book: Book, table: SheetTable, chosen: Sequence[SheetTable]) -> Problem:
    name, message = table.sheet.name, "This sheet was not read."
    if meant := nearest_names(name, SIDE_SHEETS, 0.8):
        return Problem("warning", f"{message} If it means {meant[0]}, give it that name.", name)
    shared = max(len(_headers(table) & _headers(one)) / max(len(_headers(one)), 1) for one in chosen)
    unheaded = len(table.fields) < 2 and holds_figures(table.sheet)
    if _fits(table) or ((shared >= 0.5 or {"tag", "size"} <= table.fields) and table.body()[0]) or unheaded:
        if why := _why_set_aside(table.sheet):
            message = f"This sheet was not read, since {why}."
        elif unheaded:
            message = "This sheet was not read, since no header was recognised on it."
        remedy = "If it holds lines of the list, choose it and the others with --sheet."
        return Problem("warning", f"{message} {remedy}", name, far_reaching=True)
    return Problem("warning" if book.path is None else "note", message, name)
