"""The unit in a header: in brackets or without, and perhaps two of them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from lagwise.inputs.cells.cells import EITHER, CellError
from lagwise.inputs.cells.sizes import series_named
from lagwise.inputs.cells.translation import english_unit
from lagwise.inputs.cells.units import known_unit
from lagwise.inputs.sheets.header_words import in_english, split_unit
from lagwise.optimizer.line import CAP_MEASURES
from lagwise.study.field import Field
from lagwise.study.measures import Unit, Units

_OF_SIZES = {"nps", "dn", "nb", "in", "inch", "inches", '"', "mm", "millimeter", "millimeters", "millimetre"}
# Their units have no slash of their own, so one can only part two units.
_SIMPLE_MEASURES = ("temperature", "temperature difference", "length", "thickness")


def unit_fits(unit: str, field: Field, units: Units) -> bool:
    """By our own lists of units alone."""
    if field.kind in ("size", "sizes"):
        return set(re.split(r"[ /]+", english_unit(unit).lower().strip("."))) <= _OF_SIZES
    try:
        return all(_known(part, field, units) for part in _parts(unit, field))
    except CellError:
        return True  # a unit that is refused, with its own reason, when a cell is read in it


def loose_units(text: str) -> Iterator[tuple[str, str]]:
    """Each way to part a header into a name and a unit with no brackets: Oper. Temp °F, SizeNPS, OD_mm."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z°])|(?<=[A-Z.])(?=°)", " ", text)
    for parted in dict.fromkeys((spaced, re.sub(r"(?<=[A-Za-z]{2})[-/](?=[^-/]+$)", " ", spaced))):
        parts = re.split(r"[ _,]+|(?<=[a-z]{3})/ ", parted)[-16:]
        for length in range(1, min(len(parts), 6)):
            for start in range(len(parts) - length, -1, -1):
                loose = re.sub(r"^in (?=[^/\s])", "", " ".join(parts[start : start + length]))
                if loose.strip("/") == loose:
                    yield " ".join(parts[:start] + parts[start + length :]), loose


def stated_unit(header: str, field: Field, or_unknown: bool = False) -> str:
    """The unit that fits this field, wherever it stands among other words; or else whatever is in brackets."""
    text, bracketed = split_unit(in_english(header))
    if field.kind == "size":
        return series_named(bracketed) or series_named(re.sub(r"\bin (?=\w)", "", text))
    if not field.measure and field.kind != "cap":
        return ""
    # Inside a header, "in" or a lone letter is more likely a word than a unit.
    loose = [unit for _, unit in loose_units(text) if (unit != "in" and len(unit) > 1) or text.endswith(f" {unit}")]
    fitting = [unit for unit in (*loose, text) if unit_fits(unit, field, Units())]
    unit = bracketed if bracketed and (unit_fits(bracketed, field, Units()) or (or_unknown and not fitting)) else ""
    return one_or_either([max(fitting, key=len, default=""), unit], field)


def one_or_either(given: Iterable[str], field: Field) -> str:
    """The unit of a header that may state it twice, as in °F (deg F), or state two, as in °F (°C)."""
    given = [text for text in given if text]
    found: dict[tuple[float, float], str] = {}
    try:
        for part in (part for text in given for part in _parts(text, field)):
            if unit := _known(part, field, Units()):
                found.setdefault((round(unit.factor, 12), unit.offset), part)
    except CellError:
        found = {}
    return EITHER.join(list(found.values())[:2]) if found else "".join(given[-1:])


def _parts(unit: str, field: Field) -> list[str]:
    if field.measure in _SIMPLE_MEASURES or field.name == "insulation":
        parts = re.split(f"{EITHER}| ?/ ?", unit)
        if len(parts) == 2 and not _known(unit, field, Units()) and all(_known(p, field, Units()) for p in parts):
            return parts
    return unit.split(EITHER)


def _known(unit: str, field: Field, units: Units) -> Unit | None:
    measures = list(CAP_MEASURES.values()) if field.kind == "cap" else [field.measure] if field.measure else []
    measures = {"insulation": ["thickness"], "flow": ["mass flow", "volume flow"]}.get(field.name, measures)
    return next(filter(None, (known_unit(unit, measure, units) for measure in measures)), None)
