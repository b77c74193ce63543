"""Parsing the list's cells, a column at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from lagwise.inputs.cells.cells import CellError, Reading, as_text, is_broken, is_empty, is_undecided, quoted, tidy
from lagwise.inputs.cells.quantities import is_volume_flow
from lagwise.inputs.cells.sizes import series_used
from lagwise.inputs.cells.tubes import Family, Tube, as_tube, family_of, with_wall
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.sheets.ducts import products
from lagwise.inputs.sheets.entries import Entry
from lagwise.inputs.sheets.headers import Match
from lagwise.inputs.sheets.readings import Readings, is_bare
from lagwise.inputs.sheets.table import Heading
from lagwise.materials.unknown import UNKNOWN
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import Problem
from lagwise.study.study import rates_the_list

# What these mean depends on other cells of the row.
_READ_LAST = ("size", "flow")
_SAME_DIAMETER = 0.02  # relative


class _Parsed(NamedTuple):
    value: Any
    error: str = ""
    warnings: Sequence[str] = ()


class CellReader:
    def __init__(self, readings: Readings) -> None:
        self.readings, self.table, self.study = readings, readings.table, readings.study
        self.foreign = self.table.foreign
        self.places = {match.field.name: heading.index for heading, match in reversed(readings.read)}
        given = (self.places, self.study.settings, self.study.overrides, *self.study.codes.values())
        self.has_materials = any("wall material" in names for names in given)

    def read(self, entries: list[Entry]) -> None:
        for heading, match in sorted(
            self.readings.read, key=lambda one: (one[1].field.name in _READ_LAST, one[1].rank)
        ):
            self._read_column(heading, match, entries)
        for entry in entries:
            if entry.tube:
                entry.values["outer diameter"] = entry.tube.outer_diameter
                for name, value in (("wall thickness", entry.tube.wall), ("wall material", entry.tube.material)):
                    if value:
                        entry.values.setdefault(name, value)

    def _read_column(self, heading: Heading, match: Match, entries: list[Entry]) -> None:
        """Lists repeat a few values thousands of times, so each distinct cell is parsed once."""
        name, index, letter = match.field.name, heading.index, heading.letter
        if name == "tag":  # the one column whose cells are all different, and need no parsing
            for entry in entries:
                if tag := as_text(entry.cells[index]):
                    entry.values[name] = tag
            return
        if name == "size" and not heading.reading:
            self._leave_tubes_out_of_the_series(index, entries)
        source, reading = self.readings.layout.units.get(index), self.readings.of_column[index]
        contexts: dict[str, Callable[[Entry], Any]] = {"size": self._family, "flow": self._density}
        context_of = contexts.get(name) if name != "size" or self.has_materials else None
        kinds = products(entries, index) if name == "size" else {}
        parsed: dict[Any, _Parsed] = {}
        for entry in entries:
            if (cell := entry.cells[index]) is None:
                continue
            # True and 1 are equal as keys.
            key, unit, context = (cell,) if cell is True or cell is False else cell, None, None
            if source is not None or context_of:
                unit, context = None if source is None else tidy(entry.cells[source]), context_of and context_of(entry)
                key = (key, unit, context)
            if kinds and (product := kinds.get(entry.number)):
                key = (key, product)
                parsed[key] = self._parse_beside(cell, unit, match, replace(reading, product=product), context)
            elif key not in parsed:
                parsed[key] = self._parse_beside(cell, unit, match, reading, context)
            value, error, warnings = parsed[key]
            if name in entry.values or name in entry.faults:
                if name == "size" or name in entry.faults:
                    continue
                value = _both_ends(entry.values[name], value)
            if name == "size" and (entry.tube or "outer diameter" in entry.values):
                value, warnings = _beside_a_diameter(entry, value)
            if error:
                entry.values.pop(name, None)
                place = (self.table.sheet.name, f"{letter}{entry.number}", (entry.number,))
                entry.faults[name] = Problem("error", error, *place, name)
            elif isinstance(value, Tube):
                entry.tube = value
                self.readings.with_tubes.add(index)
            elif value is not None:
                entry.values[name] = value
            if warnings:
                entry.warnings += [(letter, warning) for warning in warnings]

    def _leave_tubes_out_of_the_series(self, index: int, entries: list[Entry]) -> None:
        """A copper 28 is no sign that the steel 32 beside it is in inches."""
        reading, nominal = self.readings.of_column[index], set()
        pairs: set[tuple[Any, Family]] = {
            (entry.cells[index], self._family(entry) if self.has_materials else "") for entry in entries
        }
        for cell, family in pairs:
            with suppress(CellError):
                if not as_tube(cell, reading, family, self.foreign, []):
                    nominal.add(cell)
        self.readings.of_column[index] = replace(reading, sizes=series_used(nominal))

    def _family(self, entry: Entry) -> Family:
        material, place = entry.given("wall material", self.study), self.places.get("wall material")
        return family_of(material, "" if material or place is None else tidy(entry.cells[place]))

    def _density(self, entry: Entry) -> float | None:
        density: float | None = entry.given("fluid density", self.study)
        return density

    def _parse_beside(self, cell: Any, unit: str | None, match: Match, reading: Reading, context: Any) -> _Parsed:
        """`unit` is from another cell of the row, where the list has a column for it."""
        if unit and not is_empty(unit):
            hint = "" if reading.size_hint == "inches" else reading.size_hint
            return self._parse(cell, match, replace(reading, unit=unit, unit_by_size=False, size_hint=hint), context)
        found = self._parse(cell, match, reading, context)
        if unit is not None and match.field.measure and is_bare(cell) and not reading.unit_by_size:
            blank = f"{match.field.name}: Its unit is blank on this row, so the units setting decided."
            return found._replace(warnings=[*found.warnings, blank])
        return found

    def _parse(self, cell: Any, match: Match, reading: Reading, context: Any) -> _Parsed:
        name = match.field.name
        warnings: list[str] = []
        try:
            value = self._value(cell, match, reading, context, warnings)
        except CellError as error:
            excuse = self._excuse(tidy(cell), match, error)
            if excuse is None:
                return _Parsed(None, f"{name}: {error}")
            return _Parsed(None, "", [f"{name}: {excuse}"] if excuse else [])
        return _Parsed(value, "", [f"{name}: {warning}" for warning in warnings])

    def _value(self, cell: Any, match: Match, reading: Reading, context: Any, warnings: list[str]) -> Any:
        name = match.field.name
        if name == "size" and (tube := as_tube(cell, reading, context or "", self.foreign, warnings)):
            return tube
        if name == "outer diameter" and isinstance(cell, str) and (tube := with_wall(cell, reading, warnings)):
            return tube
        if name == "insulation" and is_undecided(tidy(cell)) and "measured surface temperature" in self.places:
            return (UNKNOWN,)
        if name == "flow":
            if not context and is_volume_flow(tidy(cell), reading):
                warnings.append("With no fluid density, a volume flow was converted as water. Give the density.")
            reading = replace(reading, density=context or LINE_FIELDS["fluid density"].default)
        return parse_cell(match.field, cell, reading, warnings)

    def _excuse(self, text: str, match: Match, error: CellError) -> str | None:
        """What to say of a cell that cannot be read but may be left out; None where it spoils its row."""
        name = match.field.name
        in_words = name == "thickness" and self.foreign and re.fullmatch(r"[A-Za-z .]+", text)
        if in_words or (name in ("insulation", "thickness") and is_undecided(text)):
            return None if rates_the_list(self.study) else "There is none yet, so the line is compared with a bare one."
        if name == "wall material" and not match.exact and not is_broken(text):
            return f"{error} Carbon steel was taken: any metal gives much the same, and a plastic loses less heat."
        if name == "wall thickness" and self.foreign and re.match(r"[A-Za-z?]", text):
            return f"{quoted(text)} is not a thickness, so the schedule gave the wall."
        return "" if match.end and name == "temperature" and is_empty(text) else None


def _beside_a_diameter(entry: Entry, size: Any) -> tuple[Any, list[str]]:
    """The row's outer diameter decides, so no doubt about its size is worth a warning."""
    if not isinstance(size, Tube):
        return size, []
    diameter = entry.tube.outer_diameter if entry.tube else entry.values["outer diameter"]
    if abs(size.outer_diameter / diameter - 1) > _SAME_DIAMETER:
        return None, ["The outer diameter is not that of the size. The outer diameter was used."]
    return (None if entry.tube else replace(size, outer_diameter=diameter)), []


def _both_ends(first: Any, second: Any) -> Any:
    """A range whose ends stand in two columns."""
    if second is None:
        return first
    ends = tuple(dict.fromkeys(end for v in (first, second) for end in (v if isinstance(v, tuple) else (v,))))
    return ends if isinstance(first, tuple) or len(ends) > 1 else first
