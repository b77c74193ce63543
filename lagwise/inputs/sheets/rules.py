"""The Rules sheet: a firm's own insulation specification."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells import rule_cells
from lagwise.inputs.cells.cells import CellError, quoted
from lagwise.inputs.cells.material_names import look_up
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.sheets.header_words import words
from lagwise.inputs.sheets.headers import match_stacked
from lagwise.inputs.sheets.near_misses import near_miss
from lagwise.inputs.sheets.records import Record, kind_of, table_records
from lagwise.inputs.sheets.table import Heading, SheetTable, find_table, is_blank
from lagwise.materials.names import name_key
from lagwise.materials.rules import CLASSES, Rule
from lagwise.study.book import Book
from lagwise.study.fields import FIELDS, RULE_DEMANDS
from lagwise.study.problems import Problem
from lagwise.study.study import Study

MAX_RULES = 200
_WORD_LISTS = ("shape", "orientation", "fluid", "purpose", "tracing")
_MATERIAL_LISTS = ("material", "not backed by")
_PLURALS = {name: f"{name}s" for name in ("material", *_WORD_LISTS)}
_ORIENTATIONS = {
    "pipe": {"horizontal", "vertical"},
    "wall": {"vertical", "up", "down"},
    "tank": {"vertical"},
    "sphere": {"horizontal", "vertical"},
}
# A column with only these words in its header cannot hold a condition or a demand.
_REMARKS = words("note notes remark remarks comment comments description id number item rule rev revision date")
# Widens a range that has no width, so that it holds its one value.
_HAIR = 1e-6


def with_rules(
    study: Study, book: Book, labels: Collection[str], problems: list[Problem], errors: list[Problem]
) -> Study:
    """The study with its own rules. One that cannot be read is kept as broken, for the lines that it may apply to.

    `labels` are the names of the Layers sheet's materials. `errors` receives those that leave the file usable.
    """
    rules: list[Rule] = []
    broken: list[tuple[Rule, Problem]] = []
    for row in _rows(book, study, problems):
        if len(rules) + len(broken) == MAX_RULES:
            message = f"There are more than {MAX_RULES} rules, which is the limit. Join some, with ; in their lists."
            problems.append(Problem("error", message, row.sheet, row.cell("")))
            break
        rule = _rule(row, study, labels) if row.errors or not row.raw.keys().isdisjoint(RULE_DEMANDS) else Rule()
        if row.errors:
            broken.append((rule, row.errors[0]))
            errors += row.errors
        elif not rule.demands:
            lifts = " A 'yes' lifts no built-in rule: name the material on the line, or set practice to none."
            said_yes = lifts if row.raw.keys() & {"allowed", "first layer"} else ""
            row.say(
                "warning", "allowed", f"This row asks for nothing. Fill in one of {', '.join(RULE_DEMANDS)}.{said_yes}"
            )
        else:
            rules.append(rule)
            _check_possible(row, rule)
    return replace(study, rules=tuple(rules), broken_rules=tuple(broken))


def _rows(book: Book, study: Study, problems: list[Problem]) -> Iterator[Record]:
    units = study.units
    for sheet in (sheet for sheet in book.sheets if kind_of(sheet) == "Rules"):
        table = find_table(
            sheet, lambda parts, _: match_stacked(parts, "Rules", units.currency), at_top=book.path is None, plain=True
        )
        if table is None or not table.headings:
            continue
        if table.fields <= {"reason", "source"}:  # a sheet of prose that happens to have this name
            message = "This sheet was not used. Rules need the template's columns, such as material and allowed."
            problems.append(Problem("warning", message, sheet.name, f"A{table.top + 1}"))
            continue
        rows = {row.number: row for row in table_records(table, "Rules", units, problems)}
        unknown = _unknown_columns(table)
        for number, cells in zip(*table.body(), strict=True):
            row = rows.get(number) or Record(sheet.name, number, {"": "A"}, {}, {}, problems)
            for heading in unknown:
                if not is_blank(cells[heading.index]):
                    row.errors.append(_unread_cell(sheet.name, heading, number))
            if row.raw or row.errors:
                yield row


def _unknown_columns(table: SheetTable) -> list[Heading]:
    """Those that are not read, and yet may be part of a rule."""
    first = {h.match.field.name: h.index for h in reversed(table.headings) if h.match}
    return [
        heading
        for heading in table.headings
        if heading.index not in first.values()
        and not (heading.match.field.name in ("reason", "source") if heading.match else words(heading.text) <= _REMARKS)
    ]


def _unread_cell(sheet: str, heading: Heading, number: int) -> Problem:
    meant = None if heading.match else near_miss(heading.text, "Rules")
    remedy = f"Name it {repr(meant) if meant else 'as in the template'}, or 'note' if it holds only remarks."
    message = f"The column {quoted(heading.text)} is not read, so this rule is not whole. {remedy}"
    return Problem("error", message, sheet, f"{heading.letter}{number}", (number,))


def _rule(row: Record, study: Study, labels: Collection[str]) -> Rule:
    """Without the cells that cannot be read, so that a broken rule covers every line that it may have meant."""
    values: dict[str, Any] = {}
    for name in row.raw:
        warnings: list[str] = []
        try:
            if (value := _value(row, name, warnings)) is not None:
                values[name] = _material_names(value, study, labels) if name in _MATERIAL_LISTS else value
        except CellError as error:
            row.refuse(name, f"{name}: {error}")
        for warning in warnings:
            row.say("warning", name, f"{name}: {warning}")
    for low, high in (("from temperature", "to temperature"), ("from diameter", "to diameter")):
        if low in values and high in values and values[low] >= values[high]:
            row.refuse(low, f"This rule can never apply: '{low}' is not below '{high}'. Correct one of them.")
            values[low], values[high] = values[high] - _HAIR, values[low]
    if "yes" in values.get("tracing", ()):
        values["tracing"] = tuple(
            kind for kind in FIELDS["tracing"].choices if kind != "none" or kind in values["tracing"]
        )
    named = {_PLURALS.get(name, name.replace(" ", "_")): value for name, value in values.items()}
    return Rule(**named, place=f"{row.sheet} row {row.number}")


def _value(row: Record, name: str, warnings: list[str]) -> Any:
    (field, reading), cell = row.readings[name], row.raw[name]
    if name in _WORD_LISTS:
        return rule_cells.word_list(field, cell)
    if name == "allowed":
        return rule_cells.allowed(field, cell, reading, warnings)
    if name.endswith("diameter"):
        return rule_cells.diameter(field, cell, reading, warnings)
    value = parse_cell(field, cell, reading, warnings)
    if name == "material" and value and [text.lower() for text in value] in (["any"], ["all"]):
        return None
    return value


def _material_names(typed: tuple[str, ...], study: Study, labels: Collection[str]) -> tuple[str, ...]:
    """Classes, and the catalog's own name for each alias. A label of the Layers sheet counts as a name."""
    names = []
    for text in typed:
        if text.lower() in CLASSES:
            names.append(text.lower())
            continue
        label = next((label for label in labels if name_key(label) == name_key(text)), None)
        names += [label] if label else []
        try:
            names += [material.name for material in look_up(study, (text,))]
        except CellError:
            if not label:
                raise
    return tuple(dict.fromkeys(names))


def _check_possible(row: Record, rule: Rule) -> None:
    shapes = rule.shapes or tuple(_ORIENTATIONS)
    if rule.orientations:
        shapes = tuple(shape for shape in shapes if _ORIENTATIONS[shape].intersection(rule.orientations))
    if not shapes:
        cause = f"a {' or a '.join(rule.shapes)} is never {' or '.join(map(repr, rule.orientations))}"
        row.say("warning", "orientation", f"This rule can never apply: {cause}. Correct its shape or orientation.")
    elif set(shapes) == {"wall"} and (rule.from_diameter, rule.to_diameter) != (None, None):
        end = "to diameter" if rule.from_diameter is None else "from diameter"
        row.say("warning", end, "This rule can never apply: a wall has no diameter. Clear the cell.")
