"""Headers, units and cells in other languages, put into the English that the rest of the reader knows.

Each file in languages/ has up to four tables, which give for some English the terms that mean it, with ; between:

    headers   words of a header. They may be joined, as in Betriebstemperatur or 操作温度. A * stands for any
              ending. Words that add nothing are listed under "of".
    symbols   whole headers, such as Da
    units     words of a unit
    cells     whole cells

Case and accents do not matter. All languages apply at once, since a header may be in two.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import Literal

Table = Literal["headers", "symbols", "units", "cells"]

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"  # scripts that do not part their words
_WORD = re.compile(rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+")
_LONGEST_PHRASE = 3  # words
_SHORTEST_PART = 3  # letters in one part of a joined word
_SHORTEST_ENDING = 5  # letters in the last part, where the rest is unknown
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# Typed on a Russian keyboard, °C and the like have Cyrillic letters that look the same.
_LOOK_ALIKE_UNITS = re.compile(r"(?<=[°/·(])\s?[СсКк](?![^\W\d_])|^[СК]$")


@lru_cache(maxsize=8192)
def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(sign for sign in letters if not "\u0300" <= sign <= "\u036f"))


def _key(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+[*#]?", _folded(text)))


@cache
def _languages() -> list[dict[str, dict[str, str]]]:
    import tomllib

    folder = files("lagwise.inputs.cells") / "languages"
    listed = sorted((file for file in folder.iterdir() if file.name.endswith(".toml")), key=lambda file: file.name)
    return [tomllib.loads(file.read_text(encoding="utf-8")) for file in listed]


def listed_terms(table: Table) -> Iterator[tuple[str, str]]:
    """Each term as it is looked up, with its English."""
    for language in _languages():
        for english, terms in language.get(table, {}).items():
            for term in terms.split("; "):
                yield _key(term), english
                if (spelt_out := term.lower().translate(_UMLAUTS)) != term.lower():
                    yield _key(spelt_out), english


@cache
def _terms(table: Table) -> Mapping[str, str]:
    return dict(listed_terms(table))


def _term(word: str, table: Table) -> str | None:
    terms = _terms(table)
    stems = (word[:end] + "*" for end in range(len(word), max(len(word) - 4, 3), -1))
    return next((terms[key] for key in (word, *stems) if key in terms), None)


def _joined(word: str, table: Table, is_english: Callable[[str], bool]) -> list[str] | None:
    """The English for each part of a word; None unless all of it is known."""
    if whole := _term(word, table):
        return [whole]
    shortest = 1 if re.match(f"[{_UNSPACED}]", word) else _SHORTEST_PART
    for end in range(len(word) - min(shortest, 2), shortest - 1, -1) if len(word) <= 40 else ():
        start, rest = word[:end], word[end:]
        first = _terms(table).get(start) or (start if is_english(start) else None)
        if not first or (first == "of" and shortest > 1):
            continue
        if is_english(rest):
            return [first, rest]
        if len(rest) >= shortest and (others := _joined(rest, table, is_english)):
            return [first, *others]
    return None


def _in_part(word: str) -> list[str]:
    """A joined word that is known only in part, with the rest as it is: Kesseltemperatur is some temperature."""
    terms = _terms("headers")
    if not re.match(f"[{_UNSPACED}]", word):
        starts = range(_SHORTEST_PART, len(word) - _SHORTEST_ENDING + 1)
        return next(([word[:start], terms[word[start:]]] for start in starts if word[start:] in terms), [])
    parts, start = [], 0
    while start < len(word):
        end = next((end for end in range(min(len(word), start + 8), start, -1) if word[start:end] in terms), start + 1)
        parts.append(terms.get(word[start:end], word[start:end]))
        start = end
    return parts if any(map(str.isascii, parts)) else []


def _is_article(text: str, word: re.Match[str], table: Table) -> bool:
    """In Temperatur des Mediums, des is not short for design."""
    between = word.start() > 0 and text[word.end() : word.end() + 1] == " "
    return between and word[0].islower() and _terms(table).get(word[0]) == "of"


def _translated(text: str, table: Table, is_english: Callable[[str], bool]) -> tuple[str, list[str]]:
    """The text with each known term replaced, and the English that was put in."""
    found = list(_WORD.finditer(text))
    pieces, used, position, index = [], [], 0, 0
    while index < len(found):
        keys = [_folded(word[0]) for word in found[index : index + _LONGEST_PHRASE]]
        count = next((n for n in range(len(keys), 1, -1) if " ".join(keys[:n]) in _terms(table)), 1)
        if count > 1:
            english = [_terms(table)[" ".join(keys[:count])]]
        elif _is_article(text, found[index], table):
            english = ["of"]
        elif is_english(keys[0]):
            english = [] if found[index][0].isascii() else [keys[0]]  # as Température is
        else:
            english = _joined(keys[0], table, is_english) or (_in_part(keys[0]) if table == "headers" else [])
        if english:
            words = " ".join(english)
            pieces += [text[position : found[index].start()], words if table == "units" else f" {words} "]
            position = found[index + count - 1].end()
            used += english
        index += count
    return "".join([*pieces, text[position:]]), used


@lru_cache(maxsize=4096)
def english_unit(text: str) -> str:
    """
    >>> english_unit("кг/ч"), english_unit("Zoll"), english_unit("W/mK")
    ('kg/h', 'in', 'W/mK')
    """
    text = re.sub(r"(?<=м/)с\b", "s", text)
    text = _LOOK_ALIKE_UNITS.sub(lambda letter: "C" if letter[0][-1] in "Сс" else "K", text)
    if not any(_folded(word) in _unit_words() for word in _WORD.findall(text)):
        return text
    return _translated(text, "units", lambda _: False)[0]


@cache
def _unit_words() -> frozenset[str]:
    return frozenset(term.split()[0] for term in _terms("units"))


def english_header(header: str, is_english: Callable[[str], bool]) -> str | None:
    """The header with its foreign words in English; None where it has none that says anything."""
    before_brackets = re.split(r"[,(\[]", header)[0]
    for name in (before_brackets, re.sub(r" (?:mm|мм|in|inch|°[CС]|°F)$", "", before_brackets)):
        if symbol := _terms("symbols").get(_key(name)):
            return f"{symbol} {english_unit(header[len(name) :])}"
    text, used = _translated(header, "headers", is_english)
    with_units = english_unit(text)
    if set(used) <= {"of"} and with_units == text:
        return None
    # The word before a unit, as in "longueur en m", must not part it from its header.
    return " ".join(re.sub(r"'? of '?", " ", f" {with_units} ").split())


@lru_cache(maxsize=4096)
def english_cell(text: str) -> str:
    """A cell that is one known term, in English; any other as it is."""
    return _terms("cells").get(_key(text), text) if len(text) <= 40 else text


def cell_terms(english: str) -> list[str]:
    """The cells, as they are typed, that mean this."""
    listed = (language.get("cells", {}).get(english) for language in _languages())
    return sorted({term for terms in listed if terms for term in terms.split("; ")})


def known_words(text: str) -> int:
    """How many of the words outside ASCII are terms. Of a file's possible encodings, the right one has the most."""
    words = {_folded(word) for word in _WORD.findall(text) if not word.isascii() and len(word.encode()) > 3}
    return sum(bool(word in _terms("cells") or _joined(word, "headers", lambda _: False)) for word in words)
