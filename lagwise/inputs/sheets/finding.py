"""What the user has said the headers of the list mean."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lagwise.inputs.cells.cells import quoted, tidy
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.sheets.headers import Match, match_stacked, split_unit, unit_fits
from lagwise.inputs.sheets.settings import field_named, unknown_name
from lagwise.inputs.sheets.table import SheetTable
from lagwise.study.measures import Units
from lagwise.study.problems import Problem

CHOSEN = -1  # the rank of a match that the user made
_IGNORE = ("", "-", "ignore", "ignored", "none", "not used", "unused")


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

    def missing(self, tables: Iterable[SheetTable]) -> list[Problem]:
        """The headers that were named but are not there. A Columns sheet may serve several files."""
        headings = [heading for table in tables for heading in table.headings]
        present = {key for heading in headings for key in self._keys((heading.text,), heading.letter)}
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
