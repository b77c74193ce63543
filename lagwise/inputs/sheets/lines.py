"""The list of lines: its columns, and each cell parsed."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lagwise.inputs.cells.cells import CellError, Reading, decimal_mark, is_empty, is_undecided, quoted, tidy
from lagwise.inputs.cells.quantities import INCHES_UP_TO
from lagwise.inputs.cells.sizes import series_used
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.sheets.columns import ColumnJudge
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.headers import Match
from lagwise.inputs.sheets.rows import RowSorter, deleted_rows
from lagwise.inputs.sheets.table import Heading, SheetTable
from lagwise.materials.unknown import UNKNOWN
from lagwise.study.book import MAX_ROWS, too_many_rows
from lagwise.study.measures import MEASURES
from lagwise.study.problems import Problem
from lagwise.study.study import Column, Row, Study, rates_the_list


@dataclass
class _Entry:
    """One row while its columns are read."""

    number: int
    cells: tuple[Any, ...]
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Problem] = field(default_factory=dict)
    warnings: list[tuple[str, str]] = field(default_factory=list)  # each with its column's letter


def read_lines(
    table: SheetTable, study: Study, own: OwnHeaders, layer_tags: Collection[str], problems: list[Problem]
) -> tuple[tuple[Column, ...], list[Row]]:
    """The columns as they were read, and the rows with their values but no line yet."""
    numbers, body = table.body()
    if len(body) > MAX_ROWS and sum(len(cells) - cells.count(None) > 1 for cells in body) > MAX_ROWS:
        raise too_many_rows(table.sheet.name)
    columns = list(zip(*body, strict=True)) or [() for _ in table.headings]
    distinct = [set(cells) for cells in columns]
    judge = ColumnJudge(table, study, own, distinct, problems)
    headings = judge.settle()
    reader = _CellReader(table, study, headings, distinct, judge.with_unit_column)
    entries = [_Entry(number, cells) for number, cells in zip(numbers, body, strict=True)]
    for heading in sorted(headings, key=lambda heading: heading.match.rank if heading.match else 0):
        if heading.match:
            reader.read_column(heading, heading.match, entries)
    deleted = deleted_rows(headings, columns, distinct)
    sorter = RowSorter(table, layer_tags)
    rows, passed_over = [], []
    for place, entry in enumerate(entries):
        if study.path and place not in deleted and not sorter.is_line(entry.number, entry.cells, entry.values):
            passed_over.append(entry.number)
            continue
        if overflow := sorter.overflow(entry.number):
            entry.faults["row"] = overflow
        rows.append(_row(entry, study, place in deleted))
        if place not in deleted:
            problems += [_about(table, "warning", text, [entry.number], at) for at, text in entry.warnings]
    if passed_over:
        problems.append(_about(table, "note", "Notes, totals and headings were passed over.", passed_over))
    if hidden := [row.number for row in rows if row.number in table.sheet.hidden]:
        problems.append(_about(table, "note", "Hidden and filtered rows were read like the others.", hidden))
    problems += [*reader.unit_warnings()]
    return tuple(map(reader.column, headings)), rows


def _row(entry: _Entry, study: Study, deleted: bool) -> Row:
    own = entry.values.pop("tag", None)
    tag = study.overrides.get("tag") or own or study.settings.get("tag") or str(entry.number)
    return Row(entry.number, tag, entry.cells, entry.values, (), None, None, "", entry.faults, deleted)


def _about(table: SheetTable, level: Any, message: str, rows: list[int], letter: str = "A") -> Problem:
    return Problem(level, message, table.sheet.name, f"{letter}{rows[0]}", tuple(rows))


class _CellReader:
    def __init__(
        self,
        table: SheetTable,
        study: Study,
        headings: list[Heading],
        distinct: Sequence[set[Any]],
        with_unit_column: Collection[int],
    ) -> None:
        self.table, self.study, self.headings, self.distinct = table, study, headings, distinct
        self.with_unit_column = with_unit_column
        self.units_are_set = "units" in study.settings or "units" in study.overrides
        self.decimal = self._decimal_mark()
        self.readings = {h.index: h.reading or self._reading(h, h.match) for h in headings if h.match}

    def _decimal_mark(self) -> Any:
        """By the numbers that we read; else by the list's other columns; else by its separator."""
        numeric = [h.index for h in self.headings if h.match and (h.match.field.measure or h.match.field.kind == "cap")]
        others = [h.index for h in self.headings if not h.match]
        for indexes, most in ((numeric, None), (others, 500)):
            rows = self.table.sheet.rows[self.table.bottom + 1 :][:most]
            cells = set().union(*(self.distinct[i] for i in indexes)) if most is None else _cells_of(rows, indexes)
            if mark := decimal_mark({cell for cell in cells if isinstance(cell, str)}):
                return mark
        return "," if self.table.sheet.separator == ";" and not self._has_points() else ""

    def _has_points(self) -> bool:
        used = (self.distinct[h.index] for h in self.headings if h.match and h.match.field.kind != "text")
        return any(isinstance(cell, str) and re.search(r"\d\.\d(?!/)", cell) for cells in used for cell in cells)

    def _reading(self, heading: Heading, match: Match) -> Reading:
        reading = Reading(self.study.units, match.unit, self.decimal)
        if match.field.kind == "size":
            return replace(reading, sizes=series_used(self.distinct[heading.index]))
        if match.field.name == "thickness":
            both = re.search("mm", match.unit, re.I) and re.search('in|"', match.unit, re.I)
            if both or not (match.unit or self._fits_system(heading, match)):
                return replace(reading, unit="", unit_by_size=True)
        return reading

    def _fits_system(self, heading: Heading, match: Match) -> bool:
        """Under our own name for it, a thickness is in the study's units unless some cell says otherwise."""
        if not match.exact or self.study.path is None:
            return match.exact
        texts = (tidy(cell).replace(",", ".") for cell in self.distinct[heading.index])
        lists = (re.findall(r"\d*\.?\d+", text) for text in texts if re.fullmatch(r"[\d.;+ ]*\d", text))
        bare = [largest for numbers in lists if (largest := max(map(float, numbers)))]
        # Where the user has stated the units, only a thickness that is absurd in them counts against it.
        if self.study.units.system == "US":
            return max(bare, default=0) < 19
        return min(bare, default=math.inf) > (2.5 if self.units_are_set else INCHES_UP_TO)

    def read_column(self, heading: Heading, match: Match, entries: list[_Entry]) -> None:
        """Lists repeat a few values thousands of times, so each distinct cell is parsed once."""
        name, index, letter = match.field.name, heading.index, heading.letter
        parsed: dict[Any, tuple[Any, str, list[str]]] = {}
        for entry in entries:
            cell = entry.cells[index]
            if cell is None:
                continue
            key = (cell,) if cell is True or cell is False else cell
            unit = tidy(entry.cells[index + 1]) if index in self.with_unit_column else None
            key = key if unit is None else (key, unit)
            if key not in parsed:
                parsed[key] = self._parse_beside(cell, unit, match, self.readings[index])
            value, error, warnings = parsed[key]
            if name in entry.values or name in entry.faults:
                if name == "size" or name in entry.faults:
                    continue
                value = _both_ends(entry.values[name], value)
            if error:
                entry.values.pop(name, None)
                entry.faults[name] = _about(self.table, "error", error, [entry.number], letter)
            elif value is not None:
                entry.values[name] = value
            if warnings:
                entry.warnings += [(letter, warning) for warning in warnings]

    def _parse_beside(self, cell: Any, unit: str | None, match: Match, reading: Reading) -> tuple[Any, str, list[str]]:
        """`unit` is from the next cell, where the list has a column for it."""
        if unit:
            return self._parse(cell, match, replace(reading, unit=unit, unit_by_size=False))
        value, error, warnings = self._parse(cell, match, reading)
        if unit is not None and match.field.measure and _is_bare(cell):
            warnings.append(f"{match.field.name}: The unit beside it is blank, so the units setting decided.")
        return value, error, warnings

    def _parse(self, cell: Any, match: Match, reading: Reading) -> tuple[Any, str, list[str]]:
        name = match.field.name
        warnings: list[str] = []
        try:
            value = parse_cell(match.field, cell, reading, warnings)
        except CellError as error:
            text = tidy(cell)
            if name == "insulation" and is_undecided(text) and "measured surface temperature" in self.table.fields:
                return (UNKNOWN,), "", []
            in_words = name == "thickness" and self.table.foreign and re.fullmatch(r"[A-Za-z .]+", text)
            if in_words or (name in ("insulation", "thickness") and is_undecided(text)):
                if not rates_the_list(self.study):
                    return None, "", [f"{name}: There is none yet, so the line is compared with a bare one."]
            elif name == "wall material" and not match.exact and text[0] not in "#=":
                safe = "Carbon steel was taken: any metal gives much the same, and a plastic loses less heat."
                return None, "", [f"{name}: {error} {safe}"]
            elif name == "wall thickness" and self.table.foreign and re.match(r"[A-Za-z?]", text):
                return None, "", [f"{name}: {quoted(text)} is not a thickness, so the schedule gave the wall."]
            elif match.end and name == "temperature" and is_empty(text):
                return None, "", []
            return None, f"{name}: {error}", []
        return value, "", [f"{name}: {warning}" for warning in warnings]

    def unit_warnings(self) -> list[Problem]:
        """One warning for bare temperatures, and in a company's own list one for the other bare quantities."""
        if self.study.path is None:
            return []
        bare = [(h, h.match.field) for h in self.headings if h.match and self._follows_system(h, h.match)]
        temperatures = [(h, declared) for h, declared in bare if declared.kind in ("temperature", "extremes")]
        others = [pair for pair in bare if pair not in temperatures] if self.table.foreign else []
        units, warnings = self.study.units, []
        remedy = "Add the unit in brackets."
        if units.system == "metric" and self._mentions_fahrenheit():
            remedy = "But this sheet has °F elsewhere: if it is all in US units, use --set units=US."
        for group in filter(None, (temperatures, others)):
            listed = ", ".join(f"{quoted(h.text)} was read in {declared.unit_label(units)}" for h, declared in group)
            message = f"With no unit in the header, {listed}, since units is {units.system}. {remedy}"
            warnings.append(Problem("warning", message, self.table.sheet.name, self.table.cell(group[0][0])))
        return warnings

    def _mentions_fahrenheit(self) -> bool:
        top = (cell for row in self.table.sheet.rows[: self.table.bottom + 1] for cell in row)
        return any(re.search(r"(?:°|deg\.?) ?f\b|[(\[]f[)\]]|fahrenheit", tidy(cell).lower()) for cell in top)

    def _follows_system(self, heading: Heading, match: Match) -> bool:
        """Whether some cell of this column would mean something else in the other unit system."""
        if (
            match.unit
            or heading.index in self.with_unit_column
            or self.readings[heading.index].unit_by_size
            or len(set(MEASURES.get(match.field.measure, ()))) < 2
        ):
            return False
        return any(map(_is_bare, self.distinct[heading.index]))

    def column(self, heading: Heading) -> Column:
        if not heading.match:
            return Column(heading.letter, heading.text, None, "")
        reading, declared = self.readings[heading.index], heading.match.field
        unit = "in or mm, by size" if reading.unit_by_size else reading.unit or reading.sizes
        how = {"field": declared.name, "rank": heading.match.rank, "end": heading.match.end, **vars(reading)}
        del how["units"]
        if heading.index in self.with_unit_column:
            unit = "from the next column"
        label = unit or declared.unit_label(self.study.units)
        return Column(heading.letter, heading.text, declared.name, label, how)


def _is_bare(cell: Any) -> bool:
    return re.fullmatch(r"[-\d.,/~; ]*\d", tidy(cell)) is not None


def _cells_of(rows: list[list[Any]], indexes: list[int]) -> set[Any]:
    return {row[index] for row in rows for index in indexes if index < len(row)}


def _both_ends(first: Any, second: Any) -> Any:
    """A range whose ends stand in two columns."""
    if second is None:
        return first
    ends = tuple(dict.fromkeys(end for v in (first, second) for end in (v if isinstance(v, tuple) else (v,))))
    return ends if isinstance(first, tuple) or len(ends) > 1 else first
