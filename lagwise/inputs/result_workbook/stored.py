"""Reading a result workbook: its Lines become the input again, and its build-ups are what `check` rates."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import Reading, quoted
from lagwise.inputs.result_workbook.edits import StoredSheet, with_build_ups
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.headers import Match
from lagwise.inputs.sheets.settings import field_named
from lagwise.inputs.sheets.table import Heading, SheetTable, is_blank
from lagwise.materials.insulation import NEWEST_EDITION
from lagwise.study import workbook_format as names
from lagwise.study.book import Book, Sheet, column_letter
from lagwise.study.fields import FIELDS
from lagwise.study.problems import InputError, Problem, merged
from lagwise.study.study import RATING_COMMANDS, Command, Study
from lagwise.version import WORKBOOK_FORMAT, __version__

Record = Mapping[str, Any]
_AGAIN = "Run Lagwise on the original list again."
# Format 1 did not record these, as there was no choice.
_FORMAT_1_MADE_WITH = {"catalog": "1", "practice": "none"}


def is_stored(book: Book) -> bool:
    return any(sheet.name == names.RECORD for sheet in book.sheets)


def read_stored(
    book: Book,
    command: Command,
    interpret: Callable[..., Study],
    settings: Mapping[str, Any],
    columns: Mapping[str, str] | None,
    wanted: Sequence[str],
) -> Study:
    """`interpret` is the ordinary reader, which is handed the sheets as the first run found them."""
    record = _record(book)
    if record["command"] == "table":
        raise InputError(f"This workbook holds a thickness table, and no list of lines. {_AGAIN}")
    if any(name.strip().lower() != names.LINES.lower() for name in wanted):
        raise InputError(f"A result workbook has its lines on the sheet {names.LINES}. Leave out --sheet.")
    sheets = {sheet.name: _unspelt(sheet, record["spelt"]) for sheet in book.sheets}
    if names.LINES not in sheets:
        raise InputError(f"This result workbook has lost its sheet {names.LINES}. Give the sheet that name again.")
    lines = StoredSheet(sheets[names.LINES], record["ours"]["key"])
    ours = {index for index, header in enumerate(lines.headers) if header in record["ours"]["all"]}
    rating, origins = command in RATING_COMMANDS, record["origins"]
    kept = _still_set(record["set"], settings)
    # The lines are built as they were for the choice, so that the baseline and the retrofit stay the same.
    study = interpret(
        replace(book, sheets=_inputs(sheets, record)),
        command,
        settings={**kept, **settings},
        columns=columns,
        lines=lambda own: _table(lines, ours, record, own),
        chosen_by=record["chosen_by"] if rating else None,
        made_with=_made_with(record, settings),
        origins={number: origins[key] for number, key in lines.keys().items() if key in origins},
    )
    study = _without_columns(study, ours)
    if rating:
        layers = StoredSheet(_whole_layers(sheets, record), names.KEY) if names.LAYERS in sheets else None
        study = with_build_ups(study, record, lines, layers)
    notes = [f"This result was made with --set {name}={value}, which still applies." for name, value in kept.items()]
    if study.edition < NEWEST_EDITION and "catalog" in study.typed.recorded - study.overrides.keys():
        made = " and ".join(f"{name} = {value}" for name, value in record["made_with"].items())
        notes.append(f"This result keeps the {made} that it was made with. Use --set to change that.")
    if not rating:
        notes.append("This is a result workbook. Its lines were designed afresh, whatever it showed as chosen.")
    return replace(study, problems=merged([*study.problems, *(Problem("note", note) for note in notes)]))


def without_results(book: Book, command: Command) -> Book:
    """Our columns may have been copied out of a result workbook. They must not pass for input."""
    sheets, problems = [], list(book.problems)
    for sheet in book.sheets:
        top, span = _our_columns(sheet)
        if span:
            place = f"{column_letter(span[0])}{top + 1}"
            what = f"The columns {column_letter(span[0])} to {column_letter(span[-1])} are results of Lagwise"
            if command in RATING_COMMANDS and book.path:
                remedy = "Use the whole result workbook; or delete them, to rate the insulation that the list gives."
                message = f"{what}, but the settings and materials behind them are not in this file. {remedy}"
                raise InputError([Problem("error", message, sheet.name, place)])
            problems.append(Problem("warning", f"{what}, and were not read.", sheet.name, place))
            sheets.append(_blanked(sheet, set(span)))
        elif sheet.name == names.GIVEN_LAYERS and any(_is_our_layers(other) for other in book.sheets):
            sheets.append(replace(sheet, name=names.LAYERS))
        elif not _is_our_layers(sheet):
            sheets.append(sheet)
    return replace(book, sheets=tuple(sheets), problems=tuple(problems))


def _our_columns(sheet: Sheet) -> tuple[int, range]:
    for top, row in enumerate(sheet.rows[:20]):
        if names.KEY in row and names.LAST in row:
            return top, range(row.index(names.KEY), row.index(names.LAST) + 1)
    return 0, range(0)


def _is_our_layers(sheet: Sheet) -> bool:
    return sheet.name == names.LAYERS and any(names.KEY in row for row in sheet.rows[:1])


def _record(book: Book) -> Record:
    rows = next(sheet.rows for sheet in book.sheets if sheet.name == names.RECORD)
    try:
        version = float(rows[0][1])
        if version <= WORKBOOK_FORMAT:
            record = json.loads("".join(row[0][1:-1] for row in rows[2:] if row and row[0]))
            if version == 1:
                record["made_with"] = _FORMAT_1_MADE_WITH
            record = {"origins": {}, "struck": [], **record}
            needed = ("command", "chosen_by", "units", "set", "reports", "inputs", "columns", "ours", "spelt")
            return {name: record[name] for name in (*needed, "as_listed", "layers", "made_with", "origins", "struck")}
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"The hidden sheet {quoted(names.RECORD)} has been changed. {_AGAIN}") from error
    raise InputError(
        f"This workbook has result format {version:g}, from a newer Lagwise. Lagwise {__version__} reads up to "
        f"format {WORKBOOK_FORMAT}. Upgrade it, or run it on the original list."
    )


def _made_with(record: Record, settings: Mapping[str, Any]) -> dict[str, str]:
    """The settings whose defaults move between releases, as they were. One that this release lacks is refused."""
    made_with = dict(record["made_with"])
    for name, value in _still_set(made_with, settings).items():
        if name not in FIELDS or value not in FIELDS[name].choices:
            raise InputError(
                f"This workbook was made with {name} {value}, which Lagwise {__version__} does not have. "
                "Upgrade it, or run it on the original list."
            )
    return made_with


def _unspelt(sheet: Sheet, spelt: Mapping[str, str]) -> Sheet:
    return replace(sheet, rows=[[spelt.get(cell, cell) for cell in row] for row in sheet.rows]) if spelt else sheet


def _inputs(sheets: Mapping[str, Sheet], record: Record) -> tuple[Sheet, ...]:
    """The copies of the input's sheets, and any that the engineer has added."""
    if lost := [name for name in record["inputs"] if name not in sheets]:
        raise InputError(f"This result workbook has lost its sheet {quoted(lost[0])}. Put it back. {_AGAIN}")
    ours = {*record["reports"], names.RECORD}
    return tuple(
        replace(sheet, kind=record["inputs"].get(name, "")) for name, sheet in sheets.items() if name not in ours
    )


def _whole_layers(sheets: Mapping[str, Sheet], record: Record) -> Sheet:
    """Past Excel's last row, the layers go on in Layers 2 and so on."""
    further = [name for name in record["reports"] if re.fullmatch(rf"{names.LAYERS} \d+", name)]
    if lost := [name for name in further if name not in sheets]:
        raise InputError(f"This result workbook has lost its sheet {quoted(lost[0])}. Put it back. {_AGAIN}")
    first = sheets[names.LAYERS]
    return replace(first, rows=[*first.rows, *(row for name in further for row in sheets[name].rows[1:])])


def _still_set(before: Mapping[str, Any], now: Mapping[str, Any]) -> dict[str, Any]:
    def field(name: str) -> str:
        match = field_named(str(name))
        return match.field.name if match else name

    again = set(map(field, now))
    return {name: value for name, value in before.items() if field(name) not in again}


def _table(lines: StoredSheet, ours: set[int], record: Record, own: OwnHeaders) -> SheetTable:
    """Each of the user's columns is read as it was the first time, unless it is new or --column names it."""
    waiting: dict[str, list[Mapping[str, Any] | None]] = {}
    for header, reading in record["columns"]:
        waiting.setdefault(" ".join(header.split()), []).append(reading)
    headings = []
    for index, header in enumerate(lines.headers):
        letter = column_letter(index)
        if index in ours:
            headings.append(Heading(index, "", None))
        elif waiting.get(header) and not own.ignored(header, letter):
            headings.append(_as_before(index, header, waiting[header].pop(0), own))
        else:
            headings.append(Heading(index, header, own.match((header,), letter)))
    sheet = _blanked(lines.sheet, ours)
    known = {number: key for number, key in lines.keys().items() if key}
    for heading in headings:
        if heading.match and heading.match.field.name == "tag":
            # A blank tag stands for the row's number, which must be that of the first run.
            for number, key in known.items():
                if is_blank(lines.cell(number, heading.index)):
                    sheet.rows[number - 1][heading.index] = key
    struck = set(map(str, record["struck"]))
    cells = {(number - 1, h.index): True for number, key in known.items() if key in struck for h in headings}
    sheet = replace(sheet, struck={**sheet.struck, **cells})
    return SheetTable(sheet, lines.top, lines.top, tuple(headings), frozenset(known))


def _as_before(index: int, header: str, before: Mapping[str, Any] | None, own: OwnHeaders) -> Heading:
    if not before:
        return Heading(index, header, None, Reading(own.units))
    unit, by_size = before.get("unit", ""), before.get("unit_by_size", False)
    match = Match(FIELDS[before["field"]], unit, before.get("rank", 0), before.get("end", ""))
    decimal, sizes, hint = (before.get(name, "") for name in ("decimal", "sizes", "size_hint"))
    return Heading(index, header, match, Reading(own.units, unit, decimal, sizes, by_size, hint))


def _blanked(sheet: Sheet, columns: set[int]) -> Sheet:
    rows = [[None if index in columns else cell for index, cell in enumerate(row)] for row in sheet.rows]
    return replace(sheet, rows=rows)


def _without_columns(study: Study, ours: set[int]) -> Study:
    def kept(items: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(item for index, item in enumerate(items) if index not in ours)

    rows = tuple(replace(row, cells=kept(row.cells)) for row in study.rows)
    return replace(study, columns=kept(study.columns), rows=rows)
