"""From a file, a DataFrame or a mapping of sheets to a Study."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import quoted
from lagwise.inputs.cells.material_names import unknown_names
from lagwise.inputs.cells.purposes import code_reading
from lagwise.inputs.files.load import load
from lagwise.inputs.files.memory import as_cell
from lagwise.inputs.lines.resolve import resolve_row
from lagwise.inputs.lines.rules import unused_rules
from lagwise.inputs.lists.choosing import SheetNames, find_lines, sheet_names
from lagwise.inputs.lists.continuation import Part
from lagwise.inputs.lists.joining import read_parts, read_side_by_side
from lagwise.inputs.lists.layered import with_layers
from lagwise.inputs.lists.repeats import counted_once, refuse_revisions
from lagwise.inputs.prices.fitting import with_fit
from lagwise.inputs.prices.market import read_market
from lagwise.inputs.result_workbook.filled import without_answers
from lagwise.inputs.result_workbook.stored import is_stored, read_stored, without_results
from lagwise.inputs.sheets.catalog import is_catalog, read_materials
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.layers import BuildUp, LayerReader, tag_key
from lagwise.inputs.sheets.prices import quotes_by_size, read_prices, with_filled_request
from lagwise.inputs.sheets.records import SIDE_SHEETS, kind_of
from lagwise.inputs.sheets.rules import with_rules
from lagwise.inputs.sheets.settings import read_codes, read_columns, read_settings, read_sweeps
from lagwise.inputs.sheets.table import SheetTable
from lagwise.materials.insulation import builtin_materials
from lagwise.study.book import Book
from lagwise.study.fields import FIELDS
from lagwise.study.pricing import Pricing
from lagwise.study.problems import InputError, Problem, merged
from lagwise.study.study import RATING_COMMANDS, Command, Row, Study, Typed

# Groups of fields that only one command reads.
_COMMAND_GROUPS = {"Transient": "transient", "Plan": "plan", "Table": "table", "Sweep": "sweep"}


@contextmanager
def _without_collections() -> Iterator[None]:
    """A long list makes millions of objects that all stay in use, and Python's collector would keep walking them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collections()
def read_study(
    source: Any,
    command: Command,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: SheetNames = None,
) -> Study:
    """`settings` is --set, and `columns` gives a field's name for a header. Raises InputError."""
    return read_book(load(source), command, settings=settings, columns=columns, sheet=sheet)


def read_book(
    book: Book,
    command: Command,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: SheetNames = None,
) -> Study:
    """As `read_study`, of sheets that are already loaded."""
    book = with_filled_request(book)
    if is_stored(book):
        return read_stored(book, command, interpret, settings or {}, columns, sheet_names(sheet))
    book = without_answers(without_results(book, command), command in RATING_COMMANDS)
    return interpret(book, command, settings=settings, columns=columns, sheet=sheet)


def read_catalog(source: Any, settings: Mapping[str, Any] | None = None) -> Study:
    """A file's materials, rules and settings, for which it needs no lines. Raises InputError."""
    book = load(source)
    if is_stored(book):
        return read_stored(book, "design", interpret, settings or {}, None, ())
    if len(book.sheets) == 1 and is_catalog(book.sheets[0]):
        book = replace(book, sheets=(replace(book.sheets[0], kind="Materials"),))
    problems = list(book.problems)
    study, errors = _shared_parts(book, "design", settings or {}, {}, problems)
    build_ups = LayerReader(study.catalog, study.broken_materials).read(book, study.units, [])
    study = with_rules(study, book, _labels(build_ups), problems, errors)
    if not any(kind_of(sheet) == "Materials" for sheet in book.sheets):
        problems.append(Problem("note", "The file has no sheet Materials, so these are the built-in ones."))
    problems = [*problems, *errors]
    if any(problem.level == "error" for problem in problems):
        raise InputError(merged(problems))
    return replace(study, problems=merged(problems))


def interpret(
    book: Book,
    command: Command,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: SheetNames = None,
    lines: Callable[[OwnHeaders], SheetTable] | None = None,
    chosen_by: Command | None = None,
    made_with: Mapping[str, str] | None = None,
    origins: Mapping[int, str] | None = None,
) -> Study:
    """The study that these sheets describe. A result workbook gives its own `lines`, `chosen_by` and `made_with`,
    and the `origins` of its rows if they came from several sheets.

    An error in a line, its layers or a material marks only the lines that it touches. An error in what
    all lines share raises InputError, with every problem that was found.
    """
    problems = list(book.problems)
    study, local = _shared_parts(book, command, settings or {}, made_with or {}, problems)
    side_sheets = tuple(sheet for sheet in book.sheets if kind_of(sheet) in SIDE_SHEETS)
    forced = {str(name): as_cell(value) for name, value in (settings or {}).items()}
    typed = replace(study.typed, sheets=side_sheets, forced=forced, chosen_by=chosen_by, origins=origins or {})
    study = replace(study, typed=typed)
    layer_reader = LayerReader(study.catalog, study.broken_materials)
    build_ups = layer_reader.read(book, study.units, problems)
    study = with_rules(study, book, _labels(build_ups), problems, local)
    named = read_columns(book, problems) + [(str(h), str(name or ""), "", "") for h, name in (columns or {}).items()]
    own = OwnHeaders(named, study.units, problems)
    parts = [Part(lines(own))] if lines else find_lines(book, own, sheet_names(sheet), problems)
    headed, tags = [part for part in parts if part.table.fields], {tag_key(tag) for tag in build_ups}
    rows: list[Row] = []
    if headed:
        extents = {} if lines else {name: one for part in headed for name, one in part.extents().items()}
        typed = replace(study.typed, checksum=book.checksum, extents=extents)
        study = replace(study, layer_origins=layer_reader.origins, typed=typed)
        if origins:
            study, rows = read_side_by_side(parts[0].table, study, own, tags, problems)
        else:
            study, rows = read_parts(headed, study, own, tags, problems)
        problems += own.missing(part.table for part in headed)
    if study.list_sheets and not sheet:
        refuse_revisions(rows)
    if study.list_sheets or origins:
        rows = counted_once(study, rows, local)
    problems += [_no_lines(part.table) for part in parts if not part.table.fields and part.table.body()[0]]
    if not rows and command != "table" and all(part.table.fields or not part.table.body()[0] for part in parts):
        problems.append(_no_lines(parts[0].table if parts else None))
    unusable = any(problem.level == "error" for problem in problems)
    rows = _resolved(study, with_layers(rows, build_ups, local), local)
    problems = [*problems, *local, *_for_other_commands(study, rows), *unused_rules(study, rows)]
    if unusable:
        raise InputError(merged(problems))
    return replace(study, rows=tuple(rows), code_readings=_code_readings(study, rows), problems=merged(problems))


def _shared_parts(
    book: Book, command: Command, forced: Mapping[str, Any], made_with: Mapping[str, str], problems: list[Problem]
) -> tuple[Study, list[Problem]]:
    """The study without its lines, and the errors of its Materials sheet."""
    units, settings, overrides = read_settings(book, forced, problems)
    recorded = frozenset(made_with.keys() - settings.keys())
    settings = {**made_with, **settings}
    edition = int((settings | overrides).get("catalog", FIELDS["catalog"].default))
    market = read_market(settings | overrides, edition, units.currency, problems)
    catalog, broken, errors = read_materials(book, units, builtin_materials(market.factor, edition), problems)
    quotes = read_prices(book, units, catalog, broken, problems)
    study = Study(
        name=book.name,
        path=book.path,
        command=command,
        sheet="Lines",
        units=units,
        columns=(),
        rows=(),
        settings=settings,
        overrides=overrides,
        codes=read_codes(book, units, problems),
        code_readings={},
        catalog=catalog,
        quotes=quotes_by_size(quotes),
        pricing=Pricing(market, quotes),
        sweeps=read_sweeps(book, problems),
        problems=(),
        broken_materials=broken,
        typed=Typed(recorded=recorded),
        edition=edition,
    )
    problems += [Problem("error", f"--set {message}") for message in unknown_names(study, overrides)]
    problems += [Problem("error", message, "Settings") for message in unknown_names(study, settings)]
    return with_fit(study, problems), errors


def _labels(build_ups: Mapping[str, BuildUp]) -> set[str]:
    """The names of the materials on the Layers sheet."""
    materials = {layer.material for build_up in build_ups.values() for layer in build_up.layers if layer.material}
    return {part.name for material in materials for part, _ in material.parts or [(material, 1)]}


def _no_lines(table: SheetTable | None) -> Problem:
    if table is None:
        return Problem(
            "error", "There is no list of lines. Add a sheet Lines with headers such as size and temperature."
        )
    place = (table.sheet.name, f"A{table.top + 1}")
    if table.fields:
        return Problem("error", "There are no lines under the header. Add a row for each thing to insulate.", *place)
    headers = ", ".join(quoted(heading.text) for heading in table.headings[:20] if heading.text)
    return Problem(
        "error",
        f"No header was recognised among {headers or 'these cells'}. The list needs columns such as size and "
        'temperature. Rename yours, or say what they are with --column "HEADER=temperature".',
        *place,
    )


def _resolved(study: Study, rows: list[Row], problems: list[Problem]) -> list[Row]:
    """The rows with their lines. What a missing column causes is said once, with its rows."""
    headed = {sheet for sheet, row in {row.sheet: row for row in rows}.items() if study.has_column(row, "temperature")}
    lacking: dict[tuple[str, str], list[Problem]] = {}
    resolved = []
    for row in rows:
        row, found = resolve_row(study, row)
        resolved.append(row)
        for problem in found:
            if problem.level == "error" and row.sheet not in headed and problem.field == "temperature":
                lacking.setdefault((row.sheet, problem.message), []).append(problem)
            else:
                problems.append(problem)
    for (_, message), group in lacking.items():
        hint = ' No column was recognised as it: name one with --column "HEADER=temperature".'
        numbers, option = tuple(p.rows[0] for p in group), '--column "HEADER=temperature"'
        problems.append(replace(group[0], message=message + hint, rows=numbers, option=option))
    return resolved


def _for_other_commands(study: Study, rows: list[Row]) -> list[Problem]:
    given = set().union(study.settings, study.overrides, *(row.values for row in rows))
    return [
        Problem("warning" if group == "Plan" else "note", f"Only {command} uses {', '.join(map(repr, names))}.")
        for group, command in _COMMAND_GROUPS.items()
        if command != study.command
        if (names := [name for name, field in FIELDS.items() if field.group == group and name in given])
    ]


def _code_readings(study: Study, rows: list[Row]) -> dict[str, str]:
    forced, usual = study.overrides.get("purpose"), study.settings.get("purpose")
    codes = dict.fromkeys(forced or row.values.get("purpose") or usual for row in rows)
    return {code: code_reading(code, study.codes, study.settings, study.units) for code in codes if code}
