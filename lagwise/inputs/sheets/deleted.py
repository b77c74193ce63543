"""Rows that the list marks as deleted, and remarks that take that back."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from lagwise.inputs.cells.cells import as_text
from lagwise.inputs.cells.translation import cell_terms, english_cell
from lagwise.inputs.cells.words import YES
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.table import Heading

_ENGLISH = "deleted|voided|void|cancell?ed|demolished"
_A_WORD = re.compile(r"[^\W\d]{2}")  # quicker to look for, and most tags have none
_TAKEN_BACK = (
    r"re-?(?:instat|stor|add|activat|introduc|viv|vers|vert|vok|us(?:ed)\b|issu|open|insert|instal|turn)|un-?deleted"
    r"|(?:added|put|brought|is|now) back|back in|retained|kept|in error|by mistake|not deleted|withdrawn"
    r"|(?:added|active|required|needed|used|in service) again|(?:still|now) (?:required|needed|active|in)\b"
)
# What may follow "deleted in rev B" and leaves no doubt.
_FINAL = re.compile(r"\b(?:see|refer|replaced|superseded|merged|combined|moved|no longer|not required)\b", re.I)


class Mark(NamedTuple):
    """What one row says of being deleted."""

    deleted: bool
    letter: str
    warning: str = ""


@cache
def _deletion() -> re.Pattern[str]:
    """With the group `more` where it is a remark, and not a bare status."""
    word = "|".join([_ENGLISH, *map(re.escape, cell_terms("deleted"))])
    more = rf"\W+(?:(?:in|at|per|by|on|as|see|rev|ab|mit|en|em|na|then|but|and|now|later)\b|{_TAKEN_BACK}).*"
    return re.compile(
        rf"\W*(?:line )?(?:was |previously )?(?:{word})(?:\W*|(?P<more>{more}))|\S+ ?\(deleted\)", re.I | re.S
    )


@cache
def _taken_back() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join([_TAKEN_BACK, *map(re.escape, cell_terms('reinstated'))])})", re.I)


def deletion_marks(headings: Sequence[Heading], contents: Sequence[Contents]) -> dict[int, Mark]:
    """By their places, the rows that say Deleted in any cell, or yes under a heading that does."""
    said: dict[int, tuple[str, str]] = {}  # the column's letter, and the remark; none for a bare status
    deletion = _deletion().fullmatch
    for heading, column in zip(headings, contents, strict=True):
        if deletion(heading.text):
            marks = {cell: "" for cell in column.distinct if english_cell(as_text(cell)).lower() in YES}
        else:
            texts = (cell for cell in column.distinct if isinstance(cell, str) and _A_WORD.search(cell))
            marks = {text: remark for text in texts if (remark := _remark(text)) is not None}
        for place, cell in enumerate(column.cells if marks else ()):
            if cell in marks and said.get(place, ("", "?"))[1]:
                said[place] = (heading.letter, marks[cell])
    return {place: _mark(letter, remark, place, contents) for place, (letter, remark) in said.items()}


def _remark(text: str) -> str | None:
    """What goes with the word; None where the text does not say that the line is deleted."""
    if found := _deletion().fullmatch(text):
        return found["more"] or ""
    return text if _is_deleted_again(text) and _taken_back().match(text) else None


def _is_deleted_again(text: str) -> bool:
    """As in "reinstated in rev B, deleted in rev C"."""
    *earlier, last = re.split(r"[,;.] (?:then |and |but )?", re.sub(r"(?i)\b(rev)\.| again\b", r"\1", text))
    return bool(earlier and _deletion().fullmatch(last) and not _taken_back().search(last))


def _mark(letter: str, remark: str, place: int, contents: Sequence[Contents]) -> Mark:
    cells = (column.cells[place] for column in contents)
    taken_back = any(isinstance(cell, str) and _taken_back().search(cell) for cell in cells)
    if taken_back and remark and not _is_deleted_again(remark):
        doubt = "A remark says that this line was deleted, and then takes that back, so it was not left out."
        return Mark(False, letter, f"{doubt} If it is deleted, type Deleted alone in a cell of its row.")
    if taken_back or (re.search(r"[,;] ?\w+ \w|\b(?:but|then|however)\b", remark) and not _FINAL.search(remark)):
        doubt = "This line was skipped as deleted, but its row says more than that."
        return Mark(True, letter, f"{doubt} If it is still wanted, take the word out.")
    return Mark(True, letter)
