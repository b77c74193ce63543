"""The cells of the Rules sheet that no other sheet has: lists of words, and a diameter that may be a nominal size."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells import sizes, words
from lagwise.inputs.cells.cells import CellError, Reading, is_empty, is_undecided, quoted, refuse_broken, tidy
from lagwise.inputs.cells.quantities import list_items
from lagwise.inputs.cells.values import parse_cell
from lagwise.materials.pipes import INCH, NOMINAL_SIZES, outer_diameter, size_with_diameter
from lagwise.study.field import Field

_NOMINAL = re.compile(r'(?<![a-z])(?:nps|dn|nb)(?![a-z])|"|\d/\d', re.IGNORECASE)
_ANY = ("any", "all")
# In m: 6.625 in and 168.3 mm are the same pipe.
_SAME_DIAMETER = 6e-5


def word_list(field: Field, cell: Any) -> tuple[str, ...] | None:
    """Free words, or some of the field's choices. None stands for every line."""
    text = tidy(cell)
    refuse_broken(text)
    if is_undecided(text):
        raise CellError(f"There is no value yet ({quoted(text)}). Type one, or clear the cell.")
    if is_empty(text) or text.lower() in _ANY:
        return None
    items = list_items(text, "[;,]")
    return tuple(words.choice(item, field) for item in items) if field.choices else tuple(items)


def allowed(field: Field, cell: Any, reading: Reading, warnings: list[str]) -> str | None:
    text = tidy(cell).lower()
    if text in words.YES | words.NO:
        return "yes" if text in words.YES else "no"
    choice: str | None = parse_cell(field, cell, reading, warnings)
    return choice


def diameter(field: Field, cell: Any, reading: Reading, warnings: list[str]) -> float | None:
    """A bare outer diameter, from a length or from a nominal size."""
    text = tidy(cell)
    refuse_broken(text)
    by_header = _NOMINAL.search(reading.unit) and not text.lower().endswith("mm")
    if not is_empty(text) and (_NOMINAL.search(text) or by_header):
        return outer_diameter(sizes.size(cell, replace(reading, unit=sizes.series_named(reading.unit)), warnings))
    value: float | None = parse_cell(field, cell, reading, warnings)
    if value is None:
        return None
    if (size := size_with_diameter(value)) and abs(outer_diameter(size) - value) <= _SAME_DIAMETER:
        return outer_diameter(size)
    if like := next((size for size in NOMINAL_SIZES if math.isclose(size * INCH, value)), None):
        warnings.append(
            f"{like:g} in was read as an outer diameter, and NPS {like:g} pipe is larger than that. "
            f"Type NPS {like:g} if you mean the nominal size."
        )
    return value
