"""A header as a set of whole words, so that case, order, short forms, punctuation and language do not matter."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from lagwise.inputs.cells.cells import EITHER, tidy
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.cells.translation import english_header
from lagwise.inputs.cells.units import is_any_unit
from lagwise.study.fields import FIELDS, SHEET_FIELDS

Words = frozenset[str]
MAX_HEADER = 150  # characters


def word_set(text: str) -> Words:
    return frozenset(text.split())


_LONG_FORMS = {
    short: word
    for word, shorts in {
        "temperature": "temp tmp temps temperatur temperatures",
        "operating": "op oper opr ope operation operational operate opg optg working wkg",
        "design": "des dsn dsgn desgn",
        "insulation": "ins insu insul insuln insl insn lagging",
        "thickness": "thk thick thck thkns thickn thknss",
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
        "length": "len lgth lengths",
        "surface": "surf",
        "tracing": "trace trac htrace",
        "maintain": "maint mtce",
        "reference": "ref",
        "equipment": "equip eqpt",
        "hours": "hrs",
        "year": "yr",
        "volume": "vol volumetric",
        "required": "reqd req requirement rqmt",
        "unit": "uom",
    }.items()
    for short in shorts.split()
}
_FILLERS = word_set("of the for at and condition conditions data details information values parameters properties")
# Under one of these, a plain Size or Length is that of something other than the line.
OTHER_THINGS = word_set(
    "tracing tracer jacket jacketed cladding paint painting coating lining test hydrotest from to nozzle connected "
    "support supports valve flange branch drawing corrosion weld gasket bolt bolts sleeve duct"
)
# Beside one of these, a temperature is not the one at which the line runs.
NOT_OPERATING = OTHER_THINGS | word_set(
    "design ambient hold holding maintain maintenance surface skin touch regeneration upset out steamout allowable "
    "rated rating limit drop rise change delta difference dew flash pour boiling freezing ignition critical metal "
    "installation analysis stress flexibility insulation room site weather exposure cleaning cip sip emergency "
    "startup shutdown alarm trip excursion mechanical mech class"
)
# Other words that head a group of columns, or tell one of a group from another.
_GROUP_WORDS = word_set(
    "pressure class spec limits money plant practice transient general piping description phase service remarks "
    "inlet outlet density viscosity status date sheet velocity gas liquid supply return water actual system"
)
_BRACKETS = re.compile(r"\[([^\]]*)\]|\{([^}]*)\}|(?<![/·*])\(((?:[^()]|\([^()]*\))*)\)")
_FOOTNOTE = re.compile(r"(?:see )?notes? ?[\d, &]*|\d\d?|\*+|-*|approx\.?|optional|required|y/n|yes/no", re.IGNORECASE)
_PART_OF_THE_NAME = word_set("min max operating design normal test")


def _split(text: str) -> list[str]:
    text = re.sub(
        r"\b(\w)\.(\w)\b\.?|\b([OI])/(D)\b", r"\1\2\3\4", re.sub(r"\bN ?°", "No ", text, flags=re.I), flags=re.I
    )
    return re.findall(r"[^\W_]+|#", text.replace("'", "").lower())


@lru_cache(maxsize=8192)
def words(text: str) -> Words:
    """The words of a header in their long forms. Run-together ones such as LineNo are taken apart."""
    text = re.sub(r"[A-Za-z]{4,}", _at_capitals, text)
    found = (part for word in _split(text) for part in _segments(word) or (word,))
    return frozenset(_LONG_FORMS.get(word, word) for word in found) - _FILLERS


def _at_capitals(word: re.Match[str]) -> str:
    return word[0] if _segments(word[0].lower()) else re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", word[0])


def _segments(word: str) -> tuple[str, ...]:
    if word in vocabulary():
        return (word,)
    if len(word) <= 40:
        for end in range(len(word) - 1, 1, -1):
            if word[:end] in vocabulary():
                if word[end:].isdigit():
                    return (word[:end], word[end:])
                if end < len(word) - 1 and (rest := _segments(word[end:])):
                    return (word[:end], *rest)
    return ()


@cache
def vocabulary() -> Words:
    fields = [field for table in (FIELDS, *SHEET_FIELDS.values()) for field in table.values()]
    named = {word for field in fields for text in (field.name, *field.aliases) for word in _split(text)}
    short_and_long = {*_LONG_FORMS, *_LONG_FORMS.values()}
    return frozenset(named | short_and_long) | _FILLERS | _GROUP_WORDS | NOT_OPERATING


@lru_cache(maxsize=8192)
def in_english(header: str) -> str:
    """The header with its foreign words translated. What it says again in brackets becomes part of its name."""
    header = tidy(re.sub(r"\b[Tt]\.?(?:ª|[°º](?! ?[CFK]\b))", "temperature ", header[:MAX_HEADER]))
    text = english_header(header, vocabulary().__contains__)
    return _BRACKETS.sub(_opened_if_words, text or header)


def _opened_if_words(bracket: re.Match[str]) -> str:
    inside = bracket[bracket.lastindex or 0].strip()
    if is_unit(inside) or _FOOTNOTE.fullmatch(inside):
        return bracket[0]
    return (
        f" {inside} "
        if any(len(word) > 2 or word in ("od", "id") for word in words(inside) & vocabulary())
        else bracket[0]
    )


def meaning(header: str) -> Words:
    """The header's English words, without a unit in brackets."""
    return words(split_unit(in_english(header))[0])


def is_heading(text: str) -> bool:
    """Whether this is made of the words that headers are made of, and perhaps a unit after them."""
    if len(text) > MAX_HEADER or not _split(text):
        return False
    parts = _BRACKETS.sub(" ", in_english(text)).split()
    cuts = range(len(parts), max(len(parts) - 3, 0), -1)
    return any(
        words(" ".join(parts[:cut])) <= vocabulary() and (cut == len(parts) or is_unit(" ".join(parts[cut:])))
        for cut in cuts
    )


@lru_cache(maxsize=8192)
def is_unit(text: str) -> bool:
    text = text.strip("[]() ") if text[:1] in "[(" else text
    if not 0 < len(text) < 30 or re.search(r"^\d(?!/[a-z])|(?i:dn|nps) ?\d", text):
        return False
    names_series = bool(series_named(text)) and len(text) < 12 and words(text).isdisjoint(("od", "id", "size"))
    return is_any_unit(text) or names_series


def split_unit(header: str) -> tuple[str, str]:
    """The header without its brackets, and the unit that they held. Words such as (max) stay in it."""
    units = []

    def taken_out(bracket: re.Match[str]) -> str:
        inside = bracket[bracket.lastindex or 0].strip()
        if _FOOTNOTE.fullmatch(inside):
            return " "
        minutes = words(header) & {"time", "times", "period", "flow", "wind"} and "min" in words(inside)
        if words(inside) & _PART_OF_THE_NAME and not minutes and not ("/" in inside and is_any_unit(inside)):
            return f" {inside} "
        units.append(re.sub(r"^in (?=\S)", "", inside) if is_unit(inside[3:]) and not is_any_unit(inside) else inside)
        return " "

    text = " ".join(_BRACKETS.sub(taken_out, tidy(header)).split())
    if len(units) > 1:
        units = list(dict.fromkeys(filter(is_any_unit, units))) or units[-1:]
    return text, EITHER.join(units[-2:])
