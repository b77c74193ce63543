"""One cell of any field."""

from __future__ import annotations

import datetime
import re
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells import curves, quantities, sizes, words
from lagwise.inputs.cells.cells import (
    EITHER,
    UNSIGNED,
    CellError,
    Reading,
    as_text,
    is_empty,
    is_undecided,
    is_unset,
    quoted,
    refuse_broken,
    tidy,
)
from lagwise.inputs.cells.quantities import AMBIENT
from lagwise.inputs.cells.translation import english_cell
from lagwise.study.field import Field
from lagwise.study.fields import FIELDS
from lagwise.study.measures import Units

__all__ = ["AMBIENT", "CellError", "parse_cell", "parse_value"]

_FOOTNOTED = re.compile(r"([^*]*?[^*( ]) ?(?:\*+|\((?:see )?notes? ?[\d, &]*\))", re.IGNORECASE)
# Not a wrapped 1 1/2, and not a value that is given again in brackets or in the other series.
_ONE_UNDER_ANOTHER = re.compile(r'(?<=[\w".])[ \r]*\n\s*(?=[-−]?\d(?!/)|amb)|(?<=\d)[ \r]*\n\s*(?=dn)', re.IGNORECASE)
_NOT_INSULATED = re.compile(r"none|no|bare|n|ni|uninsulated|not insulated|no insulation|0", re.IGNORECASE)


def parse_value(field: Field | str, text: Any, units: Units, warnings: list[str] | None = None) -> Any:
    """One text or number as a field's value in SI units, or None for a blank. Raises CellError.

    `warnings` receives anything that should be said of how it was read.

    >>> parse_value("wind", "10 mph", Units())
    4.4704
    """
    field = FIELDS[field] if isinstance(field, str) else field
    return parse_cell(field, text, Reading(units), [] if warnings is None else warnings)


def parse_cell(field: Field, cell: Any, reading: Reading, warnings: list[str]) -> Any:
    """As `parse_value`, with what the header and the rest of the file tell."""
    if field.kind == "text" and field.name != "purpose":
        return as_text(cell) or None
    if isinstance(cell, str) and "\n" in cell and field.kind in ("temperature", "extremes", "size"):
        cell = _ONE_UNDER_ANOTHER.sub("; ", cell.strip())
    text = tidy(cell)
    if not text or is_unset(text):
        return None
    refuse_broken(text)
    if field.kind == "text":
        return text
    if field.kind != "curve" and (noted := _FOOTNOTED.fullmatch(text)):
        cell = text = noted[1]
        warnings.append("A mark that points to a note was passed over. Check what the note says.")
    if not isinstance(cell, str) or (not reading.decimal and reading.units.system == "US"):
        reading = replace(reading, decimal=".")
    if EITHER in reading.unit:
        text = quantities.under_two_units(text, reading)
        reading = replace(reading, unit=reading.unit.partition(EITHER)[0])
    if field.kind == "temperature" and (is_empty(text) or is_undecided(text)):
        raise CellError(f"There is no temperature yet ({quoted(text)}). Type the operating temperature.")
    if (
        field.name in ("insulation", "thickness")
        and field.group
        and (is_empty(text) or _NOT_INSULATED.fullmatch(english_cell(text)))
    ):
        return ()
    if is_empty(text):
        return None
    if field.kind == "size":
        return sizes.size(cell, reading, warnings)
    if field.kind == "schedule":
        return sizes.schedule(text, warnings)
    if is_undecided(text):
        raise CellError(f"There is no value yet ({quoted(text)}). Type one, or clear the cell.")
    if field.name == "thickness" and field.group and (date := sizes.serial_date(text)):
        cell = date
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return _from_date(field, cell, warnings)
    if field.kind == "curve":
        return curves.curve(as_text(cell), text, field, reading, warnings)
    return _parse_text(field, text, reading, warnings)


def _parse_text(field: Field, text: str, reading: Reading, warnings: list[str]) -> Any:
    match field.kind:
        case "number" if field.name == "energy price":
            return quantities.energy_price(text, field, reading, warnings)
        case "number":
            return quantities.quantity(text, field, reading, warnings)
        case "integer":
            return quantities.integer(text, field, reading, warnings)
        case "numbers":
            return quantities.quantities(text, field, reading, warnings)
        case "temperature":
            ends = quantities.temperatures(text, field, reading, warnings)
            return ends[0] if len(set(ends)) == 1 else ends
        case "extremes":
            return tuple(end for end in quantities.temperatures(text, field, reading, warnings) if end != AMBIENT)
        case "cap":
            return quantities.heat_loss_cap(text, field, reading, warnings)
        case "sizes":
            return sizes.sizes(text, reading, warnings)
        case "yes/no":
            return words.yes_or_no(text)
        case "material":
            return text
        case "materials":
            return tuple(quantities.list_items(text))
    if field.name == "jacket" and re.fullmatch(UNSIGNED, text):
        return quantities.quantity(text, FIELDS["emissivity"], reading, warnings)
    return words.choice(text, field)


def _from_date(field: Field, cell: Any, warnings: list[str]) -> Any:
    if field.name == "thickness" and field.group and isinstance(cell, datetime.date):
        inches = sizes.size(cell, Reading(Units()), [])
        warnings.append(f"Excel had turned a thickness into a date, which was read as {inches:g} in.")
        return (inches * 0.0254,)
    raise CellError(f"The cell holds a date or time ({quoted(cell)}). Format it as a number and type it again.")
