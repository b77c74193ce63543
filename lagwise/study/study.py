"""A file as read: frozen, in SI units, with each row either valid or marked with its reason."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as _field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from lagwise.materials.insulation import NEWEST_EDITION
from lagwise.materials.material import Material
from lagwise.materials.names import material_index, name_key
from lagwise.materials.rules import Rule
from lagwise.materials.unknown import UNKNOWN, unknown_insulation
from lagwise.optimizer.line import LayerSpec, Line, Quote
from lagwise.study.book import Sheet
from lagwise.study.measures import Units
from lagwise.study.pricing import Pricing
from lagwise.study.problems import Level, Problem

Command = Literal["design", "check", "plan", "table", "sweep", "transient"]
# Commands that rate what is there, and so cannot do without it.
RATING_COMMANDS = ("check", "transient")


@dataclass(frozen=True)
class Column:
    """How one column of the line list was read."""

    letter: str
    header: str  # as the user wrote it; two header rows are joined
    field: str | None  # None: not used
    unit: str  # the unit taken for bare numbers; "" where there is none
    # All that it takes to read the column the same way again, as plain values for a result workbook.
    reading: Mapping[str, Any] | None = _field(default=None, compare=False)


@dataclass(frozen=True)
class ListSheet:
    """One of the sheets that a list runs over."""

    name: str
    letters: tuple[str, ...]  # of each of `Study.columns` on this sheet; "" where it lacks that column


@dataclass(frozen=True)
class Extent:
    """What the list takes up of one sheet."""

    header: range  # its rows, from 1; none where the sheet goes on from another
    width: int


@dataclass(frozen=True)
class Row:
    number: int  # in the sheet, from 1
    tag: str
    cells: tuple[Any, ...]  # the user's own, one for each of `Study.columns`
    values: Mapping[str, Any]  # by field name, parsed, in SI: only what this row's own cells give
    layers: tuple[LayerSpec, ...]  # its rows of the Layers sheet
    line: Line | None  # None where `status` says why
    status: Literal["invalid", "skipped"] | None = None
    reason: str = ""
    # What could not be read, by field name; "layers" stands for its rows of the Layers sheet.
    faults: Mapping[str, Problem] = _field(default_factory=dict)
    deleted: bool = False  # the list marks it so
    sheet: str = ""  # only where the list runs over several sheets
    left_out: str = ""  # why it is skipped, where its cells do not show that: it is struck through, or a repeat
    struck: bool = False

    @property
    def key(self) -> int | str:
        """Tells it from every other row of the list: 7, or Area 200!7 where there are several sheets."""
        return f"{self.sheet}!{self.number}" if self.sheet else self.number


@dataclass(frozen=True)
class SweepRow:
    """A row of the Sweeps sheet, as typed."""

    number: int
    name: str
    values: str
    distribution: str
    tags: str
    cells: Mapping[str, str]  # the address of each of the four


@dataclass(frozen=True)
class Typed:
    """The input as it was typed, apart from the lines. A result workbook carries it along."""

    sheets: tuple[Sheet, ...] = ()
    forced: Mapping[str, Any] = _field(default_factory=dict)  # --set
    # Where a result workbook is rated: the command that chose its build-ups, and whose defaults hold.
    chosen_by: Command | None = None
    # The settings that come from a result workbook's record, and not from its Settings sheet.
    recorded: frozenset[str] = frozenset()
    # Where a result workbook was made from several sheets: the one that each row of its Lines first came from.
    origins: Mapping[int, str] = _field(default_factory=dict)
    # For a filled copy: `Book.checksum`, and the user's own sheets that hold lines.
    checksum: int | None = None
    extents: Mapping[str, Extent] = _field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    name: str  # the file's stem
    path: Path | None
    command: Command
    sheet: str  # the one that holds the lines, or the first of `list_sheets`
    units: Units
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    settings: Mapping[str, Any]  # the Settings sheet by field name, parsed, in SI
    overrides: Mapping[str, Any]  # from --set, likewise
    codes: Mapping[str, Mapping[str, Any]]  # the Codes sheet, likewise
    code_readings: Mapping[str, str]  # each purpose code in the list, and in words how it was read
    catalog: tuple[Material, ...]  # built in, then changed and added to by the Materials sheet
    quotes: Mapping[float, tuple[Quote, ...]]  # by NPS
    sweeps: tuple[SweepRow, ...]
    problems: tuple[Problem, ...]
    # Rows of the Materials sheet that could not be read, by `name_key`. They are not in the catalog.
    broken_materials: Mapping[str, Problem] = _field(default_factory=dict)
    # For each material of the Layers sheet that came from the catalog, the one that it came from.
    layer_origins: Mapping[Material, Material] = _field(default_factory=dict)
    pricing: Pricing = _field(default_factory=Pricing)
    typed: Typed = _field(default=Typed(), compare=False)
    list_sheets: tuple[ListSheet, ...] = ()  # only where the list runs over several
    edition: int = NEWEST_EDITION  # of the built-in catalog
    rules: tuple[Rule, ...] = ()  # of the Rules sheet
    # Its rows that could not be read, each with the conditions that could, and its first error.
    broken_rules: tuple[tuple[Rule, Problem], ...] = ()

    @cached_property
    def offered(self) -> tuple[Material, ...]:
        """What a line that names no materials chooses from."""
        return tuple(material for material in self.catalog if material.offered)

    @cached_property
    def material_index(self) -> Mapping[str, Material]:
        """The catalog by the `name_key` of each name and alias, and what stands in for a material that nobody knows."""
        return {name_key(UNKNOWN): unknown_insulation(), **material_index(self.catalog)}

    @cached_property
    def _letters(self) -> Mapping[str, Mapping[str | None, Mapping[int, str]]]:
        """By `Row.sheet`, by field, then by the column's place in `columns`."""
        found: dict[str, dict[str | None, dict[int, str]]] = {}
        for sheet in (ListSheet("", tuple(column.letter for column in self.columns)), *self.list_sheets):
            own = found[sheet.name] = {}
            for place, (column, letter) in enumerate(zip(self.columns, sheet.letters, strict=True)):
                if letter:
                    own.setdefault(column.field, {})[place] = letter
        return found

    def cell(self, row: Row, field: str) -> str:
        """The address of a row's cell for a field; of its first cell where the list has no such column."""
        if not self.columns:
            return ""
        letters = self._letters[row.sheet].get(field) or {0: "A" if row.sheet else self.columns[0].letter}
        filled = (letter for place, letter in letters.items() if row.cells[place : place + 1] not in ((), (None,)))
        return f"{next(filled, next(iter(letters.values())))}{row.number}"

    def column_place(self, place: int) -> str:
        """Where one of `columns` stands: C, or North!C, South!D where the sheets differ."""
        letters = {sheet.name: sheet.letters[place] for sheet in self.list_sheets}
        if len(set(letters.values())) < 2:
            return next(iter(letters.values()), "") or self.columns[place].letter
        return ", ".join(f"{name}!{letter}" for name, letter in letters.items() if letter)

    @property
    def sheet_names(self) -> tuple[str, ...]:
        """Of all that hold lines."""
        return tuple(sheet.name for sheet in self.list_sheets) or (self.sheet,)

    def has_column(self, row: Row, field: str) -> bool:
        return field in self._letters[row.sheet]

    def sheet_of(self, row: Row) -> str:
        return row.sheet or self.sheet

    def origin_of(self, row: Row) -> str:
        """The sheet of the user's own list that it came from, if that list ran over several."""
        return row.sheet or self.typed.origins.get(row.number, "")

    def problem(self, level: Level, message: str, row: Row, field: str = "tag") -> Problem:
        """A problem with one row, placed at its cell for this field."""
        place = self.sheet_of(row), self.cell(row, field), (row.number,)
        return Problem(level, message, *place, field, kind=field if level == "error" else "")


def rates_the_list(study: Study) -> bool:
    """Whether the listed insulation is what gets rated. In a result workbook it is only the baseline."""
    return study.command in RATING_COMMANDS and not study.typed.chosen_by
