"""How each column's bare numbers are to be read: the decimal mark, the unit, and what sizes may be."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from lagwise.inputs.cells.cells import Reading, decimal_mark, quoted, tidy
from lagwise.inputs.cells.quantities import INCHES_UP_TO
from lagwise.inputs.cells.tubes import size_hint
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.header_words import in_english, meaning, word_set
from lagwise.inputs.sheets.headers import Match
from lagwise.inputs.sheets.settling import Layout
from lagwise.inputs.sheets.table import Heading, SheetTable
from lagwise.materials.pipes import NOMINAL_SIZES
from lagwise.study.measures import MEASURES
from lagwise.study.problems import Problem
from lagwise.study.study import Column, Study

_NOMINAL = word_set("nominal nps dn nb nd npd bore")
_ROWS_OF_OTHER_COLUMNS = 500
_ROWS_OF_FOOTNOTES = 30


def is_bare(cell: Any) -> bool:
    """Numbers with no unit."""
    return re.fullmatch(r"[-\d.,/~; ]*\d", tidy(cell)) is not None


def _holds_inches(heading: Heading, contents: Contents) -> bool:
    """In many countries DN means any nominal size. No DN is under 6."""
    numbers = contents.numbers
    if "dn" not in meaning(heading.text) or "mm" in in_english(heading.text).lower() or not numbers:
        return False
    return min(numbers) < 6 and max(numbers) < 50 and all(number in NOMINAL_SIZES for number in numbers)


class Readings:
    def __init__(self, table: SheetTable, study: Study, layout: Layout, contents: Sequence[Contents]) -> None:
        self.table, self.study, self.layout, self.contents = table, study, layout, contents
        self.read = [(heading, heading.match) for heading in layout.headings if heading.match]
        self.units_are_set = "units" in study.settings or "units" in study.overrides
        self.with_tubes: set[int] = set()  # the columns in which a size turned out to be an outer diameter
        self.warnings: list[Problem] = []
        self.decimal = self._decimal_mark()
        self.of_column = {h.index: h.reading or self._reading(h, match) for h, match in self.read}

    def _decimal_mark(self) -> Literal[".", ",", ""]:
        """By the numbers that we read; else by the list's other columns; else by its separator."""
        numeric = (self.contents[h.index].distinct for h, m in self.read if m.field.measure or m.field.kind == "cap")
        others = (self.contents[h.index].cells[:_ROWS_OF_OTHER_COLUMNS] for h in self.layout.headings if not h.match)
        for columns in (numeric, others):
            if mark := decimal_mark({cell for cells in columns for cell in cells if isinstance(cell, str)}):
                return mark
        return "," if self.table.sheet.separator == ";" and not self._has_points() else ""

    def _has_points(self) -> bool:
        used = (self.contents[h.index].distinct for h, match in self.read if match.field.kind != "text")
        return any(isinstance(cell, str) and re.search(r"\d\.\d(?!/)", cell) for cells in used for cell in cells)

    def _reading(self, heading: Heading, match: Match) -> Reading:
        reading, cells = Reading(self.study.units, match.unit, self.decimal), self.contents[heading.index].distinct
        if match.field.kind == "size":
            if match.unit == "DN" and _holds_inches(heading, self.contents[heading.index]):
                message = f"The column {quoted(heading.text)} was read in inches, since its cells are not sizes in DN."
                self.warnings.append(Problem("warning", message, self.table.sheet.name, self.table.cell(heading)))
                reading = replace(reading, unit="NPS")
            given = {*(m.field.name for _, m in self.read), *self.study.settings, *self.study.overrides}
            hint = "nominal" if meaning(heading.text) & _NOMINAL else size_hint(cells, "wall material" in given)
            return replace(reading, size_hint=hint)
        if match.field.name == "thickness":
            both = re.search("mm", match.unit, re.I) and re.search('in|"', match.unit, re.I)
            if both or not (match.unit or self._fits_system(heading, match)):
                return replace(reading, unit="", unit_by_size=True)
        return reading

    def _fits_system(self, heading: Heading, match: Match) -> bool:
        """Under our own name for it, a thickness is in the study's units unless some cell says otherwise."""
        if not match.exact or self.study.path is None:
            return match.exact
        texts = (tidy(cell).replace(",", ".") for cell in self.contents[heading.index].distinct)
        lists = (re.findall(r"\d*\.?\d+", text) for text in texts if re.fullmatch(r"[\d.;+ ]*\d", text))
        bare = [largest for numbers in lists if (largest := max(map(float, numbers)))]
        # Where the user has stated the units, only a thickness that is absurd in them counts against it.
        if self.study.units.system == "US":
            return max(bare, default=0) < 19
        return min(bare, default=math.inf) > (2.5 if self.units_are_set else INCHES_UP_TO)

    def unit_warnings(self) -> list[Problem]:
        """One warning for bare temperatures, and in a company's own list one for the other bare quantities."""
        if self.study.path is None:
            return []
        bare = [(heading, match.field) for heading, match in self.read if self._follows_system(heading, match)]
        temperatures = [(h, declared) for h, declared in bare if declared.kind in ("temperature", "extremes")]
        others = [pair for pair in bare if pair not in temperatures] if self.table.foreign else []
        units, warnings = self.study.units, []
        remedy, option = "Add the unit in brackets.", ""
        if units.system == "metric" and self._mentions_us_units():
            remedy = "But this sheet has US units elsewhere: if it is all in those, use --set units=US."
            option = "--set units=US"
        for group in filter(None, (temperatures, others)):
            listed = ", ".join(f"{quoted(h.text)} was read in {declared.unit_label(units)}" for h, declared in group)
            message = f"With no unit in the header, {listed}, since units is {units.system}. {remedy}"
            place = (self.table.sheet.name, self.table.cell(group[0][0]))
            warnings.append(Problem("warning", message, *place, option=option, far_reaching=True))
        return warnings

    def _mentions_us_units(self) -> bool:
        rows = self.table.sheet.rows
        notes = [row for row in rows[-_ROWS_OF_FOOTNOTES:] if sum(cell is not None for cell in row) <= 2]
        around = (cell for row in (*rows[: self.table.bottom + 1], *notes) for cell in row)
        signs = r"(?:°|deg\.?) ?f\b|[(\[]f[)\]]|fahrenheit|\bpsi[ga]?\b|\blbs?/"
        return any(re.search(signs, tidy(cell).lower()) for cell in around)

    def _follows_system(self, heading: Heading, match: Match) -> bool:
        """Whether some cell of this column would mean something else in the other unit system."""
        if (
            match.unit
            or heading.index in self.layout.units
            or self.of_column[heading.index].unit_by_size
            or len(set(MEASURES.get(match.field.measure, ()))) < 2
        ):
            return False
        return any(map(is_bare, self.contents[heading.index].distinct))

    def column(self, heading: Heading) -> Column:
        if not heading.match:
            gives_units = heading.index in self.layout.units.values()
            return Column(heading.letter, heading.text, None, "gives the units of others" if gives_units else "")
        reading, declared = self.of_column[heading.index], heading.match.field
        unit = "in or mm, by size" if reading.unit_by_size else reading.unit or reading.sizes
        how = {"field": declared.name, "rank": heading.match.rank, "end": heading.match.end, **vars(reading)}
        del how["units"], how["density"], how["product"]
        if heading.index in self.with_tubes and declared.kind == "size":
            unit = "nominal, or a tube's outer diameter"
        if (source := self.layout.units.get(heading.index)) is not None:
            is_next = source == heading.index + 1
            unit = "from the next column" if is_next else f"from column {self.layout.headings[source].letter}"
        label = unit or declared.unit_label(self.study.units)
        return Column(heading.letter, heading.text, declared.name, label, how)
