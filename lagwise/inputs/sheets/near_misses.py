"""The field that an unknown header may have been meant as."""

from __future__ import annotations

import difflib
from functools import cache

from lagwise.inputs.sheets.header_words import MAX_HEADER, in_english, split_unit, vocabulary, words
from lagwise.inputs.sheets.headers import fields_of, known_headers, match_header, match_words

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


def near_miss(header: str, sheet: str = "Lines") -> str | None:
    if len(header) > MAX_HEADER:
        return None
    text = split_unit(in_english(header) if sheet == "Lines" else header)[0]
    found = frozenset(_respelt(word, sheet) for word in words(text))
    respelt = " ".join(_respelt(word, sheet) for word in text.lower().split())
    is_latin = max(respelt, default="") < "\u0400"
    if meant := match_words(found, sheet) or (match_header(respelt, sheet) if is_latin else None):
        return None if meant.field.name == "tag" and match_header(text, sheet) else meant.field.name
    names = fields_of(sheet)
    for name, hints in _LIMIT_HINTS.items():
        if name in names and any(words(hint) <= found for hint in hints):
            return name
    return next(iter(difflib.get_close_matches(text.lower(), names, 1, 0.88)), None)


def _respelt(word: str, sheet: str) -> str:
    if len(word) <= 3 or word in vocabulary():
        return word
    # A slip of the finger seldom changes the first letter or much of the length: weight is not height.
    alike = [
        other for other in _spellings(sheet) if other[0] == word[0] and abs(len(other) - len(word)) <= len(word) / 4
    ]
    return next(iter(difflib.get_close_matches(word, alike, 1, 0.8)), word)


@cache
def _spellings(sheet: str) -> list[str]:
    return sorted({word for key in known_headers(sheet) for word in key})
