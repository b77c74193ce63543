"""From a row's values to its Line: --set, the cell, the purpose code, Settings, then the default."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, fields, replace
from typing import Any, Literal, TypeVar

from lagwise.inputs.cells.cells import is_empty, is_undecided, quoted, tidy
from lagwise.inputs.cells.purposes import SKIP
from lagwise.inputs.cells.values import AMBIENT, CellError, parse_value
from lagwise.inputs.lines.build_up import build_up
from lagwise.inputs.lines.cold_service import cold_service
from lagwise.inputs.lines.draft import Draft, Origin, setting
from lagwise.inputs.lines.energy import energy
from lagwise.inputs.lines.energy_codes import energy_code
from lagwise.inputs.lines.geometry import geometry
from lagwise.inputs.lines.limits import limits_and_prices
from lagwise.inputs.lines.oversize import oversize
from lagwise.inputs.lines.process import is_traced, process
from lagwise.inputs.lines.rules import rules_in_force
from lagwise.inputs.lines.surroundings import event, surroundings
from lagwise.inputs.lines.survey import MEASURED, OF_THE_SURVEY, prepare_survey, surveyed
from lagwise.inputs.lines.unlikely import doubt_unlikely
from lagwise.optimizer.line import LayerSpec, Line
from lagwise.study.fields import FIELDS, LINE_FIELDS
from lagwise.study.problems import Problem
from lagwise.study.study import Row, Study

__all__ = ["CellError", "effective_value", "make_row", "parse_value", "resolve_row", "setting"]

# An attribute of Line that no step fills takes the value of the field of its name, as it is.
_SAME_NAME = {one.name: name for one in fields(Line) if (name := one.name.replace("_", " ")) in LINE_FIELDS}
_DEFAULTS = {one.name: one.default for one in fields(Line) if one.default is not MISSING}
_Frozen = TypeVar("_Frozen", Line, Row)
_MAKES_A_LINE = ("size", "outer diameter", "inner diameter", "temperature", "steam pressure")
# Fields whose default, or whose meaning, is settled only in the Line.
_SETTLED = {
    name: name.replace(" ", "_")
    for name in (
        *(
            "temperature",
            "outer diameter",
            "orientation",
            "touch ambient",
            "condensation ambient",
            "emissivity",
        ),
        *("retrofit", "oversize", "stock", "co2 factor", "initial temperature", "max heat loss"),
    )
} | {"design temperature": "design_temperatures"}


def resolve_row(study: Study, row: Row, changes: Mapping[str, Any] | None = None) -> tuple[Row, list[Problem]]:
    """The row with its line built again. `changes` are parsed values by field name, and act like --set."""
    draft = Draft(study, row, changes)
    if reason := _why_skipped(draft):
        return _with(row, None, "skipped", reason), draft.problems
    draft.errors += [_of_field(fault, name) for name, fault in row.faults.items() if name not in draft.sources[0]]
    if draft.code is None:
        message = (
            f"The purpose code {quoted(draft.purpose)} is not known, so its lines get the defaults. "
            "Say what it stands for on a Codes sheet."
        )
        unknown = study.problem("warning", message, row, "purpose")
        draft.problems.append(replace(unknown, kind="unknown purpose", far_reaching=True))
    parts: dict[str, Any] = {"named_wall_material": draft.given.get("wall material")}
    parts |= geometry(draft)
    shape, diameter = parts["shape"], parts["outer_diameter"]
    parts |= process(draft)
    parts |= surroundings(draft, shape, parts["orientation"], diameter, parts["temperature"])
    parts |= cold_service(draft, parts)
    parts |= limits_and_prices(draft, shape, parts["size"], diameter)
    prepare_survey(draft)
    parts |= energy(draft, parts["temperature"], parts["superheat"])
    parts |= build_up(draft)
    parts |= event(draft)
    parts |= energy_code(draft)
    parts |= oversize(draft, shape, parts["size"], diameter)
    parts |= rules_in_force(draft, parts)
    doubt_unlikely(draft)
    if not draft.errors:
        for attribute in _SAME_NAME.keys() - parts.keys():
            parts[attribute] = draft.values[_SAME_NAME[attribute]]
        line = _made(Line, _DEFAULTS | parts)
        if MEASURED in draft.given:
            line = _surveyed(draft, line, changes or {})
    if draft.errors:
        reason = " ".join(_placed(error, row) for error in draft.errors)
        return _with(row, None, "invalid", reason), draft.errors
    return _with(row, line, None, ""), draft.problems


def _surveyed(draft: Draft, line: Line, changes: Mapping[str, Any]) -> Line:
    """A sweep of the weather or the process asks how the line would run, and does not change what was measured."""
    on_the_day = {name: value for name, value in changes.items() if name in OF_THE_SURVEY}
    if len(on_the_day) == len(changes):
        return surveyed(draft, line)
    measured, problems = resolve_row(draft.study, draft.row, on_the_day)
    if measured.line is None:
        draft.refuse(MEASURED, measured.reason if not problems else problems[0].message)
        return line
    return replace(line, fitted_k_factor=measured.line.fitted_k_factor)


def make_row(
    study: Study,
    values: Mapping[str, Any],
    *,
    number: int = 0,
    tag: str = "",
    layers: tuple[LayerSpec, ...] = (),
) -> tuple[Row, list[Problem]]:
    """A resolved row that is not in the list. Its parsed `values` count as its own cells."""
    return resolve_row(study, Row(number, tag, (None,) * len(study.columns), dict(values), layers, None))


def effective_value(study: Study, row: Row, name: str) -> tuple[Any, Origin]:
    """A field's value on this row, and where it came from.

    A default that depends on other fields is given as the row's line has it, and is None where there is none.
    """
    draft = Draft(study, row)
    value, line = draft.values.get(name, FIELDS[name].default), row.line
    if line is not None and name in _SETTLED:
        value = getattr(line, _SETTLED[name])
    elif line is not None and line.wall is not None and name in ("wall thickness", "wall k"):
        value = line.wall.k if name == "wall k" else line.wall.thickness
    elif line is not None and line.survey is not None and name in ("survey ambient", "survey wind"):
        value = line.survey.measured.ambient if name == "survey ambient" else line.survey.measured.wind
    return value, draft.origin(name)


def _why_skipped(draft: Draft) -> str:
    if draft.row.deleted:
        return "The list marks this line as deleted."
    if draft.row.left_out:
        return draft.row.left_out
    if SKIP in draft.given:
        return f"Its purpose code {quoted(draft.purpose)} means that it is not insulated."
    if _is_not_a_line_yet(draft):
        if "length" in draft.row.values:
            draft.warn("length", "A row with a length, but with no size and no temperature, was skipped. Give it both.")
        return "It has no size and no temperature, so it is not a line yet."
    disturbed = draft.study.command == "transient" and draft.given.keys() & {"swing", "initial temperature"}
    if draft.values["temperature"] == AMBIENT and not is_traced(draft) and not disturbed:
        if "tracing" in draft.row.faults or "purpose" in draft.row.faults or draft.row.layers:
            return ""
        if "hold temperature" in draft.row.values or draft.code is None:
            draft.warn(
                "temperature",
                "A line at ambient is skipped unless it is traced. If it is, say so under tracing.",
            )
        return "The line is at ambient, so no heat flows."
    return ""


def _of_field(fault: Problem, name: str) -> Problem:
    return replace(fault, field=name, kind=name) if name in LINE_FIELDS else fault


def _is_not_a_line_yet(draft: Draft) -> bool:
    """Lists keep numbers for lines to come. Where no column gives any of these, the fault is with the headers."""
    row, study = draft.row, draft.study
    if row.layers or draft.values["shape"] != "pipe" or not draft.given.keys().isdisjoint(_MAKES_A_LINE):
        return False
    if not row.faults.keys().isdisjoint(("shape", "row", "layers")):
        return False
    texts = (tidy(cell) for column, cell in zip(study.columns, row.cells, strict=True) if column.field in _MAKES_A_LINE)
    has_columns = any(study.has_column(row, name) for name in _MAKES_A_LINE)
    return has_columns and all(is_empty(text) or is_undecided(text) for text in texts)


def _placed(problem: Problem, row: Row) -> str:
    place = f"{problem.sheet}!{problem.cell}" if problem.sheet == "Layers" or row.sheet else problem.cell
    return f"{place}: {problem.message}" if place else problem.message


def _with(row: Row, line: Line | None, status: Literal["invalid", "skipped"] | None, reason: str) -> Row:
    return _made(Row, {**vars(row), "line": line, "status": status, "reason": reason})


def _made(kind: type[_Frozen], values: dict[str, Any]) -> _Frozen:
    """Fills in all fields at once, as unpickling does. Setting frozen ones in turn takes a quarter of a row's time."""
    if len(values) != len(kind.__dataclass_fields__):
        return kind(**values)  # which says what is missing or unknown
    made = object.__new__(kind)
    vars(made).update(values)
    return made
