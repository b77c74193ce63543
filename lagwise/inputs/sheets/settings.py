"""The values that hold for many lines: --set, and the sheets Settings, Codes, Columns and Sweeps."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import CellError, Reading, as_text, is_empty, quoted, tidy
from lagwise.inputs.cells.purposes import code_key, usual_code
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.files.memory import as_cell
from lagwise.inputs.sheets.headers import Match, match_header
from lagwise.inputs.sheets.near_misses import near_miss
from lagwise.inputs.sheets.records import Record, records
from lagwise.materials.markets import currency_of
from lagwise.materials.names import nearest_names
from lagwise.study.book import Book
from lagwise.study.fields import FIELDS, SHEET_FIELDS
from lagwise.study.measures import Units
from lagwise.study.problems import Problem
from lagwise.study.study import SweepRow

_UNIT_SETTINGS = ("units", "currency", "region")


def field_named(name: str) -> Match | None:
    """The field that a name or alias stands for in Settings, --set or a sweep, with any unit in the name."""
    return match_header(name, "names")


def unknown_name(name: str) -> str:
    meant = near_miss(name, "names")
    nearest = [meant] if meant else nearest_names(name, tuple(FIELDS), 0.6)
    hint = f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else " The template lists the names."
    return f"{quoted(name)} is not a column or a setting.{hint}"


def read_settings(
    book: Book, forced: Mapping[str, Any], problems: list[Problem]
) -> tuple[Units, dict[str, Any], dict[str, Any]]:
    """The units, the Settings sheet and --set. The units are read first, since the rest is in them."""
    rows = list(records(book, "Settings", "name", Units(), problems))
    named = [(row, field_named(as_text(row.raw.get("name")))) for row in rows if "value" in row.raw]
    given = [(str(name), field_named(str(name)), as_cell(value)) for name, value in forced.items()]
    units = Units()
    settings: dict[str, Any] = {}
    overrides: dict[str, Any] = {}
    for first in (True, False):
        for row, match in named:
            if first == bool(match and match.field.name in _UNIT_SETTINGS):
                _read_row(row, match, units, settings)
        for name, match, value in given:
            if first == bool(match and match.field.name in _UNIT_SETTINGS):
                overrides |= _read_forced(name, match, value, units, problems)
        both = settings | overrides
        units = Units(both.get("units", "metric"), both.get("currency") or currency_of(both.get("region")))
    problems += [error for row in rows for error in row.errors]
    if len(units.currency) > 12:
        problems.append(Problem("error", "The currency is too long a name. Give its code, such as EUR.", "Settings"))
    return units, settings, overrides


def _read_row(row: Record, match: Match | None, units: Units, settings: dict[str, Any]) -> None:
    if match is None:
        row.say("warning", "name", f"This row was not used. {unknown_name(as_text(row.raw.get('name')))}")
        return
    field, unit = match.field, tidy(row.raw.get("unit"))
    unit = match.unit if is_empty(unit) else unit[1:-1] if unit[0] + unit[-1] in ("[]", "()") else unit
    if field.kind in ("size", "sizes"):
        unit = series_named(unit)
    value = row.parse("value", field, replace(row.readings["value"][1], units=units, unit=unit))
    if value is not None and field.name == "design temperature" and match.end:
        settings[field.name] = settings.get(field.name, ()) + value
    elif value is not None and settings.setdefault(field.name, value) != value:
        row.refuse("value", f"'{field.name}' is set twice, to different values. Keep one row.")


def _read_forced(name: str, match: Match | None, value: Any, units: Units, problems: list[Problem]) -> dict[str, Any]:
    if match is None:
        problems.append(Problem("error", f"--set: {unknown_name(name)}"))
        return {}
    warnings: list[str] = []
    try:
        parsed = parse_cell(match.field, value, Reading(units, match.unit), warnings)
        if parsed is None and value is not None:
            raise CellError("There is no value. Give one after the = sign.")
    except CellError as error:
        problems.append(Problem("error", f"--set {match.field.name}: {error}"))
        return {}
    problems += [Problem("warning", f"--set {match.field.name}: {warning}") for warning in warnings]
    return {} if parsed is None else {match.field.name: parsed}


def read_codes(book: Book, units: Units, problems: list[Problem]) -> dict[str, dict[str, Any]]:
    codes: dict[str, dict[str, Any]] = {}
    for row in records(book, "Codes", "code", units, problems):
        values = row.parsed()
        code = code_key(tidy(values.pop("code", "")))
        if "purpose" in values and usual_code(values["purpose"]) is None:
            row.say(
                "note",
                "purpose",
                "A purpose here that is not a usual code, such as H, P or N, is only a label.",
            )
            del values["purpose"]
        if not code:
            row.refuse("code", "The row has no code. Give it one, or delete the row.")
        elif codes.setdefault(code, values) != values:
            row.refuse("code", f"The code {quoted(code)} is given twice. Keep one row.")
        problems += row.errors
    return codes


def read_columns(book: Book, problems: list[Problem]) -> list[tuple[str, str, str, str]]:
    """Each header with the name for it, and the sheet and cell that say so."""
    return [
        (as_text(row.raw["header"]), as_text(row.raw["name"]), row.sheet, row.cell("name"))
        for row in records(book, "Columns", "header", Units(), problems)
        if row.raw.keys() >= {"header", "name"}
    ]


def read_sweeps(book: Book, problems: list[Problem]) -> tuple[SweepRow, ...]:
    names = tuple(SHEET_FIELDS["Sweeps"])
    return tuple(
        SweepRow(
            row.number,
            **{name: as_text(row.raw.get(name)) for name in names},
            cells={name: row.cell(name) for name in names},
        )
        for row in records(book, "Sweeps", "name", Units(), problems)
    )
