"""Settling what each column of the list is. A header says most of it, and the cells say the rest."""

from __future__ import annotations

import re
import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lagwise.inputs.cells.cells import CellError, Reading, is_empty, is_undecided, quoted, tidy
from lagwise.inputs.cells.purposes import SKIP, code_key, usual_code
from lagwise.inputs.cells.units import find_unit, is_any_unit
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.cells.words import NO, YES
from lagwise.inputs.sheets.finding import CHOSEN, OwnHeaders
from lagwise.inputs.sheets.headers import Match, near_miss, split_unit, unit_fits, words
from lagwise.inputs.sheets.table import Heading, SheetTable, is_blank
from lagwise.materials.names import name_key
from lagwise.materials.pipes import INCH, is_listed_wall
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import Problem
from lagwise.study.study import Study

# Everyday words, which a company's list may use for something else.
_EVERYDAY = (
    *("area", "method", "event", "period", "jacket", "stock", "fuel", "flow", "life", "times", "shape"),
    *("orientation", "hours", "efficiency", "allowance", "depth", "starts", "practice"),
)
# Any number fits these, so their cells cannot show that they mean man-hours or a corrosion allowance.
_UNPROVABLE = ("hours", "efficiency", "allowance", "depth", "life", "starts")
# Beside the word insulation, these may head a code or a material, or something of no use here.
_VAGUE = frozenset(
    ("spec", "specification", "category", "reason", "service", "index", "system", "required", "reqd", "requirement")
)
_NEEDED = ("temperature", "design temperature", "size", "outer diameter", "thickness", "steam pressure")
_REMEDY = 'Name the right column with --column "HEADER=NAME", or on a Columns sheet.'


@dataclass
class ColumnJudge:
    table: SheetTable
    study: Study  # without its rows, so far
    own: OwnHeaders
    distinct: Sequence[set[Any]]  # the cells of each column
    problems: list[Problem]
    # Set by `settle`: the columns whose unit stands, row by row, in the next one.
    with_unit_column: Collection[int] = ()

    def settle(self) -> list[Heading]:
        """The headings, each matched only if its column is to be read."""
        headings = [replace(heading, match=self._by_contents(heading)) for heading in self.table.headings]
        headings = self._without_doubles(headings)
        unit_columns = {unit for heading in headings if (unit := self._unit_column(heading, headings)) is not None}
        self.with_unit_column = {index - 1 for index in unit_columns}
        has_length = any(heading.match and heading.match.field.name == "length" for heading in headings)
        for before, heading in zip(self.table.headings, headings, strict=True):
            if not before.match and not heading.match and not self.own.ignored(heading.text, heading.letter):
                self._check_near_miss(heading, has_length)
        unread = (h for h in headings if not h.match and not self.own.ignored(h.text, h.letter))
        if unused := [h for h in unread if h.index not in unit_columns and self._texts(h, 1)]:
            listed = ", ".join(quoted(heading.text) if heading.text else heading.letter for heading in unused)
            self.problems.append(Problem("note", f"These columns were not used: {listed}.", self.table.sheet.name))
        return headings

    def _unit_column(self, heading: Heading, headings: list[Heading]) -> int | None:
        """Lists from a database give a value, and beside it a column Unit or UoM."""
        if not heading.match or heading.match.unit or heading is headings[-1]:
            return None
        beside = headings[heading.index + 1]
        if beside.match or words(beside.text).isdisjoint(("unit", "units", "uom")):
            return None
        texts = self._texts(beside)
        if self.own.ignored(beside.text, beside.letter) or not any(
            unit_fits(text, heading.match.field, self.study.units) for text in texts
        ):
            return None
        if words(beside.text) == {"unit"} and not all(map(is_any_unit, texts)) and heading.match.field.kind != "size":
            return None  # a unit of the plant
        message = f"The column {quoted(beside.text)} gives the unit of {quoted(heading.text)}."
        self.problems.append(Problem("note", message, self.table.sheet.name, self.table.cell(beside)))
        return beside.index

    def _warn(self, heading: Heading, message: str) -> None:
        message = f"The column {quoted(heading.text)} {message}"
        self.problems.append(Problem("warning", message, self.table.sheet.name, self.table.cell(heading)))

    def _texts(self, heading: Heading, most: int = 1000) -> list[str]:
        texts = []
        for cell in self.distinct[heading.index]:
            if not is_blank(cell) and not is_empty(text := tidy(cell)) and not is_undecided(text):
                texts.append(text)
                if len(texts) == most:
                    break
        return texts

    def _share_read(self, name: str, texts: list[str], unit: str = "") -> float:
        read = 0
        for text in texts:
            try:
                parse_cell(LINE_FIELDS[name], text, Reading(self.study.units, unit, ".", "NPS"), [])
                read += 1
            except CellError:
                continue
        return read / len(texts) if texts else 0.0

    def _by_contents(self, heading: Heading) -> Match | None:
        match, said = heading.match, words(split_unit(heading.text)[0])
        if heading.reading or (match and match.rank == CHOSEN) or self.own.ignored(heading.text, heading.letter):
            return match
        if said == {"material"} or (said == {"materials"} and self.table.foreign):
            return self._material_column(heading)
        if match is None:
            vague = len(said) == 2 and "insulation" in said and said & _VAGUE
            return self._vague_column(heading) if vague or said == {"insulated"} else None
        name = match.field.name
        if said == {"thickness"} and self.table.foreign and self._holds_pipe_walls(heading):
            self._warn(heading, "was read as 'wall thickness', since its cells are those of pipe schedules.")
            return Match(LINE_FIELDS["wall thickness"], match.unit or self._wall_unit(heading), rank=50)
        if name == "location":
            return self._location_column(heading, match)
        if name == "insulation":
            return self._insulation_column(heading, match)
        if name == "size" and "diameter" in said and "nominal" not in said:
            return self._diameter_column(heading, match)
        if self.table.foreign and (reason := self._why_not_ours(heading, match)):
            # Nearly every list has an Area, which is a part of the plant.
            if name != "area" or match.unit:
                self._warn(heading, f"was not read as '{name}': {reason}. {_REMEDY}")
            return None
        if name in _UNPROVABLE and said == {name} and self._is_company_list and self._texts(heading, 1):
            remedy = f'If it means something else, use --column "{heading.text}=ignore".'
            self._warn(heading, f"was read as '{name}': {match.field.help} {remedy}")
        return match

    @property
    def _is_company_list(self) -> bool:
        """Most of its headers are not our own names."""
        named = [heading for heading in self.table.headings if heading.text]
        return 2 * sum(bool(heading.match and heading.match.exact) for heading in named) <= len(named)

    def _numbers(self, heading: Heading) -> list[float]:
        texts = (text.replace(",", ".") for text in self._texts(heading))
        return [float(text) for text in texts if re.fullmatch(r"\d*\.?\d+", text)]

    def _holds_pipe_walls(self, heading: Heading) -> bool:
        """Walls are such as 3.91 mm or 0.154 in, which no insulation is."""
        numbers = self._numbers(heading)
        odd = [number for number in numbers if number % 0.25 and round(number / 6.35, 2) % 1]
        return 2 * sum(is_listed_wall(n / 1000) or is_listed_wall(n * INCH) for n in odd if n < 19) > len(numbers)

    def _wall_unit(self, heading: Heading) -> str:
        return "in" if statistics.median(self._numbers(heading)) < 1.6 else "mm"

    def _vague_column(self, heading: Heading) -> Match | None:
        texts = self._texts(heading)
        if 2 * sum(self._is_insulation([text]) or self._is_code(text) for text in texts) <= len(texts):
            return None
        return self._insulation_column(heading, Match(LINE_FIELDS["insulation"], rank=60))

    def _is_code(self, text: str) -> bool:
        return code_key(text) in self.study.codes or usual_code(text) is not None

    def _why_not_ours(self, heading: Heading, match: Match) -> str:
        field = match.field
        if field.group == "Limits" or field.name in _NEEDED or not (texts := self._texts(heading)):
            return ""
        if match.unit and field.measure:
            try:
                find_unit(match.unit, field.measure, self.study.units)
            except CellError:
                limit = field.name in ("max temperature change", "hold time") or field.is_price
                return "" if limit else f"{quoted(match.unit)} is not a unit of that"
        walls = "shape" in self.table.fields | self.study.settings.keys() | self.study.overrides.keys()
        if field.name == "area" and not walls:
            return "the list has only pipes"
        upright = walls or "orientation" in self.table.fields | self.study.settings.keys() | self.study.overrides.keys()
        if field.name == "height" and not upright and self._is_company_list:
            return "the list has only horizontal pipes"
        if field.name in _EVERYDAY and not self._share_read(field.name, texts, match.unit):
            return "none of its cells is one"
        return ""

    def _is_insulation(self, texts: list[str]) -> bool:
        names = (name_key(part) for text in texts for part in re.split("[;,+]", text))
        return any(name in self.study.material_index or name in self.study.broken_materials for name in names)

    def _material_column(self, heading: Heading) -> Match | None:
        texts = self._texts(heading)
        if self._is_insulation(texts):
            if heading.match:
                return heading.match
            self._warn(
                heading,
                "was read as the insulation on the line now. Name it 'materials' to limit the choice.",
            )
            return Match(LINE_FIELDS["insulation"], rank=50)
        return (
            Match(LINE_FIELDS["wall material"], rank=50) if self._share_read("wall material", texts) else heading.match
        )

    def _insulation_column(self, heading: Heading, match: Match) -> Match | None:
        """Lists give a material, a purpose code or a thickness under this one heading."""
        texts = self._texts(heading)
        if self._is_insulation(texts):
            return replace(match, unit="")
        if {text.lower() for text in texts} & {"y", "yes"} and all(text.lower() in YES | NO for text in texts):
            self._warn(
                heading, "was not used: its No may mean bare now, or to stay bare. If to stay bare, name it 'purpose'."
            )
            return None
        codes = [text for text in texts if self._is_code(text)]
        if any(SKIP not in (usual_code(code) or ("", {}))[1] for code in codes):
            meant = Match(LINE_FIELDS["purpose"], rank=50)
        elif self._share_read("thickness", [text for text in texts if text not in codes], "mm") > 0.5:
            meant = Match(LINE_FIELDS["thickness"], match.unit, rank=50)
        else:
            return replace(match, unit="")
        self._warn(heading, f"was read as '{meant.field.name}', since that is what its cells hold.")
        return meant

    def _location_column(self, heading: Heading, match: Match) -> Match | None:
        """In most lists it is a part of the plant. That is worth a warning only where an energy code is in use."""
        if not (texts := self._texts(heading)) or self._share_read("location", texts):
            return match
        given = (self.table.fields, self.study.settings, self.study.overrides, *self.study.codes.values())
        if any("energy code" in names for names in given):
            self._warn(heading, f"was not read as 'location': none of its cells is indoor or outdoor. {_REMEDY}")
        return None

    def _diameter_column(self, heading: Heading, match: Match) -> Match:
        texts, unit = self._texts(heading), split_unit(heading.text)[1]
        if self._share_read("size", texts, match.unit) < 0.5 < self._share_read("outer diameter", texts, unit):
            self._warn(heading, "was read as 'outer diameter', since its cells are not nominal sizes.")
            return Match(LINE_FIELDS["outer diameter"], unit or {"NPS": "in", "DN": "mm"}.get(match.unit, ""), 50)
        return match

    def _without_doubles(self, headings: list[Heading]) -> list[Heading]:
        by_field: dict[str, list[tuple[Heading, Match]]] = {}
        for heading in headings:
            if heading.match:
                by_field.setdefault(heading.match.field.name, []).append((heading, heading.match))
        for name, rivals in by_field.items():
            rivals.sort(key=lambda rival: (not self._texts(rival[0], 1), _doubt(rival[1]), rival[0].index))
            (best, chosen), *others = rivals
            ends = {chosen.end}
            for heading, match in others:
                spread = name == "design temperature" or (chosen.end and match.end)
                if spread and match.end not in ends:
                    ends.add(match.end)
                elif name == "size" and chosen.rank != CHOSEN:
                    self._warn(heading, f"gives 'size' too. It was used only where {quoted(best.text)} is blank.")
                    headings[heading.index] = replace(heading, match=replace(match, rank=1000 + match.rank))
                else:
                    rival = f"column {best.letter}" if best.text == heading.text else quoted(best.text)
                    if name != "tag" or match.rank == chosen.rank:
                        self._warn(heading, f"was not used, since {rival} gives '{name}' too. {_REMEDY}")
                    headings[heading.index] = replace(heading, match=None)
        return headings

    def _check_near_miss(self, heading: Heading, has_length: bool) -> None:
        only_length = not has_length and "length" in words(heading.text)
        if meant := near_miss(heading.text) or ("length" if only_length else None):
            self._warn(heading, f"was not used. If it means '{meant}', give it that name or use --column.")


def _doubt(match: Match) -> float:
    """Beside Operating Temperature or Insulation Thickness, the plain word is the less sure of the two."""
    return 50 if match.field.name in ("temperature", "thickness") and match.rank == 0 else match.rank
