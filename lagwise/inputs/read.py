"""From a file, a DataFrame or a mapping of sheets to a Study."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import quoted
from lagwise.inputs.cells.material_names import unknown_names
from lagwise.inputs.cells.purposes import code_reading
from lagwise.inputs.files.load import load
from lagwise.inputs.files.memory import as_cell
from lagwise.inputs.lines.resolve import resolve_row
from lagwise.inputs.lines.rules import unused_rules
from lagwise.inputs.prices.fitting import with_fit
from lagwise.inputs.prices.market import read_market
from lagwise.inputs.result_workbook.stored import is_stored, read_stored, without_results
from lagwise.inputs.sheets.catalog import is_catalog, read_materials
from lagwise.inputs.sheets.finding import OwnHeaders, find_lines
from lagwise.inputs.sheets.layers import BuildUp, LayerReader, tag_key
from lagwise.inputs.sheets.lines import read_lines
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
from lagwise.study.study import Command, Row, Study, Typed

# Groups of fields that only one command reads.
_COMMAND_GROUPS = {"Transient": "transient", "Plan": "plan", "Table": "table", "Sweep": "sweep"}


def read_study(
    source: Any,
    command: Command,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Study:
    """`settings` is --set, and `columns` gives a field's name for a header. Raises InputError."""
    return read_book(load(source), command, settings=settings, columns=columns, sheet=sheet)


def read_book(
    book: Book,
    command: Command,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Study:
    """As `read_study`, of sheets that are already loaded."""
    book = with_filled_request(book)
    if is_stored(book):
        return read_stored(book, command, interpret, settings or {}, columns, sheet)
    return interpret(without_results(book, command), command, settings=settings, columns=columns, sheet=sheet)


def read_catalog(source: Any, settings: Mapping[str, Any] | None = None) -> Study:
    """A file's materials, rules and settings, for which it needs no lines. Raises InputError."""
    book = load(source)
    if is_stored(book):
        return read_stored(book, "design", interpret, settings or {}, None, None)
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
    sheet: str | None = None,
    lines: Callable[[OwnHeaders], SheetTable] | None = None,
    chosen_by: Command | None = None,
    made_with: Mapping[str, str] | None = None,
) -> Study:
    """The study that these sheets describe. A result workbook gives its own `lines`, `chosen_by` and `made_with`.

    An error in a line, its layers or a material marks only the lines that it touches. An error in what
    all lines share raises InputError, with every problem that was found.
    """
    problems = list(book.problems)
    study, local = _shared_parts(book, command, settings or {}, made_with or {}, problems)
    side_sheets = tuple(sheet for sheet in book.sheets if kind_of(sheet) in SIDE_SHEETS)
    forced = {str(name): as_cell(value) for name, value in (settings or {}).items()}
    study = replace(study, typed=replace(study.typed, sheets=side_sheets, forced=forced, chosen_by=chosen_by))
    layer_reader = LayerReader(study.catalog, study.broken_materials)
    build_ups = layer_reader.read(book, study.units, problems)
    study = with_rules(study, book, _labels(build_ups), problems, local)
    named = read_columns(book, problems) + [(str(h), str(name or ""), "", "") for h, name in (columns or {}).items()]
    own = OwnHeaders(named, study.units, problems)
    table = lines(own) if lines else find_lines(book, own, sheet, problems)
    rows: list[Row] = []
    if table is not None and table.fields:
        found, rows = read_lines(table, study, own, {tag_key(tag) for tag in build_ups}, problems)
        study = replace(study, sheet=table.sheet.name, columns=found, layer_origins=layer_reader.origins)
        problems += own.missing(table)
    if not rows and (command != "table" or (table and table.body()[0] and not table.fields)):
        problems.append(_no_lines(table))
    unusable = any(problem.level == "error" for problem in problems)
    rows = _resolved(study, _with_layers(rows, build_ups, local), local)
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


def _with_layers(rows: list[Row], build_ups: Mapping[str, BuildUp], problems: list[Problem]) -> list[Row]:
    """Gives each line its rows of the Layers sheet. A tag's case and spacing count only if they must."""
    places: dict[str, list[int]] = {}
    for place, row in enumerate(rows if build_ups else ()):
        if not row.deleted:
            places.setdefault(tag_key(row.tag), []).append(place)
    for tag, build_up in build_ups.items():
        alike = places.get(tag_key(tag), [])
        found = [place for place in alike if rows[place].tag == tag] or alike
        first = build_up.first
        if len(found) > 1:
            first.refuse("tag", f"Several lines have the tag {quoted(tag)}. Give each its own, since Layers uses it.")
        elif not found:
            first.say(
                "warning",
                "tag",
                f"No line has the tag {quoted(tag)}, so its layers were not used. Correct it.",
            )
        elif rows[found[0]].layers:
            first.refuse("tag", f"The tag {quoted(tag)} is spelled in two ways here. Use one.")
        errors = build_up.errors or first.errors
        problems += errors
        for place in found:
            faults = {**rows[place].faults, "layers": errors[0]} if errors else rows[place].faults
            rows[place] = replace(rows[place], layers=build_up.layers, faults=faults)
    return rows


def _resolved(study: Study, rows: list[Row], problems: list[Problem]) -> list[Row]:
    """The rows with their lines. What a missing column causes is said once, with its rows."""
    present = {column.field for column in study.columns}
    lacking: dict[str, list[Problem]] = {}
    resolved = []
    for row in rows:
        row, found = resolve_row(study, row)
        resolved.append(row)
        for problem in found:
            if problem.level == "error" and "temperature" not in present and "no temperature yet" in problem.message:
                lacking.setdefault(problem.message, []).append(problem)
            else:
                problems.append(problem)
    for message, group in lacking.items():
        hint = ' No column was recognised as it: name one with --column "HEADER=temperature".'
        problems.append(replace(group[0], message=message + hint, rows=tuple(p.rows[0] for p in group)))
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
