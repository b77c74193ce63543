"""What a column may be whose header is no name or alias, by the words of its header and its cells together.

A guess is read only where the list has no surer column for the field, and always with a warning.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from lagwise.inputs.cells.cells import EITHER
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.header_units import stated_unit
from lagwise.inputs.sheets.header_words import (
    NOT_OPERATING,
    OTHER_THINGS,
    Words,
    in_english,
    is_unit,
    meaning,
    split_unit,
    vocabulary,
    word_set,
    words,
)
from lagwise.inputs.sheets.headers import GUESSED, Match, match_header
from lagwise.study.fields import LINE_FIELDS


@dataclass(frozen=True)
class Guess:
    match: Match
    sure: bool = True  # otherwise it is only pointed out

    @property
    def by_words(self) -> bool:
        return self.match.rank < 2 * GUESSED


@dataclass(frozen=True)
class _Signs:
    """The header has a word of each of `needs`, and none of `against`."""

    name: str
    needs: tuple[Words, ...]
    against: Words
    sure: bool = True


def _signs(name: str, *needs: str, against: Words, also_against: str = "", sure: bool = True) -> _Signs:
    return _Signs(name, tuple(map(word_set, needs)), against | word_set(also_against), sure)


_NOT_THE_PIPE = OTHER_THINGS | word_set("insulation overall equipment")
_NOT_THE_LAGGING = OTHER_THINGS | word_set("max wall density price cost")
_IN_THE_LINE = "operating normal process fluid medium service supply flow water steam product"
# The first that fits is taken.
_BY_WORDS = (
    _signs("hold temperature", "hold holding maintain maintenance", "temperature", against=word_set("ambient max")),
    _signs("temperature", "temperature", _IN_THE_LINE, against=NOT_OPERATING, also_against="return"),
    _signs(
        "design temperature", "design", "temperature", against=NOT_OPERATING - word_set("design mech mechanical metal")
    ),
    _signs("ambient", "ambient room", "temperature", against=OTHER_THINGS, sure=False),
    _signs("ambient", "outside outdoor external site", "air", "temperature", against=OTHER_THINGS, sure=False),
    _signs("temperature", "temperature", against=NOT_OPERATING - {"insulation"}, sure=False),
    _signs("thickness", "insulation", "thickness", against=_NOT_THE_LAGGING),
    _signs("outer diameter", "od", against=_NOT_THE_PIPE),
    _signs("outer diameter", "outer outside external", "diameter", against=_NOT_THE_PIPE),
    _signs("inner diameter", "inner inside internal", "diameter", against=_NOT_THE_PIPE),
    _signs("outer diameter", "diameter", "wall", against=_NOT_THE_PIPE),  # as in 89x4
    _signs("size", "size bore nps dn nb npd", against=_NOT_THE_PIPE),
    _signs("size", "diameter", "nominal pipe line", against=_NOT_THE_PIPE),
    _signs("size", "diameter", against=_NOT_THE_PIPE, sure=False),
    _signs("wall thickness", "wall", against=_NOT_THE_PIPE, also_against="min required calculated area k temperature"),
    _signs("length", "length", against=OTHER_THINGS, also_against="equivalent equiv eq max min spool cable"),
    _signs("length", "length", against=frozenset(), sure=False),
    _signs("tracing", "tracing traced tracer eht", against=word_set("size length number qty temperature count")),
    _signs("fluid density", "density", against=_NOT_THE_PIPE),
    _signs("tag", "line pipe pipeline run", "number tag name id", against=_NOT_THE_PIPE, also_against="class spec"),
)
# Their cells have letters that look like purpose codes: P for process, ST for steam, C for a revision.
_HAS_ITS_OWN_CODES = OTHER_THINGS - {"tracing"} | word_set(
    "fluid service medium commodity product phase state rev revision status material orientation grade zone area unit"
)
_A_LENGTH = word_set("run qty quantity total linear lin distance route amount pipe")
_NOT_A_LENGTH = _NOT_THE_PIPE | word_set("elevation elev el level height head depth width spacing span npsh equivalent")
_ALONE = {"design": "design temperature", "operating": "temperature", "run": "length", "distance": "length"}
_A_TAG = word_set("mark reference designation")
_A_KIND = word_set("spec specification code type class category group system index required kind symbol")
_MARKED_SIZE = re.compile(r'(?:DN|NPS) ?\d.*|[\d ./-]+(?:"|A| ?NB)|[øφ].*|D?[\d.,]+ ?[x×х] ?\d[.,]\d+', re.IGNORECASE)
_LINE_NUMBER = re.compile(r'(?=.*[A-Za-z])(?=.*\d\d)[\w"/. ]+(?:-[\w"/.]+){2,}')
# With one of the others, the list needs no column for the first.
_STANDS_IN = {
    "size": ("outer diameter",),
    "outer diameter": ("size",),
    "inner diameter": ("size", "outer diameter"),
    "wall thickness": ("schedule",),
}


def guess(header: str, contents: Contents, taken: Collection[str]) -> Guess | None:
    """`taken` has the fields that the list's other columns give."""
    said = meaning(header)
    found = (
        _by_words(header, said, contents)
        or _by_cells(said, contents, taken)
        or _by_hints(header, said, contents, taken)
    )
    if found is None or (found.match.field.name == "fluid density" and "flow" not in taken):
        return None
    name = found.match.field.name
    if any(other in taken for other in (name, *_STANDS_IN.get(name, ()))):
        if name == "temperature" and not found.sure and "design temperature" not in taken:
            return _as("design temperature", sure=False) if any(len(word) > 3 for word in said - vocabulary()) else None
        # Another operating case may be the hotter one.
        matters = name in ("purpose", "tracing", "thickness") or (name == "temperature" and found.sure)
        return Guess(found.match, sure=False) if matters else None
    return found


def _by_words(header: str, said: Words, contents: Contents) -> Guess | None:
    if not said:
        return None
    if len(stated_unit(header, LINE_FIELDS["temperature"])) > 1:
        said |= {"temperature"}  # as in Operating °F
    for signs in _BY_WORDS:
        if all(said & need for need in signs.needs) and not said & signs.against:
            unit = stated_unit(header, LINE_FIELDS[signs.name])
            if _cells_agree(signs.name, unit, contents):
                # A unit that is not known must not be taken for no unit.
                bracketed = split_unit(in_english(header))[1]
                unfit = LINE_FIELDS[signs.name].measure and not unit and ("°" in bracketed or is_unit(bracketed))
                match = Match(LINE_FIELDS[signs.name], unit, GUESSED + len(said), _end(said))
                return Guess(match, (signs.sure or _is_said_twice(header, signs.name)) and not unfit)
    return None


def _end(said: Words) -> str:
    ends = said & {"min", "max"}
    return min(ends) if len(ends) == 1 and "temperature" in said else ""


def _is_said_twice(header: str, name: str) -> bool:
    """As in Temperature / Sıcaklık: a whole name, beside words of a language that is not known."""
    halves = split_unit(header)[0].split(" / ")
    known = [half for half in halves if words(half) & vocabulary()]
    return len(halves) == 2 and len(known) == 1 and bool((m := match_header(known[0])) and m.field.name == name)


def _cells_agree(name: str, unit: str, contents: Contents) -> bool:
    if name == "tag":
        return 2 * len(contents.distinct) > len(contents.cells)
    if name == "size":
        return contents.share(lambda text: contents.is_size(text, unit)) > 0.7
    if name == "tracing":
        return contents.share(lambda text: not text.isdigit() and contents.value(name, text)) > 0.5
    unit = unit.partition(EITHER)[0]
    return contents.share(lambda text: re.search(r"\d", text) and contents.value(name, text, unit) is not None) > 0.2


def _by_cells(said: Words, contents: Contents, taken: Collection[str]) -> Guess | None:
    if contents.has_few_values:
        if found := _codes(said, contents) or _materials(said, contents):
            return found
        if said.isdisjoint(_NOT_THE_PIPE | {"thickness"}) and contents.share(_MARKED_SIZE.fullmatch) > 0.8:
            # Inches up to 4 may as well be a thickness, and 150A a class of piping.
            is_plain = contents.share(lambda text: text[-1] != '"' or (contents.value("size", text) or 0) > 4) > 0
            share = contents.share(contents.is_size)
            return _as("size", is_plain and share == 1 and said.isdisjoint(("class", "spec"))) if share else None
    if (
        "tag" not in taken
        and said.isdisjoint(OTHER_THINGS | {"id", "pid", "sheet"})
        and _cells_agree("tag", "", contents)
    ):
        return _as("tag") if contents.share(_LINE_NUMBER.fullmatch) > 0.8 else None
    return None


def _by_hints(header: str, said: Words, contents: Contents, taken: Collection[str]) -> Guess | None:
    """The last resort: a unit of length, or a word that shows the column's subject."""
    length = LINE_FIELDS["length"]
    unit = stated_unit(header, length)
    if unit and unit.lower() not in ("mm", "in", "inch", "inches", "cm", '"') and said.isdisjoint(_NOT_A_LENGTH):
        is_run = said - words(unit) <= _A_LENGTH
        return Guess(Match(length, unit, GUESSED + len(said)), is_run) if contents.share_read("length", unit) else None
    if (name := _ALONE.get(" ".join(said))) and name not in taken and contents.share_read(name) > 0.5:
        return _as(name, sure=False)
    if said <= _A_TAG and said and _cells_agree("tag", "", contents):
        return _as("tag")
    if said & {"tracing", "traced"} and said <= _A_KIND | {"tracing", "traced", "heat"} and "tracing" not in taken:
        return _as("tracing", sure=False)
    if said & {"insulation", "insulated"} and said <= _A_KIND | {"insulation", "insulated"} and "purpose" not in taken:
        return _as("purpose", sure=False)
    return None


def _as(name: str, sure: bool = True) -> Guess:
    return Guess(Match(LINE_FIELDS[name], rank=2 * GUESSED), sure)


def _codes(said: Words, contents: Contents) -> Guess | None:
    share, purposes = contents.share(contents.is_code), contents.purposes
    if not purposes or share < (0.3 if "insulation" in said else 0.5):
        return None
    # P-1 and H-2 may be codes with a thickness or a class, but are more often tags.
    numbered = contents.share(lambda text: re.match(r"[A-Z][ -]?\d|\w+-\d", text))
    if "insulation" not in said and numbered > 0.5 and 2 * len(contents.distinct) > len(contents.cells):
        return None
    is_tracing = all(words.endswith("tracing") and " and " not in words for words in purposes)
    name = "tracing" if is_tracing and contents.share_read("tracing") >= share else "purpose"
    if "insulation" in said:
        return _as(name) if said.isdisjoint(_NOT_THE_LAGGING - {"tracing"}) else None
    if said & _HAS_ITS_OWN_CODES:
        only_ours = {"PP", "IH", "IS", "NI", "ET", "N"}.intersection(re.split(r"[^A-Z]+", " ".join(contents.texts)))
        return _as(name, share == 1 and len(only_ours) > 1) if len(purposes) > 1 and share > 0.8 else None
    # H and V, or A, B and C, are codes of something else.
    return _as(name, share > 0.8) if share > 0.8 or len(purposes) > 1 else None


def _materials(said: Words, contents: Contents) -> Guess | None:
    if said.isdisjoint(_NOT_THE_PIPE):
        # Only these change what a size means.
        walls = {contents.value("wall material", text) for text in contents.texts if len(text) > 2 or text == "Cu"}
        if walls & {"copper", "PVC", "PE", "PP"} and contents.share_read("wall material") > 0.5:
            return _as("wall material", said.isdisjoint(("fluid", "service", "product", "remarks")))
    named = contents.share(lambda text: contents.is_insulation(text) and (len(text) > 3 or "insulation" in said))
    if named > (0.3 if "insulation" in said else 0.5) and said.isdisjoint(OTHER_THINGS):
        return _as("insulation", "remarks" not in said)
    return None
