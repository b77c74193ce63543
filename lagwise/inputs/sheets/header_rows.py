"""Telling the rows of a header from the title above it and the data below it, by what their cells hold."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from lagwise.inputs.cells.cells import is_empty, is_undecided, tidy
from lagwise.inputs.cells.translation import english_cell
from lagwise.inputs.sheets.header_words import is_heading, is_unit, meaning, word_set
from lagwise.study.book import Sheet

_DEEPEST = 12  # rows
_NUMBER = re.compile(r"[-+<>~(]? ?[.,]?\d|(?:DN|NPS|[Øøφ]) ?\d")
_LINE_NUMBER = re.compile(r"\S*-\d\d|\S*\d\d-")
_SCALED_UNIT = re.compile(r"(?:^1|[A-Za-z]{2}|m3)/[a-z]")  # as 1000 lb/h is
_FOOTNOTE = re.compile(r"\(\d\d?\)|\d\)")
_IN_PLACE_OF_A_NUMBER = re.compile(r"(?:amb|ambient|atm|var|varies|various|see .*|by .*)\.?", re.IGNORECASE)
_OF_A_TITLE = word_set("project client customer company contractor document doc list schedule title page job author")
_OF_A_GROUP = word_set("operating design test insulation tracing temperature pressure size fluid pipe")
_OF_A_SECTION = word_set("steam water gas system service supply return plant area unit piping process hot cold")


def row_texts(row: list[Any], width: int) -> list[str]:
    return [tidy(cell) for cell in row[:width]] + [""] * (width - len(row))


def _is_value(text: str) -> bool:
    if _NUMBER.match(text):
        return not _FOOTNOTE.fullmatch(text) and not _SCALED_UNIT.search(text)
    return _LINE_NUMBER.match(text) is not None


def _is_known(text: str) -> bool:
    return is_unit(text) or is_heading(text)


class HeaderRows:
    """The first rows of a sheet. Each is named by its index."""

    def __init__(self, sheet: Sheet, width: int, filled: list[int]) -> None:
        self.sheet, self.width, self.filled = sheet, width, filled
        self._next = dict(pairwise(filled))
        self._texts: dict[int, list[str]] = {}

    def texts(self, index: int) -> list[str]:
        if index not in self._texts:
            self._texts[index] = row_texts(self.sheet.rows[index], self.width)
        return self._texts[index]

    def _said(self, index: int) -> list[str]:
        return [text for text in self.texts(index) if not is_empty(text)]

    def holds_data(self, index: int) -> bool:
        """A header may have a number or two among its words, such as a year or a reference temperature."""
        texts = self._said(index)
        values = sum(map(_is_value, texts))
        return values > 0 and (3 * values >= len(texts) or 4 * values >= sum(map(_is_known, texts)))

    def is_of_units(self, index: int) -> bool:
        texts = self._said(index)
        return 2 * sum(map(is_unit, texts)) > len(texts) and not self.holds_data(index)

    def header_from(self, top: int) -> list[int]:
        """The rows with words of the header that starts here."""
        levels = [top]
        if self._is_title(top):
            return levels
        while len(levels) < _DEEPEST and (below := self._after(levels[-1])) is not None:
            if self._continues(levels, below):
                levels.append(below)
            elif self.holds_data(below) or (units := self._after(below)) is None or not self.is_of_units(units):
                break
            else:  # no line stands between a header and its units
                levels += [units] if len(self._said(below)) == 1 and self.has_first_cell(top, below) else [below, units]
        return levels

    def last_of(self, levels: list[int]) -> int:
        """The header's last row, which may be a rule or the columns' numbers."""
        last = levels[-1]
        while (below := self._next.get(last)) is not None and self._is_wordless(below):
            last = below
        return last

    def _after(self, index: int) -> int | None:
        return self._next.get(self.last_of([index]))

    def _is_wordless(self, index: int) -> bool:
        """A rule of dashes, or the columns' numbers 1, 2, 3, 4 that many standard forms have."""
        texts = [text.strip("()[].") for text in self.texts(index) if text]
        if all(re.fullmatch(r"[-=_]*", text) for text in texts):
            return True
        return len(texts) > 3 and texts == [str(number) for number in range(1, len(texts) + 1)]

    def has_first_cell(self, top: int, index: int) -> bool:
        """Whether a row has a cell where the header starts, as a line has its tag."""
        first = next((column for column, text in enumerate(self.texts(top)) if text), 0)
        return not is_empty(self.texts(index)[first])

    def has_words_over_numbers(self, index: int) -> bool:
        """Whether it has words in all the columns that hold numbers further down, as no line would."""
        data = [self.texts(below) for below in self.filled if below > index and self.holds_data(below)][:20]
        over = [
            text
            for text, *cells in zip(self.texts(index), *data, strict=True)
            if not is_empty(text) and 2 * sum(bool(_NUMBER.match(cell)) for cell in cells) > len(cells)
        ]
        awaited = (is_undecided(text) or _IN_PLACE_OF_A_NUMBER.fullmatch(english_cell(text)) for text in over)
        return len(over) > 1 and not any(awaited)

    def _is_title(self, index: int) -> bool:
        texts = self._said(index)
        if len(texts) == 1:  # unless it heads a group of columns
            return self.width > 1 and (bool(self.texts(index)[0]) or not is_heading(texts[0]))
        below = self._next.get(index)
        if below is None or any(a and not b for a, b in zip(self.texts(index), self.texts(below), strict=True)):
            return False  # some column has no other header
        said = frozenset().union(*map(meaning, texts))
        return (any(":" in text for text in texts) or bool(said & _OF_A_TITLE)) and not said & _OF_A_GROUP

    def _continues(self, levels: list[int], index: int) -> bool:
        """Whether this row goes on with the header above it."""
        texts = self._said(index)
        if not texts or self.holds_data(index):
            return False
        if self.is_of_units(index):
            return True
        if index > self.last_of(levels) + 1:
            return False  # after a blank row, only units
        above = self.texts(levels[-1])
        known = sum(map(_is_known, texts))
        tagged = self.has_first_cell(levels[0], index)
        if len(texts) == 1:  # a lone word, or else the name of a section of the list
            column = self.texts(index).index(texts[0])
            spans = any(top == index and left <= column < right - 2 for top, left, _, right in self.sheet.merged)
            return known == 1 and not tagged and not spans and column > 0 and bool(meaning(texts[0]) - _OF_A_SECTION)
        if known == len(texts) and (known > 2 or not tagged):
            return True
        staggered = any(bool(upper) != bool(lower) for upper, lower in zip(above, self.texts(index), strict=True))
        return (staggered and known > 1 and 2 * known >= len(texts)) or self.has_words_over_numbers(index)
