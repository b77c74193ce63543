"""Telling the lines of a list from its notes, totals and headings."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import EITHER, tidy
from lagwise.inputs.cells.translation import english_cell
from lagwise.inputs.sheets.header_units import one_or_either, unit_fits
from lagwise.inputs.sheets.headers import Match, match_header
from lagwise.inputs.sheets.layers import tag_key
from lagwise.inputs.sheets.table import SheetTable, is_blank
from lagwise.study.book import column_letter
from lagwise.study.measures import Units
from lagwise.study.problems import InputError, Problem

_TOTAL = re.compile(r"\W*(?:(?:grand|sub)[ -]?)?(?:totals?|sum)\b", re.IGNORECASE)
_NOTE = re.compile(
    r"\W*(?:notes?|remarks?|legend|page|sheet|rev|revision"
    r"|prepared|checked|approved|issued|date|end of)\b(?!-\w)|[*#]",
    re.IGNORECASE,
)
_TOTAL_LABEL = re.compile(rf"{_TOTAL.pattern}[a-z .:]*", re.IGNORECASE)
_NOTES_HEADING = re.compile(r"\W*(?:general )?(?:notes?|legend|key|abbreviations)\W*", re.IGNORECASE)
_KEY_FIELDS = ("size", "outer diameter", "inner diameter", "temperature", "steam pressure", "shape")


class RowSorter:
    def __init__(self, table: SheetTable, layer_tags: Collection[str]) -> None:
        self.table, self.layer_tags = table, layer_tags
        self.describes = not table.fields.isdisjoint(_KEY_FIELDS)
        self.foreign = table.foreign
        self.in_notes = False  # under a heading such as Notes or Legend
        self.header_width = max(map(len, table.sheet.rows[table.top : max(table.top, table.bottom) + 1]))

    def is_line(self, number: int, cells: tuple[Any, ...], values: Mapping[str, Any]) -> bool:
        """False for a note, a total or a heading. In doubt it is a line, and will be shown as invalid."""
        tag = values.get("tag", "")
        sized = "size" in values or "outer diameter" in values
        label = tag.rstrip(" :")
        if _TOTAL.fullmatch(english_cell(label) if label.isalpha() else label) and tag_key(tag) not in self.layer_tags:
            return False  # even where it has added up the sizes and temperatures
        if (sized and "temperature" in values) or tag_key(tag) in self.layer_tags:
            self.in_notes = False
            return True
        texts = [tidy(cell) for cell in cells if not is_blank(cell)]
        described = any(name in values for name in _KEY_FIELDS)
        labels = [english_cell(text.rstrip(" :")) for text in texts[:3]]
        if any(map(_TOTAL.match, labels)):
            return described and not any(map(_TOTAL_LABEL.fullmatch, labels))
        if described or not texts:
            return bool(texts)
        self.in_notes |= len(texts) == 1 and _NOTES_HEADING.fullmatch(texts[0]) is not None
        if self._is_header(number, cells) or (_NOTE.match(texts[0]) and not texts[0].endswith(("!", "?", "N/A"))):
            return False
        if self.in_notes and self.describes:
            return False
        if not self.describes or values.keys() - {"tag", "purpose", "insulation", "materials"}:
            return True
        brief = max(len(text.split()) for text in texts) < 3
        numbered = re.search(r"\d", tag) and not re.fullmatch(r"\(?\d+[.)]|(?i:area|unit) .*", tag)
        if numbered and len(tag) > 2 and " " not in tag:
            return True  # a number that is kept for a line to come
        return len(texts) > 2 or (brief and bool(numbered or len(texts) == 2 or not self.foreign))

    def _is_header(self, number: int, cells: tuple[Any, ...]) -> bool:
        """The header or its units again, in other words, are harmless. Other columns or units start another table."""
        texts = [(h.match, cell) for h, cell in zip(self.table.headings, cells, strict=True) if isinstance(cell, str)]
        named = [(first, again) for first, text in texts if (again := match_header(text))]
        units = [
            (first, replace(first, unit=text.strip("[]() ")))
            for first, text in texts
            if first and first.field.measure and len(text) > 1 and unit_fits(text.strip("[]() "), first.field, Units())
        ]
        pairs: Sequence[tuple[Match | None, Match]] = named if len(named) > 1 else units
        if not any(match.field.name in _KEY_FIELDS for _, match in pairs):
            return False
        for first, again in pairs:
            if first is None or first.field is not again.field or _has_another_unit(first, again):
                message = "A second table starts here, with other columns or units. Put it on a sheet of its own."
                raise InputError([Problem("error", message, self.table.sheet.name, f"A{number}")])
        return True

    def overflow(self, number: int) -> Problem | None:
        """In a CSV file, a separator inside a cell moves the rest of its row under the wrong headers."""
        sheet = self.table.sheet
        if not sheet.separator or all(map(is_blank, sheet.rows[number - 1][self.header_width :])):
            return None
        message = (
            f"The row has more cells than the header, so they may have shifted. If a cell holds "
            f"{sheet.separator!r}, put it in quotation marks."
        )
        return Problem("error", message, sheet.name, f"{column_letter(self.header_width)}{number}", (number,))


def _has_another_unit(first: Match, again: Match) -> bool:
    if again.unit in ("", first.unit):
        return False
    return not first.unit or not first.field.measure or EITHER in one_or_either([first.unit, again.unit], first.field)
