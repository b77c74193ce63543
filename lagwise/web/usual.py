"""The usual settings, for which the page has fields. They join the upload as one more sheet of settings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import as_text
from lagwise.inputs.lines.draft import setting
from lagwise.inputs.result_workbook.stored import is_stored
from lagwise.inputs.sheets.records import Record, records
from lagwise.inputs.sheets.settings import field_named, read_settings
from lagwise.materials.insulation import builtin_materials
from lagwise.materials.markets import cost_indices, currency_of
from lagwise.reports.text import counted
from lagwise.study.book import Book, Sheet, column_index
from lagwise.study.fields import FIELDS
from lagwise.study.measures import Units
from lagwise.study.problems import InputError, Problem
from lagwise.study.study import Study
from lagwise.web.form import label_of

SHEET = "Page settings"
_NAMES = (
    *("region", "price year", "energy price", "electricity price"),
    *("ambient", "wind", "humidity", "max surface temperature"),
    *("materials", "energy code", "practice"),
)


def layout() -> dict[str, Any]:
    """What the page's template needs."""
    years = tuple(map(str, sorted(cost_indices(), reverse=True)))
    return {
        "usual": [
            (FIELDS[name], label_of(FIELDS[name]), years if name == "price year" else FIELDS[name].choices)
            for name in _NAMES
        ],
        "currencies": {region: currency_of(region) for region in FIELDS["region"].choices},
        "materials": [material.name for material in builtin_materials()],
    }


def with_settings(book: Book, values: Mapping[str, str]) -> Book:
    """They take the place of the same rows of the file's Settings. Its lines' cells and its codes still win."""
    if not values:
        return book
    if is_stored(book):
        raise InputError('A result workbook keeps its own settings. To change one, use "set".')
    replaced = {_field_name(name) for name in values}
    cells = [(row.sheet, row.number, row.letters["value"]) for name, row in _own_rows(book) if name in replaced]
    sheets = [_without(sheet, [cell[1:] for cell in cells if cell[0] == sheet.name]) for sheet in book.sheets]
    added = Sheet(SHEET, [["name", "value"], *map(list, values.items())], kind="Settings")
    return replace(book, sheets=(*sheets, added))


def where_it_has_none(book: Book, values: Mapping[str, str]) -> Book:
    """For the earlier of two revisions, whose own settings are part of what is compared."""
    own = {name for name, _ in _own_rows(book)}
    lacking = {name: value for name, value in values.items() if _field_name(name) not in own}
    return book if is_stored(book) else with_settings(book, lacking)


def of_fields(problems: Sequence[Problem], values: Mapping[str, str]) -> list[dict[str, str | None]]:
    """Those that are about these settings, each with its field."""
    by_row = dict(enumerate(values, 2))
    return [
        {"level": problem.level, "message": problem.message, "field": by_row.get(next(iter(problem.rows), 0))}
        for problem in problems
        if problem.sheet == SHEET
    ]


def shown(book: Book, forced: Mapping[str, str], values: Mapping[str, str], study: Study | None) -> dict[str, Any]:
    """For each field its unit, and what holds while it is blank. `book` is as it was uploaded."""
    if is_stored(book):
        return {"fields": None}
    own_units, own, overrides = read_settings(book, forced, [])
    units = study.units if study else read_settings(with_settings(book, values), forced, [])[0]
    named = not {"currency", "region"}.isdisjoint(own | overrides)
    priced = {*own, *(column.field for column in (study.columns if study else ()) if column.field)}
    has_bare_prices = not named and (
        any(FIELDS[name].is_price for name in priced)
        or any(records(book, "Prices", "material", units, []))
        or any("price" in row.raw for row in records(book, "Materials", "name", units, []))
    )

    def field(name: str) -> dict[str, Any]:
        declared, measure = FIELDS[name], FIELDS[name].measure
        default = setting(study, name) if study and name not in values else declared.default
        blank = (own | overrides).get(name, default)
        lines = sum(name in row.values for row in study.rows) if study else 0
        remarks = ["The file's own"] * (name in own and name not in values)
        remarks += [f"The file has {declared.text(own[name], units)}"] if name in own and name in values else []
        remarks += [f"Not on {counted(lines, 'line')} with {'its' if lines == 1 else 'their'} own"] * bool(lines)
        if name == "region" and has_bare_prices and units.currency != own_units.currency:
            remarks.append(f"The file's own prices now count as {units.currency}")
        label = declared.unit_label(units)
        text = declared.derived or "none" if blank is None else declared.text(blank, units)
        return {
            "unit": {**vars(units.unit(measure)), "label": label} if label else None,
            "is_price": declared.is_price,
            "blank": text.removesuffix(f" {label}"),
            "given": name in own or name in overrides,
            "remark": "Overruled for every line" if name in overrides else ". ".join(remarks),
        }

    return {
        "fields": {name: field(name) for name in _NAMES},
        "currency": units.currency,
        "own_currency": own_units.currency if named else None,
        "has_bare_prices": has_bare_prices,
    }


def _field_name(name: str) -> str:
    return match.field.name if (match := field_named(name)) else name


def _own_rows(book: Book) -> Iterator[tuple[str, Record]]:
    for row in records(book, "Settings", "name", Units(), []):
        if "value" in row.raw:
            yield _field_name(as_text(row.raw.get("name"))), row


def _without(sheet: Sheet, cells: list[tuple[int, str]]) -> Sheet:
    if not cells:
        return sheet
    rows = [list(row) for row in sheet.rows]
    for number, letter in cells:
        rows[number - 1][column_index(letter)] = None
    return replace(sheet, rows=rows)
