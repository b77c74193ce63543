"""The options that would answer the most rows. Each is tried on the invalid rows, so that its count is true."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from lagwise.inputs.cells.cells import CellError, Reading
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.lines.resolve import resolve_row
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import Problem, Remedy
from lagwise.study.study import RATING_COMMANDS, Column, Row, Study

_MOST = 5
_UNITS = {"size": ("DN", "NPS"), "thickness": ("mm", "in")}
# Without one of these, a line is not the same line, or not held to the same limits.
_INDISPENSABLE = (
    *("tag", "shape", "size", "outer diameter", "temperature", "design temperature", "steam pressure"),
    *("purpose", "tracing", "hold temperature", "energy code", "fluid"),
)
# What a list may leave to one value for all: a value to try, and how the option shows it.
_LACKING: Mapping[str, tuple[Any, str]] = {
    "insulation": (("stone wool",), "MATERIAL"),
    "thickness": ((0.05,), "THICKNESS"),
    "hold temperature": (50.0, "TEMPERATURE"),
}


def remedies(study: Study | None, problems: Iterable[Problem]) -> list[Remedy]:
    """Those that make invalid rows valid, the best first; then those that the problems themselves name."""
    invalid = [row for row in study.rows if row.status == "invalid"] if study else []
    tried = [*_of_columns(study, invalid), *_of_lacking(study, invalid)] if study and invalid else []
    found = sorted((remedy for remedy in tried if remedy.rows), key=lambda remedy: -remedy.rows)[:_MOST]
    named: dict[str, list[Problem]] = {}
    for problem in problems:
        if problem.option and problem.level != "note" and all(problem.option != one.option for one in found):
            named.setdefault(problem.option, []).append(problem)
    for option, group in named.items():
        count = len({(problem.sheet, row) for problem in group for row in problem.rows})
        where = "!".join(filter(None, (group[0].sheet, group[0].cell)))
        effect = f"settles the {group[0].level}{f' at {where}' * bool(where)}, if it is what you mean"
        found.append(Remedy(option, count, effect, "HEADER" not in option))
    return found[: 2 * _MOST]


def _answered(study: Study, rows: Iterable[Row]) -> int:
    return sum(resolve_row(study, row)[0].status != "invalid" for row in rows)


def _with(row: Row, name: str, value: Any) -> Row:
    values = {key: old for key, old in row.values.items() if key != name} | ({} if value is None else {name: value})
    return replace(row, values=values, faults={key: fault for key, fault in row.faults.items() if key != name})


def _of_columns(study: Study, invalid: Sequence[Row]) -> Iterator[Remedy]:
    headers = Counter(column.header.casefold() for column in study.columns)
    for place, column in enumerate(study.columns):
        if (name := column.field) is None or not (rows := [row for row in invalid if row.cells[place] is not None]):
            continue
        plain = column.header and column.header.isprintable() and not set(column.header) & set('"=$`%!')
        if not (plain and (headers[column.header.casefold()] == 1 or study.list_sheets)):
            if len({sheet.letters[place] for sheet in study.list_sheets}) > 1:
                continue
            column = replace(column, header=f"column {column.letter}")
        for unit in _UNITS.get(name, ()):
            count = _answered(study, _in_unit(study, column, place, unit, [r for r in rows if name in r.faults]))
            yield Remedy(f'--column "{column.header}={name} [{unit}]"', count, f"reads its bare numbers as {unit}")
        is_rated = study.command in RATING_COMMANDS and name in ("insulation", "thickness")
        if name not in _INDISPENSABLE and LINE_FIELDS[name].group != "Limits" and not is_rated:
            count = _answered(study, (_with(row, name, None) for row in rows))
            yield Remedy(f'--column "{column.header}=ignore"', count, f"reads no '{name}' from the list, on any line")


def _in_unit(study: Study, column: Column, place: int, unit: str, rows: Sequence[Row]) -> list[Row]:
    """The rows that this unit lets be read; none where it would change a cell that is read already."""
    name, decimal = column.field or "", (column.reading or {}).get("decimal", "")

    @cache
    def parsed(cell: Any) -> Any:
        try:
            return parse_cell(LINE_FIELDS[name], cell, Reading(study.units, unit, decimal), [])
        except CellError:
            return None

    read = (row for row in study.rows if name in row.values and row.cells[place] is not None)
    if not rows or any(parsed(row.cells[place]) != row.values[name] for row in read):
        return []
    return [_with(row, name, value) for row in rows if (value := parsed(row.cells[place])) is not None]


def _of_lacking(study: Study, invalid: Sequence[Row]) -> Iterator[Remedy]:
    for name, (value, shown) in _LACKING.items():
        rows = (_with(row, name, value) for row in invalid if name not in row.values and name not in row.faults)
        count = _answered(study, rows)
        # --set would also replace the values that other lines have.
        if any(name in row.values for row in study.rows):
            yield Remedy(f"{name} = {shown}, on a Settings sheet", count, "serves each line that has none", False)
        else:
            yield Remedy(f'--set "{name}={shown}"', count, "gives that to every line", False)
