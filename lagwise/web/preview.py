"""What a worker does to show how an upload was read, also where the reader could make nothing of it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path
from typing import Any, get_args

from lagwise.inputs.cells.cells import as_text
from lagwise.inputs.lists.choosing import find_lines, sheet_names
from lagwise.inputs.remedies import remedies
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.records import kind_of
from lagwise.inputs.sheets.settings import read_columns
from lagwise.reports.document import problem_document
from lagwise.reports.problems import Group, grouped, remedy_effect
from lagwise.reports.text import counted, one_line
from lagwise.study.book import Book
from lagwise.study.fields import FIELDS
from lagwise.study.measures import System, Units
from lagwise.study.problems import InputError, Remedy
from lagwise.study.study import Column, Study
from lagwise.web import jobs, usual
from lagwise.web.order import Order

_SAMPLES = 4
_SAMPLED_ROWS = 200
_LONGEST_SAMPLE = 40
_WORDINGS = 3  # of one kind of problem
_RUNS = 12  # of its rows
# The reader's remedies name options of the command line, for which the page has controls.
_REMEDIES = {
    r'with --column "[^"]*"': 'under "Read as"',
    r'with --set "([^"=]*)=([^"]*)"': r"by setting \1 = \2",
    r"use --column": 'choose it under "Read as"',
    r"with --sheet": "below",
    r"^--set:? ": "Values for every line: ",
}


def reading(order: Order, folder: Path) -> bytes:
    found: dict[str, Any] = {}
    try:
        book = jobs.load_upload(order, folder)
        found["sheets"] = _candidates(book)
        try:
            study = jobs.interpret_upload(order, book)
        except InputError:
            found |= _headers_alone(order, book) | {"usual": usual.shown(book, order.settings, order.usual, None)}
            raise
        found |= _as_read(study) | {"usual": usual.shown(book, order.settings, order.usual, study)}
        problems = study.problems
        found["options"] = [_offered(remedy) for remedy in remedies(study, problems)]
    except InputError as error:
        problems = error.problems
    found["of_fields"] = usual.of_fields(problems, order.usual)
    groups = grouped([problem for problem in problems if problem.sheet != usual.SHEET], _WORDINGS)
    return jobs.to_bytes({**found, "problems": [_for_the_page(group) for group in groups]})


def _candidates(book: Book) -> list[str]:
    """The sheets that may hold the lines. The template's own Help and Lists do not."""
    names = [sheet.name for sheet in book.sheets if kind_of(sheet) in ("", "Lines")]
    return [name for name in names if name not in ("Help", "Lists")] if "Lines" in names else names


def _as_read(study: Study) -> dict[str, Any]:
    used = sum(column.field is not None for column in study.columns)
    invalid = sum(row.status == "invalid" for row in study.rows)
    lines = counted(len(study.rows), "line") + (f", {invalid:,} invalid" if invalid else "")
    columns = [replace(column, letter=study.column_place(place)) for place, column in enumerate(study.columns)]
    sampled = (row for _, own in groupby(study.rows, lambda row: row.sheet) for row in islice(own, _SAMPLED_ROWS))
    return {
        "chosen": study.sheet_names,
        "fillable": study.typed.checksum is not None and bool(study.typed.extents),
        "summary": f"{lines}; {used} of {counted(len(study.columns), 'column')} used",
        "columns": _columns(columns, [row.cells for row in sampled], study.units.currency),
    }


def _headers_alone(order: Order, book: Book) -> dict[str, Any]:
    named = [*read_columns(book, []), *((header, name, "", "") for header, name in order.columns.items())]
    with suppress(InputError):
        parts = find_lines(book, OwnHeaders(named, Units(), []), sheet_names(order.sheet), [])
        if parts:
            table = min((part.table for part in parts), key=lambda table: len(table.fields))
            columns = [Column(h.letter, h.text, h.match.field.name if h.match else None, "") for h in table.headings]
            return {
                "chosen": sheet_names(order.sheet) or [table.sheet.name] * (len(parts) == 1),
                "columns": _columns(columns, table.body()[1][:_SAMPLED_ROWS], Units().currency),
            }
    return {}


def _columns(columns: Sequence[Column], rows: Sequence[Sequence[Any]], currency: str) -> list[dict[str, Any]]:
    """`key` is what a correction calls the column: its header, or its letter where that is not enough."""
    repeats = Counter(column.header.casefold() for column in columns)
    shown = [
        {
            **vars(column),
            "header": one_line(column.header),
            "key": column.header
            if column.header and (repeats[column.header.casefold()] == 1 or not column.letter.isalpha())
            else f"column {column.letter}",
            "units": _unit_choices(column, currency),
            "samples": _samples(row[index] for row in rows),
        }
        for index, column in enumerate(columns)
    ]
    return [column for column in shown if column["header"] or column["samples"]]


def _unit_choices(column: Column, currency: str) -> list[str]:
    """Those of the two systems. Any other can be put into the header."""
    if column.field is None:
        return []
    field = FIELDS[column.field]
    if field.kind == "size":
        return ["NPS", "DN"]
    return list(dict.fromkeys(field.unit_label(Units(system, currency)) for system in get_args(System)))


def _samples(cells: Iterable[Any]) -> list[str]:
    texts = islice(filter(None, dict.fromkeys(map(as_text, cells))), _SAMPLES)
    return [one_line(text if len(text) <= _LONGEST_SAMPLE else f"{text[:_LONGEST_SAMPLE]}…") for text in texts]


def _for_the_page(group: Group) -> dict[str, Any]:
    message = group.message
    for option, control in _REMEDIES.items():
        message = re.sub(option, control, message)
    rows = ": ".join(filter(None, (counted(group.count, "row") * (group.count > 1), group.places(_RUNS))))
    return problem_document(group.first) | {"message": message, "rows": [], "others": rows}


def _offered(remedy: Remedy) -> dict[str, Any]:
    """In the page's own terms. `choice` is what its button sends: `column` or `set`, a name and a value."""
    text, choice = remedy.option, None
    if option := re.fullmatch(r'--(column|set) "?([^"=]+)=([^"]+)"?', remedy.option):
        flag, name, value = option.groups()
        text = f"Set {name} = {value}"
        if flag == "column":
            text = f"Leave out “{name}”" if value == "ignore" else f"Read “{name}” as {value}"
        choice = [flag, name, value] if remedy.complete else None
    return {"text": one_line(text), "effect": remedy_effect(remedy), "choice": choice}
