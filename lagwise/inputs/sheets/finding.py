"""What the user has said the headers of the list mean."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from lagwise.inputs.cells.cells import quoted, tidy
from lagwise.inputs.sheets.header_units import stated_unit
from lagwise.inputs.sheets.header_words import is_heading, is_unit, split_unit
from lagwise.inputs.sheets.headers import CHOSEN, Match, match_stacked
from lagwise.inputs.sheets.settings import field_named, unknown_name
from lagwise.inputs.sheets.table import Heading, SheetTable
from lagwise.study.measures import Units
from lagwise.study.problems import Problem

_IGNORE = ("", "-", "ignore", "ignored", "none", "not used", "unused")


def _key(header: str) -> str:
    """Neither case, spaces, line breaks nor the brackets of a unit need be typed as the list has them."""
    return re.sub(r"[\s\[\]()]", "", tidy(header).casefold())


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
        """The names that the user has given this column: its letter, its whole header, or the last rows of that."""
        if not self.named:
            return []
        forms = [f"column {letter}"]
        for text in (" ".join(parts[start:]) for start in range(len(parts))):
            forms += [text, split_unit(text)[0]]
        # The upper row alone is a column's name where only a unit or a translation stands under it.
        forms += [parts[0]] if len(parts) == 2 and (is_unit(parts[1]) or not is_heading(parts[1])) else []
        return [key for form in forms if (key := _key(form)) in self.named]

    def match(self, parts: tuple[str, ...], letter: str) -> Match | None:
        found = match_stacked(parts, "Lines", self.units.currency)
        if not (keys := self._keys(parts, letter)):
            return found
        if (named := self.named[keys[0]]) is None:
            return None
        same = found if found and found.field is named.field else None
        unit = named.unit or (same.unit if same else stated_unit(" ".join(parts), named.field, or_unknown=True))
        return replace(named, unit=unit, rank=CHOSEN, end=named.end or (same.end if same else ""))

    def names(self, heading: Heading) -> bool:
        """Whether the user has said what this column is, or that it is to be left out."""
        return bool(self._keys(heading.parts or (heading.text,), heading.letter))

    def ignored(self, header: str, letter: str) -> bool:
        return bool(self._keys((header,), letter))

    def missing(self, tables: Iterable[SheetTable]) -> list[Problem]:
        """The headers that were named but are not there. A Columns sheet may serve several files."""
        headings = [heading for table in tables for heading in table.headings]
        present = {key for h in headings for key in self._keys(h.parts or (h.text,), h.letter)}
        chosen = [_key(heading.text) for heading in headings if heading.match and heading.match.rank == CHOSEN]
        headers = ", ".join(dict.fromkeys(quoted(heading.text) for heading in headings[:40] if heading.text))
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
