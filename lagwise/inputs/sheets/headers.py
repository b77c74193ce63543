"""From a header as people write it to a field and a unit, where its words alone leave no doubt."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from lagwise.inputs.cells.cells import EITHER, tidy
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.cells.translation import english_unit
from lagwise.inputs.cells.units import is_any_unit
from lagwise.inputs.sheets.header_units import loose_units, one_or_either, stated_unit, unit_fits
from lagwise.inputs.sheets.header_words import (
    MAX_HEADER,
    NOT_OPERATING,
    OTHER_THINGS,
    Words,
    in_english,
    meaning,
    split_unit,
    word_set,
    words,
)
from lagwise.study.field import Field
from lagwise.study.fields import FIELDS, LINE_FIELDS, SHEET_FIELDS
from lagwise.study.measures import Units

# Ranks of a match, beside 0 for a field's own name and the place of an alias among its field's.
CHOSEN = -1  # by the user
PLAIN = 50  # a word such as Temperature or Material, which a fuller header would outweigh
INDIRECT = 60  # added where the header has more words than the alias
GUESSED = 200  # by the column's cells, with some of its header or none

_NEUTRAL = word_set("line process general fluid service medium piping pipe pipeline technical stream actual media")
# Words that do not change what these fields mean: Process Design Temp, Approx. Length, Tracing Required.
_QUALIFIERS = {
    "tag": word_set("full complete"),
    "temperature": word_set("piping pipe pipeline media product"),
    "design temperature": word_set("line process piping pipe pipeline fluid medium mech mechanical"),
    "size": word_set("piping main pipeline"),
    "outer diameter": word_set("size line piping tube actual"),
    "inner diameter": word_set("size line piping tube actual"),
    "length": word_set("approx approximate est estimated developed straight piping pipeline centreline centerline"),
    "tracing": word_set("required design"),
    "hold temperature": word_set("required"),
    "max surface temperature": word_set("allowed permitted permissible outer"),
    "flow": word_set("operating normal volume fluid process"),
}
# These name a field only together with a unit that fits it.
_SYMBOLS = {"t": "temperature", "ot": "temperature", "toper": "temperature", "l": "length"}
_OF_THE_PIPE = ("size", "outer diameter", "inner diameter", "schedule", "wall thickness", "fluid", "fluid density")
_OF_THE_LINE = (*_OF_THE_PIPE, "tag", "length", "steam pressure", "flow", "allowance", "design temperature")
_OTHER_SCRIPT = re.compile(r"[^\W\d_\x00-\u03ff]+")


@dataclass(frozen=True)
class Match:
    field: Field
    unit: str = ""
    rank: int = 0  # 0 for the field's own name; the lower, the surer
    end: str = ""  # "min" or "max", where a range is spread over two columns

    @property
    def exact(self) -> bool:
        return self.rank <= 0


def fields_of(sheet: str) -> Mapping[str, Field]:
    """The columns of one kind of sheet; for "names", what Settings and --set may name."""
    if sheet == "Codes":
        return {
            **SHEET_FIELDS[sheet],
            **{name: field for name, field in LINE_FIELDS.items() if name != "tag"},
        }
    return {"Lines": LINE_FIELDS, "names": FIELDS}.get(sheet) or SHEET_FIELDS[sheet]


@cache
def known_headers(sheet: str) -> dict[Words, tuple[Field, int]]:
    """The words of each name and alias, with its field and rank."""
    fields = fields_of(sheet).values()
    aliases = {words(alias): (f, rank) for f in fields for rank, alias in reversed(list(enumerate(f.aliases, 1)))}
    return aliases | {words(field.name): (field, 0) for field in fields}


@lru_cache(maxsize=8192)
def match_header(header: str, sheet: str = "Lines", currency: str = "USD") -> Match | None:
    if len(header) > MAX_HEADER:
        return None
    units = Units(currency=currency)
    as_typed = _match_text(header, sheet, units)
    bracketed = split_unit(header)[1]
    if sheet != "Lines" or (as_typed and (not bracketed or unit_fits(bracketed, as_typed.field, units))):
        return as_typed
    english = in_english(header)
    found = _match_text(english, sheet, units) if english != tidy(header) else None
    found = found or _match_halves(english, units)
    if not found and not as_typed and _OTHER_SCRIPT.search(english):
        # Beside the English, the words of another script say the same again.
        latin = _match_text(_OTHER_SCRIPT.sub(" ", english_unit(tidy(header))), sheet, units)
        found = latin if latin and not _is_another(latin, meaning(header)) else None
    if found:
        return replace(found, rank=found.rank or (PLAIN if found.field.name in ("temperature", "thickness") else 1))
    return None if as_typed and _is_another(as_typed, meaning(header)) else as_typed


def _match_halves(header: str, units: Units) -> Match | None:
    """A header that says the same twice, each time with its unit: Länge, m / Length, m."""
    halves = [_match_text(half, "Lines", units) for half in header.split(" / ")]
    if len(halves) != 2 or not halves[0] or not halves[1] or halves[0].field is not halves[1].field:
        return None
    return _with_unit(halves[0], [halves[0].unit, halves[1].unit], header)


def _match_text(header: str, sheet: str, units: Units) -> Match | None:
    text, unit = split_unit(header)
    if found := match_words(words(text), sheet):
        return _with_unit(found, [unit], text)
    symbol = FIELDS.get(_SYMBOLS.get(text.lower().strip(" .,°").replace(".", ""), "")) if sheet == "Lines" else None
    if symbol and unit and unit_fits(unit, symbol, units):
        return Match(symbol, unit, INDIRECT)
    for name, loose in loose_units(text):
        if (found := match_words(words(name), sheet)) and unit_fits(loose, found.field, units):
            return _with_unit(found, [loose, unit], name)
    return None


@lru_cache(maxsize=8192)
def match_words(found: Words, sheet: str) -> Match | None:
    known = known_headers(sheet)
    if found in known:
        field, rank = known[found]
        return Match(field, rank=rank, end="min" if "mdmt" in found else "")
    if sheet == "Lines" and (covered := _in_words_of_one_field(found)):
        return covered
    ends = found & {"min", "max"}
    plain = match_words(found - ends, sheet) if ends else None
    if plain and (plain.field.name == "design temperature" or (plain.field.name == "temperature" and plain.rank)):
        return Match(plain.field, rank=100, end=min(ends) if len(ends) == 1 else "")
    return None


def _in_words_of_one_field(found: Words) -> Match | None:
    """A header that has an alias, and beyond it only words of that field: Insul Type & Mat'l, or two languages."""
    matches = [
        Match(LINE_FIELDS[name], rank=min(ranks) + INDIRECT)
        for name, (all_words, aliases) in _words_by_field().items()
        if found <= all_words and (ranks := [rank or len(aliases) for alias, rank in aliases if alias <= found])
    ]
    return matches[0] if len(matches) == 1 else None


@cache
def _words_by_field() -> dict[str, tuple[Words, list[tuple[Words, int]]]]:
    aliases: dict[str, list[tuple[Words, int]]] = {}
    for alias, (field, rank) in known_headers("Lines").items():
        aliases.setdefault(field.name, []).append((alias, rank))
    return {
        name: (_QUALIFIERS.get(name, frozenset()).union(*(alias for alias, _ in listed)), listed)
        for name, listed in aliases.items()
    }


def _with_unit(found: Match, given: list[str], text: str) -> Match | None:
    """`given` has what may be its units, in the order in which they stand."""
    field, unit = found.field, given[-1] or given[0]
    if field.kind in ("size", "sizes"):
        # Under DN (inch) the unit decides. Under NPS (DN) or in (mm), a cell may be in either.
        stated = [part for each in given for part in each.split(EITHER) if series_named(part)]
        stated += ["NPS", "DN"] if {"nps", "dn"} <= words(f"{text} {unit}") else []
        in_units = [part for part in stated if part.lower() not in ("nps", "dn")]
        unit = series_named(" ".join(in_units or stated or words(text)))
    elif field.measure or field.kind == "cap":
        unit = one_or_either(given, field)
    elif unit and field.name == "tag" and not found.exact and is_any_unit(unit):
        inner = LINE_FIELDS["inner diameter"]
        return Match(inner, unit, INDIRECT) if "id" in words(text) and unit_fits(unit, inner, Units()) else None
    elif field.name != "insulation":
        unit = ""
    return replace(found, unit=unit)


def _is_another(found: Match, beside: Words) -> bool:
    """Whether these words, in the header or over it, make it the size or temperature of something else."""
    name = found.field.name
    if name == "temperature":
        return bool(beside & NOT_OPERATING)
    return bool(name in _OF_THE_LINE and beside & OTHER_THINGS) or (name in _OF_THE_PIPE and "insulation" in beside)


def match_stacked(parts: Sequence[str], sheet: str, currency: str) -> Match | None:
    """A header of several rows. An upper row that only names a group of columns may be left out."""
    for skipped in range(len(parts)):
        own, group = " ".join(parts[skipped:]), " ".join(parts[:skipped])
        if not (found := match_header(own, sheet, currency)):
            continue
        if not skipped:
            return found
        above, name = meaning(group), found.field.name
        # Under Test or Jacket, a plain Temperature or Thickness is some other one.
        if name in ("temperature", "thickness") and found.rank in (0, PLAIN) and not above <= _NEUTRAL:
            return None
        # Design Data often heads all that the process engineer gives.
        if _is_another(found, above - {"design", "mechanical"} if "operating" in meaning(own) else above):
            return None
        if not found.unit and found.field.measure:
            return replace(found, unit=stated_unit(group, found.field))
        return found
    return None
