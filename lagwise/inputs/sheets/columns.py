"""Whether the cells of a column bear out what its header says, and which of two columns gives a field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from lagwise.inputs.cells.cells import CellError, is_broken, quoted
from lagwise.inputs.cells.units import find_unit
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.header_units import unit_fits
from lagwise.inputs.sheets.header_words import in_english, meaning, split_unit, words
from lagwise.inputs.sheets.headers import CHOSEN, PLAIN, Match
from lagwise.inputs.sheets.table import Heading, SheetTable
from lagwise.materials.names import nearest_names
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import Problem
from lagwise.study.study import Study, rates_the_list

# Everyday words, which a company's list may use for something else.
_EVERYDAY = (
    *("area", "method", "event", "period", "jacket", "stock", "fuel", "flow", "life", "times", "shape"),
    *("orientation", "hours", "efficiency", "allowance", "depth", "starts", "practice"),
)
# Any number fits these, so their cells cannot show that they mean man-hours or a corrosion allowance.
_UNPROVABLE = ("hours", "efficiency", "allowance", "depth", "life", "starts")
_NEEDED = ("temperature", "design temperature", "size", "outer diameter", "thickness", "steam pressure")
_SIZES = ("size", "outer diameter")
_REMEDY = 'Name the right column with --column "HEADER=NAME", or on a Columns sheet.'


@dataclass
class ColumnJudge:
    """Checks the columns whose header names a field against their cells."""

    table: SheetTable
    study: Study  # without its rows, so far
    own: OwnHeaders
    contents: Sequence[Contents]  # of each column
    problems: list[Problem]
    # The columns that have been dealt with, although they are not read.
    turned_down: set[int] = field(default_factory=set)

    def by_contents(self) -> list[Heading]:
        """The headings, each matched only if its cells bear that out."""
        headings = [replace(heading, match=self._by_contents(heading)) for heading in self.table.headings]
        self.turned_down |= {h.index for h in self.table.headings if h.match and not headings[h.index].match}
        return headings

    def warn(self, heading: Heading, message: str, option: str = "", far_reaching: bool = False) -> None:
        message = f"The column {quoted(heading.text) if heading.text else heading.letter} {message}"
        place = (self.table.sheet.name, self.table.cell(heading))
        self.problems.append(Problem("warning", message, *place, option=option, far_reaching=far_reaching))

    def _is_given(self, name: str) -> bool:
        given: tuple[Mapping[str, object], ...] = (
            self.study.settings,
            self.study.overrides,
            *self.study.codes.values(),
        )
        return name in self.table.fields or any(name in values for values in given)

    def _by_contents(self, heading: Heading) -> Match | None:
        match, said, cells = heading.match, meaning(heading.text), self.contents[heading.index]
        if heading.reading or (match and match.rank == CHOSEN) or self.own.names(heading):
            return match
        if said == {"material"} or (said == {"materials"} and self.table.foreign):
            return self._material_column(heading)
        if match is None:
            return self._vague_column(heading) if "insulation" in said or said == {"insulated"} else None
        name = match.field.name
        if said == {"thickness"} and self.table.foreign and cells.holds_pipe_walls:
            self.warn(heading, "was read as 'wall thickness', since its cells are those of pipe schedules.")
            return Match(LINE_FIELDS["wall thickness"], match.unit or cells.wall_unit, PLAIN)
        if name == "location":
            return self._location_column(heading, match)
        if name == "insulation":
            return self._insulation_column(heading, match)
        if name == "tag" and "id" in said and len(cells.numbers) == len(cells.texts):
            is_bore = any(number % 1 for number in cells.numbers) and self._is_given("wall thickness")
            return Match(LINE_FIELDS["inner diameter"], rank=PLAIN) if is_bore else match
        if name == "size" and "diameter" in said and said.isdisjoint(("nominal", "dn", "nps")):
            return self._diameter_column(heading, match)
        if self._is_a_false_friend(heading, match):
            return None
        if self.table.foreign and (reason := self._why_not_ours(heading, match)):
            # Nearly every list has an Area, which is a part of the plant.
            if name != "area" or match.unit:
                self.warn(heading, f"was not read as '{name}': {reason}. {_REMEDY}")
            return None
        if name in _UNPROVABLE and said == {name} and self._is_company_list and cells.is_filled:
            remedy = f'If it means something else, use --column "{heading.text}=ignore".'
            self.warn(heading, f"was read as '{name}': {match.field.help} {remedy}")
        return match

    @property
    def _is_company_list(self) -> bool:
        """Most of its headers are not our own names."""
        named = [heading for heading in self.table.headings if heading.text]
        return 2 * sum(bool(heading.match and heading.match.exact) for heading in named) <= len(named)

    def _is_a_false_friend(self, heading: Heading, match: Match) -> bool:
        """Da is an outer diameter in German, and From in Italian."""
        cells, is_symbol = self.contents[heading.index], len(heading.text) <= 4 and not match.unit
        translated = is_symbol and words(heading.text) != meaning(heading.text)
        return bool(translated and match.field.measure and cells.is_filled and cells.share_read(match.field.name) < 0.5)

    def _vague_column(self, heading: Heading) -> Match | None:
        """Insulated? or Insulation Spec may head a code or a material, or something of no use here."""
        said, cells = meaning(heading.text), self.contents[heading.index]
        if len(said) > 2 or cells.share(lambda text: cells.is_insulation(text) or cells.is_code(text)) <= 0.5:
            return None
        self.turned_down.add(heading.index)
        found = self._insulation_column(heading, Match(LINE_FIELDS["insulation"], rank=PLAIN + 10))
        return found if cells.purposes or any(map(cells.is_insulation, cells.texts)) else None

    def _why_not_ours(self, heading: Heading, match: Match) -> str:
        declared, cells = match.field, self.contents[heading.index]
        if declared.group == "Limits" or declared.name in _NEEDED or not cells.is_filled:
            return ""
        if match.unit and declared.measure and not unit_fits(match.unit, declared, self.study.units):
            try:
                find_unit(match.unit, declared.measure, self.study.units)
            except CellError:
                limit = declared.name in ("max temperature change", "hold time") or declared.is_price
                return "" if limit else f"{quoted(match.unit)} is not a unit of that"
        if declared.name == "area" and not self._is_given("shape"):
            return "the list has only pipes"
        upright = self._is_given("shape") or self._is_given("orientation")
        if declared.name == "height" and not upright and self._is_company_list:
            return "the list has only horizontal pipes"
        if declared.name in _EVERYDAY and not cells.share_read(declared.name, match.unit):
            return "none of its cells is one"
        return ""

    def _material_column(self, heading: Heading) -> Match | None:
        cells = self.contents[heading.index]
        if len(cells.purposes) > 1 and cells.share(cells.is_code) == 1:
            return None  # PP is no plastic here
        if cells.share(cells.is_insulation) > cells.share_read("wall material"):
            if heading.match:
                return heading.match
            self.warn(heading, "was read as the insulation on the line now. Name it 'materials' to limit the choice.")
            return Match(LINE_FIELDS["insulation"], rank=PLAIN)
        return Match(LINE_FIELDS["wall material"], rank=PLAIN) if cells.share_read("wall material") else heading.match

    def _insulation_column(self, heading: Heading, match: Match) -> Match | None:
        """Lists give a material, a purpose code or a thickness under this one heading."""
        cells = self.contents[heading.index]
        if any(map(cells.is_insulation, cells.texts)) and not (cells.purposes and cells.share(cells.is_code) > 0.5):
            return replace(match, unit="")
        answers = {cells.value("retrofit", text) for text in cells.texts}  # as any field of yes or no
        if True in answers and None not in answers and not cells.numbers:
            doubt = "was not used: its No may mean bare now, or to stay bare. If to stay bare, name it 'purpose'."
            self.warn(heading, doubt, column_option(heading, "purpose"), far_reaching=True)
            return None
        others = 1 - cells.share(cells.is_code)
        if cells.purposes:
            meant = Match(LINE_FIELDS["purpose"], rank=PLAIN)
        elif others and cells.share(lambda text: cells.value("thickness", text, "mm")) > others / 2:
            meant = Match(LINE_FIELDS["thickness"], match.unit, rank=PLAIN)
        elif others and self.table.foreign and not match.exact and self._holds_own_codes(cells):
            remedy = "If they are your own codes, say what they stand for on a Codes sheet, or a Materials sheet."
            self.warn(heading, f"was not used: none of its cells is a known material or code. {remedy}", "", True)
            return None
        else:
            return replace(match, unit="")
        self.warn(heading, f"was read as '{meant.field.name}', since that is what its cells hold.")
        return meant

    def _holds_own_codes(self, cells: Contents) -> bool:
        """A design can do without them, unless it may keep what is there."""
        if rates_the_list(self.study) or self.study.command == "plan" or self._is_given("retrofit"):
            return False
        names = tuple(material.name for material in self.study.catalog)
        return not any(is_broken(text) or nearest_names(text, names, 0.8) for text in cells.texts[:50])

    def _location_column(self, heading: Heading, match: Match) -> Match | None:
        """In most lists it is a part of the plant. That is worth a warning only where an energy code is in use."""
        cells = self.contents[heading.index]
        if not cells.is_filled or cells.share_read("location"):
            return match
        if self._is_given("energy code"):
            self.warn(heading, f"was not read as 'location': none of its cells is indoor or outdoor. {_REMEDY}")
        return None

    def _diameter_column(self, heading: Heading, match: Match) -> Match:
        cells, unit = self.contents[heading.index], split_unit(in_english(heading.text))[1]
        unit = unit or {"NPS": "in", "DN": "mm"}.get(match.unit, "")
        # A bare 22 or 28 may be either, and is settled with the pipe's material.
        nominal = sum(cells.value("size", text, match.unit) is not None for text in cells.texts)
        if 2 * nominal < len(cells.texts) and cells.share_read("outer diameter", unit) > 0.5:
            self.warn(heading, "was read as 'outer diameter', since its cells are not nominal sizes.")
            return Match(LINE_FIELDS["outer diameter"], unit, PLAIN)
        return match

    def without_doubles(self, headings: list[Heading], full_tags: bool) -> list[Heading]:
        """With `full_tags`, a Complete Line No outweighs a Line No."""
        by_field: dict[str, list[tuple[Heading, Match]]] = {}
        for heading in headings:
            if heading.match:
                by_field.setdefault(heading.match.field.name, []).append((heading, heading.match))
        for name, rivals in by_field.items():
            rivals.sort(
                key=lambda r: (not self.contents[r[0].index].is_filled, _doubt(r[0], r[1], full_tags), r[0].index)
            )
            (best, chosen), *others = rivals
            ends = {chosen.end}
            for heading, match in others:
                spread = name == "design temperature" or (chosen.end and match.end)
                if spread and match.end not in ends:
                    ends.add(match.end)
                elif name == "size" and chosen.rank != CHOSEN:
                    self.warn(heading, f"gives 'size' too. It was used only where {quoted(best.text)} is blank.")
                    headings[heading.index] = replace(heading, match=replace(match, rank=1000 + match.rank))
                else:
                    rival = f"column {best.letter}" if best.text == heading.text else quoted(best.text)
                    if name != "tag" or match.rank == chosen.rank:
                        self.warn(heading, f"was not used, since {rival} gives '{name}' too. {_REMEDY}")
                    headings[heading.index] = replace(heading, match=None)
                    self.turned_down.add(heading.index)
        return [replace(h, match=None) if self._is_spare_bore(h, headings) else h for h in headings]

    def _is_spare_bore(self, heading: Heading, headings: list[Heading]) -> bool:
        """An inner diameter is of use only on a row with no size or outer diameter."""
        if not heading.match or heading.match.field.name != "inner diameter" or heading.match.exact:
            return False
        others = [self.contents[h.index].cells for h in headings if h.match and h.match.field.name in _SIZES]
        rows = zip(self.contents[heading.index].cells, *others, strict=True)
        if not others or any(bore is not None and all(size is None for size in sizes) for bore, *sizes in rows):
            return False
        self.turned_down.add(heading.index)
        return True


def column_option(heading: Heading, name: str) -> str:
    """The option that reads a column as this field. A header that no shell would take goes by its letter."""
    awkward = not heading.text or len(heading.text) > 60 or any(sign in heading.text for sign in '"$`%!')
    return f'--column "{f"column {heading.letter}" if awkward else heading.text}={name}"'


def _doubt(heading: Heading, match: Match, full_tags: bool) -> float:
    """Beside Operating Temperature or Insulation Thickness, the plain word is the less sure of the two."""
    name = match.field.name
    if name == "tag" and full_tags and match.rank > 0 and meaning(heading.text) & {"complete", "full"}:
        return 0.5
    return PLAIN if name in ("temperature", "thickness") and match.rank == 0 else match.rank
