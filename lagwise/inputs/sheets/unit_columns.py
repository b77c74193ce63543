"""Columns that hold the units of other columns, as lists from a database have them."""

from __future__ import annotations

from collections.abc import Sequence

from lagwise.inputs.cells.units import is_any_unit
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.header_units import unit_fits
from lagwise.inputs.sheets.header_words import Words, is_unit, meaning, word_set
from lagwise.inputs.sheets.headers import match_words
from lagwise.inputs.sheets.table import Heading
from lagwise.study.field import Field

_UNIT = word_set("unit units")
_IDLE = _UNIT | word_set("measure measurement type")
_DIAMETERS = ("size", "outer diameter", "inner diameter")
_OF_THE_WALL = ("outer diameter", "inner diameter", "wall thickness")
_SMALL = ("mm", "in", "inch", "millimeter", "millimeters", "inches")
# The fields that a column such as Temperature Unit serves; a measure stands for all of its fields.
_QUANTITIES = {
    "temperature": ("temperature",),
    "length": ("length",),
    "thickness": ("thickness", "wall thickness", "max thickness"),
    "pressure": ("pressure",),
    "density": ("density",),
    "flow": ("flow",),
    **dict.fromkeys(("size", "diameter", "bore", "dimension"), _DIAMETERS),
    **dict.fromkeys(("nominal", "npd"), ("size",)),
}


def names_units(header: str) -> bool:
    return not meaning(header).isdisjoint(_UNIT)


def holds_units(contents: Contents) -> bool:
    """Whatever its header says. A lone C or F is more likely a code."""
    return contents.has_few_values and all(map(is_unit, contents.texts)) and any(map(_is_spelt_out, contents.texts))


def _is_spelt_out(unit: str) -> bool:
    return len(unit) > 1 and not (unit.isalpha() and unit.isupper() and len(unit) < 4) and unit.lower() != "no"


def unit_columns(
    headings: Sequence[Heading], contents: Sequence[Contents], unused: Sequence[Heading]
) -> dict[int, int]:
    """For each column that has its units in one of the `unused`, the place of that one."""
    served = [
        (h, h.match.field) for h in headings if h.match and (h.match.field.measure or h.match.field.kind == "size")
    ]
    named = {h.index: meaning(h.text) - _IDLE for h in unused if names_units(h.text)}
    plain = {h.index for h in unused if named.get(h.index) == frozenset() or holds_units(contents[h.index])}
    plain -= {index for index, said in named.items() if said}

    def fits(index: int, field: Field) -> bool:
        texts, units = contents[index].texts, contents[index].study.units
        # Beside its units of measure, a Unit that is a part of the plant would have other cells.
        of_the_plant = index in plain and field.kind != "size" and 2 * sum(map(is_any_unit, texts)) <= len(texts)
        return not of_the_plant and any(unit_fits(text, field, units) for text in texts)

    # A list puts all its plain Unit columns on the same side of their values.
    right, left = (
        {h.index: h.index + step for h, field in served if h.index + step in plain and fits(h.index + step, field)}
        for step in (1, -1)
    )
    first, second = (left, right) if len(left) > len(right) else (right, left)
    found = {value: unit for value, unit in second.items() if unit not in first.values()} | first
    for heading, field in served:
        ranked = sorted(
            (rank, abs(index - heading.index), index)
            for index, said in named.items()
            if (rank := _how_near(said, heading, field, index)) is not None and fits(index, field)
        )
        if ranked and (ranked[0][0] < 2 or heading.index not in found):
            found[heading.index] = ranked[0][2]
    # Some programs give all of a pipe's dimensions in its Length Unit, which is then a small one.
    for index, said in named.items():
        if said == {"length"} and all(text.lower() in _SMALL for text in contents[index].texts):
            found = {h.index: index for h, field in served if field.name in _OF_THE_WALL and fits(index, field)} | found
    return found


def _how_near(said: Words, heading: Heading, field: Field, index: int) -> int | None:
    """0 where the unit column is named for this very column, 1 for its field, 2 for its quantity."""
    if not said:
        return None
    if said == meaning(heading.text) or (abs(index - heading.index) == 1 and said < meaning(heading.text)):
        return 0
    if len(said) == 1 and (quantity := _QUANTITIES.get(min(said))):
        return 2 if field.name in quantity or (field.measure in quantity and field.measure != "thickness") else None
    named = match_words(said, "Lines")
    return 1 if named and named.field is field else None
