"""From a header as people write it to a field and a unit.

A header is compared as a set of whole words, so case, order, short forms and punctuation do not matter.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from lagwise.inputs.cells.cells import CellError, tidy
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.cells.units import is_any_unit, known_unit
from lagwise.optimizer.line import CAP_MEASURES
from lagwise.study.field import Field
from lagwise.study.fields import FIELDS, LINE_FIELDS, SHEET_FIELDS
from lagwise.study.measures import Units

Words = frozenset[str]
MAX_HEADER = 150  # characters

_LONG_FORMS = {
    short: word
    for word, shorts in {
        "temperature": "temp tmp temps temperatur",
        "operating": "op oper opr operation operational operate opg",
        "design": "des dsn dsgn",
        "insulation": "ins insul insuln insl lagging",
        "thickness": "thk thick thck thkns thickn",
        "number": "no nr num nbr #",
        "diameter": "dia diam ø",
        "nominal": "nom",
        "schedule": "sch sched schd",
        "material": "mat matl mtl",
        "max": "maximum",
        "min": "minimum",
        "normal": "norm nor",
        "ambient": "amb",
        "pressure": "press pres",
        "length": "len lgth",
        "surface": "surf",
        "tracing": "trace trac",
        "maintain": "maint",
        "reference": "ref",
        "equipment": "equip eqpt",
        "hours": "hrs",
        "year": "yr",
    }.items()
    for short in shorts.split()
}
_FILLERS = frozenset(("of", "the", "for", "condition", "conditions", "data", "details", "information", "values"))
# Words that head a group of columns, or tell one of a group from another.
_GROUP_WORDS = frozenset(
    (
        *("pressure", "test", "hydrotest", "regeneration", "upset", "from", "to", "class", "spec", "limits"),
        *("money", "plant", "practice", "transient", "general", "piping", "site", "weather", "description"),
        *("phase", "service", "remarks", "rating", "inlet", "outlet", "density", "viscosity", "paint", "out"),
        *("status", "date", "sheet", "jacketed"),
    )
)
_NEUTRAL = frozenset(("line", "process", "general", "fluid", "service", "medium", "piping"))
# Words that do not change what these fields mean: Process Design Temp, Approx. Length, Tracing Required.
_QUALIFIERS = {
    "temperature": frozenset(("line", "process", "fluid", "medium", "piping", "pipe")),
    "design temperature": frozenset(("line", "process", "piping", "pipe", "mech", "mechanical")),
    "size": frozenset(("line", "piping", "pipe", "main")),
    "length": frozenset(("approx", "approximate", "est", "estimated", "total", "developed", "straight", "piping")),
    "tracing": frozenset(("required", "reqd", "req", "requirement")),
}
# These name a field only together with a unit that fits it.
_SYMBOLS = {"t": "temperature", "ot": "temperature", "toper": "temperature", "l": "length"}
# Under one of these, a plain Size or Length is that of something other than the line.
_OTHER_THINGS = frozenset(
    (
        *("tracing", "tracer", "jacket", "jacketed", "cladding", "paint", "painting", "coating", "lining", "test"),
        *("hydrotest", "from", "to", "nozzle", "connected", "support", "supports", "valve", "flange", "branch"),
        *("drawing", "corrosion", "weld", "gasket", "bolt", "bolts"),
    )
)
_OF_THE_LINE = frozenset(
    ("tag", "size", "outer diameter", "schedule", "wall thickness", "length", "steam pressure", "flow", "allowance")
)
_INDIRECT = 60  # added to the rank of a match that leaves some of the header's words out
# A header that has all the words of one of these may be meant as that limit.
_LIMIT_HINTS = {
    "max surface temperature": ("surface temperature", "touch", "skin temperature", "max surface"),
    "max heat loss": ("heat loss", "heat gain", "max loss", "max heat", "heat flux"),
    "max temperature change": ("temperature drop", "temperature change"),
    "max thickness": ("max thickness",),
    "max layers": ("layers",),
    "no condensation": ("condensation",),
    "avoid critical radius": ("critical radius",),
    "temperature margin": ("margin",),
}
_BRACKETS = re.compile(r"\[([^\]]*)\]|\{([^}]*)\}|(?<![/·*])\(((?:[^()]|\([^()]*\))*)\)")
_FOOTNOTE = re.compile(r"(?:see )?notes? ?[\d, &]*|\d|\*+|-*|approx\.?|optional|required|y/n|yes/no", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    field: Field
    unit: str = ""
    rank: int = 0  # 0 for the field's own name; the lower, the surer
    end: str = ""  # "min" or "max", where a range is spread over two columns

    @property
    def exact(self) -> bool:
        return self.rank <= 0


def _split(text: str) -> list[str]:
    text = re.sub(r"\b(\w)\.(\w)\b\.?", r"\1\2", text.replace("'", "").replace("N°", "No"))
    return re.findall(r"[^\W_]+|#", text.lower())


@lru_cache(maxsize=8192)
def words(text: str) -> Words:
    """The words of a header in their long forms. Run-together ones such as LineNo are taken apart."""
    found = (part for word in _split(text) for part in _segments(word) or (word,))
    return frozenset(_LONG_FORMS.get(word, word) for word in found) - _FILLERS


def _segments(word: str) -> tuple[str, ...]:
    if word in _vocabulary():
        return (word,)
    if len(word) <= 40:
        for end in range(len(word) - 2, 1, -1):
            if word[:end] in _vocabulary() and (rest := _segments(word[end:])):
                return (word[:end], *rest)
    return ()


@cache
def _vocabulary() -> Words:
    fields = [field for table in (FIELDS, *SHEET_FIELDS.values()) for field in table.values()]
    named = {word for field in fields for text in (field.name, *field.aliases) for word in _split(text)}
    return frozenset(named) | _LONG_FORMS.keys() | _FILLERS | _GROUP_WORDS


def is_heading(text: str) -> bool:
    """Whether this is made of the words that headers are made of."""
    return len(text) <= MAX_HEADER and bool(_split(text)) and words(_BRACKETS.sub(" ", text)) <= _vocabulary()


def fields_of(sheet: str) -> Mapping[str, Field]:
    """The columns of one kind of sheet; for "names", what Settings and --set may name."""
    if sheet == "Codes":
        return {
            **SHEET_FIELDS[sheet],
            **{name: field for name, field in LINE_FIELDS.items() if name != "tag"},
        }
    return {"Lines": LINE_FIELDS, "names": FIELDS}.get(sheet) or SHEET_FIELDS[sheet]


@cache
def _known(sheet: str) -> dict[Words, tuple[Field, int]]:
    fields = fields_of(sheet).values()
    aliases = {words(alias): (f, rank) for f in fields for rank, alias in reversed(list(enumerate(f.aliases, 1)))}
    return aliases | {words(field.name): (field, 0) for field in fields}


@lru_cache(maxsize=8192)
def match_header(header: str, sheet: str = "Lines", currency: str = "USD") -> Match | None:
    if len(header) > MAX_HEADER:
        return None
    text, unit = split_unit(header)
    if found := _match_words(words(text), sheet):
        return _with_unit(found, unit, text)
    units = Units(currency=currency)
    symbol = FIELDS.get(_SYMBOLS.get(text.lower().replace(".", ""), "")) if sheet == "Lines" else None
    if symbol and unit and unit_fits(unit, symbol, units):
        return Match(symbol, unit, _INDIRECT)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z°])|(?<=[A-Z.])(?=°)", " ", text)
    for parted in dict.fromkeys((spaced, re.sub(r"(?<=[A-Za-z]{2})[-/](?=[^-/]+$)", " ", spaced))):
        if found := _match_with_loose_unit(parted, sheet, units):
            return _with_unit(found, unit or found.unit, text)
    return None


def _match_with_loose_unit(text: str, sheet: str, units: Units) -> Match | None:
    """The unit may stand anywhere, with no brackets: Oper. Temp °F, SizeNPS, OD_mm."""
    parts = re.split(r"[ _,]+|(?<=[a-z]{3})/ ", text)[:12]
    for length in range(1, min(len(parts), 6)):
        for start in range(len(parts) - length, -1, -1):
            loose = " ".join(parts[start : start + length])
            found = _match_words(words(" ".join(parts[:start] + parts[start + length :])), sheet)
            loose = re.sub(r"^in (?=\S)", "", loose)
            if found and unit_fits(loose, found.field, units):
                return replace(found, unit=loose)
    return None


def split_unit(header: str) -> tuple[str, str]:
    """The header without its brackets, and the unit that they held. Words such as (max) stay in it."""
    units = []

    def taken_out(bracket: re.Match[str]) -> str:
        inside = bracket[bracket.lastindex or 0].strip()
        if _FOOTNOTE.fullmatch(inside):
            return " "
        minutes = words(header) & {"time", "times", "period", "flow", "wind"} and "min" in words(inside)
        if words(inside) & {"min", "max", "operating", "design", "normal", "test"} and not minutes:
            return f" {inside} "
        units.append(inside)
        return " "

    text = " ".join(_BRACKETS.sub(taken_out, tidy(header)).split())
    if len(units) > 1:
        units = list(filter(is_any_unit, units)) or units
    return text, units[-1] if units else ""


def _match_words(found: Words, sheet: str) -> Match | None:
    known = _known(sheet)
    if found in known:
        field, rank = known[found]
        return Match(field, rank=rank, end="min" if "mdmt" in found else "")
    ends = found & {"min", "max"}
    if ends and found - ends in known:
        field, rank = known[found - ends]
        if field.name == "design temperature" or (field.name == "temperature" and rank):
            return Match(field, rank=100, end=min(ends) if len(ends) == 1 else "")
    for name, qualifiers in _QUALIFIERS.items() if sheet == "Lines" else ():
        if found & qualifiers and (plain := _match_words(found - qualifiers, sheet)) and plain.field.name == name:
            return replace(plain, rank=plain.rank + _INDIRECT)
    return None


def _with_unit(found: Match, unit: str, text: str) -> Match | None:
    if found.field.kind in ("size", "sizes"):
        unit = series_named(unit) or series_named(text)
    elif not found.field.measure and found.field.kind != "cap":
        if unit and found.field.name == "tag" and not found.exact and is_any_unit(unit):
            return None  # ID [mm] is an inner diameter
        unit = unit if found.field.name == "insulation" else ""
    return Match(found.field, unit, found.rank, found.end)


def unit_fits(unit: str, field: Field, units: Units) -> bool:
    """By our own lists of units alone."""
    if field.kind in ("size", "sizes"):
        return set(unit.lower().strip(".").split(" ")) <= {"nps", "dn", "nb", "in", "inch", "inches", '"', "mm"}
    measures = CAP_MEASURES.values() if field.kind == "cap" else [field.measure] if field.measure else []
    try:
        return any(known_unit(unit, m, units) for m in (["thickness"] if field.name == "insulation" else measures))
    except CellError:
        return True  # a unit that is refused, with its own reason, when a cell is read in it


def match_stacked(parts: Sequence[str], sheet: str, currency: str) -> Match | None:
    """A header of several rows. An upper row that only names a group of columns may be left out."""
    for skipped in range(len(parts)):
        if found := match_header(" ".join(parts[skipped:]), sheet, currency):
            above = words(split_unit(" ".join(parts[:skipped]))[0])
            # Under Test or Jacket, a plain Temperature or Thickness is some other one.
            if found.field.name in ("temperature", "thickness") and found.exact and not above <= _NEUTRAL:
                return None
            if found.field.name == "fluid" and above & (_OTHER_THINGS | {"insulation"}):
                return None
            if found.field.name in _OF_THE_LINE | {"temperature", "design temperature"} and above & _OTHER_THINGS:
                return None
            unit = split_unit(" ".join(parts[:skipped]))[1]
            if unit and not found.unit and found.field.measure and unit_fits(unit, found.field, Units()):
                return replace(found, unit=unit)
            return found
    return None


def near_miss(header: str, sheet: str = "Lines") -> str | None:
    """The field that an unknown header may have been meant as."""
    if len(header) > MAX_HEADER:
        return None
    text = split_unit(header)[0]
    known = _known(sheet)
    spellings = sorted({word for key in known for word in key})

    def mended(word: str) -> str:
        # A slip of the finger seldom changes the first letter or much of the length: weight is not height.
        alike = [other for other in spellings if other[0] == word[0] and abs(len(other) - len(word)) <= len(word) / 4]
        close = len(word) > 3 and word not in _vocabulary() and difflib.get_close_matches(word, alike, 1, 0.8)
        return close[0] if close else word

    found = frozenset(map(mended, words(text)))
    if meant := _match_words(found, sheet) or match_header(" ".join(map(mended, text.lower().split())), sheet):
        return None if meant.field.name == "tag" and match_header(text, sheet) else meant.field.name
    names = fields_of(sheet)
    for name, hints in _LIMIT_HINTS.items():
        if name in names and any(words(hint) <= found for hint in hints):
            return name
    return next(iter(difflib.get_close_matches(text.lower(), names, 1, 0.88)), None)
