"""Which sheet holds the lines, and what the user has said its headers mean."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lagwise.inputs.cells.cells import quoted, tidy
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.sheets.headers import Match, match_stacked, split_unit, unit_fits
from lagwise.inputs.sheets.records import SIDE_SHEETS, kind_of
from lagwise.inputs.sheets.settings import field_named, unknown_name
from lagwise.inputs.sheets.table import SheetTable, find_table
from lagwise.materials.names import nearest_names
from lagwise.study.book import Book, Sheet
from lagwise.study.measures import Units
from lagwise.study.problems import InputError, Problem

CHOSEN = -1  # the rank of a match that the user made
_IGNORE = ("", "-", "ignore", "ignored", "none", "not used", "unused")
_TEMPERATURES = {"temperature", "design temperature", "steam pressure"}
_OF_TEMPLATE = ("Help", "Lists")
_SIZES = {"size", "outer diameter", "shape"}


def _key(header: str) -> str:
    return tidy(header).casefold()


class OwnHeaders:
    """Matches headers: by the Columns sheet and --column where they speak, else by name and alias."""

    def __init__(self, pairs: Iterable[tuple[str, str, str, str]], units: Units, problems: list[Problem]) -> None:
        self.units = units
        self.named: dict[str, Match | None] = {}
        self.places: dict[str, tuple[str, str, str]] = {}
        for header, name, sheet, cell in pairs:
            match = field_named(name)
            if name.strip().lower() not in _IGNORE and (match is None or match.field.scope != "line"):
                cause = f"{quoted(name)} belongs in Settings." if match else unknown_name(name)
                problems.append(Problem("error", f"The column {quoted(header)}: {cause}", sheet, cell))
            self.named[_key(header)] = match
            self.places[_key(header)] = (header, sheet, cell)

    def _keys(self, parts: tuple[str, ...], letter: str) -> list[str]:
        whole = " ".join(parts)
        forms = [
            whole,
            whole.replace("[", "").replace("]", ""),
            split_unit(whole)[0],
            *parts[-1:],
            f"column {letter}",
        ]
        return [key for form in forms if (key := _key(form)) in self.named] if self.named else []

    def match(self, parts: tuple[str, ...], letter: str) -> Match | None:
        found = match_stacked(parts, "Lines", self.units.currency)
        if not (keys := self._keys(parts, letter)):
            return found
        if (named := self.named[keys[0]]) is None:
            return None
        same = found if found and found.field is named.field else None
        unit = named.unit or (same.unit if same else self._unit_in(" ".join(parts), named))
        return replace(named, unit=unit, rank=CHOSEN, end=named.end or (same.end if same else ""))

    def _unit_in(self, header: str, named: Match) -> str:
        text, unit = split_unit(header)
        if named.field.kind == "size":
            return series_named(unit) or series_named(text)
        if not named.field.measure and named.field.kind != "cap":
            return ""
        parts = text.replace("°", " °").replace("_", " ").split()
        loose = (" ".join(parts[start:]) for start in range(1, len(parts)))
        return unit or next((tail for tail in loose if unit_fits(tail, named.field, self.units)), "")

    def ignored(self, header: str, letter: str) -> bool:
        return bool(self._keys((header,), letter))

    def missing(self, table: SheetTable) -> list[Problem]:
        """The headers that were named but are not there. A Columns sheet may serve several files."""
        present = {key for heading in table.headings for key in self._keys((heading.text,), heading.letter)}
        chosen = [_key(heading.text) for heading in table.headings if heading.match and heading.match.rank == CHOSEN]
        headers = ", ".join(quoted(heading.text) for heading in table.headings[:40] if heading.text)
        return [
            Problem(
                "warning" if sheet else "error",
                f"There is no column {quoted(header)}. The list has {headers}.",
                sheet,
                cell,
            )
            for key, (header, sheet, cell) in self.places.items()
            if key not in present and not any(key in text for text in chosen)
        ]


def find_lines(book: Book, headers: OwnHeaders, wanted: str | None, problems: list[Problem]) -> SheetTable | None:
    """The table of lines; None where no sheet has one."""

    def table_of(sheet: Sheet) -> SheetTable | None:
        return find_table(sheet, headers.match, at_top=book.path is None)

    if wanted is not None:
        named = [sheet for sheet in book.sheets if _key(sheet.name) == _key(wanted)]
        if not named:
            raise InputError(f"There is no sheet {quoted(wanted)}. The sheets are {_listed(book.sheets)}.")
        return table_of(named[0])
    tables = [table for sheet in book.sheets if kind_of(sheet) in ("", "Lines") and (table := table_of(sheet))]
    ours = [table for table in tables if kind_of(table.sheet) and table.fields]
    fitting = [table for table in tables if table.fields & _TEMPERATURES and table.fields & (_SIZES | {"tag"})]
    fitting = [table for table in fitting if table.body()[0]] if len(fitting) > 1 else fitting
    if len(fitting) > 1 and not ours:
        sheets = _listed(table.sheet for table in fitting)
        raise InputError(f"Several sheets look like a line list: {sheets}. Choose one with --sheet.")
    best = next(iter(ours or fitting), None) or max(tables, key=lambda table: len(table.fields), default=None)
    for table in tables:
        if table is not best and (table.sheet.name not in _OF_TEMPLATE or table.fields & _TEMPERATURES):
            meant = nearest_names(table.sheet.name, SIDE_SHEETS, 0.8)
            doubtful = meant or book.path is None or any(table is other for other in fitting)
            message = "This sheet was not read." + (f" If it means {meant[0]}, give it that name." if meant else "")
            problems.append(Problem("warning" if doubtful else "note", message, table.sheet.name))
    return best


def _listed(sheets: Iterable[Sheet]) -> str:
    return ", ".join(quoted(sheet.name) for sheet in sheets)
